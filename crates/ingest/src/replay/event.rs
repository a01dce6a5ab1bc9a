//! Jobs that the server starts: MySQL's events, and Snowflake's tasks, pipes and alerts.

use super::{Modifiers, Replay};
use crate::catalog::needs;
use crate::catalog::{Code, Hook, HookKind};
use crate::parse::Builder;
use crate::parse::cursor::{Cursor, Read};

/// The names after AFTER.
fn predecessors(mut options: Cursor<'_>) -> Vec<String> {
    let is_listed = options.skip_past("AFTER");
    let names = options
        .take_until(|it| it.at("WHEN"))
        .list()
        .into_iter()
        .filter(|_| is_listed);
    names
        .filter_map(|mut it| Some(it.name().ok()?.name))
        .collect()
}

impl Replay {
    pub(super) fn create_event(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let kind = cursor.take(1);
        let may_exist = cursor.eat("IF NOT EXISTS");
        let name = self.new_name(&mut cursor, Modifiers::default())?;
        let opens = |it: &Cursor<'_>| match () {
            () if kind.at("EVENT") => it.at("DO"),
            () if kind.at("ALERT") => it.at("IF"),
            () => it.at("AS") && !it.nth_is(1, "USER"),
        };
        let options = cursor.take_until(opens);
        if cursor.is_done() {
            return self.alter_event(&name.name, options);
        } else if may_exist
            && self
                .catalog
                .hooks
                .iter()
                .any(|it| it.is(HookKind::Event, &name.name))
        {
            return Ok(());
        }
        let mut statements = Builder::at(&cursor);
        statements.copy(cursor.after(usize::from(!kind.at("ALERT"))));
        if kind.at("ALERT") {
            statements
                .token(sqlparser::tokenizer::Token::SemiColon)
                .words("END IF");
        }
        let code = Code::new(&statements.tokens, self.setting(&name));
        let mut hook = Hook::new(HookKind::Event, name.name, self.place(), code);
        hook.needs = needs::of_text(&self.catalog, options, &hook.code.setting.search_path);
        (hook.follows, hook.is_enabled) = (predecessors(options), !options.has("DISABLE"));
        self.add_database_hook(hook);
        Ok(())
    }

    pub(super) fn alter_event(&mut self, name: &str, mut action: Cursor<'_>) -> Read<()> {
        let Some(at) = self
            .catalog
            .hooks
            .iter()
            .position(|it| it.is(HookKind::Event, name))
        else {
            return Ok(());
        };
        let (named, hook) = (predecessors(action), &mut self.catalog.hooks[at]);
        hook.is_enabled = action.has("ENABLE") || hook.is_enabled && !action.has("DISABLE");
        if action.at("ADD AFTER") {
            hook.follows.extend(named);
        } else if action.at("REMOVE AFTER") {
            hook.follows.retain(|it| !named.contains(it));
        } else if action.eat("MODIFY AS") {
            hook.code.statements = action.tokens.into();
        } else if action.skip_past("RENAME TO") {
            hook.name = action.name()?.name;
        }
        Ok(())
    }
}
