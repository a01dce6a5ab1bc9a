//! The rows of a table or view in a SQLite file.

use std::borrow::Borrow;
use std::path::Path;

use dlx_syntax::{Diagnostic, Value};
use rusqlite::Connection;
use rusqlite::types::ValueRef;

use super::{connect, unreadable};

/// A table or view that is open for reading.
pub struct SqliteTable<C = Connection> {
    connection: C,
    name: String,
    query: String,
    /// The names of its columns.
    pub columns: Vec<String>,
}

impl SqliteTable {
    /// Opens a table of a database.
    pub fn open(path: &Path, table: &str) -> Result<Self, Diagnostic> {
        Self::within(connect(path)?, path, table)
    }
}

impl<C: Borrow<Connection>> SqliteTable<C> {
    /// A table of a database that is open already.
    pub fn within(connection: C, path: &Path, table: &str) -> Result<Self, Diagnostic> {
        let name = format!("{}:{table}", path.display());
        let query = format!("SELECT * FROM main.\"{}\"", table.replace('"', "\"\""));
        let columns = connection
            .borrow()
            .prepare(&query)
            .map(|it| it.column_names().map(str::to_owned).collect());
        let columns = columns.map_err(|error| unreadable(&name, error))?;
        Ok(Self {
            connection,
            name,
            query,
            columns,
        })
    }

    /// Hands on some columns of each row, with `None` for NULL. If `take` refuses one, it names the cause.
    pub fn each_row(
        &self,
        columns: &[usize],
        mut take: impl FnMut(Vec<Option<Value>>) -> Result<(), String>,
    ) -> Result<(), Diagnostic> {
        let failed = |error| unreadable(&self.name, error);
        let mut statement = self
            .connection
            .borrow()
            .prepare(&self.query)
            .map_err(failed)?;
        let (mut rows, mut number) = (statement.query([]).map_err(failed)?, 0);
        while let Some(row) = rows.next().map_err(failed)? {
            number += 1;
            let field = |&at: &usize| {
                let column = &self.columns[at];
                value(row.get_ref_unwrap(at)).map_err(|what| format!("`{column}` holds {what}"))
            };
            let fields: Result<_, _> = columns.iter().map(field).collect();
            fields.and_then(&mut take).map_err(|cause| {
                Diagnostic::error(format!("in row {number} of {}, {cause}", self.name))
                    .help("read a view that converts the column, or leaves it out")
            })?;
        }
        Ok(())
    }
}

fn value(field: ValueRef<'_>) -> Result<Option<Value>, &'static str> {
    Ok(Some(match field {
        ValueRef::Null => return Ok(None),
        ValueRef::Integer(int) => int.into(),
        ValueRef::Real(float) if float.is_finite() => Value::Float(float),
        ValueRef::Real(_) => return Err("an infinite number"),
        ValueRef::Text(bytes) => str::from_utf8(bytes)
            .or(Err("text that is not UTF-8"))?
            .into(),
        ValueRef::Blob(_) => return Err("a BLOB"),
    }))
}
