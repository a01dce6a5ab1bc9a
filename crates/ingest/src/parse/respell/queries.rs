//! Respellings of a query's clauses.

use sqlparser::tokenizer::Token;

use super::{Clause, Site};
use crate::parse::cursor::{Cursor, is_any};
use crate::parse::parts::{ends_branch, ends_item, take_item};
use crate::parse::{Builder, marker};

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
        // Before a list, ALL is the default.
        () if rest.at("GROUP BY ALL")
            && !ends_item(&rest.after(3))
            && !rest.nth_is(3, "WITH FORMAT") =>
        {
            site.put(3, "GROUP BY")
        }
        // The label of a column in UNPIVOT.
        () if site.follows("AS")
            && is_any(site.caller, "IN")
            && matches!(rest.peek(), Token::Number(..)) =>
        {
            site.put_as_string(1)
        }
        () if rest.at("GROUPING SETS") && is_any(site.caller, "SETS") => {
            site.rest.take(2);
            let sets = site.rest.group().ok()?;
            let mut flat = Builder::at(&sets);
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

/// `TABLE t` is `SELECT * FROM t`, also as a function's argument.
pub fn table_as_query(site: &mut Site<'_, '_>) -> Option<()> {
    (site.rest.eat("TABLE") && matches!(site.rest.peek(), Token::Word(_))).then_some(())?;
    let start = site.rest;
    site.rest.path().ok()?;
    let table = start.up_to(&site.rest);
    let is_call = matches!(site.caller, Token::Word(_))
        && !is_any(
            site.caller,
            "AS IN EXISTS FROM JOIN ANY ALL ARRAY MATERIALIZED LATERAL",
        );
    let is_argument = is_call
        && site.clause == Clause::None
        && matches!(site.rest.peek(), Token::Comma | Token::RParen);
    match is_argument {
        true => site.out.words("( SELECT * FROM").copy(table).words(")"),
        false if site.may_start_query() => site.out.words("SELECT * FROM").copy(table),
        false => return None,
    };
    Some(())
}

/// `VALUES 1, 2` has rows of one column, and with an alias it is a whole query.
pub fn bare_values(site: &mut Site<'_, '_>) -> Option<()> {
    let is_query = site.may_start_query();
    ((is_query || site.starts_table()) && site.rest.eat("VALUES")).then_some(())?;
    let mut rows = Vec::new();
    while rows.is_empty() || site.rest.eat_token(&Token::Comma) {
        let is_row = site.rest.at_group() || site.rest.at("ROW");
        let start = site.rest;
        match is_row {
            true => _ = site.rest.eat("ROW") | site.rest.group().is_ok(),
            false => _ = site.rest.take_until(|it| ends_item(it) || it.at("AS")),
        }
        rows.push((
            is_row,
            Some(start.up_to(&site.rest)).filter(|it| !it.is_done())?,
        ));
    }
    let has_alias = is_query && !ends_item(&site.rest);
    site.out.words(if has_alias {
        "SELECT * FROM VALUES"
    } else {
        "VALUES"
    });
    for (nth, (is_row, row)) in rows.into_iter().enumerate() {
        site.out
            .words(if nth > 0 { "," } else { "" })
            .words(if is_row { "" } else { "(" });
        site.write(row, Clause::None)
            .words(if is_row { "" } else { ")" });
    }
    Some(())
}

/// `FROM t SELECT a` is `SELECT a FROM t`, and without a SELECT it has all columns.
pub fn from_first(site: &mut Site<'_, '_>) -> Option<()> {
    (site.rest.at("FROM") && site.may_start_query()).then_some(())?;
    let start = site.rest;
    let from = site
        .rest
        .take_until(|it| it.at("SELECT") || ends_branch(it));
    let mut query = Builder::at(&start);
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
    let is_position = is_any(site.caller, "POSITION");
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

/// `[INNER | LEFT | FULL] [OUTER] UNION ALL {BY NAME [ON (…)] | [STRICT] CORRESPONDING [BY (…)]}`.
/// sqlparser's BY NAME keeps the columns of either side; a marker says where fewer are kept.
pub fn set_operator_by_name(site: &mut Site<'_, '_>) -> Option<()> {
    let start = site.rest;
    site.rest.eat_any("INNER LEFT FULL");
    site.rest.eat("OUTER");
    let mode = start.up_to(&site.rest);
    let operator = site
        .rest
        .take(1 + usize::from(site.rest.nth_is(1, "ALL DISTINCT")));
    operator.at_any("UNION INTERSECT EXCEPT").then_some(())?;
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
