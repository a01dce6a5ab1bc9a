//! ALTER and RENAME, but for the actions on a table.

use std::rc::Rc;

use super::create::{is_undescribed, skip_view_option};
use super::dynamic::split_name;
use super::settings::Scope;
use super::{Modifiers, Replay, harmless, routine};
use crate::catalog::{AccessoryKind, HookKind, Name, Relation, RelationId, Rename, Written};
use crate::dialects::ddl::{Actions, Naming, References};
use crate::parse::cursor::{Cursor, Read, Unreadable};
use crate::parse::tokenize::{string_of, tokenize_string};

impl Replay {
    pub(super) fn alter(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        while skip_view_option(&mut cursor)
            || cursor.eat_any("ONLINE IGNORE DYNAMIC ICEBERG EXTERNAL PUBLIC STREAMING")
        {}
        if cursor.at_any(self.ddl().routines.redefined_by_alter)
            && (cursor.has("AS") || cursor.at("EVENT"))
        {
            return self.create(
                cursor,
                Modifiers {
                    replaces: true,
                    ..Modifiers::default()
                },
            );
        }
        cursor.eat_any("MATERIALIZED FOREIGN");
        let (kind, is_schema) = (cursor, self.ddl().names.database_is_schema);
        match () {
            () if cursor.at("VIEW LOG ON") => Ok(()),
            () if cursor.eat("SESSION") => {
                self.alter_session(cursor);
                Ok(())
            }
            () if cursor.eat_any("TABLE VIEW") => self.alter_table(cursor),
            () if cursor.eat("INDEX") => self.alter_index(cursor),
            () if cursor.eat_any("FUNCTION PROCEDURE AGGREGATE ROUTINE") => {
                self.alter_routine(cursor, &kind)
            }
            () if cursor.eat("TRIGGER") => self.alter_hook(cursor, HookKind::Trigger),
            () if cursor.eat("EVENT TRIGGER") => self.alter_hook(cursor, HookKind::DatabaseTrigger),
            () if cursor.eat("RULE") => self.alter_hook(cursor, HookKind::Rule),
            () if cursor.eat("POLICY") => self.create_policy(cursor),
            () if cursor.eat("SCHEMA") || is_schema && cursor.eat("DATABASE") => {
                self.alter_schema(cursor)
            }
            () if cursor.eat_any("TYPE DOMAIN") => {
                self.alter_accessory(AccessoryKind::Type, cursor)
            }
            () if cursor.eat("SEQUENCE") => self.alter_accessory(AccessoryKind::Sequence, cursor),
            () if cursor.eat("COLLATION") => self.alter_accessory(AccessoryKind::Collation, cursor),
            () if cursor.eat_any("TASK PIPE ALERT") => {
                cursor.eat("IF EXISTS");
                self.alter_event(&cursor.name()?.name, cursor)
            }
            () if self.ddl().session.inherits_settings && cursor.at_any("DATABASE ROLE USER") => {
                if cursor.skip_past("SET") {
                    self.set(cursor, Scope::LaterSessions);
                }
                Ok(())
            }
            () if cursor.at("DATABASE") => self.set_default_collation(None, cursor),
            () if is_undescribed(&cursor)
                || cursor.at_any("OPERATOR PACKAGE SYNONYM STREAM SEMANTIC")
                || cursor.at("SECURITY POLICY") =>
            {
                Ok(())
            }
            () => cursor.expected("a kind of object, such as TABLE"),
        }
    }

    /// RENAME, as a statement of its own.
    pub(super) fn rename_tables(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        if cursor.at("USER") {
            return Ok(());
        }
        // Without the word, it may be a sequence or a synonym.
        let may_be_missing = !cursor.eat_any("TABLE TABLES DICTIONARY") | cursor.eat("IF EXISTS");
        for mut pair in cursor.list() {
            let id = match self.existing(&mut pair) {
                Err(_) if may_be_missing => {
                    self.miss(true);
                    continue;
                }
                found => found?,
            };
            harmless::eat(&mut pair, "NOWAIT, WAIT #");
            pair.expect("TO")?;
            self.move_relation(
                id,
                self.new_name(&mut { pair }, Modifiers::default())?,
                pair,
            )?;
        }
        Ok(())
    }

    /// `EXCHANGE TABLES a AND b`
    pub(super) fn exchange_tables(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let mut names = cursor.take(usize::MAX).after(1);
        let first = self.existing(&mut names)?;
        names.expect("AND")?;
        self.catalog.swap_names(first, self.existing(&mut names)?);
        Ok(())
    }

    /// Gives a relation the name that a cursor stands at.
    pub(super) fn move_relation(
        &mut self,
        id: RelationId,
        mut name: Name,
        written: Cursor<'_>,
    ) -> Read<()> {
        if !written.at("SCHEMA") {
            let exact = { written }.name()?.exact;
            name = self.distinct_name(name, &exact, Some(id));
            self.catalog[id].exact_name = exact;
        }
        self.rename_relation(id, name, written)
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
        if self.ddl().keys.naming == Naming::AfterFirstColumn {
            for key in &mut self.catalog[id].foreign_keys {
                if let Some(nth) = key.name.strip_prefix(&format!("{from}_ibfk_")) {
                    key.name = format!("{to}_ibfk_{nth}");
                }
            }
        }
        let is_alone = self.session.renames_alone;
        if self.ddl().tables.references == References::Rewritten && !is_alone {
            Rc::make_mut(&mut self.catalog.renames).push(Rename::Table { from, to });
        }
        self.catalog.rename(id, name, !is_alone);
        Ok(())
    }

