//! The table that tells whether a relation has a row. Most evaluation time is spent here.
//!
//! It is open addressing over single words, so that a probe costs one cache miss. A row of up to
//! two ids is its own word, scrambled; a wider row's word is half a hash and the row's number.
//! A word's top bits are its home slot, so growing the table reads and writes memory in order.

use super::{Lane, hash_ids, scramble};
use crate::values::Id;

const EMPTY: u64 = 0;
const ROW_BITS: u64 = u32::MAX as u64;
/// Tables smaller than this stay in the cache without help.
const PREFETCH_FROM: usize = 1 << 15;

#[derive(Default)]
pub struct RowSet {
    slots: Vec<u64>,
    shift: u32,
    /// The words of the batch at hand.
    words: Vec<u64>,
}

impl RowSet {
    /// Makes room for `rows` rows in all.
    pub fn reserve(&mut self, rows: usize) {
        if rows * 8 < self.slots.len() * 6 {
            return;
        }
        let size = (rows * 8 / 6 + 2).next_power_of_two();
        let old = std::mem::replace(&mut self.slots, vec![EMPTY; size]);
        self.shift = u64::BITS - size.trailing_zeros();
        for word in old.into_iter().filter(|&word| word != EMPTY) {
            let free = self.probe(word, |_| false).unwrap_err();
            self.slots[free] = word;
        }
    }

    /// Computes a batch's words, and touches their slots so that the cache misses overlap.
    pub fn prepare(&mut self, lanes: &[Lane<'_>], count: usize) {
        // Inverting keeps EMPTY for a row that cannot occur: two unbound ids.
        let pair = |a: Id, b: Id| scramble(!(u64::from(a.bits()) << 32 | u64::from(b.bits())));
        let (rows, zero) = (0..count, Id::default());
        self.words.clear();
        match *lanes {
            [] => self.words.extend(rows.map(|_| pair(zero, zero))),
            [a] => self.words.extend(rows.map(|row| pair(zero, a.get(row)))),
            [a, b] => self
                .words
                .extend(rows.map(|row| pair(a.get(row), b.get(row)))),
            _ => self.words.extend(
                rows.map(|row| hash_ids(lanes.iter().map(|lane| lane.get(row))) & !ROW_BITS),
            ),
        }
        if self.slots.len() >= PREFETCH_FROM {
            let homes = self.words.iter().map(|&word| self.slots[self.home(word)]);
            std::hint::black_box(homes.fold(0, |all, word| all ^ word));
        }
    }

    /// Looks for the `nth` row of the prepared batch among `rows`, and gives its slot or else the
    /// free slot where it belongs.
    #[inline(always)]
    pub fn find(&self, lanes: &[Lane<'_>], nth: usize, rows: &[Id]) -> Result<usize, usize> {
        let word = self.words[nth];
        if lanes.len() <= 2 {
            return self.probe(word, |other| other == word);
        }
        self.probe(word, |other| {
            other & !ROW_BITS == word && {
                let stored = &rows[((other & ROW_BITS) as usize - 1) * lanes.len()..];
                lanes
                    .iter()
                    .zip(stored)
                    .all(|(lane, &id)| lane.get(nth) == id)
            }
        })
    }

    /// Records in a free slot that the `nth` row of the prepared batch is now row number `row`.
    #[inline]
    pub fn fill(&mut self, slot: usize, nth: usize, arity: usize, row: usize) {
        let number = if arity <= 2 { 0 } else { row as u64 + 1 };
        self.slots[slot] = self.words[nth] | number;
    }

    #[inline]
    fn home(&self, word: u64) -> usize {
        (word >> self.shift) as usize
    }

    #[inline]
    fn probe(&self, word: u64, is_match: impl Fn(u64) -> bool) -> Result<usize, usize> {
        let mut slot = self.home(word);
        loop {
            match self.slots[slot] {
                EMPTY => return Err(slot),
                other if is_match(other) => return Ok(slot),
                _ => slot = (slot + 1) & (self.slots.len() - 1),
            }
        }
    }
}
