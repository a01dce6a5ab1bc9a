//! Matches tokens against the lists of what may be skipped.

use sqlparser::tokenizer::Token;

use crate::Dialect;
use crate::dialects::ddl::{HARMLESS, Harmless};
use crate::parse::cursor::Cursor;
use crate::script::scanner::{fits, is_listed};

/// `_` never takes these for a name.
const SIGNIFICANT: &str = "NOT NULL CONSTRAINT UNIQUE CHECK REFERENCES ENABLE DISABLE NOVALIDATE";

pub type List = fn(&Harmless) -> &'static str;

fn lists(dialect: Dialect, list: List) -> [&'static str; 2] {
    [list(&HARMLESS), list(&dialect.ddl().harmless)]
}

/// Whether a name is on a list of words.
pub fn has_word(dialect: Dialect, list: List, name: &str) -> bool {
    lists(dialect, list).iter().any(|it| is_listed(name, it))
}

pub fn at_word(cursor: &Cursor<'_>, list: List) -> bool {
    lists(cursor.dialect, list)
        .iter()
        .any(|it| cursor.at_any(it))
}

/// Passes the longest match on a list of patterns, and gives whether there is one.
pub fn skip(cursor: &mut Cursor<'_>, list: List) -> bool {
    eat_longest(cursor, &lists(cursor.dialect, list))
}

/// Whether all that is left is made of matches.
pub fn covers(mut cursor: Cursor<'_>, list: List) -> bool {
    while skip(&mut cursor, list) {}
    cursor.is_done()
}

/// The same as `skip`, for any patterns.
pub fn eat(cursor: &mut Cursor<'_>, patterns: &str) -> bool {
    eat_longest(cursor, &[patterns])
}

pub fn at(cursor: &Cursor<'_>, patterns: &str) -> bool {
    eat(&mut { *cursor }, patterns)
}

fn eat_longest(cursor: &mut Cursor<'_>, lists: &[&str]) -> bool {
    let start = *cursor;
    let patterns = lists
        .iter()
        .flat_map(|it| it.split(','))
        .filter(|_| !start.is_done());
    let rests = patterns.filter_map(|it| after(start, it.trim()));
    *cursor = rests.min_by_key(|it| it.tokens.len()).unwrap_or(start);
    cursor.tokens.len() < start.tokens.len()
}

/// The cursor as it stands after a pattern.
fn after<'a>(cursor: Cursor<'a>, pattern: &str) -> Option<Cursor<'a>> {
    if pattern.is_empty() {
        return Some(cursor);
    }
    let (part, rest) = pattern.split_once(' ').unwrap_or((pattern, ""));
    let optional = part.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
    let mut choices = optional.unwrap_or(part).split('/');
    let taken = choices.find_map(|it| after(after_part(cursor, it)?, rest));
    taken.or_else(|| optional.and_then(|_| after(cursor, rest)))
}

fn after_part<'a>(mut cursor: Cursor<'a>, part: &str) -> Option<Cursor<'a>> {
    match (part, cursor.peek()) {
        ("...", _) => _ = cursor.take(usize::MAX),
        ("=", Token::Eq) | ("()" | "_", Token::LParen | Token::LBracket) => cursor.skip(),
        ("_" | "#", Token::Minus | Token::Plus) => return after_part(cursor.after(1), "#"),
        ("_" | "#", Token::Number(..)) => {
            let number = cursor.take(1).span();
            let has_unit =
                matches!(cursor.peek(), Token::Word(_)) && cursor.span().start == number.end;
            cursor.take(usize::from(has_unit));
        }
        ("_", Token::EOF | Token::Comma | Token::Eq) => return None,
        ("_", _) if cursor.at_any(SIGNIFICANT) => return None,
        ("_", _) => {
            cursor.take(1);
            while *cursor.peek() == Token::Period {
                cursor.take(2);
            }
        }
        // MariaDB writes the options of its engines in quotes.
        (_, Token::Word(word))
            if (word.quote_style.is_none() || *cursor.peek_nth(1) == Token::Eq)
                && fits(&word.value, part, '*') =>
        {
            cursor.take(1);
        }
        _ => return None,
    }
    Some(cursor)
}
