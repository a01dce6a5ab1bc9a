//! How scripts and DDL are carried out in Amazon Redshift.

use crate::dialects::ddl::*;
use crate::dialects::postgres::ddl::DDL as POSTGRES;

pub const DDL: Ddl = Ddl {
    spans_databases: true,
    names: Names {
        case: Case::IgnoredInAscii,
        longest: 127,
        temporary_prefix: Some('#'),
        ..POSTGRES.names
    },
    quoting: Quoting {
        has_escapes: true,
        word_starts: "#",
        ..POSTGRES.quoting
    },
    session: Session {
        writable_catalogs: "",
        null_equality: None,
        ..POSTGRES.session
    },
    tables: Tables {
        needs_types: true,
        partitions_add_columns: true,
        ..BASE.tables
    },
    keys: Keys {
        naming: Naming::AfterTableAndColumns,
        ..BASE.keys
    },
    harmless: Harmless {
        statements: "UNLOAD CANCEL",
        objects: "DATASHARE IDENTITY RLS MASKING TEMPLATE",
        settings: "query_group wlm_* enable_result_cache_for_session enable_numeric_rounding analyze_* \
            client_* extra_float_digits mv_enable_aqmv_for_session json_serialization_* spectrum_* \
            session_authorization standard_conforming_strings describe_field_name_in_uppercase seed *.*",
        storage: "BACKUP YES/NO, DISTSTYLE _, DISTKEY (), [COMPOUND/INTERLEAVED] SORTKEY _, ENCODE AUTO, \
            ROW FORMAT DELIMITED, ROW FORMAT SERDE _, FIELDS/LINES TERMINATED BY _, ESCAPED BY _, \
            COLLECTION ITEMS TERMINATED BY _, MAP KEYS TERMINATED BY _, WITH SERDEPROPERTIES (), \
            STORED AS _, STORED AS INPUTFORMAT _ OUTPUTFORMAT _, LOCATION _, TABLE PROPERTIES (), \
            USING ICEBERG, PARTITIONED BY ()",
        attributes: "ENCODE _, DISTKEY, SORTKEY",
        view_options: "AUTO REFRESH _, PROTECTED",
        actions: "ALTER DISTKEY/DISTSTYLE/SORTKEY/COMPOUND/ENCODE ..., APPEND FROM ..., \
            ADD [IF] [NOT] [EXISTS] PARTITION ..., DROP/PARTITION [PARTITION] () ..., SET LOCATION _, \
            SET FILE FORMAT _, SET TABLE PROPERTIES (), ROW LEVEL SECURITY ..., AUTO REFRESH _",
        column_actions: "ENCODE _",
        ..BASE.harmless
    },
    ..POSTGRES
};
