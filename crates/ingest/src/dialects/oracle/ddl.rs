//! How scripts and DDL are carried out in Oracle.

use crate::dialects::Ddl;

pub const DDL: Ddl = Ddl {
    default_schema: "",
    temporary_schema: "#temporary",
    spans_databases: true,
    freezes_star: true,
    rolls_back: false,
    names_indexes_by_table: false,
    enforces_keys: true,
};
