//! Reads names from a cursor.

use sqlparser::tokenizer::Token;

use super::cursor::{Cursor, Placed, Read};
use crate::names::Written;

impl Cursor<'_> {
    /// Passes a stage, such as `@inbox/2024/`, which ends at a blank.
    pub fn eat_stage(&mut self) -> bool {
        if matches!(self.peek(), Token::SingleQuotedString(it) if it.starts_with('@')) {
            return !self.take(1).is_done();
        }
        let goes_on = |pair: &&[Placed]| {
            let [last, next] = [0, 1].map(|nth| &pair[nth].token.token);
            // The tokens of dynamic SQL all have one place.
            let touches = pair[0].span.end == pair[1].span.start
                || pair[0].span == pair[1].span
                    && !matches!((last, next), (Token::Word(_), Token::Word(_)));
            touches && !matches!(next, Token::LParen | Token::RParen | Token::Comma)
        };
        *self.peek() == Token::AtSign
            && !self
                .take(1 + self.tokens.windows(2).take_while(goes_on).count())
                .is_done()
    }

    /// A name, folded as the dialect does.
    pub fn identifier(&mut self) -> Read<String> {
        let name = match self.peek() {
            Token::Word(word) => self.dialect.fold(&word.value, word.quote_style.is_some()),
            Token::SingleQuotedString(text) if self.dialect.syntax().words.strings_may_be_names => {
                self.dialect.fold(text, true)
            }
            Token::DoubleQuotedString(text) => self.dialect.fold(text, true),
            _ => return self.expected("a name"),
        };
        self.take(1);
        Ok(name)
    }

    /// The parts of a dotted name. In T-SQL's `db..t`, one is empty.
    pub fn path(&mut self) -> Read<Vec<String>> {
        if self.dialect.syntax().words.has_identifier_clause
            && self.at("IDENTIFIER")
            && let Token::SingleQuotedString(name) = self.peek_nth(2)
            && *self.peek_nth(3) == Token::RParen
        {
            self.take(4);
            return Ok(name
                .split('.')
                .map(|part| {
                    self.dialect
                        .fold(part.trim_matches(['"', '`']), part.starts_with('"'))
                })
                .collect());
        }
        let mut parts = vec![self.part()?];
        while *self.peek() == Token::Period && *self.peek_nth(1) != Token::Mul {
            self.take(1);
            parts.push(match self.peek() {
                Token::Period => String::new(),
                _ => self.part()?,
            });
        }
        Ok(parts)
    }

    /// The name of a BigQuery project may have hyphens.
    fn part(&mut self) -> Read<String> {
        let mut part = self.identifier()?;
        while self.dialect.syntax().words.names_have_hyphens
            && let [hyphen, next, ..] = self.tokens
            && hyphen.token.token == Token::Minus
            && hyphen.span.end == next.span.start
            && matches!(next.token.token, Token::Word(_))
        {
            part += &self.take(2).text();
        }
        Ok(part)
    }

    /// A name that may have a schema, and a database before that.
    pub fn name(&mut self) -> Read<Written> {
        let (start, name) = (*self, Written::new(self.path()?, self.dialect));
        Ok(
            match start.peek_nth(start.tokens.len() - self.tokens.len() - 1) {
                Token::Word(last) => {
                    name.spelled(&last.value, last.quote_style.is_some(), self.dialect)
                }
                _ => name,
            },
        )
    }

    /// The names in the parentheses that come next.
    pub fn identifiers(&mut self) -> Read<Vec<String>> {
        let items = self.group()?.list().into_iter();
        items.map(|mut item| item.identifier()).collect()
    }

    /// The same, if parentheses come next.
    pub fn optional_identifiers(&mut self) -> Read<Vec<String>> {
        match self.at_group() {
            true => self.identifiers(),
            false => Ok(Vec::new()),
        }
    }
}
