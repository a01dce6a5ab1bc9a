//! Statements that are not carried out. They may have dropped keys, and a key that may be gone
//! must not be used.

use dlx_syntax::Span;
use sqlparser::tokenizer::Token;

use super::Replay;
use crate::sql::Dialect;
use crate::sql::catalog::RelationId;
use crate::sql::lexer::{Kind, Lexer};
use crate::sql::tokens::{Cursor, Read, tokenize};

/// The code of a DO block or a routine.
pub fn body<'a>(mut cursor: Cursor<'a>) -> Option<&'a str> {
    cursor.take_until(|it| {
        matches!(it.peek(), Token::DollarQuotedString(_)) || it.at("AS") || it.at("DO")
    });
    cursor.tokens.iter().find_map(|it| match &it.token.token {
        Token::DollarQuotedString(body) => Some(body.value.as_str()),
        Token::SingleQuotedString(body) => Some(body),
        _ => None,
    })
}

/// Code with its strings opened up, as dynamic SQL is in those.
fn opened(code: &str) -> String {
    let words = Lexer::new(code, Dialect::Postgres).map(|it| match it.kind {
        Kind::Quoted if !it.text.starts_with('"') => it.text.replace(['\'', '$'], " "),
        _ => it.text.to_owned(),
    });
    words.collect::<Vec<_>>().join(" ")
}

/// Whether code has a statement that starts with one of `verbs` and is about tables or views.
pub fn has_ddl(code: &str, verbs: &str) -> bool {
    let text = opened(code);
    let words: Vec<_> = Lexer::new(&text, Dialect::Postgres).collect();
    let kinds = "TABLE VIEW INDEX UNIQUE MATERIALIZED OR TRIGGER FUNCTION PROCEDURE";
    words
        .windows(2)
        .any(|pair| pair[0].is(verbs) && pair[1].is(kinds))
}

impl Replay {
    pub(super) fn anonymous_block(&mut self, cursor: Cursor<'_>) -> Read<()> {
        match body(cursor) {
            None => cursor.expected("a block of code"),
            Some(code) if has_ddl(code, "CREATE ALTER DROP") => {
                self.distrust_code(code, cursor.span());
                cursor.fail("a DO block may change the schema, and is not run")
            }
            Some(_) => Ok(()),
        }
    }

    /// Looks for calls of routines that change the schema.
    pub(super) fn calls(&mut self, cursor: Cursor<'_>) -> Read<()> {
        let mut outcome = Ok(());
        for cursor in cursor.at_each_token() {
            let mut call = cursor;
            if let Some(name) = call.name().ok().filter(|_| call.at_group()) {
                let overloads = self
                    .catalog
                    .overloads(&name, &self.search_path, |_| true)
                    .into_iter();
                let bodies = overloads.filter_map(|id| self.catalog.routine(id)?.ddl_body.clone());
                for code in bodies.collect::<Vec<_>>() {
                    self.distrust_code(&code, cursor.span());
                    outcome =
                        cursor.fail(format!("`{name}` may change the schema, and is not run"));
                }
            }
        }
        outcome
    }

    fn distrust_code(&mut self, code: &str, place: Span) {
        let text = opened(code);
        let whole = Span::new(place.file, 0..text.len());
        match tokenize(&text, whole, Dialect::Postgres) {
            Ok(tokens) => {
                let cursor = Cursor::new(&tokens, Dialect::Postgres, whole);
                self.distrust_altered(cursor, cursor.mentions("EXECUTE"));
            }
            Err(_) if has_ddl(code, "ALTER DROP") => self.distrust(self.catalog.select(|_| true)),
            Err(_) => {}
        }
    }

    /// Distrusts the tables from which these statements take something. If they are dynamic, a
    /// name that is put together at run time may mean any table.
    pub(super) fn distrust_altered(&mut self, cursor: Cursor<'_>, is_dynamic: bool) {
        for mut statement in cursor.at_each_token() {
            let (alters, drops_index) = (statement.at("ALTER TABLE"), statement.at("DROP INDEX"));
            if !(alters || drops_index || statement.at("DROP TABLE")) {
                continue;
            }
            let length = statement
                .tokens
                .iter()
                .position(|it| it.token.token == Token::SemiColon);
            statement.tokens = &statement.tokens[..length.unwrap_or(statement.tokens.len())];
            if !statement.mentions("DROP RENAME INHERIT") {
                continue;
            }
            while statement.eat_any("ALTER DROP TABLE INDEX CONCURRENTLY IF EXISTS ONLY") {}
            let is_whole =
                |rest: &Cursor<'_>| matches!(rest.peek(), Token::Word(_) | Token::Mul | Token::EOF);
            // DROP takes a list of names; the commas of ALTER separate actions.
            for mut target in statement
                .list()
                .into_iter()
                .take(if alters { 1 } else { usize::MAX })
            {
                let tables = match target.name().ok().filter(|_| is_whole(&target)) {
                    Some(name) if drops_index => {
                        Vec::from_iter(self.find_index(&name).map(|(table, _)| table))
                    }
                    Some(name) => Vec::from_iter(self.catalog.find(&name, &self.search_path)),
                    None if is_dynamic && (alters || drops_index) => self.catalog.select(|_| true),
                    None => Vec::new(),
                };
                self.distrust(tables);
            }
        }
    }

    fn distrust(&mut self, tables: Vec<RelationId>) {
        for id in tables {
            if !self.catalog[id].indexes.is_empty() || self.catalog[id].view.is_none() {
                self.catalog[id].distrust("a statement that may change it was not read");
            }
        }
    }
}
