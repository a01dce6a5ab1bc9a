//! The operators and casts that the schema defines.

use std::rc::Rc;

use super::{Catalog, RoutineId};
use crate::types::SqlType;

/// The definitions of one symbol.
#[derive(Clone, Default)]
pub struct Operator {
    /// Those of their functions that the schema has.
    pub routines: Vec<RoutineId>,
    /// The operands of each definition, left first.
    pub operands: Vec<Vec<SqlType>>,
}

/// A source, a target, and the function between them if the schema has it.
pub type Cast = (SqlType, SqlType, Option<RoutineId>);

impl Catalog {
    /// `None` unless the schema defines the symbol.
    pub fn operator_routines(&self, symbol: &str) -> Option<&[RoutineId]> {
        Some(&self.operators.get(symbol)?.routines)
    }

    pub fn operator_operands(&self, symbol: &str) -> &[Vec<SqlType>] {
        self.operators.get(symbol).map_or(&[], |it| &it.operands)
    }

    pub fn casts(&self) -> &[Cast] {
        &self.casts
    }

    pub fn add_operator(&mut self, symbol: String, operands: Vec<SqlType>, routines: &[RoutineId]) {
        let operator = Rc::make_mut(&mut self.operators).entry(symbol).or_default();
        operator.routines.extend(routines);
        operator.operands.push(operands);
    }

    pub fn add_cast(&mut self, cast: Cast) {
        Rc::make_mut(&mut self.casts).push(cast);
    }
}
