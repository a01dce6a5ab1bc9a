//! The columns that a function gives, from its dialect's table or from its definition.

use crate::bind::Binder;
use crate::catalog::effects::{Lineage, Origin};
use crate::catalog::{RoutineId, Rows};
use crate::dialects::functions::{Function, Returns};
use crate::dialects::queries::Unnest;
use crate::types::{Family, SqlType};

/// A column of a function's result. An empty name stands for the function's alias.
#[derive(Clone, Default)]
pub struct Column {
    pub name: String,
    pub sql_type: SqlType,
    pub lineage: Lineage,
    /// The table's column that it has its type from.
    pub origin: Option<Origin>,
    pub is_hidden: bool,
}

impl Column {
    pub fn new(name: &str, sql_type: SqlType, lineage: &Lineage) -> Self {
        Self {
            name: name.to_owned(),
            sql_type,
            lineage: lineage.clone(),
            ..Self::default()
        }
    }

    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }
}

impl Binder<'_> {
    /// The columns of a built-in that gives rows, with their types, if they are known.
    pub(in crate::bind) fn listed_columns(
        &self,
        listed: &Function,
        arguments: &[&SqlType],
    ) -> Option<Vec<(String, SqlType)>> {
        let queries = self.dialect().queries();
        // The collation of an argument may pass to a text.
        let typed = |spelling| match SqlType::builtin(spelling, self.dialect()) {
            _ if spelling.is_empty() => SqlType::default(),
            text if text.family == Family::Text => text.blurred(),
            other => other.unconstrained(),
        };
        match &listed.returns {
            Returns::Columns(columns) if columns.is_empty() => None,
            Returns::Columns(columns) => {
                let mut all = Vec::new();
                for &(name, spelling) in columns {
                    match (spelling, arguments.first()) {
                        ("element", Some(map)) if map.family == Family::Map => {
                            all.extend(
                                ["key", "value"].map(|it| (it.to_owned(), SqlType::default())),
                            );
                        }
                        ("element", Some(array)) if array.family == Family::Array => {
                            all.push((
                                name.to_owned(),
                                array.element().cloned().unwrap_or_default(),
                            ));
                        }
                        ("element", _) => return None,
                        _ => all.push((name.to_owned(), typed(spelling))),
                    }
                }
                Some(all)
            }
            Returns::Element(at) => {
                let element = arguments
                    .get(*at)?
                    .element()
                    .filter(|it| it.family != Family::Unknown)?;
                match element.family {
                    Family::Struct if queries.unnest != Unnest::Keeps => {
                        element.fields().map(<[_]>::to_vec)
                    }
                    _ => Some(vec![(String::new(), element.clone())]),
                }
            }
            _ if !queries.has_scalar_tables
                && !listed.is("table")
                && !listed.is("set_returning") =>
            {
                None
            }
            Returns::Type(spelling) => Some(vec![(String::new(), typed(spelling))]),
            Returns::Like(at) | Returns::Common(at)
                if arguments
                    .get(*at)
                    .is_none_or(|it| matches!(it.family, Family::Struct | Family::Unknown))
                    && !listed.is("set_returning") =>
            {
                None
            }
            _ => {
                let are_integers =
                    !arguments.is_empty() && arguments.iter().all(|it| it.is_integer());
                let is_series = are_integers
                    && matches!(
                        listed.returns,
                        Returns::Common(_)
                            | Returns::Like(_)
                            | Returns::Number(_)
                            | Returns::Array(_)
                    );
                Some(vec![(
                    String::new(),
                    if is_series {
                        SqlType::integer()
                    } else {
                        SqlType::default()
                    },
                )])
            }
        }
    }

    /// The columns that a routine of the schema has in FROM, if all its overloads have the same.
    pub(super) fn result_columns(&self, overloads: &[RoutineId]) -> Option<Vec<Column>> {
        let mut each = overloads.iter().map(|&id| self.routine_columns(id));
        let mut first = each.next()??;
        for other in each {
            let other = other.filter(|it| {
                it.iter()
                    .map(|it| &it.name)
                    .eq(first.iter().map(|it| &it.name))
            })?;
            for (column, other) in first.iter_mut().zip(other) {
                if column.sql_type != other.sql_type {
                    column.sql_type = SqlType::default();
                }
            }
        }
        Some(first)
    }

    fn routine_columns(&self, id: RoutineId) -> Option<Vec<Column>> {
        let (name, path) = match &self.catalog.routine(id)?.rows {
            Rows::Unknown => return None,
            Rows::Listed(names) => return Some(names.iter().map(|it| Column::named(it)).collect()),
            Rows::OfType(name, path) => (name, path),
        };
        let typed = |name: &str, sql_type: &SqlType| Column {
            sql_type: sql_type.clone(),
            ..Column::named(name)
        };
        if let Some(table) = self.catalog.find(name, path) {
            let column = |it: &crate::catalog::Column| Column {
                origin: Some(Origin::Stored(table, it.id)),
                ..typed(&it.name, &it.sql_type)
            };
            return Some(self.catalog[table].columns.iter().map(column).collect());
        }
        let result = self.catalog.sql_type(&name.to_string(), path);
        match result.fields() {
            Some(fields) => Some(fields.iter().map(|it| typed(&it.0, &it.1)).collect()),
            // A polymorphic result, or a type of the system's catalog, may be a row.
            None if name.name.starts_with("any")
                || name.name == "record"
                || self.dialect().system().has_relation(None, &name.name) =>
            {
                None
            }
            None => self
                .dialect()
                .queries()
                .has_scalar_tables
                .then(|| vec![Column::named("")]),
        }
    }

    /// The type of a call of a routine that gives rows of several columns.
    pub(in crate::bind) fn row_type_of(&self, overloads: &[RoutineId]) -> Option<SqlType> {
        let columns = self.result_columns(overloads)?;
        let table = match columns.first()?.origin {
            Some(Origin::Stored(id, _)) => self.catalog.spell(&self.catalog[id].name),
            _ if columns.len() == 1 => return None,
            _ => String::new(),
        };
        Some(SqlType::structure(
            &table,
            columns.into_iter().map(|it| (it.name, it.sql_type)),
        ))
    }
}
