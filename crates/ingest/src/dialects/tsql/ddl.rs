//! How scripts and DDL are carried out in SQL Server's Transact-SQL.

use crate::dialects::ddl::*;

pub const DDL: Ddl = Ddl {
    default_schema: "dbo",
    names: Names {
        temporary_prefix: Some('#'),
        ..BASE.names
    },
    quoting: Quoting {
        names: "\"[",
        nests_comments: true,
        word_starts: "@#",
        word_insides: "$#",
        ..BASE.quoting
    },
    session: Session {
        client: Client::Sqlcmd,
        blocks: Blocks::Batches,
        transactions: Transactions::Counted,
        select_into_creates: true,
        null_equality: Some(("ansi_nulls", false)),
        literal_settings: "dateformat language",
        ..BASE.session
    },
    tables: Tables {
        allows_last_comma: true,
        own_elements: "INDEX, DEFAULT",
        identity_is_not_null: true,
        automatic_columns: "identity generated timestamp rowversion",
        actions: Actions::SharedVerb,
        kept_by_redefinition: Kept::Clauses,
        drops_constraints_by_default: true,
        ..BASE.tables
    },
    keys: Keys {
        are_enforced: true,
        naming: Naming::Secret {
            primary: "pk__",
            unique: "uq__",
            not_null: "",
        },
        index_scope: IndexScope::Table,
        nulls_collide: true,
        ..BASE.keys
    },
    routines: Routines {
        overloading: Overloading::None,
        has_bare_parameters: true,
        triggers: Triggers::Batch,
        has_database_triggers: true,
        redefined_by_alter: "VIEW PROC PROCEDURE FUNCTION TRIGGER",
        ..BASE.routines
    },
    harmless: Harmless {
        objects: "XML FULLTEXT PARTITION ASSEMBLY CERTIFICATE MASTER SYMMETRIC ASYMMETRIC QUEUE SERVICE \
            CONTRACT MESSAGE ROUTE ENDPOINT APPLICATION AUTHORIZATION COLUMN SEARCH WORKLOAD RULE \
            PRIMARY SPATIAL DATA FILE AVAILABILITY BROKER REMOTE CRYPTOGRAPHIC SIGNATURE SENSITIVITY \
            VECTOR JSON",
        modifiers: "CLUSTERED NONCLUSTERED COLUMNSTORE SELECTIVE",
        settings: "nocount xact_abort ansi_padding ansi_warnings ansi_null_dflt_* ansi_defaults arith* \
            concat_null_yields_null numeric_roundabort identity_insert deadlock_priority statistics \
            time io profile xml showplan_* rowcount textsize datefirst cursor_close_on_commit context_info forceplan \
            query_governor_cost_limit remote_proc_transactions result_set_caching",
        storage: "WITH (), WITH FILLFACTOR = #, WITH PAD_INDEX/IGNORE_DUP_KEY/DROP_EXISTING, \
            FILLFACTOR = #, ON _ [()], TEXTIMAGE_ON/FILESTREAM_ON _, AS FILETABLE/NODE/EDGE, \
            NOT FOR REPLICATION, WITH VALUES, ORDER ()",
        attributes: "SPARSE, ROWGUIDCOL, FILESTREAM, MASKED/ENCRYPTED WITH (), NOT FOR REPLICATION, \
            HIDDEN, PERSISTED, WITH VALUES, WITH (), COLUMN_SET FOR ALL_SPARSE_COLUMNS",
        elements: "[CONSTRAINT] [_] CONNECTION () ...",
        view_options: "[WITH] SCHEMABINDING/ENCRYPTION/VIEW_METADATA",
        actions: "SET (), REBUILD ..., SWITCH ..., ENABLE/DISABLE CHANGE_TRACKING/FILETABLE_NAMESPACE ...",
        column_actions: "ADD/DROP ROWGUIDCOL/PERSISTED/SPARSE/MASKED/NOT ...",
        ..BASE.harmless
    },
    ..BASE
};
