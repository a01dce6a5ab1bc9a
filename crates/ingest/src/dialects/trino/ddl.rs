//! How scripts and DDL are carried out in Trino.

use crate::dialects::ddl::*;

pub const DDL: Ddl = Ddl {
    names: Names {
        uses: Use::HomeSchema,
        database_is_schema: true,
        ..BASE.names
    },
    quoting: Quoting {
        names: "\"`",
        has_dollar_quotes: true,
        ..BASE.quoting
    },
    session: Session {
        blocks: Blocks::Compound,
        ..BASE.session
    },
    tables: Tables {
        partitions_add_columns: true,
        ..BASE.tables
    },
    harmless: Harmless {
        statements: "MSCK UNLOAD",
        settings: "*.* path query_* join_* *_join* task_* optimize_* *_writers spill_enabled retry_policy",
        storage: "WITH (), WITH [NO] DATA, PARTITIONED/CLUSTERED BY (), INTO # BUCKETS, LOCATION _, \
            ROW FORMAT DELIMITED, ROW FORMAT SERDE _, FIELDS/LINES TERMINATED BY _, ESCAPED BY _, \
            COLLECTION ITEMS TERMINATED BY _, MAP KEYS TERMINATED BY _, NULL DEFINED AS _, \
            WITH SERDEPROPERTIES (), STORED AS _, STORED AS INPUTFORMAT _ OUTPUTFORMAT _, TBLPROPERTIES ()",
        attributes: "WITH (), FIRST, LAST, AFTER _",
        view_options: "SECURITY _, GRACE PERIOD ..., WHEN STALE _",
        actions: "SET PROPERTIES/AUTHORIZATION/LOCATION/TBLPROPERTIES ..., _ = ..., EXECUTE ..., REFRESH, \
            ADD/DROP [IF] [NOT] [EXISTS] PARTITION ..., PARTITION () ...",
        ..BASE.harmless
    },
    ..BASE
};
