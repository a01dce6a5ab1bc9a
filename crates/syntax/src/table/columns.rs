//! What a `.decl` says about a table's columns.

use crate::Value;
use crate::ast::{ColumnType, Signature};

use super::field::{null, typed};

/// A table's declaration, if it has one.
pub struct Columns(pub Option<Signature>);

/// `First name` and `first_name` both name the column `FirstName`.
fn folded(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

impl Columns {
    /// How many columns it declares.
    pub fn arity(&self) -> Option<usize> {
        self.0.as_ref().map(|it| it.columns.len())
    }

    /// The type of a column, counting from 0.
    pub fn kind(&self, at: usize) -> Option<ColumnType> {
        *self.0.as_ref()?.types.get(at)?
    }

    /// Whether it gives any column a type.
    pub fn has_types(&self) -> bool {
        self.0.iter().flat_map(|it| &it.types).any(Option::is_some)
    }

    /// Whether it says that a column holds numbers.
    pub fn is_numeric(&self, at: usize) -> bool {
        self.kind(at).is_some_and(|it| it != ColumnType::Symbol)
    }

    /// Where each declared column stands among a table's own, if they all do.
    pub fn places(&self, names: &[impl AsRef<str>]) -> Option<Vec<usize>> {
        let place = |column: &String| {
            names
                .iter()
                .position(|it| folded(it.as_ref()) == folded(column))
        };
        let places: Vec<_> = self
            .0
            .as_ref()?
            .columns
            .iter()
            .map(place)
            .collect::<Option<_>>()?;
        (1..places.len())
            .all(|nth| !places[..nth].contains(&places[nth]))
            .then_some(places)
    }

    /// Single letters, as in `.decl edge(A, B)`, are as likely to be values.
    pub fn are_named_by(&self, row: &[impl AsRef<str>]) -> bool {
        let places = self.places(row).unwrap_or_default();
        places
            .iter()
            .any(|&at| row[at].as_ref().chars().count() > 1)
    }

    /// A row of values that have types of their own, as its declaration wants it.
    pub fn convert(&self, mut row: Vec<Value>) -> Result<Vec<Value>, String> {
        for (at, value) in row.iter_mut().enumerate() {
            let text = match &*value {
                _ if self.kind(at).is_none() || *value == null() => continue,
                Value::Symbol(text) => text.clone(),
                other => other.to_string(),
            };
            let converted = typed(&text, self.kind(at), false);
            *value = converted
                .map_err(|wanted| format!("{value} is not {wanted}"))?
                .into();
        }
        Ok(row)
    }
}
