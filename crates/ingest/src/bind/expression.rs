//! Reads an expression: what it mentions, and the formula that it computes from its columns.

use std::convert::Infallible;
use std::ops::ControlFlow;

use dlx_syntax::Value;
use indexmap::IndexSet;
use sqlparser::ast::{
    self, AccessExpr, BinaryOperator, Expr, Function, FunctionArg, FunctionArgExpr,
    FunctionArguments, Ident, Query, Spanned, VisitMut, VisitorMut, visit_expressions,
};
use sqlparser::tokenizer::Span as Lines;

use super::Binder;
use super::conditions::{names_a_moment, unnested};
use super::formula::{Formula, Trace};
use super::nesting::Nesting;
use super::scope::{Meaning, Range, Scope, lineage_of};
use super::term::term;
use crate::Dialect;
use crate::algebra::Slot;
use crate::algebra::marks::{AggregateCall, BareColumn};
use crate::catalog::Written;
use crate::catalog::effects::Lineage;
use crate::dialects::builtins;
use crate::parse::marker::{self, ALL_FIELDS};
use crate::parse::place_of;
use crate::types::{NUMBER, Slack};

#[derive(Default)]
pub struct Reading {
    pub formula: Formula,
    pub args: Vec<Argument>,
    pub has_aggregate: bool,
    pub has_window: bool,
    pub lineage: Lineage,
    pub aggregates: Vec<AggregateCall>,
    pub bare: Vec<BareColumn>,
}

impl Reading {
    pub fn slots(&self) -> Vec<Slot> {
        self.args.iter().map(|it| it.slot).collect()
    }

    /// Gives the argument's number.
    pub fn add_argument(&mut self, slot: Slot, slack: Slack) -> usize {
        self.formula.slack = self.formula.slack.max(Some(slack));
        let at = self
            .args
            .iter()
            .position(|it| it.slot == slot)
            .unwrap_or_else(|| {
                self.args.push(Argument {
                    slot,
                    slack,
                    mentions: 0,
                });
                self.args.len() - 1
            });
        self.args[at].mentions += 1;
        at + 1
    }
}

pub struct Argument {
    pub slot: Slot,
    pub slack: Slack,
    pub mentions: usize,
}

impl Binder<'_> {
    pub(super) fn read(&mut self, expr: &Expr, scope: &Scope<'_>) -> Reading {
        let cast = self.harmless_cast(unnested(expr), scope);
        let (expr, mut reading) = self.walk(unnested(expr), scope);
        reading.formula.text = expr.to_string().replace('\0', "");
        // The names in a subquery mean what they mean here, and may mean something else elsewhere.
        if reading.formula.builtins.contains("subquery") {
            reading.formula.text += &self.place_mark();
        }
        reading.formula.term = cast.or_else(|| Some(term(&expr, &reading.formula, self.dialect())));
        reading
    }

    /// The term of a cast of a column, if it keeps the value or at least keeps values apart.
    fn harmless_cast(&self, expr: &Expr, scope: &Scope<'_>) -> Option<Value> {
        let Expr::Cast {
            expr: operand,
            data_type,
            ..
        } = expr
        else {
            return None;
        };
        let source = &self.compared_column(operand, scope)?.sql_type;
        let is_spelled_out = matches!(&*self.cast_type(data_type).name, "text" | "varchar")
            && (source.is_integer() || source.is_of("uuid"));
        let operator = match self.compared_column(expr, scope) {
            Some(_) => "widening_cast",
            None => is_spelled_out.then_some("reversible_cast")?,
        };
        Some(Value::List(Some(operator.to_owned()), vec![Value::Int(1)]))
    }

    /// Records what a clause that selects or arranges rows mentions, and gives whether it has an
    /// aggregate.
    pub(super) fn mention<T: VisitMut + Clone>(&mut self, part: &T, scope: &Scope<'_>) -> bool {
        let reading = self.walk(part, scope).1;
        self.filters_by(&reading.lineage);
        reading.has_aggregate
    }

    pub(super) fn filters_by(&mut self, lineage: &Lineage) {
        self.bound.effects.filters.extend(lineage.iter().cloned());
    }

    /// Records what some values mention, and gives what they are computed from.
    pub(super) fn lineage<T: VisitMut + Clone>(&mut self, part: &T, scope: &Scope<'_>) -> Lineage {
        self.walk(part, scope).1.lineage
    }

    fn walk<T: VisitMut + Clone>(&mut self, part: &T, scope: &Scope<'_>) -> (T, Reading) {
        let mut part = part.clone();
        let mut reader = Reader {
            binder: self,
            scope,
            reading: Reading::default(),
            subqueries: 0,
            nesting: Nesting::default(),
            tests_existence: false,
        };
        let ControlFlow::Continue(()) = part.visit(&mut reader);
        (part, reader.reading)
    }

    /// The item of FROM whose whole row an expression is, as `(t)` is in `(t).id`.
    pub(super) fn whole_row<'s>(&self, expr: &Expr, scope: &Scope<'s>) -> Option<&'s Range> {
        let Expr::Identifier(name) = unnested(expr) else {
            return None;
        };
        match scope.resolve(&[self.fold(name)]) {
            Meaning::Row(range) => Some(range),
            _ => None,
        }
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
    /// Whether the next subquery is that of an EXISTS, whose select list gives no value.
    tests_existence: bool,
    nesting: Nesting,
}

