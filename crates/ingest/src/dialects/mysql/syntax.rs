//! How MySQL and MariaDB is written.

use crate::dialects::Syntax;

pub const SYNTAX: Syntax = Syntax {
    grammar: || &sqlparser::dialect::MySqlDialect {},
};
