//! A definition with its names resolved, as the catalog keeps it.

use std::collections::HashSet;

use dlx_syntax::{Span, Value};
use indexmap::{IndexMap, IndexSet};

use super::effects::{Effects, Lineage};
use super::term::{Builtin, Term};
use super::{ColumnId, RelationId, RoutineId};
use crate::algebra::marks::Mark;
use crate::algebra::{NodeId, Slot, Tree};
use crate::types::SqlType;

/// One use of a table or view, with the slot of each column.
pub struct Leaf {
    pub relation: RelationId,
    pub slots: Vec<(ColumnId, Slot)>,
}

/// A view with its names resolved.
#[derive(Default)]
pub struct Bound {
    pub tree: Tree,
    /// `None` if nothing is known of its rows.
    pub root: Option<NodeId>,
    pub leaves: Vec<Leaf>,
    pub formulas: Vec<Formula>,
    /// All that it uses, in FROM too.
    pub builtins: IndexSet<Builtin>,
    pub columns: Vec<BoundColumn>,
    /// Whether it has more columns than are known.
    pub is_open: bool,
    pub effects: Effects,
    /// Views that it reads and that are not bound yet.
    pub waits_for: Vec<RelationId>,
    pub marks: Vec<(NodeId, Mark)>,
    /// The right sides of left joins that nothing mentions after their own conditions.
    pub unmentioned: HashSet<NodeId>,
    /// The subquery of each NOT IN.
    pub exclusions: IndexMap<Span, NodeId>,
    /// The groupings that aggregate over a join or select a bare column, wherever they stand.
    pub groupings: Vec<NodeId>,
}

impl Bound {
    /// The queries that are written as facts even in an expression or in code, as checks ask about them.
    pub fn subqueries(&self) -> Vec<NodeId> {
        self.exclusions
            .values()
            .chain(&self.groupings)
            .copied()
            .collect()
    }
}

pub struct BoundColumn {
    pub name: String,
    pub sql_type: SqlType,
    pub lineage: Lineage,
    pub place: Option<Span>,
}

/// An expression as a function of its columns.
#[derive(Clone, Default)]
pub struct Formula {
    /// The expression with `$1:type`, `$2:type` and so on for its columns. It serves as its name.
    pub text: String,
    pub term: Term,
    /// The routines that it may call, each with the name that the text has for it.
    pub routines: Vec<(String, RoutineId)>,
}

impl Formula {
    /// One that the query implies, and does not spell out.
    pub fn implied(text: String, term: Term) -> Self {
        Self {
            text,
            term,
            routines: Vec::new(),
        }
    }
}

/// A formula over the columns of a table.
#[derive(Clone)]
pub struct TableFormula {
    pub formula: Formula,
    pub inputs: Vec<ColumnId>,
    /// Set if it is true exactly where its one input has this value.
    pub constant: Option<Value>,
}
