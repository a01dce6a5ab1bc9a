//! Triggers, on tables and on the database.

use super::{Modifiers, Replay};
use crate::bind::Subject;
use crate::bind::bodies;
use crate::catalog::needs;
use crate::catalog::{Code, Hook, HookKind, RelationId};
use crate::dialects::ddl::Triggers;
use crate::names::Name;
use crate::parse::Builder;
use crate::parse::cursor::{Cursor, Read};
use crate::parse::tokenize::string_of;

const TIMINGS: [(&str, &str); 3] = [
    ("BEFORE", "before"),
    ("AFTER", "after"),
    ("INSTEAD OF", "instead_of"),
];
pub const EVENTS: [&str; 4] = ["insert", "update", "delete", "truncate"];

impl Replay {
    pub(super) fn create_trigger(
        &mut self,
        mut cursor: Cursor<'_>,
        modifiers: Modifiers,
    ) -> Read<()> {
        let style = self.ddl().routines.triggers;
        let may_exist = cursor.eat("IF NOT EXISTS");
        let at_name = cursor;
        let name = self.new_name(&mut cursor, Modifiers::default())?;
        let mut when = cursor.take_until(|it| it.at("ON"));
        cursor.expect("ON")?;
        if cursor.at("NESTED TABLE") {
            cursor.skip_past("OF");
        }
        let is_global = self.ddl().routines.has_database_triggers
            && (cursor.at_any("DATABASE SCHEMA ALL PLUGGABLE") || cursor.nth_is(2, "SCHEMA"));
        let table = (!is_global)
            .then(|| self.existing(&mut cursor))
            .transpose()?;
        let mut options = take_options(&mut cursor);
        let owner = table.map_or(&name, |id| &self.catalog[id].name);
        let mut statements = Builder::at(&cursor);
        let is_compound = cursor.eat("COMPOUND TRIGGER");
        statements
            .words(if is_compound { "DECLARE" } else { "" })
            .copy(cursor);
        let code = Code::new(
            if style == Triggers::Function {
                &[]
            } else {
                &statements.tokens
            },
            self.setting(owner),
        );
        let mut hook = Hook::new(HookKind::Trigger, name.name.clone(), self.place(), code);
        if style == Triggers::Function {
            if !(cursor.eat("EXECUTE") && cursor.eat_any("FUNCTION PROCEDURE")) {
                return cursor.expected("EXECUTE FUNCTION");
            }
            hook.function = Some(
                self.catalog
                    .callee(cursor.name()?, Some(0), &self.session.path),
            );
        } else if cursor.is_done() {
            return cursor.expected("the body of the trigger");
        }
        let Some(table) = table else {
            self.add_database_hook(Hook {
                kind: HookKind::DatabaseTrigger,
                ..hook
            });
            return Ok(());
        };
        if style == Triggers::Function {
            let arguments = { cursor }.group().map(Cursor::list).unwrap_or_default();
            let word = |mut it: Cursor<'_>| {
                string_of(it.peek())
                    .map(str::to_owned)
                    .or_else(|| it.identifier().ok())
            };
            let columns = arguments
                .into_iter()
                .filter_map(|it| self.catalog[table].column(&word(it)?));
            hook.argument_columns = columns.map(|it| it.id).collect();
        }
        if style == Triggers::Batch {
            when = options;
        }
        hook.events = EVENTS.into_iter().filter(|event| when.has(event)).collect();
        if hook.events.is_empty() {
            return when.expected("INSERT, UPDATE, DELETE or TRUNCATE");
        }
        let sections = if is_compound { cursor } else { when };
        hook.timings = TIMINGS
            .iter()
            .filter(|(phrase, _)| sections.has(phrase))
            .map(|it| it.1)
            .collect();
        if hook.timings.is_empty() {
            // T-SQL's FOR means AFTER. SQLite lets the timing be left out, and means BEFORE.
            hook.timings.push(if style == Triggers::Batch {
                "after"
            } else {
                "before"
            });
        }
        if when.skip_past("UPDATE OF") {
            let names = when
                .take_until(|it| it.at("OR"))
                .list()
                .into_iter()
                .filter_map(|mut it| it.identifier().ok());
            hook.columns = names
                .filter_map(|name| Some(self.catalog[table].column(&name)?.id))
                .collect();
        }
        hook.is_per_row = style == Triggers::RowBlock
            || options.has("ROW")
            || is_compound && cursor.has("EACH ROW")
            || style == Triggers::Block && hook.timings == ["instead_of"];
        (hook.row_names, hook.is_enabled) = (row_names(options), !options.has("DISABLE"));
        if options.skip_past("WHEN") {
            hook.code.condition = options.tokens.into();
        }
        self.add_trigger(table, hook, &name, modifiers.replaces)
            .or_else(|what| at_name.already_exists(&what, may_exist))
    }

    /// Outside PostgreSQL, a trigger's name is unique in its schema.
    fn add_trigger(
        &mut self,
        table: RelationId,
        hook: Hook,
        name: &Name,
        replaces: bool,
    ) -> Result<(), String> {
        let has_namesake =
            |hooks: &[Hook]| hooks.iter().any(|it| it.is(HookKind::Trigger, &hook.name));
        if has_namesake(&self.catalog[table].hooks) && !replaces {
            return Err(format!("trigger `{}`", hook.name));
        }
        if replaces && self.ddl().routines.triggers != Triggers::Function {
            for other in self.catalog.with_name(&name.name, |it| {
                it.name.schema == name.schema && has_namesake(&it.hooks)
            }) {
                self.catalog[other]
                    .hooks
                    .retain(|it| !it.is(HookKind::Trigger, &name.name));
            }
        }
        self.add_hook(table, hook);
        Ok(())
    }

    pub(super) fn add_hook(&mut self, table: RelationId, mut hook: Hook) {
        if self.ddl().binds_at_creation {
            let texts = [&hook.code.statements, &hook.code.condition]
                .map(|it| Cursor::of(it, self.dialect()));
            let named = texts
                .into_iter()
                .flatten()
                .flat_map(|it| needs::of_text(&self.catalog, it, &self.session.path));
            hook.needs = named.collect();
            let subject = Subject {
                table,
                row_names: hook.row_names.clone(),
            };
            bodies::bind_now(&self.catalog, &mut hook.code, Some(subject));
        }
        let hooks = &mut self.catalog[table].hooks;
        hooks.retain(|old| !old.is(hook.kind, &hook.name));
        hooks.push(hook);
    }

    pub(super) fn add_database_hook(&mut self, hook: Hook) {
        self.catalog
            .remove_hooks(|old| old.is(hook.kind, &hook.name));
        self.catalog.hooks.push_back_mut(hook);
    }

    pub(super) fn create_event_trigger(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let name = self.new_name(&mut cursor, Modifiers::default())?;
        let mut hook = Hook::new(
            HookKind::DatabaseTrigger,
            name.name.clone(),
            self.place(),
            Code::new(&[], self.setting(&name)),
        );
        cursor.skip_past("EXECUTE");
        cursor.take(1);
        hook.function = Some(
            self.catalog
                .callee(cursor.name()?, Some(0), &self.session.path),
        );
        self.add_database_hook(hook);
        Ok(())
    }
}

