//! How scripts and DDL are carried out in Databricks and Spark SQL.

use crate::dialects::ddl::*;

pub const DDL: Ddl = Ddl {
    default_schema: "default",
    names: Names {
        uses: Use::Schema,
        database_is_schema: true,
        ..BASE.names
    },
    quoting: Quoting {
        names: "`",
        strings: "'\"",
        has_escapes: true,
        has_dollar_quotes: true,
        nests_comments: true,
        ..BASE.quoting
    },
    session: Session {
        blocks: Blocks::Compound,
        literal_settings: "timezone time spark.sql.session.timezone",
        ..BASE.session
    },
    tables: Tables {
        partitions_add_columns: true,
        engine_word: "USING STORED",
        checking_engines: "delta iceberg",
        actions: Actions::SharedVerb,
        masks: "[SET] MASK _ [USING] [COLUMNS] [()]",
        ..BASE.tables
    },
    routines: Routines {
        overloading: Overloading::None,
        redefined_by_alter: "VIEW",
        ..BASE.routines
    },
    harmless: Harmless {
        statements: "CACHE UNCACHE CLEAR MSCK REPAIR FSCK REORG GENERATE SYNC CONVERT ADD LIST PUT GET \
            REMOVE",
        objects: "VOLUME LOCATION STORAGE RECIPIENT PROVIDER BLOOMFILTER WIDGET VARIABLE",
        modifiers: "LIVE PRIVATE",
        settings: "*.* var variable ansi_mode use_cached_result max_* enable_photon \
            legacy_time_parser_policy read_only_external_metastore tag",
        storage: "TBLPROPERTIES/OPTIONS (), LOCATION _, WITH (), CLUSTER BY _, PARTITIONED BY (), \
            CLUSTERED/SORTED BY (), INTO # BUCKETS, WITH ROW FILTER _ ON (), RELY/NORELY, \
            ROW FORMAT DELIMITED, ROW FORMAT SERDE _, FIELDS/LINES TERMINATED BY _, ESCAPED BY _, \
            COLLECTION ITEMS TERMINATED BY _, MAP KEYS TERMINATED BY _, NULL DEFINED AS _, \
            WITH SERDEPROPERTIES (), OUTPUTFORMAT _, VERSION/TIMESTAMP AS OF _, SCHEDULE/TRIGGER ...",
        attributes: "FIRST, AFTER _",
        elements: "CONSTRAINT _ EXPECT ...",
        view_options: "WITH SCHEMA BINDING/COMPENSATION/EVOLUTION, WITH SCHEMA TYPE EVOLUTION, USING _, REFRESH POLICY ...",
        actions: "SET/UNSET TBLPROPERTIES/TAGS/SERDE/SERDEPROPERTIES/LOCATION/FILEFORMAT/OWNER ..., \
            ADD/DROP [IF] [NOT] [EXISTS] PARTITION ..., PARTITION () ..., RECOVER PARTITIONS, \
            SET/DROP ROW FILTER ..., DROP FEATURE ..., ENABLE/DISABLE/INHERIT PREDICTIVE OPTIMIZATION, \
            ADD/ALTER/DROP SCHEDULE ..., WITH SCHEMA ...",
        column_actions: "SET/UNSET TAGS (), DROP MASK, SYNC IDENTITY",
    },
    ..BASE
};
