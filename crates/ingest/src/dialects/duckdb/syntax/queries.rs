//! DuckDB's own clauses and kinds of query.

use indexmap::IndexSet;
use sqlparser::tokenizer::Token;

use crate::parse::cursor::Cursor;
use crate::parse::parts::{Mentions, ends_branch, ends_item, take_item};
use crate::parse::respell::{Clause, Site, tables};
use crate::parse::{Builder, marker};

/// `name: item` is `item AS name`.
pub fn leading_alias(site: &mut Site<'_, '_>) -> Option<()> {
    let is_label = matches!(
        site.rest.peek(),
        Token::Word(_) | Token::SingleQuotedString(_)
    ) && *site.rest.peek_nth(1) == Token::Colon;
    (is_label && (site.starts_select_item() || site.starts_table())).then_some(())?;
    let name = site.rest.take(2).take(1);
    let item = take_item(&mut site.rest);
    site.write(item, site.clause).words("AS").copy(name);
    Some(())
}

/// Passes `reservoir(10%) REPEATABLE (1)`, `10 ROWS (system, 1)` and the like. All are constants.
fn skip_sample(rest: &mut Cursor<'_>) {
    if !rest.at_group() {
        rest.take(1);
    }
    _ = rest.eat_token(&Token::Mod) || rest.eat_any("PERCENT ROWS");
    _ = rest.group();
    if rest.eat("REPEATABLE") {
        rest.skip();
    }
}

/// A sample is an unknown filter. That of USING SAMPLE, at a query's end, comes before its WHERE.
pub fn sample(site: &mut Site<'_, '_>) -> Option<()> {
    let start = site.rest;
    if site.rest.eat("TABLESAMPLE") {
        skip_sample(&mut site.rest);
        site.out.words("TABLESAMPLE (");
        site.operation("sample", &[]);
        return site.put(0, ")");
    }
    (start.at("FROM") && site.clause == Clause::Select && !site.follows("DISTINCT"))
        .then_some(())?;
    let mut query = site
        .rest
        .take_until(|it| it.at("USING SAMPLE") || ends_branch(it));
    site.rest.eat("USING SAMPLE").then_some(())?;
    skip_sample(&mut site.rest);
    let is_later = |it: &Cursor<'_>| it.at_any("GROUP HAVING WINDOW QUALIFY");
    let from = query.take_until(|it| it.at("WHERE") || is_later(it));
    site.write(from, Clause::Select).words("WHERE");
    site.operation("sample", &[]);
    if query.eat("WHERE") {
        site.out.words("AND (");
        site.write(query.take_until(is_later), Clause::None)
            .words(")");
    }
    site.write(query, Clause::Other);
    Some(())
}

pub fn clauses(site: &mut Site<'_, '_>) -> Option<()> {
    let start = site.rest;
    if site.rest.eat("LIMIT") {
        let mut count = take_item(&mut site.rest);
        let amount = count.take(count.tokens.len().checked_sub(1)?);
        (*count.peek() == Token::Mod || count.at("PERCENT")).then_some(())?;
        site.out.words("LIMIT");
        site.operation("percent", &[amount])
    } else if site.clause == Clause::Arrangement
        && start.at_any("ASCENDING DESCENDING")
        && site.follows_operand()
    {
        site.put(1, if start.at("ASCENDING") { "ASC" } else { "DESC" })
    } else if site.follows("BY")
        && *start.peek() == Token::Mul
        && (ends_item(&start.after(1)) || start.nth_is(1, "ASC DESC NULLS"))
    {
        site.put(1, "ALL")
    } else if site.clause == Clause::Arrangement
        && *site.caller == Token::EOF
        && *start.peek() == Token::Sharp
        && (site.follows("BY") || site.starts_item())
    {
        // `#1` is the select list's first item.
        (ends_item(&start.after(2)) || start.nth_is(2, "ASC DESC NULLS COLLATE")).then_some(())?;
        site.put(1, "")
    } else if start.at("JOIN BY")
        && start.nth_is(3, "TYPE")
        && start.nth_is(4, "INNER LEFT RIGHT FULL SEMI ANTI")
    {
        site.put(6, &format!("{} JOIN", start.peek_nth(4)))
    } else if start.at("DESCRIBE") && site.may_start_query() {
        describe(site)
    } else {
        nearest_join(site)
    }
}

/// `JOIN t [APPROX | EXACT] NEAREST 3 BY DISTANCE x`
fn nearest_join(site: &mut Site<'_, '_>) -> Option<()> {
    (site.clause == Clause::From).then_some(())?;
    site.rest.eat_any("APPROX EXACT");
    site.rest.eat("NEAREST").then_some(())?;
    site.rest
        .take(usize::from(matches!(site.rest.peek(), Token::Number(..))));
    (site.rest.eat("BY") && site.rest.eat_any("DISTANCE SIMILARITY")).then_some(())?;
    let measure = take_item(&mut site.rest);
    site.out.words("ON");
    site.operation("nearest", &[measure])
}

