//! The texts that the variables of a script hold.

use super::Replay;
use super::built::Built;
use super::reach::HOLE;
use crate::parse::cursor::Cursor;
use sqlparser::tokenizer::Token;

impl Replay {
    pub(super) fn set_variable(&mut self, name: String, mut value: Built) {
        let old = self
            .block
            .variables
            .remove(&name)
            .filter(|_| self.block.is_unsure);
        if let Some(old) = old.filter(|it| it.texts != [""]) {
            value = old.or(value);
            value.is_exact = false;
        }
        self.block.variables.insert(name, value);
    }

    /// A declaration or an assignment.
    pub(super) fn assign(&mut self, mut cursor: Cursor<'_>) {
        let (mut start, Ok(name)) = (cursor, cursor.identifier()) else {
            return;
        };
        if start.has("CURSOR") && start.mentions("SELECT") {
            let name = if start.eat("CURSOR") {
                start.identifier().unwrap_or_default()
            } else {
                name
            };
            start.take_until(|it| it.at_any("SELECT WITH"));
            return self.assign_row(&name, start);
        }
        let appends = *cursor.peek() == Token::Plus;
        cursor.take_until(|it| {
            matches!(it.peek(), Token::Eq | Token::Assignment) || it.at("DEFAULT")
        });
        let value = match appends {
            true => self.built(start.take(1)).then(&self.built(cursor.after(1))),
            false => self.built(cursor.after(1)),
        };
        self.set_variable(name, value);
    }

    /// Gives `row.name` and `row.1` the value of each item of a query.
    fn assign_row(&mut self, row: &str, query: Cursor<'_>) {
        for (at, (name, value)) in self.built_items(query).into_iter().enumerate() {
            self.block
                .variables
                .insert(format!("{row}.{name}"), value.clone());
            self.block.variables.insert(format!("{row}.{at}"), value);
        }
    }

    /// `FOR row IN query`
    pub(super) fn assign_loop_variable(&mut self, mut head: Cursor<'_>) {
        head.eat_any("FOR FOREACH");
        let (Ok(name), true) = (head.identifier(), head.skip_past("IN")) else {
            return;
        };
        let query = { head }.group().unwrap_or(head);
        self.block.variables.remove(&format!("{name}.0"));
        if query.at_any("SELECT WITH") {
            self.assign_row(&name, query);
        }
        let first = self.block.variables.get(&format!("{name}.0")).cloned();
        self.block
            .variables
            .insert(name, first.unwrap_or(Built::hole(HOLE)));
    }

    /// `SELECT … INTO a`, `SELECT @a = …` and `FETCH … INTO a`.
    pub(super) fn select_into_variables(&mut self, statement: Cursor<'_>) {
        let mut targets = statement;
        let source = targets.take_until(|it| it.at("INTO"));
        let mut values = Vec::new();
        if statement.at("SELECT")
            && (targets.at("INTO") || statement.at_each_token().any(|it| it.at_variable()))
        {
            values = self.built_items(statement);
        } else if !statement.at("FETCH") {
            return;
        }
        if !targets.eat("INTO") {
            values.retain(|(name, _)| name.starts_with('@'));
            return values
                .into_iter()
                .for_each(|(name, value)| self.set_variable(name, value));
        }
        targets.eat("STRICT");
        let cursor = source
            .after(source.tokens.len() - 1)
            .identifier()
            .unwrap_or_default();
        for (at, mut target) in targets
            .take_until(|it| it.at("FROM"))
            .list()
            .into_iter()
            .enumerate()
        {
            let fetched = || self.block.variables.get(&format!("{cursor}.{at}"));
            let value = values.get(at).map(|it| &it.1).or_else(fetched).cloned();
            if let Ok(name) = target.identifier() {
                self.set_variable(name, value.unwrap_or(Built::hole(HOLE)));
            }
        }
    }
}
