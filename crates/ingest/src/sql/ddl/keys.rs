//! Adds keys, foreign keys and indexes to tables, under the names that the database would give.

use super::constraint::{Constraint, Element, Key, Kind, key_columns, null_treatment};
use super::{Modifiers, Replay};
use crate::sql::Dialect;
use crate::sql::catalog::{
    ColumnId, ForeignKey, Index, Name, Relation, RelationId, Uniqueness, Written,
};
use crate::sql::dialect::{MAX_NAME_BYTES, clip};
use crate::sql::tokens::{Cursor, Read, Unreadable};
use crate::sql::types::Slack;
use dlx_syntax::Span;

fn column_id(table: &Relation, name: &str, span: Span) -> Read<ColumnId> {
    let missing = || {
        Unreadable::new(
            span,
            format!("`{}` has no column `{name}`", table.name.name),
        )
    };
    table
        .column(name)
        .map(|column| column.id)
        .ok_or_else(missing)
}

/// PostgreSQL's name for an unnamed constraint or index, which a later statement may use.
fn generated_name(
    table: &str,
    columns: &[&str],
    label: &str,
    is_taken: impl Fn(&str) -> bool,
) -> String {
    let columns = columns.join("_");
    let candidate = |attempt: usize| {
        let label = if attempt == 0 {
            label.to_owned()
        } else {
            format!("{label}{attempt}")
        };
        let room = MAX_NAME_BYTES - label.len() - 1 - usize::from(!columns.is_empty());
        let (mut first, mut second) = (table.len(), columns.len());
        while first + second > room {
            *if first > second {
                &mut first
            } else {
                &mut second
            } -= 1;
        }
        let parts = [clip(table, first), clip(&columns, second), &label];
        parts
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join("_")
    };
    (0..)
        .map(candidate)
        .find(|name| !is_taken(name))
        .unwrap_or_default()
}

impl Replay {
    pub(super) fn index_name(
        &self,
        table: &Relation,
        columns: &[&str],
        uniqueness: Uniqueness,
        is_constraint: bool,
    ) -> String {
        let (columns, label) = match uniqueness {
            Uniqueness::Primary => (&[][..], "pkey"),
            _ => (columns, if is_constraint { "key" } else { "idx" }),
        };
        let is_taken = |name: &str| {
            let written = Written {
                schema: Some(table.name.schema.clone()),
                name: name.to_owned(),
            };
            table.indexes.iter().any(|index| index.name == name)
                || self.catalog.stray_index_names.contains(name)
                    && self.find_index(&written).is_some()
        };
        generated_name(&table.name.name, columns, label, is_taken)
    }

    fn index(
        &self,
        table: &Relation,
        name: Option<String>,
        key: &Key<'_>,
        is_constraint: bool,
        span: Span,
    ) -> Read<Index> {
        let resolve = |it: &Element| {
            it.column
                .as_ref()
                .map(|name| column_id(table, name, span))
                .transpose()
        };
        let columns: Vec<_> = key.elements.iter().map(resolve).collect::<Read<_>>()?;
        let names = key.elements.iter().map(|it| it.label.as_str());
        let names: Vec<_> = names
            .chain(key.included.iter().map(String::as_str))
            .collect();
        let words = key
            .text
            .at_each_token()
            .filter_map(|mut it| it.identifier().ok());
        let mentioned = words.chain(names.iter().map(|&name| name.to_owned()));
        let is_finer = |it: &Element| {
            let column = it.column.as_ref().and_then(|name| table.column(name));
            it.compares_otherwise
                && column.is_some_and(|column| column.sql_type.slack != Slack::None)
        };
        Ok(Index {
            name: name
                .unwrap_or_else(|| self.index_name(table, &names, key.uniqueness, is_constraint)),
            is_constraint,
            uniqueness: key.uniqueness,
            columns,
            mentions: mentioned
                .filter_map(|name| Some(table.column(&name)?.id))
                .collect(),
            is_partial: key.is_partial,
            is_finer: key.elements.iter().any(is_finer),
            is_doubted: false,
            skipped_partitions: Vec::new(),
        })
    }

