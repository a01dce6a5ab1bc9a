//! Builds the tree of an operator that sqlparser lacks, or whose operands it would end elsewhere
//! than the engine does. The functions give `None` for what they leave to sqlparser.

use sqlparser::ast::{
    BinaryOperator, CastKind, DataType, Expr, Function, FunctionArg, FunctionArgumentList,
    FunctionArguments, Ident, UnaryOperator, Value,
};
use sqlparser::keywords::Keyword;
use sqlparser::parser::Parser;
use sqlparser::tokenizer::Token;

use super::cursor::is_any;
use super::grammar::Parsed;
use super::marker;
use super::operators::{Level, OTHER, Operator, Operators, ahead};
use crate::dialects::Syntax;

/// What the tree has no node for.
fn operation(what: &str, operands: impl IntoIterator<Item = Expr>) -> Expr {
    let what = Expr::value(Value::SingleQuotedString(what.to_ascii_lowercase()));
    let args = std::iter::once(what).chain(operands);
    Expr::Function(Function {
        name: Ident::with_quote('"', marker::OPERATION).into(),
        uses_odbc_syntax: false,
        parameters: FunctionArguments::None,
        args: FunctionArguments::List(FunctionArgumentList {
            duplicate_treatment: None,
            args: args.map(|it| FunctionArg::Unnamed(it.into())).collect(),
            clauses: Vec::new(),
        }),
        within_group: Vec::new(),
        filter: None,
        null_treatment: None,
        over: None,
    })
}

fn unary(op: UnaryOperator, operand: Expr) -> Expr {
    let expr = Box::new(operand);
    Expr::UnaryOp { op, expr }
}

fn negated_if(is_negated: bool, expr: Expr) -> Expr {
    match is_negated {
        true => unary(UnaryOperator::Not, expr),
        false => expr,
    }
}

/// Passes an operator, and gives its words in upper case, without NOT.
fn take(parser: &mut Parser<'_>, operator: Operator) -> String {
    let tokens = (0..operator.length).map(|_| parser.next_token().to_string());
    let words = Vec::from_iter(tokens).split_off(usize::from(operator.is_negated));
    match operator.name {
        "OPERATOR" => words.concat(),
        _ => words.join(" ").to_ascii_uppercase(),
    }
}

/// Whether the parenthesis that comes next holds a query, which may start with another.
fn at_subquery(parser: &Parser<'_>) -> bool {
    let opened = (0..).take_while(|&nth| *ahead(parser, nth) == Token::LParen);
    let opened = opened.count();
    if opened == 0 || !is_any(ahead(parser, opened), "SELECT WITH VALUES") {
        return false;
    }
    let (mut depth, mut nth) = (opened, opened);
    while depth > 1 {
        match ahead(parser, nth) {
            Token::LParen => depth += 1,
            Token::RParen => depth -= 1,
            Token::EOF => return false,
            _ => {}
        }
        nth += 1;
    }
    opened == 1
        || is_any(
            ahead(parser, nth),
            "UNION INTERSECT EXCEPT MINUS ORDER LIMIT",
        )
}

/// A query, a value or a row of values, in parentheses.
fn parenthesised(parser: &mut Parser<'_>) -> Parsed<Expr> {
    let is_query = at_subquery(parser);
    parser.expect_token(&Token::LParen)?;
    let mut values = match is_query {
        true => vec![Expr::Subquery(parser.parse_query()?)],
        false => parser.parse_comma_separated(Parser::parse_expr)?,
    };
    parser.expect_token(&Token::RParen)?;
    Ok(match values.len() {
        1 => values.swap_remove(0),
        _ => Expr::Tuple(values),
    })
}

pub fn before_operand(syntax: &Syntax, parser: &mut Parser<'_>) -> Option<Parsed<Expr>> {
    if at_subquery(parser) && !is_any(ahead(parser, 1), "SELECT WITH") {
        return Some(parenthesised(parser));
    }
    let operator = Operators(syntax.operators).before_operand(parser)?;
    let name = take(parser, operator);
    let operand = parser.parse_subexpr(operator.precedence);
    Some(operand.map(|operand| prefixed(&name, operand)))
}

