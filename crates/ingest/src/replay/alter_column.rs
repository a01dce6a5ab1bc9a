//! Changes to a column that exists.

use super::Replay;
use super::column::{collation, take_type};
use crate::Dialect::*;
use crate::catalog::{ClauseKind, Relation, RelationId, Rename};
use crate::parse::cursor::{Cursor, Read, Unreadable};

/// Carries out MySQL's FIRST or AFTER, at the end of a column's definition.
pub fn reposition(table: &mut Relation, name: &str, mut definition: Cursor<'_>) -> Read<()> {
    definition.take(1);
    definition.take_until(|it| it.at_any("FIRST AFTER"));
    let Some(from) = table.columns.iter().position(|it| it.name == name) else {
        return Ok(());
    };
    if definition.dialect != Mysql || definition.is_done() {
        return Ok(());
    }
    let after = definition
        .eat("AFTER")
        .then(|| definition.identifier())
        .transpose()?;
    let column = table.columns.remove(from);
    let to = after.map_or(Some(0), |after| {
        table
            .columns
            .iter()
            .position(|it| it.name == after)
            .map(|at| at + 1)
    });
    table.columns.insert(to.unwrap_or(from), column);
    Ok(())
}

impl Replay {
    /// Reads the name of a column that `id` must have.
    pub(super) fn column_name(&self, id: RelationId, cursor: &mut Cursor<'_>) -> Read<String> {
        let (span, name, table) = (cursor.span(), cursor.identifier()?, &self.catalog[id]);
        match table.column(&name) {
            Some(_) => Ok(name),
            None => Err(Unreadable::missing_column(span, &table.name.name, &name)),
        }
    }

    /// The tables that an action on a column applies to.
    pub(super) fn affected(&self, id: RelationId, alone: bool) -> Vec<RelationId> {
        if alone || self.dialect() != Postgres {
            vec![id]
        } else {
            self.catalog.family(id)
        }
    }

    pub(super) fn alter_column(
        &mut self,
        id: RelationId,
        alone: bool,
        verb: Cursor<'_>,
        mut cursor: Cursor<'_>,
    ) -> Read<()> {
        cursor.eat("COLUMN");
        let may_be_missing = cursor.eat("IF EXISTS") || self.catalog[id].view.is_some();
        let mut name = match self.column_name(id, &mut cursor) {
            Err(_) if may_be_missing => return Ok(()),
            name => name?,
        };
        if verb.at("CHANGE") {
            let old = std::mem::replace(&mut name, cursor.identifier()?);
            self.rename_column(id, &old, &name);
        }
        for table in self.affected(id, alone) {
            let mut changed = self.catalog[table].clone();
            if changed.column(&name).is_some() {
                self.change_column(&mut changed, &name, cursor)?;
                self.catalog[table] = changed;
            }
        }
        Ok(())
    }

    fn change_column(&self, table: &mut Relation, name: &str, mut cursor: Cursor<'_>) -> Read<()> {
        let dialect = self.dialect();
        let Some(column) = table.column_mut(name) else {
            return Ok(());
        };
        let id = column.id;
        // MySQL's SET is also a type.
        let is_action = cursor.at_any("SET DROP ADD RESET RESTART OPTIONS UNSET COMMENT")
            && !(dialect == Mysql && cursor.peek_nth(1).to_string() == "(");
        if cursor.at("SET NOT NULL") || cursor.at("DROP NOT NULL") {
            column.not_null = cursor.at("SET");
        } else if is_action && cursor.nth_is(1, "VISIBLE INVISIBLE HIDDEN") {
            column.is_hidden = !cursor.nth_is(1, "VISIBLE") && !cursor.at("DROP");
        } else if cursor.eat("SET DEFAULT") {
            self.add_clause(table, ClauseKind::Default, None, Some(name), cursor);
        } else if cursor.eat("SET EXPRESSION AS") {
            self.add_clause(table, ClauseKind::Generated, None, Some(name), cursor);
        } else if cursor.at("DROP DEFAULT") || cursor.at("DROP EXPRESSION") {
            table
                .clauses
                .retain(|it| it.column != Some(id) || it.kind == ClauseKind::Check);
        } else if cursor.eat("SET DATA TYPE") || cursor.eat("TYPE") {
            self.set_type(table, name, take_type(&mut cursor));
            if let (Some(collation), Some(column)) =
                (collation(&mut cursor)?, table.column_mut(name))
            {
                column.sql_type = column.sql_type.clone().collated(&collation, dialect);
            }
        } else if !is_action {
            // MySQL and T-SQL take a whole new definition, and Oracle the parts that change.
            let definition = cursor;
            column.not_null &= !matches!(dialect, Mysql | Tsql);
            let spelling = take_type(&mut cursor);
            if dialect == Mysql {
                table.clauses.retain(|it| it.column != Some(id));
            }
            if !spelling.is_empty() {
                self.set_type(table, name, spelling);
            }
            for constraint in self.column_clauses(cursor, table, name)? {
                self.add_constraint(table, constraint, false)?;
            }
            let is_in_key = table
                .primary_key()
                .is_some_and(|key| key.is_enforced && key.columns.contains(&Some(id)));
            table
                .column_mut(name)
                .into_iter()
                .for_each(|it| it.not_null |= is_in_key);
            reposition(table, name, definition)?;
        }
        Ok(())
    }

    pub(super) fn rename_column(&mut self, id: RelationId, old: &str, new: &str) {
        for table in self.affected(id, false) {
            let Some(column) = self.catalog[table].column_mut(old) else {
                continue;
            };
            column.name = new.to_owned();
            let (column, from) = (column.id, old.to_owned());
            if self.dialect() == Sqlite {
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
            keys.flat_map(|key| &mut key.parent_columns)
                .filter(|name| *name == old)
                .for_each(|name| *name = new.to_owned());
        }
    }
}