/// Splits off what stands between a trigger's table and its body.
fn take_options<'a>(cursor: &mut Cursor<'a>) -> Cursor<'a> {
    let start = *cursor;
    match cursor.dialect.ddl().routines.triggers {
        Triggers::RowStatement => {
            cursor.skip_past("ROW");
            if cursor.eat_any("FOLLOWS PRECEDES") {
                cursor.take(1);
            }
        }
        Triggers::Batch => {
            cursor.take_until(|it| it.at_any("FOR AFTER INSTEAD"));
            cursor.take_until(|it| it.at("AS"));
            let options = start.up_to(cursor);
            cursor.take(1);
            return options;
        }
        _ => _ = cursor.take_until(|it| it.at_any("BEGIN DECLARE EXECUTE CALL COMPOUND")),
    }
    start.up_to(cursor)
}

fn row_names(mut options: Cursor<'_>) -> Vec<String> {
    let usual = if options.dialect.ddl().routines.triggers == Triggers::Batch {
        ["inserted", "deleted"]
    } else {
        ["new", "old"]
    };
    let mut names = Vec::from(usual.map(str::to_owned));
    options.skip_past("REFERENCING");
    while options.eat_any("NEW OLD PARENT") {
        options.eat_any("TABLE ROW");
        options.eat("AS");
        names.extend(options.identifier());
    }
    names
}
