//! Places in the texts that were read.

use std::fmt::{self, Display, Formatter};

use dlx_syntax::{Sources, Span, Value};

/// A place in a program or a script. It is displayed as `file:line`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Place {
    /// The file as it was named, or a database.
    pub file: String,
    /// The first line, counting from 1.
    pub line: usize,
    /// The exact stretch, if more than the line is known.
    pub range: Option<Range>,
}

/// The rest of a [`Place`]. Columns count characters, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Range {
    /// The column of the first character.
    pub column: usize,
    /// The line of the last character.
    pub end_line: usize,
    /// The column just past the last character.
    pub end_column: usize,
}

/// A piece of a program, such as a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The piece as it is written.
    pub text: String,
    /// The line on which it starts.
    pub place: Place,
}

impl Place {
    /// Reads the prelude's `[File, Line]` or `[File, Line, Column, EndLine, EndColumn]`.
    pub fn of(value: &Value) -> Option<Self> {
        let Value::List(None, parts) = value else {
            return None;
        };
        let [Value::Symbol(file), numbers @ ..] = &parts[..] else {
            return None;
        };
        let number = |it: &Value| match *it {
            Value::Int(number @ 1..) => usize::try_from(number).ok(),
            _ => None,
        };
        let numbers: Vec<_> = numbers.iter().map(number).collect::<Option<_>>()?;
        let range = match numbers[..] {
            [_, column, end_line, end_column] => Some(Range {
                column,
                end_line,
                end_column,
            }),
            _ => None,
        };
        Some(Self {
            file: file.clone(),
            line: *numbers.first()?,
            range,
        })
    }

    pub(crate) fn line_of(sources: &Sources, span: Span) -> Self {
        Self {
            file: sources.name(span.file).to_owned(),
            line: sources.line(span),
            range: None,
        }
    }

    pub(crate) fn range_of(sources: &Sources, span: Span) -> Self {
        let span = sources.written(span);
        let column = |offset: usize| {
            let before = sources.text(span.file)[..offset].chars().rev();
            1 + before.take_while(|&c| c != '\n').count()
        };
        let range = Range {
            column: column(span.start),
            end_line: sources.line(Span::new(span.file, span.end..span.end)),
            end_column: column(span.end),
        };
        Self {
            range: Some(range),
            ..Self::line_of(sources, span)
        }
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

impl Excerpt {
    pub(crate) fn of(sources: &Sources, span: Span) -> Self {
        Self {
            text: sources.snippet(span).to_owned(),
            place: Place::line_of(sources, span),
        }
    }
}
