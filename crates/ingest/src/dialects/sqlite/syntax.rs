//! How SQLite is written.

use crate::dialects::syntax::{BASE, Changes, Syntax, Words};
use crate::parse::grammar::Feature::*;
use crate::parse::operators::Level::*;
use crate::parse::respell::{Clause, Site, queries};

pub const SYNTAX: Syntax = Syntax {
    nearest: || &sqlparser::dialect::SQLiteDialect {},
    gains: &[CrossJoinCondition, MaterializedCtes],
    operators: &[
        Left("OR"),
        Left("AND"),
        Prefix("NOT"),
        Postfix("ISNULL, NOTNULL, NOT NULL"),
        Left("=, ==, <>, IS, BETWEEN, IN, LIKE, GLOB, MATCH, REGEXP"),
        Left("<, <=, >, >="),
        Left("&, |, <<, >>"),
        Left("+, -"),
        Left("*, /, %"),
        Left("||, ->, ->>"),
        Left("COLLATE"),
        Prefix("+, -, ~"),
    ],
    respellings: &[index_hints, queries::in_table],
    words: Words {
        names: "ARRAY INTERVAL LATERAL FETCH FOR",
        strings_may_be_names: true,
        ..BASE.words
    },
    changes: Changes {
        has_command_columns: true,
        ..BASE.changes
    },
    ..BASE
};

/// sqlparser finds INDEXED BY only after an alias.
fn index_hints(site: &mut Site<'_, '_>) -> Option<()> {
    (site.clause == Clause::From && site.rest.at("NOT INDEXED")).then_some(())?;
    site.put(2, "")
}
