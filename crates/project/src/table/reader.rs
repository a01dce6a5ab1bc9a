//! One table on its way into the engine, whatever its format.

use std::path::Path;

use dlx_engine::Update;
use dlx_live::SqliteTable;
use dlx_syntax::table::{Columns, null};
use dlx_syntax::{Diagnostic, Sources, Span};

use super::survey::Doubt;
use crate::names::{has_extension, shown, sqlite_table};
use crate::options::Reading;
use crate::text::read_text;

/// A table on its way into an update.
pub struct Table<'a, 'e> {
    pub sources: &'a mut Sources,
    pub update: &'a mut Update<'e>,
    pub options: &'a Reading,
    pub path: &'a Path,
    pub predicate: &'a str,
    pub columns: Columns,
}

impl Table<'_, '_> {
    pub fn load(mut self) -> Result<(), Diagnostic> {
        if let Some((file, table)) = sqlite_table(self.path) {
            return self.sqlite(&SqliteTable::open(file, table)?);
        }
        let (text, doubt) = read_text(self.sources, self.path, &self.options.text)?;
        doubt.into_iter().for_each(|it| self.update.report(it));
        match has_extension(self.path, "jsonl") || has_extension(self.path, "ndjson") {
            true => self.json_lines(&text),
            false => self.delimited(&text),
        }
    }

    /// Whether it is a `.facts` file, which has no quotes, title or header.
    pub(super) fn is_raw(&self) -> bool {
        has_extension(self.path, "facts")
    }

    fn sqlite(&mut self, table: &SqliteTable) -> Result<(), Diagnostic> {
        let heading = table.columns.join(", ");
        let origin = Some(self.line(&heading, 0));
        let taken = self
            .columns
            .places(&table.columns)
            .unwrap_or_else(|| (0..table.columns.len()).collect());
        self.update.facts(self.predicate, taken.len(), origin);
        table.each_row(&taken, |row| {
            let args = row.into_iter().map(|it| it.unwrap_or_else(null));
            self.update.add_fact(
                self.predicate,
                &self.columns.convert(args.collect())?,
                origin,
            );
            Ok(())
        })
    }

    /// The line around an offset. Only the lines that a message may show are kept.
    pub(super) fn line(&mut self, text: &str, offset: usize) -> Span {
        let start = text[..offset].rfind('\n').map_or(0, |end| end + 1);
        let line = text[start..].lines().next().unwrap_or_default();
        let number = 1 + text[..start].matches('\n').count();
        Span::new(
            self.sources.add_excerpt(shown(self.path), line, number),
            0..line.len(),
        )
    }

    pub(super) fn warn_of(&mut self, text: &str, doubts: Vec<Doubt>) {
        for doubt in doubts {
            let place = self.line(text, doubt.row);
            let warning = Diagnostic::warning(doubt.message).at(place, doubt.label);
            self.update.report(warning.help(doubt.help));
        }
    }

    pub(super) fn against_declaration(&self, error: Diagnostic) -> Diagnostic {
        let declared = self
            .columns
            .0
            .iter()
            .fold(error, |error, it| error.at(it.span, "declared here"));
        declared.help("mend the field or the type; if this row is a header, pass --header")
    }
}
