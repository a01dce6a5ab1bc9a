//! ALTER TABLE.

use sqlparser::tokenizer::Token;

use super::alter::moved;
use super::clause::copy_clauses;
use super::column::is_strict;
use super::table::{copy_columns, table_collation, use_engine};
use super::{Replay, constraint};
use crate::Dialect::*;
use crate::catalog::{RelationId, Uniqueness};
use crate::parse::cursor::{Cursor, Read};

/// PostgreSQL's actions that change nothing that facts describe, by their first word.
const HARMLESS: &str =
    "OWNER SET RESET CLUSTER ENABLE DISABLE FORCE NO REPLICA VALIDATE OF NOT OPTIONS DEPENDS";
/// The first words of the other dialects' actions that may. Anything else is an option of storage.
const VERBS: &str = "ADD DROP ALTER MODIFY CHANGE RENAME CONVERT ENGINE SWAP ENABLE DISABLE";
/// What ADD, DROP and MODIFY may be followed by that no fact describes.
const UNDESCRIBED_PARTS: &str = "PARTITION SUBPARTITION OVERFLOW LOB SUPPLEMENTAL";

/// An action's first word, and the rest.
type Action<'a> = (Cursor<'a>, Cursor<'a>);

fn is_harmless((verb, rest): &Action<'_>) -> bool {
    let phrases = [
        "SYSTEM VERSIONING",
        "PERIOD FOR",
        "ROW ACCESS",
        "SEARCH OPTIMIZATION",
        "CLUSTERING KEY",
        "UNUSED COLUMNS",
        "DEFAULT ATTRIBUTES",
    ];
    match is_strict(verb.dialect) {
        true => verb.at_any(HARMLESS) && !rest.at_any("SCHEMA INHERIT"),
        false if verb.at("SET") => !rest.at_any("UNUSED SCHEMA"),
        false if verb.at_any("ENABLE DISABLE") => !rest.mentions("CONSTRAINT PRIMARY UNIQUE"),
        false if verb.at_any("DEFAULT CHARSET CHARACTER COLLATE") => false,
        false => {
            !verb.at_any(VERBS)
                || rest.at_any(UNDESCRIBED_PARTS)
                || phrases.iter().any(|it| rest.at(it))
        }
    }
}

