//! What the catalog records of each object.

use super::{Callee, Clause, ClauseKind, Hook, Name, RelationId, Setting};
use crate::bind::Bound;
use crate::types::SqlType;
use dlx_syntax::Span;
use sqlparser::ast::Query;
use std::collections::HashMap;
use std::rc::Rc;

/// A column of one relation. A view's columns are numbered by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ColumnId(pub usize);

#[derive(Clone)]
pub struct Column {
    pub id: ColumnId,
    pub name: String,
    /// Where it is declared or selected.
    pub place: Option<Span>,
    pub declared_type: String,
    pub sql_type: SqlType,
    pub not_null: bool,
    /// Whether only a primary key keeps NULL out of it.
    pub was_nullable: bool,
    /// Whether the database supplies its value, so that an INSERT without a list passes it over.
    pub is_automatic: bool,
    /// Whether `*` leaves it out.
    pub is_hidden: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Uniqueness {
    None,
    Primary,
    Unique,
    NullsNotDistinct,
}

/// An index, or the constraint that one stands behind.
#[derive(Clone)]
pub struct Index {
    pub name: String,
    pub place: Span,
    pub is_constraint: bool,
    pub uniqueness: Uniqueness,
    /// `None` is an expression.
    pub columns: Vec<Option<ColumnId>>,
    /// Every column that it needs, and so would be dropped with.
    pub mentions: Vec<ColumnId>,
    pub is_partial: bool,
    /// Whether it tells values apart that their columns call equal.
    pub is_finer: bool,
    /// Whether a statement that was not read may have dropped it.
    pub is_doubted: bool,
    pub is_enforced: bool,
    /// Whether the database gave it a name that cannot be told from the script.
    pub has_secret_name: bool,
    /// The partitions that `ONLY` kept it from. It holds once each has its like.
    pub skipped_partitions: Vec<RelationId>,
}

impl Index {
    pub fn is_unique(&self) -> bool {
        self.uniqueness != Uniqueness::None && !self.is_finer && !self.is_doubted
    }
}

#[derive(Clone)]
pub struct ForeignKey {
    pub name: String,
    pub place: Span,
    pub columns: Vec<ColumnId>,
    /// By name, as the parent need not exist yet.
    pub parent: Name,
    /// Empty for the parent's primary key.
    pub parent_columns: Vec<String>,
    pub on_delete: &'static str,
    pub on_update: &'static str,
}

pub enum Definition {
    Query(Box<Query>),
    /// A query that could not be parsed, and the relations that it seems to read.
    Unread(Vec<RelationId>),
}

#[derive(Clone)]
pub struct View {
    pub definition: Rc<Definition>,
    pub column_names: Vec<String>,
    pub is_materialized: bool,
    /// Whether it finds its tables once, at creation, rather than by name at each use.
    pub is_early_bound: bool,
    pub setting: Setting,
    /// The columns that each table had when the view was created, where `*` keeps to those.
    pub frozen: Rc<HashMap<Name, Vec<String>>>,
    /// Whether a statement that was not carried out may have given it another query.
    pub is_doubted: bool,
    /// `None` until the relations that it reads are known.
    pub bound: Option<Rc<Bound>>,
}

#[derive(Clone)]
pub struct Relation {
    pub name: Name,
    pub place: Span,
    pub columns: Vec<Column>,
    /// Whether it has more columns than are known.
    pub is_open: bool,
    pub view: Option<View>,
    pub indexes: Vec<Index>,
    pub foreign_keys: Vec<ForeignKey>,
    pub hooks: Vec<Hook>,
    pub clauses: Vec<Clause>,
    /// The collation of a MySQL table's text columns that name none.
    pub collation: Option<String>,
    pub parents: Vec<RelationId>,
    pub is_partition: bool,
    /// Whether one of its partitions holds old versions of rows, to which no key extends.
    pub has_history_partition: bool,
    /// Whether it was made for another table, so that its own definition may still come.
    pub is_implied: bool,
    pub is_distrusted: bool,
    /// What is not known about it.
    pub unknowns: Vec<String>,
    columns_made: usize,
}

impl Relation {
    pub fn new(name: Name, place: Span) -> Self {
        Self {
            name,
            place,
            columns: Vec::new(),
            is_open: false,
            view: None,
            indexes: Vec::new(),
            foreign_keys: Vec::new(),
            hooks: Vec::new(),
            clauses: Vec::new(),
            collation: None,
            parents: Vec::new(),
            is_partition: false,
            has_history_partition: false,
            is_implied: false,
            is_distrusted: false,
            unknowns: Vec::new(),
            columns_made: 0,
        }
    }

    pub fn add_column(
        &mut self,
        name: String,
        declared_type: String,
        sql_type: SqlType,
    ) -> &mut Column {
        self.columns.push(Column {
            id: ColumnId(self.columns_made),
            name,
            place: None,
            declared_type,
            sql_type,
            not_null: false,
            was_nullable: false,
            is_automatic: false,
            is_hidden: false,
        });
        self.columns_made += 1;
        let last = self.columns.len() - 1;
        &mut self.columns[last]
    }

    pub fn clear_columns(&mut self) {
        self.columns.clear();
        self.columns_made = 0;
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    pub fn column_by_id(&self, id: ColumnId) -> Option<&Column> {
        self.columns.iter().find(|column| column.id == id)
    }

    pub fn column_mut(&mut self, name: &str) -> Option<&mut Column> {
        self.columns.iter_mut().find(|column| column.name == name)
    }

    /// The name of each of an index's columns that is no expression.
    pub fn column_names(&self, index: &Index) -> Vec<Option<&str>> {
        let name = |id: &Option<ColumnId>| Some(&*self.column_by_id((*id)?)?.name);
        index.columns.iter().map(name).collect()
    }

    /// A column's position, counting from 1.
    pub fn position(&self, id: ColumnId) -> Option<usize> {
        self.columns
            .iter()
            .position(|it| it.id == id)
            .map(|at| at + 1)
    }

    pub fn has_constraint(&self, name: &str) -> bool {
        self.indexes
            .iter()
            .any(|it| it.is_constraint && it.name == name)
            || self.foreign_keys.iter().any(|it| it.name == name)
            || self
                .clauses
                .iter()
                .any(|it| it.name == name && it.kind != ClauseKind::Index)
    }

    pub fn primary_key(&self) -> Option<&Index> {
        self.indexes
            .iter()
            .find(|it| it.uniqueness == Uniqueness::Primary)
    }

    pub fn bound(&self) -> Option<&Bound> {
        self.view.as_ref()?.bound.as_deref()
    }

    /// Stops relying on the keys and NOT NULLs that it has so far.
    pub fn distrust(&mut self, reason: &str) {
        self.is_distrusted = true;
        self.indexes.iter_mut().for_each(|it| it.is_doubted = true);
        self.columns.iter_mut().for_each(|it| it.not_null = false);
        self.view.iter_mut().for_each(|it| it.is_doubted = true);
        self.unknowns
            .push(format!("{reason}, so its keys are not used"));
    }
}

/// A rename, as SQLite applies it to the text of the views that exist.
#[derive(Clone)]
pub enum Rename {
    Table {
        from: String,
        to: String,
    },
    Column {
        table: RelationId,
        column: ColumnId,
        from: String,
    },
}

#[derive(Clone)]
pub enum UserType {
    /// With the calls in a domain's default and checks.
    Scalar(SqlType, Vec<Callee>),
    Composite(Vec<Column>),
}
