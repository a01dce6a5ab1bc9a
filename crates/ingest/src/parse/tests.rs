//! Expressions are grouped as `precedence.txt` says.

use std::ops::ControlFlow;

use dlx_syntax::{FileId, Span};
use sqlparser::ast::{Expr, visit_expressions_mut};

use super::cursor::Cursor;
use super::tokenize::tokenize_built;
use crate::Dialect;

/// An expression with parentheses around each of its operators.
fn bracketed(text: &str, dialect: Dialect) -> String {
    let place = Span::new(FileId::numbered(0), 0..text.len());
    let tokens = tokenize_built(text, place, dialect).unwrap();
    let Ok(mut expr) = super::expression(Cursor::new(&tokens, dialect, place)) else {
        return "an error".to_owned();
    };
    _ = visit_expressions_mut(&mut expr, |it| {
        let is_closed = matches!(
            it,
            Expr::Identifier(_)
                | Expr::Value(_)
                | Expr::Nested(_)
                | Expr::Function(_)
                | Expr::Subquery(_)
        );
        if !is_closed {
            *it = Expr::Nested(Box::new(it.clone()));
        }
        ControlFlow::<()>::Continue(())
    });
    expr.to_string().replace("\"\0", "").replace("\"(", "(")
}

#[test]
fn operators_bind_as_in_the_engines() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/parse/precedence.txt");
    let cases = std::fs::read_to_string(path).unwrap();
    let (mut dialect, mut wrong) = (Dialect::Postgres, Vec::new());
    for line in cases
        .lines()
        .filter(|it| !it.is_empty() && !it.starts_with('#'))
    {
        match line.split_once("  is  ") {
            None => dialect = Dialect::named(line).unwrap(),
            Some((text, right)) => {
                let given = bracketed(text.trim(), dialect);
                if given != right {
                    wrong.push(format!("{text}  is  {given}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "these differ:\n{}", wrong.join("\n"));
}
