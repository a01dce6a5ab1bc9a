//! A statement's tokens, and a cursor for reading DDL from them.

use dlx_syntax::Span;
use sqlparser::tokenizer::{Location, Token, TokenWithSpan, Tokenizer};

use super::Dialect;
use super::catalog::Written;
use super::lexer::is_keyword;

/// Why a statement could not be read, and where.
#[derive(Debug)]
pub struct Unreadable {
    pub span: Span,
    pub reason: String,
}

impl Unreadable {
    pub fn new(span: Span, reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self { span, reason }
    }
}

pub type Read<T> = Result<T, Unreadable>;

#[derive(Clone)]
pub struct Placed {
    pub token: TokenWithSpan,
    pub span: Span,
}

/// The tokens of the statement at `span`, without blanks and comments.
pub fn tokenize(text: &str, span: Span, dialect: Dialect) -> Read<Vec<Placed>> {
    let statement = &text[span.range()];
    let mut chars = statement.char_indices().peekable();
    let mut here = Location::new(1, 1);
    // Locations only ascend, so one pass turns them all into offsets.
    let mut offset_of = |wanted: Location| {
        while here < wanted
            && let Some((_, c)) = chars.next()
        {
            here = match c {
                '\n' => Location::new(here.line + 1, 1),
                _ => Location::new(here.line, here.column + 1),
            };
        }
        span.start + chars.peek().map_or(statement.len(), |&(offset, _)| offset)
    };
    match Tokenizer::new(dialect.grammar(), statement).tokenize_with_location() {
        Ok(mut tokens) => {
            tokens.retain(|it| !matches!(it.token, Token::Whitespace(_)));
            let place = |token: TokenWithSpan| Placed {
                span: Span::new(
                    span.file,
                    offset_of(token.span.start)..offset_of(token.span.end),
                ),
                token,
            };
            let placed: Vec<_> = tokens.into_iter().map(place).collect();
            // The tokenizer takes such a name for an operation on a column `u`.
            match placed.iter().find(|it| {
                ["U&\"", "u&\""]
                    .iter()
                    .any(|start| text[it.span.start..].starts_with(start))
            }) {
                Some(name) => Err(Unreadable::new(
                    name.span,
                    "names with Unicode escapes are not supported",
                )),
                None => Ok(placed),
            }
        }
        Err(error) => {
            let at = offset_of(error.location);
            Err(Unreadable::new(Span::new(span.file, at..at), error.message))
        }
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
                super::dialect::clip(&found.to_string(), 40)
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
            false => self.fail(format!("{what} already exists")),
        }
    }

    /// Splits off the first `count` tokens.
    fn take(&mut self, count: usize) -> Cursor<'a> {
        let (taken, rest) = self.tokens.split_at(count.min(self.tokens.len()));
        self.tokens = rest;
        Cursor::new(taken, self.dialect, self.span())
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

    /// A name, folded as the dialect does.
    pub fn identifier(&mut self) -> Read<String> {
        let name = match self.peek() {
            Token::Word(word) => self.dialect.fold(&word.value, word.quote_style.is_some()),
            Token::SingleQuotedString(text) if self.dialect == Dialect::Sqlite => {
                self.dialect.fold(text, true)
            }
            _ => return self.expected("a name"),
        };
        self.take(1);
        Ok(name)
    }

    /// A name that may have a schema, and a database before that.
    pub fn name(&mut self) -> Read<Written> {
        let (mut schema, mut name) = (None, self.identifier()?);
        while self.eat_token(&Token::Period) {
            schema = Some(std::mem::replace(&mut name, self.identifier()?));
        }
        Ok(Written { schema, name })
    }

    /// The length of the next token, or of the bracketed group or CASE that it opens.
    fn item_length(&self) -> Option<usize> {
        let mut depth = 0;
        let opens_case = self.at("CASE");
        for (nth, placed) in self.tokens.iter().enumerate() {
            match &placed.token.token {
                Token::LParen | Token::LBracket => depth += 1,
                Token::RParen | Token::RBracket => depth -= 1,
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

    /// Passes one token, or one whole group.
    pub fn skip(&mut self) {
        self.take(self.item_length().unwrap_or(self.tokens.len()));
    }

    /// Splits off what comes before the first place, outside groups, where `stops` holds.
    pub fn take_until(&mut self, stops: impl Fn(&Cursor<'a>) -> bool) -> Cursor<'a> {
        let mut ahead = *self;
        while !ahead.is_done() && !stops(&ahead) {
            ahead.skip();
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

    /// The names in the parentheses that come next.
    pub fn identifiers(&mut self) -> Read<Vec<String>> {
        let items = self.group()?.list().into_iter();
        items.map(|mut item| item.identifier()).collect()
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
