//! Adds keys, foreign keys and indexes to tables, under the names that the database would give.

use super::constraint::{Constraint, Element, Key, Kind, key_columns, null_treatment};
use super::{Modifiers, Replay};
use crate::Dialect;
use crate::catalog::{
    ClauseKind, ColumnId, ForeignKey, Index, Name, Relation, RelationId, Uniqueness, Written,
};
use crate::dialects::{MAX_NAME_BYTES, clip};
use crate::parse::cursor::{Cause, Cursor, Read, Unreadable};
use crate::types::Slack;
use dlx_syntax::Span;

fn column_id(table: &Relation, name: &str, span: Span) -> Read<ColumnId> {
    let missing = || Unreadable::missing_column(span, &table.name.name, name);
    table
        .column(name)
        .map(|column| column.id)
        .ok_or_else(missing)
}

/// PostgreSQL's name for an unnamed constraint or index, which a later statement may use.
pub fn generated_name(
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

/// InnoDB numbers a table's unnamed foreign keys on from the highest so far.
fn innodb_name(table: &Relation) -> String {
    let prefix = format!("{}_ibfk_", table.name.name);
    let numbers = table
        .foreign_keys
        .iter()
        .filter_map(|it| it.name.strip_prefix(&prefix)?.parse::<u64>().ok());
    format!("{prefix}{}", numbers.max().unwrap_or(0).saturating_add(1))
}

impl Replay {
    pub(super) fn index_name(
        &self,
        table: &Relation,
        columns: &[&str],
        uniqueness: Uniqueness,
        is_constraint: bool,
    ) -> String {
        if self.dialect() == Dialect::Mysql {
            let first = if uniqueness == Uniqueness::Primary {
                "primary"
            } else {
                columns.first().unwrap_or(&"expr")
            };
            let mut names =
                std::iter::once(first.to_owned()).chain((2..).map(|nth| format!("{first}_{nth}")));
            return names
                .find(|name| table.indexes.iter().all(|it| it.name != *name))
                .unwrap_or_default();
        }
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
        let is_mysql = self.dialect() == Dialect::Mysql;
        let name = key
            .name
            .clone()
            .or(name)
            .filter(|_| !is_mysql || key.uniqueness != Uniqueness::Primary);
        // To MySQL a unique index and a unique constraint are one thing.
        let is_constraint = key.uniqueness != Uniqueness::None && (is_constraint || is_mysql);
        Ok(Index {
            place: span,
            is_enforced: self.dialect().ddl().enforces_keys,
            has_secret_name: name.is_none()
                && !matches!(self.dialect(), Dialect::Postgres | Dialect::Mysql),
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
        let Constraint {
            name,
            span,
            kind,
            is_enforced,
        } = constraint;
        if let Some(name) = name.as_ref().filter(|_| !merges_repeats)
            && table.has_constraint(name)
            && self.dialect() != Dialect::Mysql
        {
            return Err(Unreadable {
                cause: Cause::Exists,
                ..Unreadable::new(span, format!("constraint `{name}` already exists"))
            });
        }
        match kind {
            Kind::Check(condition) => {
                self.add_clause(table, ClauseKind::Check, name, None, condition)
            }
            Kind::Generated(column, value) => {
                self.add_clause(table, ClauseKind::Generated, name, Some(&column), value)
            }
            Kind::Default(column, value) => {
                self.add_clause(table, ClauseKind::Default, name, Some(&column), value)
            }
            Kind::Key(key) => {
                if key.uniqueness == Uniqueness::Primary && table.primary_key().is_some() {
                    return Err(Unreadable {
                        cause: Cause::Exists,
                        ..Unreadable::new(span, "the table already has a primary key")
                    });
                }
                let mut index = self.index(table, name, &key, true, span)?;
                index.is_enforced &= is_enforced;
                let is_repeat = index.uniqueness == Uniqueness::Unique
                    && self.dialect() != Dialect::Mysql
                    && table
                        .indexes
                        .iter()
                        .any(|it| it.is_constraint && !it.is_finer && it.columns == index.columns);
                if !(is_repeat && merges_repeats)
                    && table
                        .indexes
                        .iter()
                        .all(|it| it.name != index.name || it.is_constraint != index.is_constraint)
                {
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
                    place: span,
                    name: name.unwrap_or_else(|| match self.dialect() {
                        Dialect::Mysql => innodb_name(table),
                        _ => generated_name(&table.name.name, &names, "fkey", is_taken),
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
                table.foreign_keys.retain(|old| old.name != key.name);
                table.foreign_keys.push(key);
            }
        }
        if self.dialect() != Dialect::Sqlite {
            let key = table
                .primary_key()
                .filter(|it| it.is_enforced)
                .map(|it| it.columns.clone())
                .unwrap_or_default();
            for column in table
                .columns
                .iter_mut()
                .filter(|it| !it.not_null && key.contains(&Some(it.id)))
            {
                (column.not_null, column.was_nullable) = (true, true);
            }
        }
        Ok(())
    }

    fn parent_name(&self, parent: Written, child: &Name) -> Name {
        let exists = |name: &Name| name == child || self.catalog.named(name).is_some();
        let path = self.setting(child).search_path;
        let loose = || {
            Some(
                self.catalog[self.catalog.find(&parent, &path)?]
                    .name
                    .clone(),
            )
        };
        let found = self
            .catalog
            .meanings(&parent, &path)
            .find(exists)
            .or_else(loose);
        found.unwrap_or_else(|| {
            self.catalog.qualify(
                parent,
                if self.dialect() == Dialect::Mysql {
                    &path
                } else {
                    &self.search_path
                },
            )
        })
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
        cursor.take_until(|it| it.at("ON"));
        cursor.expect("ON")?;
        let alone = cursor.eat("ONLY");
        if cursor.dialect == Dialect::Oracle && cursor.at("CLUSTER") {
            return Ok(());
        }
        let id = self.existing(&mut cursor)?;
        let schema = Some(self.catalog[id].name.schema.clone());
        if let Some(name) = name.clone() {
            self.catalog.stray_index_names.insert(name.clone());
            if modifiers.replaces || cursor.mentions("DROP_EXISTING") {
                self.catalog[id].indexes.retain(|it| it.name != name);
            }
            let is_taken = match self.dialect().ddl().names_indexes_by_table
                || self.dialect() == Dialect::Oracle
            {
                true => self.catalog[id].indexes.iter().any(|it| {
                    it.name == name && !(it.is_constraint && self.dialect() == Dialect::Oracle)
                }),
                false => self.find_index(&Written { schema, name }).is_some(),
            };
            if is_taken {
                return at_name.already_exists("an index of this name", may_exist);
            }
        }
        // A method, or an alias of the table. A clustered columnstore index names no columns.
        cursor.take_until(|it| it.at_group() || it.at("WITH"));
        if !cursor.at_group() && cursor.dialect == Dialect::Tsql {
            return Ok(());
        }
        let text = cursor;
        let mut key = key_columns(&mut cursor, Uniqueness::None)?;
        key.text = text;
        if modifiers.unique {
            key.uniqueness = null_treatment(&mut cursor);
        }
        key.is_partial = cursor.has("WHERE");
        let mut index = self.index(&self.catalog[id], name, &key, false, key.text.span())?;
        if alone {
            index.skipped_partitions = self.catalog.partitions(id);
        }
        index.is_enforced &= !cursor.has("UNUSABLE");
        let mut table = self.catalog[id].clone();
        if key.is_partial || index.columns.contains(&None) {
            self.add_clause(
                &mut table,
                ClauseKind::Index,
                Some(index.name.clone()),
                None,
                text,
            );
        }
        table.indexes.push(index);
        self.catalog[id] = table;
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
