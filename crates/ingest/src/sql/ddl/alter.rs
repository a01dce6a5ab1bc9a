//! ALTER.

use sqlparser::tokenizer::Token;

use super::table::copy_columns;
use super::{Replay, UNDESCRIBED, constraint, routine};
use crate::sql::Dialect;
use crate::sql::catalog::{Name, RelationId, Rename, Written};
use crate::sql::tokens::{Cursor, Read};

/// Actions on a table that change nothing that facts describe, by their first word.
const HARMLESS_ACTIONS: &str =
    "OWNER SET RESET CLUSTER ENABLE DISABLE FORCE NO REPLICA VALIDATE OF NOT OPTIONS DEPENDS";

impl Replay {
    pub(super) fn alter(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        _ = cursor.eat("MATERIALIZED") || cursor.eat("FOREIGN");
        match () {
            () if cursor.eat_any("TABLE VIEW") => self.alter_relation(cursor),
            () if cursor.eat("INDEX") => self.alter_index(cursor),
            () if cursor.eat_any("FUNCTION PROCEDURE AGGREGATE ROUTINE") => {
                self.alter_routine(cursor)
            }
            () if cursor.eat("TRIGGER") => self.alter_trigger(cursor),
            () if cursor.eat("SCHEMA") => self.alter_schema(cursor),
            () if cursor.eat_any("TYPE DOMAIN") => self.alter_type(cursor),
            () if cursor.at_any(UNDESCRIBED) || cursor.at_any("OPERATOR RULE POLICY") => Ok(()),
            () => cursor.expected("a kind of object, such as TABLE"),
        }
    }

