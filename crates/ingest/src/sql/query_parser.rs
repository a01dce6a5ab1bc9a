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

fn respelled(cursor: Cursor<'_>) -> Vec<TokenWithSpan> {
    let mut tokens: Vec<TokenWithSpan> = Vec::new();
    let mut rest = cursor;
    while let Some((placed, after)) = rest.tokens.split_first() {
        let previous = tokens.last().map_or(&Token::EOF, |last| &last.token);
        let (skipped, inserted) = match cursor.dialect {
            Dialect::Postgres => postgres_respelling(previous, &rest),
            Dialect::Sqlite => sqlite_respelling(previous, &rest),
        };
        let keyword = |word| TokenWithSpan::new(Token::make_keyword(word), placed.token.span);
        tokens.extend(inserted.split_whitespace().map(keyword));
        if skipped == 0 {
            tokens.push(placed.token.clone());
        }
        rest.tokens = &after[skipped.saturating_sub(1)..];
    }
    tokens
}

/// How many tokens to drop here, and which keywords to put in their place.
type Respelling = (usize, &'static str);

fn postgres_respelling(previous: &Token, rest: &Cursor<'_>) -> Respelling {
    let is_variadic = rest.at("VARIADIC") && matches!(previous, Token::LParen | Token::Comma);
    if is_variadic || rest.at("SYMMETRIC") && is_any(previous, "BETWEEN") {
        (1, "")
    } else if rest.at("ISNULL") {
        (1, "IS NULL")
    } else {
        (0, "")
    }
}

fn sqlite_respelling(previous: &Token, rest: &Cursor<'_>) -> Respelling {
    const AFTER_IS: &str = "NULL TRUE FALSE DISTINCT";
    if rest.at("IS NOT") && !is_any(rest.peek_nth(2), AFTER_IS) {
        (2, "IS DISTINCT FROM")
    } else if rest.at("IS") && !rest.at("IS NOT") && !is_any(rest.peek_nth(1), AFTER_IS) {
        (1, "IS NOT DISTINCT FROM")
    } else if rest.at("ISNULL") {
        (1, "IS NULL")
    } else if rest.at("GLOB") && *rest.peek_nth(1) != Token::LParen && *previous != Token::Period {
        // MATCH takes the same operands, and no FD is claimed through it.
        (1, "MATCH")
    } else if rest.at("AS NOT MATERIALIZED") {
        (3, "AS")
    } else if rest.at("AS MATERIALIZED") && *rest.peek_nth(2) == Token::LParen {
        (2, "AS")
    } else {
        (0, "")
    }
}
