//! Text to statements, carrying on after an error.

mod build;
mod explain;
mod plain;
mod scan;

use std::cell::Cell;

use pest::Parser;

use crate::ast::{Goal, Statement};
use crate::{Diagnostic, FileId, Scalar, Sources, Span};
use build::Builder;
use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "grammar.pest"]
    pub struct Grammar;
}

thread_local! {
    static MAX_NESTING: Cell<usize> = const { Cell::new(256) };
}

/// Says how deeply a statement may nest. That bounds every recursion over the syntax tree, and so is
/// for each thread to say, by the size of its stack.
pub fn set_max_nesting(levels: usize) {
    MAX_NESTING.set(levels);
}

pub(crate) fn max_nesting() -> usize {
    MAX_NESTING.get()
}

/// The statements of a text, parsed as they are asked for.
pub struct Statements<'a> {
    file: FileId,
    text: &'a str,
    offset: usize,
    /// Nesting has been checked up to here.
    checked: usize,
    /// Where the statement last yielded starts.
    start: usize,
}

impl<'a> Statements<'a> {
    /// If the next statement is a fact of plain numbers and symbols, takes it: gives its predicate
    /// and the place of its atom, and puts its arguments in `args`. This is many times faster than
    /// [`Iterator::next`], which reads whatever this leaves.
    pub fn next_plain_fact(&mut self, args: &mut Vec<Scalar<'a>>) -> Option<(&'a str, Span)> {
        let fact = plain::fact(self.text, self.offset, args)?;
        (self.start, self.offset) = (fact.atom.start, fact.end);
        Some((fact.predicate, Span::new(self.file, fact.atom)))
    }

    /// The first word of the statement last yielded: for a bad one, what it meant to define.
    pub fn first_word(&self) -> &'a str {
        let rest = &self.text[self.start..];
        &rest[..explain::word_length(rest)]
    }
}

/// Parses `text`, which messages will know as `file`. A bad statement yields one error.
pub fn parse(file: FileId, text: &str) -> Statements<'_> {
    Statements {
        file,
        text,
        offset: 0,
        checked: 0,
        start: 0,
    }
}

impl Iterator for Statements<'_> {
    type Item = Result<Statement, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let start = scan::skip_blank(self.text, self.offset);
        if start == self.text.len() {
            return None;
        }
        self.start = start;
        if start >= self.checked {
            let extent = scan::statement(self.text, start);
            self.checked = extent.end;
            if let Some(at) = extent.too_deep_at {
                self.offset = extent.end;
                return Some(Err(too_deep(Span::new(self.file, at..at + 1))));
            }
        }
        let builder = Builder {
            file: self.file,
            base: start,
        };
        match Grammar::parse(Rule::next_statement, &self.text[start..]) {
            Ok(pairs) => {
                let pairs: Vec<_> = pairs.collect();
                self.offset = builder.span(pairs.last()?).end;
                Some(builder.statement(pairs.into_iter().next()?))
            }
            Err(error) => {
                let failure = explain::Failure::new(self.file, self.text, start, &error);
                self.offset = failure.resume_at();
                Some(Err(failure.diagnostic()))
            }
        }
    }
}

/// Parses a whole source as one goal; `?-` and the final dot may be left out.
pub fn parse_goal(sources: &Sources, file: FileId) -> Result<Goal, Diagnostic> {
    let text = sources.text(file);
    if let Some(at) = scan::statement(text, 0).too_deep_at {
        return Err(too_deep(Span::new(file, at..at + 1)));
    }
    match Grammar::parse(Rule::lone_goal, text) {
        Ok(pairs) => Builder { file, base: 0 }.goal(pairs),
        Err(error) => Err(explain::Failure::new(file, text, 0, &error).diagnostic()),
    }
}

/// Whether typed input is ready to be read: false if its last statement is fine but unfinished.
pub fn is_complete(text: &str) -> bool {
    let last_error = parse(FileId(0), text).last().and_then(Result::err);
    !last_error.is_some_and(|error| explain::is_about_early_end(&error))
}

/// Whether `text` can name a predicate.
pub fn is_name(text: &str) -> bool {
    Grammar::parse(Rule::name, text).is_ok_and(|pairs| pairs.as_str() == text)
}

/// The `%` comment on the lines just above a place, without its markers.
pub fn comment_above(sources: &Sources, span: Span) -> Option<String> {
    let before = &sources.text(span.file)[..span.start];
    let lines_above = before[..before.rfind('\n')?].rsplit('\n');
    let mut comment: Vec<&str> = lines_above
        .map_while(|line| line.trim().strip_prefix('%'))
        .map(|line| line.strip_prefix(' ').unwrap_or(line))
        .collect();
    comment.reverse();
    (!comment.is_empty()).then(|| comment.join("\n"))
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::limit(format!(
        "this nests more than {} levels deep",
        max_nesting()
    ))
    .at(span, "too deep")
    .help("name the inner parts with variables, or raise --max-depth")
}
