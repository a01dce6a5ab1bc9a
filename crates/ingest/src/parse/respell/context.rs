//! Keeps track of the clause and the call that a token is in.

use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::Token;

use crate::parse::cursor::{Placed, is_any};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clause {
    /// At the start of a query, or in an expression's brackets.
    None,
    With,
    Select,
    /// With the conditions of its joins.
    From,
    GroupBy,
    /// ORDER BY, or a window's PARTITION BY.
    Arrangement,
    /// Between two branches.
    SetOperator,
    Other,
}

/// The caller and the clause: of the whole, and then of each bracket that is open.
pub struct Context(Vec<(Token, Clause)>);

impl Context {
    pub fn new(clause: Clause) -> Self {
        Self(vec![(Token::EOF, clause)])
    }

    pub fn caller(&self) -> &Token {
        &self.0[self.0.len() - 1].0
    }

    pub fn clause(&self) -> Clause {
        self.0[self.0.len() - 1].1
    }

    /// Takes note of the last of the tokens so far.
    pub fn pass(&mut self, tokens: &[Placed]) {
        let mut backwards = tokens.iter().rev().map(|it| &it.token.token);
        let (token, previous) = (backwards.next(), backwards.next().unwrap_or(&Token::EOF));
        let (depth, clause) = (self.0.len(), self.clause());
        match token {
            Some(Token::LParen) => {
                let starts_table = matches!(previous, Token::LParen | Token::Comma | Token::EOF)
                    || is_any(previous, "FROM JOIN");
                let inner = match clause {
                    Clause::From if starts_table => Clause::From,
                    _ => Clause::None,
                };
                self.0.push((previous.clone(), inner));
            }
            Some(Token::LBracket | Token::LBrace) => self.0.push((Token::EOF, Clause::None)),
            Some(Token::RParen | Token::RBracket | Token::RBrace) if depth > 1 => _ = self.0.pop(),
            Some(Token::Word(word)) if *previous != Token::Period && !is_any(previous, "AS") => {
                let level = &mut self.0[depth - 1];
                level.1 = clause_after(word.keyword, previous, clause);
                if matches!(level.1, Clause::With | Clause::Select) {
                    level.0 = Token::EOF;
                }
            }
            _ => {}
        }
    }
}

fn clause_after(keyword: Keyword, previous: &Token, clause: Clause) -> Clause {
    use Keyword::*;
    match keyword {
        WITH if matches!(previous, Token::LParen | Token::EOF) => Clause::With,
        SELECT => Clause::Select,
        FROM if clause == Clause::Select && !is_any(previous, "DISTINCT") => Clause::From,
        JOIN => Clause::From,
        BY if is_any(previous, "GROUP") => Clause::GroupBy,
        BY if is_any(previous, "ORDER PARTITION") => Clause::Arrangement,
        EXCEPT if *previous == Token::Mul => clause,
        UNION | INTERSECT | EXCEPT | MINUS => Clause::SetOperator,
        WHERE | HAVING | WINDOW | QUALIFY | LIMIT | VALUES | CONNECT => Clause::Other,
        _ => clause,
    }
}
