//! DROP, and what goes with the thing dropped.

use super::{Replay, UNDESCRIBED};
use crate::sql::Dialect;
use crate::sql::catalog::{Column, ForeignKey, Relation, RelationId, RoutineId};
use crate::sql::tokens::{Cursor, Read};

fn reads(view: &Relation, id: RelationId) -> bool {
    view.bound().is_some_and(|bound| bound.reads.contains(&id))
}

impl Replay {
    pub(super) fn drop(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        _ = cursor.eat("MATERIALIZED") || cursor.eat("FOREIGN");
        let kind = cursor;
        cursor.skip();
        cursor.eat("CONCURRENTLY");
        cursor.eat("IF EXISTS");
        // Scripts often begin by dropping what they go on to create, so a miss is no error.
        match () {
            () if kind.at_any("TABLE VIEW") => {
                let found = cursor
                    .list()
                    .into_iter()
                    .filter_map(|mut it| self.existing(&mut it).ok());
                self.drop_relations(found.collect(), cursor)
            }
            () if kind.at_any("FUNCTION PROCEDURE AGGREGATE ROUTINE") => {
                let found = cursor
                    .list()
                    .into_iter()
                    .map(|mut it| self.find_routines(&mut it));
                self.drop_routines(found.collect::<Read<Vec<_>>>()?.concat());
                Ok(())
            }
            () if kind.at("INDEX") => cursor.list().into_iter().try_for_each(|mut item| {
                if let Some((table, at)) = self.find_index(&item.name()?) {
                    self.catalog[table].indexes.remove(at);
                }
                Ok(())
            }),
            () if kind.at("TRIGGER") => self.drop_trigger(cursor),
            () if kind.at("SCHEMA") => cursor.list().into_iter().try_for_each(|mut item| {
                let schema = item.identifier()?;
                self.drop_relations(self.catalog.select(|it| it.name.schema == schema), cursor)?;
                let routines = self
                    .catalog
                    .routines()
                    .filter(|(_, it)| it.name.schema == schema);
                self.drop_routines(routines.map(|(id, _)| id).collect());
                self.catalog.types.retain(|name, _| name.schema != schema);
                Ok(())
            }),
            () if kind.at_any("TYPE DOMAIN") => cursor
                .list()
                .into_iter()
                .try_for_each(|it| self.drop_type(it)),
            () if kind.at_any(UNDESCRIBED) || kind.at_any("OPERATOR RULE POLICY") => Ok(()),
            () => kind.expected("a kind of object, such as TABLE"),
        }
    }

    fn drop_relations(&mut self, named: Vec<RelationId>, cursor: Cursor<'_>) -> Read<()> {
        if self.catalog.dialect == Dialect::Sqlite {
            named.into_iter().for_each(|id| self.catalog.remove(id));
            return Ok(());
        }
        let all = self.with_dependents(named.clone());
        let blocker = all
            .iter()
            .find(|&id| !named.contains(id) && self.catalog[*id].view.is_some());
        if let Some(&view) = blocker.filter(|_| !cursor.has("CASCADE")) {
            let view = &self.catalog[view].name.name;
            return cursor.fail(format!(
                "`{view}` depends on it, so the database would refuse"
            ));
        }
        self.remove_all(all);
        Ok(())
    }

    fn with_dependents(&self, roots: Vec<RelationId>) -> Vec<RelationId> {
        self.catalog
            .closure(roots, |it, id| reads(it, id) || it.parents.contains(&id))
    }

    fn remove_all(&mut self, ids: Vec<RelationId>) {
        let names: Vec<_> = ids
            .iter()
            .map(|&id| self.catalog[id].name.clone())
            .collect();
        ids.into_iter().for_each(|id| self.catalog.remove(id));
        for child in self.catalog.select(|it| {
            it.foreign_keys
                .iter()
                .any(|key| names.contains(&key.parent))
        }) {
            self.catalog[child]
                .foreign_keys
                .retain(|key| !names.contains(&key.parent));
        }
    }

