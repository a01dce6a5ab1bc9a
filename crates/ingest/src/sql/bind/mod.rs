//! Resolves the names of a view's query, and turns it into an operator tree.

mod conditions;
mod expression;
mod from;
mod joins;
mod query;
mod result_type;
mod scope;
mod select;

use indexmap::IndexSet;
use sqlparser::ast::{Ident, ObjectName};

pub use expression::Formula;

use super::Dialect;
use super::catalog::{Catalog, ColumnId, Definition, RelationId, RoutineId, View, Written};
use super::types::SqlType;
use crate::algebra::{Node, NodeId, Slot, Tree};
use query::Cte;
use scope::Output;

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
    pub columns: Vec<(String, SqlType)>,
    /// Whether it has more columns than are known.
    pub is_open: bool,
    pub reads: IndexSet<RelationId>,
    pub uses: IndexSet<(RelationId, ColumnId)>,
    /// For each call of a routine, the overloads that it may mean.
    pub calls: IndexSet<Vec<RoutineId>>,
    /// Relations that the schema lacks, by their names in facts.
    pub outside_reads: IndexSet<String>,
    pub outside_uses: IndexSet<(String, String)>,
    /// Whether one of those is not of the database's own catalog.
    pub lacks_relations: bool,
    /// Views that it reads and that are not bound yet.
    pub waits_for: Vec<RelationId>,
    /// Names that mean nothing, and constructs that are not understood.
    pub problems: IndexSet<String>,
}

struct Binder<'a> {
    catalog: &'a Catalog,
    view: &'a View,
    /// The common table expressions in scope, innermost last.
    ctes: Vec<Cte>,
    /// Whether a column is called `true` or `false`, which SQLite would prefer to the literal.
    shadows_truth: bool,
    bound: Bound,
}

pub fn bind(catalog: &Catalog, view: &View) -> Bound {
    let mut binder = Binder {
        catalog,
        view,
        ctes: Vec::new(),
        shadows_truth: false,
        bound: Bound::default(),
    };
    match &*view.definition {
        Definition::Query(query) => {
            let output = binder.query(query, None);
            binder.finish(output)
        }
        Definition::Unread(reads) => Bound {
            reads: reads.iter().copied().collect(),
            is_open: true,
            ..binder.bound
        },
    }
}

impl Binder<'_> {
    fn finish(mut self, mut output: Output) -> Bound {
        self.rename(&mut output, self.view.column_names.iter().cloned());
        if output.is_open && self.bound.problems.is_empty() {
            self.problem("it has columns that are not known");
        }
        let dialect = self.dialect();
        let bound = &mut self.bound;
        for field in output.fields {
            // SQLite numbers the repeats of a name; PostgreSQL rejects them.
            let is_taken = |name: &str| bound.columns.iter().any(|(other, _)| other == name);
            let numbered = (1..).map(|nth| format!("{}:{nth}", field.name));
            let mut names = std::iter::once(field.name.clone()).chain(numbered);
            let name = names.find(|name| dialect == Dialect::Postgres || !is_taken(name));
            bound
                .columns
                .push((name.unwrap_or_default(), field.sql_type));
        }
        bound.is_open = output.is_open;
        bound.root =
            (!output.is_open && !self.shadows_truth).then(|| match self.view.is_materialized {
                true => bound.tree.add(Node::Snapshot(output.node)),
                false => output.node,
            });
        self.bound
    }

    /// Gives the leading columns new names.
    fn rename(&mut self, output: &mut Output, names: impl ExactSizeIterator<Item = String>) {
        if names.len() > output.fields.len() && !output.is_open {
            self.problem("it names more columns than its query has");
        }
        if output.is_open && names.len() > 0 {
            *output = self.unknown_output(names, true);
            return;
        }
        for (field, name) in output.fields.iter_mut().zip(names) {
            self.note_name(&name);
            (field.name, field.former_name) = (name, None);
        }
    }

    /// Rows of which only the names of the columns are known.
    fn unknown_output(&mut self, names: impl Iterator<Item = String>, is_open: bool) -> Output {
        let fields: Vec<_> = names
            .map(|name| self.field(name, SqlType::default()))
            .collect();
        let node = self
            .bound
            .tree
            .unknown(fields.iter().map(|it| it.slot).collect());
        Output {
            node,
            fields,
            is_open,
        }
    }

    fn field(&mut self, name: String, sql_type: SqlType) -> scope::Field {
        self.note_name(&name);
        scope::Field {
            name,
            former_name: None,
            slot: self.bound.tree.slot(),
            sql_type,
            origin: None,
        }
    }

    fn note_name(&mut self, name: &str) {
        self.shadows_truth |= self.dialect() == Dialect::Sqlite && matches!(name, "true" | "false");
    }

    fn problem(&mut self, problem: impl Into<String>) {
        self.bound.problems.insert(problem.into());
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.bound.tree.add(node)
    }

    fn dialect(&self) -> Dialect {
        self.catalog.dialect
    }

    fn fold(&self, ident: &Ident) -> String {
        self.dialect()
            .fold(&ident.value, ident.quote_style.is_some())
    }

    fn written(&self, name: &ObjectName) -> Written {
        let mut parts = name
            .0
            .iter()
            .rev()
            .filter_map(|part| part.as_ident())
            .map(|it| self.fold(it));
        let name = parts.next().unwrap_or_default();
        Written {
            name,
            schema: parts.next(),
        }
    }
}
