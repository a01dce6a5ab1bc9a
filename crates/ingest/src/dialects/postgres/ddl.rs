//! How scripts and DDL are carried out in PostgreSQL.

use crate::dialects::ddl::*;

pub const DDL: Ddl = Ddl {
    default_schema: "public",
    temporary_schema: "pg_temp",
    spans_databases: false,
    binds_at_creation: true,
    freezes_star: false,
    names: Names {
        case: Case::LowerUnlessQuoted,
        longest: 63,
        looks_beside_owner: false,
        has_user_schema: true,
        ..BASE.names
    },
    quoting: Quoting {
        has_escape_strings: true,
        has_dollar_quotes: true,
        nests_comments: true,
        ..BASE.quoting
    },
    session: Session {
        client: Client::Psql,
        blocks: Blocks::Atomic,
        transactions: Transactions::Flat,
        handlers_roll_back: true,
        dynamic_sql: &["EXECUTE"],
        select_into_creates: true,
        writable_catalogs: "pg_attribute pg_index pg_constraint pg_class pg_inherits pg_rewrite \
            pg_proc pg_type pg_collation pg_enum pg_cast pg_operator pg_trigger pg_namespace",
        null_equality: Some(("transform_null_equals", true)),
        literal_settings: "timezone time datestyle intervalstyle timezone_abbreviations lc_monetary \
            array_nulls default_text_search_config",
        inherits_settings: true,
        ..BASE.session
    },
    tables: Tables {
        has_known_grammar: true,
        needs_types: true,
        own_elements: "NOT NULL",
        like_has_options: true,
        serial_types: "serial serial2 serial4 serial8 smallserial bigserial",
        identity_is_not_null: true,
        ..BASE.tables
    },
    keys: Keys {
        are_enforced: true,
        naming: Naming::AfterTableAndColumns,
        have_operator_classes: true,
        ..BASE.keys
    },
    routines: Routines {
        header: Header::Options,
        overloading: Overloading::AcrossSchemas,
        has_quoted_bodies: true,
        triggers: Triggers::Function,
        has_rewrite_rules: true,
        ..BASE.routines
    },
    harmless: Harmless {
        statements: "CLUSTER NOTIFY LISTEN UNLISTEN SECURITY MOVE REASSIGN",
        objects: "EXTENSION TRUSTED PROCEDURAL CONVERSION PUBLICATION SUBSCRIPTION TEXT ACCESS \
            TRANSFORM LARGE DATA",
        modifiers: "UNLOGGED CONSTRAINT",
        settings: "*.* session_authorization characteristics xml xmloption xmlbinary client_* \
            standard_conforming_strings escape_string_warning backslash_quote check_function_bodies \
            row_security default_* transaction_* session_replication_role enable_* *_cost *_mem \
            *_buffers max_* min_* log_* debug_* track_* jit* geqo* gin_* vacuum_* autovacuum* wal_* \
            parallel_* *_parallel_* effective_* *_collapse_limit constraint_exclusion plan_cache_mode \
            cursor_tuple_fraction synchronous_* synchronize_seqscans commit_* fsync full_page_writes \
            checkpoint_* temp_* lc_messages lc_numeric lc_time bytea_output extra_float_digits \
            password_encryption *_libraries dynamic_library_path allow_* quote_all_identifiers seed \
            maintenance_* hash_mem_multiplier stats_* compute_query_id tcp_* lo_compat_privileges \
            createrole_self_grant icu_validation_level event_triggers restrict_nonsystem_relation_kind",
        storage: "WITH (), WITH/WITHOUT OIDS, USING _, PARTITION BY _ (), FOR VALUES IN/WITH (), \
            FOR VALUES FROM () TO (), DEFAULT, SERVER _, OPTIONS (), USING INDEX TABLESPACE _, \
            DISTRIBUTED BY (), DISTRIBUTED RANDOMLY/REPLICATED",
        attributes: "COMPRESSION _, STORAGE _, OPTIONS ()",
        actions: "SET/RESET (), SET WITH/WITHOUT OIDS/CLUSTER, SET LOGGED/UNLOGGED, SET ACCESS METHOD _, \
            CLUSTER ON _, ENABLE/DISABLE/FORCE ROW LEVEL SECURITY, NO FORCE ROW LEVEL SECURITY, \
            REPLICA IDENTITY ..., OF _, NOT OF, [NO] DEPENDS ON EXTENSION _",
        column_actions: "SET STATISTICS/STORAGE/COMPRESSION _, SET/RESET/OPTIONS (), ADD GENERATED ..., \
            SET GENERATED/INCREMENT/START/MINVALUE/MAXVALUE/NO/CACHE/CYCLE ...",
        ..BASE.harmless
    },
    ..BASE
};
