//! PostgreSQL.

mod ddl;
mod syntax;

use super::Description;

pub const DESCRIPTION: Description = Description {
    name: "postgres",
    aliases: &["postgresql"],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    functions: include_str!("functions.txt"),
};
