//! A statement's tokens, and a cursor for reading DDL from them.

use dlx_syntax::Span;
use sqlparser::tokenizer::{Token, TokenWithSpan};

pub use super::unreadable::{Cause, Read, Unreadable};
use crate::Dialect;
use crate::script::scanner::is_keyword;

#[derive(Clone)]
pub struct Placed {
    pub token: TokenWithSpan,
    pub span: Span,
}

impl Placed {
    /// A token that the script does not have, placed where it is wanted.
    pub fn made(token: Token, span: Span) -> Self {
        let token = TokenWithSpan::wrap(token);
        Self { token, span }
    }
}

/// Whether a token is one of the space-separated keywords.
pub fn is_any(token: &Token, keywords: &str) -> bool {
    matches!(token, Token::Word(word) if word.quote_style.is_none() && is_keyword(&word.value, keywords))
}

/// The tokens that are still to be read.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub tokens: &'a [Placed],
    pub dialect: Dialect,
    /// What to blame once the tokens run out.
    end: Span,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: &'a [Placed], dialect: Dialect, whole: Span) -> Self {
        let end = tokens.last().map_or(whole, |last| last.span);
        Self {
            tokens,
            dialect,
            end,
        }
    }

    /// A cursor over tokens, if there are any.
    pub fn of(tokens: &'a [Placed], dialect: Dialect) -> Option<Self> {
        Some(Self::new(tokens, dialect, tokens.last()?.span))
    }

    pub fn is_done(&self) -> bool {
        self.tokens.is_empty()
    }

    pub fn span(&self) -> Span {
        self.tokens.first().map_or(self.end, |next| next.span)
    }

    pub fn peek_nth(&self, nth: usize) -> &'a Token {
        self.tokens
            .get(nth)
            .map_or(&Token::EOF, |it| &it.token.token)
    }

    pub fn peek(&self) -> &'a Token {
        self.peek_nth(0)
    }

    pub fn fail<T>(&self, reason: impl Into<String>) -> Read<T> {
        Err(Unreadable::new(self.span(), reason))
    }

    pub fn expected<T>(&self, what: &str) -> Read<T> {
        match self.peek() {
            Token::EOF => self.fail(format!("expected {what} after this")),
            found => self.fail(format!(
                "expected {what}, found `{}`",
                crate::dialects::clip(&found.to_string(), 40)
            )),
        }
    }

    /// The cursor as it would stand at each remaining token, those inside groups included.
    pub fn at_each_token(self) -> impl Iterator<Item = Cursor<'a>> {
        (0..self.tokens.len()).map(move |at| Cursor {
            tokens: &self.tokens[at..],
            ..self
        })
    }

    /// What becomes of creating something that exists: nothing under IF NOT EXISTS, else an error.
    pub fn already_exists(&self, what: &str, may_exist: bool) -> Read<()> {
        match may_exist {
            true => Ok(()),
            false => Err(Unreadable {
                cause: Cause::Exists,
                ..Unreadable::new(self.span(), format!("{what} already exists"))
            }),
        }
    }

    /// Splits off the first `count` tokens.
    pub fn take(&mut self, count: usize) -> Cursor<'a> {
        let (taken, rest) = self.tokens.split_at(count.min(self.tokens.len()));
        self.tokens = rest;
        Cursor::new(taken, self.dialect, self.span())
    }

    /// The cursor as it would stand `count` tokens on.
    pub fn after(mut self, count: usize) -> Self {
        self.take(count);
        self
    }

    /// The tokens between here and `later`.
    pub fn up_to(mut self, later: &Cursor<'a>) -> Cursor<'a> {
        self.take(self.tokens.len() - later.tokens.len())
    }

    /// Splits off the next statement, and passes its semicolon.
    pub fn take_statement(&mut self) -> Cursor<'a> {
        let length = self
            .tokens
            .iter()
            .position(|it| it.token.token == Token::SemiColon);
        let statement = self.take(length.unwrap_or(self.tokens.len()));
        self.take(1);
        statement
    }

    /// Whether the token at a distance is one of the space-separated keywords.
    pub fn nth_is(&self, nth: usize, keywords: &str) -> bool {
        is_any(self.peek_nth(nth), keywords)
    }

    /// Whether the next token is a variable of T-SQL or MySQL.
    pub fn at_variable(&self) -> bool {
        matches!(self.peek(), Token::Word(word) if word.quote_style.is_none() && word.value.starts_with('@'))
    }

    /// Whether a query starts here, perhaps in parentheses.
    pub fn at_query(&self) -> bool {
        let first = self
            .tokens
            .iter()
            .find(|it| it.token.token != Token::LParen);
        let may_start_with_from = self.dialect.syntax().grammar().supports_from_first_select();
        let starts =
            |it| is_any(it, "SELECT WITH VALUES") || may_start_with_from && is_any(it, "FROM");
        first.is_some_and(|it| starts(&it.token.token))
    }

    /// Whether the next token is one of the space-separated keywords.
    pub fn at_any(&self, keywords: &str) -> bool {
        is_any(self.peek(), keywords)
    }

    /// Whether any remaining token, at any depth, is one of the keywords.
    pub fn mentions(&self, keywords: &str) -> bool {
        self.tokens
            .iter()
            .any(|it| is_any(&it.token.token, keywords))
    }

    /// Whether the next tokens are the space-separated keywords, in order.
    pub fn at(&self, phrase: &str) -> bool {
        phrase
            .split(' ')
            .enumerate()
            .all(|(nth, word)| is_any(self.peek_nth(nth), word))
    }

    pub fn eat(&mut self, phrase: &str) -> bool {
        self.at(phrase) && !self.take(phrase.split(' ').count()).is_done()
    }

    pub fn eat_any(&mut self, keywords: &str) -> bool {
        self.at_any(keywords) && !self.take(1).is_done()
    }

    pub fn eat_token(&mut self, token: &Token) -> bool {
        self.peek() == token && !self.take(1).is_done()
    }

    pub fn expect(&mut self, phrase: &str) -> Read<()> {
        match self.eat(phrase) {
            true => Ok(()),
            false => self.expected(phrase),
        }
    }

    /// The length of the next token, or of the bracketed group or CASE that it opens.
    fn item_length(&self) -> Option<usize> {
        let mut depth = 0;
        let opens_case = self.at("CASE");
        for (nth, placed) in self.tokens.iter().enumerate() {
            match &placed.token.token {
                Token::LParen | Token::LBracket | Token::LBrace => depth += 1,
                Token::RParen | Token::RBracket | Token::RBrace => depth -= 1,
                Token::Word(_) if nth == 0 && self.opens_angles() => {
                    return self.angles_length().or(Some(1));
                }
                _ if nth > 0 && *self.peek_nth(nth - 1) == Token::Period => {}
                word if opens_case && is_any(word, "CASE") => depth += 1,
                word if opens_case && is_any(word, "END") => depth -= 1,
                _ => {}
            }
            if depth <= 0 {
                return Some(nth + 1);
            }
        }
        None
    }

    fn opens_angles(&self) -> bool {
        *self.peek_nth(1) == Token::Lt && self.at_any(self.dialect.syntax().words.angled_types)
    }

    /// The length of a type such as `ARRAY<STRUCT<a INT64, b STRING>>`.
    fn angles_length(&self) -> Option<usize> {
        let mut depth = 0;
        let closes = |placed: &Placed| {
            depth += match placed.token.token {
                Token::Lt => 1,
                Token::Gt => -1,
                Token::ShiftRight => -2,
                _ => 0,
            };
            depth <= 0
        };
        self.tokens[1..]
            .iter()
            .position(closes)
            .map(|last| last + 2)
    }

    /// Passes one token, or one whole group.
    pub fn skip(&mut self) {
        self.take(self.item_length().unwrap_or(self.tokens.len()));
    }

    /// Splits off what comes before the first place, outside groups, where `stops` holds.
    pub fn take_until(&mut self, stops: impl Fn(&Cursor<'a>) -> bool) -> Cursor<'a> {
        let mut ahead = *self;
        while !ahead.is_done() && !stops(&ahead) {
            // After a dot, a keyword is a name.
            match ahead.peek() {
                Token::Period => {
                    _ = ahead.take(1 + usize::from(matches!(ahead.peek_nth(1), Token::Word(_))))
                }
                _ => ahead.skip(),
            }
        }
        self.take(self.tokens.len() - ahead.tokens.len())
    }

    /// Moves past the first `phrase` outside groups, and gives whether there is one.
    pub fn skip_past(&mut self, phrase: &str) -> bool {
        self.take_until(|ahead| ahead.at(phrase));
        self.eat(phrase)
    }

    /// Whether `phrase` occurs ahead, outside groups.
    pub fn has(&self, phrase: &str) -> bool {
        { *self }.skip_past(phrase)
    }

    pub fn at_group(&self) -> bool {
        *self.peek() == Token::LParen
    }

    /// The inside of the parentheses that come next.
    pub fn group(&mut self) -> Read<Cursor<'a>> {
        if !self.at_group() {
            return self.expected("`(`");
        }
        let Some(length) = self.item_length() else {
            return self.fail("this `(` is never closed");
        };
        let mut group = self.take(length);
        group.take(1);
        Ok(group.take(length - 2))
    }

    /// All that remains, split at the commas outside groups.
    pub fn list(mut self) -> Vec<Cursor<'a>> {
        let mut items = Vec::new();
        let mut has_more = !self.is_done();
        while has_more {
            items.push(self.take_until(|ahead| *ahead.peek() == Token::Comma));
            has_more = self.eat_token(&Token::Comma);
        }
        items
    }

    /// The remaining tokens as lower-case text, with blanks only between words.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for placed in self.tokens {
            match &placed.token.token {
                Token::Word(word) => {
                    if text.ends_with(|c: char| c.is_alphanumeric() || c == ')' || c == '_') {
                        text.push(' ');
                    }
                    text.push_str(&self.dialect.fold(&word.value, word.quote_style.is_some()));
                }
                other => text.push_str(&other.to_string()),
            }
        }
        text
    }
}