/// Splits up a list of actions. One ADD or DROP may cover a whole list, with parentheses or without.
fn actions(mut cursor: Cursor<'_>) -> Vec<Action<'_>> {
    let dialect = cursor.dialect;
    _ = dialect == Tsql && (cursor.eat("WITH CHECK") || cursor.eat("WITH NOCHECK"));
    let mut found: Vec<Action<'_>> = Vec::new();
    for mut item in cursor.list() {
        let continues = matches!(dialect, Tsql | Snowflake) && !item.at_any("ADD DROP ALTER");
        if let Some(&(verb, _)) = found.last().filter(|_| continues) {
            found.push((verb, item));
            continue;
        }
        while !item.is_done() {
            let verb = item.take(1);
            // Oracle needs no comma between actions.
            let mut rest = item.take_until(|it| dialect == Oracle && it.at_any("ADD MODIFY DROP"));
            let mut listed = rest;
            listed.eat("COLUMN");
            match listed.group() {
                Ok(list) if !is_strict(dialect) && verb.at_any("ADD MODIFY DROP ALTER") => {
                    found.extend(list.list().into_iter().map(|it| (verb, it)))
                }
                _ => found.push((verb, rest.take(usize::MAX))),
            }
        }
    }
    found
}

impl Replay {
    pub(super) fn alter_table(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let may_be_missing = cursor.eat("IF EXISTS");
        let alone = cursor.eat("ONLY");
        let mut at_name = cursor;
        let name = cursor.name()?;
        cursor.eat_token(&Token::Mul);
        let mut actions = actions(cursor);
        if actions.is_empty() {
            return cursor.expected("what to alter");
        }
        actions.retain(|action| !is_harmless(action));
        let Some(id) = self.catalog.find(&name, &self.search_path) else {
            // Scripts often begin by dropping constraints. ALTER TABLE works on indexes and sequences too.
            let clears = actions.iter().all(|(verb, rest)| {
                verb.at("DROP") && rest.at_any("CONSTRAINT FOREIGN") || rest.has("DROP DEFAULT")
            });
            return match self.find_index(&name) {
                Some(_) if self.dialect() == Postgres => self.alter_index(at_name),
                _ if may_be_missing
                    || clears
                    || name.name.ends_with("_seq")
                    || self.catalog.sequences.contains(&name.name) =>
                {
                    Ok(())
                }
                _ => self.existing(&mut at_name).map(|_| ()),
            };
        };
        // MySQL drops before it adds, and adds columns before the keys on them.
        if matches!(self.dialect(), Mysql | Tsql | Oracle) {
            actions.sort_by_key(|(verb, rest)| {
                (
                    !verb.at("DROP"),
                    verb.at("ADD") && constraint::starts_table_constraint(rest),
                )
            });
        }
        // As in the database, a statement that fails changes nothing.
        let before = self.catalog[id].clone();
        let drops_columns = actions.first().is_some_and(|(_, rest)| rest.at("COLUMN"));
        let outcome = actions
            .into_iter()
            .try_for_each(|action| self.action(id, alone, action, drops_columns));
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

    fn action(
        &mut self,
        id: RelationId,
        alone: bool,
        (verb, mut rest): Action<'_>,
        drops_columns: bool,
    ) -> Read<()> {
        let tokens = [verb.tokens, rest.tokens].concat();
        let whole = Cursor::new(&tokens, verb.dialect, verb.span());
        if let Some(name) = moved(&self.catalog[id].name, &mut { whole })? {
            return self.rename_relation(id, name, rest);
        }
        match () {
            () if verb.at("ADD") => self.add(id, alone, rest),
            () if verb.at("DROP") => {
                self.drop_part(id, alone, rest, drops_columns)?;
                if rest.has("CASCADE") && self.catalog.get(id).is_some() {
                    self.drop_orphaned_references(id);
                }
                Ok(())
            }
            () if verb.at("SET") && rest.eat("UNUSED") => {
                rest.eat("COLUMN");
                rest.group()
                    .unwrap_or(rest)
                    .list()
                    .into_iter()
                    .try_for_each(|it| self.drop_column(id, alone, it))
            }
            () if verb.at("RENAME") => {
                let is_part = rest.tokens.len() > 3 && rest.eat_any("CONSTRAINT INDEX KEY");
                rest.eat("COLUMN");
                let old = if is_part {
                    rest.identifier()?
                } else {
                    self.column_name(id, &mut rest)?
                };
                rest.expect("TO")?;
                let new = rest.identifier()?;
                match is_part {
                    true => self.catalog[id].rename_part(&old, &new),
                    false => self.rename_column(id, &old, &new),
                }
                Ok(())
            }
            () if verb.at_any("ENABLE DISABLE")
                || verb.at_any("MODIFY ALTER") && rest.at_any("CONSTRAINT PRIMARY UNIQUE") =>
            {
                self.change_enforcement(id, whole)
            }
            () if verb.at("ALTER") && verb.dialect == Mysql && rest.at_any("INDEX CHECK") => Ok(()),
            () if verb.at_any("ALTER MODIFY CHANGE") => self.alter_column(id, alone, verb, rest),
            () if verb.at("ENGINE") => {
                use_engine(&mut self.catalog[id], rest);
                Ok(())
            }
            () if verb.at_any("CONVERT DEFAULT CHARSET CHARACTER COLLATE") => {
                self.change_collation(id, whole)
            }
            () if verb.at("SWAP") && rest.eat("WITH") => {
                let other = self.existing(&mut rest)?;
                let names = (
                    self.catalog[id].name.clone(),
                    self.catalog[other].name.clone(),
                );
                self.catalog.swap_names((id, names.1), (other, names.0));
                Ok(())
            }
            () => self.change_parents(id, whole),
        }
    }

    fn change_collation(&mut self, id: RelationId, action: Cursor<'_>) -> Read<()> {
        let (Some(collation), table) = (table_collation(action)?, &mut self.catalog[id]) else {
            return Ok(());
        };
        for column in table
            .columns
            .iter_mut()
            .filter(|it| action.at("CONVERT") && it.sql_type.is_text())
        {
            column.sql_type = column.sql_type.clone().collated(&collation, action.dialect);
        }
        table.collation = Some(collation);
        Ok(())
    }

    /// Oracle's ENABLE and DISABLE. A key that may be meant is no longer relied on.
    fn change_enforcement(&mut self, id: RelationId, action: Cursor<'_>) -> Read<()> {
        let mut named = action;
        let name = named
            .skip_past("CONSTRAINT")
            .then(|| named.identifier())
            .transpose()?;
        let is_off = action.has("DISABLE") || action.has("NOVALIDATE");
        let table = &mut self.catalog[id];
        let is_known = name.as_ref().is_some_and(|name| table.has_constraint(name));
        for index in &mut table.indexes {
            let is_primary = index.uniqueness == Uniqueness::Primary;
            let is_meant = name
                .as_ref()
                .map_or(action.has("PRIMARY") && is_primary, |name| {
                    index.name == *name
                });
            let may_be_meant = if name.is_some() {
                !is_known && index.has_secret_name
            } else {
                action.has("UNIQUE") && !is_primary
            };
            if is_off && may_be_meant || is_meant && (is_off || action.has("ENABLE")) {
                index.is_enforced = !is_off;
            }
        }
        if is_off && !is_known && name.is_some() {
            table.columns.iter_mut().for_each(|it| it.not_null = false);
        }
        Ok(())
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
        // A detached partition keeps its parent's foreign keys as its own.
        if is_partition && !joins {
            let inherited = self.catalog.inherited_foreign_keys(&self.catalog[child]);
            self.catalog[child].foreign_keys.extend(inherited);
        }
        let child = &mut self.catalog[child];
        child.parents.retain(|&it| it != parent);
        child.parents.extend(joins.then_some(parent));
        child.is_partition = joins && is_partition;
        Ok(())
    }

    fn add(&mut self, id: RelationId, alone: bool, mut cursor: Cursor<'_>) -> Read<()> {
        let mut table = self.catalog[id].clone();
        let mut new_column = None;
        let may_exist = cursor.has("IF NOT EXISTS");
        let constraints = if constraint::starts_table_constraint(&cursor) {
            constraint::table_constraints(cursor)?
        } else {
            cursor.eat("COLUMN");
            cursor.eat("IF NOT EXISTS");
            let name = { cursor }.identifier()?;
            if table.column(&name).is_some() {
                return cursor.already_exists(&format!("column `{name}`"), may_exist);
            }
            let constraints = self.column(cursor, &mut table)?;
            super::alter_column::reposition(&mut table, &name, cursor)?;
            new_column = table.column(&name).cloned();
            constraints
        };
        for constraint in constraints {
            match self.add_constraint(&mut table, constraint, false) {
                Err(error) if !may_exist => return Err(error),
                _ => {}
            }
        }
        for index in table
            .indexes
            .iter_mut()
            .skip(self.catalog[id].indexes.len())
            .filter(|_| alone)
        {
            index.skipped_partitions = self.catalog.partitions(id);
        }
        let mut added = table.clone();
        added
            .clauses
            .drain(..self.catalog[id].clauses.len().min(added.clauses.len()));
        if new_column.is_some() || !added.clauses.is_empty() && !alone {
            for child in self.catalog.family(id).into_iter().skip(1) {
                copy_columns(new_column.as_slice(), &mut self.catalog[child]);
                copy_clauses(&added, &mut self.catalog[child], |_| true);
            }
        }
        self.catalog[id] = table;
        Ok(())
    }
}
