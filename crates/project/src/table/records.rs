//! Splits a table into rows and fields. The csv crate would accept a stray or unclosed quote in silence.

use std::borrow::Cow;

pub type Row<'a> = Vec<Cow<'a, str>>;

/// A quote in the wrong place.
pub struct Misquoted {
    pub at: usize,
    pub problem: &'static str,
}

pub fn plural(delimiter: u8) -> String {
    match delimiter {
        b',' => "commas".to_owned(),
        b';' => "semicolons".to_owned(),
        b'\t' => "tabs".to_owned(),
        other => format!("`{}`", char::from(other)),
    }
}

#[derive(Clone, Copy)]
pub struct Records<'a> {
    pub text: &'a str,
    pub at: usize,
    pub delimiter: u8,
    /// Whether RFC 4180 quoting applies.
    pub has_quotes: bool,
    pub trims: bool,
    /// Whether a row of several empty fields is a fact. Spreadsheets write such a row for a blank one.
    pub keeps_empty_rows: bool,
}

impl<'a> Records<'a> {
    /// Reads the next row that is not blank, and gives its offset.
    pub fn next_row(&mut self, row: &mut Row<'a>) -> Result<Option<usize>, Misquoted> {
        while self.at < self.text.len() {
            let start = self.at;
            row.clear();
            while self.field(row)? == Some(self.delimiter) {}
            let is_blank = row.iter().all(|it| it.trim().is_empty())
                && !self.text[start..self.at].contains('"');
            if !is_blank || self.keeps_empty_rows && row.len() > 1 {
                return Ok(Some(start));
            }
        }
        Ok(None)
    }

    /// Up to so many rows with their offsets, as far as they can be read.
    pub fn sample(mut self, most: usize) -> Vec<(usize, Row<'a>)> {
        let next = || {
            let mut row = Row::new();
            Some((self.next_row(&mut row).ok()??, row))
        };
        std::iter::from_fn(next).take(most).collect()
    }

    /// Whether there are rows, and all have so many fields, of which the last is blank.
    pub fn all_end_blank(mut self, width: usize) -> bool {
        let (mut row, mut has_rows) = (Row::new(), false);
        while let Ok(Some(_)) = self.next_row(&mut row) {
            if row.len() != width || !row[width - 1].trim().is_empty() {
                return false;
            }
            has_rows = true;
        }
        has_rows
    }

    pub fn is_well_quoted(mut self) -> bool {
        let mut row = Row::new();
        std::iter::from_fn(|| self.next_row(&mut row).transpose()).all(|it| it.is_ok())
    }

    /// Reads a field, and gives the byte that ends it.
    fn field(&mut self, row: &mut Row<'a>) -> Result<Option<u8>, Misquoted> {
        let (start, bare) = (self.at, self.bare());
        let is_quoted = self.has_quotes && self.trimmed(bare).starts_with('"');
        row.push(match is_quoted {
            true => self.quoted(start + bare.find('"').unwrap_or(0))?,
            false => self.trimmed(bare).into(),
        });
        let end = self.text.as_bytes().get(self.at).copied();
        self.at = self.text.len().min(self.at + 1);
        Ok(end)
    }

    fn trimmed(&self, field: &'a str) -> &'a str {
        if self.trims { field.trim() } else { field }
    }

    /// Moves to the next delimiter or line end.
    fn bare(&mut self) -> &'a str {
        let rest = &self.text[self.at..];
        let len = rest
            .bytes()
            .take_while(|&it| it != self.delimiter && !matches!(it, b'\n' | b'\r'))
            .count();
        self.at += len;
        &rest[..len]
    }

    fn quoted(&mut self, opening: usize) -> Result<Cow<'a, str>, Misquoted> {
        let mut end = opening + 1;
        loop {
            let unclosed = Misquoted {
                at: opening,
                problem: "a quoted field is never closed",
            };
            end += self.text[end..].find('"').ok_or(unclosed)?;
            if !self.text[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        self.at = end + 1;
        if !self.bare().trim().is_empty() {
            return Err(Misquoted {
                at: opening,
                problem: "a quoted field goes on after its closing quote",
            });
        }
        let inside = &self.text[opening + 1..end];
        Ok(if inside.contains('"') {
            inside.replace("\"\"", "\"").into()
        } else {
            inside.into()
        })
    }
}
