//! Respellings of a query's clauses.

use sqlparser::tokenizer::Token;

use super::{Clause, Site};
use crate::parse::cursor::Cursor;
use crate::parse::marker;
use crate::parse::parts::{ends_branch, take_item};

pub fn clauses(site: &mut Site<'_, '_>) -> Option<()> {
    let rest = site.rest;
    match () {
        () if rest.at("FOR") && rest.nth_is(1, "UPDATE SHARE")
            || rest.at("FOR NO KEY")
            || rest.at("FOR KEY SHARE")
            || rest.at("FOR READ ONLY") =>
        {
            site.drop_until("LIMIT OFFSET FETCH UNION ORDER")
        }
        () if rest.at("FETCH") && rest.nth_is(1, "FIRST NEXT") => computed_fetch(site),
        // It removes whole groupings, and what holds of all rows holds of the rest.
        () if rest.at("GROUP BY DISTINCT") => site.put(3, "GROUP BY"),
        () if rest.at("GROUPING SETS") && crate::parse::cursor::is_any(site.caller, "SETS") => {
            site.rest.take(2);
            let sets = site.rest.group().ok()?;
            let mut flat = crate::parse::Builder::at(&sets);
            flat.words("SETS (").copy(sets).words(")");
            let tokens = &mut site.write(flat.cursor(&sets), Clause::None).tokens;
            tokens.drain(..2);
            tokens.pop().map(|_| ())
        }
        () => None,
    }
}

/// sqlparser takes only a literal after FETCH FIRST.
fn computed_fetch(site: &mut Site<'_, '_>) -> Option<()> {
    site.rest.take(2);
    let count = site.rest.take_until(|it| it.at_any("ROW ROWS"));
    let is_literal = matches!(count.peek(), Token::Number(..))
        && (count.tokens.len() == 1 || count.nth_is(1, "PERCENT"));
    (!count.is_done() && !is_literal && site.rest.eat_any("ROW ROWS")).then_some(())?;
    _ = site.rest.eat("ONLY") || site.rest.eat("WITH TIES");
    site.out.words("LIMIT");
    site.operation("fetch", &[{ count }.take_until(|it| it.at("PERCENT"))])
}

/// `TABLE t` is `SELECT * FROM t`.
pub fn table_as_query(site: &mut Site<'_, '_>) -> Option<()> {
    let is_query = site.rest.at("TABLE") && matches!(site.rest.peek_nth(1), Token::Word(_));
    (is_query && site.may_start_query()).then_some(())?;
    site.put(1, "SELECT * FROM")
}

/// `FROM t SELECT a` is `SELECT a FROM t`, and without a SELECT it has all columns.
pub fn from_first(site: &mut Site<'_, '_>) -> Option<()> {
    (site.rest.at("FROM") && site.may_start_query()).then_some(())?;
    let start = site.rest;
    let from = site
        .rest
        .take_until(|it| it.at("SELECT") || ends_branch(it));
    let mut query = crate::parse::Builder::at(&start);
    let select = site.rest;
    if site.rest.eat("SELECT") {
        while site.rest.eat("DISTINCT ON")
            || !take_item(&mut site.rest).is_done() && site.rest.eat_token(&Token::Comma)
        {}
        query.copy(select.up_to(&site.rest));
    } else {
        query.words("SELECT *");
    }
    query.copy(from).copy(site.rest.take_until(ends_branch));
    site.write(query.cursor(&start), Clause::None);
    Some(())
}

/// `a IN t` is `a IN (SELECT * FROM t)`.
pub fn in_table(site: &mut Site<'_, '_>) -> Option<()> {
    let is_name = matches!(
        site.rest.peek(),
        Token::Word(_) | Token::SingleQuotedString(_)
    );
    let is_position = crate::parse::cursor::is_any(site.caller, "POSITION");
    (is_name && site.follows("IN") && !is_position).then_some(())?;
    let start = site.rest;
    site.rest.path().ok()?;
    _ = site.rest.group();
    site.out.words("( SELECT * FROM");
    site.write(start.up_to(&site.rest), Clause::From).words(")");
    Some(())
}

/// SEARCH and CYCLE add columns to a recursive CTE. An empty CTE after it carries their names.
pub fn search_and_cycle(site: &mut Site<'_, '_>) -> Option<()> {
    let follows_cte = site.clause == Clause::With && *site.previous == Token::RParen;
    (follows_cte && site.rest.at_any("SEARCH CYCLE")).then_some(())?;
    let rest = &mut site.rest;
    let mut added = Vec::new();
    while rest.eat_any("SEARCH CYCLE") {
        rest.take_until(|it: &Cursor<'_>| it.at_any("SET RESTRICT SELECT FROM"));
        if rest.eat("SET") {
            added.push(rest.identifier().ok()?);
        } else if !rest.eat("RESTRICT") {
            return None;
        }
        while rest.eat_any("TO DEFAULT") {
            rest.skip();
        }
        if rest.eat("USING") {
            added.push(rest.identifier().ok()?);
        }
    }
    let out = site.out.words(",").name(marker::ADDED_COLUMNS);
    out.words("(").name(marker::ADDED_COLUMNS);
    added.iter().for_each(|name| _ = out.words(",").name(name));
    site.put(0, ") AS ( SELECT NULL )")
}
