//! The names that the database gives columns where a query does not.

use std::collections::HashSet;

use dlx_syntax::Value;
use sqlparser::ast::{AccessExpr, DataType, Expr, SelectItem, SetExpr, TrimWhereField};

use super::Binder;
use super::ast::{literal, unnested};
use super::scope::Field;
use crate::dialects::queries::ColumnNames::{AfterFunction, AsWrittenUnquoted};

/// The function that a construct with a syntax of its own is named after.
fn function_of(expr: &Expr) -> Option<&'static str> {
    Some(match expr {
        Expr::Trim { trim_where, .. } => match trim_where {
            Some(TrimWhereField::Leading) => "ltrim",
            Some(TrimWhereField::Trailing) => "rtrim",
            Some(TrimWhereField::Both) | None => "btrim",
        },
        Expr::AtTimeZone { .. } => "timezone",
        Expr::Extract { .. } => "extract",
        Expr::Ceil { .. } => "ceil",
        Expr::Floor { .. } => "floor",
        Expr::Position { .. } => "position",
        Expr::Substring {
            shorthand: true, ..
        } => "substr",
        Expr::Substring { .. } => "substring",
        Expr::Overlay { .. } => "overlay",
        Expr::Array(_) => "array",
        Expr::Tuple(_) => "row",
        Expr::Exists { negated: false, .. } => "exists",
        _ => return None,
    })
}

impl Binder<'_> {
    /// Where columns of one name are not rejected, the later ones are numbered.
    pub(super) fn number_repeats(&self, fields: &mut [Field]) {
        let Some(separator) = self.dialect().queries().repeat_separator else {
            return;
        };
        let mut taken = HashSet::new();
        for field in fields.iter_mut().filter(|it| !it.is_hidden) {
            let numbered = (1..).map(|nth| format!("{}{separator}{nth}", field.name));
            let mut names = std::iter::once(field.name.clone()).chain(numbered);
            let name = names
                .find(|it| taken.insert(it.clone()))
                .unwrap_or_default();
            if name != field.name {
                (field.name, field.former_name) = (name, None);
            }
        }
    }

    /// The name that the database gives a select item without an alias.
    pub(super) fn default_name(&self, expr: &Expr) -> String {
        match (self.dialect().queries().column_names, unnested(expr)) {
            (_, Expr::Identifier(name)) => self.fold(name),
            (_, Expr::CompoundIdentifier(parts)) => {
                parts.last().map(|it| self.fold(it)).unwrap_or_default()
            }
            (_, Expr::Collate { expr, .. }) if self.dialect().types().are_affinities => {
                self.default_name(expr)
            }
            (AfterFunction, _) => self
                .strong_name(expr)
                .unwrap_or_else(|| self.weak_name(expr)),
            (AsWrittenUnquoted, _) if let Some(Value::Symbol(text)) = literal(expr) => {
                text.to_lowercase()
            }
            (_, Expr::CompoundFieldAccess { access_chain, .. })
                if let Some(AccessExpr::Dot(field @ Expr::Identifier(_))) = access_chain.last() =>
            {
                self.default_name(field)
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
            other => function_of(other).map(str::to_owned),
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
