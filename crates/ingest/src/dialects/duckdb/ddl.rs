//! How scripts and DDL are carried out in DuckDB.

use crate::dialects::Ddl;

pub const DDL: Ddl = Ddl {
    default_schema: "main",
    temporary_schema: "temp",
    spans_databases: true,
    freezes_star: false,
    rolls_back: true,
    names_indexes_by_table: false,
    enforces_keys: true,
};
