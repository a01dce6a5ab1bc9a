//! Settles how a delimited table is split, and which row is its first fact.

use dlx_syntax::{Diagnostic, Span};

use super::layout::{self, FirstRow, SAMPLE_ROWS};
use super::reader::Table;
use super::records::{Records, Row, plural};
use crate::names::has_extension;

/// The row that the others must be like.
pub struct Model {
    pub place: Span,
    pub width: usize,
    /// The fields that make a fact, in its order.
    pub taken: Vec<usize>,
    pub is_header: bool,
}

impl Table<'_, '_> {
    pub(super) fn records<'t>(&mut self, text: &'t str) -> Result<Records<'t>, Diagnostic> {
        let (is_csv, is_raw) = (has_extension(self.path, "csv"), self.is_raw());
        let skipped = text
            .split_inclusive('\n')
            .take(self.options.skip_rows.unwrap_or(0));
        let mut records = Records {
            text,
            at: skipped.map(str::len).sum(),
            delimiter: b'\t',
            has_quotes: !is_raw && text.contains('"'),
            trims: self.options.trim,
            keeps_empty_rows: is_raw,
        };
        let mut stated = self.options.delimiter;
        // Excel's way to say it.
        if let [b's', b'e', b'p', b'=', delimiter, b'\n', ..] = text.as_bytes()[records.at..]
            && !is_raw
        {
            (stated, records.at) = (stated.or(Some(delimiter)), records.at + "sep=;\n".len());
        }
        records.delimiter = match stated {
            None if is_csv => layout::delimiter(records, &self.columns).map_err(|both| {
                let [one, other] = both.map(plural);
                Diagnostic::error(format!(
                    "the fields may be separated by {one} or by {other}"
                ))
                .at(self.line(text, records.at), "in this table")
                .help("say which with --delimiter")
            })?,
            stated => stated.unwrap_or(b'\t'),
        };
        // Most programs that write tabs quote nothing.
        records.has_quotes = records.has_quotes && (is_csv || records.is_well_quoted());
        Ok(records)
    }

    /// Moves past a title and a header.
    pub(super) fn find_start(&mut self, records: &mut Records<'_>) -> Option<Model> {
        let (text, options, is_raw) = (records.text, self.options, self.is_raw());
        let sample = records.sample(if is_raw { 1 } else { SAMPLE_ROWS });
        let may_have_title = options.skip_rows.is_none() && !options.no_header && !is_raw;
        let title = match may_have_title {
            true => layout::title_rows(text, &sample, &self.columns, options.header),
            false => 0,
        };
        let rows = &sample[title..];
        let Some((start, first)) = rows.first() else {
            // The first row may be misquoted, which reading it will report.
            let place = self.line(text, records.at);
            return text[records.at..].contains('"').then_some(Model {
                place,
                width: 0,
                taken: Vec::new(),
                is_header: false,
            });
        };
        let verdict = match () {
            () if options.header => FirstRow::Header,
            () if options.no_header || is_raw => FirstRow::Fact,
            () => layout::first_row(rows, &self.columns),
        };
        let (place, width) = (self.line(text, *start), first.len());
        records.at = *start;
        if title > 0 && verdict != FirstRow::Header {
            let warning =
                Diagnostic::warning("this row is left out as a title, but it may be a fact");
            let warning = warning.at(self.line(text, sample[0].0), "no header follows it");
            let help = "pass --skip-rows if it is a title, or --no-header if it is a fact";
            self.update.report(warning.help(help));
        }
        let is_guessed = !is_raw && options.delimiter.is_none();
        if let Some(other) = layout::overlooked_delimiter(rows).filter(|_| is_guessed) {
            let message = format!("each row is read as one field, but has {}", plural(other));
            let help = "say what separates the fields with --delimiter";
            self.update.report(
                Diagnostic::warning(message)
                    .at(place, "as this one does")
                    .help(help),
            );
        }
        let mut taken = None;
        match verdict {
            FirstRow::Header => {
                _ = records.next_row(&mut Row::new());
                taken = self.columns.places(first);
            }
            FirstRow::Either => self.update.report(
                Diagnostic::warning("this row is read as a fact, but it may be a header")
                    .at(place, "the first row")
                    .help(
                        "pass --header or --no-header, or give its names to the columns of a .decl",
                    ),
            ),
            FirstRow::Fact => {}
        }
        Some(Model {
            place,
            width,
            taken: taken.unwrap_or_else(|| (0..self.arity(records, width, place)).collect()),
            is_header: verdict == FirstRow::Header,
        })
    }

    /// How many fields make a fact. A separator at the end of every row may or may not start one more.
    fn arity(&mut self, records: &Records<'_>, width: usize, place: Span) -> usize {
        let declared = self.columns.arity();
        let may_be_stray = declared.map_or(!self.is_raw(), |arity| arity + 1 == width);
        if width < 2 || !may_be_stray || !records.all_end_blank(width) {
            return width;
        }
        if declared.is_none() {
            let message =
                "every row ends with a separator, which is read as one more, empty column";
            self.update.report(
                Diagnostic::warning(message)
                    .at(place, format!("{width} fields"))
                    .help("name the columns that are meant in a .decl"),
            );
        }
        declared.unwrap_or(width)
    }
}
