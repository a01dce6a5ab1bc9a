//! How Oracle is written.

use sqlparser::tokenizer::Token;

use crate::dialects::syntax::{BASE, Bodies, Changes, Syntax, Words};
use crate::parse::cursor::Cursor;
use crate::parse::grammar::Feature::*;
use crate::parse::operators::Level::*;
use crate::parse::parts::ends_branch;
use crate::parse::respell::{Clause, Site, calls, tables};
use crate::parse::tokenize::{Piece, Replacement, range_as_list};
use crate::script::scanner::Lexer;

pub const SYNTAX: Syntax = Syntax {
    nearest: || &sqlparser::dialect::OracleDialect {},
    gains: &[ParenthesisedTable],
    operators: &[
        Left("OR"),
        Left("AND"),
        Prefix("NOT"),
        Postfix("IS EMPTY, IS NOT EMPTY, IS A SET, IS NOT A SET, IS NAN, IS NOT NAN"),
        Left("=, <>, <, <=, >, >=, IS, BETWEEN, IN, LIKE, MEMBER OF, SUBMULTISET OF"),
        Left("MULTISET UNION, MULTISET UNION ALL, MULTISET UNION DISTINCT"),
        Left("MULTISET EXCEPT, MULTISET EXCEPT ALL, MULTISET EXCEPT DISTINCT"),
        Left("MULTISET INTERSECT, MULTISET INTERSECT ALL, MULTISET INTERSECT DISTINCT"),
        Left("+, -, ||"),
        Left("*, /, %"),
        Prefix("+, -, PRIOR, CONNECT_BY_ROOT"),
        Postfix("AT LOCAL, DAY TO SECOND, YEAR TO MONTH"),
        Left("AT TIME ZONE, COLLATE"),
    ],
    rewordings: &[
        sqlplus_variable,
        range_as_list,
        compiler_directive,
        bind_variable,
    ],
    respellings: &[expressions, clauses, table_items, calls::xml_labels],
    words: Words {
        keywords: "MINUS PIVOT UNPIVOT START CONNECT QUALIFY MATCH_RECOGNIZE EXCLUDE",
        names: "LIMIT",
        interval_may_be_name: true,
        ..BASE.words
    },
    changes: Changes {
        clauses: "RETURN",
        sets_rows: true,
        ..BASE.changes
    },
    bodies: Bodies {
        has_declare_sections: true,
        nests_routines: true,
        loop_openers: "LOOP",
        calls_need_no_verb: true,
        has_objects: true,
        ..BASE.bodies
    },
    ..BASE
};

/// `&name` and `&&name`, which a dot may end.
fn sqlplus_variable<'a>(piece: &Piece<'a, '_>) -> Option<Replacement<'a>> {
    let opening = ["&&", "&"]
        .into_iter()
        .find(|it| piece.rest.starts_with(it))?;
    piece
        .variable(opening.len(), ".")
        .or_else(|| piece.variable(opening.len(), ""))
}

/// PL/SQL's conditional compilation. Every branch is kept, as any may be the one compiled.
fn compiler_directive<'a>(piece: &Piece<'a, '_>) -> Option<Replacement<'a>> {
    (piece.lexeme.text == "$").then_some(())?;
    let mut words = Lexer::new(piece.rest, piece.dialect).skip(1);
    let word = words.next()?;
    let end = match () {
        () if word.is("IF ELSIF") => words.find(|it| it.is("THEN"))?,
        () if word.is("ERROR") => words.find(|it| it.is("END"))?,
        () if word.is("ELSE END") || word.text == "$" => word,
        () => return None,
    };
    Some((end.range.end, " ".into()))
}

/// `:NEW.x` and bind variables are names like any other.
fn bind_variable<'a>(piece: &Piece<'a, '_>) -> Option<Replacement<'a>> {
    let name = piece.rest.strip_prefix(':')?;
    name.starts_with(|c: char| c.is_alphabetic() || c == '"')
        .then(|| (1, " ".into()))
}

fn expressions(site: &mut Site<'_, '_>) -> Option<()> {
    let rest = site.rest;
    match (rest.peek(), rest.peek_nth(1)) {
        (Token::Caret | Token::Tilde | Token::ExclamationMark, Token::Eq)
        | (Token::Lt, Token::Gt) => site.put_token(2, Token::Neq),
        (Token::Lt, Token::Eq) => site.put_token(2, Token::LtEq),
        (Token::Gt, Token::Eq) => site.put_token(2, Token::GtEq),
        // `(a - b) DAY(9) TO SECOND(0)`, of whose value nothing is claimed.
        _ if *site.previous == Token::RParen && rest.at_any("DAY YEAR") => {
            site.rest.take(1);
            _ = site.rest.group();
            (site.rest.eat("TO") && site.rest.eat_any("SECOND MONTH")).then_some(())?;
            _ = site.rest.group();
            site.put(
                0,
                if rest.at("DAY") {
                    "DAY TO SECOND"
                } else {
                    "YEAR TO MONTH"
                },
            )
        }
        // Like ARRAY, these make one value of a query's rows.
        _ if site.is_call("MULTISET CURSOR") => site.put(1, "ARRAY"),
        _ => None,
    }
}

fn clauses(site: &mut Site<'_, '_>) -> Option<()> {
    let rest = site.rest;
    match () {
        () if rest.at("HAVING") => group_before_having(site),
        () if rest.at("SELECT UNIQUE") => site.put(2, "SELECT DISTINCT"),
        () if rest.at("ORDER SIBLINGS") => site.put(2, "ORDER"),
        () if rest.at("WITH READ ONLY") || rest.at("WITH CHECK OPTION") => site.drop_until(""),
        () => None,
    }
}

/// HAVING may come first.
fn group_before_having(site: &mut Site<'_, '_>) -> Option<()> {
    let ends = |it: &Cursor<'_>| ends_branch(it) || it.at_any("ORDER FETCH");
    let having = site.rest.take_until(|it| ends(it) || it.at("GROUP BY"));
    site.rest.at("GROUP BY").then_some(())?;
    let grouping = site.rest.take_until(ends);
    site.write(grouping, Clause::Other);
    site.write(having, Clause::Other);
    Some(())
}

fn table_items(site: &mut Site<'_, '_>) -> Option<()> {
    (site.clause == Clause::From).then_some(())?;
    let rest = site.rest;
    match () {
        () if rest.at("VERSIONS BETWEEN") => tables::history(site, 1),
        () if rest.at("AS OF") && rest.nth_is(2, "TIMESTAMP SCN") => tables::history(site, 0),
        () if site.is_call("PARTITION SUBPARTITION SAMPLE") && site.follows_operand() => {
            site.drop_with_operand(1);
            if site.is_call("SEED") {
                site.drop_with_operand(1);
            }
            tables::history(site, 0)
        }
        () if rest.at("TABLE") && rest.after(2).at("SELECT") => {
            site.put(1, "TABLE ( (");
            let query = site.rest.group().ok()?;
            site.write(query, Clause::None).words(") )");
            Some(())
        }
        // `a, LATERAL (query)(+)` keeps the rows for which the query has none.
        () if *rest.peek() == Token::Comma && rest.nth_is(1, "LATERAL") => {
            site.put(2, "OUTER APPLY (");
            let query = site.rest.group().ok()?;
            (*site.rest.group().ok()?.peek() == Token::Plus).then_some(())?;
            site.write(query, Clause::None).words(")");
            Some(())
        }
        () => None,
    }
}
