//! Snowflake.

mod ddl;
mod syntax;
mod types;

use super::queries::{AliasScope, Queries, Recursion};
use super::{Description, System};

pub const DESCRIPTION: Description = Description {
    name: "snowflake",
    aliases: &[],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    types: types::TYPES,
    queries: Queries {
        alias_scope: AliasScope::Later,
        recursion: Recursion::Implied,
        ..Queries::STANDARD
    },
    system: System {
        values: "metadata$* level nextval current_user",
        schemas: "information_schema snowflake",
        procedures: "system$*",
        has_dual: true,
        ..System::STANDARD
    },
    functions: include_str!("functions.txt"),
};
