//! Finds the names, calls and subqueries in an expression without parsing it, whatever its syntax.

use sqlparser::tokenizer::Token;

use crate::names::Written;
use crate::parse::cursor::{Cursor, is_any};
use crate::parse::tokenize::string_of;

/// Words that are never a name or a function.
const OPERATORS: &str = "AND OR NOT IN IS NULL LIKE ILIKE BETWEEN CASE WHEN THEN ELSE END EXISTS ANY ALL \
    SOME AS FROM DISTINCT TRUE FALSE ON USING ORDER BY FOR WITH WHERE OVER ARRAY GROUP COLLATE";

/// The words that start a clause of a query.
const CLAUSES: &str = "SELECT FROM WHERE GROUP HAVING ORDER JOIN ON USING LIMIT FOR LATERAL";
const JOINS: &str = "LEFT RIGHT FULL INNER CROSS NATURAL OUTER POSITIONAL PASTE ASOF SEMI ANTI ARRAY GLOBAL ANY ALL";

/// Whether a query's branch ends here.
pub fn ends_branch(ahead: &Cursor<'_>) -> bool {
    let is_operator = ahead.at_any("UNION INTERSECT EXCEPT MINUS")
        && (ahead.after(1).at_query() || ahead.nth_is(1, "ALL DISTINCT BY CORRESPONDING TABLE"));
    is_operator || *ahead.peek() == Token::RParen
}

/// Whether an item of a clause ends here.
pub fn ends_item(ahead: &Cursor<'_>) -> bool {
    let words = &ahead.dialect.syntax().words;
    let is_join = || {
        let kind = ahead
            .at_each_token()
            .take(4)
            .take_while(|it| it.at_any(JOINS));
        ahead.nth_is(kind.count(), "JOIN APPLY")
    };
    let is_keyword = || super::respell::keywords::as_name(&Token::EOF, ahead).is_none();
    matches!(ahead.peek(), Token::Comma | Token::RBracket | Token::EOF)
        || ends_branch(ahead)
        || ahead.at_any(CLAUSES) && !ahead.at_any(words.names)
        || ahead.at_any("OFFSET FETCH WINDOW QUALIFY PREWHERE SETTINGS") && is_keyword()
        || ahead.at_any("CONNECT SORT CLUSTER DISTRIBUTE") && ahead.nth_is(1, "BY")
        || ahead.at("START WITH")
        || is_join()
}

/// Splits off an item of a clause: an expression or a table, with its alias.
pub fn take_item<'a>(cursor: &mut Cursor<'a>) -> Cursor<'a> {
    let start = *cursor;
    let phrases = [
        "IS DISTINCT FROM",
        "IS NOT DISTINCT FROM",
        "WITHIN GROUP",
        "COLLATION FOR",
        "VALUE FOR",
    ];
    cursor.eat("LATERAL");
    loop {
        cursor.take_until(|it| ends_item(it) || phrases.iter().any(|phrase| it.at(phrase)));
        if !phrases.iter().any(|phrase| cursor.eat(phrase)) {
            return start.up_to(cursor);
        }
    }
}

/// Splits off a list of names that has no parentheses.
pub fn bare_names<'a>(rest: &mut Cursor<'a>) -> Option<Cursor<'a>> {
    let start = *rest;
    while !ends_item(rest) && rest.path().is_ok() && rest.eat_token(&Token::Comma) {}
    Some(start.up_to(rest)).filter(|it| !it.is_done())
}

pub enum Part<'a> {
    Name(Cursor<'a>),
    /// `whole` includes a FILTER or OVER after the arguments.
    Call {
        name: Cursor<'a>,
        arguments: Cursor<'a>,
        whole: Cursor<'a>,
    },
    /// Without its parentheses.
    Query(Cursor<'a>),
}

/// The outermost parts: those inside a call or a query are not listed.
pub fn outer_parts(mut cursor: Cursor<'_>) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    let mut previous = &Token::EOF;
    while !cursor.is_done() {
        let start = cursor;
        let mut ahead = cursor;
        if cursor.at_any("SELECT") || cursor.at("WITH") && matches!(previous, Token::EOF) {
            parts.push(Part::Query(cursor));
            break;
        } else if let Ok(inside) = ahead.group()
            && inside.at_any("SELECT WITH VALUES")
        {
            parts.push(Part::Query(inside));
            cursor = ahead;
        } else if !cursor.at_any(OPERATORS) && matches!(cursor.peek(), Token::Word(_)) && {
            ahead = cursor;
            ahead.path().is_ok()
        } {
            let name = start.up_to(&ahead);
            cursor = ahead;
            let is_type = *previous == Token::DoubleColon || is_any(previous, "AS COLLATE");
            let is_label = matches!(cursor.peek(), Token::RArrow | Token::Assignment)
                || string_of(cursor.peek()).is_some();
            if let Ok(arguments) = ahead.group() {
                cursor = past_call_clauses(ahead);
                parts.extend((!is_type).then(|| Part::Call {
                    name,
                    arguments,
                    whole: start.up_to(&cursor),
                }));
            } else if !is_type && !is_label && *previous != Token::Period {
                parts.push(Part::Name(name));
            }
        } else {
            cursor.take(1);
        }
        previous = start.peek_nth(start.tokens.len() - cursor.tokens.len() - 1);
    }
    parts
}

fn past_call_clauses(mut cursor: Cursor<'_>) -> Cursor<'_> {
    let mut ahead = cursor;
    while ahead.eat("WITHIN GROUP") || ahead.eat_any("FILTER KEEP OVER") {
        ahead.skip();
        cursor = ahead;
    }
    cursor
}

/// What an expression mentions at any depth, outside its subqueries.
#[derive(Default)]
pub struct Mentions<'a> {
    pub names: Vec<Vec<String>>,
    /// Each with its number of arguments.
    pub calls: Vec<(Written, usize)>,
    pub queries: Vec<Cursor<'a>>,
}

impl<'a> Mentions<'a> {
    pub fn of(cursor: Cursor<'a>) -> Self {
        let mut found = Self::default();
        let mut waiting = vec![cursor];
        while let Some(expression) = waiting.pop() {
            for part in outer_parts(expression) {
                match part {
                    Part::Name(mut name) => found.names.extend(name.path()),
                    Part::Query(query) => found.queries.push(query),
                    Part::Call {
                        mut name,
                        arguments,
                        ..
                    } => {
                        let name = name.name().into_iter();
                        let needs_schema = cursor.dialect.syntax().words.own_functions_need_schema;
                        let may_be_own = |it: &Written| it.schema.is_some() || !needs_schema;
                        found.calls.extend(
                            name.filter(may_be_own)
                                .map(|name| (name, arguments.list().len())),
                        );
                        waiting.push(arguments);
                    }
                }
            }
        }
        found
    }
}
