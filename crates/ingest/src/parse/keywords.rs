//! sqlparser gives a meaning to the keywords of all dialects at once. Where a dialect has no such
//! syntax, the word is a name.

use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::Token;

use crate::Dialect::*;
use crate::parse::cursor::{Cursor, is_any};
use crate::parse::tokenize::string_of;
use crate::script::scanner::is_keyword;

/// The word that comes next as a plain name, if it is one that sqlparser would misread.
pub fn as_name(previous: &Token, rest: &Cursor<'_>) -> Option<Token> {
    let Token::Word(word) = rest.peek() else {
        return None;
    };
    if word.keyword == Keyword::NoKeyword
        || !(is_name(&word.value, previous, rest)
            || *rest.peek_nth(1) == Token::Period && !is_clause(&word.value))
    {
        return None;
    }
    Some(plain(rest.peek()))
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

fn is_name(word: &str, previous: &Token, rest: &Cursor<'_>) -> bool {
    let (is, next) = (|words| is_keyword(word, words), rest.peek_nth(1));
    let is_call = *next == Token::LParen;
    let foreign = match rest.dialect {
        Postgres => {
            "TOP MINUS PIVOT UNPIVOT START CONNECT OUTPUT SAMPLE QUALIFY SEMI ANTI ASOF STRUCT MATCH_RECOGNIZE XOR DIV REGEXP RLIKE MATCH GLOB"
        }
        Sqlite => {
            "TOP MINUS PIVOT UNPIVOT START CONNECT OUTPUT SAMPLE QUALIFY SEMI ANTI ASOF STRUCT ARRAY INTERVAL XOR DIV LATERAL FETCH FOR"
        }
        Mysql => "TOP PIVOT UNPIVOT START CONNECT OUTPUT SAMPLE QUALIFY SEMI ANTI ASOF STRUCT FULL",
        Tsql => {
            "MINUS START CONNECT SAMPLE QUALIFY SEMI ANTI ASOF STRUCT ARRAY INTERVAL LIMIT XOR DIV RETURNING NATURAL LATERAL PRIOR"
        }
        Oracle => "TOP OUTPUT SAMPLE SEMI ANTI ASOF STRUCT LIMIT XOR DIV",
        _ => "OUTPUT",
    };
    match () {
        () if is(foreign)
            || is("EXPLAIN SORT CLUSTER DISTRIBUTE GLOBAL PREWHERE SETTINGS FORMAT OPEN VIEW") =>
        {
            true
        }
        () if is("AT") => !is_call && !rest.nth_is(1, "TIME LOCAL"),
        () if is("INTERVAL") => {
            let has_value = string_of(next).is_some()
                || is_call
                || matches!(next, Token::Number(..) | Token::Placeholder(_));
            matches!(rest.dialect, Postgres | Oracle)
                && !has_value
                && *previous != Token::DoubleColon
                && !is_any(previous, "AS")
        }
        () if is(
            "TRIM EXTRACT SUBSTRING SUBSTR POSITION OVERLAY CEIL FLOOR CONVERT TRY_CAST SAFE_CAST TRY_CONVERT UNNEST ROLLUP CUBE",
        ) =>
        {
            !is_call && !is_any(previous, "WITH")
        }
        () if is("WINDOW") => !rest.nth_is(2, "AS"),
        () if is("PARTITION") => !is_call && !rest.nth_is(1, "BY"),
        () if is("EXCLUDE") => rest.dialect != Snowflake && rest.dialect != Duckdb,
        () if is("OFFSET") => {
            rest.dialect != Bigquery
                && !is_call
                && (rest.nth_is(1, "FROM AS ON WHERE IS")
                    || !matches!(
                        next,
                        Token::Word(_)
                            | Token::Number(..)
                            | Token::Placeholder(_)
                            | Token::Minus
                            | Token::SingleQuotedString(_)
                    ))
        }
        () => false,
    }
}
