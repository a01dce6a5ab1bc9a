//! A relation: distinct rows in the order of their arrival.
//!
//! Rows are only appended, so the stated facts, the rows of earlier rounds and the last round's
//! delta are all ranges of row numbers.

use std::ops::Range;

use super::index::Index;
use super::row_set::RowSet;
use super::{BATCH_ROWS, Lane, Lanes, hash_ids};
use crate::values::Id;

/// A column of a relation, counting from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column(pub usize);

/// One of a relation's indexes.
#[derive(Clone, Copy, Debug)]
pub struct IndexId(usize);

/// Which rows an atom reads. None includes the rows of the round in progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    /// Those found before the last round.
    Old,
    /// Those found in the last round.
    Delta,
    /// Both.
    All,
}

#[derive(Default)]
pub struct Relation {
    arity: usize,
    len: usize,
    rows: Vec<Id>,
    delta: Range<usize>,
    set: RowSet,
    indexes: Vec<Index>,
}

impl Relation {
    pub fn new(arity: usize) -> Self {
        Self {
            arity,
            ..Self::default()
        }
    }

    pub fn arity(&self) -> usize {
        self.arity
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn row(&self, number: usize) -> &[Id] {
        &self.rows[number * self.arity..][..self.arity]
    }

    pub fn range(&self, version: Version) -> Range<usize> {
        match version {
            Version::Old => 0..self.delta.start,
            Version::Delta => self.delta.clone(),
            Version::All => 0..self.delta.end,
        }
    }

    /// Ends a round: its rows become the delta. Gives whether there were any.
    pub fn advance(&mut self) -> bool {
        self.delta = self.delta.end..self.len;
        !self.delta.is_empty()
    }

    /// Adds a batch of rows, and tells `outcome` of each whether it was new.
    #[inline]
    pub fn insert(&mut self, lanes: &[Lane<'_>], count: usize, mut outcome: impl FnMut(bool)) {
        assert!(self.len + count < 1 << 31, "more than 2^31 rows");
        self.set.reserve(self.len + count);
        self.set.prepare(lanes, count);
        for nth in 0..count {
            let found = self.set.find(lanes, nth, &self.rows);
            if let Err(free) = found {
                self.set.fill(free, nth, self.arity, self.len);
                self.rows.extend(lanes.iter().map(|lane| lane.get(nth)));
                self.len += 1;
            }
            outcome(found.is_err());
        }
    }

    /// Adds `count` rows that lie one after another in `ids`.
    pub fn insert_flat(&mut self, ids: &[Id], count: usize) {
        self.set.reserve(self.len + count);
        for first in (0..count).step_by(BATCH_ROWS) {
            let (rows, arity) = (&ids[first * self.arity..], self.arity);
            let lanes: Lanes<'_> = (0..arity)
                .map(|at| Lane::strided(&rows[at..], arity))
                .collect();
            self.insert(&lanes, BATCH_ROWS.min(count - first), |_| {});
        }
    }

    /// Adds one row, and gives whether it was new.
    pub fn insert_row(&mut self, row: &[Id]) -> bool {
        let before = self.len;
        let lanes: Lanes<'_> = row.iter().map(Lane::constant).collect();
        self.insert(&lanes, 1, |_| {});
        self.len > before
    }

    /// Tells `outcome` of each row of a batch whether the relation has it, this round included.
    #[inline]
    pub fn contains(&mut self, lanes: &[Lane<'_>], count: usize, mut outcome: impl FnMut(bool)) {
        self.set.reserve(self.len);
        self.set.prepare(lanes, count);
        (0..count).for_each(|nth| outcome(self.set.find(lanes, nth, &self.rows).is_ok()));
    }

    pub fn contains_row(&mut self, row: &[Id]) -> bool {
        let mut found = false;
        let lanes: Lanes<'_> = row.iter().map(Lane::constant).collect();
        self.contains(&lanes, 1, |outcome| found = outcome);
        found
    }

    /// Starts afresh with those of the first `count` rows that pass.
    pub fn retain(&mut self, count: usize, mut keep: impl FnMut(&[Id]) -> bool) {
        let old = std::mem::replace(self, Self::new(self.arity));
        for row in (0..count).map(|number| old.row(number)) {
            if keep(row) {
                self.insert_row(row);
            }
        }
        self.advance();
    }

    /// The index on these columns. It is filled when it is first read.
    pub fn index_on(&mut self, key: &[Column]) -> IndexId {
        let existing = self.indexes.iter().position(|index| index.key == key);
        IndexId(existing.unwrap_or_else(|| {
            self.indexes.push(Index::new(key, self.arity));
            self.indexes.len() - 1
        }))
    }

    /// For each key of a batch, its range of [`Self::entries`]. With no index, every row matches.
    pub fn look_up(
        &mut self,
        index: Option<IndexId>,
        version: Version,
        keys: &[Lane<'_>],
        count: usize,
    ) -> Vec<Range<usize>> {
        let wanted = self.range(version);
        let Some(IndexId(index)) = index else {
            return vec![wanted; count];
        };
        let mut found = Vec::with_capacity(count);
        let index = &mut self.indexes[index];
        index.catch_up(&self.rows, self.delta.end);
        index.look_up(&self.rows, keys, count, wanted.end, &mut found);
        found
    }

    /// Reads a column from the entries that [`Self::look_up`] found.
    pub fn entries(&self, index: Option<IndexId>, column: Column) -> impl Fn(usize) -> Id {
        let ((ids, width), offset) = match index.map(|IndexId(index)| &self.indexes[index]) {
            Some(index) => (index.entries(), index.offset_of(column)),
            None => ((&self.rows[..], self.arity), column.0),
        };
        move |entry| ids[entry * width + offset]
    }

    /// About how many rows share a typical row's values in `key`, judged from how many pairs of
    /// a sample do. Heavy keys count for more, as they do in a join.
    pub fn fan_out(&self, key: &[Column]) -> f64 {
        if key.is_empty() || self.len < 2 {
            return self.len as f64;
        }
        let mut random = fastrand::Rng::with_seed(self.len as u64);
        let size = (3 * self.len.isqrt()).clamp(32, 4096);
        let mut sample: Vec<usize> = if self.len <= size {
            (0..self.len).collect()
        } else {
            (0..size).map(|_| random.usize(..self.len)).collect()
        };
        sample.sort_unstable();
        sample.dedup();
        let hash = |&number: &usize| hash_ids(key.iter().map(|it| self.row(number)[it.0]));
        let mut hashes: Vec<u64> = sample.iter().map(hash).collect();
        hashes.sort_unstable();
        let pairs = |count: usize| (count * (count - 1)) as f64;
        let runs = hashes.chunk_by(|a, b| a == b);
        let agreeing: f64 = runs.map(|run| pairs(run.len())).sum();
        1.0 + (self.len - 1) as f64 * agreeing / pairs(sample.len()).max(1.0)
    }
}
