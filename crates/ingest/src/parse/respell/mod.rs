//! Puts constructs that sqlparser rejects or misreads in words that it takes.
//!
//! A respelling is exact, or leaves a [marker](super::marker) that says what was there. Only what
//! cannot change a result is dropped: locks, hints, and the order of rows.

pub mod calls;
mod context;
mod joins;
pub mod keywords;
pub mod queries;
pub mod tables;

use sqlparser::tokenizer::Token;

use super::cursor::{Cursor, Placed, is_any};
use super::tokenize::string_of;
use super::{Builder, marker};
pub use context::Clause;
use context::Context;

/// Gives `Some` if it has respelled what comes next. Otherwise, what it did to the site is undone.
pub type Respelling = fn(&mut Site<'_, '_>) -> Option<()>;

const OF_ALL_DIALECTS: &[Respelling] = &[
    joins::join_words,
    queries::clauses,
    queries::table_as_query,
    queries::search_and_cycle,
    calls::frame_exclusion,
    calls::special_calls,
    calls::unknown_type,
    tables::with_columns_clause,
];

/// The tokens, which stand in `clause`, as sqlparser should get them.
pub fn respelled(cursor: Cursor<'_>, clause: Clause) -> Vec<Placed> {
    joins::bracket_nested_joins(each_respelled(cursor, Context::new(clause)))
}

fn each_respelled(mut rest: Cursor<'_>, mut context: Context) -> Vec<Placed> {
    let mut tokens: Vec<Placed> = Vec::with_capacity(rest.tokens.len());
    let respellings = rest.dialect.syntax().respellings;
    while !rest.is_done() {
        let previous = tokens.last().map_or(&Token::EOF, |last| &last.token.token);
        let is_field = *previous == Token::Period && matches!(rest.peek(), Token::Word(_));
        let attempt = |respelling: &Respelling| {
            let mut site = Site {
                previous,
                caller: context.caller(),
                clause: context.clause(),
                rest,
                out: Builder::at(&rest),
            };
            respelling(&mut site).map(|()| (site.out.tokens, site.rest))
        };
        let mut all = respellings.iter().chain(OF_ALL_DIALECTS);
        let first_new = tokens.len();
        if !is_field && let Some((made, after)) = all.find_map(attempt) {
            tokens.extend(made);
            rest = after;
        } else {
            let name = keywords::as_name(previous, &rest).map(|it| Placed::made(it, rest.span()));
            tokens.push(name.unwrap_or_else(|| rest.tokens[0].clone()));
            rest.take(1);
        }
        (first_new..tokens.len()).for_each(|last| context.pass(&tokens[..=last]));
    }
    tokens
}

/// A place in a query. A respelling moves `rest` on, and writes to `out`.
pub struct Site<'a, 'b> {
    pub previous: &'b Token,
    /// The token before the innermost open parenthesis, unless that holds a query.
    pub caller: &'b Token,
    pub clause: Clause,
    pub rest: Cursor<'a>,
    pub out: Builder,
}

impl Site<'_, '_> {
    /// Drops `count` tokens, and puts a phrase in their place.
    pub fn put(&mut self, count: usize, phrase: &str) -> Option<()> {
        self.rest.take(count);
        self.out.words(phrase);
        Some(())
    }

    pub fn put_token(&mut self, count: usize, token: Token) -> Option<()> {
        self.out.token(token);
        self.put(count, "")
    }

    /// Writes the next `count` tokens as one string.
    pub fn put_as_string(&mut self, count: usize) -> Option<()> {
        let text = self.rest.take(count).text();
        self.out.string(&text);
        Some(())
    }

    /// Writes a part of the query, with its own respellings.
    pub fn write(&mut self, part: Cursor<'_>, clause: Clause) -> &mut Builder {
        let tokens = each_respelled(part, Context::new(clause));
        self.out.tokens.extend(tokens);
        &mut self.out
    }

    /// Writes a value that the tree has no node for.
    pub fn operation(&mut self, what: &str, operands: &[Cursor<'_>]) -> Option<()> {
        self.out.name(marker::OPERATION).words("(").string(what);
        for operand in operands.iter().filter(|it| !it.is_done()) {
            self.out.words(",");
            self.write(*operand, Clause::None);
        }
        self.put(0, ")")
    }

    /// Drops `count` tokens, and the token or group after them.
    pub fn drop_with_operand(&mut self, count: usize) -> Option<()> {
        self.rest.take(count);
        self.rest.skip();
        Some(())
    }

    /// Drops the rest of a query or of a call, or as much as comes before one of the words.
    pub fn drop_until(&mut self, words: &str) -> Option<()> {
        self.rest.take(1);
        self.rest
            .take_until(|it| *it.peek() == Token::RParen || it.at_any(words));
        Some(())
    }

    /// Makes one operator of the next two tokens, if they touch and spell one of those listed.
    pub fn join_symbols(&mut self, operators: &str) -> Option<()> {
        let [first, second, ..] = self.rest.tokens else {
            return None;
        };
        let may_start = matches!(
            first.token.token,
            Token::Mul | Token::Lt | Token::DoubleTilde | Token::ShiftLeft | Token::ShiftRight
        );
        // The tokens of dynamic SQL all have one place.
        (may_start && (first.span.end == second.span.start || first.span == second.span))
            .then_some(())?;
        let text = format!("{}{}", first.token, second.token);
        operators.split(' ').find(|it| *it == text)?;
        self.put_token(2, Token::CustomBinaryOperator(text))
    }

    pub fn follows(&self, words: &str) -> bool {
        is_any(self.previous, words)
    }

    pub fn follows_operand(&self) -> bool {
        let openers = "SELECT FROM WHERE AND OR NOT ON BY WHEN THEN ELSE AS JOIN DISTINCT LIKE REGEXP RLIKE \
            BETWEEN HAVING CASE XOR LATERAL APPLY";
        match self.previous {
            Token::Word(_) => !self.follows(openers),
            Token::RParen | Token::RBracket | Token::RBrace | Token::Number(..) => true,
            other => string_of(other).is_some() || matches!(other, Token::Placeholder(_)),
        }
    }

    /// Whether an item of a list starts here.
    pub fn starts_item(&self) -> bool {
        matches!(self.previous, Token::LParen | Token::Comma | Token::EOF)
    }

    pub fn starts_select_item(&self) -> bool {
        self.clause == Clause::Select && (self.starts_item() || self.follows("SELECT DISTINCT ALL"))
    }

    pub fn starts_table(&self) -> bool {
        self.clause == Clause::From
            && (self.starts_item() || self.follows("FROM JOIN APPLY"))
            && !self.rest.at_any("SELECT WITH FROM")
    }

    /// Whether a query, or a branch of one, may start here.
    pub fn may_start_query(&self) -> bool {
        match self.previous {
            Token::EOF => self.clause == Clause::None,
            Token::LParen => !is_any(self.caller, "TRIM"),
            Token::RParen => self.clause == Clause::With,
            _ => self.clause == Clause::SetOperator,
        }
    }

    pub fn is_call(&self, names: &str) -> bool {
        *self.rest.peek_nth(1) == Token::LParen && self.rest.at_any(names)
    }
}
