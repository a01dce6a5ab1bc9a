//! Oracle, with PL/SQL.

mod ddl;
mod syntax;
mod types;

use super::queries::{Queries, Recursion};
use super::{Description, System};

pub const DESCRIPTION: Description = Description {
    name: "oracle",
    aliases: &[],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    types: types::TYPES,
    queries: Queries {
        has_method_calls: true,
        has_packages: true,
        groups_by_position: false,
        recursion: Recursion::Implied,
        set_operators_are_level: true,
        ..Queries::STANDARD
    },
    system: System {
        values: "rownum rowid level sysdate systimestamp user uid nextval currval dbtimezone sessiontimezone ora_rowscn \
                connect_by_isleaf connect_by_iscycle column_value object_value object_id current_user true false",
        schemas: "information_schema sys system",
        relations: "all_* user_* dba_* cdb_* nls_* v$* gv$* session_*",
        procedures: "sys dbms_* utl_* apex_* owa_* htp* ctx_* raise_application_error",
        has_dual: true,
        ..System::STANDARD
    },
    functions: include_str!("functions.txt"),
};
