//! Reads an expression: what it mentions, and the formula that it computes from its columns.

use std::convert::Infallible;
use std::ops::ControlFlow;

use indexmap::IndexSet;
use sqlparser::ast::{
    self, AccessExpr, BinaryOperator, Expr, Function, FunctionArg, FunctionArgExpr,
    FunctionArguments, Ident, Query, VisitMut, VisitorMut,
};

use super::Binder;
use super::conditions::{names_a_moment, unnested};
use super::scope::{Meaning, Range, Scope};
use crate::algebra::Slot;
use crate::sql::catalog::{RoutineId, Written};
use crate::sql::query_parser::ALL_FIELDS;
use crate::sql::types::{NUMBER, Slack};
use crate::sql::{Dialect, builtins};

/// An expression as a function of its columns.
#[derive(Clone, Default)]
pub struct Formula {
    /// The expression with `$1:type`, `$2:type` and so on for its columns.
    pub text: String,
    pub builtins: IndexSet<String>,
    /// The routines that it may call, each with the name that the text has for it.
    pub routines: Vec<(String, RoutineId)>,
    pub slack: Option<Slack>,
}

/// What is inside an aggregate's brackets is no part of the formula or its arguments.
#[derive(Default)]
pub struct Reading {
    pub formula: Formula,
    pub args: Vec<Slot>,
    pub has_aggregate: bool,
}

impl Binder<'_> {
    pub(super) fn read(&mut self, expr: &Expr, scope: &Scope<'_>) -> Reading {
        let (expr, mut reading) = self.walk(unnested(expr), scope);
        reading.formula.text = expr.to_string();
        reading
    }

    /// Records the columns, relations and routines that any part of a query mentions, and gives
    /// whether it has an aggregate.
    pub(super) fn mention<T: VisitMut + Clone>(&mut self, part: &T, scope: &Scope<'_>) -> bool {
        self.walk(part, scope).1.has_aggregate
    }

    fn walk<T: VisitMut + Clone>(&mut self, part: &T, scope: &Scope<'_>) -> (T, Reading) {
        let mut part = part.clone();
        let mut reader = Reader {
            binder: self,
            scope,
            reading: Reading::default(),
            subqueries: 0,
            in_aggregate: Vec::new(),
        };
        let ControlFlow::Continue(()) = part.visit(&mut reader);
        (part, reader.reading)
    }

    /// Records a call, and gives the routines of the schema that it may mean.
    pub(super) fn call(&mut self, name: &Written, arguments: usize) -> Vec<RoutineId> {
        let overloads = self.overloads(name, arguments);
        if !overloads.is_empty() {
            self.bound.calls.insert(overloads.clone());
        }
        overloads
    }

    /// The item of FROM whose whole row an expression is, as `(t)` is in `(t).id`.
    pub(super) fn whole_row<'s>(&self, expr: &Expr, scope: &Scope<'s>) -> Option<&'s Range> {
        let Expr::Identifier(name) = unnested(expr) else {
            return None;
        };
        let name = [self.fold(name)];
        scope
            .range(None, &name[0])
            .filter(|_| matches!(scope.resolve(&name), Meaning::Other))
    }

    pub(super) fn overloads(&self, name: &Written, arguments: usize) -> Vec<RoutineId> {
        self.catalog.overloads(name, &self.view.search_path, |it| {
            it.arguments.contains(&arguments)
        })
    }
}

pub fn arguments(function: &Function) -> &[FunctionArg] {
    match &function.args {
        FunctionArguments::List(list) => &list.args,
        FunctionArguments::None | FunctionArguments::Subquery(_) => &[],
    }
}

fn placeholder(text: String) -> Expr {
    Expr::Value(ast::Value::Placeholder(text).into())
}

struct Reader<'r, 'b, 's> {
    binder: &'r mut Binder<'b>,
    scope: &'r Scope<'s>,
    reading: Reading,
    /// How many subqueries the walk is in. The binder has dealt with those.
    subqueries: usize,
    /// For each expression that the walk is in, whether it is or lies in an aggregate.
    in_aggregate: Vec<bool>,
}

