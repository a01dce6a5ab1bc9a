//! ALTER and RENAME, but for the actions on a table.

use super::create::{is_undescribed, skip_view_option};
use super::{Modifiers, Replay, routine};
use crate::Dialect;
use crate::catalog::{HookKind, Name, RelationId, Rename, Written};
use crate::parse::cursor::{Cursor, Read, Unreadable};
use crate::parse::tokenize::{string_of, tokenize_string};

impl Replay {
    pub(super) fn alter(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        while skip_view_option(&mut cursor)
            || cursor.eat_any("ONLINE IGNORE DYNAMIC ICEBERG EXTERNAL PUBLIC")
        {}
        // These take a whole new definition.
        let redefines = match cursor.dialect {
            Dialect::Tsql => cursor.at_any("VIEW PROC PROCEDURE FUNCTION TRIGGER"),
            Dialect::Mysql => cursor.at_any("VIEW EVENT"),
            _ => false,
        };
        if redefines {
            return self.create(
                cursor,
                Modifiers {
                    replaces: true,
                    ..Modifiers::default()
                },
            );
        }
        if cursor.eat("SESSION") {
            return match cursor.skip_past("CURRENT_SCHEMA") && !cursor.take(1).is_done() {
                true => self.use_database(cursor),
                false => Ok(()),
            };
        }
        _ = cursor.eat("MATERIALIZED") || cursor.eat("FOREIGN");
        let kind = cursor;
        match () {
            () if cursor.at("VIEW LOG ON") => Ok(()),
            () if cursor.eat_any("TABLE VIEW") => self.alter_table(cursor),
            () if cursor.eat("INDEX") => self.alter_index(cursor),
            () if cursor.eat_any("FUNCTION PROCEDURE AGGREGATE ROUTINE") => {
                self.alter_routine(cursor, &kind)
            }
            () if cursor.eat("TRIGGER") => self.rename_hook(cursor, HookKind::Trigger),
            () if cursor.eat("RULE") => self.rename_hook(cursor, HookKind::Rule),
            () if cursor.eat("POLICY") => self.create_policy(cursor),
            () if cursor.eat("SCHEMA") => self.alter_schema(cursor),
            () if cursor.eat_any("TYPE DOMAIN") => self.alter_type(cursor),
            () if is_undescribed(&cursor)
                || cursor.at_any("OPERATOR PACKAGE EVENT TASK SYNONYM DEFAULT") =>
            {
                Ok(())
            }
            () => cursor.expected("a kind of object, such as TABLE"),
        }
    }

    /// MySQL's and Oracle's RENAME.
    pub(super) fn rename_tables(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        if cursor.at("USER") {
            return Ok(());
        }
        cursor.eat_any("TABLE TABLES");
        let may_be_missing = cursor.eat("IF EXISTS") || cursor.dialect == Dialect::Oracle;
        cursor
            .list()
            .into_iter()
            .try_for_each(|mut pair| match self.existing(&mut pair) {
                Err(_) if may_be_missing => Ok(()),
                found => {
                    let id = found?;
                    pair.expect("TO")?;
                    let name = self.new_name(&mut pair, Modifiers::default())?;
                    self.rename_relation(id, name, pair)
                }
            })
    }

    pub(super) fn rename_relation(
        &mut self,
        id: RelationId,
        name: Name,
        cursor: Cursor<'_>,
    ) -> Read<()> {
        if self.catalog.named(&name).is_some_and(|other| other != id) {
            return cursor.already_exists(&format!("`{}`", name.name), false);
        }
        let (from, to) = (self.catalog[id].name.name.clone(), name.name.clone());
        match self.dialect() {
            Dialect::Sqlite if !self.renames_alone => {
                self.catalog.renames.push(Rename::Table { from, to })
            }
            Dialect::Mysql => {
                for key in &mut self.catalog[id].foreign_keys {
                    key.name = key
                        .name
                        .strip_prefix(&format!("{from}_ibfk_"))
                        .map_or(key.name.clone(), |nth| format!("{to}_ibfk_{nth}"));
                }
            }
            _ => {}
        }
        self.catalog.rename(id, name, !self.renames_alone);
        Ok(())
    }

