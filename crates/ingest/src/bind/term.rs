//! The outline of a formula as a term, such as `and['>'[1,'0'],is_null[2]]`: an integer is an
//! argument, a symbol a literal, and a tagged list an operator. The prelude reads from it when the
//! formula is NULL.

use dlx_syntax::Value;
use sqlparser::ast::{
    self, BinaryOperator, CastKind, Expr, FunctionArg, FunctionArgExpr, GroupByExpr, InTarget,
    Query, SelectItem, SetExpr,
};

use super::conditions::{chain, is_null, literal, unnested};
use super::expression::{arguments, construct_name};
use super::formula::Formula;
use crate::Dialect;

/// Below this, a term is unknown. Chains of AND and OR are balanced, so they stay well above it.
const MAX_DEPTH: usize = 40;

fn node(operator: &str, operands: Vec<Value>) -> Value {
    Value::List(Some(operator.to_owned()), operands)
}

/// Two operands at a time, for an operator that is associative.
fn balanced(operator: &str, mut operands: Vec<Value>) -> Value {
    if operands.len() < 2 {
        return operands
            .pop()
            .unwrap_or_else(|| node("unknown", Vec::new()));
    }
    let second = operands.split_off(operands.len() / 2);
    node(
        operator,
        vec![balanced(operator, operands), balanced(operator, second)],
    )
}

/// Whether a query is `SELECT count(…)` with no clause that could take its one row away.
fn is_plain_count(query: &Query) -> bool {
    let SetExpr::Select(select) = &*query.body else {
        return false;
    };
    let [
        SelectItem::UnnamedExpr(Expr::Function(call))
        | SelectItem::ExprWithAlias {
            expr: Expr::Function(call),
            ..
        },
    ] = &select.projection[..]
    else {
        return false;
    };
    call.name.to_string().eq_ignore_ascii_case("count")
        && call.over.is_none()
        && select.group_by == GroupByExpr::Expressions(Vec::new(), Vec::new())
        && (select.having.is_none() && select.qualify.is_none() && select.top.is_none())
        && (query.limit_clause.is_none() && query.fetch.is_none())
}

/// `expr` has placeholders for its columns.
pub fn term(expr: &Expr, formula: &Formula, dialect: Dialect) -> Value {
    Outline { formula, dialect }.of(expr, 0)
}

struct Outline<'a> {
    formula: &'a Formula,
    dialect: Dialect,
}

impl Outline<'_> {
    fn of(&self, expr: &Expr, depth: usize) -> Value {
        let of = |operand: &Expr| self.of(operand, depth + 1);
        let unary = |operator, operand: &Expr| node(operator, vec![of(operand)]);
        let negated = |is_negated: bool, term| {
            if is_negated {
                node("not", vec![term])
            } else {
                term
            }
        };
        let unknown = || node("unknown", Vec::new());
        // An operator that the schema defines may do anything.
        let builtin = |name: &str, operands| match self.formula.builtins.contains(name) {
            true => node(name, operands),
            false => unknown(),
        };
        match unnested(expr) {
            _ if depth > MAX_DEPTH => unknown(),
            literal_text if let Some(value) = literal(literal_text) => match value {
                Value::Symbol(text) if text.is_empty() && self.dialect == Dialect::Oracle => {
                    node("null", Vec::new())
                }
                value if is_null(&value) => value,
                _ => "literal".into(),
            },
            Expr::Value(ast::ValueWithSpan {
                value: ast::Value::Placeholder(text),
                ..
            }) => {
                let number = text
                    .strip_prefix('$')
                    .and_then(|it| it.split_once(':')?.0.parse().ok());
                number.map_or_else(unknown, Value::Int)
            }
            whole @ Expr::BinaryOp {
                op: op @ (BinaryOperator::And | BinaryOperator::Or),
                ..
            } => balanced(
                &op.to_string().to_ascii_lowercase(),
                chain(whole, op).into_iter().map(of).collect(),
            ),
            Expr::BinaryOp { left, op, right } => builtin(
                &op.to_string().to_ascii_lowercase(),
                vec![of(left), of(right)],
            ),
            Expr::UnaryOp { op, expr } => {
                builtin(&op.to_string().to_ascii_lowercase(), vec![of(expr)])
            }
            Expr::IsNull(operand) => unary("is_null", operand),
            Expr::IsNotNull(operand) => unary("is_not_null", operand),
            Expr::IsTrue(operand) => unary("is_true", operand),
            Expr::Between {
                expr,
                negated: is_negated,
                low,
                high,
            } => negated(
                *is_negated,
                node(
                    "and",
                    vec![
                        node(">=", vec![of(expr), of(low)]),
                        node("<=", vec![of(expr), of(high)]),
                    ],
                ),
            ),
            Expr::In {
                expr,
                target: InTarget::List(items),
                negated: is_negated,
                ..
            } if !items.is_empty() => {
                let are_values = items.iter().all(|it| of(it) == "literal".into());
                negated(
                    *is_negated,
                    unary(if are_values { "in_values" } else { "in_list" }, expr),
                )
            }
            Expr::In {
                expr,
                negated: false,
                ..
            }
            | Expr::AnyOp {
                left: expr,
                compare_op: BinaryOperator::Eq,
                ..
            } => unary("in_set", expr),
            Expr::Like {
                expr,
                pattern,
                negated: is_negated,
                any: false,
                escape_char: None,
            }
            | Expr::ILike {
                expr,
                pattern,
                negated: is_negated,
                any: false,
                escape_char: None,
            } => negated(*is_negated, node("like", vec![of(expr), of(pattern)])),
            Expr::Cast {
                kind: CastKind::Cast | CastKind::DoubleColon,
                expr,
                ..
            } => unary("cast", expr),
            Expr::Case {
                conditions,
                else_result,
                ..
            } => {
                let otherwise = else_result
                    .as_deref()
                    .map_or_else(|| node("null", Vec::new()), of);
                node(
                    "case",
                    conditions
                        .iter()
                        .map(|it| of(&it.result))
                        .chain([otherwise])
                        .collect(),
                )
            }
            Expr::Function(function) => {
                let name = function.name.to_string();
                let name = name.strip_prefix("pg_catalog.").unwrap_or(&name);
                let operand = |arg: &FunctionArg| match arg {
                    FunctionArg::Unnamed(FunctionArgExpr::Expr(expr)) => of(expr),
                    _ => unknown(),
                };
                let mut operands: Vec<_> = arguments(function).iter().map(operand).collect();
                // A filter or a frame may leave an aggregate no rows.
                operands
                    .extend((function.filter.is_some() || function.over.is_some()).then(unknown));
                match name {
                    "coalesce" | "ifnull" | "nvl" | "isnull"
                        if self.formula.builtins.contains(name) && operands.len() > 1 =>
                    {
                        balanced("coalesce", operands)
                    }
                    _ => builtin(name, operands),
                }
            }
            Expr::TypedString(_) => "literal".into(),
            Expr::Interval(interval) if self.dialect == Dialect::Postgres => of(&interval.value),
            Expr::Trim {
                expr,
                trim_what: None,
                trim_characters: None,
                ..
            } => unary("trim", expr),
            Expr::Subquery(query) if is_plain_count(query) => node("count", Vec::new()),
            other if matches!(construct_name(other), "is" | "exists") => node("test", Vec::new()),
            _ => unknown(),
        }
    }
}