impl VisitorMut for Reader<'_, '_, '_> {
    type Break = Infallible;

    fn pre_visit_query(&mut self, query: &mut Query) -> ControlFlow<Infallible> {
        if self.subqueries == 0 {
            self.binder.query(query, Some(self.scope));
            self.uses("subquery");
        }
        self.subqueries += 1;
        ControlFlow::Continue(())
    }

    fn post_visit_query(&mut self, _: &mut Query) -> ControlFlow<Infallible> {
        self.subqueries -= 1;
        ControlFlow::Continue(())
    }

    fn pre_visit_expr(&mut self, expr: &mut Expr) -> ControlFlow<Infallible> {
        self.in_aggregate.push(self.is_in_aggregate());
        if self.subqueries == 0 {
            self.expression(expr);
        }
        ControlFlow::Continue(())
    }

    /// A literal is no part of a function if its text does not settle its value: sqlparser writes
    /// `0x10` as `x'10'`, and `'now'` is read when the view is created.
    fn pre_visit_value(&mut self, value: &mut ast::ValueWithSpan) -> ControlFlow<Infallible> {
        let is_settled = match &value.value {
            ast::Value::HexStringLiteral(_) => false,
            other => other
                .clone()
                .into_string()
                .is_none_or(|text| !names_a_moment(&text)),
        };
        if !is_settled {
            self.uses("unknown value");
        }
        ControlFlow::Continue(())
    }

    fn post_visit_expr(&mut self, _: &mut Expr) -> ControlFlow<Infallible> {
        self.in_aggregate.pop();
        ControlFlow::Continue(())
    }
}

impl Reader<'_, '_, '_> {
    fn is_in_aggregate(&self) -> bool {
        self.in_aggregate.last() == Some(&true)
    }

    fn uses(&mut self, builtin: impl Into<String>) {
        if !self.is_in_aggregate() {
            self.reading.formula.builtins.insert(builtin.into());
        }
    }

    fn expression(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Identifier(name) => *expr = self.column(std::slice::from_ref(name)),
            Expr::CompoundIdentifier(parts) => *expr = self.column(parts),
            Expr::CompoundFieldAccess { root, access_chain } => {
                if self.binder.whole_row(root, self.scope).is_some() {
                    **root = unnested(root).clone();
                }
                separate_fields(root, access_chain);
                self.uses("field");
            }
            Expr::Function(function) => self.function(function),
            Expr::BinaryOp { op, .. }
            | Expr::AnyOp { compare_op: op, .. }
            | Expr::AllOp { compare_op: op, .. } => {
                let symbol = match op {
                    BinaryOperator::PGCustomBinaryOperator(parts) => parts.join("."),
                    other => other.to_string().to_ascii_lowercase(),
                };
                self.operator(symbol);
            }
            Expr::UnaryOp { op, .. } => self.operator(op.to_string().to_ascii_lowercase()),
            Expr::Cast { data_type, .. } => {
                let is_numeric = self.binder.cast_type(data_type).is_of(NUMBER);
                self.uses(if is_numeric { "numeric_cast" } else { "cast" });
            }
            Expr::Nested(_) | Expr::Value(_) => {}
            other => self.uses(construct_name(other)),
        }
    }

    /// An operator that the schema defines for any type may be the one meant.
    fn operator(&mut self, symbol: String) {
        match self.binder.catalog.operators.contains(&symbol) {
            true => self.uses(format!("operator {symbol}")),
            false => self.uses(symbol),
        }
    }

    fn column(&mut self, idents: &[Ident]) -> Expr {
        let parts: Vec<_> = idents.iter().map(|part| self.binder.fold(part)).collect();
        let (name, dialect) = (&parts[parts.len() - 1], self.binder.dialect());
        let bound = &mut self.binder.bound;
        match self.scope.resolve(&parts) {
            Meaning::Column(field) => {
                bound.uses.extend(field.origin);
                if self.is_in_aggregate() {
                    return placeholder(field.name.clone());
                }
                let Reading { formula, args, .. } = &mut self.reading;
                formula.slack = formula.slack.max(Some(field.sql_type.slack));
                let nth = args
                    .iter()
                    .position(|&arg| arg == field.slot)
                    .unwrap_or_else(|| {
                        args.push(field.slot);
                        args.len() - 1
                    });
                return placeholder(format!("${}:{}", nth + 1, field.sql_type.name));
            }
            Meaning::Outer(field) => bound.uses.extend(field.origin),
            Meaning::Unlisted(relation) => bound
                .outside_uses
                .extend(relation.map(|it| (it.to_owned(), name.clone()))),
            Meaning::Other => {}
            Meaning::Ambiguous => self
                .binder
                .problem(format!("`{}` could mean several columns", parts.join("."))),
            Meaning::Nothing if builtins::is_system_value(dialect, name) => {}
            // SQLite takes a double-quoted word that is no column for a string.
            Meaning::Nothing
                if dialect == Dialect::Sqlite
                    && matches!(idents, [it] if it.quote_style == Some('"')) => {}
            Meaning::Nothing => self
                .binder
                .problem(format!("there is no column `{}`", parts.join("."))),
        }
        self.uses("unknown value");
        placeholder(parts.join("."))
    }

    fn function(&mut self, function: &mut Function) {
        let (name, count) = (
            self.binder.written(&function.name),
            arguments(function).len(),
        );
        let overloads = self.binder.call(&name, count);
        let may_be_builtin = name
            .schema
            .as_deref()
            .is_none_or(|schema| schema == "pg_catalog");
        let has_aggregate_clause = function.filter.is_some() || !function.within_group.is_empty();
        let is_builtin_aggregate =
            may_be_builtin && builtins::is_aggregate(self.binder.dialect(), &name.name, count);
        let routines = overloads
            .iter()
            .filter_map(|&id| self.binder.catalog.routine(id));
        let needs_default = routines
            .clone()
            .any(|it| it.has_computed_default && count < it.input_types.len());
        let mut verdicts: IndexSet<bool> =
            routines.map(|it| it.kinds.contains(&"aggregate")).collect();
        verdicts.extend((is_builtin_aggregate || has_aggregate_clause).then_some(true));

        if let FunctionArguments::List(list) = &mut function.args {
            for arg in &mut list.args {
                if let FunctionArg::ExprNamed { name, .. } = arg {
                    *name = placeholder(name.to_string());
                }
                let (FunctionArg::Named { arg, .. }
                | FunctionArg::ExprNamed { arg, .. }
                | FunctionArg::Unnamed(arg)) = arg;
                if !matches!(arg, FunctionArgExpr::Expr(_)) && !is_builtin_aggregate {
                    self.uses("unknown value");
                }
            }
        }
        if needs_default {
            self.uses("default argument");
        }
        if function.over.is_some() {
            self.uses("window");
        } else if verdicts.len() > 1 {
            self.uses("ambiguous function");
        } else if verdicts.contains(&true) {
            self.reading.has_aggregate = true;
            self.in_aggregate
                .last_mut()
                .into_iter()
                .for_each(|it| *it = true);
        } else if overloads.is_empty() {
            self.uses(if may_be_builtin {
                name.name.clone()
            } else {
                name.to_string()
            });
        } else if !self.is_in_aggregate() {
            let named = overloads.into_iter().map(|id| (name.to_string(), id));
            self.reading.formula.routines.extend(named);
        }
        function.name = vec![Ident::new(name.to_string())].into();
    }
}

