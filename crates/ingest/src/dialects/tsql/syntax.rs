//! How SQL Server's Transact-SQL is written.

use sqlparser::tokenizer::Token;

use crate::dialects::syntax::{BASE, Bodies, Changes, Execute, Syntax, Words};
use crate::parse::grammar::Feature::*;
use crate::parse::operators::Level::*;
use crate::parse::parts::take_item;
use crate::parse::respell::{Clause, Site, tables};
use crate::parse::tokenize::{Piece, Replacement};

pub const SYNTAX: Syntax = Syntax {
    nearest: || &sqlparser::dialect::MsSqlDialect {},
    gains: &[GroupByModifiers, GroupingSets, Shifts],
    operators: &[
        Left("OR"),
        Left("AND"),
        Prefix("NOT"),
        Left("=, <>, <, <=, >, >=, IS, BETWEEN, IN, LIKE"),
        Left("+, -, &, ^, |, ||, <<, >>"),
        // So `a / -b * c` divides by the product.
        Prefix("+, -"),
        Left("*, /, %"),
        Prefix("~"),
        Left("AT TIME ZONE, COLLATE"),
    ],
    rewordings: &[sqlcmd_variable],
    respellings: &[
        expressions,
        hints,
        clauses,
        table_functions,
        tables::past_rows,
    ],
    words: Words {
        keywords: "TOP PIVOT UNPIVOT OUTPUT",
        names: "ARRAY INTERVAL LIMIT RETURNING NATURAL LATERAL PRIOR",
        own_functions_need_schema: true,
        ..BASE.words
    },
    changes: Changes {
        clauses: "OUTPUT OPTION",
        target_functions: "OPENQUERY OPENROWSET",
        target_may_be_in_from: true,
        has_output: true,
        ..BASE.changes
    },
    bodies: Bodies {
        is_batch: true,
        execute: Execute::Procedure,
        local_table_marks: &['#', '@'],
        select_into_makes_table: true,
        insert_skips_identity: true,
        ..BASE.bodies
    },
    ..BASE
};

const TABLE_HINTS: &str = "NOLOCK READUNCOMMITTED READCOMMITTED READCOMMITTEDLOCK REPEATABLEREAD SERIALIZABLE \
    HOLDLOCK UPDLOCK XLOCK ROWLOCK PAGLOCK TABLOCK TABLOCKX READPAST NOWAIT NOEXPAND FORCESEEK FORCESCAN \
    SNAPSHOT INDEX KEEPIDENTITY";

/// `$(name)`, also inside brackets.
fn sqlcmd_variable<'a>(piece: &Piece<'a, '_>) -> Option<Replacement<'a>> {
    if piece.rest.starts_with("$(") {
        return piece.variable(2, ")");
    }
    let text = Some(piece.lexeme.text).filter(|_| piece.is_quoted('['))?;
    let (before, rest) = text.split_at(text.find("$(")?);
    let (taken, value) = Piece { rest, ..*piece }.variable(2, ")")?;
    piece.with(format!("{before}{value}{}", &rest[taken..]))
}

fn expressions(site: &mut Site<'_, '_>) -> Option<()> {
    let rest = site.rest;
    let follows_variable = matches!(site.previous, Token::Word(it) if it.value.starts_with('@'));
    match (rest.peek(), rest.peek_nth(1)) {
        // `SELECT @a += x`
        (
            Token::Plus
            | Token::Minus
            | Token::Mul
            | Token::Div
            | Token::Mod
            | Token::Pipe
            | Token::Ampersand
            | Token::Caret,
            Token::Eq,
        ) if follows_variable => {
            site.rest.take(2);
            let value = take_item(&mut site.rest);
            site.out
                .words("=")
                .token(site.previous.clone())
                .token(rest.peek().clone())
                .words("(");
            site.write(value, Clause::None).words(")");
            Some(())
        }
        (Token::ExclamationMark, Token::Lt) => site.put_token(2, Token::GtEq),
        (Token::ExclamationMark, Token::Gt) => site.put_token(2, Token::LtEq),
        (Token::SingleQuotedString(alias) | Token::NationalStringLiteral(alias), Token::Eq)
            if site.starts_select_item() =>
        {
            site.out.name(alias);
            site.put(1, "")
        }
        // A static method of a type.
        (Token::Word(_), Token::DoubleColon) => {
            site.out.name(&site.rest.take(3).text());
            Some(())
        }
        // An old way to name a system function.
        (Token::DoubleColon, _) => site.put(1, ""),
        _ => None,
    }
}

fn hints(site: &mut Site<'_, '_>) -> Option<()> {
    let rest = site.rest;
    let has_hints = |nth| *rest.peek_nth(nth) == Token::LParen && rest.nth_is(nth + 1, TABLE_HINTS);
    match () {
        () if site.is_call("OPTION") => site.drop_with_operand(1),
        () if site.clause != Clause::From || !site.follows_operand() => None,
        () if rest.at("WITH") && has_hints(1) => site.drop_with_operand(1),
        () if has_hints(0) => site.drop_with_operand(0),
        () if rest.at_any("NOLOCK HOLDLOCK") => site.put(1, ""),
        () if site.follows("INNER LEFT RIGHT FULL OUTER")
            && rest.at_any("HASH LOOP MERGE REMOTE") =>
        {
            site.put(1, "")
        }
        () => None,
    }
}

fn clauses(site: &mut Site<'_, '_>) -> Option<()> {
    let rest = site.rest;
    match () {
        () if rest.at("WITH XMLNAMESPACES") => {
            site.drop_with_operand(2);
            let has_more = site.rest.eat_token(&Token::Comma);
            site.put(0, if has_more { "WITH" } else { "" })
        }
        // Each makes one text of all the rows.
        () if rest.at("FOR XML") || rest.at("FOR JSON") => {
            site.out.words("FOR XML AUTO");
            site.drop_until("")
        }
        // ALL keeps the groups that WHERE has emptied. So does an empty grouping set.
        () if rest.at("GROUP BY ALL") => site.put(3, "GROUP BY ROLLUP ( NULL ) ,"),
        () => None,
    }
}

fn table_functions(site: &mut Site<'_, '_>) -> Option<()> {
    let name = site.rest.take(1);
    if name.at_any("OPENJSON OPENXML") {
        let arguments = site.rest.group().ok()?;
        if !site.rest.eat("WITH") {
            name.at("OPENJSON").then_some(())?;
            return tables::with_columns(site, ["key", "value", "type"], arguments);
        }
        let names = tables::column_names(site.rest.group().ok()?);
        tables::with_columns(site, names, arguments)
    } else if name.at_any("OPENROWSET OPENQUERY OPENDATASOURCE") {
        // The arguments are for another server.
        site.rest.group().ok()?;
        site.out.copy(name);
        site.put(0, "( )")
    } else if name.at_any("CONTAINSTABLE FREETEXTTABLE CHANGETABLE") {
        let arguments = site.rest.group().ok()?.list();
        let is_search = !name.at("CHANGETABLE");
        let table = arguments.first()?.after(usize::from(!is_search));
        site.out.copy(name).words("(").copy(table);
        if let [_, columns, condition, ..] = arguments[..]
            && is_search
 // A `*` stands for the columns of the full-text index, which are not known.
 && *columns.peek() != Token::Mul
        {
            let columns = { columns }.group().unwrap_or(columns);
            site.out
                .words(", EXISTS ( SELECT")
                .copy(columns)
                .words("FROM")
                .copy(table)
                .words(") ,");
            site.write(condition, Clause::None);
        }
        site.put(0, ")")
    } else {
        None
    }
}