    /// T-SQL's `sp_rename 'table.old', 'new', 'COLUMN'`, for any kind of object.
    pub(super) fn sp_rename(&mut self, at: Cursor<'_>, arguments: &[Cursor<'_>]) -> Read<()> {
        let argument = |name: &str, nth: usize| {
            let mut all = arguments.iter().map(|&it| split_name(it)).enumerate();
            all.find(|(at, it)| it.0.as_ref().map_or(*at == nth, |it| it == name))
                .map(|(_, it)| it.1)
        };
        let (Some(old), Some(mut new)) = (argument("@objname", 0), argument("@newname", 1)) else {
            return at.expected("an old name and a new one");
        };
        if old.at_variable() || new.at_variable() {
            let code = format!("ALTER TABLE {} RENAME", self.built(old).texts.concat());
            let owner = code
                .rsplit_once('.')
                .map(|it| format!(" ; {} RENAME", it.0));
            self.withdraw_for_code(&(code + &owner.unwrap_or_default()), at.span());
            return at.fail("which object it renames is not known");
        }
        let old = name_in_string(old)?;
        let new = string_of(new.peek())
            .map(str::to_lowercase)
            .map_or_else(|| new.identifier(), Ok)?;
        let kind = argument("@objtype", 2)
            .and_then(|it| string_of(it.peek()))
            .unwrap_or_default()
            .to_lowercase();
        let (mut parts, path) = (old.parts(), &self.session.path);
        parts.pop();
        let owner = self.catalog.find(&Written::new(parts, at.dialect), path);
        let is_part = matches!(&*kind, "column" | "index");
        let has_part = |it: &Relation| {
            it.has_constraint(&old.name) || it.hooks.iter().any(|hook| hook.name == old.name)
        };
        if let Some(id) = self.catalog.find(&old, path).filter(|_| !is_part) {
            let name = Name {
                name: new,
                ..self.catalog[id].name.clone()
            };
            return self.rename_relation(id, name, at);
        } else if let Some(id) =
            owner.filter(|&id| kind != "index" && self.catalog[id].column(&old.name).is_some())
        {
            self.rename_column(id, &old.name, &new);
        } else if let Some(id) = owner.or_else(|| self.catalog.with_name(&old.name, has_part).pop())
        {
            self.rename_index(id, &old.name, &new);
        } else if let Some(&id) = self.catalog.overloads(&old, path, |_| true).first() {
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
        } else {
            self.miss_index(&old.name, false, at.span());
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
                .overloads(&at_name.name()?, &self.session.path, |_| true);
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

    fn alter_hook(&mut self, mut cursor: Cursor<'_>, kind: HookKind) -> Read<()> {
        let (at_name, old) = (cursor, cursor.name()?.name);
        let at_name = at_name.up_to(&cursor);
        let tables = self.tables_with_hook(&mut cursor, kind, &old);
        if cursor.at_any("ENABLE DISABLE") {
            let is_on = cursor.at("ENABLE") && !cursor.nth_is(1, "REPLICA");
            tables
                .into_iter()
                .for_each(|id| self.switch_hooks(id, kind, at_name, is_on));
            self.switch_database_hook(at_name, is_on);
        } else if cursor.eat("RENAME TO") {
            let new = cursor.identifier()?;
            if let Some(at) = self.catalog.hooks.iter().position(|it| it.is(kind, &old)) {
                self.catalog.hooks[at].name.clone_from(&new);
            }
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
                .with_name(name, |it| it.hooks.iter().any(|hook| hook.is(kind, name))),
        }
    }

    fn alter_schema(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        cursor.eat("IF EXISTS");
        let schema = match super::table_options::at_option(&cursor) {
            true => self.session.path[0].clone(),
            false => self
                .catalog
                .full_schema(&cursor.path()?.join("."), &self.session.path),
        };
        self.set_default_collation(Some(schema.clone()), cursor)?;
        if cursor.eat("TRANSFER") {
            cursor.take(if cursor.peek_nth(1).to_string() == "::" {
                2
            } else {
                0
            });
            let written = cursor.name()?;
            let meant: Vec<_> = self
                .catalog
                .meanings(&written, &self.session.path)
                .collect();
            self.move_objects(|name| meant.contains(name), &schema);
        } else if cursor.eat("RENAME TO") {
            let new = cursor.identifier()?;
            self.move_objects(|name| name.schema == schema, &new);
            self.catalog.created_schemas.remove_mut(&schema);
            self.catalog.created_schemas.insert_mut(new);
        } else if cursor.eat("SWAP WITH") {
            let other = self
                .catalog
                .full_schema(&cursor.path()?.join("."), &self.session.path);
            for (from, to) in [(&*schema, "\0"), (&other, &schema), ("\0", &other)] {
                self.move_objects(|name| name.schema == from, to);
            }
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
        let accessories = self.catalog.accessories().filter(|it| is_moved(&it.1.name));
        for (id, name) in Vec::from_iter(accessories.map(|(id, it)| (id, moved(&it.name)))) {
            self.rename_accessory(id, name);
        }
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
    let is_bare_rename = cursor.dialect.ddl().tables.actions == Actions::Simultaneous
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
