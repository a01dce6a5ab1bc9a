//! The operators and casts that the schema defines, which may overrule the built-in ones.

use dlx_syntax::Value;

use super::Binder;
use crate::catalog::RoutineId;
use crate::catalog::term::{Kind, Term};
use crate::types::{Family, NUMBER, SqlType};

/// Whether a value may be taken for one of a declared type.
fn may_fit(value: &Term, declared: &SqlType) -> bool {
    let own = &value.sql_type;
    matches!(own.family, Family::Unknown | Family::Null)
        || matches!(value.kind, Kind::Literal(Value::Symbol(_)))
        || declared.name.starts_with("any")
        || own.name == declared.name
        || own.family == declared.family
            && (own.family != Family::Other || own.class == declared.class)
        || own.is_of(NUMBER) && (declared.is_of(NUMBER) || declared.family == Family::Float)
}

impl Binder<'_> {
    /// The routines of the schema's own operators that a symbol may mean between these operands.
    pub(super) fn own_operator(&self, symbol: &str, operands: &[&Term]) -> Option<Vec<RoutineId>> {
        let routines = self.catalog.operator_routines(symbol)?;
        let fits = |declared: &Vec<SqlType>| {
            declared.len() == operands.len()
                && operands.iter().zip(declared).all(|(a, b)| may_fit(a, b))
        };
        let definitions = self.catalog.operator_operands(symbol);
        definitions.iter().any(fits).then(|| routines.to_vec())
    }

    /// The routines of the schema's own casts that may take a value to a type.
    pub(super) fn own_cast(&self, value: &Term, target: &SqlType) -> Option<Vec<RoutineId>> {
        let base = |it: &SqlType| it.name.split('(').next().map(str::to_owned);
        let casts = self.catalog.casts().iter();
        let mut fitting = casts
            .filter(|(source, own, _)| may_fit(value, source) && base(own) == base(target))
            .peekable();
        fitting.peek()?;
        Some(fitting.filter_map(|it| it.2).collect())
    }
}
