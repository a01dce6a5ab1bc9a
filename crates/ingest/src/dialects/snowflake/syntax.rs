//! How Snowflake is written.

use sqlparser::tokenizer::Token;

use crate::dialects::syntax::{BASE, Bodies, Syntax, Words};
use crate::parse::grammar::Feature::*;
use crate::parse::marker;
use crate::parse::operators::Level::*;
use crate::parse::respell::{Site, calls, tables};
use crate::parse::tokenize::{Piece, Replacement};
use crate::script::scanner::is_word_char;

pub const SYNTAX: Syntax = Syntax {
    nearest: || &sqlparser::dialect::SnowflakeDialect {},
    gains: &[OrderByAll],
    operators: &[
        Left("OR"),
        Left("AND"),
        Prefix("NOT"),
        Left("IS"),
        Left("=, <>, <, <=, >, >=, BETWEEN, IN, LIKE, ILIKE, REGEXP, RLIKE"),
        Left("+, -, ||"),
        Left("*, /, %"),
        Prefix("+, -, CONNECT_BY_ROOT"),
        Left("COLLATE"),
        Left("::, :, ["),
    ],
    rewordings: &[variables],
    respellings: &[stage, tables::name_in_string, calls::leading_date_part],
    words: Words {
        keywords: "TOP MINUS PIVOT UNPIVOT START CONNECT SAMPLE QUALIFY MATCH_RECOGNIZE EXCLUDE",
        has_identifier_clause: true,
        ..BASE.words
    },
    bodies: Bodies {
        has_declare_sections: true,
        ..BASE.bodies
    },
    ..BASE
};

/// SnowSQL's `&name`, and a script's `:name`, which is a name like any other.
fn variables<'a>(piece: &Piece<'a, '_>) -> Option<Replacement<'a>> {
    match piece.rest.as_bytes() {
        [b'&', b'a'..=b'z' | b'A'..=b'Z', ..] if piece.before.ends_with([' ', '\n']) => {
            piece.variable(1, "")
        }
        [b':', ..] if piece.before.ends_with([' ', '\n', '(', ',', '=']) => piece.rest[1..]
            .starts_with(is_word_char)
            .then(|| (1, " ".into())),
        _ => None,
    }
}

/// `@stage/path (options)` reads files.
fn stage(site: &mut Site<'_, '_>) -> Option<()> {
    (site.starts_table() && site.rest.eat_stage()).then_some(())?;
    if *site.rest.peek_nth(2) == Token::RArrow {
        site.rest.group().ok()?;
    }
    site.out.name(marker::FILES);
    site.put(0, "( )")
}
