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

    /// Takes out the definitions of a symbol that have these operands, and gives whether others are left.
    pub fn remove_operator(&mut self, symbol: &str, operands: &[SqlType]) -> bool {
        let operators = Rc::make_mut(&mut self.operators);
        if let Some(operator) = operators.get_mut(symbol) {
            operator.operands.retain(|it| it != operands);
        }
        operators.retain(|_, it| !it.operands.is_empty());
        operators.contains_key(symbol)
    }

    pub fn remove_cast(&mut self, source: &SqlType, target: &SqlType) {
        Rc::make_mut(&mut self.casts).retain(|it| (&it.0, &it.1) != (source, target));
    }

    /// Forgets a routine that is dropped. Its casts go with it.
    pub(super) fn forget_implementation(&mut self, id: RoutineId) {
        if self.operators.values().any(|it| it.routines.contains(&id)) {
            let operators = Rc::make_mut(&mut self.operators).values_mut();
            operators.for_each(|it| it.routines.retain(|&it| it != id));
        }
        if self.casts.iter().any(|it| it.2 == Some(id)) {
            Rc::make_mut(&mut self.casts).retain(|it| it.2 != Some(id));
        }
    }

    pub fn add_cast(&mut self, cast: Cast) {
        Rc::make_mut(&mut self.casts).push(cast);
    }
}
