//! Trino.

mod ddl;
mod syntax;
mod types;

use super::queries::Queries;
use super::{Description, System};

pub const DESCRIPTION: Description = Description {
    name: "trino",
    aliases: &["presto", "athena"],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    types: types::TYPES,
    queries: Queries {
        values_prefix: "_col",
        first_values_column: 0,
        ..Queries::STANDARD
    },
    system: System {
        values: "$* current_user current_schema current_catalog current_path",
        schemas: "information_schema system",
        procedures: "system",
        ..System::STANDARD
    },
    functions: include_str!("functions.txt"),
};
