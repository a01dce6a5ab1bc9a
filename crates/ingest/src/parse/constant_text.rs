//! Strings whose text is known without running anything: dynamic SQL that can be analysed.

use sqlparser::tokenizer::Token;

use crate::parse::cursor::Cursor;
use crate::parse::tokenize::string_of;

/// Branches multiply the texts that a variable may hold. Past this many it counts as unknown.
const MOST_TEXTS: usize = 16;
const MOST_BYTES: usize = 1 << 20;

/// The texts that a string may be. A variable that is still NULL has none.
#[derive(Clone, Default)]
pub struct Texts(pub Vec<String>);

impl Texts {
    fn checked(self) -> Option<Self> {
        (self.0.len() <= MOST_TEXTS && self.0.iter().all(|it| it.len() <= MOST_BYTES))
            .then_some(self)
    }

    pub fn or(mut self, other: &Self) -> Option<Self> {
        for text in &other.0 {
            if !self.0.contains(text) {
                self.0.push(text.clone());
            }
        }
        self.checked()
    }

    fn then(self, other: &Self) -> Option<Self> {
        let joined = self
            .0
            .iter()
            .flat_map(|start| other.0.iter().map(move |end| format!("{start}{end}")));
        Self(joined.collect()).checked()
    }

    /// The value of an expression made of literals, concatenation and such variables.
    pub fn of(mut cursor: Cursor<'_>, variable: &dyn Fn(&str) -> Option<Texts>) -> Option<Self> {
        let mut whole = Self(vec![String::new()]);
        (!cursor.is_done()).then_some(())?;
        let mut open = 0_usize;
        while !cursor.is_done() {
            match cursor.peek() {
                Token::StringConcat | Token::Plus => {}
                Token::Comma if open > 0 => {}
                Token::LParen => open += 1,
                Token::RParen => open = open.checked_sub(1)?,
                _ if cursor.at("CONCAT") && *cursor.peek_nth(1) == Token::LParen => {}
                token if let Some(text) = string_of(token) => {
                    whole = whole.then(&Self(vec![text.to_owned()]))?
                }
                _ => whole = whole.then(&variable(&{ cursor }.identifier().ok()?)?)?,
            }
            cursor.take(1);
        }
        Some(whole)
    }
}
