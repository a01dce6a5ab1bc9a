//! How scripts and DDL are carried out in SQLite.

use crate::dialects::ddl::*;

pub const DDL: Ddl = Ddl {
    default_schema: "main",
    temporary_schema: "temp",
    spans_databases: false,
    freezes_star: false,
    names: Names {
        case: Case::IgnoredInAscii,
        ..BASE.names
    },
    quoting: Quoting {
        names: "\"`[",
        ..BASE.quoting
    },
    session: Session {
        client: Client::DotCommands,
        blocks: Blocks::InTriggers,
        transactions: Transactions::Flat,
        writable_catalogs: "sqlite_master sqlite_schema",
        ..BASE.session
    },
    tables: Tables {
        has_known_grammar: true,
        automatic_columns: "generated",
        has_affinities: true,
        references: References::Rewritten,
        ..BASE.tables
    },
    keys: Keys {
        are_enforced: true,
        primary_key_nulls: KeyNulls::UnlessRowid,
        ..BASE.keys
    },
    routines: Routines {
        triggers: Triggers::RowBlock,
        ..BASE.routines
    },
    harmless: Harmless {
        statements: "REPLACE ATTACH DETACH",
        settings: "*_list *_info *_xinfo *_check *_version *_size *_count *_limit *_vacuum *fsync \
            *_column_names foreign_keys defer_foreign_keys journal_mode locking_mode synchronous \
            temp_store* wal_* cache_* encoding application_id automatic_index count_changes optimize \
            compile_options ignore_check_constraints legacy_file_format query_only read_uncommitted \
            recursive_triggers reverse_unordered_selects secure_delete shrink_memory threads stats \
            trusted_schema writable_schema empty_result_callbacks key rekey cipher* kdf_iter",
        storage: "WITHOUT ROWID, STRICT, ON CONFLICT _, AUTOINCREMENT",
        ..BASE.harmless
    },
    ..BASE
};
