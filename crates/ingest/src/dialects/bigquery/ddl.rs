//! How scripts and DDL are carried out in BigQuery's GoogleSQL.

use crate::dialects::ddl::*;

pub const DDL: Ddl = Ddl {
    freezes_star: false,
    names: Names {
        table_case: TableCase::Matters,
        ..BASE.names
    },
    quoting: Quoting {
        names: "`",
        strings: "'\"",
        has_escapes: true,
        has_triple_quotes: true,
        line_comments: &["#"],
        ..BASE.quoting
    },
    session: Session {
        blocks: Blocks::CompoundOrControl,
        set_assigns: true,
        ..BASE.session
    },
    tables: Tables {
        allows_last_comma: true,
        ..BASE.tables
    },
    routines: Routines {
        has_expression_bodies: true,
        ..BASE.routines
    },
    harmless: Harmless {
        statements: "ASSERT",
        objects: "CAPACITY RESERVATION ASSIGNMENT VECTOR SEARCH ROW ALL ORGANIZATION PROJECT BI_CAPACITY",
        modifiers: "SNAPSHOT",
        settings: "query_label location reservation",
        storage: "OPTIONS (), PARTITION BY _ [()], CLUSTER BY ..., WITH CONNECTION _, \
            WITH PARTITION COLUMNS [()], FOR SYSTEM_TIME ...",
        attributes: "OPTIONS ()",
        view_options: "REPLICA OF ...",
        actions: "SET OPTIONS ()",
        column_actions: "SET OPTIONS ()",
        ..BASE.harmless
    },
    ..BASE
};
