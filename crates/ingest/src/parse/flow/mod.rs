//! The control structure of procedural code, in any dialect. Statements and conditions stay tokens.
//! Reading it never fails: what fits nothing else is a plain statement.

mod batch;
mod blocks;

pub use blocks::is_external;

use crate::parse::cursor::Cursor;

/// Blocks that nest deeper than this are left as one statement, which then cannot be parsed.
const MAX_DEPTH: usize = 500;

pub enum Flow<'a> {
    Statement(Cursor<'a>),
    /// One variable, cursor, type or pragma, without DECLARE.
    Declaration(Cursor<'a>),
    /// The first arm whose condition holds is taken.
    Choice(Vec<Arm<'a>>),
    /// The head is a condition, or starts with FOR or FOREACH.
    Loop {
        head: Cursor<'a>,
        body: Vec<Flow<'a>>,
    },
    /// Runs after an error.
    Handler {
        /// The errors that it is for. Empty for T-SQL's CATCH.
        conditions: Cursor<'a>,
        /// How many of the flows before it, and before its block's other handlers, it guards. A
        /// declared handler guards what follows it, so none.
        covers: usize,
        body: Vec<Flow<'a>>,
    },
    /// A PL/SQL routine inside another or in a package. A forward declaration has no body.
    Routine {
        header: Cursor<'a>,
        body: Option<(Cursor<'a>, Vec<Flow<'a>>)>,
    },
}

pub struct Arm<'a> {
    /// Empty for ELSE.
    pub condition: Cursor<'a>,
    pub body: Vec<Flow<'a>>,
}

pub fn read(cursor: Cursor<'_>) -> Vec<Flow<'_>> {
    match cursor.dialect.syntax().bodies.is_batch {
        true => batch::read(cursor),
        false => blocks::read(cursor),
    }
}

/// What a PL/SQL package holds, up to its initialization or its END.
pub fn members<'a>(cursor: &mut Cursor<'a>) -> Vec<Flow<'a>> {
    blocks::declarations(cursor, 0)
}
