//! Structs and arrays: making them, and taking their fields and elements.

use sqlparser::ast::{AccessExpr, Expr, Subscript};

use super::names::idents;
use super::{Part, Reader, Reading, placeholder};
use crate::bind::Binder;
use crate::bind::ast::{call_of, unnested};
use crate::bind::scope::{Meaning, Scope};
use crate::catalog::effects::{Lineage, Origin};
use crate::catalog::term::Kind;
use crate::names::Written;
use crate::parse::marker::ALL_FIELDS;
use crate::types::SqlType;

/// BigQuery's words for how a subscript counts.
const SUBSCRIPT_WORDS: &[&str] = &["offset", "ordinal", "safe_offset", "safe_ordinal"];

impl Binder<'_> {
    /// The reading of a field of what has been read.
    pub(in crate::bind) fn read_field(
        &mut self,
        whole: &Reading,
        name: &str,
        scope: &Scope<'_>,
    ) -> Reading {
        let mut reading = whole.clone();
        let value = Part {
            term: std::mem::take(&mut reading.formula.term),
            lineage: whole.lineage.clone(),
        };
        let Part { term, lineage } = self.reader(scope).field(value, name);
        reading.formula.term = term;
        reading.formula.text = format!("({}).{name}", whole.formula.text);
        Reading { lineage, ..reading }
    }

    /// A field of a value whose type is a table's row needs the table's column.
    fn use_column_of_type(&mut self, row_type: &SqlType, field: &str) {
        let parts = row_type.name.split('.').map(str::to_owned).collect();
        let table = self.catalog.find(
            &Written::new(parts, self.dialect()),
            &self.setting.search_path,
        );
        if let Some(id) = table
            && let Some(column) = self.catalog[id].column(field)
        {
            self.use_column(Origin::Stored(id, column.id));
        }
    }
}

