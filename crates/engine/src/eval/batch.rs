//! Rows of variable bindings, stored by column.

use crate::ir::{Operand, Var};
use crate::plan::ORIGIN;
use crate::storage::{Lane, Lanes};
use crate::values::Id;

#[derive(Default)]
pub struct Batch {
    pub len: usize,
    /// By variable. Those that the plan does not need here hold leftovers.
    columns: Vec<Vec<Id>>,
    /// For each row, the row of the step's input that it came from.
    pub parents: Vec<u32>,
}

/// What a plan yields for a batch.
pub struct Results<'a> {
    pub lanes: Lanes<'a>,
    pub len: usize,
}

impl Batch {
    /// One row that binds nothing: where a rule starts.
    pub fn unit() -> Self {
        Self {
            len: 1,
            ..Self::default()
        }
    }

    /// Some rows of `source`, numbered afresh in [`ORIGIN`].
    pub fn seed(source: &Batch, rows: Vec<u32>, vars: &[Var]) -> Self {
        let mut seed = Self {
            parents: rows,
            ..Self::default()
        };
        seed.carry(source, vars);
        let origins = (0..seed.len as u32).map(Id::from_bits);
        seed.reset(ORIGIN).extend(origins);
        seed
    }

    pub fn column(&self, var: Var) -> &[Id] {
        &self.columns[var.0]
    }

    pub fn column_mut(&mut self, var: Var) -> &mut Vec<Id> {
        if self.columns.len() <= var.0 {
            self.columns.resize_with(var.0 + 1, Vec::new);
        }
        &mut self.columns[var.0]
    }

    /// A variable's column, emptied.
    pub fn reset(&mut self, var: Var) -> &mut Vec<Id> {
        let column = self.column_mut(var);
        column.clear();
        column
    }

    pub fn lane<'a>(&'a self, operand: &'a Operand) -> Lane<'a> {
        match operand {
            Operand::Var(var) => Lane::strided(self.column(*var), 1),
            Operand::Const(value) => Lane::constant(value),
        }
    }

    pub fn lanes<'a>(&'a self, operands: &'a [Operand]) -> Lanes<'a> {
        operands.iter().map(|it| self.lane(it)).collect()
    }

    /// Completes the rows with their parents' values of `vars`.
    pub fn carry(&mut self, source: &Batch, vars: &[Var]) {
        let parents = std::mem::take(&mut self.parents);
        for &var in vars {
            let values = source.column(var);
            let picked = parents.iter().map(|&parent| values[parent as usize]);
            self.reset(var).extend(picked);
        }
        self.len = parents.len();
        self.parents = parents;
    }
}
