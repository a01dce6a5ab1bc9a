//! ClickHouse.

mod ddl;
mod syntax;

use super::Description;

pub const DESCRIPTION: Description = Description {
    name: "clickhouse",
    aliases: &[],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    functions: include_str!("functions.txt"),
};
