//! Databricks and Spark SQL.

mod ddl;
mod syntax;
mod types;

use super::queries::{AliasScope, Queries, SetFunctions};
use super::{Description, System};

pub const DESCRIPTION: Description = Description {
    name: "databricks",
    aliases: &["spark"],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    types: types::TYPES,
    queries: Queries {
        alias_scope: AliasScope::Later,
        values_prefix: "col",
        set_functions: SetFunctions::AllColumns,
        pivot_unquotes: true,
        ..Queries::STANDARD
    },
    system: System {
        values: "_metadata _rescued_data _change_type _commit_version _commit_timestamp current_user session_user user",
        schemas: "information_schema system",
        table_readers: "table_changes stream",
        ..System::STANDARD
    },
    functions: include_str!("functions.txt"),
};
