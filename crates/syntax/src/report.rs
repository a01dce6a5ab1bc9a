//! A diagnostic as text, with its places underlined. Whatever the input held, that is fit for a terminal.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::{Buffer, ColorSpec, WriteColor};
use codespan_reporting::term::{self, Config};

use crate::source::Source;
use crate::{Diagnostic, Severity, Sources, Span};

/// Of a line with more bytes than this, only the part around the place is shown.
const LONG_LINE: usize = 400;
const AROUND: usize = 60;
const MOST_LETTERS_IN_MESSAGE: usize = 1000;

/// A text with U+FFFD for each control character that a terminal might act on.
pub fn harmless(text: &str) -> Cow<'_, str> {
    let is_harmful = |c: char| c.is_control() && !matches!(c, '\n' | '\t');
    match text.contains(is_harmful) {
        true => text.replace(is_harmful, "\u{fffd}").into(),
        false => text.into(),
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MOST_LETTERS_IN_MESSAGE) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

impl Diagnostic {
    /// The text to show a user, with ANSI colours if `colour` is set.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let severity = match self.severity {
            Severity::Warning => report::Severity::Warning,
            Severity::Error | Severity::Limit => report::Severity::Error,
        };
        let mut shown = Shown::default();
        let labels = self.labels.iter().enumerate().map(|(nth, label)| {
            let style = match nth {
                0 => report::LabelStyle::Primary,
                _ => report::LabelStyle::Secondary,
            };
            let (file, range) = shown.place(sources, sources.written(label.span));
            report::Label::new(style, file, range).with_message(shortened(&label.text))
        });
        let report = report::Diagnostic::new(severity)
            .with_message(shortened(&self.message))
            .with_labels_iter(labels)
            .with_notes_iter(
                self.help
                    .iter()
                    .map(|help| format!("help: {}", shortened(help))),
            );
        let mut out = Harmless(if colour {
            Buffer::ansi()
        } else {
            Buffer::no_color()
        });
        match term::emit_to_write_style(&mut out, &Config::default(), &shown, &report) {
            Ok(()) => String::from_utf8_lossy(out.0.as_slice()).into_owned(),
            Err(_) => format!("{}\n", harmless(&self.message)),
        }
    }
}

/// The texts that one message shows, each with the number of columns that are cut off at its left.
#[derive(Default)]
struct Shown(Vec<(Arc<Source>, usize)>);

impl Shown {
    fn place(&mut self, sources: &Sources, span: Span) -> (usize, Range<usize>) {
        let source = sources.source(span.file);
        let (text, first) = (&source.text, source.line_index(span.start));
        let line = source.line_range(first);
        if line.len() <= LONG_LINE {
            let known = self.0.iter().position(|it| Arc::ptr_eq(&it.0, source));
            self.0.extend(known.is_none().then(|| (source.clone(), 0)));
            let around = source.line_range(source.line_index(span.end)).end;
            let is_long = text[line.start..around]
                .lines()
                .any(|it| it.len() > LONG_LINE);
            let end = if is_long {
                line.start + text[line].trim_end().len()
            } else {
                span.end
            };
            return (
                known.unwrap_or(self.0.len() - 1),
                span.start..end.max(span.start),
            );
        }
        let start = text.floor_char_boundary(span.start.saturating_sub(AROUND).max(line.start));
        let end = text.ceil_char_boundary(line.end.min(span.start + AROUND));
        let part = Source::new(
            source.name.clone(),
            text[start..end].into(),
            source.first_line + first,
        );
        self.0
            .push((part.into(), text[line.start..start].chars().count()));
        (
            self.0.len() - 1,
            span.start - start..span.end.min(end) - start,
        )
    }
}

impl<'a> Files<'a> for Shown {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[file].0.name)
    }

    fn source(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[file].0.text)
    }

    fn line_index(&'a self, file: usize, offset: usize) -> Result<usize, Error> {
        Ok(self.0[file].0.line_index(offset))
    }

    fn line_number(&'a self, file: usize, index: usize) -> Result<usize, Error> {
        Ok(self.0[file].0.first_line + index)
    }

    fn column_number(&'a self, file: usize, index: usize, offset: usize) -> Result<usize, Error> {
        let (source, cut) = &self.0[file];
        let within =
            codespan_reporting::files::column_index(&source.text, source.line_range(index), offset);
        Ok(cut + within + 1)
    }

    fn line_range(&'a self, file: usize, index: usize) -> Result<Range<usize>, Error> {
        Ok(self.0[file].0.line_range(index))
    }
}

/// Lets colours through, and no control character of the text.
struct Harmless(Buffer);

impl Write for Harmless {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .write_all(harmless(&String::from_utf8_lossy(bytes)).as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl WriteColor for Harmless {
    fn supports_color(&self) -> bool {
        self.0.supports_color()
    }

    fn set_color(&mut self, colour: &ColorSpec) -> io::Result<()> {
        self.0.set_color(colour)
    }

    fn reset(&mut self) -> io::Result<()> {
        self.0.reset()
    }
}
