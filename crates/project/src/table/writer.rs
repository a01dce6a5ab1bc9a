//! A relation as the tab-separated file that `-D` writes, and that `.input` reads back.

use std::io::{self, Write};

use dlx_syntax::Value;
use dlx_syntax::ast::{ColumnType, Signature};
use dlx_syntax::table::{Columns, EMPTY_ROW, field_of};

/// Writes rows in the form of a `.facts` file, which gives them back under the same declaration.
pub fn write_table(
    out: &mut dyn Write,
    rows: impl Iterator<Item = Vec<Value>>,
    declaration: Option<&Signature>,
) -> io::Result<()> {
    let columns = Columns(declaration.cloned());
    let is_text = |at| columns.kind(at) == Some(ColumnType::Symbol);
    for row in rows {
        match &row[..] {
            [] => write!(out, "{EMPTY_ROW}")?,
            [only @ Value::Symbol(text)] if text == EMPTY_ROW && !is_text(0) => {
                write!(out, "{only}")?
            }
            _ => {
                for (at, value) in row.iter().enumerate() {
                    let separator = if at == 0 { "" } else { "\t" };
                    write!(out, "{separator}{}", field_of(value, is_text(at)))?;
                }
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