impl Reader<'_, '_, '_> {
    pub(super) fn compound(&mut self, expr: &mut Expr) -> Part {
        let (names, values): (Vec<_>, Vec<_>) = match expr {
            Expr::Array(array) => {
                let elements = self.parts(&mut array.elem);
                return self.array(elements);
            }
            Expr::Tuple(values) => values.iter_mut().map(|it| (None, it)).unzip(),
            Expr::Struct { values, fields } => {
                let declared = |at: usize| fields.get(at)?.field_name.as_ref();
                let names = values.iter().enumerate().map(|(at, value)| {
                    let declared = declared(at).map(|it| self.binder.fold(it));
                    declared.or_else(|| self.field_name(value))
                });
                (names.collect(), values.iter_mut().collect())
            }
            Expr::Dictionary(entries) => entries
                .iter_mut()
                .map(|it| (Some(self.binder.fold(&it.key)), &mut *it.value))
                .unzip(),
            _ => Default::default(),
        };
        let values = self.parts(values);
        let (sql_type, lineage) = structure(&names, &values);
        Part {
            lineage,
            ..self.builtin("row", sql_type, values, Vec::new())
        }
    }

    /// The name that a value gives the field that holds it.
    pub(super) fn field_name(&self, value: &Expr) -> Option<String> {
        match value {
            Expr::Named { name, .. } => Some(self.binder.fold(name)),
            other => Some(self.binder.fold(idents(other)?.last()?)),
        }
    }

    pub(super) fn array(&mut self, elements: Vec<Part>) -> Part {
        let sql_type = self.array_of(self.common_type(&elements));
        Part {
            lineage: Lineage::either(elements.iter().map(|it| &it.lineage)),
            ..self.builtin("array", sql_type, elements, Vec::new())
        }
    }

    /// `root.a[1].b`.
    pub(super) fn access(&mut self, root: &mut Expr, chain: &mut Vec<AccessExpr>) -> Part {
        // In `(t).c` and `t.c[1]`, the name goes on into the chain.
        let first = idents(unnested(root)).map(<[_]>::to_vec);
        let is_row = |parts: &[_]| {
            let parts = Vec::from_iter(parts.iter().map(|it| self.binder.fold(it)));
            matches!(self.scope.resolve(&parts), Meaning::Row(_))
        };
        if let Some(mut parts) = first.filter(|it| idents(root).is_some() || is_row(it)) {
            while let Some(AccessExpr::Dot(next)) = chain.first()
                && let Some(more) = idents(next).filter(|it| it[0].value != ALL_FIELDS)
            {
                parts.extend_from_slice(more);
                chain.remove(0);
            }
            *root = Expr::CompoundIdentifier(parts);
        }
        let mut part = self.part(root);
        for access in chain {
            part = match access {
                AccessExpr::Dot(field) => self.dotted(part, field),
                AccessExpr::Subscript(subscript) => self.subscripted(part, subscript),
            };
        }
        part
    }

    fn dotted(&mut self, value: Part, field: &mut Expr) -> Part {
        if let Expr::Function(method) = field {
            return self.method_call(value, method);
        }
        let Some(names) = idents(field).map(<[_]>::to_vec) else {
            let keys = self.parts_in(field);
            return self.builtin("field", SqlType::default(), vec![value], keys);
        };
        *field = placeholder(field.to_string());
        names.iter().fold(value, |value, name| {
            self.binder.account_for(name);
            match &*name.value {
                ALL_FIELDS => value,
                _ => self.field(value, &self.binder.fold(name)),
            }
        })
    }

    fn subscripted(&mut self, value: Part, subscript: &mut Subscript) -> Part {
        let (sql_type, keys) = match subscript {
            Subscript::Index { index } => {
                let key = match call_of(index, SUBSCRIPT_WORDS) {
                    Some(_) => self.parts_within(index),
                    None => vec![self.part(index)],
                };
                (value.sql_type().element().cloned(), key)
            }
            slice => (Some(value.sql_type().blurred()), self.parts_in(slice)),
        };
        let (fields, besides) = (
            value.lineage.clone(),
            Lineage::merged(keys.iter().map(|it| &it.lineage)),
        );
        let is_array = value.sql_type().element().is_some();
        let mut element = self.builtin("field", sql_type.unwrap_or_default(), vec![value], keys);
        if is_array {
            element.lineage.take_fields(&fields, &besides);
        }
        element
    }

    pub(super) fn field(&mut self, value: Part, name: &str) -> Part {
        let fields = value.sql_type().fields().unwrap_or_default();
        let Some((_, sql_type)) = fields.iter().find(|it| it.0 == name) else {
            return match self.may_be_attribute_call(name) {
                true => self.attribute_call(value, name),
                false => self.builtin("field", SqlType::default(), vec![value], Vec::new()),
            };
        };
        let sql_type = sql_type.clone();
        if !value.sql_type().name.is_empty() {
            self.binder.use_column_of_type(value.sql_type(), name);
        }
        let own = value.lineage.field(name).cloned();
        // A whole row mentions none of its columns, until one is taken from it.
        for origin in own.iter().flat_map(|it| it.iter()) {
            self.binder.use_column(origin.clone());
        }
        let key = Part::leaf(Kind::Literal(name.into()), SqlType::default());
        let field = self.builtin("field", sql_type, vec![value], vec![key]);
        Part {
            lineage: own.unwrap_or(field.lineage),
            ..field
        }
    }

    /// PostgreSQL takes `(x).f` for `f(x)` if `x` has no such field.
    fn may_be_attribute_call(&self, name: &str) -> bool {
        let dialect = self.binder.dialect();
        let is_special = |it: &crate::dialects::functions::Function| {
            !it.is("immutable") || it.is("set_returning")
        };
        dialect.queries().has_attribute_calls
            && (dialect.function(name, 1).is_some_and(is_special)
                || !self.binder.overloads(&Written::bare(name), 1).is_empty())
    }
}

/// The type and the lineage of a struct of these values. A field without a name is `f1`, `f2` and so on.
pub fn structure(names: &[Option<String>], values: &[Part]) -> (SqlType, Lineage) {
    let fields = || {
        let named = names.iter().zip(values).zip(1..);
        named.map(|((name, value), nth)| (name.clone().unwrap_or(format!("f{nth}")), value))
    };
    (
        SqlType::structure("", fields().map(|(name, it)| (name, it.sql_type().clone()))),
        Lineage::of_fields(fields().map(|(name, it)| (name, it.lineage.clone()))),
    )
}