    fn drop_routines(&mut self, ids: Vec<RoutineId>) {
        ids.iter().for_each(|&id| self.catalog.remove_routine(id));
        // A call is only matched by name and number of arguments, so it may mean another overload.
        let catalog = &self.catalog;
        let is_gone = |call: &[RoutineId]| {
            call.iter().any(|id| ids.contains(id))
                && call.iter().all(|&id| catalog.routine(id).is_none())
        };
        let views = catalog.select(|it| {
            it.bound()
                .is_some_and(|bound| bound.calls.iter().any(|call| is_gone(call)))
        });
        for table in catalog.select(|it| {
            it.triggers
                .iter()
                .any(|trigger| is_gone(&trigger.functions))
        }) {
            self.catalog[table]
                .triggers
                .retain(|it| !it.functions.iter().any(|id| ids.contains(id)));
        }
        self.remove_all(self.with_dependents(views));
    }

    fn drop_trigger(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let name = cursor.name()?.name;
        let tables = match cursor.eat("ON") {
            true => Vec::from_iter(self.existing(&mut cursor).ok()),
            false => self
                .catalog
                .select(|it| it.triggers.iter().any(|trigger| trigger.name == name)),
        };
        for table in tables {
            self.catalog[table]
                .triggers
                .retain(|trigger| trigger.name != name);
        }
        Ok(())
    }

    fn drop_type(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let written = cursor.name()?;
        let mut meanings = self.catalog.meanings(&written, &self.search_path);
        let found = meanings.find(|name| self.catalog.types.contains_key(name));
        let Some(name) = found else { return Ok(()) };
        self.catalog.types.remove(&name);
        if cursor.has("CASCADE") {
            let spellings = [name.name.clone(), format!("{}.{}", name.schema, name.name)];
            let has_type = |it: &Column| spellings.contains(&it.declared_type);
            for table in self
                .catalog
                .select(|it| it.view.is_none() && it.columns.iter().any(has_type))
            {
                let columns = self.catalog[table].columns.iter().filter(|it| has_type(it));
                for column in columns.map(|it| it.name.clone()).collect::<Vec<_>>() {
                    self.remove_column(table, &column);
                }
            }
        }
        Ok(())
    }

    pub(super) fn drop_constraint(&mut self, id: RelationId, mut cursor: Cursor<'_>) -> Read<()> {
        let may_be_missing = cursor.eat("IF EXISTS");
        let at_name = cursor;
        let name = cursor.identifier()?;
        let table = &mut self.catalog[id];
        let before = table.indexes.len() + table.foreign_keys.len();
        table
            .indexes
            .retain(|index| !(index.is_constraint && index.name == name));
        table.foreign_keys.retain(|key| key.name != name);
        // Checks are not tracked. A name like a key's that we lack may be one that we made up wrongly.
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_missed = before == table.indexes.len() + table.foreign_keys.len() && !may_be_missing;
        if is_missed
            && ["_key", "_pkey", "_not_null"]
                .iter()
                .any(|ending| stem.ends_with(ending))
        {
            return at_name.fail(format!("there is no constraint `{name}`"));
        }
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

    fn remove_column(&mut self, id: RelationId, name: &str) {
        let table = &mut self.catalog[id];
        let Some(column) = table.column(name).map(|it| it.id) else {
            return;
        };
        let is_primary = table
            .primary_key()
            .is_some_and(|key| key.mentions.contains(&column));
        table.columns.retain(|it| it.id != column);
        table
            .indexes
            .retain(|index| !index.mentions.contains(&column));
        table
            .foreign_keys
            .retain(|key| !key.columns.contains(&column));
        if self.catalog.dialect == Dialect::Sqlite {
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
        let views = self.catalog.select(|it| {
            it.bound()
                .is_some_and(|bound| bound.uses.contains(&(id, column)))
        });
        self.remove_all(self.with_dependents(views));
    }
}