    /// T-SQL's `sp_rename 'table.old', 'new', 'COLUMN'`, for any kind of object.
    pub(super) fn sp_rename(&mut self, at: Cursor<'_>, arguments: &[Cursor<'_>]) -> Read<()> {
        let [old, new, ..] = *arguments else {
            return at.expected("an old name and a new one");
        };
        let (old, new) = (
            name_in_string(old)?,
            string_of(new.peek())
                .map(str::to_lowercase)
                .map_or_else(|| { new }.identifier(), Ok)?,
        );
        let is_part = arguments.get(2).is_some_and(|it| {
            matches!(
                &*it.text().to_ascii_lowercase(),
                "'column'" | "n'column'" | "'index'" | "n'index'"
            )
        });
        let mut parts = old.parts();
        parts.pop();
        let owner = self
            .catalog
            .find(&Written::new(parts, Dialect::Tsql), &self.search_path);
        let has_part = |it: &crate::catalog::Relation| {
            it.has_constraint(&old.name) || it.hooks.iter().any(|hook| hook.name == old.name)
        };
        if let Some(id) = self
            .catalog
            .find(&old, &self.search_path)
            .filter(|_| !is_part)
        {
            return self.rename_relation(
                id,
                Name {
                    name: new,
                    ..self.catalog[id].name.clone()
                },
                at,
            );
        } else if let Some(id) = owner.filter(|&id| self.catalog[id].column(&old.name).is_some()) {
            self.rename_column(id, &old.name, &new);
        } else if let Some(id) = owner.or_else(|| self.catalog.select(has_part).pop()) {
            self.catalog[id].rename_part(&old.name, &new);
        } else if let Some(&id) = self
            .catalog
            .overloads(&old, &self.search_path, |_| true)
            .first()
        {
            let schema = self
                .catalog
                .routine(id)
                .map(|it| it.name.schema.clone())
                .unwrap_or_default();
            self.catalog.rename_routine(id, Name { schema, name: new });
        } else if is_part {
            return Err(Unreadable::missing(
                at.span(),
                format!("there is no `{old}` to rename"),
            ));
        }
        Ok(())
    }

    pub(super) fn alter_index(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        cursor.eat("IF EXISTS");
        let name = cursor.name()?;
        let table = match cursor.eat("ON") {
            true => Some(self.existing(&mut cursor)?),
            false => self.find_index(&name).map(|(table, _)| table),
        };
        let Some(table) = table.map(|id| &mut self.catalog[id]) else {
            return Ok(());
        };
        if cursor.eat("RENAME TO") {
            table.rename_part(&name.name, &cursor.identifier()?);
        } else if cursor.at_any("DISABLE UNUSABLE REBUILD") {
            let indexes = table
                .indexes
                .iter_mut()
                .filter(|it| it.name == name.name || name.name == "all" && cursor.at("DISABLE"));
            indexes.for_each(|it| it.is_enforced = cursor.at("REBUILD"));
        }
        Ok(())
    }

    fn alter_routine(&mut self, mut cursor: Cursor<'_>, kind: &Cursor<'_>) -> Read<()> {
        cursor.eat("IF EXISTS");
        let mut at_name = cursor;
        let mut found = self.find_routines(&mut cursor, kind)?;
        if found.is_empty() && cursor.has("VOLATILE") {
            // The signature may be spelled in a way that we miss, and this must not be.
            found = self
                .catalog
                .overloads(&at_name.name()?, &self.search_path, |_| true);
        }
        for id in found {
            let Some(routine) = self.catalog.routine_mut(id) else {
                continue;
            };
            match moved(&routine.name, &mut { cursor })? {
                Some(name) => self.catalog.rename_routine(id, name),
                None => {
                    routine.volatility = routine::volatility(cursor).unwrap_or(routine.volatility)
                }
            }
        }
        Ok(())
    }

    fn rename_hook(&mut self, mut cursor: Cursor<'_>, kind: HookKind) -> Read<()> {
        let old = cursor.name()?.name;
        let tables = self.tables_with_hook(&mut cursor, kind, &old);
        if cursor.eat("RENAME TO") {
            let new = cursor.identifier()?;
            for table in tables {
                self.catalog[table]
                    .hooks
                    .iter_mut()
                    .filter(|it| it.is(kind, &old))
                    .for_each(|it| it.name.clone_from(&new));
            }
        }
        Ok(())
    }

    /// The table after ON, or else any that has the hook.
    pub(super) fn tables_with_hook(
        &self,
        cursor: &mut Cursor<'_>,
        kind: HookKind,
        name: &str,
    ) -> Vec<RelationId> {
        match cursor.eat("ON") {
            true => Vec::from_iter(self.existing(cursor).ok()),
            false => self
                .catalog
                .select(|it| it.hooks.iter().any(|hook| hook.is(kind, name))),
        }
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
        cursor.eat("IF EXISTS");
        let schema = cursor.identifier()?;
        if cursor.eat("TRANSFER") {
            cursor.take(if cursor.peek_nth(1).to_string() == "::" {
                2
            } else {
                0
            });
            let written = cursor.name()?;
            let meant: Vec<_> = self.catalog.meanings(&written, &self.search_path).collect();
            self.move_objects(|name| meant.contains(name), &schema);
        } else if cursor.eat("RENAME TO") {
            let new = cursor.identifier()?;
            self.move_objects(|name| name.schema == schema, &new);
            self.catalog.created_schemas.insert(new);
        }
        Ok(())
    }

    fn move_objects(&mut self, is_moved: impl Fn(&Name) -> bool, schema: &str) {
        let moved = |name: &Name| Name {
            schema: schema.to_owned(),
            name: name.name.clone(),
        };
        for id in self.catalog.select(|it| is_moved(&it.name)) {
            self.catalog.rename(id, moved(&self.catalog[id].name), true);
        }
        for id in self.catalog.select_routines(|it| is_moved(&it.name)) {
            self.catalog
                .routine(id)
                .map(|it| moved(&it.name))
                .into_iter()
                .for_each(|name| self.catalog.rename_routine(id, name));
        }
        let types = self.catalog.types.drain();
        self.catalog.types = types
            .map(|(name, definition)| {
                (
                    if is_moved(&name) { moved(&name) } else { name },
                    definition,
                )
            })
            .collect();
    }
}

