//! How scripts and DDL are carried out in ClickHouse.

use crate::dialects::ddl::*;

pub const DDL: Ddl = Ddl {
    default_schema: "default",
    appends_to_views: true,
    names: Names {
        table_case: TableCase::Matters,
        uses: Use::Schema,
        database_is_schema: true,
        ..BASE.names
    },
    quoting: Quoting {
        names: "\"`",
        has_escapes: true,
        has_dollar_quotes: true,
        line_comments: &["# ", "//"],
        nests_comments: true,
        ..BASE.quoting
    },
    session: Session {
        literal_settings: "session_timezone date_time_input_format",
        ..BASE.session
    },
    tables: Tables {
        allows_last_comma: true,
        engine_word: "ENGINE",
        checking_engines: "*mergetree memory *log null set join",
        proxy_engines: &[("distributed", 1), ("merge", 0), ("buffer", 0)],
        automatic_columns: "generated",
        generation_words: "MATERIALIZED ALIAS",
        ..BASE.tables
    },
    keys: Keys {
        index_scope: IndexScope::Table,
        ..BASE.keys
    },
    routines: Routines {
        header: Header::Lambda,
        overloading: Overloading::None,
        has_expression_bodies: true,
        has_bare_parameters: true,
        are_macros: true,
        ..BASE.routines
    },
    harmless: Harmless {
        statements: "SYSTEM CHECK EXISTS BACKUP WATCH",
        objects: "QUOTA SETTINGS ROW NAMED WORKLOAD",
        modifiers: "LIVE WINDOW",
        settings: "allow_* max_* min_* *_sync log_* send_* optimize_* insert_* async_* input_* output_* \
            distributed_* database_* check_* *_algorithm profile param_* enable_json_type use_*cache*",
        storage: "ON CLUSTER _, ORDER/PARTITION/SAMPLE BY ..., PRIMARY KEY ..., TTL ..., SETTINGS ..., \
            SOURCE/LAYOUT/LIFETIME/RANGE (), EMPTY, UUID _",
        attributes: "CODEC/STATISTICS/SETTINGS (), TTL ..., EPHEMERAL ..., EXPRESSION ..., \
            HIERARCHICAL/INJECTIVE/IS_OBJECT_ID, FIRST, AFTER _",
        elements: "INDEX _ _ ..., PROJECTION _ (), CONSTRAINT _ CHECK/ASSUME ...",
        view_options: "ENGINE/REFRESH/POPULATE/DEFINER/SQL/WATERMARK/INNER ..., ()",
        actions: "ADD/DROP/MATERIALIZE/CLEAR INDEX/PROJECTION/STATISTICS ..., MATERIALIZE/CLEAR/COMMENT ..., \
            DROP/DETACH/ATTACH/MOVE/REPLACE/FETCH/FORGET PARTITION/PART/DETACHED ..., FREEZE/UNFREEZE ..., \
            MODIFY ORDER/SAMPLE/TTL/SETTING/COMMENT/REFRESH ..., REMOVE/RESET/UPDATE/DELETE/APPLY ..., \
            _ = ..., ADD CONSTRAINT _ CHECK/ASSUME ...",
        column_actions: "REMOVE ..., MODIFY/RESET SETTING ...",
    },
    ..BASE
};
