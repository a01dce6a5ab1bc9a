//! How scripts and DDL are carried out in Oracle.

use crate::dialects::ddl::*;

pub const DDL: Ddl = Ddl {
    names: Names {
        case: Case::UpperUnlessQuoted,
        table_case: TableCase::Matters,
        uses: Use::HomeSchema,
        ..BASE.names
    },
    quoting: Quoting {
        has_alternative_quotes: true,
        word_insides: "$#",
        ..BASE.quoting
    },
    session: Session {
        client: Client::SqlPlus,
        blocks: Blocks::UpToSlash,
        literal_settings: "time_zone nls_date_* nls_time* nls_numeric_characters nls_calendar \
            nls_language nls_territory",
        collation_settings: "default_collation",
        ..BASE.session
    },
    tables: Tables {
        has_lasting_temporaries: true,
        identity_is_not_null: true,
        actions: Actions::Juxtaposed,
        ..BASE.tables
    },
    keys: Keys {
        are_enforced: true,
        naming: Naming::Secret {
            primary: "sys_",
            unique: "sys_",
            not_null: "sys_",
        },
        index_scope: IndexScope::OwnNamespace,
        primary_key_nulls: KeyNulls::OnceItIsGone,
        ..BASE.keys
    },
    routines: Routines {
        header: Header::UpToDeclarations,
        overloading: Overloading::None,
        has_packages: true,
        has_database_triggers: true,
        ..BASE.routines
    },
    harmless: Harmless {
        statements: "PURGE AUDIT NOAUDIT ASSOCIATE DISASSOCIATE",
        objects: "DIRECTORY CONTEXT JAVA AND CLUSTER DIMENSION EDITION INDEXTYPE OUTLINE RESTORE \
            ROLLBACK PLUGGABLE BIGFILE SMALLFILE UNDO AUDIT FLASHBACK PFILE SPFILE ANALYTIC ATTRIBUTE \
            HIERARCHY SHARED SEARCH VECTOR PROPERTY MLE",
        modifiers: "BITMAP MULTIVALUE FORCE NOFORCE NO EDITIONABLE NONEDITIONABLE EDITIONING SHARDED \
            DUPLICATED IMMUTABLE BLOCKCHAIN PRIVATE",
        settings: "container default_collation edition events nls_length_semantics nls_*currency plsql_* plscope_settings \
            optimizer_* parallel_* query_rewrite_* recyclebin deferred_segment_creation sql_trace _* \
            cursor_sharing statistics_level skip_unusable_indexes *_size *_policy tracefile_identifier",
        storage: "(), PCTFREE/PCTUSED/INITRANS/MAXTRANS/PCTTHRESHOLD/PARTITIONS/SUBPARTITIONS #, STORAGE (), \
            LOGGING/NOLOGGING/FILESYSTEM_LIKE_LOGGING/CACHE/NOCACHE/NOCOMPRESS/NOPARALLEL/MONITORING, \
            NOMONITORING/ROWDEPENDENCIES/NOROWDEPENDENCIES/REVERSE/NOREVERSE/SORT/NOSORT/ONLINE/LOCAL, \
            GLOBAL/VISIBLE/INVISIBLE/USABLE/OVERFLOW/NOMAPPING/RELY/NORELY/AUTOMATIC/PRECHECK, \
            COMPRESS/PARALLEL [#], COMPRESS BASIC/ADVANCED [LOW/HIGH], ROW/COLUMN STORE, \
            COMPRESS FOR OLTP/QUERY/ARCHIVE [LOW/HIGH], COMPRESS FOR ALL/DIRECT_LOAD OPERATIONS, \
            [NO] ROW LEVEL LOCKING, SEGMENT CREATION _, ORGANIZATION HEAP/INDEX, INCLUDING _, \
            MAPPING TABLE, COMPUTE STATISTICS, ENABLE/DISABLE ROW MOVEMENT, RESULT_CACHE (), \
            [NO] INMEMORY, PRIORITY/DISTRIBUTE _, MEMCOMPRESS FOR _ [LOW/HIGH], NO DUPLICATE, \
            [NO] FLASHBACK ARCHIVE [_], ROW ARCHIVAL, READ ONLY/WRITE, INDEXING _, SHARING = _, \
            PARTITION/SUBPARTITION BY _, SUBPARTITION TEMPLATE, INTERVAL (), STORE IN (), \
            LOB () STORE AS [SECUREFILE/BASICFILE] _, LOB () STORE AS SECUREFILE/BASICFILE, \
            VARRAY _ STORE AS [SECUREFILE/BASICFILE] LOB [_], NESTED TABLE _ STORE AS _, \
            RETURN [AS] LOCATOR/VALUE, XMLTYPE ..., JSON () STORE AS _, CLUSTER _, ANNOTATIONS (), \
            OBJECT IDENTIFIER/ID IS SYSTEM/PRIMARY GENERATED/KEY, OIDINDEX [_], COLUMN _, \
            [NOT] SUBSTITUTABLE AT ALL LEVELS, INDEXTYPE IS _, PARAMETERS (), EXCEPTIONS INTO _, \
            USING INDEX [_], USING INDEX TABLESPACE _, USING INDEX PCTFREE/INITRANS/MAXTRANS #, \
            USING INDEX COMPUTE STATISTICS, ORGANIZATION EXTERNAL, REJECT LIMIT _, NO DROP/DELETE ..., \
            [NO] MEMOPTIMIZE FOR _, ILM ..., CLUSTERING ..., ON COMMIT DROP/PRESERVE DEFINITION",
        attributes: "SORT, VISIBLE, INVISIBLE, VIRTUAL, ENCRYPT [USING] [_], [NO] SALT, DECRYPT, \
            ANNOTATIONS (), SCOPE IS _, WITH ROWID, RESERVABLE, ENABLE, LOB () STORE AS ...",
        elements: "SUPPLEMENTAL LOG ..., SCOPE FOR ..., REF () WITH ROWID",
        view_options: "BUILD/REFRESH/NEVER/ON/FOR/EVALUATE/UNUSABLE/USING ..., ENABLE/DISABLE QUERY/ON/CONCURRENT ..., \
            BEQUEATH _, UNDER _, WITH OBJECT IDENTIFIER/ID/OID _, XMLSCHEMA/ELEMENT _, DEFAULT COLLATION _",
        actions: "ADD/DROP/MODIFY/MOVE/TRUNCATE/SPLIT/MERGE/EXCHANGE/RENAME/COALESCE PARTITION*/SUBPARTITION* ..., \
            ADD/DROP/MODIFY OVERFLOW/LOB/SUPPLEMENTAL ..., DROP UNUSED COLUMNS ..., MOVE ..., SHRINK ..., \
            MODIFY DEFAULT ATTRIBUTES ..., ALLOCATE/DEALLOCATE/UPGRADE ..., SET INTERVAL/STORE ..., \
            ENABLE/DISABLE TABLE LOCK, ENABLE/DISABLE QUERY REWRITE, COMPILE, REFRESH ..., \
            EDITIONABLE/NONEDITIONABLE, CONSIDER FRESH",
        ..BASE.harmless
    },
    ..BASE
};
