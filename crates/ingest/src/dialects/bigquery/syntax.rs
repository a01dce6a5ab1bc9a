//! How BigQuery's GoogleSQL is written.

use crate::dialects::Syntax;

pub const SYNTAX: Syntax = Syntax {
    grammar: || &sqlparser::dialect::BigQueryDialect {},
};
