//! `.csv`, `.tsv` and `.facts` files.

use dlx_syntax::{Diagnostic, Span, counted};

use super::Table;
use super::layout::{self, FirstRow, SAMPLE_ROWS};
use super::plain::Lines;
use super::records::{Misquoted, Records, Row};
use crate::names::has_extension;
use dlx_syntax::table::{has_decimal_comma, typed};

/// The row that the others must be like.
struct Model {
    place: Span,
    width: usize,
    /// The fields that make a fact, in its order.
    taken: Vec<usize>,
}

fn plural(delimiter: u8) -> String {
    match delimiter {
        b',' => "commas".to_owned(),
        b';' => "semicolons".to_owned(),
        b'\t' => "tabs".to_owned(),
        other => format!("`{}`", char::from(other)),
    }
}

impl Table<'_, '_> {
    pub(super) fn delimited(&mut self, text: &str) -> Result<(), Diagnostic> {
        let mut records = self.records(text)?;
        let Some(model) = self.find_start(&mut records) else {
            return Ok(());
        };
        let takes_all = model.taken.iter().copied().eq(0..model.width);
        match records {
            Records {
                delimiter: b'\t',
                has_quotes: false,
                trims: false,
                ..
            } if takes_all && !self.columns.has_types() => self.plain_rows(records, &model),
            _ => self.rows(records, &model),
        }
    }

    fn records<'t>(&mut self, text: &'t str) -> Result<Records<'t>, Diagnostic> {
        let (is_csv, is_raw) = (
            has_extension(self.path, "csv"),
            has_extension(self.path, "facts"),
        );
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
    fn find_start(&mut self, records: &mut Records<'_>) -> Option<Model> {
        let (text, options) = (records.text, self.options);
        let is_raw = has_extension(self.path, "facts");
        let first_row = |rows: &[(usize, Row<'_>)]| match () {
            () if options.header => FirstRow::Header,
            () if options.no_header || is_raw => FirstRow::Fact,
            () => layout::first_row(rows, &self.columns),
        };
        let sample = records.sample(if is_raw { 1 } else { SAMPLE_ROWS });
        let may_have_title = options.skip_rows.is_none() && !options.no_header;
        let rows = &sample[if may_have_title {
            layout::title_rows(text, &sample, first_row)
        } else {
            0
        }..];
        let Some((start, first)) = rows.first() else {
            // The first row may be misquoted, which reading it will report.
            let place = self.line(text, records.at);
            return text[records.at..].contains('"').then_some(Model {
                place,
                width: 0,
                taken: Vec::new(),
            });
        };
        let verdict = first_row(rows);
        let (place, width) = (self.line(text, *start), first.len());
        records.at = *start;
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
        if !is_raw {
            self.warn_of_doubts(records, rows);
        }
        Some(Model {
            place,
            width,
            taken: taken.unwrap_or_else(|| (0..width).collect()),
        })
    }

    fn warn_of_doubts(&mut self, records: &Records<'_>, rows: &[(usize, Row<'_>)]) {
        let is_untyped = !self.columns.has_types();
        let mut warn_of = |is_doubtful: &dyn Fn(&str) -> bool, message: &str, help: &str| {
            if let Some((start, _)) = rows
                .iter()
                .find(|it| it.1.iter().any(|field| is_doubtful(field)))
            {
                let place = self.line(records.text, *start);
                self.update.report(
                    Diagnostic::warning(message)
                        .at(place, "first in this row")
                        .help(help),
                );
            }
        };
        warn_of(
            &|field| is_untyped && records.delimiter != b',' && has_decimal_comma(field),
            "a field like 1,5 is read as a symbol",
            "give its column a type, as in `.decl price(Item, Euros: float)`",
        );
        warn_of(
            &|field| is_untyped && field.trim() != field,
            "the blanks around a field are read as part of it",
            "pass --trim, or give its column the type symbol in a .decl",
        );
    }

    fn plain_rows(&mut self, records: Records<'_>, model: &Model) -> Result<(), Diagnostic> {
        let Records {
            text,
            at,
            keeps_empty_rows,
            ..
        } = records;
        let (mut lines, mut row) = (
            Lines {
                text,
                at,
                keeps_empty_rows,
            },
            Vec::new(),
        );
        let mut facts = self
            .update
            .facts(self.predicate, model.width, Some(model.place));
        while let Some(start) = lines.next_row(&mut row) {
            if row.len() != model.width {
                return Err(self.ragged(&records, start, row.len(), model));
            }
            facts.add(&row);
        }
        Ok(())
    }

    fn rows(&mut self, mut records: Records<'_>, model: &Model) -> Result<(), Diagnostic> {
        let (text, mut row) = (records.text, Row::new());
        while let Some(start) = records
            .next_row(&mut row)
            .map_err(|it| self.misquoted(text, it))?
        {
            if row.len() != model.width {
                return Err(self.ragged(&records, start, row.len(), model));
            }
            let field = |(column, &at): (usize, &usize)| {
                typed(
                    &row[at],
                    self.columns.kind(column),
                    records.delimiter != b',',
                )
                .map_err(|wanted| (at, wanted))
            };
            match model
                .taken
                .iter()
                .enumerate()
                .map(field)
                .collect::<Result<Vec<_>, _>>()
            {
                Ok(args) => self
                    .update
                    .facts(self.predicate, args.len(), Some(model.place))
                    .add(&args),
                Err((at, wanted)) => {
                    let error = Diagnostic::error(format!("`{}` is not {wanted}", row[at]));
                    let error = error.at(self.line(text, start), format!("in field {}", at + 1));
                    return Err(self.against_declaration(error));
                }
            }
        }
        Ok(())
    }

    fn misquoted(&mut self, text: &str, Misquoted { at, problem }: Misquoted) -> Diagnostic {
        Diagnostic::error(problem)
            .at(self.line(text, at), "in this row")
            .help("close it with \", and write \"\" for a quote inside it")
    }

    fn ragged(
        &mut self,
        records: &Records<'_>,
        start: usize,
        fields: usize,
        model: &Model,
    ) -> Diagnostic {
        let (found, wanted) = (counted(fields, "field"), counted(model.width, "field"));
        let help = match model.width {
            1 => "if the first is a title, pass --header or --skip-rows; --delimiter names the separator".to_owned(),
            _ => format!("give every row the same fields, separated by {}", plural(records.delimiter)),
        };
        Diagnostic::error(format!(
            "this row has {found}, but the first has {}",
            model.width
        ))
        .at(self.line(records.text, start), found)
        .at(model.place, wanted)
        .help(help)
    }
}
