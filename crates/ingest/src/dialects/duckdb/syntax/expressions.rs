//! DuckDB's own forms of expressions.

use sqlparser::tokenizer::Token;

use crate::parse::cursor::{Cursor, is_any};
use crate::parse::parts::take_item;
use crate::parse::respell::{Clause, Site};

pub fn operators(site: &mut Site<'_, '_>) -> Option<()> {
    let rest = site.rest;
    match (rest.peek(), rest.peek_nth(1)) {
        // Only an argument can be a lambda. Elsewhere the arrow reads JSON.
        (Token::Word(_), Token::Arrow) => {
            let is_call = matches!(site.caller, Token::Word(_))
                && !is_any(
                    site.caller,
                    "SELECT WHERE AND OR NOT ON BY WHEN THEN ELSE IN CAST TRY_CAST",
                );
            (!is_call || !site.starts_item()).then_some(())?;
            site.out.copy(site.rest.take(1));
            site.put_token(1, Token::CustomBinaryOperator("->".to_owned()))
        }
        (Token::Word(_), Token::LParen) if rest.at("FILTER") && *site.previous == Token::RParen => {
            site.put(2 + usize::from(rest.nth_is(2, "WHERE")), "FILTER ( WHERE")
        }
        (Token::Word(_), Token::LParen)
            if rest.at("ROW") && *site.previous == Token::DoubleColon =>
        {
            site.put(1, "STRUCT")
        }
        _ => site.join_symbols("** <-> ~~~ <<= >>="),
    }
}

/// `[f(x) FOR x IN xs IF p(x)]` is `list_transform(list_filter(xs, x -> p(x)), x -> f(x))`.
pub fn comprehension(site: &mut Site<'_, '_>) -> Option<()> {
    site.rest.eat_token(&Token::LBracket).then_some(())?;
    let closes = |it: &Cursor<'_>| *it.peek() == Token::RBracket;
    let value = site
        .rest
        .take_until(|it| closes(it) || *it.peek() == Token::Comma || it.at("FOR"));
    site.rest.eat("FOR").then_some(())?;
    let parameters = site.rest.take_until(|it| closes(it) || it.at("IN"));
    site.rest.eat("IN").then_some(())?;
    let start = site.rest;
    site.rest.skip();
    site.rest.take_until(|it| closes(it) || it.at("IF"));
    let list = start.up_to(&site.rest);
    let condition = site.rest.eat("IF").then(|| site.rest.take_until(closes));
    site.rest.eat_token(&Token::RBracket).then_some(())?;
    site.out.words(if condition.is_some() {
        "list_transform ( list_filter ("
    } else {
        "list_transform ("
    });
    site.write(list, Clause::None);
    // A second parameter is the place before the filter, which the lambda's would not be.
    let is_inexact = condition.is_some() && parameters.tokens.len() > 1;
    for body in condition.into_iter().chain([value]) {
        site.out
            .words(", LAMBDA")
            .copy(parameters)
            .token(Token::Colon);
        match is_inexact {
            true => site.operation("comprehension", &[body])?,
            false => _ = site.write(body, Clause::None),
        }
        site.out.words(")");
    }
    Some(())
}

/// The forms of `*` that sqlparser lacks.
pub fn star(site: &mut Site<'_, '_>) -> Option<()> {
    let rest = site.rest;
    let starts = *rest.peek() == Token::Mul && (site.starts_item() || site.starts_select_item());
    let is_query = |nth| rest.after(nth).at_query() || rest.nth_is(nth, "ALL DISTINCT FROM");
    match () {
        () if *site.previous == Token::Mul && rest.at("EXCEPT") && !is_query(1) => {
            site.put(1, "EXCLUDE")
        }
        () if *site.previous == Token::Mul && rest.at("REPLACE") && !site.is_call("REPLACE") => {
            site.put(1, "REPLACE (");
            let replacement = take_item(&mut site.rest);
            site.write(replacement, Clause::None).words(")");
            Some(())
        }
        () if starts && rest.nth_is(1, "COLUMNS") => {
            site.put(2, "unpack ( COLUMNS (");
            let argument = site.rest.group().ok()?;
            site.write(argument, Clause::None).words(") )");
            Some(())
        }
        () if starts => {
            let Token::SingleQuotedString(pattern) = rest.peek_nth(2) else {
                return None;
            };
            let regex = match rest.peek_nth(1) {
                _ if rest.nth_is(3, "ESCAPE") => return None,
                _ if rest.nth_is(1, "LIKE") => format!("^{}$", regex_of(pattern)),
                _ if rest.nth_is(1, "ILIKE") => format!("(?i)^{}$", regex_of(pattern)),
                _ => return None,
            };
            site.out.words("COLUMNS (").string(&regex);
            site.put(3, ")")
        }
        () => None,
    }
}

fn regex_of(like_pattern: &str) -> String {
    let piece = |c: char| match c {
        '%' => ".*".to_owned(),
        '_' => ".".to_owned(),
        _ if "\\.+*?()|[]{}^$".contains(c) => format!("\\{c}"),
        _ => c.to_string(),
    };
    like_pattern.chars().map(piece).collect()
}
