//! Statements that are not carried out. They may have dropped keys, and a key that may be gone
//! must not be used.

use dlx_syntax::Span;
use sqlparser::tokenizer::Token;

use super::Replay;
use crate::Dialect;
use crate::catalog::RelationId;
use crate::parse::cursor::Cursor;
use crate::parse::tokenize::tokenize_built;
use crate::script::scanner::{Kind, Lexer};

/// Code with its strings opened up, as dynamic SQL is in those.
fn opened(code: &str, dialect: Dialect) -> String {
    let words = Lexer::new(code, dialect).map(|it| match it.kind {
        Kind::Quoted if it.text.starts_with('\'') => {
            it.text.replace(['\'', '$', '[', ']', '`', '"', '\\'], " ")
        }
        _ => it.text.to_owned(),
    });
    words.collect::<Vec<_>>().join(" ")
}

/// Whether code has a statement that creates, alters or drops a lasting part of the schema.
pub fn has_ddl(code: &str, dialect: Dialect) -> bool {
    let text = opened(code, dialect);
    let words: Vec<_> = Lexer::new(&text, dialect).collect();
    let kinds = "TABLE VIEW INDEX UNIQUE MATERIALIZED OR TRIGGER FUNCTION PROCEDURE";
    words
        .windows(2)
        .any(|pair| pair[0].is("CREATE ALTER DROP RENAME") && pair[1].is(kinds))
}

impl Replay {
    pub(super) fn distrust_code(&mut self, code: &str, place: Span) {
        match tokenize_built(&opened(code, self.dialect()), place, self.dialect()) {
            Ok(tokens) => self.distrust_altered(Cursor::new(&tokens, self.dialect(), place), true),
            Err(_) => self.distrust(self.catalog.select(|_| true)),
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
            if !statement.mentions("DROP RENAME INHERIT MODIFY CHANGE DISABLE") {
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
                    Some(_) if drops_index && target.eat("ON") => {
                        Vec::from_iter(self.existing(&mut target).ok())
                    }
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
