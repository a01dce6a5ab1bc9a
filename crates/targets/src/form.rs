//! How values stand in the tables that users read.

use dlx_syntax::ast::{ColumnType, Formula};
use dlx_syntax::{Sources, Value, parse_goal};

/// What a column holds. A later form can hold what an earlier one does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    Empty,
    Int,
    Float,
    Symbol,
    /// Numbers and symbols of several kinds.
    Scalar,
    /// Some lists or sets.
    Spelled,
}

impl Form {
    pub fn of(value: &Value) -> Self {
        match value {
            Value::Int(_) => Self::Int,
            Value::Float(_) => Self::Float,
            Value::Symbol(_) => Self::Symbol,
            Value::List(..) | Value::Set(_) => Self::Spelled,
        }
    }

    pub fn declared(kind: Option<ColumnType>) -> Self {
        match kind {
            None => Self::Empty,
            Some(ColumnType::Int) => Self::Int,
            Some(ColumnType::Float) => Self::Float,
            Some(ColumnType::Number) => Self::Scalar,
            Some(ColumnType::Symbol) => Self::Symbol,
        }
    }

    pub fn with(self, other: Self) -> Self {
        match (self, other) {
            (Self::Empty, only) | (only, Self::Empty) => only,
            (Self::Spelled, _) | (_, Self::Spelled) => Self::Spelled,
            _ if self == other => self,
            _ => Self::Scalar,
        }
    }

    /// Widens each column's form to hold a row.
    pub fn admit(forms: &mut [Self], row: &[Value]) {
        for (form, value) in forms.iter_mut().zip(row) {
            *form = form.with(Self::of(value));
        }
    }
}

/// Whether a text in a column of spelled values is a spelling, and no plain symbol.
pub fn is_spelling(text: &str) -> bool {
    text.starts_with(|c| matches!(c, '0'..='9' | '-' | '\'')) || text.ends_with([']', '}'])
}

/// A value as a program spells it, but a symbol that cannot be taken for such a spelling is plain.
pub fn spelled(value: &Value) -> String {
    match value {
        Value::Symbol(text) if !is_spelling(text) => text.clone(),
        other => other.to_string(),
    }
}

/// The value that a spelling stands for.
pub fn unspelled(spelling: &str) -> Option<Value> {
    let mut sources = Sources::default();
    let file = sources.add("field", format!("field({spelling})"));
    match parse_goal(&sources, file).ok()?.body {
        Formula::Atom(atom) if atom.args.len() == 1 => atom.args[0].literal_value(),
        _ => None,
    }
}
