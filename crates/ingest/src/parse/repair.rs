//! When sqlparser rejects a query, reduces each expression that it cannot parse to the names, calls
//! and subqueries in it. Dependencies are then still found, whatever syntax a vendor has added.

use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::Token;

use super::parts::{Part, outer_parts, take_item};
use super::respell::keywords;
use super::{Builder, attempt, marker};
use crate::parse::cursor::{Cursor, Placed};

/// Each level parses all that it holds, so repairs stop at this depth.
const MAX_DEPTH: usize = 24;

/// Repairs tokens that follow the keyword `clause`.
pub fn repaired(cursor: Cursor<'_>, clause: &str) -> Vec<Placed> {
    let mut out = Builder::at(&cursor);
    clauses(&mut out, cursor, clause, 0);
    out.tokens
}

fn clauses(out: &mut Builder, mut cursor: Cursor<'_>, first: &str, depth: usize) {
    let mut clause = first.to_owned();
    while !cursor.is_done() {
        let start = cursor;
        if clause == "SELECT" && cursor.eat("DISTINCT ON") {
            cursor.skip();
        }
        take_item(&mut cursor);
        let item = start.up_to(&cursor);
        match &*clause {
            _ if item.is_done() => {}
            "SELECT" => select_item(out, item, depth),
            "WHERE" | "HAVING" | "ON" | "QUALIFY" => expression(out, item, depth),
            "GROUP" | "ORDER" => calls(out, item, depth),
            _ => groups(out, item, depth),
        }
        let keyword = cursor.take(1);

        if *keyword.peek() != Token::Comma || clause == "ON" {
            clause = keyword.text().to_ascii_uppercase();
        }
        out.copy(keyword);
    }
}

/// Repairs what is inside the parentheses of an item of FROM or WITH.
fn groups(out: &mut Builder, mut cursor: Cursor<'_>, depth: usize) {
    while !cursor.is_done() {
        out.copy(cursor.take_until(Cursor::at_group));
        let rest = cursor;
        match cursor.group() {
            Ok(inside) if depth < MAX_DEPTH => {
                let is_arguments = !inside.at_query() && !inside.has("JOIN") && !inside.at_group();
                out.words("(");
                match is_arguments {
                    true => calls(out, inside, depth + 1),
                    false => clauses(out, inside, "", depth + 1),
                }
                out.words(")");
            }
            _ => {
                out.copy(rest);
                return;
            }
        }
    }
}

fn select_item(out: &mut Builder, mut item: Cursor<'_>, depth: usize) {
    let start = item;
    if item.eat("DISTINCT ON") || item.eat("TOP") || item.eat("DISTINCT TOP") {
        item.skip();
    }
    while item.eat_any("DISTINCT ALL PERCENT") {}
    out.copy(start.up_to(&item));
    if item.is_done() || attempt(item, |it| it.parse_select_item()).is_ok() {
        out.copy(item);
        return;
    }
    let count = item.tokens.len();
    let alias = match (
        item.peek_nth(count.saturating_sub(2)),
        item.peek_nth(count - 1),
    ) {
        _ if count > 2 && item.nth_is(count - 2, "AS") => 2,
        (Token::RParen | Token::Number(..) | Token::SingleQuotedString(_), Token::Word(_))
            if !item.nth_is(count - 1, "END") =>
        {
            1
        }
        (Token::Word(_), Token::Word(last))
            if count > 2
                && last.keyword == Keyword::NoKeyword
                && !item.nth_is(count - 2, "AND OR NOT LIKE IS IN ZONE COLLATE") =>
        {
            1
        }
        _ => 0,
    };
    expression(out, item.take(count - alias), depth);
    out.copy(item);
}

fn parses(cursor: Cursor<'_>) -> bool {
    attempt(cursor, |it| it.parse_expr()).is_ok()
}

fn expression(out: &mut Builder, cursor: Cursor<'_>, depth: usize) {
    if parses(cursor) {
        out.copy(cursor);
        return;
    }
    let mut mended = Builder::at(&cursor);
    calls(&mut mended, cursor, depth);
    // Two operators in a row, or one at the end, are a mistake in any dialect.
    let is_cut_short = !matches!(
        cursor.peek_nth(cursor.tokens.len() - 1),
        Token::Word(_)
            | Token::RParen
            | Token::RBracket
            | Token::Number(..)
            | Token::SingleQuotedString(_)
    );
    if parses(mended.cursor(&cursor)) || is_cut_short {
        out.tokens.extend(mended.tokens);
    } else {
        out.name(marker::UNREAD);
        loose_arguments(out, cursor, depth);
    }
}

