//! When sqlparser rejects a query, reduces each expression that it cannot parse to the names, calls
//! and subqueries in it. Dependencies are then still found, whatever syntax a vendor has added.

use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::Token;

use super::parts::{Part, outer_parts};
use super::{Builder, attempt, keywords, marker};
use crate::parse::cursor::{Cursor, Placed};

/// The words that end an expression in a query.
const CLAUSES: &str = "SELECT FROM WHERE GROUP HAVING ORDER UNION INTERSECT EXCEPT MINUS JOIN ON \
    LIMIT OFFSET FETCH FOR WINDOW QUALIFY CONNECT START";
const JOINS: &str = "LEFT RIGHT FULL INNER CROSS NATURAL OUTER";
/// Each level parses all that it holds, so repairs stop at this depth.
const MAX_DEPTH: usize = 24;

/// Repairs tokens that follow the keyword `clause`.
pub fn repaired(cursor: Cursor<'_>, clause: &str) -> Vec<Placed> {
    let mut out = Builder::at(&cursor);
    clauses(&mut out, cursor, clause, 0);
    out.tokens
}

fn ends_expression(ahead: &Cursor<'_>) -> bool {
    let is_call = *ahead.peek_nth(1) == Token::LParen;
    *ahead.peek() == Token::Comma || ahead.at_any(CLAUSES) || ahead.at_any(JOINS) && !is_call
}

fn take_item<'a>(cursor: &mut Cursor<'a>) -> Cursor<'a> {
    let start = *cursor;
    loop {
        cursor.take_until(|it| {
            ends_expression(it) || it.at("DISTINCT FROM") || it.at("WITHIN GROUP")
        });
        if !(cursor.eat("DISTINCT FROM") || cursor.eat("WITHIN GROUP")) {
            return start.up_to(cursor);
        }
    }
}

fn clauses(out: &mut Builder, mut cursor: Cursor<'_>, first: &str, depth: usize) {
    let mut clause = first.to_owned();
    while !cursor.is_done() {
        let item = take_item(&mut cursor);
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
            let mut operands = Builder::at(&name);
            operands.copy(arguments).words(",");
            let is_window = whole.has("OVER");
            whole.take_until(Cursor::at_group);
            while let Ok(inside) = whole.group() {
                operands.copy(inside).words(",");
                whole.take_until(Cursor::at_group);
            }
            loose_arguments(out, operands.cursor(&name), depth);
            out.words(if is_window { "OVER ( )" } else { "" });
        }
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