impl VisitorMut for Reader<'_, '_, '_> {
    type Break = Infallible;

    fn pre_visit_query(&mut self, query: &mut Query) -> ControlFlow<Infallible> {
        if self.subqueries == 0 {
            let start = self.binder.start_trace();
            let output = self.binder.query(query, Some(self.scope));
            let exclusion = self.nesting.subquery(query);
            self.binder
                .bound
                .exclusions
                .extend(exclusion.map(|it| (it, output.node)));
            self.binder
                .sum_up(start, self.scope.names, &mut self.reading);
            if !std::mem::take(&mut self.tests_existence) {
                self.reading.lineage.add(&lineage_of(&output.fields));
            }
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
        if self.subqueries == 0 {
            self.nesting.enter(expr);
            self.expression(expr);
        }
        ControlFlow::Continue(())
    }

    fn post_visit_expr(&mut self, expr: &mut Expr) -> ControlFlow<Infallible> {
        if self.subqueries == 0 && matches!(expr, Expr::Function(_)) {
            self.reading.aggregates.extend(self.nesting.leave_call());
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
}

impl Reader<'_, '_, '_> {
    fn uses(&mut self, builtin: impl Into<String>) {
        let builtin = builtin.into();
        self.binder.trace.push(Trace::Builtin(builtin.clone()));
        self.reading.formula.builtins.insert(builtin);
    }

    fn expression(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Identifier(name) => *expr = self.column(std::slice::from_ref(name)),
            Expr::CompoundIdentifier(parts) => *expr = self.column(parts),
            Expr::CompoundFieldAccess { root, access_chain } => {
                if self.binder.whole_row(root, self.scope).is_some() {
                    **root = unnested(root).clone();
                }
                self.binder.use_field_of_row(root, access_chain);
                for access in access_chain.iter() {
                    if let AccessExpr::Dot(Expr::Identifier(name)) = access {
                        self.attribute(name);
                    }
                }
                separate_fields(root, access_chain);
                self.uses("field");
            }
            Expr::Function(function) => self.function(function),
            Expr::Exists { .. } => {
                self.tests_existence = true;
                self.uses("exists");
            }
            Expr::MatchAgainst { columns, .. } => {
                for column in columns {
                    self.other_name(&self.binder.parts(column), true);
                }
            }
            Expr::QualifiedWildcard(name, _) => self.other_name(&self.binder.parts(name), true),
            Expr::Lambda(lambda) => {
                let parameters = lambda.params.iter().map(|it| self.binder.fold(&it.name));
                self.binder
                    .extra_columns
                    .extend(parameters.collect::<Vec<_>>());
                self.uses("lambda");
            }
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
                self.uses(match self.binder.cast_type(data_type).class.as_deref() {
                    Some(NUMBER) => "numeric_cast",
                    None if self.binder.dialect() == Dialect::Postgres => "exotic_cast",
                    _ => "cast",
                });
            }
            // A parameter, or T-SQL's $IDENTITY.
            Expr::Value(ast::ValueWithSpan {
                value: ast::Value::Placeholder(text),
                ..
            }) if text.starts_with(['$', '?', ':']) => {
                let held = self.binder.use_variable(std::slice::from_ref(text));
                self.reading.lineage.add(&held.unwrap_or_default());
                self.uses("unknown value");
            }
            Expr::Nested(_) | Expr::OuterJoin(_) | Expr::Value(_) | Expr::Subquery(_) => {}
            other => self.uses(construct_name(other)),
        }
    }

    /// An operator that the schema defines for any type may be the one meant.
    fn operator(&mut self, symbol: String) {
        match self.binder.catalog.operator_routines(&symbol).is_some() {
            true => self.uses(format!("operator {symbol}")),
            false => self.uses(symbol),
        }
    }

    fn column(&mut self, idents: &[Ident]) -> Expr {
        let parts: Vec<_> = idents.iter().map(|part| self.binder.fold(part)).collect();
        let span = Lines::union_iter(idents.iter().map(|it| it.span));
        self.binder.look_at(span);
        let meaning = self.scope.resolve(&parts);
        let slot = match meaning {
            Meaning::Column(field) => Some(field.slot),
            _ => None,
        };
        self.reading
            .bare
            .extend(self.nesting.column(slot, place_of(span)));
        if let Meaning::Outer(field) = meaning {
            self.reading
                .lineage
                .add(&self.binder.use_name(&parts, self.scope, true));
            self.binder
                .trace
                .push(Trace::Outer(field.slot, field.sql_type.slack));
            self.reading
                .formula
                .builtins
                .insert("outer value".to_owned());
            return placeholder(parts.join("."));
        }
        let Meaning::Column(field) = meaning else {
            // SQLite takes a double-quoted word that is no column for a string.
            let may_be_text = self.binder.dialect() == Dialect::Sqlite
                && matches!(idents, [it] if it.quote_style == Some('"'));
            self.other_name(&parts, !may_be_text);
            if let [_, .., last] = idents {
                self.attribute(last);
            }
            return placeholder(parts.join("."));
        };
        self.reading
            .lineage
            .add(&self.binder.use_name(&parts, self.scope, true));
        let nth = self.reading.add_argument(field.slot, field.sql_type.slack);
        let collated = field
            .sql_type
            .class
            .as_ref()
            .filter(|it| it.contains(" collate ") && !it.ends_with(" default"));
        placeholder(format!(
            "${nth}:{}",
            collated.unwrap_or(&field.sql_type.name)
        ))
    }

    /// PostgreSQL takes `(x).f` for `f(x)` if `x` has no such field.
    fn attribute(&mut self, name: &Ident) {
        let written = Written {
            schema: None,
            name: self.binder.fold(name),
        };
        let is_builtin = ["unnest", "json_", "jsonb_"]
            .iter()
            .any(|it| written.name.starts_with(it));
        if self.binder.dialect() == Dialect::Postgres
            && (is_builtin || !self.binder.overloads(&written, 1).is_empty())
        {
            self.uses("attribute call");
        }
    }

    /// An aggregate of nothing but an enclosing query's columns belongs to that query.
    fn is_of_outer_query(&self, function: &Function) -> bool {
        let (mut has_outer, mut has_own) = (false, false);
        _ = visit_expressions(&function.args, |expr| {
            has_outer |= self.binder.outer_column(expr, self.scope).is_some();
            has_own |= self.binder.column(expr, self.scope).is_some();
            ControlFlow::<()>::Continue(())
        });
        has_outer && !has_own
    }

    /// A name whose value is no argument of the formula.
    fn other_name(&mut self, parts: &[String], must_exist: bool) {
        self.reading
            .lineage
            .add(&self.binder.use_name(parts, self.scope, must_exist));
        // It may be a part of an enclosing query's row, and then which part is not known.
        self.binder.trace.push(Trace::Unresolved);
        self.uses("unknown value");
    }

    /// Reads what repairs have left of an expression that could not be parsed.
    fn loose_names(&mut self, function: &mut Function) {
        if let FunctionArguments::List(list) = &mut function.args {
            for arg in &mut list.args {
                let FunctionArg::Unnamed(FunctionArgExpr::Expr(expr)) = arg else {
                    continue;
                };
                if let Some(parts) = self.binder.name_parts(expr) {
                    self.other_name(&parts, false);
                    *expr = placeholder(parts.join("."));
                }
            }
        }
        function.name = vec![Ident::new("unknown")].into();
        self.uses("unknown construct");
    }

    fn function(&mut self, function: &mut Function) {
        let (name, count) = (
            self.binder.written(&function.name),
            arguments(function).len(),
        );
        self.binder.look_at(function.name.span());
        self.nesting.enter_call(&name.name);
        if name.name == marker::UNREAD && self.binder.view.is_some() {
            self.binder
                .problem("it has an expression that was read only for the names in it");
            self.binder.is_doubted = true;
        }
        if name.name == "columns" && self.binder.dialect() == Dialect::Duckdb {
            self.binder.problem("its COLUMNS is not expanded");
            self.binder.is_doubted = true;
        }
        if name.name.starts_with('\0') {
            return self.loose_names(function);
        }
        let overloads = self.binder.call(&name, count);
        if overloads.is_empty() {
            self.reading
                .lineage
                .add(&self.binder.use_receiver(&name, self.scope));
        }
        let may_be_builtin = name
            .schema
            .as_deref()
            .is_none_or(|schema| schema == "pg_catalog" || schema == "safe");
        let has_aggregate_clause = function.filter.is_some() || !function.within_group.is_empty();
        let is_builtin_aggregate =
            may_be_builtin && builtins::is_aggregate(self.binder.dialect(), &name.name, count);
        let routines = overloads
            .iter()
            .filter_map(|&id| self.binder.catalog.routine(id));
        let needs_default = routines
            .clone()
            .any(|it| it.has_computed_default && count < it.input_types.len());
        let mut verdicts: IndexSet<bool> = routines.map(|it| it.is("aggregate")).collect();
        verdicts.extend((is_builtin_aggregate || has_aggregate_clause).then_some(true));

        if let FunctionArguments::List(list) = &mut function.args {
            for arg in &mut list.args {
                if let FunctionArg::ExprNamed { name, .. } = arg {
                    *name = placeholder(name.to_string());
                }
                let (FunctionArg::Named { arg, .. }
                | FunctionArg::ExprNamed { arg, .. }
                | FunctionArg::Unnamed(arg)) = arg;
                if let FunctionArgExpr::QualifiedWildcard(row) = arg {
                    self.other_name(&self.binder.parts(row), false);
                }
                if !matches!(arg, FunctionArgExpr::Expr(_)) && name.name != "count" {
                    self.uses("unknown value");
                }
            }
        }
        if needs_default {
            self.uses("default argument");
        }
        if function.over.is_some() {
            self.reading.has_window = true;
            self.uses("window");
        } else if verdicts.len() > 1 {
            self.uses("ambiguous function");
        } else {
            let is_aggregate = verdicts.contains(&true);
            self.reading.has_aggregate |= is_aggregate;
            if is_aggregate {
                self.nesting.enter_aggregate(function);
            }
            self.binder.is_doubted |= is_aggregate && self.is_of_outer_query(function);
        }
        if overloads.is_empty() {
            self.uses(if may_be_builtin {
                name.name.clone()
            } else {
                name.to_string()
            });
        }
        self.binder
            .trace
            .extend(overloads.iter().copied().map(Trace::Routine));
        self.reading
            .formula
            .routines
            .extend(overloads.into_iter().map(|id| (name.to_string(), id)));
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
            *field = placeholder(field.to_string().replace('\0', ""));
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
        Expr::Convert { .. } => "convert",
        _ => "unknown construct",
    }
}
