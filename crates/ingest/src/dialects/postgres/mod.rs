//! PostgreSQL.

mod ddl;
pub(super) mod syntax;
mod types;

use super::queries::{ColumnNames, Queries, SetFunctions};
use super::{Description, System};

pub const DESCRIPTION: Description = Description {
    name: "postgres",
    aliases: &["postgresql"],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    types: types::TYPES,
    queries: Queries {
        column_names: ColumnNames::AfterFunction,
        has_attribute_calls: true,
        set_functions: SetFunctions::OneColumn,
        has_scalar_tables: true,
        has_partial_aliases: true,
        recursion_keeps_types: true,
        for_prelude: &[
            "stored_expressions_are_immutable",
            "retypes_union_literals",
            "groups_by_key",
        ],
        ..Queries::STANDARD
    },
    system: System {
        values: "ctid xmin xmax cmin cmax tableoid current_role current_schema current_catalog system_user",
        schemas: "pg_catalog information_schema",
        relations: "pg_*",
        procedures: "pg_*",
        catalog_schema: Some("pg_catalog"),
        reads_sequences: true,
        ..System::STANDARD
    },
    functions: include_str!("functions.txt"),
};