/// A name that a T-SQL procedure takes in a string, or bare.
pub fn name_in_string(mut argument: Cursor<'_>) -> Read<Written> {
    match argument
        .tokens
        .first()
        .filter(|_| string_of(argument.peek()).is_some())
    {
        Some(literal) => Cursor::new(
            &tokenize_string(literal, argument.dialect)?,
            argument.dialect,
            literal.span,
        )
        .name(),
        None => argument.name(),
    }
}

/// The name that `RENAME TO` or `SET SCHEMA` gives an object, if one of them comes next.
pub fn moved(name: &Name, cursor: &mut Cursor<'_>) -> Read<Option<Name>> {
    let mut name = name.clone();
    let is_bare_rename = cursor.dialect == Dialect::Mysql
        && cursor.at("RENAME")
        && !cursor.nth_is(1, "COLUMN INDEX KEY");
    if cursor.eat("RENAME TO") || cursor.eat("RENAME AS") || is_bare_rename && cursor.eat("RENAME")
    {
        let written = cursor.name()?;
        name = Name {
            schema: written.schema.unwrap_or(name.schema),
            name: written.name,
        };
    } else if cursor.eat("SET SCHEMA") {
        name.schema = cursor.identifier()?;
    } else {
        return Ok(None);
    }
    Ok(Some(name))
}
