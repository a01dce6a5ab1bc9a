//! How scripts and DDL are carried out in ClickHouse.

use crate::dialects::Ddl;

pub const DDL: Ddl = Ddl {
    default_schema: "default",
    temporary_schema: "#temporary",
    spans_databases: true,
    freezes_star: false,
    rolls_back: false,
    names_indexes_by_table: true,
    enforces_keys: false,
};
