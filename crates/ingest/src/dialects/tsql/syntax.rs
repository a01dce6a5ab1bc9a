//! How SQL Server's Transact-SQL is written.

use crate::dialects::Syntax;

pub const SYNTAX: Syntax = Syntax {
    grammar: || &sqlparser::dialect::MsSqlDialect {},
};
