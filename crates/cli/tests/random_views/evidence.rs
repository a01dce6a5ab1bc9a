//! What the rows of a relation refute. A set of columns is a number with one bit for each.

use std::collections::{BTreeSet, HashMap};

use crate::claims::{Claim, ROW};
use crate::database::{Engine, Row};

/// So many rows of a relation are compared.
const MOST_ROWS: usize = 120;

/// A query of a relation's rows, in which two values are the same text if the engine calls them equal.
pub fn ranked(engine: Engine, relation: &str, width: usize) -> String {
    let cell = match engine {
        // Its IS NOT NULL looks into a row.
        Engine::Postgres => "CASE WHEN num_nulls(@) = 0 THEN dense_rank() OVER (ORDER BY @) END",
        _ => "CASE WHEN @ IS NOT NULL THEN dense_rank() OVER (ORDER BY @) END",
    };
    each_cell(engine, relation, width, cell)
}

/// Nearly the same, and faster. What it refutes is confirmed with [`ranked`].
pub fn sketched(engine: Engine, relation: &str, width: usize) -> String {
    match engine {
        Engine::Postgres | Engine::Mariadb => ranked(engine, relation, width),
        Engine::Duckdb => format!(
            "SELECT CASE WHEN COLUMNS(*) IS NOT NULL THEN hash(COLUMNS(*)) END
             FROM {relation} LIMIT {MOST_ROWS}"
        ),
        Engine::Sqlite => {
            let folded =
                "CASE WHEN typeof(@) <> 'text' THEN @ WHEN @ = @ || ' ' THEN '''' || rtrim(@)
                WHEN @ = upper(@) AND @ = lower(@) THEN '''' || lower(@) ELSE '''' || @ END";
            each_cell(engine, relation, width, folded)
        }
    }
}

fn each_cell(engine: Engine, relation: &str, width: usize, cell: &str) -> String {
    let names = Vec::from_iter((0..width).map(|at| format!("c{at}")));
    let cells = Vec::from_iter(names.iter().map(|name| cell.replace('@', name)));
    // MariaDB lacks the word, and stores what has a LIMIT anyway.
    let stored = if engine == Engine::Mariadb {
        ""
    } else {
        "MATERIALIZED"
    };
    format!(
        "WITH seen ({}) AS {stored} (SELECT * FROM {relation} LIMIT {MOST_ROWS}) SELECT {} FROM seen",
        names.join(", "),
        cells.join(", ")
    )
}

#[derive(Default)]
pub struct Evidence {
    /// For each pair of rows, the columns on which they agree.
    agreements: BTreeSet<u32>,
    nulls: u32,
}

impl Evidence {
    pub fn of(rows: &[Row]) -> Self {
        let mut evidence = Self::default();
        let mut agreed = vec![0; rows.len() * rows.len()];
        for column in 0..rows.first().map_or(0, Vec::len).min(ROW) {
            let mut groups: HashMap<_, Vec<usize>> = HashMap::new();
            for (nth, row) in rows.iter().enumerate() {
                evidence.nulls |= u32::from(row[column].is_none()) << column;
                let group = groups.entry(&row[column]).or_default();
                for earlier in &*group {
                    agreed[nth * rows.len() + earlier] |= 1 << column;
                }
                group.push(nth);
            }
        }
        let mut last = None;
        for nth in 0..rows.len() {
            for &columns in &agreed[nth * rows.len()..][..nth] {
                if last.replace(columns) != Some(columns) {
                    evidence.agreements.insert(columns);
                }
            }
        }
        evidence
    }

    pub fn add(&mut self, other: &Self) {
        self.agreements.extend(&other.agreements);
        self.nulls |= other.nulls;
    }

    pub fn refutes(&self, claim: Claim) -> bool {
        match claim {
            Claim::NotNull(column) => self.nulls >> column & 1 == 1,
            Claim::Determines(left, right) => {
                let mut agreements = self.agreements.iter();
                agreements.any(|agreed| left & !agreed == 0 && agreed >> right & 1 == 0)
            }
        }
    }

    /// The FDs and keys of four columns that no rows refute, and that have no column to spare.
    pub fn minimal(&self) -> impl Iterator<Item = Claim> {
        [0, 1, 2, 3, ROW].into_iter().flat_map(|right| {
            self.minimal_lefts(right)
                .map(move |left| Claim::Determines(left, right))
        })
    }

    fn minimal_lefts(&self, right: usize) -> impl Iterator<Item = u32> {
        let holds = move |left: u32| !self.refutes(Claim::Determines(left, right));
        let is_minimal =
            move |left: u32| (0..4).all(|at| left >> at & 1 == 0 || !holds(left & !(1 << at)));
        (0..16).filter(move |&left| left >> right & 1 == 0 && holds(left) && is_minimal(left))
    }
}
