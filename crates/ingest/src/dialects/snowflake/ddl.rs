//! How scripts and DDL are carried out in Snowflake.

use crate::dialects::ddl::*;

pub const DDL: Ddl = Ddl {
    default_schema: "public",
    names: Names {
        case: Case::UpperUnlessQuoted,
        table_case: TableCase::Matters,
        uses_what_it_creates: true,
        ..BASE.names
    },
    quoting: Quoting {
        has_escapes: true,
        has_dollar_quotes: true,
        line_comments: &["//"],
        ..BASE.quoting
    },
    session: Session {
        client: Client::SnowSql,
        blocks: Blocks::Compound,
        set_assigns: true,
        literal_settings: "timezone *_input_format timestamp_type_mapping two_digit_century_start",
        ..BASE.session
    },
    tables: Tables {
        own_elements: "INDEX _ ()",
        masks: "[WITH/SET] MASKING POLICY _ [USING] [()] [FORCE]",
        actions: Actions::SharedVerb,
        ..BASE.tables
    },
    keys: Keys {
        naming: Naming::Secret {
            primary: "sys_constraint",
            unique: "sys_constraint",
            not_null: "",
        },
        ..BASE.keys
    },
    routines: Routines {
        has_quoted_bodies: true,
        has_expression_bodies: true,
        ..BASE.routines
    },
    harmless: Harmless {
        statements: "PUT GET LIST LS REMOVE RM UNSET",
        objects: "WAREHOUSE STAGE FILE TAG MASKING ROW NETWORK STORAGE API NOTIFICATION ACCOUNT STREAMLIT \
            SECURITY APPLICATION VOLUME ACCESS PASSWORD AUTHENTICATION AGGREGATION PROJECTION COMPUTE \
            IMAGE SERVICE GIT NOTEBOOK CORTEX FAILOVER REPLICATION MANAGED LISTING DATA",
        modifiers: "SECURE TRANSIENT ICEBERG",
        settings: "*_output_format autocommit use_cached_result week_* error_on_* *_level rows_per_resultset \
            client_* abort_detached_query json_indent multi_statement_count transaction_* search_path",
        storage: "_ = _, CLUSTER BY [LINEAR] (), PARTITION BY (), COPY GRANTS/TAGS, [WITH] TAG/CONTACT (), \
            [WITH] ROW ACCESS POLICY _ ON (), [WITH] AGGREGATION/JOIN POLICY _, ENTITY KEY (), WITH, \
            LOCATION = ..., RELY/NORELY, AT/BEFORE (), USING TEMPLATE ...",
        attributes: "[WITH] TAG (), [WITH] PROJECTION POLICY _, START/INCREMENT [WITH/BY/=] #, ORDER/NOORDER",
        view_options: "SCHEDULE/REQUIRE/IMMUTABLE ...",
        actions: "SET _ = ..., UNSET ..., SET TAG/AGGREGATION/JOIN/CONTACT/SECURE/DATA_METRIC_SCHEDULE ..., \
            ADD/DROP ROW ACCESS POLICY ..., DROP ALL ROW ..., ADD/DROP SEARCH OPTIMIZATION ..., \
            ADD/DROP DATA METRIC ..., DROP CLUSTERING KEY, SUSPEND/RESUME/RECLUSTER/REFRESH ...",
        column_actions: "UNSET ..., SET TAG/PROJECTION ...",
        ..BASE.harmless
    },
    ..BASE
};
