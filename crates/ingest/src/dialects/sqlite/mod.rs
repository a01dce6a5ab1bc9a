//! SQLite.

mod ddl;
mod syntax;
mod types;

use super::queries::{MergedColumns, Queries, Recursion};
use super::{Description, System};

pub const DESCRIPTION: Description = Description {
    name: "sqlite",
    aliases: &[],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    types: types::TYPES,
    queries: Queries {
        repeat_separator: Some(":"),
        names_may_be_literals: true,
        comma_is_join: true,
        merged_columns: MergedColumns::InPlace,
        has_loose_positions: true,
        has_loose_grouping: true,
        recursion: Recursion::Always,
        set_operators_are_level: true,
        for_prelude: &[
            "stored_expressions_are_immutable",
            "merges_subqueries",
            "sums_may_be_floats",
            "groups_by_key",
            "min_max_picks_row",
            "recursive_triggers_optional",
        ],
        ..Queries::STANDARD
    },
    system: System {
        values: "rowid oid _rowid_ docid rank",
        known_relations: &[
            (
                "sqlite_master sqlite_schema sqlite_temp_master sqlite_temp_schema",
                "type name tbl_name rootpage sql",
            ),
            ("sqlite_sequence", "name seq"),
            ("sqlite_stat1", "tbl idx stat"),
        ],
        schemas: "",
        relations: "sqlite_* pragma_*",
        ..System::STANDARD
    },
    functions: include_str!("functions.txt"),
};
