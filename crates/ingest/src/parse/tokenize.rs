//! Turns a statement into sqlparser's tokens, each with its place in the script. On the way, client
//! variables get their values, and what the tokenizer would misread is respelled.

use std::borrow::Cow;
use std::ops::Range;

use dlx_syntax::Span;
use sqlparser::tokenizer::{Location, Token, TokenWithSpan, Tokenizer};

use crate::Dialect::{self, *};
use crate::parse::cursor::{Placed, Read, Unreadable};
use crate::script::Settings;
use crate::script::scanner::{Kind, Lexeme, Lexer, is_word_char};

/// The text of a string token.
pub fn string_of(token: &Token) -> Option<&str> {
    match token {
        Token::SingleQuotedString(text)
        | Token::DoubleQuotedString(text)
        | Token::NationalStringLiteral(text)
        | Token::EscapedStringLiteral(text)
        | Token::TripleSingleQuotedString(text)
        | Token::TripleDoubleQuotedString(text) => Some(text),
        Token::DollarQuotedString(quoted) => Some(&quoted.value),
        Token::QuoteDelimitedStringLiteral(quoted)
        | Token::NationalQuoteDelimitedStringLiteral(quoted) => Some(&quoted.value),
        _ => None,
    }
}

/// The tokens of the code in a string.
pub fn tokenize_string(literal: &Placed, dialect: Dialect) -> Read<Vec<Placed>> {
    let (text, span) = (
        string_of(&literal.token.token).unwrap_or_default(),
        literal.span,
    );
    let margin = match &literal.token.token {
        Token::DollarQuotedString(quoted) => quoted.tag.as_ref().map_or(0, String::len) + 2,
        _ => 1,
    };
    match span.range().len() == text.len() + 2 * margin {
        true => tokenize(
            text,
            Span::new(span.file, span.start + margin..span.end - margin),
            dialect,
            &Settings::default(),
        ),
        false => tokenize_built(text, span, dialect),
    }
}

/// The tokens of code that does not stand in the script as it is. They are all placed at `place`.
pub fn tokenize_built(text: &str, place: Span, dialect: Dialect) -> Read<Vec<Placed>> {
    let mut tokens = tokenize(
        text,
        Span::new(place.file, 0..text.len()),
        dialect,
        &Settings::default(),
    )
    .map_err(|error| Unreadable::new(place, error.reason))?;
    tokens.iter_mut().for_each(|it| it.span = place);
    Ok(tokens)
}

/// The tokens of `text`, which stands at `span`, without blanks and comments.
pub fn tokenize(
    text: &str,
    span: Span,
    dialect: Dialect,
    settings: &Settings,
) -> Read<Vec<Placed>> {
    let prepared = Prepared::new(text, dialect, settings);
    let mut chars = prepared.text.char_indices().peekable();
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
        chars
            .peek()
            .map_or(prepared.text.len(), |&(offset, _)| offset)
    };
    let place = |range: Range<usize>| {
        let range = prepared.original(range);
        Span::new(span.file, span.start + range.start..span.start + range.end)
    };
    let tokens = Tokenizer::new(dialect.syntax().grammar(), &prepared.text)
        .tokenize_with_location()
        .map_err(|error| {
            let at = offset_of(error.location);
            Unreadable::new(place(at..at + 1), error.message)
        })?;
    let tokens = tokens
        .into_iter()
        .filter(|it| !matches!(it.token, Token::Whitespace(_)));
    let placed = |token: TokenWithSpan| Placed {
        span: place(offset_of(token.span.start)..offset_of(token.span.end)),
        token,
    };
    let tokens: Vec<_> = tokens.map(placed).collect();
    crate::parse::check_nesting(&tokens).map(|()| tokens)
}

/// A statement as the tokenizer gets it.
#[derive(Default)]
struct Prepared {
    text: String,
    /// Where each piece starts in `text`, and what it stands for in the statement.
    pieces: Vec<(usize, Range<usize>)>,
}

impl Prepared {
    fn new(statement: &str, dialect: Dialect, settings: &Settings) -> Self {
        let mut prepared = Self::default();
        let mut lexer = Lexer::new(statement, dialect);
        lexer.has_escapes ^= settings.flips_escapes;
        let mut end = 0;
        while let Some(lexeme) = lexer.next() {
            let gap = &statement[end..lexeme.range.start];
            if !gap.is_empty() {
                prepared
                    .text
                    .push(if gap.contains('\n') { '\n' } else { ' ' });
            }
            lexer.at = lexeme.range.start;
            let rest = lexer.rest();
            let (length, text) = variable(rest, dialect, settings, &prepared.text)
                .or_else(|| respelling(&lexeme, rest, dialect, settings, &prepared.text))
                .unwrap_or_else(|| word_before_variable(&lexeme, rest));
            end = lexeme.range.start + length;
            lexer.at = end;
            prepared
                .pieces
                .push((prepared.text.len(), lexeme.range.start..end));
            prepared.text.push_str(&text);
        }
        prepared
    }

    fn original(&self, range: Range<usize>) -> Range<usize> {
        let piece = |offset| {
            let after = self.pieces.partition_point(|(start, _)| *start <= offset);
            self.pieces
                .get(after.saturating_sub(1))
                .map_or(0..0, |it| it.1.clone())
        };
        piece(range.start).start..piece(range.end.saturating_sub(1).max(range.start)).end
    }
}

/// How many bytes to drop, and what to put in their place.
type Replacement<'a> = (usize, Cow<'a, str>);

