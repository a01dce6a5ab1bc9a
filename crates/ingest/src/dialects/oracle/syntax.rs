//! How Oracle is written.

use crate::dialects::Syntax;

pub const SYNTAX: Syntax = Syntax {
    grammar: || &sqlparser::dialect::OracleDialect {},
};
