//! Dropping a column, a constraint or an index of a table.

use super::Replay;
use crate::Dialect::*;
use crate::catalog::effects::Origin;
use crate::catalog::{ForeignKey, Relation, RelationId, Uniqueness};
use crate::parse::cursor::{Cursor, Read, Unreadable};

impl Replay {
    /// CASCADE drops the foreign keys to a key with the key.
    pub(super) fn drop_orphaned_references(&mut self, id: RelationId) {
        let parent = self.catalog[id].clone();
        let is_met = |key: &ForeignKey| match key.parent_columns.is_empty() {
            true => parent.primary_key().is_some(),
            false => parent
                .indexes
                .iter()
                .filter(|it| it.uniqueness != Uniqueness::None)
                .any(|index| {
                    let names = parent.column_names(index);
                    names.len() == key.parent_columns.len()
                        && key
                            .parent_columns
                            .iter()
                            .all(|it| names.contains(&Some(it)))
                }),
        };
        let is_orphan = |key: &ForeignKey| key.parent == parent.name && !is_met(key);
        for child in self
            .catalog
            .select(|it| it.foreign_keys.iter().any(is_orphan))
        {
            self.catalog[child]
                .foreign_keys
                .retain(|key| !is_orphan(key));
        }
    }

    /// What follows ALTER TABLE … DROP.
    pub(super) fn drop_part(
        &mut self,
        id: RelationId,
        alone: bool,
        mut cursor: Cursor<'_>,
        lists_columns: bool,
    ) -> Read<()> {
        let dialect = cursor.dialect;
        if cursor.eat("PRIMARY KEY") {
            self.catalog[id]
                .indexes
                .retain(|it| it.uniqueness != Uniqueness::Primary);
            self.forget_implied_not_null(id);
        } else if cursor.eat("FOREIGN KEY") {
            cursor.eat("IF EXISTS");
            let name = cursor.identifier()?;
            self.catalog[id].foreign_keys.retain(|it| it.name != name);
        } else if dialect == Mysql && cursor.eat_any("INDEX KEY") {
            cursor.eat("IF EXISTS");
            self.catalog[id].remove_index(&cursor.identifier()?);
        } else if dialect != Postgres && cursor.eat("UNIQUE") {
            let (names, table) = (cursor.identifiers()?, &mut self.catalog[id]);
            let columns: Vec<_> = names
                .iter()
                .map(|name| table.column(name).map(|it| it.id))
                .collect();
            table
                .indexes
                .retain(|it| !it.is_constraint || it.columns != columns);
        } else if cursor.eat("CONSTRAINT")
            || dialect == Mysql && cursor.eat("CHECK")
            || dialect == Tsql && !lists_columns && !cursor.at("COLUMN")
        {
            return self.drop_constraint(id, cursor);
        } else {
            return self.drop_column(id, alone, cursor);
        }
        Ok(())
    }

    /// In Oracle a primary key's columns may be NULL again once it is gone.
    fn forget_implied_not_null(&mut self, id: RelationId) {
        if self.dialect() == Oracle && self.catalog[id].primary_key().is_none() {
            self.catalog[id]
                .columns
                .iter_mut()
                .for_each(|it| it.not_null &= !it.was_nullable);
        }
    }

