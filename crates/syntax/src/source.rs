//! Source texts and places in them.

use std::ops::Range;

use codespan_reporting::files::{Files, SimpleFile, SimpleFiles};

/// Identifies a text in [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub(crate) u32);

/// A range of bytes in a source text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The text that the range lies in.
    pub file: FileId,
    /// Offset of the first byte.
    pub start: usize,
    /// Offset just past the last byte.
    pub end: usize,
}

impl Span {
    /// The span of `range` in `file`.
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        let Range { start, end } = range;
        Self { file, start, end }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self::new(self.file, self.start..last.end)
    }

    /// The byte offsets.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// Every text that a diagnostic may point into.
#[derive(Debug)]
pub struct Sources {
    pub(crate) files: SimpleFiles<String, String>,
}

impl Default for Sources {
    fn default() -> Self {
        let files = SimpleFiles::new();
        Self { files }
    }
}

impl Sources {
    /// Adds a text under the name that messages will show.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        FileId(self.files.add(name.into(), text.into()) as u32)
    }

    /// The name that a text was added under.
    pub fn name(&self, file: FileId) -> &str {
        self.file(file).name()
    }

    /// A whole text.
    pub fn text(&self, file: FileId) -> &str {
        self.file(file).source()
    }

    /// The text that a span covers.
    pub fn snippet(&self, span: Span) -> &str {
        &self.text(span.file)[span.range()]
    }

    /// The line on which a span starts, counting from 1.
    pub fn line(&self, span: Span) -> usize {
        let index = self.file(span.file).line_index((), span.start);
        index.map_or(1, |index| index + 1)
    }

    fn file(&self, file: FileId) -> &SimpleFile<String, String> {
        let found = self.files.get(file.0 as usize);
        found.expect("a FileId comes from these sources")
    }
}
