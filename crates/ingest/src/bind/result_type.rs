//! The name and the type of a computed column.

use dlx_syntax::Value;
use sqlparser::ast::{
    AccessExpr, BinaryOperator, DataType, Expr, FunctionArg, FunctionArgExpr, SelectItem, SetExpr,
    TrimWhereField,
};

use super::Binder;
use super::conditions::{literal, unnested};
use super::expression::{arguments, construct_name};
use super::scope::Scope;
use crate::Dialect;
use crate::dialects::builtins::{Returns, postgres_result};
use crate::types::{NUMBER, Slack, SqlType, TEXT};

fn named(spelling: &str) -> SqlType {
    SqlType::builtin(spelling, Dialect::Postgres)
}

impl Binder<'_> {
    /// Known only in PostgreSQL. In SQLite a computed value has no affinity, and takes on its partner's.
    pub(super) fn cast_type(&self, data_type: &DataType) -> SqlType {
        let spelling = match data_type {
            _ if self.dialect() != Dialect::Postgres => return SqlType::default(),
            DataType::Custom(name, modifiers) if modifiers.is_empty() => {
                self.written(name).to_string()
            }
            other => other.to_string().to_ascii_lowercase().replace(", ", ","),
        };
        self.catalog.sql_type(&spelling, &self.setting.search_path)
    }

    /// The type of an expression, as far as it is plain.
    pub(super) fn type_of(&self, expr: &Expr, scope: &Scope<'_>) -> SqlType {
        match self
            .column(expr, scope)
            .or_else(|| self.outer_column(expr, scope))
        {
            Some(field) => field.sql_type.clone(),
            None if self.dialect() != Dialect::Postgres && self.is_whole_number(expr) => {
                SqlType::builtin("bigint", self.dialect())
            }
            None if self.dialect() != Dialect::Postgres => {
                self.summary_type(expr, scope).unwrap_or_default()
            }
            None => self
                .computed_type(unnested(expr), scope)
                .unwrap_or_default(),
        }
    }

    /// The type of a sum of numbers, or of a value that is picked from some row of a column.
    fn summary_type(&self, expr: &Expr, scope: &Scope<'_>) -> Option<SqlType> {
        let Expr::Function(function) = unnested(expr) else {
            return None;
        };
        let [FunctionArg::Unnamed(FunctionArgExpr::Expr(argument))] = arguments(function) else {
            return None;
        };
        let (name, own) = (self.written(&function.name), self.type_of(argument, scope));
        match &*name.name {
            _ if name.schema.is_some() => None,
            "sum" => own
                .is_of(NUMBER)
                .then(|| SqlType::new("numeric", NUMBER, Slack::Number)),
            // SQLite drops the collation and the affinity, which only a number can do without.
            "min" | "max" | "lag" | "lead" | "first_value" | "last_value" => {
                (own.is_of(NUMBER) || self.dialect() != Dialect::Sqlite).then_some(own)
            }
            _ => None,
        }
    }

    fn is_whole_number(&self, expr: &Expr) -> bool {
        match unnested(expr) {
            Expr::Function(function) => matches!(
                postgres_result(&self.written(&function.name).name),
                Returns::Named(_)
            ),
            other => matches!(literal(other), Some(Value::Int(_))),
        }
    }

    fn computed_type(&self, expr: &Expr, scope: &Scope<'_>) -> Option<SqlType> {
        let type_of = |expr: &Expr| self.type_of(expr, scope);
        // A collation passes through casts and functions, so text comes only from plain types.
        let is_plain = |it: &SqlType| {
            it.class
                .as_ref()
                .is_some_and(|class| !class.contains("collate") && class != "citext")
        };
        let common = |parts: Vec<&Expr>| {
            let is_null =
                |it: &&Expr| matches!(literal(it), Some(Value::List(_, items)) if items.is_empty());
            parts
                .into_iter()
                .filter(|it| !is_null(it))
                .map(type_of)
                .reduce(|a, b| a.unify(&b))
        };
        match (literal(expr), expr) {
            (Some(Value::Int(int)), _) => Some(named(if i32::try_from(int).is_ok() {
                "int4"
            } else {
                "int8"
            })),
            (Some(Value::Symbol(_)), _) => Some(named(TEXT)),
            (Some(Value::List(Some(tag), _)), _) => {
                Some(named(&tag)).filter(|it| it.class.is_some())
            }
            (
                _,
                Expr::Cast {
                    expr, data_type, ..
                },
            ) => {
                let target = self.cast_type(data_type);
                let has_collation =
                    target.is_of(TEXT) || target.is_of("char") || target.is_of("name");
                (!has_collation || literal(expr).is_some() || is_plain(&type_of(expr)))
                    .then_some(target)
            }
            (_, Expr::BinaryOp { left, op, right }) => {
                let (left, right) = (type_of(left), type_of(right));
                match op {
                    BinaryOperator::Plus
                    | BinaryOperator::Minus
                    | BinaryOperator::Multiply
                    | BinaryOperator::Divide
                    | BinaryOperator::Modulo => {
                        let are_integers = left.is_integer() && right.is_integer();
                        (left.is_of(NUMBER) && right.is_of(NUMBER)).then(|| {
                            if are_integers {
                                left.unify(&right)
                            } else {
                                named("numeric")
                            }
                        })
                    }
                    BinaryOperator::StringConcat => {
                        (left.is_of(TEXT) && right.is_of(TEXT)).then(|| named(TEXT))
                    }
                    BinaryOperator::Eq
                    | BinaryOperator::NotEq
                    | BinaryOperator::Lt
                    | BinaryOperator::LtEq
                    | BinaryOperator::Gt
                    | BinaryOperator::GtEq
                    | BinaryOperator::And
                    | BinaryOperator::Or => Some(named("bool")),
                    _ => None,
                }
            }
            (
                _,
                Expr::Case {
                    conditions,
                    else_result,
                    ..
                },
            ) => common(
                conditions
                    .iter()
                    .map(|it| &it.result)
                    .chain(else_result.as_deref())
                    .collect(),
            ),
            (_, Expr::Function(function)) => {
                let (name, args) = (self.written(&function.name), arguments(function));
                let plain_args = args.iter().filter_map(|arg| match arg {
                    FunctionArg::Unnamed(FunctionArgExpr::Expr(expr)) => Some(expr),
                    _ => None,
                });
                let are_plain = || {
                    plain_args
                        .clone()
                        .filter(|it| is_plain(&type_of(it)))
                        .count()
                        == args.len()
                };
                if let [only] = self.overloads(&name, args.len())[..] {
                    return self
                        .catalog
                        .routine(only)
                        .map(|it| it.result.clone())
                        .filter(|_| are_plain());
                }
                match postgres_result(&name.name) {
                    _ if name.schema.is_some_and(|schema| schema != "pg_catalog") => None,
                    Returns::Named(spelling) => Some(named(spelling)),
                    Returns::Text => are_plain().then(|| named(TEXT)),
                    // The second argument of these is an offset.
                    Returns::Argument
                        if args.len() > 1 && matches!(&*name.name, "lag" | "lead") =>
                    {
                        None
                    }
                    Returns::Argument => common(plain_args.collect()),
                    Returns::Unknown if name.name == "sum" => {
                        match &*common(plain_args.collect())?.name {
                            "int2" | "int4" => Some(named("int8")),
                            other => (other == "int8" || other.starts_with("numeric"))
                                .then(|| named("numeric")),
                        }
                    }
                    Returns::Unknown => None,
                }
            }
            _ => matches!(
                construct_name(expr),
                "is" | "in" | "between" | "like" | "exists"
            )
            .then(|| named("bool")),
        }
    }

    /// The name that the database gives a select item without an alias.
    pub(super) fn default_name(&self, expr: &Expr) -> String {
        match (self.dialect(), unnested(expr)) {
            (_, Expr::Identifier(name)) => self.fold(name),
            (_, Expr::CompoundIdentifier(parts)) => {
                parts.last().map(|it| self.fold(it)).unwrap_or_default()
            }
            (Dialect::Sqlite, Expr::Collate { expr, .. }) => self.default_name(expr),
            (Dialect::Postgres, _) => self
                .strong_name(expr)
                .unwrap_or_else(|| self.weak_name(expr)),
            (Dialect::Mysql, _) if let Some(Value::Symbol(text)) = literal(expr) => {
                text.to_lowercase()
            }
            (Dialect::Bigquery | Dialect::Duckdb, Expr::CompoundFieldAccess { .. })
                if let Some(name) = self.strong_name(expr) =>
            {
                name
            }
            _ => Some(expr.to_string().to_ascii_lowercase())
                .filter(|it| !it.contains('\0'))
                .unwrap_or_else(|| "?column?".to_owned()),
        }
    }

    /// A name from a column or a function, which PostgreSQL prefers to any other.
    fn strong_name(&self, expr: &Expr) -> Option<String> {
        match unnested(expr) {
            column @ (Expr::Identifier(_) | Expr::CompoundIdentifier(_)) => {
                Some(self.default_name(column))
            }
            Expr::Function(function) => {
                Some(self.written(&function.name).name).filter(|it| !it.starts_with('\0'))
            }
            Expr::Cast { expr, .. } | Expr::Collate { expr, .. } => self.strong_name(expr),
            Expr::Case { else_result, .. } => self.strong_name(else_result.as_ref()?),
            Expr::CompoundFieldAccess { root, access_chain } => {
                let field = access_chain.iter().rev().find_map(|access| match access {
                    AccessExpr::Dot(field) => Some(field),
                    AccessExpr::Subscript(_) => None,
                });
                self.strong_name(field.unwrap_or(root))
            }
            Expr::Subquery(query) => match &*query.body {
                SetExpr::Select(select) => match select.projection.first()? {
                    SelectItem::UnnamedExpr(expr) => Some(self.default_name(expr)),
                    SelectItem::ExprWithAlias { alias, .. } => Some(self.fold(alias)),
                    _ => None,
                },
                _ => None,
            },
            Expr::Trim {
                trim_where: Some(TrimWhereField::Leading),
                ..
            } => Some("ltrim".to_owned()),
            Expr::Trim {
                trim_where: Some(TrimWhereField::Trailing),
                ..
            } => Some("rtrim".to_owned()),
            Expr::Trim { .. } => Some("btrim".to_owned()),
            other => match construct_name(other) {
                "is" | "in" | "between" | "like" | "typed_literal" | "convert"
                | "unknown construct" => None,
                name => Some(name.to_owned()),
            },
        }
    }

    fn weak_name(&self, expr: &Expr) -> String {
        let data_type = match unnested(expr) {
            Expr::Cast { data_type, .. } => data_type,
            Expr::TypedString(typed) => &typed.data_type,
            Expr::Case { .. } => return "case".to_owned(),
            Expr::Interval(_) => return "interval".to_owned(),
            _ => return "?column?".to_owned(),
        };
        match data_type {
            DataType::Custom(name, _) => self.written(name).name,
            other => self
                .cast_type(other)
                .name
                .split(['(', '['])
                .next()
                .unwrap_or_default()
                .to_owned(),
        }
    }
}