    fn drop_constraint(&mut self, id: RelationId, mut cursor: Cursor<'_>) -> Read<()> {
        let may_be_missing = cursor.eat("IF EXISTS");
        let (span, name) = (cursor.span(), cursor.identifier()?);
        let is_known = self.catalog[id].has_constraint(&name);
        for table in self.affected(id, false) {
            self.catalog[table].clauses.retain(|it| it.name != name);
        }
        let (dialect, table) = (self.dialect(), &mut self.catalog[id]);
        let is_primary =
            |uniqueness| uniqueness == Uniqueness::Primary && name.starts_with("pk__") && !is_known;
        table.indexes.retain(|index| {
            !(index.is_constraint && index.name == name || is_primary(index.uniqueness))
        });
        table.foreign_keys.retain(|key| key.name != name);
        // A name that we lack may be one that the database made up, or that we made up wrongly.
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_missed = dialect == Postgres
            && ["_key", "_pkey", "_not_null"]
                .iter()
                .any(|ending| stem.ends_with(ending));
        if !is_known && is_missed && !may_be_missing {
            return Err(Unreadable::missing(
                span,
                format!("there is no constraint `{name}`"),
            ));
        } else if !is_known && (name.starts_with("uq__") || name.starts_with("sys_c")) {
            table
                .indexes
                .iter_mut()
                .for_each(|it| it.is_doubted |= it.has_secret_name);
        }
        // Oracle's NOT NULL is a constraint too.
        table
            .columns
            .iter_mut()
            .for_each(|it| it.not_null &= is_known || dialect != Oracle);
        self.forget_implied_not_null(id);
        Ok(())
    }

    pub(super) fn drop_column(
        &mut self,
        id: RelationId,
        alone: bool,
        mut cursor: Cursor<'_>,
    ) -> Read<()> {
        cursor.eat("COLUMN");
        let may_be_missing = cursor.eat("IF EXISTS");
        match self.column_name(id, &mut cursor) {
            Ok(name) => self
                .affected(id, alone)
                .into_iter()
                .for_each(|it| self.remove_column(it, &name)),
            Err(error) if !may_be_missing => return Err(error),
            Err(_) => {}
        }
        Ok(())
    }

    pub(super) fn remove_column(&mut self, id: RelationId, name: &str) {
        let (dialect, table) = (self.dialect(), &mut self.catalog[id]);
        let Some(column) = table.column(name).map(|it| it.id) else {
            return;
        };
        let is_primary = table
            .primary_key()
            .is_some_and(|key| key.mentions.contains(&column));
        table.columns.retain(|it| it.id != column);
        // MySQL keeps an index on its other columns.
        for index in table.indexes.iter_mut().filter(|it| {
            dialect == Mysql && it.columns.len() > 1 && it.columns.contains(&Some(column))
        }) {
            index.columns.retain(|it| *it != Some(column));
            index.mentions.retain(|it| *it != column);
        }
        table
            .indexes
            .retain(|index| !index.mentions.contains(&column));
        table
            .foreign_keys
            .retain(|key| !key.columns.contains(&column));
        table
            .clauses
            .retain(|it| it.column != Some(column) && !it.mentions.contains(&column));
        if matches!(dialect, Sqlite | Mysql) {
            return;
        }
        let parent = self.catalog[id].name.clone();
        let is_broken = |key: &ForeignKey| {
            let columns = &key.parent_columns;
            key.parent == parent
                && (columns.iter().any(|it| it == name) || columns.is_empty() && is_primary)
        };
        for child in self
            .catalog
            .select(|it| it.foreign_keys.iter().any(is_broken))
        {
            self.catalog[child]
                .foreign_keys
                .retain(|key| !is_broken(key));
        }
        if dialect == Postgres {
            let origin = Origin::Stored(id, column);
            self.catalog[id]
                .hooks
                .retain(|it| !it.columns.contains(&column));
            self.drop_dependents(|effects| effects.uses.contains(&origin));
        }
    }
}

impl Relation {
    pub(super) fn remove_index(&mut self, name: &str) {
        self.indexes.retain(|it| it.name != name);
        self.clauses.retain(|it| it.name != name);
    }

    /// Renames a constraint, an index or a trigger.
    pub(super) fn rename_part(&mut self, old: &str, new: &str) {
        let keys = self.foreign_keys.iter_mut().map(|it| &mut it.name);
        let names = self
            .indexes
            .iter_mut()
            .map(|it| &mut it.name)
            .chain(keys)
            .chain(self.clauses.iter_mut().map(|it| &mut it.name));
        names
            .chain(self.hooks.iter_mut().map(|it| &mut it.name))
            .filter(|name| *name == old)
            .for_each(|name| *name = new.to_owned());
    }
}
