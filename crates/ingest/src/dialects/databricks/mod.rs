//! Databricks and Spark SQL.

mod ddl;
mod syntax;

use super::Description;

pub const DESCRIPTION: Description = Description {
    name: "databricks",
    aliases: &["spark"],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    functions: include_str!("functions.txt"),
};
