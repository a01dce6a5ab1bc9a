//! How Databricks and Spark SQL is written.

use crate::dialects::Syntax;

pub const SYNTAX: Syntax = Syntax {
    grammar: || &sqlparser::dialect::DatabricksDialect {},
};
