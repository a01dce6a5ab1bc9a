//! Relations: flat rows of ids, a table that keeps them distinct, and hash indexes.

mod index;
mod relation;
mod row_set;

use std::ops::{Index, IndexMut};

use smallvec::SmallVec;

pub use relation::{Column, IndexId, Relation, Version};

use crate::ir::PredicateId;
use crate::values::Id;

/// Enough rows to spread a step's dispatch thin, and few enough to stay in the cache.
pub const BATCH_ROWS: usize = 1024;

/// One value for each row of a batch.
#[derive(Clone, Copy)]
pub struct Lane<'a> {
    values: &'a [Id],
    /// Zero for a constant, so that reading needs no branch.
    stride: usize,
}

pub type Lanes<'a> = SmallVec<[Lane<'a>; 8]>;

impl<'a> Lane<'a> {
    pub fn strided(values: &'a [Id], stride: usize) -> Self {
        Self { values, stride }
    }

    pub fn constant(value: &'a Id) -> Self {
        Self::strided(std::slice::from_ref(value), 0)
    }

    #[inline]
    pub fn get(self, row: usize) -> Id {
        self.values[row * self.stride]
    }
}

/// Scrambles a word. No two words give the same result, and only zero gives zero.
#[inline]
fn scramble(word: u64) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let word = (word ^ (word >> 32)).wrapping_mul(ODD);
    (word ^ (word >> 32)).wrapping_mul(ODD)
}

#[inline]
fn hash_ids(ids: impl Iterator<Item = Id>) -> u64 {
    ids.fold(1, |hash, id| scramble(hash ^ u64::from(id.bits())))
}

/// The relation of each predicate.
#[derive(Default)]
pub struct Relations(pub Vec<Relation>);

impl Index<PredicateId> for Relations {
    type Output = Relation;

    fn index(&self, predicate: PredicateId) -> &Relation {
        &self.0[predicate.0]
    }
}

impl IndexMut<PredicateId> for Relations {
    fn index_mut(&mut self, predicate: PredicateId) -> &mut Relation {
        &mut self.0[predicate.0]
    }
}
