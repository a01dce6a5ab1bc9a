//! DuckDB.

mod ddl;
mod syntax;

use super::Description;

pub const DESCRIPTION: Description = Description {
    name: "duckdb",
    aliases: &[],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    functions: include_str!("functions.txt"),
};
