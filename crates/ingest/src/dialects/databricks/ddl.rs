//! How scripts and DDL are carried out in Databricks and Spark SQL.

use crate::dialects::Ddl;

pub const DDL: Ddl = Ddl {
    default_schema: "default",
    temporary_schema: "#temporary",
    spans_databases: true,
    freezes_star: true,
    rolls_back: false,
    names_indexes_by_table: false,
    enforces_keys: false,
};
