//! How the fields of a table become values, wherever the table is.

mod columns;
mod field;
mod spelling;

pub use columns::Columns;
pub use field::{null, typed, value};
pub use spelling::{EMPTY_ROW, field_of, spelled};