/// `$` may be part of a word, but not when it starts `$(name)` or `${name}`.
fn word_before_variable<'a>(lexeme: &Lexeme<'a>, rest: &str) -> Replacement<'a> {
    let opens = rest[lexeme.text.len()..].starts_with(['(', '{']) && lexeme.kind == Kind::Word;
    let text = lexeme
        .text
        .strip_suffix('$')
        .filter(|_| opens)
        .unwrap_or(lexeme.text);
    (text.len(), text.into())
}

/// A variable of the client or of a migration tool. One without a value stands for its own name.
fn variable<'a>(
    rest: &'a str,
    dialect: Dialect,
    settings: &Settings,
    before: &str,
) -> Option<Replacement<'a>> {
    let (follows_colon, starts_word) = (before.ends_with(':'), before.ends_with([' ', '\n']));
    let (opening, closing) = match (rest.as_bytes(), dialect) {
        ([b'$', b'(', ..], Tsql) => (2, ")"),
        ([b'$', b'{', ..], _) => (2, "}"),
        ([b'&', b'&', ..], Oracle) => (2, "."),
        ([b'&', ..], Oracle) => (1, "."),
        ([b'&', b'a'..=b'z' | b'A'..=b'Z', ..], Snowflake) if starts_word => (1, ""),
        ([b':', b'"', ..], Postgres) => (2, "\""),
        ([b':', b'\'', ..], Postgres) => (2, "'"),
        ([b':', ..], Postgres) => (1, ""),
        _ => return None,
    };
    let after = rest[opening..].trim_start_matches(is_word_char);
    let name = &rest[opening..rest.len() - after.len()];
    let value = settings
        .variables
        .get(&name.to_lowercase())
        .map(String::as_str);
    let is_closed = after.starts_with(closing);
    let is_psql = rest.starts_with(':');
    if name.is_empty()
        || !is_closed && dialect != Oracle
        || is_psql
            && (follows_colon || value.is_none() && closing != "\"" && !after.starts_with('.'))
    {
        return None;
    }
    let quote = if is_psql { closing } else { "" };
    let length = opening + name.len() + closing.len() * usize::from(is_closed);
    Some((
        length,
        format!("{quote}{}{quote}", value.unwrap_or(name)).into(),
    ))
}

fn respelling<'a>(
    lexeme: &Lexeme<'a>,
    rest: &'a str,
    dialect: Dialect,
    settings: &Settings,
    before: &str,
) -> Option<Replacement<'a>> {
    let (text, length) = (lexeme.text, lexeme.text.len());
    let inside = || &text[1..length - 1];
    let is_quoted = |quote| lexeme.kind == Kind::Quoted && text.starts_with(quote);
    Some(match dialect {
        // The bounds of a range, 1..10, become a list.
        Postgres | Oracle | Mysql if rest.starts_with("..") => (2, " , ".into()),
        Postgres if lexeme.is("U") && rest[1..].starts_with("&\"") => unicode_name(rest)?,
        Postgres if settings.flips_escapes && is_quoted('\'') => {
            (length, format!(" E{text}").into())
        }
        Mysql if settings.quotes_names && is_quoted('"') => (
            length,
            format!("`{}`", inside().replace('`', "``").replace("\"\"", "\"")).into(),
        ),
        Mysql if settings.flips_escapes && is_quoted('\'') => {
            (length, text.replace('\\', "\\\\").into())
        }
        Tsql if is_quoted('[') && text.contains("$(") => {
            let (before, _) = text.split_once("$(")?;
            let (taken, value) = variable(&text[before.len()..], dialect, settings, "")?;
            (
                length,
                format!("{before}{value}{}", &text[before.len() + taken..]).into(),
            )
        }
        Bigquery if is_quoted('`') => (length, text.replace('.', "`.`").into()),
        Mysql if text == "\\" && rest[1..].starts_with(char::is_whitespace) => (1, " ".into()),
        Snowflake
            if text == ":"
                && before.ends_with([' ', '\n', '(', ',', '='])
                && rest[1..].starts_with(is_word_char) =>
        {
            (1, " ".into())
        }
        Oracle if text == "$" => compiler_directive(rest)?,
        // :NEW.x and bind variables are names like any other.
        Oracle if text == ":" && rest[1..].starts_with(|c: char| c.is_alphabetic() || c == '"') => {
            (1, " ".into())
        }
        _ => return None,
    })
}

/// `U&"d\0061ta"`
fn unicode_name(rest: &str) -> Option<Replacement<'_>> {
    let quoted = Lexer::new(&rest[2..], Postgres).next()?.text;
    let (mut name, mut left) = (String::new(), quoted);
    while let Some((before, escape)) = left.split_once('\\') {
        let digits = match escape.as_bytes().first()? {
            b'\\' => 1..1,
            b'+' => 1..7,
            _ => 0..4,
        };
        left = escape.get(digits.end..)?;
        name += before;
        name.push(match digits.is_empty() {
            true => '\\',
            false => char::from_u32(u32::from_str_radix(escape.get(digits)?, 16).ok()?)?,
        });
    }
    Some((2 + quoted.len(), (name + left).into()))
}

/// PL/SQL's conditional compilation. Every branch is kept, as any may be the one compiled.
fn compiler_directive(rest: &str) -> Option<Replacement<'static>> {
    let mut words = Lexer::new(rest, Oracle).skip(1);
    let word = words.next()?;
    let end = match () {
        () if word.is("IF ELSIF") => words.find(|it| it.is("THEN"))?,
        () if word.is("ERROR") => words.find(|it| it.is("END"))?,
        () if word.is("ELSE END") || word.text == "$" => word,
        () => return None,
    };
    Some((end.range.end, " ".into()))
}
