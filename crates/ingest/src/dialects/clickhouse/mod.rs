//! ClickHouse.

mod ddl;
mod syntax;
mod types;

use super::queries::{AliasScope, MergedColumns, Queries};
use super::{Description, System};

pub const DESCRIPTION: Description = Description {
    name: "clickhouse",
    aliases: &[],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    types: types::TYPES,
    queries: Queries {
        // Its outer joins pad with defaults, and its engines merge rows when they see fit.
        is_modelled: false,
        alias_scope: AliasScope::Anywhere,
        values_prefix: "c",
        expands_columns: true,
        merged_columns: MergedColumns::InPlace,
        has_nested_tables: true,
        groups_by_alias_first: true,
        ..Queries::STANDARD
    },
    system: System {
        values: "_*",
        schemas: "information_schema system",
        ..System::STANDARD
    },
    functions: include_str!("functions.txt"),
};
