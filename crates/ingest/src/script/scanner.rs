//! A forgiving lexer for whole scripts. It only has to find words and semicolons outside quotes
//! and comments, and it never fails, so one bad statement cannot spoil the rest.

use std::ops::Range;

use crate::Dialect;
use crate::dialects::ddl::Quoting;

/// The comments with which migration tools start the part of a file that undoes the rest, and
/// those that end it.
const DOWN_MARKERS: [&str; 6] = [
    "+goose down",
    "migrate:down",
    "+migrate down",
    "//@undo",
    "!downs",
    "create above / drop below",
];
/// The quotes and variables that a dialect may be told by.
const FOREIGN: Quoting = Quoting {
    names: "`",
    has_dollar_quotes: true,
    word_starts: "@",
    ..Quoting::BASE
};
const UP_MARKERS: [&str; 4] = ["+goose up", "migrate:up", "+migrate up", "!ups"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Quoted,
    /// A quote or comment that runs to the end of the text.
    Unclosed,
    /// What MySQL's DELIMITER command has made the end of a statement.
    Delimiter,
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
    quoting: &'static Quoting,
    pub delimiter: Option<&'a str>,
    /// Whether a backslash in any string escapes the next character.
    pub has_escapes: bool,
}

/// Whether a word is one of the space-separated keywords, in any case.
pub fn is_keyword(word: &str, keywords: &str) -> bool {
    keywords
        .as_bytes()
        .split(|&byte| byte == b' ')
        .any(|it| it.eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether a text fits a pattern in which `any` stands for any text, in any case.
pub fn fits(text: &str, pattern: &str, any: char) -> bool {
    let Some((start, rest)) = pattern.split_once(any) else {
        return text.eq_ignore_ascii_case(pattern);
    };
    let (text, rest) = (text.to_ascii_lowercase(), rest.to_ascii_lowercase());
    let (middle, end) = rest.rsplit_once(any).unwrap_or(("", &rest));
    let inner = text.strip_prefix(&start.to_ascii_lowercase());
    let left = middle
        .split(any)
        .try_fold(inner.unwrap_or_default(), |left, part| {
            Some(left.split_once(part)?.1)
        });
    inner.and(left).is_some_and(|left| left.ends_with(end))
}

/// Whether a name is in a space-separated list, in which `*` stands for any text.
pub fn is_listed(name: &str, list: &str) -> bool {
    list.split_whitespace().any(|it| fits(name, it, '*'))
}

pub fn is_word_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii() && !c.is_whitespace()
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        let quoting = &dialect.ddl().quoting;
        Self {
            text,
            at: 0,
            quoting,
            delimiter: None,
            has_escapes: quoting.has_escapes,
        }
    }

    /// The blanks and comments between two offsets.
    pub fn gap(&self, range: Range<usize>) -> &'a str {
        &self.text[range]
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<Lexeme<'a>> {
        self.clone().next()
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
        before.is_empty() || before.ends_with(['\n', '\u{feff}'])
    }

    /// Whether only blanks or a comment are left on this line.
    pub fn ends_line(&self) -> bool {
        let rest = self.rest().trim_start_matches([' ', '\t', '\r']);
        rest.is_empty() || rest.starts_with('\n') || rest.starts_with("--")
    }

    /// The next lexeme by a dialect's rules, but with the quotes of all dialects.
    pub fn next_in_any_dialect(&mut self, dialect: Dialect) -> Option<Lexeme<'a>> {
        *self = Self {
            at: self.at,
            ..Self::new(self.text, dialect)
        };
        let lexeme = self.next()?;
        // Where `$$` may be a delimiter, it is no quote.
        let is_dollar = lexeme.text == "$" && !self.quoting.has_version_comments;
        if !is_dollar && !matches!(lexeme.text, "`" | "@") {
            return Some(lexeme);
        }
        self.quoting = &FOREIGN;
        self.at = lexeme.range.start;
        self.next()
    }

    fn block_comment_length(&self) -> Option<usize> {
        let (bytes, nests) = (self.rest().as_bytes(), self.quoting.nests_comments);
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

    /// The length of `/*!50001` or of its `*/`: MySQL runs what stands between them.
    fn version_mark_length(&self) -> Option<usize> {
        let rest = self.rest();
        if rest.starts_with("*/") && !rest.starts_with("*/*") {
            return Some(2);
        }
        let code = rest
            .strip_prefix("/*!")
            .or_else(|| rest.strip_prefix("/*M!"))?;
        let after = code.trim_start_matches(|c: char| c.is_ascii_digit());
        (!code.starts_with("99999")).then_some(rest.len() - after.len())
    }

    fn at_line_comment(&self) -> bool {
        let rest = self.rest();
        match rest.as_bytes() {
            // To the server `1--1` is a sum, but the client takes a line of dashes for a comment.
            [b'-', b'-', next, ..] if self.quoting.dashes_need_blank => {
                next.is_ascii_whitespace() || self.starts_line(self.at)
            }
            [b'-', b'-', ..] => true,
            [b'#' | b'/', ..] => {
                let mut openings = self.quoting.line_comments.iter();
                openings.any(|it| rest.starts_with(it))
                    || rest.starts_with("# --- ") && self.starts_line(self.at)
            }
            _ => false,
        }
    }

    fn skip_line_comment(&mut self) {
        if is_marker(self.finish_line(), &DOWN_MARKERS) {
            while !self.rest().is_empty() && !is_marker(self.finish_line(), &UP_MARKERS) {}
        }
    }

    fn token(&self, first: char) -> (Kind, Option<usize>) {
        let (rest, quoting) = (self.rest(), self.quoting);
        let quoted =
            |start, quote, escapes| (Kind::Quoted, quoted_length(rest, start, quote, escapes));
        let closed_by = |start: usize, end: &str| {
            (
                Kind::Quoted,
                rest[start..].find(end).map(|at| start + at + end.len()),
            )
        };
        let is_letter = first.is_ascii_alphanumeric();
        match first {
            '\'' | '"'
                if quoting.has_triple_quotes
                    && (rest.starts_with("'''") || rest.starts_with("\"\"\"")) =>
            {
                closed_by(3, &rest[..3])
            }
            _ if !is_letter && quoting.strings.contains(first) => {
                quoted(1, first, self.has_escapes)
            }
            '[' if quoting.names.contains('[') => quoted(1, ']', false),
            _ if !is_letter && quoting.names.contains(first) => quoted(1, first, false),
            'e' | 'E' if quoting.has_escape_strings && rest[1..].starts_with('\'') => {
                quoted(2, '\'', true)
            }
            'q' | 'Q' | 'n' | 'N'
                if quoting.has_alternative_quotes
                    && let Some((start, end)) = alternative_quote(rest) =>
            {
                closed_by(start, &end)
            }
            '$' if quoting.has_dollar_quotes
                && let Some(tag) = dollar_tag(rest) =>
            {
                closed_by(tag.len(), tag)
            }
            _ if is_word_char(first) || quoting.word_starts.contains(first) => {
                let continues =
                    |c| is_word_char(c) || c == first || quoting.word_insides.contains(c);
                let word = &rest[..rest.len() - rest.trim_start_matches(continues).len()];
                let cut = self.delimiter.and_then(|delimiter| word.find(delimiter));
                (Kind::Word, Some(cut.unwrap_or(word.len())))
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
            let is_blank = |c: char| c.is_whitespace() || c == '\u{feff}';
            self.at = self.text.len() - self.rest().trim_start_matches(is_blank).len();
            if let Some(delimiter) = self.delimiter.filter(|it| self.rest().starts_with(it)) {
                return Some(self.take(Kind::Delimiter, Some(delimiter.len())));
            } else if self.at_line_comment() {
                self.skip_line_comment();
            } else if self.quoting.has_version_comments
                && let Some(length) = self.version_mark_length()
            {
                self.at += length;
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

fn is_marker(line: &str, markers: &[&str]) -> bool {
    let text = line.trim_start_matches(['-', '#', ' ']);
    markers.iter().any(|marker| {
        text.get(..marker.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(marker))
    })
}

/// The `$tag$` that `text` starts with.
fn dollar_tag(text: &str) -> Option<&str> {
    let after = text[1..].trim_start_matches(is_word_char);
    let is_tag = after.starts_with('$') && !text[1..].starts_with(|c: char| c.is_ascii_digit());
    is_tag.then(|| &text[..text.len() - after.len() + 1])
}

/// The length of the opening of Oracle's `q'[…]'`, and its closing.
fn alternative_quote(text: &str) -> Option<(usize, String)> {
    let inside = text
        .strip_prefix(['n', 'N'])
        .unwrap_or(text)
        .strip_prefix(['q', 'Q'])?
        .strip_prefix('\'')?;
    let opening = inside.chars().next()?;
    let closing = "[{(<"
        .find(opening)
        .map_or(opening, |at| b"]})>"[at] as char);
    Some((
        text.len() - inside.len() + opening.len_utf8(),
        format!("{closing}'"),
    ))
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
