//! The words before JOIN, and which ON belongs to which join.

use sqlparser::tokenizer::Token;

use super::{Clause, Site};
use crate::parse::cursor::{Cursor, Placed, is_any};
use crate::parse::marker;
use crate::parse::parts::{bare_names, take_item};

const STANDARD: &str = "NATURAL INNER LEFT RIGHT FULL OUTER CROSS";
/// Even in a dialect that lacks these joins, the word is more likely one than an alias.
pub const UNUSUAL: &str = "POSITIONAL PASTE ASOF SEMI ANTI";

/// Puts the words of a join in sqlparser's order, and marks the kinds that it lacks.
pub fn join_words(site: &mut Site<'_, '_>) -> Option<()> {
    (site.clause == Clause::From).then_some(())?;
    let syntax = site.rest.dialect.syntax();
    let is_join_word = |it: &Cursor<'_>| {
        (it.at_any(STANDARD) || it.at_any(UNUSUAL) || it.at_any(syntax.words.join_words))
            && !it.at_any(syntax.words.names)
    };
    let count = site
        .rest
        .at_each_token()
        .take(5)
        .take_while(is_join_word)
        .count();
    let words = site.rest.take(count);
    (count > 0 && site.follows_operand() && site.rest.eat("JOIN")).then_some(())?;
    let has = |word| words.mentions(word);
    if has("POSITIONAL PASTE") {
        let table = take_item(&mut site.rest);
        site.out.words("FULL JOIN");
        site.write(table, Clause::From).words("ON");
        site.out.name(marker::POSITIONAL).words("( )");
        return Some(());
    }
    let mut ahead = site.rest;
    let has_condition = has("CROSS") && syntax.grammar().supports_cross_join_constraint() && {
        take_item(&mut ahead);
        ahead.at_any("ON USING")
    };
    let kind = [
        (has("NATURAL"), "NATURAL"),
        (has("LEFT FULL") && has("RIGHT FULL"), "FULL"),
        (has("LEFT") && !has("RIGHT FULL"), "LEFT"),
        (has("RIGHT") && !has("LEFT FULL"), "RIGHT"),
        (has("CROSS") && !has("NATURAL") && !has_condition, "CROSS"),
        (has("SEMI"), "SEMI"),
        (has("ANTI"), "ANTI"),
    ];
    for (_, word) in kind.into_iter().filter(|it| it.0) {
        site.out.words(word);
    }
    match has("ASOF ANY") {
        true => one_match(site, has("ASOF")),
        false => site.put(0, "JOIN"),
    }
}

/// ASOF and ANY keep only one of the rows that match.
fn one_match(site: &mut Site<'_, '_>, is_nearest: bool) -> Option<()> {
    let table = take_item(&mut site.rest);
    site.out.words(if table.has("MATCH_CONDITION") {
        "ASOF JOIN"
    } else {
        "JOIN"
    });
    site.write(table, Clause::From);
    if table.has("MATCH_CONDITION") {
        return Some(());
    } else if site.rest.eat("USING") {
        let names = site
            .rest
            .group()
            .ok()
            .or_else(|| bare_names(&mut site.rest))?;
        site.out.words("USING (").copy(names);
        if is_nearest {
            site.out.words(",").name(marker::NEAREST);
        }
        return site.put(0, ")");
    }
    site.rest.eat("ON").then_some(())?;
    let condition = take_item(&mut site.rest);
    site.out.words("ON (");
    site.write(condition, Clause::None).words(") AND");
    site.operation("one match", &[])
}

/// `a JOIN b JOIN c ON x ON y` is `a JOIN (b JOIN c ON x) ON y`.
pub fn bracket_nested_joins(tokens: Vec<Placed>) -> Vec<Placed> {
    let mut out: Vec<Placed> = Vec::with_capacity(tokens.len());
    // For each open parenthesis, where the right side of each join that still lacks its ON starts.
    let mut levels = vec![(Vec::new(), 0)];
    for placed in tokens {
        let (token, depth) = (&placed.token.token, levels.len());
        let Some((waiting, last_join)) = levels.last_mut() else {
            break;
        };
        if is_any(token, "JOIN STRAIGHT_JOIN APPLY") {
            let before = out.iter().rev().map(|it| &it.token.token);
            let mut kind = before.take_while(|it| is_any(it, STANDARD) || is_any(it, UNUSUAL));
            let needs_no_condition =
                is_any(token, "APPLY") || kind.any(|it| is_any(it, "CROSS NATURAL"));
            *last_join = out.len() + 1;
            waiting.extend((!needs_no_condition).then_some(*last_join));
        } else if is_any(token, "ON USING")
            && let Some(start) = waiting.pop().filter(|start| start < last_join)
        {
            out.insert(start, Placed::made(Token::LParen, placed.span));
            out.push(Placed::made(Token::RParen, placed.span));
        } else if is_any(token, "SELECT WHERE ORDER") {
            waiting.clear();
        } else if *token == Token::LParen {
            levels.push((Vec::new(), 0));
        } else if *token == Token::RParen && depth > 1 {
            levels.pop();
        }
        out.push(placed);
    }
    out
}
