//! How Trino is written.

use crate::dialects::syntax::{BASE, Syntax, Words};
use crate::parse::grammar::Feature::*;
use crate::parse::respell::{queries, tables};

pub const SYNTAX: Syntax = Syntax {
    gains: &[
        ArrayTypeInParentheses,
        HexIntegers,
        Lambdas,
        StarAfterExpression,
    ],
    lacks: &[ExceptAfterStar, FromFirst],
    respellings: &[
        queries::bare_values,
        queries::set_operator_by_name,
        tables::past_rows,
    ],
    words: Words {
        keywords: "MATCH_RECOGNIZE",
        interval_may_be_name: true,
        angled_types: "STRUCT ARRAY MAP",
        ..BASE.words
    },
    ..BASE
};
