//! How scripts and DDL are carried out in SQL Server's Transact-SQL.

use crate::dialects::Ddl;

pub const DDL: Ddl = Ddl {
    default_schema: "dbo",
    temporary_schema: "#temporary",
    spans_databases: true,
    freezes_star: true,
    rolls_back: true,
    names_indexes_by_table: true,
    enforces_keys: true,
};
