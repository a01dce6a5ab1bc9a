//! BigQuery's GoogleSQL.

mod ddl;
mod syntax;
mod types;

use super::queries::{Queries, Unnest};
use super::{Description, System};

pub const DESCRIPTION: Description = Description {
    name: "bigquery",
    aliases: &[],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    types: types::TYPES,
    queries: Queries {
        safe_prefix: Some("safe"),
        unnest: Unnest::ValueTable,
        has_nested_tables: true,
        has_wildcard_tables: true,
        pivot_unquotes: true,
        pivot_names_aggregate_first: true,
        unpivot_puts_values_first: true,
        groups_by_alias_first: true,
        ..Queries::STANDARD
    },
    system: System {
        // sqlparser reads `ARRAY<STRING>[]` as comparisons of names.
        values: "@* _* current_datetime array string bytes bool int64 float64 numeric date datetime timestamp json",
        procedures: "bq",
        ..System::STANDARD
    },
    functions: include_str!("functions.txt"),
};
