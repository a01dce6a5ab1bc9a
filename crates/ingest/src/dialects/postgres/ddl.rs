//! How scripts and DDL are carried out in PostgreSQL.

use crate::dialects::Ddl;

pub const DDL: Ddl = Ddl {
    default_schema: "public",
    temporary_schema: "pg_temp",
    spans_databases: false,
    freezes_star: false,
    rolls_back: true,
    names_indexes_by_table: false,
    enforces_keys: true,
};