fn describe(site: &mut Site<'_, '_>) -> Option<()> {
    site.put(1, "SELECT * FROM");
    let described = site.rest.take_until(|it| *it.peek() == Token::RParen);
    let is_query = described.at_query() || described.at_any("TABLE PIVOT UNPIVOT");
    let mut query = Builder::at(&described);
    query
        .words(if is_query { "(" } else { "( SELECT * FROM" })
        .copy(described)
        .words(")");
    let names = "column_name column_type null key default extra".split(' ');
    tables::with_columns(site, names, query.cursor(&described))
}

/// The statements `PIVOT t ON c IN (…) USING f(x)` and `UNPIVOT t ON a, b INTO NAME n VALUE v`, as
/// the standard's items of FROM.
pub fn pivot(site: &mut Site<'_, '_>) -> Option<()> {
    (site.rest.at_any("PIVOT UNPIVOT") && site.may_start_query()).then_some(())?;
    let verb = site.rest.take(1);
    let ends = |it: &Cursor<'_>| ends_branch(it) || it.at_any("ORDER LIMIT");
    let mut statement = site.rest.take_until(ends);
    let table = statement.take_until(ends_item);
    statement.eat("ON").then_some(())?;
    let columns = statement.take_until(|it| it.at_any("INTO USING GROUP"));
    let mut item = Builder::at(&verb);
    item.words("SELECT * FROM");
    let mut groups = statement;
    let aggregates = groups.take_until(|it| it.at("GROUP BY"));
    if groups.eat("GROUP BY") {
        // The standard's PIVOT groups by the columns that it does not mention.
        let mentioned = [columns, aggregates.after(1)].map(|it| {
            without_labels(it)
                .into_iter()
                .flat_map(|it| Mentions::of(it).names)
        });
        let mentioned = IndexSet::<_>::from_iter(
            mentioned
                .into_iter()
                .flatten()
                .filter_map(|mut it| it.pop()),
        );
        let is_mentioned =
            |mut it: Cursor<'_>| it.identifier().is_ok_and(|it| mentioned.contains(&it));
        (!groups.list().into_iter().any(is_mentioned)).then_some(())?;
        item.words("( SELECT").copy(groups);
        mentioned
            .iter()
            .for_each(|name| _ = item.words(",").name(name));
        item.words("FROM").copy(table).words(")");
        statement = aggregates;
    } else {
        item.copy(table);
    }
    item.copy(verb).words("(");
    if verb.at("UNPIVOT") {
        if statement.eat("INTO NAME") {
            let name = statement.take(1);
            statement.eat_any("VALUE VALUES").then_some(())?;
            let values = statement.take(usize::MAX);
            match values.list().len() {
                1 => item.copy(values),
                _ => item.words("(").copy(values).words(")"),
            };
            item.words("FOR").copy(name);
        } else {
            item.name("value").words("FOR").name("name");
        }
        item.words("IN (").copy(columns).words(") )");
    } else {
        // Without a list, the columns depend on the data.
        (columns.has("IN") && columns.list().len() == 1).then_some(())?;
        match statement.eat("USING") {
            true => item.copy(statement.take_until(|it| it.at("GROUP"))),
            false => item.words("count ( * )"),
        };
        item.words("FOR").copy(columns).words(")");
    }
    statement.is_done().then_some(())?;
    site.write(item.cursor(&verb), Clause::None);
    Some(())
}

/// The items of a list, without their aliases and their lists of values.
fn without_labels(list: Cursor<'_>) -> Vec<Cursor<'_>> {
    let items = list.list().into_iter();
    items
        .map(|mut item| item.take_until(|it| it.at_any("AS IN")))
        .collect()
}

/// A recursive CTE with USING KEY replaces rows as it goes, so what the recursion would prove need
/// not hold: `t AS (WITH RECURSIVE t AS (…) SELECT * FROM t(history))`.
pub fn keyed_cte(site: &mut Site<'_, '_>) -> Option<()> {
    let start = site.rest;
    if start.at("RECURRING") && *start.peek_nth(1) == Token::Period && site.starts_table() {
        return site.put(2, "");
    }
    (site.clause == Clause::With && !start.at("RECURSIVE")).then_some(())?;
    site.rest.identifier().ok()?;
    _ = site.rest.group();
    let head = start.up_to(&site.rest);
    site.rest.eat("USING KEY").then_some(())?;
    site.rest.group().ok()?;
    site.rest.take_until(Cursor::at_group);
    let (name, body) = ({ start }.take(1), site.rest.group().ok()?);
    site.out
        .copy(name)
        .words("AS ( WITH RECURSIVE")
        .copy(head)
        .words("AS (");
    site.write(body, Clause::None)
        .words(") SELECT * FROM")
        .copy(name);
    site.out.words("(").name(marker::HISTORY);
    site.put(0, ") )")
}
