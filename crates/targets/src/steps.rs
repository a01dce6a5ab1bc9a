//! A translated program: statements over work tables, and the little control that they need.

use std::collections::HashMap;

use dlx_engine::checked::PredicateId;
use dlx_syntax::Span;

/// The number of a work table. Whoever runs the steps counts each one's rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TableId(pub usize);

/// A temporary table, with the text columns `c1`, `c2` and so on.
pub struct Table {
    /// Quoted.
    pub name: String,
    pub width: usize,
    /// The relation that it holds whole. Any other table is scratch, and may hold repeats and NULLs.
    pub relation: Option<PredicateId>,
}

pub enum Step {
    /// The steps up to the next of these belong to a rule.
    Rule(Span),
    /// Puts a relation's stated facts, and its source's rows, into its empty table.
    Load(TableId, PredicateId),
    /// An INSERT that gives nothing if one of the tables that it `needs` is empty.
    Insert {
        table: TableId,
        sql: String,
        needs: Vec<TableId>,
    },
    Clear(TableId),
    /// Later steps look rows up by these columns, counting from 0.
    Index {
        table: TableId,
        key: Vec<usize>,
        is_complete: bool,
    },
    /// A relation has grown, which a planner may want to know.
    Measure(TableId),
    /// Runs all blocks, and then round after round those that the last round has woken, in their
    /// order. If that may never end, it fails with the fault after the most rounds that the limits allow.
    Repeat {
        blocks: Vec<Block>,
        fault: Option<String>,
    },
    /// DELETEs, and the steps to run if they deleted anything. They leave no table empty.
    Prune {
        deletes: Vec<String>,
        then: Vec<Step>,
    },
}

pub struct Block {
    pub steps: Vec<Step>,
    /// If this table then has rows, the blocks of these numbers run in the next round.
    pub wakes: Option<(TableId, Vec<usize>)>,
}

#[derive(Default)]
pub struct Translation {
    pub tables: Vec<Table>,
    /// The table of each relation that is needed.
    pub relations: HashMap<PredicateId, TableId>,
    pub steps: Vec<Step>,
    /// What the numbers in faults stand for.
    pub places: Vec<Span>,
}

impl Translation {
    pub fn table_of(&self, id: PredicateId) -> TableId {
        self.relations[&id]
    }
}

/// The name of a work table's column, counting from 0.
pub fn column(at: usize) -> String {
    format!("c{}", at + 1)
}
