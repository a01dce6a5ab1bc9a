//! A relation as the tab-separated file that `-D` writes, and that `.input` reads back.

use std::io::{self, Write};

use dlx_syntax::Value;

use crate::names::printable;

/// Writes rows in the form of a `.facts` file.
pub fn write_table(out: &mut dyn Write, rows: impl Iterator<Item = Vec<Value>>) -> io::Result<()> {
    for row in rows {
        for (nth, value) in row.iter().enumerate() {
            let separator = if nth == 0 { "" } else { "\t" };
            match value {
                // A tab or a line break would end the field, so control characters are escaped.
                Value::Symbol(text) if text.contains(char::is_control) => {
                    write!(out, "{separator}{}", printable(text))?
                }
                Value::Symbol(text) => write!(out, "{separator}{text}")?,
                other => write!(out, "{separator}{other}")?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
