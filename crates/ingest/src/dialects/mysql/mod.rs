//! MySQL and MariaDB.

mod ddl;
mod syntax;
mod types;

use super::queries::{AliasScope, ColumnNames, MergedColumns, Queries};
use super::{Description, System};

pub const DESCRIPTION: Description = Description {
    name: "mysql",
    aliases: &["mariadb"],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    types: types::TYPES,
    queries: Queries {
        // Only a subquery in an item can use them.
        alias_scope: AliasScope::Later,
        column_names: ColumnNames::AsWrittenUnquoted,
        prefers_variables: true,
        merged_columns: MergedColumns::FirstAsKeptSide,
        has_loose_grouping: true,
        for_prelude: &[
            "merges_subqueries",
            "groups_by_key",
            "cascades_skip_triggers",
        ],
        ..Queries::STANDARD
    },
    system: System {
        values: "@* _rowid current_user current_role utc_date utc_time utc_timestamp row_start row_end",
        schemas: "information_schema mysql performance_schema sys",
        procedures: "sys mysql",
        has_dual: true,
        ..System::STANDARD
    },
    functions: include_str!("functions.txt"),
};
