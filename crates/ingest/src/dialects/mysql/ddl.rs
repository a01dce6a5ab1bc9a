//! How scripts and DDL are carried out in MySQL and MariaDB.

use crate::dialects::ddl::*;

pub const DDL: Ddl = Ddl {
    names: Names {
        table_case: TableCase::DependsOnServer,
        uses: Use::HomeSchema,
        database_is_schema: true,
        ..BASE.names
    },
    quoting: Quoting {
        names: "`",
        strings: "'\"",
        has_escapes: true,
        line_comments: &["#"],
        dashes_need_blank: true,
        has_version_comments: true,
        word_starts: "@",
        ..BASE.quoting
    },
    session: Session {
        client: Client::Mysql,
        blocks: Blocks::CompoundOrControl,
        collation_settings: "collation_server character_set_server collation_database \
            character_set_database",
        doubtful_values: "HIGH_NOT_PRECEDENCE EMPTY_STRING_IS_NULL ORACLE",
        ..BASE.session
    },
    tables: Tables {
        own_elements: "KEY, INDEX, FULLTEXT, SPATIAL, VECTOR KEY/INDEX",
        merges_query_by_name: true,
        engine_word: "ENGINE TYPE",
        checking_engines: "innodb xtradb myisam aria maria memory heap archive csv blackhole ndb \
            ndbcluster rocksdb tokudb mroonga",
        forgetful_engines: "myisam aria maria memory heap archive csv",
        serial_types: "serial",
        identity_is_not_null: true,
        zoned_types: "timestamp",
        charset_words: "binary ascii unicode byte national nchar nvarchar",
        actions: Actions::Simultaneous,
        kept_by_redefinition: Kept::Nothing,
        references: References::Kept,
        ..BASE.tables
    },
    keys: Keys {
        are_enforced: true,
        naming: Naming::AfterFirstColumn,
        index_scope: IndexScope::Table,
        have_prefixes: true,
        no_action: "restrict",
        ..BASE.keys
    },
    routines: Routines {
        header: Header::Characteristics,
        overloading: Overloading::Kind,
        triggers: Triggers::RowStatement,
        redefined_by_alter: "VIEW EVENT",
        ..BASE.routines
    },
    harmless: Harmless {
        statements: "REPLACE FLUSH REPAIR CHECK CHECKSUM PURGE HANDLER CACHE BINLOG RESET CHANGE STOP",
        objects: "LOGFILE UNDO INSTANCE PREPARE REFERENCE SPATIAL",
        modifiers: "ONLINE OFFLINE IGNORE",
        settings: "sql_mode sql_notes sql_warnings sql_log_* sql_safe_updates sql_quote_show_create \
            sql_require_primary_key sql_generate_invisible_primary_key sql_big_selects sql_select_limit \
            character charset character_set_* collation_* foreign_key_checks unique_checks \
            check_constraint_checks autocommit note_verbosity password default *storage_engine innodb_* \
            max_* net_* *_size *_len *_limit *_cache* log_* *_log binlog_* gtid_* rocksdb_* wsrep_* tx_* \
            transaction_* optimizer_* event_scheduler auto_increment_* insert_id timestamp pseudo_* \
            explicit_defaults_for_timestamp old_alter_table alter_algorithm system_versioning_* \
            lc_messages local_infile read_only profiling information_schema_stats_expiry tidb_* \
            default_collation_for_utf8mb4 show_* long_query_time",
        storage: "AUTO_INCREMENT/AVG_ROW_LENGTH/CHECKSUM/COMPRESSION/CONNECTION/DELAY_KEY_WRITE [=] _, \
            ENCRYPTION/ENCRYPTED/ENCRYPTION_KEY_ID/INSERT_METHOD/KEY_BLOCK_SIZE/MAX_ROWS/MIN_ROWS [=] _, \
            PACK_KEYS/PASSWORD/ROW_FORMAT/STATS_*/PAGE_*/TRANSACTIONAL/TABLE_CHECKSUM/IETF_QUOTES [=] _, \
            ENGINE_ATTRIBUTE/SECONDARY_ENGINE*/AUTOEXTEND_SIZE/UNION/SEQUENCE/CLUSTERING/DISTANCE/M [=] _, \
            DATA/INDEX DIRECTORY [=] _, STORAGE DISK/MEMORY, STORAGE, WITH SYSTEM VERSIONING, \
            USING/TYPE BTREE/HASH/RTREE, WITH PARSER _, VISIBLE, INVISIBLE, [NOT] IGNORED, \
            ALGORITHM/LOCK [=] _, WAIT #, NOWAIT, PARTITION BY ..., START TRANSACTION, IGNORE, REPLACE",
        attributes: "COLUMN_FORMAT/STORAGE/SRID _, ENGINE_ATTRIBUTE/SECONDARY_ENGINE_ATTRIBUTE [=] _, \
            REF_SYSTEM_ID = _, COMPRESSED = _, COMPRESSED, ON UPDATE _ [()], NOT SECONDARY, \
            WITH/WITHOUT SYSTEM VERSIONING, VISIBLE, INVISIBLE, FIRST, AFTER _",
        actions: "ADD/DROP/DISCARD/IMPORT/TRUNCATE/COALESCE/REORGANIZE/EXCHANGE PARTITION ..., \
            ANALYZE/CHECK/OPTIMIZE/REBUILD/REPAIR PARTITION ..., REMOVE PARTITIONING, FORCE, \
            DISCARD/IMPORT TABLESPACE, ENABLE/DISABLE KEYS, ORDER BY ..., WITH/WITHOUT VALIDATION, \
            ADD/DROP SYSTEM VERSIONING, ALTER INDEX/KEY [IF] [EXISTS] _ [NOT] VISIBLE/INVISIBLE/IGNORED, \
            ALTER CHECK/CONSTRAINT _ [NOT] ENFORCED, SECONDARY_LOAD, SECONDARY_UNLOAD",
        ..BASE.harmless
    },
    ..BASE
};