/// Copies an expression, with its calls and subqueries repaired.
fn calls(out: &mut Builder, cursor: Cursor<'_>, depth: usize) {
    let mut rest = cursor;
    for part in outer_parts(cursor)
        .into_iter()
        .filter(|_| depth < MAX_DEPTH)
    {
        let whole = match part {
            Part::Name(_) => continue,
            Part::Query(whole) | Part::Call { whole, .. } => whole,
        };
        let before = whole
            .tokens
            .first()
            .and_then(|first| rest.tokens.element_offset(first));
        out.copy(rest.take(before.unwrap_or(0)));
        rest.take(whole.tokens.len());
        repair_part(out, part, depth + 1);
    }
    out.copy(rest);
}

fn repair_part(out: &mut Builder, part: Part<'_>, depth: usize) {
    match part {
        Part::Name(name) => {
            out.name(marker::MAYBE).words("(");
            name.tokens
                .iter()
                .for_each(|it| _ = out.token(keywords::plain(&it.token.token)));
            out.words(")");
        }
        Part::Query(query) => clauses(out, query, "", depth),
        Part::Call { whole, .. } if parses(whole) => _ = out.copy(whole),
        Part::Call {
            name,
            arguments,
            mut whole,
        } => {
            whole.take(name.tokens.len());
            whole.skip();
            let mut mended = Builder::at(&name);
            mended.copy(name).words("(");
            calls(&mut mended, arguments, depth);
            mended.words(")").copy(whole);
            if parses(mended.cursor(&name)) {
                return out.tokens.extend(mended.tokens);
            }
            // In quotes, a name such as XMLELEMENT has no syntax of its own.
            match name.tokens.len() {
                1 => out.name(&name.dialect.quoted_spelling(name.text())),
                _ => out.copy(name),
            };
            blurred_arguments(out, arguments, whole, depth);
        }
    }
}

/// Writes a call's arguments as unknown values. Their number stays, since it tells overloads and
/// aggregates apart. What the clauses after them mention goes to the last, or to the window.
fn blurred_arguments(
    out: &mut Builder,
    arguments: Cursor<'_>,
    mut clauses: Cursor<'_>,
    depth: usize,
) {
    let is_window = clauses.has("OVER");
    let mut mentioned = Builder::at(&clauses);
    clauses.take_until(Cursor::at_group);
    while let Ok(inside) = clauses.group() {
        mentioned.words("(").copy(inside).words(")");
        clauses.take_until(Cursor::at_group);
    }
    let mut rest = arguments;
    out.words("(");
    while !rest.is_done() || !is_window && !mentioned.tokens.is_empty() {
        let start = rest;
        rest.take_until(|it| {
            *it.peek() == Token::Comma
                || it.at_any("ORDER SELECT")
                || it.at("WITH") && start.at("WITH")
        });
        if *rest.peek() != Token::Comma {
            rest.take(usize::MAX);
        }
        let mut operand = Builder::at(&start);
        operand.words("(").copy(start.up_to(&rest)).words(")");
        let has_more = rest.eat_token(&Token::Comma);
        if !has_more && !is_window {
            operand.tokens.append(&mut mentioned.tokens);
        }
        loose_arguments(out.name(marker::MAYBE), operand.cursor(&start), depth);
        out.words(if has_more { "," } else { "" });
    }
    out.words(")");
    if is_window {
        out.words("OVER ( PARTITION BY").name(marker::MAYBE);
        loose_arguments(out, mentioned.cursor(&clauses), depth);
        out.words(")");
    }
}

/// Writes the parts of an expression as a list in parentheses.
pub fn loose_arguments(out: &mut Builder, cursor: Cursor<'_>, depth: usize) {
    out.words("(").name(marker::MAYBE).words("( )");
    for part in outer_parts(cursor)
        .into_iter()
        .filter(|_| depth < MAX_DEPTH)
    {
        out.words(", (");
        repair_part(out, part, depth + 1);
        out.words(")");
    }
    out.words(")");
}