    fn alter_relation(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let may_be_missing = cursor.eat("IF EXISTS");
        let alone = cursor.eat("ONLY");
        let mut at_name = cursor;
        let name = cursor.name()?;
        cursor.eat_token(&Token::Mul);
        let is_harmless = |it: &Cursor<'_>| {
            it.at_any(HARMLESS_ACTIONS) && !it.at("SET SCHEMA") && !it.at("NO INHERIT")
        };
        let mut actions = cursor.list();
        if actions.is_empty() {
            return cursor.expected("what to alter");
        }
        actions.retain(|action| !is_harmless(action));
        let Some(id) = self.catalog.find(&name, &self.search_path) else {
            // ALTER TABLE works on indexes and sequences too.
            return match self.find_index(&name) {
                Some(_) => self.alter_index(at_name),
                None if may_be_missing || actions.is_empty() || name.name.ends_with("_seq") => {
                    Ok(())
                }
                None => self.existing(&mut at_name).map(|_| ()),
            };
        };
        // As in the database, a statement that fails changes nothing.
        let before = self.catalog[id].clone();
        let outcome = actions
            .into_iter()
            .try_for_each(|action| self.action(id, alone, action));
        if outcome.is_err()
            && self
                .catalog
                .get(id)
                .is_some_and(|it| it.name == before.name)
        {
            self.catalog[id] = before;
        }
        outcome
    }

    fn action(&mut self, id: RelationId, alone: bool, mut cursor: Cursor<'_>) -> Read<()> {
        if let Some(name) = moved(&self.catalog[id].name, &mut cursor)? {
            return self.rename_relation(id, name, cursor);
        }
        if cursor.eat("ADD") {
            self.add(id, alone, cursor)
        } else if cursor.eat("DROP CONSTRAINT") {
            self.drop_constraint(id, cursor)
        } else if cursor.eat("DROP") {
            self.drop_column(id, alone, cursor)
        } else if cursor.eat("RENAME CONSTRAINT") {
            let (old, new) = renaming(cursor)?;
            let table = &mut self.catalog[id];
            let keys = table.foreign_keys.iter_mut().map(|it| &mut it.name);
            let names = table.indexes.iter_mut().map(|it| &mut it.name).chain(keys);
            names
                .filter(|name| **name == old)
                .for_each(|name| name.clone_from(&new));
            Ok(())
        } else if cursor.eat("RENAME") {
            cursor.eat("COLUMN");
            self.rename_column(id, cursor)
        } else if cursor.at("ALTER CONSTRAINT") {
            Ok(())
        } else if cursor.eat("ALTER") {
            cursor.eat("COLUMN");
            self.alter_column(id, alone, cursor)
        } else {
            self.change_parents(id, cursor)
        }
    }

    fn change_parents(&mut self, id: RelationId, mut cursor: Cursor<'_>) -> Read<()> {
        let joins = cursor.at_any("ATTACH INHERIT");
        let is_partition = cursor.eat("ATTACH PARTITION") || cursor.eat("DETACH PARTITION");
        if !(is_partition || cursor.eat("INHERIT") || cursor.eat("NO INHERIT")) {
            return cursor.expected("an action, such as ADD or DROP");
        }
        let other = self.existing(&mut cursor)?;
        let (child, parent) = if is_partition {
            (other, id)
        } else {
            (id, other)
        };
        let child = &mut self.catalog[child];
        child.parents.retain(|&it| it != parent);
        child.parents.extend(joins.then_some(parent));
        child.is_partition = joins && is_partition;
        Ok(())
    }

    fn add(&mut self, id: RelationId, alone: bool, mut cursor: Cursor<'_>) -> Read<()> {
        let mut table = self.catalog[id].clone();
        let mut new_columns = table.columns.len()..table.columns.len();
        let constraints = if constraint::starts_table_constraint(&cursor) {
            constraint::table_constraints(cursor)?
        } else {
            cursor.eat("COLUMN");
            let may_exist = cursor.eat("IF NOT EXISTS");
            let name = { cursor }.identifier()?;
            if table.column(&name).is_some() {
                return cursor.already_exists(&format!("column `{name}`"), may_exist);
            }
            new_columns.end += 1;
            self.column(cursor, &mut table)?
        };
        for constraint in constraints {
            self.add_constraint(&mut table, constraint, false)?;
        }
        for index in table
            .indexes
            .iter_mut()
            .skip(self.catalog[id].indexes.len())
            .filter(|_| alone)
        {
            index.skipped_partitions = self.catalog.partitions(id);
        }
        if !new_columns.is_empty() {
            for child in self.catalog.family(id).into_iter().skip(1) {
                copy_columns(
                    &table.columns[new_columns.clone()],
                    &mut self.catalog[child],
                );
            }
        }
        self.catalog[id] = table;
        Ok(())
    }

    /// Reads the name of a column that `id` must have.
    pub(super) fn column_name(&self, id: RelationId, cursor: &mut Cursor<'_>) -> Read<String> {
        let (at_name, name, table) = (*cursor, cursor.identifier()?, &self.catalog[id]);
        match table.column(&name) {
            Some(_) => Ok(name),
            None => at_name.fail(format!("`{}` has no column `{name}`", table.name.name)),
        }
    }

    /// The tables that an action on a column applies to.
    pub(super) fn affected(&self, id: RelationId, alone: bool) -> Vec<RelationId> {
        if alone {
            vec![id]
        } else {
            self.catalog.family(id)
        }
    }

    fn alter_column(&mut self, id: RelationId, alone: bool, mut cursor: Cursor<'_>) -> Read<()> {
        let name = self.column_name(id, &mut cursor)?;
        let not_null = [("SET NOT NULL", true), ("DROP NOT NULL", false)];
        let not_null = not_null.into_iter().find(|(phrase, _)| cursor.at(phrase));
        let changes_type = cursor.eat("SET DATA TYPE") || cursor.eat("TYPE");
        let new_type = changes_type
            .then(|| self.collated_type(cursor.take_until(|it| it.at("USING"))))
            .transpose()?;
        if not_null.is_none() && new_type.is_none() {
            return Ok(());
        }
        for table in self.affected(id, alone) {
            let Some(column) = self.catalog[table].column_mut(&name) else {
                continue;
            };
            column.not_null = not_null.map_or(column.not_null, |(_, required)| required);
            if let Some(new_type) = new_type.clone() {
                (column.declared_type, column.sql_type) = new_type;
            }
        }
        Ok(())
    }

    fn rename_column(&mut self, id: RelationId, cursor: Cursor<'_>) -> Read<()> {
        self.column_name(id, &mut { cursor })?;
        let (old, new) = renaming(cursor)?;
        for table in self.catalog.family(id) {
            let Some(column) = self.catalog[table].column_mut(&old) else {
                continue;
            };
            column.name.clone_from(&new);
            let (column, from) = (column.id, old.clone());
            if self.catalog.dialect == Dialect::Sqlite {
                self.catalog.renames.push(Rename::Column {
                    table,
                    column,
                    from,
                });
            }
        }
        let parent = self.catalog[id].name.clone();
        for child in self
            .catalog
            .select(|it| it.foreign_keys.iter().any(|key| key.parent == parent))
        {
            let keys = self.catalog[child]
                .foreign_keys
                .iter_mut()
                .filter(|key| key.parent == parent);
            let names = keys.flat_map(|key| &mut key.parent_columns);
            names
                .filter(|name| **name == old)
                .for_each(|name| name.clone_from(&new));
        }
        Ok(())
    }

    fn rename_relation(&mut self, id: RelationId, name: Name, cursor: Cursor<'_>) -> Read<()> {
        if self.catalog.named(&name).is_some_and(|other| other != id) {
            return cursor.fail(format!("`{}` already exists", name.name));
        }
        if self.catalog.dialect == Dialect::Sqlite && !self.renames_alone {
            let (from, to) = (self.catalog[id].name.name.clone(), name.name.clone());
            self.catalog.renames.push(Rename::Table { from, to });
        }
        self.catalog.rename(id, name, !self.renames_alone);
        Ok(())
    }

    fn alter_index(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        cursor.eat("IF EXISTS");
        let name = cursor.name()?;
        if cursor.eat("RENAME TO")
            && let Some((table, at)) = self.find_index(&name)
        {
            self.catalog[table].indexes[at].name = cursor.identifier()?;
        }
        Ok(())
    }

    fn alter_routine(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let mut at_name = cursor;
        let mut found = self.find_routines(&mut cursor)?;
        if found.is_empty() && cursor.has("VOLATILE") {
            // The signature may be spelled in a way that we miss, and this must not be.
            found = self
                .catalog
                .overloads(&at_name.name()?, &self.search_path, |_| true);
        }
        for id in found {
            if let Some(routine) = self.catalog.routine_mut(id) {
                match moved(&routine.name, &mut { cursor })? {
                    Some(name) => routine.name = name,
                    None => {
                        routine.volatility =
                            routine::volatility(cursor).unwrap_or(routine.volatility)
                    }
                }
            }
        }
        Ok(())
    }

    fn alter_trigger(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let old = cursor.identifier()?;
        cursor.expect("ON")?;
        let id = self.existing(&mut cursor)?;
        if cursor.eat("RENAME TO") {
            let new = cursor.identifier()?;
            let triggers = self.catalog[id].triggers.iter_mut();
            triggers
                .filter(|it| it.name == old)
                .for_each(|it| it.name.clone_from(&new));
        }
        Ok(())
    }

    fn alter_type(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let written: Written = cursor.name()?;
        let old = self
            .catalog
            .meanings(&written, &self.search_path)
            .find(|it| self.catalog.types.contains_key(it));
        if let Some(old) = old
            && let Some(new) = moved(&old, &mut cursor)?
            && let Some(definition) = self.catalog.types.remove(&old)
        {
            self.catalog.types.insert(new, definition);
        }
        Ok(())
    }

    fn alter_schema(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let old = cursor.identifier()?;
        if !cursor.eat("RENAME TO") {
            return Ok(());
        }
        let new = cursor.identifier()?;
        let moved = |name: &Name| Name {
            schema: if name.schema == old {
                new.clone()
            } else {
                name.schema.clone()
            },
            name: name.name.clone(),
        };
        for id in self.catalog.select(|it| it.name.schema == old) {
            self.catalog.rename(id, moved(&self.catalog[id].name), true);
        }
        for id in self
            .catalog
            .routines()
            .map(|(id, _)| id)
            .collect::<Vec<_>>()
        {
            self.catalog
                .routine_mut(id)
                .into_iter()
                .for_each(|it| it.name = moved(&it.name));
        }
        let types = self.catalog.types.drain();
        self.catalog.types = types
            .map(|(name, definition)| (moved(&name), definition))
            .collect();
        Ok(())
    }
}

/// The name that `RENAME TO` or `SET SCHEMA` gives an object, if one of them comes next.
fn moved(name: &Name, cursor: &mut Cursor<'_>) -> Read<Option<Name>> {
    let mut name = name.clone();
    if cursor.eat("RENAME TO") {
        name.name = cursor.identifier()?;
    } else if cursor.eat("SET SCHEMA") {
        name.schema = cursor.identifier()?;
    } else {
        return Ok(None);
    }
    Ok(Some(name))
}

fn renaming(mut cursor: Cursor<'_>) -> Read<(String, String)> {
    let old = cursor.identifier()?;
    cursor.expect("TO")?;
    Ok((old, cursor.identifier()?))
}
