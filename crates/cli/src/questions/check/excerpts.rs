//! A finding with its SQL underlined.

use std::collections::HashMap;
use std::ops::Range;

use codespan_reporting::diagnostic::{Diagnostic, Label, Severity as Level};
use codespan_reporting::files::{Files, SimpleFiles};
use codespan_reporting::term::{self, termcolor::Buffer};
use dlx::questions::{Finding, Severity};
use dlx::text::printable;
use dlx::{Place, Program};

/// A longer line, as in a minified dump, is pointed at and not shown.
const LONGEST_LINE: usize = 2000;

pub struct Excerpts<'a> {
    program: &'a Program,
    files: SimpleFiles<String, &'a str>,
    /// `None` for a file that is known only from facts.
    ids: HashMap<String, Option<usize>>,
    has_colour: bool,
}

impl<'a> Excerpts<'a> {
    pub fn new(program: &'a Program, has_colour: bool) -> Self {
        Self {
            program,
            files: SimpleFiles::new(),
            ids: HashMap::new(),
            has_colour,
        }
    }

    fn bytes(&mut self, place: &Place) -> Option<(usize, Range<usize>)> {
        let file = (*self.ids.entry(place.file.clone()).or_insert_with(|| {
            let text = self.program.source(&place.file)?;
            Some(self.files.add(printable(&place.file), text))
        }))?;
        let text = self.files.source(file).ok()?;
        let line = |number: usize| {
            let range = self.files.line_range(file, number - 1).ok()?;
            (range.len() <= LONGEST_LINE).then(|| (range.start, text[range].trim_end()))
        };
        let offset = |number, column: usize| {
            let (start, line) = line(number)?;
            Some(
                start
                    + line
                        .char_indices()
                        .nth(column - 1)
                        .map_or(line.len(), |it| it.0),
            )
        };
        let (start, whole) = line(place.line)?;
        let range = match place.range {
            Some(it) => offset(place.line, it.column)?..offset(it.end_line, it.end_column)?,
            None => start + whole.len() - whole.trim_start().len()..start + whole.len(),
        };
        (range.start <= range.end).then_some((file, range))
    }

    pub fn render(&mut self, finding: &Finding) -> String {
        let level = match finding.severity {
            Severity::Note => Level::Note,
            Severity::Warning => Level::Warning,
            Severity::Error => Level::Error,
        };
        let subject = printable(&format!("in {}", finding.subject));
        let mut report = Diagnostic::new(level)
            .with_code(printable(&finding.code))
            .with_message(printable(&finding.message));
        match (
            finding.place.as_ref().and_then(|it| self.bytes(it)),
            &finding.place,
        ) {
            (Some((file, range)), _) => report
                .labels
                .push(Label::primary(file, range).with_message(subject)),
            (None, Some(place)) => report
                .notes
                .push(format!("{subject}, at {}", printable(&place.to_string()))),
            (None, None) => report.notes.push(subject),
        }
        report.notes.extend(
            finding
                .help
                .iter()
                .map(|it| format!("help: {}", printable(it))),
        );
        let mut buffer = if self.has_colour {
            Buffer::ansi()
        } else {
            Buffer::no_color()
        };
        match term::emit_to_write_style(&mut buffer, &term::Config::default(), &self.files, &report)
        {
            Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
            Err(_) => format!("{}\n\n", report.message),
        }
    }
}
