//! A hash index. The rows of one key lie side by side, so that a join reads them in one sweep.

use std::ops::Range;

use hashbrown::HashTable;

use super::{Column, Lane, hash_ids, scramble};
use crate::values::Id;

/// The entries of one key. Its room is `len` rounded up to a power of two.
#[derive(Clone, Copy)]
struct Bucket {
    /// The key itself if it is one column, else half its hash.
    tag: u32,
    len: u32,
    start: usize,
}

pub struct Index {
    pub key: Vec<Column>,
    /// The columns that are not in the key.
    payload: Vec<Column>,
    buckets: HashTable<Bucket>,
    /// An entry is a row's number and then its payload. Numbers ascend within a bucket.
    entries: Vec<Id>,
    /// Rooms that buckets have outgrown, by the logarithm of their size.
    vacant: [Vec<usize>; 32],
    /// How many rows of the relation are indexed.
    covered: usize,
}

fn tag_of(mut key: impl ExactSizeIterator<Item = Id>) -> u32 {
    match key.len() {
        1 => key.next().map_or(0, Id::bits),
        _ => (hash_ids(key) >> 32) as u32,
    }
}

fn hash_of(tag: u32) -> u64 {
    scramble(tag.into())
}

impl Index {
    pub fn new(key: &[Column], arity: usize) -> Self {
        let columns = (0..arity).map(Column);
        Self {
            key: key.to_vec(),
            payload: columns.filter(|column| !key.contains(column)).collect(),
            buckets: HashTable::new(),
            entries: Vec::new(),
            vacant: Default::default(),
            covered: 0,
        }
    }

    /// The flat entries, and how many ids each has.
    pub fn entries(&self) -> (&[Id], usize) {
        (&self.entries, 1 + self.payload.len())
    }

    /// Where a payload column stands in an entry.
    pub fn offset_of(&self, column: Column) -> usize {
        1 + self.payload.partition_point(|other| other.0 < column.0)
    }

    /// Indexes the first `count` of `rows`.
    pub fn catch_up(&mut self, rows: &[Id], count: usize) {
        let arity = self.key.len() + self.payload.len();
        let width = 1 + self.payload.len();
        for number in self.covered..count {
            let row = &rows[number * arity..][..arity];
            let key = self.key.iter().map(|column| row[column.0]);
            let tag = tag_of(key.clone());
            let is_match = |bucket: &Bucket| {
                bucket.tag == tag && has_key(&self.key, &self.entries, rows, arity, bucket, &key)
            };
            let entry = self
                .buckets
                .entry(hash_of(tag), is_match, |it| hash_of(it.tag));
            let (len, start) = (0, 0);
            let bucket = entry.or_insert(Bucket { tag, len, start }).into_mut();
            if bucket.len == 0 || bucket.len.is_power_of_two() {
                grow(bucket, &mut self.entries, width, &mut self.vacant);
            }
            let entry = &mut self.entries[(bucket.start + bucket.len as usize) * width..][..width];
            entry[0] = Id::from_bits(number as u32);
            for (slot, column) in entry[1..].iter_mut().zip(&self.payload) {
                *slot = row[column.0];
            }
            bucket.len += 1;
        }
        self.covered = self.covered.max(count);
    }

    /// For each key of a batch, the entries that have it and whose row number is below `limit`.
    pub fn look_up(
        &self,
        rows: &[Id],
        keys: &[Lane<'_>],
        count: usize,
        limit: usize,
        found: &mut Vec<Range<usize>>,
    ) {
        let arity = self.key.len() + self.payload.len();
        let range = |bucket: Option<&Bucket>| {
            bucket.map_or(0..0, |it| it.start..it.start + it.len as usize)
        };
        // Most keys are one column, and the general loop is much slower for them.
        if let [lane] = keys {
            let tags = (0..count).map(|nth| lane.get(nth).bits());
            found
                .extend(tags.map(|tag| range(self.buckets.find(hash_of(tag), |it| it.tag == tag))));
        } else {
            found.extend((0..count).map(|nth| {
                let key = keys.iter().map(|lane| lane.get(nth));
                let tag = tag_of(key.clone());
                let is_match = |bucket: &Bucket| {
                    bucket.tag == tag
                        && has_key(&self.key, &self.entries, rows, arity, bucket, &key)
                };
                range(self.buckets.find(hash_of(tag), is_match))
            }));
        }
        if limit < self.covered {
            let (entries, width) = self.entries();
            for range in found {
                let is_old = |entry: usize| (entries[entry * width].bits() as usize) < limit;
                let last_old = range.clone().rfind(|&entry| is_old(entry));
                range.end = last_old.map_or(range.start, |entry| entry + 1);
            }
        }
    }
}

/// Whether a bucket with the right tag has the right key, judged by its first row.
#[inline]
fn has_key(
    columns: &[Column],
    entries: &[Id],
    rows: &[Id],
    arity: usize,
    bucket: &Bucket,
    key: &(impl Iterator<Item = Id> + Clone),
) -> bool {
    columns.len() == 1 || {
        let width = 1 + arity - columns.len();
        let row = &rows[entries[bucket.start * width].bits() as usize * arity..];
        columns.iter().map(|column| row[column.0]).eq(key.clone())
    }
}

/// Doubles a full bucket's room: in place if it is the last, as it is when rows come sorted.
fn grow(bucket: &mut Bucket, entries: &mut Vec<Id>, width: usize, vacant: &mut [Vec<usize>]) {
    let len = bucket.len as usize;
    let room = (len * 2).max(1);
    let end = entries.len() / width;
    if len > 0 && bucket.start + len == end {
        entries.resize((end + len) * width, Id::default());
        return;
    }
    let start = vacant[room.ilog2() as usize].pop().unwrap_or_else(|| {
        entries.resize((end + room) * width, Id::default());
        end
    });
    if len > 0 {
        let old = bucket.start * width;
        entries.copy_within(old..old + len * width, start * width);
        vacant[len.ilog2() as usize].push(bucket.start);
    }
    bucket.start = start;
}
