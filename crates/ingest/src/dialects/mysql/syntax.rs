//! How MySQL and MariaDB are written.

use sqlparser::tokenizer::Token;

use crate::dialects::syntax::{BASE, Bodies, Changes, Set, Syntax, Words};
use crate::parse::cursor::is_any;
use crate::parse::grammar::Feature::*;
use crate::parse::operators::Level::*;
use crate::parse::respell::{Clause, Site, calls, tables};
use crate::parse::tokenize::{Piece, Replacement, range_as_list};

pub const SYNTAX: Syntax = Syntax {
    nearest: || &sqlparser::dialect::MySqlDialect {},
    gains: &[AnyExtractField, ParenthesisedTable],
    operators: &[
        Left("OR"),
        Left("XOR"),
        Left("AND, &&"),
        Prefix("NOT"),
        Left("=, <=>, <>, <, <=, >, >=, IS"),
        Right("BETWEEN"),
        Left("IN, LIKE, SOUNDS LIKE, REGEXP, RLIKE, MEMBER OF"),
        Left("|"),
        Left("&"),
        Left("<<, >>"),
        Left("+, -"),
        Left("*, /, %, DIV, MOD"),
        Left("^"),
        Prefix("+, -, ~, !, BINARY"),
        Left("COLLATE, ->, ->>"),
        Greedy(":="),
    ],
    rewordings: &[range_as_list, quotes],
    respellings: &[expressions, clauses, list_of_tables, tables::past_rows],
    words: Words {
        keywords: "MINUS",
        names: "FULL",
        ..BASE.words
    },
    changes: Changes {
        changes_joins: true,
        upsert_sees_source: true,
        ..BASE.changes
    },
    bodies: Bodies {
        set: Set::Variables,
        listed_columns_are_added: true,
        ..BASE.bodies
    },
    ..BASE
};

/// What ANSI_QUOTES and NO_BACKSLASH_ESCAPES make of quotes, and a backslash that ends a line.
fn quotes<'a>(piece: &Piece<'a, '_>) -> Option<Replacement<'a>> {
    let (text, settings) = (piece.lexeme.text, piece.settings);
    piece.with(match () {
        () if settings.quotes_names && piece.is_quoted('"') => {
            let name = &text[1..text.len() - 1];
            format!("`{}`", name.replace('`', "``").replace("\"\"", "\""))
        }
        () if settings.flips_escapes && piece.is_quoted('\'') => text.replace('\\', "\\\\"),
        () if text == "\\" && piece.rest[1..].starts_with(char::is_whitespace) => " ".to_owned(),
        () => return None,
    })
}

fn expressions(site: &mut Site<'_, '_>) -> Option<()> {
    let rest = site.rest;
    let has_one_name =
        matches!(rest.peek_nth(2), Token::Word(_)) && *rest.peek_nth(3) == Token::RParen;
    match rest.peek() {
        Token::StringConcat => site.put(1, "OR"),
        Token::DoubleExclamationMark => site.put(1, "! !"),
        Token::ExclamationMarkTilde => site.put(1, "! ~"),
        // In an upsert, the value that was to be inserted.
        _ if site.is_call("VALUES VALUE") && has_one_name && *site.previous != Token::EOF => {
            site.out.words("excluded .").copy(rest.after(2).take(1));
            site.put(4, "")
        }
        _ => {
            let takes_unit = is_any(site.caller, "TIMESTAMPADD TIMESTAMPDIFF GET_FORMAT");
            calls::date_part(site, takes_unit && *site.previous == Token::LParen)
        }
    }
}

fn clauses(site: &mut Site<'_, '_>) -> Option<()> {
    let rest = site.rest;
    match () {
        () if rest.at("LOCK IN SHARE MODE") => site.drop_until("UNION"),
        () if rest.at("FROM DUAL") => site.put(2, ""),
        () if site.clause == Clause::GroupBy && rest.at_any("ASC DESC") => site.put(1, ""),
        () if rest.at_any("SQL_NO_CACHE SQL_CACHE") => site.put(1, ""),
        () => None,
    }
}

/// `(a, b JOIN c ON x)` is `(a CROSS JOIN (b JOIN c ON x))`.
fn list_of_tables(site: &mut Site<'_, '_>) -> Option<()> {
    (site.rest.at_group() && site.starts_table()).then_some(())?;
    let inside = site.rest.group().ok()?;
    let is_query =
        inside.at_any("SELECT WITH VALUES") || inside.has("SELECT") || inside.has("ORDER");
    let items = Some(inside.list()).filter(|it| it.len() > 1 && !is_query)?;
    for (nth, item) in items.into_iter().enumerate() {
        site.out
            .words(if nth == 0 { "( (" } else { "CROSS JOIN (" });
        site.write(item, Clause::From).words(")");
    }
    site.put(0, ")")
}
