//! How BigQuery's GoogleSQL is written.

use sqlparser::tokenizer::Token;

use crate::dialects::syntax::{BASE, Syntax, Words};
use crate::parse::cursor::is_any;
use crate::parse::grammar::Feature::*;
use crate::parse::marker;
use crate::parse::operators::Level::*;
use crate::parse::parts::ends_branch;
use crate::parse::respell::{Clause, Site, calls};
use crate::parse::tokenize::{Piece, Replacement};

pub const SYNTAX: Syntax = Syntax {
    nearest: || &sqlparser::dialect::BigQueryDialect {},
    gains: &[HexIntegers, JoinedStrings, Shifts],
    operators: &[
        Left("OR"),
        Left("AND"),
        Prefix("NOT"),
        Left("=, <>, <, <=, >, >=, IS, BETWEEN, IN, LIKE"),
        Left("|"),
        Left("^"),
        Left("&"),
        Left("<<, >>"),
        Left("+, -"),
        Left("*, /, ||"),
        Prefix("+, -, ~"),
        Left("AT TIME ZONE, COLLATE"),
    ],
    rewordings: &[quoted_path],
    respellings: &[set_operator_by_name, trailing_date_part],
    words: Words {
        keywords: "PIVOT UNPIVOT QUALIFY STRUCT MATCH_RECOGNIZE EXCLUDE",
        angled_types: "STRUCT ARRAY RANGE",
        names_have_hyphens: true,
        ..BASE.words
    },
    ..BASE
};

/// One pair of backticks may hold a whole path.
fn quoted_path<'a>(piece: &Piece<'a, '_>) -> Option<Replacement<'a>> {
    piece.is_quoted('`').then_some(())?;
    piece.with(piece.lexeme.text.replace('.', "`.`"))
}

fn trailing_date_part(site: &mut Site<'_, '_>) -> Option<()> {
    let is_last = *site.previous == Token::Comma
        && matches!(site.rest.peek_nth(1), Token::RParen | Token::LParen);
    let functions = "LAST_DAY DATE_TRUNC DATETIME_TRUNC TIME_TRUNC TIMESTAMP_TRUNC DATE_DIFF DATETIME_DIFF \
        TIME_DIFF TIMESTAMP_DIFF";
    calls::date_part(site, is_last && is_any(site.caller, functions))
}

/// `[INNER | LEFT | FULL] [OUTER] UNION ALL {BY NAME [ON (…)] | [STRICT] CORRESPONDING [BY (…)]}`.
/// sqlparser's BY NAME keeps the columns of either side; a marker says where fewer are kept.
fn set_operator_by_name(site: &mut Site<'_, '_>) -> Option<()> {
    let start = site.rest;
    site.rest.eat_any("INNER LEFT FULL");
    site.rest.eat("OUTER");
    let mode = start.up_to(&site.rest);
    let operator = site.rest.take(2);
    (operator.at_any("UNION INTERSECT EXCEPT") && operator.nth_is(1, "ALL DISTINCT"))
        .then_some(())?;
    let is_strict = site.rest.eat("BY NAME") || site.rest.eat("STRICT CORRESPONDING");
    (is_strict || site.rest.eat("CORRESPONDING")).then_some(())?;
    let listed = match site.rest.eat_any("ON BY") {
        true => Some(site.rest.group().ok()?),
        false => None,
    };
    site.out.copy(operator).words("BY NAME");
    let kept = match () {
        () if listed.is_some() => marker::SHARED_COLUMNS,
        () if mode.at("LEFT") => marker::LEFT_COLUMNS,
        () if mode.at("INNER") || mode.is_done() && !is_strict => marker::SHARED_COLUMNS,
        () => return Some(()),
    };
    // A list may name columns that only one side has.
    (listed.is_none() || mode.is_done() || mode.at("INNER")).then_some(())?;
    let right = site.rest.take_until(|it| {
        let skipped = it
            .at_each_token()
            .take(2)
            .take_while(|it| it.at_any("INNER LEFT FULL OUTER"));
        ends_branch(&it.after(skipped.count())) || it.at_any("ORDER LIMIT")
    });
    site.out.words("SELECT");
    match listed {
        Some(names) => site.out.copy(names).words("FROM ("),
        None => site.out.words("* FROM ("),
    };
    site.write(right, Clause::None).words(") AS").name(kept);
    Some(())
}
