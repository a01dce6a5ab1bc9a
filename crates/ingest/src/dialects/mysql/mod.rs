//! MySQL and MariaDB.

mod ddl;
mod syntax;

use super::Description;

pub const DESCRIPTION: Description = Description {
    name: "mysql",
    aliases: &["mariadb"],
    syntax: syntax::SYNTAX,
    ddl: ddl::DDL,
    functions: include_str!("functions.txt"),
};
