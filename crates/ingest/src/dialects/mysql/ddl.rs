//! How scripts and DDL are carried out in MySQL and MariaDB.

use crate::dialects::Ddl;

pub const DDL: Ddl = Ddl {
    default_schema: "",
    temporary_schema: "#temporary",
    spans_databases: true,
    freezes_star: true,
    rolls_back: false,
    names_indexes_by_table: true,
    enforces_keys: true,
};
