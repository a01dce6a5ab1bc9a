//! How DuckDB is written.

mod expressions;
mod queries;

use crate::dialects::syntax::{BASE, Changes, Syntax, Words};
use crate::parse::grammar::Feature::*;
use crate::parse::operators::Level::*;
use crate::parse::respell::calls;

pub const SYNTAX: Syntax = Syntax {
    nearest: || &sqlparser::dialect::DuckDbDialect {},
    gains: &[
        AnyExtractField,
        EscapeStrings,
        HexIntegers,
        JoinedStrings,
        MapTypeInParentheses,
        NullTreatmentInArguments,
        ParenthesisedTable,
        RenameAfterStar,
        StarAfterExpression,
        ValuesAsTable,
    ],
    lacks: &[EqualsNamesArgument],
    operators: &[
        Left("OR"),
        Left("AND"),
        Prefix("NOT"),
        Postfix("ISNULL, NOTNULL, NOT NULL"),
        Left("IS"),
        Left("=, ==, <>, <, <=, >, >="),
        Left("BETWEEN, IN, LIKE, ILIKE, GLOB, SIMILAR TO, ~, ~*, !~, !~*, ~~, ~~*, !~~, !~~*"),
        Left("other, quantified, ||, ->, ->>"),
        Left("&, |, <<, >>"),
        Prefix("~, @"),
        Left("+, -"),
        Left("*, /, //, %"),
        Left("^, **"),
        Left("COLLATE"),
        Left("AT TIME ZONE"),
        Prefix("+, -"),
        Postfix("!"),
        Left("::"),
    ],
    respellings: &[
        crate::parse::respell::queries::from_first,
        queries::leading_alias,
        queries::sample,
        queries::clauses,
        queries::pivot,
        queries::keyed_cte,
        expressions::star,
        expressions::comprehension,
        expressions::operators,
        calls::escape_string,
    ],
    words: Words {
        keywords: "PIVOT UNPIVOT QUALIFY STRUCT EXCLUDE LAMBDA",
        interval_may_be_name: true,
        strings_may_be_names: true,
        ..BASE.words
    },
    changes: Changes {
        dots_mean_fields: true,
        ..BASE.changes
    },
    ..BASE
};
