//! Answers in each output format.

use std::io::{self, Write};

use clap::ValueEnum;
use dlx::text::{counted, printable};
use dlx::{Answers, Value};
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::json::without_controls;

/// A longer cell does not widen its column, so one long value cannot pad every other row.
const MAX_COLUMN_WIDTH: usize = 48;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Aligned columns under a header
    #[default]
    Table,
    /// Tab-separated, with no header
    Tsv,
    /// Comma-separated, with a header
    Csv,
    /// One array of objects for each goal
    Json,
    /// Facts
    Dl,
}

pub fn write(out: &mut dyn Write, format: Format, answers: &Answers<'_>) -> io::Result<()> {
    match format {
        Format::Dl => answers.facts().try_for_each(|fact| writeln!(out, "{fact}")),
        _ if answers.columns().is_empty() => writeln!(out, "{}", answers.rows().len() > 0),
        Format::Table => table(out, answers),
        Format::Tsv => tsv(out, answers),
        Format::Csv => csv(out, answers),
        Format::Json => json(out, answers),
    }
}

fn table(out: &mut dyn Write, answers: &Answers<'_>) -> io::Result<()> {
    let count = answers.rows().len();
    if count == 0 {
        return writeln!(out, "no answers");
    }
    let rows = || {
        answers
            .rows()
            .map(|row| row.iter().map(Value::to_string).collect::<Vec<_>>())
    };
    let mut widths: Vec<_> = answers.columns().iter().map(|name| name.width()).collect();
    for row in rows() {
        for (width, cell) in widths.iter_mut().zip(&row) {
            *width = cell.width().min(MAX_COLUMN_WIDTH).max(*width);
        }
    }
    let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
    for row in [answers.columns().to_vec(), rule].into_iter().chain(rows()) {
        let mut padding = 0;
        for (cell, width) in row.iter().zip(&widths) {
            write!(out, "{:padding$}{cell}", "")?;
            padding = width.saturating_sub(cell.width()) + 2;
        }
        writeln!(out)?;
    }
    writeln!(out, "({})", counted(count, "answer"))
}

/// A value for a spreadsheet, which would take a text that starts like a formula for one.
fn cell(value: &Value) -> String {
    let Value::Symbol(text) = value else {
        return value.to_string();
    };
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\n']);
    let lines: Vec<_> = text.split('\n').map(printable).collect();
    format!("{}{}", if is_formula { "'" } else { "" }, lines.join("\n"))
}

fn tsv(out: &mut dyn Write, answers: &Answers<'_>) -> io::Result<()> {
    for row in answers.rows() {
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

fn csv(out: &mut dyn Write, answers: &Answers<'_>) -> io::Result<()> {
    let cause = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(answers.columns()).map_err(cause)?;
    for row in answers.rows() {
        writer.write_record(row.iter().map(cell)).map_err(cause)?;
    }
    writer.flush()
}

fn to_json(value: &Value) -> serde_json::Value {
    match value {
        Value::Int(int) => json!(int),
        Value::Float(float) => json!(float),
        Value::Symbol(text) => json!(text),
        Value::Set(items) => items.iter().map(to_json).collect(),
        Value::List(None, items) => items.iter().map(to_json).collect(),
        Value::List(Some(tag), items) => {
            json!({ "tag": tag, "items": items.iter().map(to_json).collect::<Vec<_>>() })
        }
    }
}

fn json(out: &mut dyn Write, answers: &Answers<'_>) -> io::Result<()> {
    write!(out, "[")?;
    for (nth, row) in answers.rows().enumerate() {
        let member =
            |(name, value): (&String, &Value)| format!("{}:{}", json!(name), to_json(value));
        let members: Vec<_> = answers.columns().iter().zip(&row).map(member).collect();
        write!(
            out,
            "{}\n  {{{}}}",
            if nth == 0 { "" } else { "," },
            without_controls(members.join(","))
        )?;
    }
    writeln!(
        out,
        "{}]",
        if answers.rows().len() == 0 { "" } else { "\n" }
    )
}
