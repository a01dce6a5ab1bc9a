//! Works out from a table's first rows what separates its fields, and where its facts start.

use std::collections::{HashMap, HashSet};

use dlx_syntax::table::{Columns, spelled};

use super::numerals::looks_like_number;
use super::records::{Records, Row};

pub const SAMPLE_ROWS: usize = 1000;

/// The width that most rows have, and how many have it.
fn usual_width(rows: &[(usize, Row<'_>)]) -> (usize, usize) {
    let mut counts = HashMap::new();
    rows.iter()
        .for_each(|(_, row)| *counts.entry(row.len()).or_insert(0) += 1);
    counts
        .into_iter()
        .max_by_key(|&(width, count)| (count, width))
        .unwrap_or_default()
}

/// The delimiter under which most rows have the same width, or two that do equally well.
pub fn delimiter(records: Records<'_>, columns: &Columns) -> Result<u8, [u8; 2]> {
    // `-D` writes tabs, and its sets and lists have commas.
    let first_line = records.text[records.at..]
        .lines()
        .next()
        .unwrap_or_default();
    if first_line
        .split('\t')
        .any(|it| spelled(it, false).is_some())
    {
        return Ok(b'\t');
    }
    let fitting = |delimiter| {
        let mut rows = Records {
            delimiter,
            ..records
        }
        .sample(SAMPLE_ROWS);
        let all = rows.len();
        rows.retain(|it| it.1.len() > 1);
        let (width, count) = usual_width(&rows);
        let is_likely = count > 0 && (delimiter == b',' || count * 2 >= all);
        is_likely.then_some((count, columns.arity() == Some(width), delimiter))
    };
    let mut fits: Vec<_> = b",;\t".iter().copied().filter_map(fitting).collect();
    fits.sort_unstable();
    match fits[..] {
        [.., second, best] if (second.0, second.1) == (best.0, best.1) => Err([second.2, best.2]),
        [.., best] => Ok(best.2),
        [] => Ok(b','),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FirstRow {
    Header,
    Fact,
    Either,
}

/// How many rows are a title: they have one field, and stand above a header or a blank line. Rows that
/// are filled up with empty fields need the header, as they could be facts.
pub fn title_rows(
    text: &str,
    rows: &[(usize, Row<'_>)],
    columns: &Columns,
    has_header: bool,
) -> usize {
    let is_lone = |row: &Row<'_>| row[1..].iter().all(|it| it.trim().is_empty());
    let count = rows.iter().take_while(|it| is_lone(&it.1)).count();
    let Some((start, _)) = rows.get(count).filter(|_| count > 0) else {
        return 0;
    };
    let is_set_apart = text[rows[count - 1].0..*start].matches('\n').count() > 1;
    let could_be_facts = rows[..count]
        .iter()
        .any(|it| it.1.len() == rows[count].1.len());
    let has_numbers = rows[..count].iter().all(|it| looks_like_number(&it.1[0]));
    let is_title = match first_row(&rows[count..], columns) {
        _ if could_be_facts && has_numbers => false,
        FirstRow::Header => true,
        // The header that was promised may be the first row, with its last names left empty.
        below if could_be_facts => has_header && below == FirstRow::Either,
        _ => has_header || is_set_apart,
    };
    if is_title { count } else { 0 }
}

/// A delimiter that all the rows of a table of one column have equally often.
pub fn overlooked_delimiter(rows: &[(usize, Row<'_>)]) -> Option<u8> {
    let is_overlooked = |&delimiter: &u8| {
        let count = |(_, row): &(usize, Row<'_>)| match &row[..] {
            [only] if !looks_like_number(only) => only.matches(char::from(delimiter)).count(),
            _ => 0,
        };
        rows.len() > 1
            && rows
                .iter()
                .all(|it| count(it) > 0 && count(it) == count(&rows[0]))
    };
    b",;|".iter().copied().find(is_overlooked)
}

/// Whether a field is more than a way to say that a value is missing.
fn is_name(field: &str) -> bool {
    let field = field.trim().to_lowercase();
    !matches!(
        &*field,
        "" | "-" | "?" | "na" | "n/a" | "#n/a" | "nan" | "none" | "null" | "\\n"
    )
}

/// A header has names where the rows below have numbers, dates or codes.
pub fn first_row(rows: &[(usize, Row<'_>)], columns: &Columns) -> FirstRow {
    let [(_, first), below @ ..] = rows else {
        return FirstRow::Fact;
    };
    if columns.are_named_by(first) {
        return FirstRow::Header;
    }
    let is_numeric = |field: &str| {
        field
            .trim_start()
            .trim_start_matches(['-', '+', '.'])
            .starts_with(|c: char| c.is_ascii_digit())
            || looks_like_number(field)
    };
    let names: HashSet<_> = first.iter().map(|it| it.trim()).collect();
    if names.len() < first.len() || names.iter().any(|it| is_numeric(it)) {
        return FirstRow::Fact;
    }
    let column = |at: usize| {
        below
            .iter()
            .filter_map(move |it| it.1.get(at))
            .filter(|it| !it.is_empty())
    };
    let has_numbers = |at: usize| {
        columns.is_numeric(at)
            || column(at).filter(|it| is_numeric(it)).count() * 2 > column(at).count()
    };
    // `n12` is like `n7`.
    let shapes: HashSet<_> = names
        .iter()
        .map(|it| it.trim_end_matches(|c: char| c.is_ascii_digit()))
        .collect();
    let recurs =
        |field: &str| shapes.contains(field.trim().trim_end_matches(|c: char| c.is_ascii_digit()));
    let has_name_over_numbers = (0..first.len()).any(|at| is_name(&first[at]) && has_numbers(at));
    let is_like_the_rest = below
        .iter()
        .flat_map(|it| &it.1)
        .any(|it| !is_numeric(it) && !it.is_empty() && recurs(it));
    match (has_name_over_numbers, is_like_the_rest) {
        (true, false) => FirstRow::Header,
        (false, true) => FirstRow::Fact,
        _ => FirstRow::Either,
    }
}
