//! A goal's answers.

use dlx_syntax::Value;

use crate::storage::Relation;
use crate::values::{Id, Values};

/// Distinct rows in ascending order. A goal with no variables has one empty row if it is true.
pub struct Answers<'a> {
    columns: Vec<String>,
    ids: Vec<Id>,
    len: usize,
    values: &'a Values,
}

impl<'a> Answers<'a> {
    /// The first `len` rows of a relation.
    pub(crate) fn new(
        columns: Vec<String>,
        relation: &Relation,
        len: usize,
        values: &'a Values,
    ) -> Self {
        let row = |number: u32| relation.row(number as usize);
        let mut order: Vec<u32> = (0..len as u32).collect();
        order.sort_unstable_by(|&a, &b| values.compare_rows(row(a), row(b)));
        let ids = order.iter().flat_map(|&it| row(it)).copied().collect();
        Self {
            columns,
            ids,
            len,
            values,
        }
    }

    /// The goal's named variables, in order of first appearance.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The rows, one value for each column.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Vec<Value>> {
        let width = self.columns.len();
        (0..self.len).map(move |nth| {
            let row = &self.ids[nth * width..][..width];
            row.iter().map(|&id| self.values.export(id)).collect()
        })
    }
}