/// In `t.c[1].f`, makes `t.c` the root, and keeps `f` from being taken for a column.
fn separate_fields(root: &mut Expr, chain: &mut Vec<AccessExpr>) {
    if let Expr::Identifier(first) = root {
        let mut parts = vec![first.clone()];
        while let Some(AccessExpr::Dot(Expr::Identifier(part))) = chain.first()
            && part.value != ALL_FIELDS
        {
            parts.push(part.clone());
            chain.remove(0);
        }
        *root = Expr::CompoundIdentifier(parts);
    }
    for access in chain {
        if let AccessExpr::Dot(field @ (Expr::Identifier(_) | Expr::CompoundIdentifier(_))) = access
        {
            *field = placeholder(field.to_string());
        }
    }
}

/// The name under which the prelude knows a construct with syntax of its own.
pub fn construct_name(expr: &Expr) -> &'static str {
    match expr {
        Expr::IsNull(_)
        | Expr::IsNotNull(_)
        | Expr::IsTrue(_)
        | Expr::IsNotTrue(_)
        | Expr::IsFalse(_)
        | Expr::IsNotFalse(_)
        | Expr::IsUnknown(_)
        | Expr::IsNotUnknown(_)
        | Expr::IsDistinctFrom(..)
        | Expr::IsNotDistinctFrom(..) => "is",
        Expr::In { .. } => "in",
        Expr::Between { .. } => "between",
        Expr::Like { .. } | Expr::ILike { .. } | Expr::SimilarTo { .. } => "like",
        Expr::Case { .. } => "case",
        Expr::AtTimeZone { .. } => "timezone",
        Expr::Extract { .. } => "extract",
        Expr::Ceil { .. } => "ceil",
        Expr::Floor { .. } => "floor",
        Expr::Position { .. } => "position",
        Expr::Substring {
            shorthand: true, ..
        } => "substr",
        Expr::Substring { .. } => "substring",
        Expr::Trim { .. } => "trim",
        Expr::Overlay { .. } => "overlay",
        Expr::TypedString(_) | Expr::Interval(_) => "typed_literal",
        Expr::Array(_) => "array",
        Expr::Tuple(_) => "row",
        Expr::Exists { .. } => "exists",
        _ => "unknown construct",
    }
}
