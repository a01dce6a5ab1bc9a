//! How routines and triggers are defined.

/// What stands between a routine's name and its body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Header {
    /// Anything up to AS, BEGIN or RETURN.
    UpToAs,
    /// Options in any order, of which the body in a string is one. Parameters need no names, and
    /// those that are only OUT are the result.
    Options,
    /// Anything up to IS or AS, and the body starts with declarations.
    UpToDeclarations,
    /// Characteristics such as DETERMINISTIC, and no word before the body.
    Characteristics,
    /// Nothing: the parameters follow, as in `AS (x) -> x + 1`.
    Lambda,
}

/// What lets two routines of a schema share a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overloading {
    /// The types of their parameters. A call chooses among all schemas of its path.
    AcrossSchemas,
    Types,
    /// One is a function, and one a procedure.
    Kind,
    /// Only the members of a package can.
    None,
}

/// The shape of CREATE TRIGGER.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Triggers {
    /// It ends in a block, and fires for each row if it says so.
    Block,
    /// It ends in a block, and always fires for each row.
    RowBlock,
    /// Any statement follows FOR EACH ROW.
    RowStatement,
    /// It names a function. Its own name need only be unique on its table.
    Function,
    /// The events follow the table, and the code sees `inserted` and `deleted`.
    Batch,
}

pub struct Routines {
    pub header: Header,
    pub overloading: Overloading,
    pub has_packages: bool,
    pub has_quoted_bodies: bool,
    pub has_expression_bodies: bool,
    /// Whether parameters may stand without parentheses.
    pub has_bare_parameters: bool,
    /// Whether a body is put in place of its call, and so may multiply the caller's rows.
    pub are_macros: bool,
    pub triggers: Triggers,
    pub has_database_triggers: bool,
    pub has_rewrite_rules: bool,
    /// The kinds of object whose ALTER takes a whole new definition.
    pub redefined_by_alter: &'static str,
}

impl Routines {
    pub const BASE: Self = Self {
        header: Header::UpToAs,
        overloading: Overloading::Types,
        has_packages: false,
        has_quoted_bodies: false,
        has_expression_bodies: false,
        has_bare_parameters: false,
        are_macros: false,
        triggers: Triggers::Block,
        has_database_triggers: false,
        has_rewrite_rules: false,
        redefined_by_alter: "",
    };
}