    pub(super) fn add_constraint(
        &self,
        table: &mut Relation,
        constraint: Constraint<'_>,
        merges_repeats: bool,
    ) -> Read<()> {
        let Constraint { name, span, kind } = constraint;
        match kind {
            Kind::Key(key) => {
                if key.uniqueness == Uniqueness::Primary && table.primary_key().is_some() {
                    return Err(Unreadable::new(span, "the table already has a primary key"));
                }
                let index = self.index(table, name, &key, true, span)?;
                let is_repeat = index.uniqueness == Uniqueness::Unique
                    && table
                        .indexes
                        .iter()
                        .any(|it| it.is_constraint && !it.is_finer && it.columns == index.columns);
                if !(is_repeat && merges_repeats) {
                    table.indexes.push(index);
                }
            }
            Kind::KeyFromIndex(uniqueness, index) => {
                let missing = || Unreadable::new(span, format!("there is no index `{index}`"));
                let found = table
                    .indexes
                    .iter_mut()
                    .find(|it| it.name == index)
                    .ok_or_else(missing)?;
                (found.name, found.is_constraint) = (name.unwrap_or(index), true);
                if uniqueness == Uniqueness::Primary {
                    found.uniqueness = uniqueness;
                }
            }
            Kind::Foreign {
                columns,
                parent,
                parent_columns,
                on_delete,
                on_update,
            } => {
                let names: Vec<_> = columns.iter().map(String::as_str).collect();
                let is_taken = |name: &str| table.foreign_keys.iter().any(|key| key.name == name);
                let key = ForeignKey {
                    name: name.unwrap_or_else(|| {
                        generated_name(&table.name.name, &names, "fkey", is_taken)
                    }),
                    columns: names
                        .iter()
                        .map(|name| column_id(table, name, span))
                        .collect::<Read<_>>()?,
                    parent: self.parent_name(parent, &table.name),
                    parent_columns,
                    on_delete,
                    on_update,
                };
                table.foreign_keys.push(key);
            }
        }
        if self.catalog.dialect == Dialect::Postgres {
            let key = table
                .primary_key()
                .map(|it| it.columns.clone())
                .unwrap_or_default();
            table
                .columns
                .iter_mut()
                .for_each(|it| it.not_null |= key.contains(&Some(it.id)));
        }
        Ok(())
    }

    fn parent_name(&self, parent: Written, child: &Name) -> Name {
        let exists = |name: &Name| name == child || self.catalog.named(name).is_some();
        let found = self
            .catalog
            .meanings(&parent, &self.search_path)
            .find(exists);
        found.unwrap_or_else(|| self.catalog.qualify(parent, &self.search_path))
    }

    pub(super) fn create_index(
        &mut self,
        mut cursor: Cursor<'_>,
        modifiers: Modifiers,
    ) -> Read<()> {
        cursor.eat("CONCURRENTLY");
        let may_exist = cursor.eat("IF NOT EXISTS");
        let at_name = cursor;
        let name = (!cursor.at("ON"))
            .then(|| cursor.name())
            .transpose()?
            .map(|it| it.name);
        cursor.expect("ON")?;
        let alone = cursor.eat("ONLY");
        let id = self.existing(&mut cursor)?;
        let schema = Some(self.catalog[id].name.schema.clone());
        if let Some(name) = name.clone()
            && self.find_index(&Written { schema, name }).is_some()
        {
            return at_name.already_exists("an index of this name", may_exist);
        }
        if cursor.eat("USING") {
            cursor.skip();
        }
        let mut key = key_columns(&mut cursor, Uniqueness::None)?;
        if modifiers.unique {
            key.uniqueness = null_treatment(&mut cursor);
        }
        key.is_partial = cursor.has("WHERE");
        let mut index = self.index(&self.catalog[id], name, &key, false, key.text.span())?;
        if alone {
            index.skipped_partitions = self.catalog.partitions(id);
        }
        self.catalog[id].indexes.push(index);
        Ok(())
    }

    /// The table that has an index, and the index's place among its others.
    pub(super) fn find_index(&self, written: &Written) -> Option<(RelationId, usize)> {
        self.catalog
            .meanings(written, &self.search_path)
            .find_map(|name| {
                self.catalog.relations().find_map(|(id, table)| {
                    let at = table
                        .indexes
                        .iter()
                        .position(|index| index.name == name.name)?;
                    (table.name.schema == name.schema).then_some((id, at))
                })
            })
    }
}
