//! sqlparser gives a meaning to the keywords of all dialects at once. Where a dialect has no such
//! syntax, the word is a name.

use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::Token;

use crate::parse::cursor::{Cursor, is_any};
use crate::parse::tokenize::string_of;
use crate::script::scanner::is_keyword;

/// Names, but in the dialects that list them in `Words::keywords`.
const OF_SOME_DIALECTS: &str = "TOP MINUS PIVOT UNPIVOT START CONNECT OUTPUT SAMPLE QUALIFY SEMI ANTI ASOF STRUCT \
    MATCH_RECOGNIZE EXPLAIN ANALYZE SORT CLUSTER DISTRIBUTE GLOBAL PREWHERE SETTINGS FORMAT OPEN VIEW EXCLUDE LAMBDA";
/// Keywords only before a parenthesis.
const CALLS: &str = "TRIM EXTRACT SUBSTRING SUBSTR POSITION OVERLAY CEIL FLOOR CONVERT TRY_CAST SAFE_CAST \
    TRY_CONVERT UNNEST ROLLUP CUBE";

/// The word that comes next as a plain name, if it is one that sqlparser would misread.
pub fn as_name(previous: &Token, rest: &Cursor<'_>) -> Option<Token> {
    let Token::Word(word) = rest.peek() else {
        return None;
    };
    let is_qualifier = || *rest.peek_nth(1) == Token::Period && !is_clause(&word.value);
    let is_misread =
        word.keyword != Keyword::NoKeyword && (is_name(previous, rest) || is_qualifier());
    is_misread.then(|| plain(rest.peek()))
}

/// A token with no meaning as a keyword.
pub fn plain(token: &Token) -> Token {
    let mut token = token.clone();
    if let Token::Word(word) = &mut token {
        word.keyword = Keyword::NoKeyword;
    }
    token
}

/// A number may start with its point, as in `SELECT .5`, and T-SQL has names like `..t`.
fn is_clause(word: &str) -> bool {
    is_keyword(word, "SELECT FROM JOIN WHERE AND OR THEN ELSE WHEN")
}

fn is_name(previous: &Token, rest: &Cursor<'_>) -> bool {
    let (words, next) = (&rest.dialect.syntax().words, rest.peek_nth(1));
    let is_call = *next == Token::LParen;
    let has_literal =
        string_of(next).is_some() || matches!(next, Token::Number(..) | Token::Placeholder(_));
    match () {
        () if rest.at_any(words.names) => true,
        () if rest.at_any(OF_SOME_DIALECTS) => !rest.at_any(words.keywords),
        () if rest.at_any(CALLS) => !is_call && !is_any(previous, "WITH"),
        () if rest.at("AT") => {
            !is_call && !rest.nth_is(1, "TIME LOCAL") && !rest.at_any(words.keywords)
        }
        () if rest.at("INTERVAL") => {
            let is_type = *previous == Token::DoubleColon || is_any(previous, "AS");
            words.interval_may_be_name && !has_literal && !is_call && !is_type
        }
        () if rest.at("TABLE") => !is_call && is_any(previous, "FROM JOIN"),
        () if rest.at("WINDOW") => !rest.nth_is(2, "AS"),
        () if rest.at("PARTITION") => !is_call && !rest.nth_is(1, "BY"),
        () if rest.at("OFFSET") => {
            let has_value = has_literal
                || matches!(next, Token::Word(_) | Token::Minus | Token::Plus)
                    && !rest.nth_is(1, "FROM AS ON WHERE IS");
            !has_value && !is_call && !is_any(previous, "WITH")
        }
        () => false,
    }
}
