//! Items of FROM with syntax of their own, respelled as plain tables and table functions.

use sqlparser::tokenizer::Token;

use super::{Clause, Site, respelled};
use crate::parse::cursor::Cursor;
use crate::parse::marker;
use crate::parse::repair::loose_arguments;

/// JSON_TABLE and XMLTABLE.
pub fn with_columns_clause(site: &mut Site<'_, '_>) -> Option<()> {
    site.rest.eat_any("JSON_TABLE XMLTABLE").then_some(())?;
    let mut inside = site.rest.group().ok()?;
    let arguments = inside.take_until(|it| it.at("COLUMNS"));
    inside.eat("COLUMNS");
    let definitions = { inside }.group().unwrap_or(inside);
    with_columns(site, column_names(definitions), arguments)
}

/// Writes a table function with these columns, which mentions what the arguments do.
pub fn with_columns(
    site: &mut Site<'_, '_>,
    names: impl IntoIterator<Item = impl AsRef<str>>,
    arguments: Cursor<'_>,
) -> Option<()> {
    let out = site.out.name(marker::COLUMNS).words("( ( NULL");
    for name in names {
        out.words(",").string(name.as_ref());
    }
    out.words(") ,");
    // The document is no keyword, so if it is a name, there must be such a column.
    let mut passed = arguments;
    passed.skip_past("PASSING");
    for document in [arguments, passed]
        .iter()
        .filter_map(|it| it.list().first().copied())
    {
        let mut rest = document;
        if rest.name().is_ok() && rest.tokens.is_empty() {
            out.copy(document).words(",");
        }
    }
    out.name(marker::MAYBE);
    let tokens = respelled(arguments, Clause::None);
    loose_arguments(
        out,
        Cursor::new(&tokens, arguments.dialect, arguments.span()),
        0,
    );
    site.put(0, ")")
}

pub fn column_names(definitions: Cursor<'_>) -> Vec<String> {
    let mut names = Vec::new();
    let mut waiting = definitions.list();
    waiting.reverse();
    while let Some(mut definition) = waiting.pop() {
        let mut nested = definition;
        if nested.eat("NESTED") && nested.skip_past("COLUMNS") {
            waiting.extend(
                nested
                    .group()
                    .into_iter()
                    .flat_map(|it| it.list().into_iter().rev()),
            );
        } else {
            names.extend(definition.identifier());
        }
    }
    names
}

/// In `f(x) AS (a, b)`, the alias before the columns is left out.
pub fn nameless_alias(site: &mut Site<'_, '_>) -> Option<()> {
    (site.clause == Clause::From && *site.previous == Token::RParen && site.is_call("AS"))
        .then_some(())?;
    site.out.words("AS").name(marker::COLUMNS);
    site.put(1, "")
}

/// `FOR SYSTEM_TIME …` and its kin.
pub fn past_rows(site: &mut Site<'_, '_>) -> Option<()> {
    let rest = site.rest;
    let is_snapshot = rest.nth_is(1, "VERSION TIMESTAMP") && rest.nth_is(2, "AS");
    (rest.at("FOR") && (rest.nth_is(1, "SYSTEM_TIME") || is_snapshot)).then_some(())?;
    history(site, 2)
}

/// Marks the table before as one whose rows need not keep to its keys. Passes `count` tokens, and
/// the moments after them unless a query computes one.
pub fn history(site: &mut Site<'_, '_>, count: usize) -> Option<()> {
    site.put(count, "(");
    site.out.name(marker::HISTORY).words(")");
    let (start, rest) = (site.rest, &mut site.rest);
    while rest.eat("AS OF") || rest.eat("CONTAINED IN") || rest.eat_any("BETWEEN AND FROM TO") {
        rest.eat_any("TIMESTAMP SCN TRANSACTION");
        skip_operand(rest);
        while [Token::Minus, Token::Plus, Token::Div]
            .iter()
            .any(|it| rest.eat_token(it))
        {
            skip_operand(rest);
        }
    }
    rest.eat("ALL");
    (!start.up_to(rest).mentions("SELECT")).then_some(())
}

fn skip_operand(rest: &mut Cursor<'_>) {
    let has_unit = rest.eat("INTERVAL");
    rest.skip();
    if rest.at_group() || has_unit {
        rest.skip();
    }
}

/// `IDENTIFIER('t')` and `TABLE('t')` are `t`. With anything else in it, the name is not known.
pub fn name_in_string(site: &mut Site<'_, '_>) -> Option<()> {
    let is_table = site.starts_table();
    (site.is_call("IDENTIFIER") || is_table && site.is_call("TABLE")).then_some(())?;
    let is_identifier = site.rest.take(1).at("IDENTIFIER");
    let argument = site.rest.group().ok()?;
    let is_single = argument.tokens.len() == 1;
    match argument.peek() {
        Token::SingleQuotedString(text) if is_single => {
            let name =
                crate::parse::tokenize::tokenize_built(text, argument.span(), argument.dialect)
                    .ok()?;
            let mut path = Cursor::of(&name, argument.dialect)?;
            (path.path().is_ok() && path.is_done()).then_some(())?;
            let plain = name
                .iter()
                .map(|it| super::keywords::plain(&it.token.token));
            plain.for_each(|it| _ = site.out.token(it));
        }
        _ if is_single || is_identifier => {
            site.out.name(if is_table {
                marker::NAMED_TABLE
            } else {
                marker::UNREAD
            });
            site.out.words("(");
            site.write(argument, Clause::None).words(")");
        }
        _ => return None,
    }
    Some(())
}
