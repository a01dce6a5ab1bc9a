//! Parses a query with sqlparser, after respelling what that would reject or misread.

use sqlparser::ast::Query;
use sqlparser::parser::{Parser, ParserError};
use sqlparser::tokenizer::{Token, TokenWithSpan};

use super::Dialect;
use super::tokens::{Cursor, Read, Unreadable, is_any};

const MAX_NESTING: usize = 1000;

/// Parses all that remains as one query.
pub fn parse(cursor: Cursor<'_>) -> Read<Query> {
    let mut parser = Parser::new(cursor.dialect.grammar())
        .with_recursion_limit(MAX_NESTING)
        .with_tokens_with_locations(respelled(cursor));
    let parsed = parser
        .parse_query()
        .and_then(|query| match parser.peek_token() {
            end if end.token == Token::EOF => Ok(*query),
            extra => parser.expected("the end of the query", extra),
        });
    parsed.map_err(|error| explain(cursor, error))
}

fn explain(cursor: Cursor<'_>, error: ParserError) -> Unreadable {
    let message = match error {
        ParserError::ParserError(message) | ParserError::TokenizerError(message) => message,
        ParserError::RecursionLimitExceeded => {
            return Unreadable::new(
                cursor.span(),
                format!("it nests more than {MAX_NESTING} levels deep"),
            );
        }
    };
    // The only place where sqlparser gives the location is the end of its message.
    let located = cursor.tokens.iter().find_map(|placed| {
        let reason = message.strip_suffix(&placed.token.span.start.to_string())?;
        Some((placed.span, reason))
    });
    let last = cursor.tokens.last().map_or(cursor.span(), |last| last.span);
    let (span, reason) = located.unwrap_or((last, &message));
    let reason =
        reason
            .replacen("Expected: ", "expected ", 1)
            .replacen("found: EOF", "found the end", 1);
    Unreadable::new(span, reason.replacen("found: ", "found ", 1))
}

/// The name under which `(row).*` reaches the binder, as a field.
pub const ALL_FIELDS: &str = "*";

fn respelled(cursor: Cursor<'_>) -> Vec<TokenWithSpan> {
    let mut tokens: Vec<TokenWithSpan> = Vec::new();
    // The token before each open parenthesis.
    let mut callers = Vec::new();
    let mut rest = cursor;
    while let Some(placed) = rest.tokens.first() {
        let previous = tokens.last().map_or(&Token::EOF, |last| &last.token);
        match rest.peek() {
            Token::LParen => callers.push(previous.clone()),
            Token::RParen => _ = callers.pop(),
            _ => {}
        }
        let respelling = match cursor.dialect {
            _ if let Some(count) = frame_exclusion(&rest) => keywords(count, ""),
            Dialect::Postgres => {
                postgres_respelling(previous, callers.last().unwrap_or(&Token::EOF), &rest)
            }
            Dialect::Sqlite => sqlite_respelling(previous, &rest),
        };
        let (count, replacement) =
            respelling.unwrap_or_else(|| (1, vec![placed.token.token.clone()]));
        tokens.extend(
            replacement
                .into_iter()
                .map(|it| TokenWithSpan::new(it, placed.token.span)),
        );
        rest.tokens = rest.tokens.get(count..).unwrap_or_default();
    }
    tokens
}

/// How many tokens to drop here, and what to put in their place.
type Respelling = Option<(usize, Vec<Token>)>;

fn keywords(count: usize, phrase: &str) -> Respelling {
    Some((
        count,
        phrase.split_whitespace().map(Token::make_keyword).collect(),
    ))
}

/// The length of a window frame's EXCLUDE clause. Nothing is claimed of windows anyway.
fn frame_exclusion(rest: &Cursor<'_>) -> Option<usize> {
    let clauses = [
        "EXCLUDE TIES",
        "EXCLUDE GROUP",
        "EXCLUDE CURRENT ROW",
        "EXCLUDE NO OTHERS",
    ];
    let length = clauses
        .into_iter()
        .find(|it| rest.at(it))?
        .split(' ')
        .count();
    (*rest.peek_nth(length) == Token::RParen).then_some(length)
}

fn postgres_respelling(previous: &Token, caller: &Token, rest: &Cursor<'_>) -> Respelling {
    let starts_argument = matches!(previous, Token::LParen | Token::Comma);
    match (previous, rest.peek(), rest.peek_nth(1)) {
        (Token::RParen, Token::Period, Token::Mul) => Some((
            2,
            vec![Token::Period, Token::make_word(ALL_FIELDS, Some('"'))],
        )),
        _ if rest.at("VARIADIC") && starts_argument => keywords(1, ""),
        _ if rest.at("SYMMETRIC") && is_any(previous, "BETWEEN") => keywords(1, ""),
        _ if rest.at("GROUP BY DISTINCT") => keywords(3, "GROUP BY"),
        _ if rest.at("ISNULL") => keywords(1, "IS NULL"),
        // Nothing is claimed of the XML functions, so only the columns in them matter.
        (Token::LParen, ..) if rest.at("NAME") && is_any(caller, "xmlelement xmlpi") => {
            keywords(2, "NULL")
        }
        (Token::LParen, ..)
            if rest.at_any("DOCUMENT CONTENT") && is_any(caller, "xmlparse xmlserialize") =>
        {
            keywords(1, "")
        }
        _ if rest.at("AS") && is_any(caller, "xmlattributes xmlforest xmlserialize") => {
            keywords(2, "")
        }
        _ => None,
    }
}

fn sqlite_respelling(previous: &Token, rest: &Cursor<'_>) -> Respelling {
    let is_special = |nth| is_any(rest.peek_nth(nth), "NOT NULL TRUE FALSE DISTINCT");
    let follows_operand = matches!(
        previous,
        Token::Word(_) | Token::RParen | Token::SingleQuotedString(_)
    );
    let precedes_pattern =
        matches!(rest.peek_nth(1), Token::SingleQuotedString(_)) || is_any(previous, "NOT");
    match () {
        () if rest.at("IS NOT") && !is_special(2) => keywords(2, "IS DISTINCT FROM"),
        () if rest.at("IS") && !is_special(1) => keywords(1, "IS NOT DISTINCT FROM"),
        () if rest.at("ISNULL") => keywords(1, "IS NULL"),
        // REGEXP takes the same operands, and no FD is claimed through it.
        () if rest.at_any("GLOB MATCH") && follows_operand && precedes_pattern => {
            keywords(1, "REGEXP")
        }
        () if rest.at("UNSIGNED BIG INT") => keywords(3, "BIGINT"),
        () if rest.at("AS NOT MATERIALIZED") => keywords(3, "AS"),
        () if rest.at("AS MATERIALIZED") && *rest.peek_nth(2) == Token::LParen => keywords(2, "AS"),
        () => None,
    }
}
