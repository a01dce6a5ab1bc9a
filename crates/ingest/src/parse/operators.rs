//! Finds the next operator in a dialect's table, and so how tightly it binds.

use sqlparser::keywords::Keyword;
use sqlparser::parser::Parser;
use sqlparser::tokenizer::Token;

use super::cursor::is_any;

/// Operators that bind equally tightly, separated by commas. An infix one may follow NOT.
#[derive(Clone, Copy)]
pub enum Level {
    /// `a - b - c` is `(a - b) - c`.
    Left(&'static str),
    Right(&'static str),
    /// The right operand is all that follows, as after MySQL's `:=`.
    Greedy(&'static str),
    Prefix(&'static str),
    Postfix(&'static str),
}

/// In a level, every symbol that the table does not list.
pub const OTHER: &str = "other";
/// In a level, any operator that ANY, SOME or ALL follows. Without it, each keeps its own level.
const QUANTIFIED: &str = "quantified";

/// In a level, any operator after NOT, as far as its left operand goes.
const NEGATED: &str = "negated";

#[derive(Clone, Copy)]
pub struct Operator {
    /// As the table has it.
    pub name: &'static str,
    pub level: Level,
    pub precedence: u8,
    pub is_negated: bool,
    /// Whether `ANY (`, `SOME (` or `ALL (` follows.
    pub is_quantified: bool,
    /// In tokens, with its NOT.
    pub length: usize,
}

#[derive(Clone, Copy)]
pub struct Operators(pub &'static [Level]);

/// A token ahead. The parser's own way to it takes time in proportion to the distance.
pub fn ahead<'p>(parser: &'p Parser<'_>, nth: usize) -> &'p Token {
    &parser.token_at(parser.index() + nth).token
}

/// The text of a token that is made of operators' characters.
fn symbol(token: &Token) -> Option<String> {
    let is_symbol = |text: &String| text.chars().all(|c| "+-*/<>=~!@#%^&|?:[".contains(c));
    match token {
        Token::Word(_) | Token::Number(..) | Token::SingleQuotedString(_) => None,
        other => Some(other.to_string()).filter(is_symbol),
    }
}

impl Operators {
    fn all(self) -> impl Iterator<Item = Operator> {
        self.0.iter().zip(1..).flat_map(|(&level, nth)| {
            let (Level::Left(names)
            | Level::Right(names)
            | Level::Greedy(names)
            | Level::Prefix(names)
            | Level::Postfix(names)) = level;
            names.split(',').map(move |name| Operator {
                name: name.trim_ascii_start(),
                level,
                precedence: nth,
                is_negated: false,
                is_quantified: false,
                length: 1,
            })
        })
    }

    /// That of an infix operator.
    pub fn precedence(self, name: &str) -> u8 {
        let is_meant = |it: &Operator| it.name == name && !matches!(it.level, Level::Prefix(_));
        self.all().find(is_meant).map_or(0, |it| it.precedence)
    }

    /// The longest operator that stands `skipped` tokens ahead.
    fn find(self, parser: &Parser<'_>, skipped: usize, is_prefix: bool) -> Option<Operator> {
        let first = ahead(parser, skipped);
        let placed = self
            .all()
            .filter(|it| matches!(it.level, Level::Prefix(_)) == is_prefix);
        if let Token::Word(word) = first {
            // A word that respelling has made a name starts no operation.
            (!is_prefix || word.keyword != Keyword::NoKeyword).then_some(())?;
            let initial = word.value.as_bytes().first()?.to_ascii_uppercase();
            let is_next = |it: &Operator| {
                let mut words = it.name.split(' ').zip(skipped..);
                it.name.as_bytes()[0] == initial
                    && words.all(|(word, nth)| is_any(ahead(parser, nth), word))
            };
            let found = placed.filter(is_next).max_by_key(|it| it.name.len())?;
            let length = found.name.split(' ').count();
            return Some(Operator { length, ..found });
        }
        let text = symbol(first)?;
        let is_other = match is_prefix {
            true => matches!(first, Token::CustomBinaryOperator(_)),
            false => !matches!(&*text, "=>" | ":" | ":=" | "["),
        };
        placed
            .filter(|it| it.name == text || it.name == OTHER && is_other)
            .min_by_key(|it| it.name == OTHER)
    }

    pub fn before_operand(self, parser: &Parser<'_>) -> Option<Operator> {
        self.find(parser, 0, true)
    }

    pub fn after_operand(self, parser: &Parser<'_>) -> Option<Operator> {
        if matches!(ahead(parser, 0), Token::Comma | Token::RParen | Token::EOF) {
            return None;
        }
        let mut found = self.find(parser, 0, false).or_else(|| {
            is_any(ahead(parser, 0), "NOT").then_some(())?;
            matches!(ahead(parser, 1), Token::Word(_)).then_some(())?;
            let found = self.find(parser, 1, false)?;
            Some(Operator {
                precedence: found.precedence.max(self.precedence(NEGATED)),
                is_negated: true,
                length: found.length + 1,
                ..found
            })
        })?;
        if found.name == "OPERATOR" {
            // As in `OPERATOR(schema.+)`.
            (*ahead(parser, 1) == Token::LParen).then_some(())?;
            found.length = (2..8).find(|&nth| *ahead(parser, nth) == Token::RParen)? + 1;
        }
        let quantifiers = [Keyword::ANY, Keyword::SOME, Keyword::ALL];
        found.is_quantified = !matches!(found.name, "AND" | "OR")
            && matches!(ahead(parser, found.length), Token::Word(it) if quantifiers.contains(&it.keyword))
            && *ahead(parser, found.length + 1) == Token::LParen;
        if found.is_quantified && self.precedence(QUANTIFIED) > 0 {
            found.precedence = self.precedence(QUANTIFIED);
        }
        Some(found)
    }
}