fn prefixed(name: &str, operand: Expr) -> Expr {
    let op = match name {
        "NOT" | "!" => UnaryOperator::Not,
        "+" => UnaryOperator::Plus,
        "-" => UnaryOperator::Minus,
        "~" => UnaryOperator::BitwiseNot,
        "@" => UnaryOperator::PGAbs,
        "|/" => UnaryOperator::PGSquareRoot,
        "||/" => UnaryOperator::PGCubeRoot,
        "BINARY" => {
            return Expr::Cast {
                kind: CastKind::Cast,
                expr: Box::new(operand),
                data_type: DataType::Binary(None),
                format: None,
            };
        }
        _ => return operation(name, [operand]),
    };
    match (op, operand) {
        (UnaryOperator::Not, Expr::Exists { subquery, negated }) => Expr::Exists {
            subquery,
            negated: !negated,
        },
        (op, operand) => unary(op, operand),
    }
}

/// The operators that sqlparser reads as the engines do, given their precedence. It takes over the
/// left operand, which here must be copied, so long chains are best left to it.
const ORDINARY: &str = "OR, XOR, AND, &&, =, ==, <>, <, <=, >, >=, <=>, +, -, *, /, //, %, ^, ||, |, &, <<, >>, \
    ~, ~*, !~, !~*, ~~, ~~*, !~~, !~~*, ->, ->>, ::, :, [, LIKE, ILIKE, SIMILAR TO, \
    COLLATE, AT TIME ZONE, OPERATOR, OVERLAPS, GLOBAL IN, GLOBAL NOT IN";

pub fn after_operand(
    syntax: &Syntax,
    parser: &mut Parser<'_>,
    left: &Expr,
) -> Option<Parsed<Expr>> {
    let operators = Operators(syntax.operators);
    let operator = operators.after_operand(parser)?;
    let next = ahead(parser, operator.length);
    let is_ordinary = match operator.name {
        _ if operator.is_quantified => false,
        _ if matches!(ahead(parser, 0), Token::CustomBinaryOperator(_)) => false,
        "IS" => !syntax.grammar().supports_is_operator(),
        "IN" => *next == Token::LParen || is_any(next, "UNNEST"),
        name => {
            matches!(operator.level, Level::Left(_)) && ORDINARY.split(", ").any(|it| it == name)
        }
    };
    (!is_ordinary).then(|| infix(operators, parser, operator, left.clone()))
}

fn infix(
    operators: Operators,
    parser: &mut Parser<'_>,
    operator: Operator,
    left: Expr,
) -> Parsed<Expr> {
    let name = take(parser, operator);
    let precedence = operators.precedence(operator.name);
    let binds = match operator.level {
        _ if operator.is_quantified => return quantified(parser, operator, &name, left),
        Level::Postfix(_) => return Ok(postfixed(&name, left)),
        Level::Right(_) => precedence - 1,
        Level::Greedy(_) => 0,
        Level::Left(_) | Level::Prefix(_) => precedence,
    };
    match operator.name {
        "IS" => return is(parser, left, binds),
        "BETWEEN" => return between(operators, parser, operator, left, binds),
        "?" => {
            let if_true = parser.parse_expr()?;
            parser.expect_token(&Token::Colon)?;
            return Ok(operation(
                "?:",
                [left, if_true, parser.parse_subexpr(binds)?],
            ));
        }
        _ => {}
    }
    let right = parser.parse_subexpr(binds)?;
    let op = match &*name {
        "REGEXP" | "RLIKE" => {
            let (expr, pattern) = (Box::new(left), Box::new(right));
            return Ok(Expr::RLike {
                negated: operator.is_negated,
                expr,
                pattern,
                regexp: name == "REGEXP",
            });
        }
        "DIV" => BinaryOperator::MyIntegerDivide,
        "MOD" => BinaryOperator::Modulo,
        "GLOB" => BinaryOperator::Glob,
        "->" => BinaryOperator::Arrow,
        "=" => BinaryOperator::Eq,
        _ if operator.name == OTHER || name == "**" => BinaryOperator::Custom(name),
        _ => {
            return Ok(negated_if(
                operator.is_negated,
                operation(&name, [left, right]),
            ));
        }
    };
    let (left, right) = (Box::new(left), Box::new(right));
    Ok(negated_if(
        operator.is_negated,
        Expr::BinaryOp { left, op, right },
    ))
}

