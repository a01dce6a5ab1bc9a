//! Rounds in a stratum that has `.choose`: rows wait until the round ends, so that the row chosen
//! for a key does not depend on the order in which rules ran.

use hashbrown::HashMap;

use super::batch::Results;
use super::{Flow, Sink};
use crate::storage::{Column, Relation, Relations};
use crate::values::{Id, Items, Values};

/// The rows that the current round has proposed for one predicate.
pub struct Proposals {
    rows: Vec<Id>,
    count: usize,
    choice: Option<Choice>,
}

struct Choice {
    key: Vec<Column>,
    /// The keys that have their row.
    taken: Relation,
}

impl Choice {
    fn key_of(&self, row: &[Id]) -> Items {
        self.key.iter().map(|column| row[column.0]).collect()
    }

    /// The least row for each free key. Those keys are taken from now on.
    fn winners<'r>(
        &mut self,
        rows: impl Iterator<Item = &'r [Id]>,
        values: &Values,
    ) -> Vec<&'r [Id]> {
        let mut winners = Vec::new();
        let mut place_of_key = HashMap::new();
        for row in rows {
            let key = self.key_of(row);
            if self.taken.insert_row(&key) {
                place_of_key.insert(key, winners.len());
                winners.push(row);
            } else if let Some(&place) = place_of_key.get(&key)
                && values.compare_rows(row, winners[place]).is_lt()
            {
                winners[place] = row;
            }
        }
        winners
    }
}

impl Proposals {
    pub fn new(relation: &Relation, key: Option<&[Column]>) -> Self {
        let choice = key.map(|key| {
            let (key, taken) = (key.to_vec(), Relation::new(key.len()));
            let mut choice = Choice { key, taken };
            for number in 0..relation.len() {
                choice
                    .taken
                    .insert_row(&choice.key_of(relation.row(number)));
            }
            choice
        });
        Self {
            rows: Vec::new(),
            count: 0,
            choice,
        }
    }

    /// Ends the round, adding its rows to the relation.
    pub fn admit(&mut self, relation: &mut Relation, values: &Values) {
        match &mut self.choice {
            Some(choice) => {
                let arity = relation.arity();
                let rows = (0..self.count).map(|nth| &self.rows[nth * arity..][..arity]);
                for row in choice.winners(rows, values) {
                    relation.insert_row(row);
                }
            }
            None => relation.insert_flat(&self.rows, self.count),
        }
        self.rows.clear();
        self.count = 0;
    }
}

impl Sink for Proposals {
    fn accept(&mut self, _: &mut Relations, rows: &Results<'_>) -> Flow {
        for row in 0..rows.len {
            self.rows
                .extend(rows.lanes.iter().map(|lane| lane.get(row)));
        }
        self.count += rows.len;
        Ok(())
    }
}
