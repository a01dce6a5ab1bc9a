//! SQL Server's Transact-SQL.

mod ddl;
mod syntax;
mod types;

use super::queries::{Queries, Recursion};
use super::{Description, System};

pub const DESCRIPTION: Description = Description {
    name: "tsql",
    aliases: &["mssql", "sqlserver"],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    types: types::TYPES,
    queries: Queries {
        has_method_calls: true,
        functions_need_schema: true,
        unpivot_puts_values_first: true,
        recursion: Recursion::Implied,
        for_prelude: &[
            "stored_expressions_are_immutable",
            "merges_subqueries",
            "no_self_firing_triggers",
            "instead_of_triggers_on_tables",
        ],
        ..Queries::STANDARD
    },
    system: System {
        values: "@* $* current_user session_user system_user user identitycol rowguidcol",
        schemas: "information_schema sys master msdb tempdb",
        relations: "sys*",
        procedures: "sys msdb sp_* xp_*",
        table_readers: "containstable freetexttable changetable",
        ..System::STANDARD
    },
    functions: include_str!("functions.txt"),
};
