//! An expression as a function of its columns, and a subquery summed up as one. The prelude decides
//! from these whether equal arguments give equal results.

use indexmap::IndexSet;
use sqlparser::ast::Expr;

use super::Binder;
use super::expression::Reading;
use super::scope::{Names, Range, Scope};
use crate::algebra::{Call, Condition, FunctionId, Node, NodeId, Slot};
use crate::catalog::term::{self, Builtin, Kind, Term};
use crate::catalog::{Catalog, Formula, Relation, RelationId, RoutineId, Setting, TableFormula};
use crate::types::{Slack, SqlType};

/// Something that the binder has met.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Trace {
    Builtin(Builtin),
    Routine(RoutineId),
    Relation(RelationId),
    /// A column of an enclosing query.
    Outer(Slot, Slack),
    /// A value that nothing fixes.
    Unknown,
    /// A name that may be a column of an enclosing query.
    Unresolved,
}

/// A place in the trace, and the first slot made after it.
#[derive(Clone, Copy)]
pub struct TraceStart(usize, Slot);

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
        let mut reading = binder.read(expr, &Scope::new(&names, None));
        let (zoned, term) = (
            catalog.dialect.types().zoned_by_session,
            &mut reading.formula.term,
        );
        if zoned.is_some_and(|name| term.nodes().any(|it| it.sql_type.name.starts_with(name))) {
            let zone = Kind::Unknown("the time zone of whoever wrote the row");
            term.extras.push(Term::leaf(zone, SqlType::default()));
        }
        TableFormula {
            constant: binder.tested_constant(&reading.formula.term).map(|it| it.1),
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

    /// Records the use of a built-in, or of an operator that stands for one in a subquery's summary.
    pub(super) fn use_builtin(&mut self, name: &str, arguments: usize) -> Builtin {
        let traits_with = |count| Some(&self.dialect().function(name, count)?.traits[..]);
        let traits = traits_with(arguments).unwrap_or_default();
        // Facts say one thing of one name, so a form that differs from the usual one has its own.
        let usual = traits_with(1)
            .filter(|it| it.contains(&"aggregate"))
            .or_else(|| traits_with(usize::MAX))
            .or_else(|| traits_with(1));
        let name = match usual == Some(traits) || traits.is_empty() && usual.is_none() {
            true => name.to_owned(),
            false => format!("{name}/{arguments}"),
        };
        if traits.contains(&"runs_sql") {
            let reason = format!("its `{name}` reads what is given as text");
            self.bound.effects.unknowables.insert(reason);
        }
        let builtin = Builtin { name, traits };
        self.trace.push(Trace::Builtin(builtin.clone()));
        self.bound.builtins.insert(builtin.clone());
        builtin
    }

    /// A call of a built-in that the query implies.
    pub(super) fn implied_call(&mut self, name: &str, inputs: &[&SqlType]) -> Term {
        let parameter = |(sql_type, nth): (&&SqlType, usize)| {
            Term::leaf(Kind::Parameter(nth, sql_type.slack), (*sql_type).clone())
        };
        Term {
            kind: Kind::Call(term::Call {
                builtin: Some(self.use_builtin(name, inputs.len())),
                ..term::Call::default()
            }),
            operands: inputs.iter().zip(1..).map(parameter).collect(),
            ..Term::default()
        }
    }

    /// All that a subquery has used since `start`, as one term. The columns of `names` among that
    /// become arguments of the reading. Also gives whether it may use more of them than is known.
    pub(super) fn sum_up(
        &mut self,
        TraceStart(start, first_own): TraceStart,
        kind: &'static str,
        names: &Names,
        reading: &mut Reading,
    ) -> (Term, bool) {
        let traces: IndexSet<_> = self.trace[start..].iter().collect();
        let (mut reads, mut extras) = (Vec::new(), Vec::new());
        for &trace in &traces {
            let call = term::Call::default();
            let used = match *trace {
                Trace::Outer(slot, _) if slot > first_own => continue,
                Trace::Outer(slot, slack) if names.has_slot(slot) => {
                    Kind::Parameter(reading.add_argument(slot), slack)
                }
                Trace::Outer(..) => Kind::Outer,
                Trace::Unknown | Trace::Unresolved => Kind::Unknown("a value in a subquery"),
                Trace::Builtin(ref builtin) => Kind::Call(term::Call {
                    builtin: Some(builtin.clone()),
                    ..call
                }),
                Trace::Routine(id) => Kind::Call(term::Call {
                    routines: vec![id],
                    ..call
                }),
                Trace::Relation(id) => {
                    reads.push(id);
                    continue;
                }
            };
            extras.push(Term::leaf(used, SqlType::default()));
        }
        let term = Term {
            kind: Kind::Subquery(kind, reads),
            extras,
            ..Term::default()
        };
        (term, traces.contains(&Trace::Unresolved))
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

    /// Keeps some rows, and nothing is known of which.
    pub(super) fn unknown_filter(&mut self, input: NodeId) -> NodeId {
        self.trace.push(Trace::Unknown);
        let term = Term::leaf(Kind::Unknown("a choice of rows"), SqlType::default());
        let function = self.function(Formula::implied("unknown value".to_owned(), term));
        let condition = Condition::Holds(Call(function, Vec::new()));
        self.add(Node::Select(input, vec![condition]))
    }
}
