//! A forgiving lexer for whole scripts. It only has to find words and semicolons outside quotes
//! and comments, and it never fails, so one bad statement cannot spoil the rest.

use std::ops::Range;

use super::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Quoted,
    /// A quote or comment that runs to the end of the text.
    Unclosed,
    Mark,
}

#[derive(Clone, Debug)]
pub struct Lexeme<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub range: Range<usize>,
}

impl Lexeme<'_> {
    /// Whether this is one of the space-separated words, in any case.
    pub fn is(&self, words: &str) -> bool {
        self.kind == Kind::Word && is_keyword(self.text, words)
    }
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    pub at: usize,
    dialect: Dialect,
}

/// Whether a word is one of the space-separated keywords, in any case.
pub fn is_keyword(word: &str, keywords: &str) -> bool {
    keywords.split(' ').any(|it| it.eq_ignore_ascii_case(word))
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || !c.is_ascii() && !c.is_whitespace()
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        let at = 0;
        Self { text, at, dialect }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Moves to the start of the next line, and gives what it passed.
    pub fn finish_line(&mut self) -> &'a str {
        let rest = self.rest();
        let line = &rest[..rest.find('\n').map_or(rest.len(), |end| end + 1)];
        self.at += line.len();
        line
    }

    /// Whether only blanks precede `offset` on its line.
    pub fn starts_line(&self, offset: usize) -> bool {
        let before = self.text[..offset].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    }

    fn block_comment_length(&self) -> Option<usize> {
        let (bytes, nests) = (self.rest().as_bytes(), self.dialect == Dialect::Postgres);
        let (mut depth, mut at) = (1, 2);
        while depth > 0 {
            match bytes.get(at..at + 2)? {
                b"*/" => (depth, at) = (depth - 1, at + 2),
                b"/*" if nests => (depth, at) = (depth + 1, at + 2),
                _ => at += 1,
            }
        }
        Some(at)
    }

    fn token(&self, first: char) -> (Kind, Option<usize>) {
        let (rest, is_postgres) = (self.rest(), self.dialect == Dialect::Postgres);
        match first {
            '\'' | '"' => (Kind::Quoted, quoted_length(rest, 1, first, false)),
            '`' if !is_postgres => (Kind::Quoted, quoted_length(rest, 1, '`', false)),
            '[' if !is_postgres => (Kind::Quoted, rest.find(']').map(|end| end + 1)),
            'e' | 'E' if is_postgres && rest[1..].starts_with('\'') => {
                (Kind::Quoted, quoted_length(rest, 2, '\'', true))
            }
            '$' if is_postgres && let Some(tag) = dollar_tag(rest) => {
                let end = rest[tag.len()..].find(tag);
                (Kind::Quoted, end.map(|end| end + 2 * tag.len()))
            }
            _ if is_word_char(first) => {
                let after = rest.trim_start_matches(|c| is_word_char(c) || c == '$');
                (Kind::Word, Some(rest.len() - after.len()))
            }
            _ => (Kind::Mark, Some(first.len_utf8())),
        }
    }

    fn take(&mut self, kind: Kind, length: Option<usize>) -> Lexeme<'a> {
        let range = self.at..length.map_or(self.text.len(), |length| self.at + length);
        self.at = range.end;
        Lexeme {
            kind: length.map_or(Kind::Unclosed, |_| kind),
            text: &self.text[range.clone()],
            range,
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Lexeme<'a>;

    fn next(&mut self) -> Option<Lexeme<'a>> {
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            if self.rest().starts_with("--") {
                self.finish_line();
            } else if self.rest().starts_with("/*") {
                match self.block_comment_length() {
                    Some(length) => self.at += length,
                    None => return Some(self.take(Kind::Unclosed, None)),
                }
            } else {
                let (kind, length) = self.token(self.rest().chars().next()?);
                return Some(self.take(kind, length));
            }
        }
    }
}

/// The `$tag$` that `text` starts with.
fn dollar_tag(text: &str) -> Option<&str> {
    let after = text[1..].trim_start_matches(is_word_char);
    let is_tag = after.starts_with('$') && !text[1..].starts_with(|c: char| c.is_ascii_digit());
    is_tag.then(|| &text[..text.len() - after.len() + 1])
}

fn quoted_length(text: &str, mut at: usize, quote: char, backslashes: bool) -> Option<usize> {
    let (bytes, quote) = (text.as_bytes(), quote as u8);
    loop {
        match *bytes.get(at)? {
            b'\\' if backslashes => at += 2,
            byte if byte != quote => at += 1,
            _ if bytes.get(at + 1) == Some(&quote) => at += 2,
            _ => return Some(at + 1),
        }
    }
}
