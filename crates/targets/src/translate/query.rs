//! A SELECT that grows literal by literal.

use std::collections::BTreeMap;

use dlx_engine::checked::{Var, VarSet};

use crate::dialect::listed;
use crate::steps::{TableId, column};

/// The expression for a variable or a constant.
#[derive(Clone)]
pub struct Cell {
    pub sql: String,
    /// It is NULL in a row where a fault kept it from being computed. Every test lets NULL through,
    /// so a fault counts just if all that can be known of its row holds.
    pub may_be_unknown: bool,
}

impl Cell {
    pub fn known(sql: String) -> Self {
        Self {
            sql,
            may_be_unknown: false,
        }
    }
}

#[derive(Clone, Default)]
pub struct Query {
    stages: Vec<String>,
    /// In the order in which they are to be joined.
    pub from: Vec<String>,
    pub conditions: Vec<String>,
    pub cells: BTreeMap<Var, Cell>,
    /// The row's first fault, or NULL.
    pub fault: Option<String>,
    /// The tables that must all have rows for it to have any.
    pub needs: Vec<TableId>,
}

impl Query {
    pub fn bound(&self) -> VarSet {
        self.cells.keys().copied().collect()
    }

    pub fn may_be_unknown(&self, var: Var) -> bool {
        self.cells.get(&var).is_some_and(|it| it.may_be_unknown)
    }

    pub fn require(&mut self, condition: String, may_be_unknown: bool) {
        self.conditions.push(match may_be_unknown {
            true => format!("({condition}) IS NOT FALSE"),
            false => condition,
        });
    }

    pub fn add_fault(&mut self, fault: String) {
        self.fault = Some(match &self.fault {
            Some(first) => format!("coalesce({first}, {fault})"),
            None => fault,
        });
    }

    /// Forgets the variables that are not `live`, and gives whether there were any.
    pub fn keep(&mut self, live: &VarSet) -> bool {
        let before = self.cells.len();
        self.cells.retain(|&var, _| live.contains(var));
        self.cells.len() < before
    }

    /// All that a later stage needs of a row: the cells and the fault.
    pub fn carried(&self) -> Vec<String> {
        let cells = self.cells.values().map(|it| it.sql.clone());
        let all: Vec<_> = cells.chain(self.fault.clone()).collect();
        if all.is_empty() {
            vec!["''".to_owned()]
        } else {
            all
        }
    }

    /// The last stage alone.
    pub fn select(&self, is_distinct: bool, columns: &[String]) -> String {
        let columns = listed(columns.iter().enumerate(), |(at, sql)| {
            format!("{sql} AS {}", column(at))
        });
        let mut sql = format!(
            "SELECT {}{columns}",
            if is_distinct { "DISTINCT " } else { "" }
        );
        for (word, parts, separator) in [
            ("FROM", &self.from, " CROSS JOIN "),
            ("WHERE", &self.conditions, " AND "),
        ] {
            if !parts.is_empty() {
                sql += &format!(" {word} {}", parts.join(separator));
            }
        }
        sql
    }

    /// The whole query.
    pub fn finish(&self, is_distinct: bool, columns: &[String]) -> String {
        let last = self.select(is_distinct, columns);
        match self.stages.is_empty() {
            true => last,
            false => format!("WITH {}\n{last}", self.stages.join(",\n")),
        }
    }

    /// Goes on from a table whose first columns are what [`Self::carried`] gave.
    pub fn resume(&mut self, table: &str) {
        (self.from, self.conditions) = (vec![format!("{table} AS s")], Vec::new());
        let cells = self.cells.values_mut().map(|it| &mut it.sql);
        for (at, sql) in cells.chain(&mut self.fault).enumerate() {
            *sql = format!("s.{}", column(at));
        }
    }

    /// The same, for a table that the query so far has been written to.
    pub fn restart(&mut self, table: TableId, name: &str) {
        (self.stages, self.needs) = (Vec::new(), vec![table]);
        self.resume(name);
    }

    /// Goes on from the rows of `select`. A stage is materialized, so no planner evaluates its
    /// expressions twice, or before its conditions.
    pub fn stage(&mut self, select: &str) {
        let name = format!("s{}", self.stages.len() + 1);
        self.stages
            .push(format!("{name} AS MATERIALIZED ({select})"));
        self.resume(&name);
    }

    /// Ends a stage, and drops the rows that differ only in variables that are not `live`.
    pub fn cut(&mut self, live: &VarSet) {
        let is_distinct = self.keep(live);
        self.stage(&self.select(is_distinct, &self.carried()));
    }

    /// Ends a stage with one more column, and gives that.
    pub fn compute(&mut self, live: &VarSet, sql: String) -> String {
        self.keep(live);
        let columns = [self.carried(), vec![sql]].concat();
        self.stage(&self.select(false, &columns));
        format!("s.{}", column(columns.len() - 1))
    }
}