fn postfixed(name: &str, operand: Expr) -> Expr {
    match name {
        "ISNULL" => Expr::IsNull(Box::new(operand)),
        "NOTNULL" | "NOT NULL" => Expr::IsNotNull(Box::new(operand)),
        _ => operation(name, [operand]),
    }
}

/// SQLite's IS, whose right side is any operand, so that `a IS NULL + 1` compares with a sum.
fn is(parser: &mut Parser<'_>, left: Expr, binds: u8) -> Parsed<Expr> {
    let is_negated = parser.parse_keyword(Keyword::NOT)
        ^ parser.parse_keywords(&[Keyword::DISTINCT, Keyword::FROM]);
    let (left, right) = (Box::new(left), Box::new(parser.parse_subexpr(binds)?));
    let mut bare = &*right;
    while let Expr::Nested(inner) | Expr::Collate { expr: inner, .. } = bare {
        bare = inner;
    }
    let literal = match bare {
        Expr::Value(it) => Some(&it.value),
        _ => None,
    };
    Ok(match (literal, is_negated) {
        (Some(Value::Null), false) => Expr::IsNull(left),
        (Some(Value::Null), true) => Expr::IsNotNull(left),
        (Some(Value::Boolean(true)), false) => Expr::IsTrue(left),
        (Some(Value::Boolean(true)), true) => Expr::IsNotTrue(left),
        (Some(Value::Boolean(false)), false) => Expr::IsFalse(left),
        (Some(Value::Boolean(false)), true) => Expr::IsNotFalse(left),
        (_, false) => Expr::IsNotDistinctFrom(left, right),
        (_, true) => Expr::IsDistinctFrom(left, right),
    })
}

fn between(
    operators: Operators,
    parser: &mut Parser<'_>,
    operator: Operator,
    tested: Expr,
    binds: u8,
) -> Parsed<Expr> {
    let order = parser.parse_one_of_keywords(&[Keyword::SYMMETRIC, Keyword::ASYMMETRIC]);
    let low = parser.parse_subexpr(operators.precedence("AND"))?;
    parser.expect_keyword_is(Keyword::AND)?;
    let high = parser.parse_subexpr(binds)?;
    if order == Some(Keyword::SYMMETRIC) {
        let test = operation("between symmetric", [tested, low, high]);
        return Ok(negated_if(operator.is_negated, test));
    }
    Ok(Expr::Between {
        expr: Box::new(tested),
        negated: operator.is_negated,
        low: Box::new(low),
        high: Box::new(high),
    })
}

/// `a = ANY (…)`, `a NOT LIKE ALL (…)` and their kin.
fn quantified(parser: &mut Parser<'_>, operator: Operator, name: &str, left: Expr) -> Parsed<Expr> {
    let quantifier = parser.next_token().token;
    let right = parenthesised(parser)?;
    let compare_op = match (name, operator.is_negated) {
        _ if parser.parse_keyword(Keyword::ESCAPE) => {
            let not = if operator.is_negated { "not " } else { "" };
            let operands = [left, right, parser.parse_prefix()?];
            return Ok(operation(&format!("{not}{name} {quantifier}"), operands));
        }
        ("=" | "==", _) => BinaryOperator::Eq,
        ("<>", _) => BinaryOperator::NotEq,
        ("<", _) => BinaryOperator::Lt,
        ("<=", _) => BinaryOperator::LtEq,
        (">", _) => BinaryOperator::Gt,
        (">=", _) => BinaryOperator::GtEq,
        ("LIKE" | "~~", false) => BinaryOperator::PGLikeMatch,
        ("ILIKE" | "~~*", false) => BinaryOperator::PGILikeMatch,
        ("LIKE", true) => BinaryOperator::PGNotLikeMatch,
        ("ILIKE", true) => BinaryOperator::PGNotILikeMatch,
        (_, false) => BinaryOperator::Custom(name.to_owned()),
        (_, true) => BinaryOperator::Custom(format!("NOT {name}")),
    };
    let (left, right) = (Box::new(left), Box::new(right));
    Ok(match is_any(&quantifier, "ALL") {
        true => Expr::AllOp {
            left,
            compare_op,
            right,
        },
        false => Expr::AnyOp {
            left,
            compare_op,
            right,
            is_some: false,
        },
    })
}
