//! Statements that are not DDL but bear on it: transactions, the search path, DO and SELECT.

use sqlparser::tokenizer::Token;

use super::{Modifiers, Replay};
use crate::sql::lexer::{Kind, Lexer};
use crate::sql::tokens::{Cursor, Read, tokenize};

impl Replay {
    pub(super) fn session_statement(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        if cursor.eat_any("BEGIN START") {
            if self.savepoints.is_empty() {
                self.savepoints.push((None, self.catalog.clone()));
            }
        } else if cursor.eat_any("COMMIT END") {
            self.savepoints.clear();
        } else if cursor.eat("SAVEPOINT") {
            self.savepoints
                .push((Some(cursor.identifier()?), self.catalog.clone()));
        } else if cursor.eat("RELEASE") {
            let at = self.savepoint(cursor)?;
            self.savepoints.truncate(at);
        } else if cursor.eat_any("ROLLBACK ABORT") {
            return self.roll_back(cursor);
        } else if cursor.eat("RESET") {
            if cursor.at_any("search_path ALL") {
                self.start_script();
            }
        } else if cursor.eat("SET") {
            self.set(cursor);
        } else if cursor.at_any("SELECT WITH") || cursor.at_group() {
            return self.select(cursor);
        } else if cursor.at("DO") {
            return self.anonymous_block(cursor);
        } else {
            return cursor.expected("a statement");
        }
        Ok(())
    }

    fn savepoint(&self, mut cursor: Cursor<'_>) -> Read<usize> {
        cursor.eat("SAVEPOINT");
        let name = Some({ cursor }.identifier()?);
        let found = self
            .savepoints
            .iter()
            .rposition(|(other, _)| *other == name);
        found.map_or_else(|| cursor.fail("there is no such savepoint"), Ok)
    }

    fn roll_back(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        if cursor.skip_past("TO") {
            let at = self.savepoint(cursor)?;
            self.savepoints.truncate(at + 1);
            self.catalog = self.savepoints[at].1.clone();
        } else if let Some((_, catalog)) = self.savepoints.drain(..).next() {
            self.catalog = catalog;
        }
        Ok(())
    }

    fn set(&mut self, mut cursor: Cursor<'_>) {
        cursor.eat_any("SESSION LOCAL");
        if !cursor.eat_any("search_path SCHEMA") {
            return;
        }
        _ = cursor.eat("TO") || cursor.eat_token(&Token::Eq);
        if cursor.at("DEFAULT") {
            return self.start_script();
        }
        let schema = |mut item: Cursor<'_>| match item.peek() {
            Token::SingleQuotedString(name) => Some(name.clone()),
            _ => item.identifier().ok(),
        };
        self.set_search_path(cursor.list().into_iter().filter_map(schema).collect());
    }

    fn select(&mut self, cursor: Cursor<'_>) -> Read<()> {
        let mut rest = cursor;
        let before = rest.take_until(|it| it.at_any("INTO INSERT MERGE"));
        if rest.eat("INTO") {
            let temporary = rest.eat_any("TEMP TEMPORARY");
            while rest.eat_any("UNLOGGED TABLE") {}
            let name = self.new_name(
                &mut rest,
                Modifiers {
                    temporary,
                    ..Modifiers::default()
                },
            )?;
            let tokens: Vec<_> = before.tokens.iter().chain(rest.tokens).cloned().collect();
            let query = Cursor::new(&tokens, cursor.dialect, cursor.span());
            return self.create_table_as(name, Vec::new(), query);
        }
        let mut call = cursor;
        if call.skip_past("set_config")
            && let [setting, value, ..] = call.group()?.list()[..]
            && matches!(setting.peek(), Token::SingleQuotedString(it) if it == "search_path")
            && let Token::SingleQuotedString(path) = value.peek()
        {
            let schema = |name: &str| {
                cursor
                    .dialect
                    .fold(name.trim_matches('"'), name.starts_with('"'))
            };
            self.set_search_path(path.split(',').map(str::trim).map(schema).collect());
        }
        Ok(())
    }

    /// A DO block is not run. That only matters if it has DDL, and then it may drop keys.
    fn anonymous_block(&mut self, cursor: Cursor<'_>) -> Read<()> {
        let body = cursor.tokens.iter().find_map(|it| match &it.token.token {
            Token::DollarQuotedString(body) => Some(&body.value),
            Token::SingleQuotedString(body) => Some(body),
            _ => None,
        });
        let Some(body) = body else {
            return cursor.expected("a block of code");
        };
        if !Lexer::new(body, cursor.dialect).any(|it| it.is("CREATE ALTER DROP EXECUTE")) {
            return Ok(());
        }
        // Dynamic SQL is in strings, so look inside those too.
        let opened = Lexer::new(body, cursor.dialect).map(|it| match it.kind {
            Kind::Quoted if !it.text.starts_with('"') => it.text.replace(['\'', '$'], " "),
            _ => it.text.to_owned(),
        });
        let text = opened.collect::<Vec<_>>().join(" ");
        let whole = dlx_syntax::Span::new(cursor.span().file, 0..text.len());
        if let Ok(tokens) = tokenize(&text, whole, cursor.dialect) {
            self.distrust_altered(Cursor::new(&tokens, cursor.dialect, whole));
        }
        cursor.fail("a DO block may change the schema, and is not run")
    }
}
