//! An expression as a function of its columns, with all that it uses. The prelude decides from that
//! whether equal arguments give equal results.

use dlx_syntax::Value;
use indexmap::IndexSet;
use sqlparser::ast::Expr;

use super::Binder;
use super::conditions::{is_null, sides};
use super::expression::Reading;
use super::scope::{Field, Names, Range, Scope};
use crate::algebra::{Call, Condition, FunctionId, Node, NodeId, Slot};
use crate::catalog::{Catalog, ColumnId, Relation, RelationId, RoutineId, Setting};
use crate::types::Slack;

#[derive(Clone, Default)]
pub struct Formula {
    /// The expression with `$1:type`, `$2:type` and so on for its columns.
    pub text: String,
    /// Its outline, as far as that bears on NULL.
    pub term: Option<Value>,
    pub builtins: IndexSet<String>,
    /// The routines that it may call, each with the name that the text has for it.
    pub routines: Vec<(String, RoutineId)>,
    /// What its subqueries use.
    pub inner: IndexSet<Trace>,
    pub slack: Option<Slack>,
}

/// Something that the binder has met.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Trace {
    Builtin(String),
    Routine(RoutineId),
    Relation(RelationId),
    /// A column of an enclosing query.
    Outer(Slot, Slack),
    /// A name that may be one.
    Unresolved,
}

/// A place in the trace, and the first slot made after it.
#[derive(Clone, Copy)]
pub struct TraceStart(usize, Slot);

/// A formula over the columns of a table.
#[derive(Clone)]
pub struct TableFormula {
    pub formula: Formula,
    pub inputs: Vec<ColumnId>,
    /// Set if it is true exactly where its one input has this value.
    pub constant: Option<Value>,
}

/// Reads expressions of a table's own definition.
pub fn table_formulas(
    catalog: &Catalog,
    setting: &Setting,
    table: &Relation,
    expressions: &[&Expr],
) -> Vec<TableFormula> {
    let mut binder = Binder::new(catalog, setting);
    let fields: Vec<_> = table
        .columns
        .iter()
        .map(|it| binder.field(it.name.clone(), it.sql_type.clone()))
        .collect();
    let range = Range {
        name: table.name.name.clone(),
        fields: fields.clone(),
        ..Range::default()
    };
    let names = Names {
        ranges: vec![range],
        visible: fields,
    };
    let column_of =
        |slot| Some(table.columns[names.visible.iter().position(|it| it.slot == slot)?].id);
    let read = |expr: &&Expr| {
        let scope = Scope::new(&names, None);
        let reading = binder.read(expr, &scope);
        let is_simple = sides(expr).is_none_or(|(left, _)| !matches!(left, Expr::Tuple(_)));
        let constant = match binder.conditions(&[expr], &scope).swap_remove(0) {
            // `x = NULL` is never true.
            Condition::Constant(_, value)
                if is_simple && (!is_null(&value) || sides(expr).is_none()) =>
            {
                Some(value)
            }
            _ => None,
        };
        TableFormula {
            constant,
            inputs: reading.slots().into_iter().filter_map(column_of).collect(),
            formula: reading.formula,
        }
    };
    expressions.iter().map(read).collect()
}

impl Binder<'_> {
    pub(super) fn start_trace(&mut self) -> TraceStart {
        TraceStart(self.trace.len(), self.bound.tree.slot())
    }

    /// Adds all that a subquery uses to a reading. The columns of `names` among that are arguments.
    /// Gives whether it may use more of them than is known.
    pub(super) fn sum_up(
        &mut self,
        TraceStart(start, first_own): TraceStart,
        names: &Names,
        reading: &mut Reading,
    ) -> bool {
        let mut has_unresolved = false;
        for trace in &self.trace[start..] {
            match *trace {
                Trace::Outer(slot, _) if slot > first_own => {}
                Trace::Outer(slot, slack) if names.slots().contains(&slot) => {
                    _ = reading.add_argument(slot, slack)
                }
                Trace::Outer(..) => _ = reading.formula.builtins.insert("outer value".to_owned()),
                Trace::Unresolved => has_unresolved = true,
                _ => _ = reading.formula.inner.insert(trace.clone()),
            }
        }
        reading
            .formula
            .builtins
            .extend(has_unresolved.then(|| "unknown value".to_owned()));
        has_unresolved
    }

    /// Tells a formula from one with the same text in another view, or under another WITH.
    pub(super) fn place_mark(&self) -> String {
        let view = self
            .view
            .map(|(_, name)| self.catalog.spell(name))
            .unwrap_or_default();
        match self.ctes.last() {
            None => format!(" [{view}]"),
            Some(_) => format!(" [{view} {}]", self.trace.len()),
        }
    }

    pub(super) fn function(&mut self, formula: Formula) -> FunctionId {
        self.bound.formulas.push(formula);
        FunctionId(self.bound.formulas.len() - 1)
    }

    pub(super) fn formula_call(&mut self, reading: Reading) -> Call {
        let args = reading.slots();
        Call(self.function(reading.formula), args)
    }

    /// The `=` or `coalesce` that USING stands for.
    pub(super) fn binary_call(&mut self, name: &str, [a, b]: [&Field; 2], are_alike: bool) -> Call {
        let formula = Formula {
            text: format!("{name}($1:{}, $2:{})", a.sql_type.name, b.sql_type.name),
            term: Some(Value::List(
                Some(name.to_owned()),
                vec![Value::Int(1), Value::Int(2)],
            )),
            builtins: IndexSet::from([name.to_owned()]),
            slack: (!are_alike).then_some(Slack::Loose),
            ..Formula::default()
        };
        Call(self.function(formula), vec![a.slot, b.slot])
    }

    /// Keeps some rows, and nothing is known of which.
    pub(super) fn unknown_filter(&mut self, input: NodeId) -> NodeId {
        let unknown = "unknown value".to_owned();
        self.trace.push(Trace::Builtin(unknown.clone()));
        let function = self.function(Formula {
            text: unknown.clone(),
            builtins: IndexSet::from([unknown]),
            ..Formula::default()
        });
        self.add(Node::Select(
            input,
            vec![Condition::Holds(Call(function, Vec::new()))],
        ))
    }
}
