//! The rows of `.csv`, `.tsv` and `.facts` files.

use dlx_syntax::ast::ColumnType;
use dlx_syntax::table::{EMPTY_ROW, spelled, typed};
use dlx_syntax::{Diagnostic, Scalar, Value, counted};

use super::numerals::{Decimal, is_ambiguous, plain};
use super::plain::Lines;
use super::reader::Table;
use super::records::{Misquoted, Records, Row, plural};
use super::start::Model;
use super::survey::Survey;
use crate::names::has_extension;

impl Table<'_, '_> {
    pub(super) fn delimited(&mut self, text: &str) -> Result<(), Diagnostic> {
        let mut records = self.records(text)?;
        if self.is_raw() && !self.options.header && self.without_fields(records) {
            return Ok(());
        }
        let Some(model) = self.find_start(&mut records) else {
            return Ok(());
        };
        let columns = model.taken.iter().enumerate();
        let columns = columns.map(|(column, &at)| (at, self.columns.kind(column)));
        let mut survey = Survey::new(columns, records.delimiter, self.is_raw());
        let takes_all = model.taken.iter().copied().eq(0..model.width);
        let is_plain = records.delimiter == b'\t' && !records.has_quotes && !records.trims;
        let last = match is_plain && takes_all && !model.is_header && !self.columns.has_types() {
            true => self.plain_rows(records, &model, &mut survey)?,
            false => self.rows(records, &model, &mut survey)?,
        };
        let last = last.and_then(|at| Records { at, ..records }.sample(1).pop());
        self.warn_of(text, survey.doubts(last));
        Ok(())
    }

    /// Reads the lines of a `.facts` file that other tables would pass over: the row of a relation
    /// without columns, and a blank symbol that is a row by itself. Gives whether that was all.
    fn without_fields(&mut self, records: Records<'_>) -> bool {
        let (text, arity) = (records.text, self.columns.arity());
        let rest = &text[records.at..];
        let is_empty_row = |line: &str| match arity {
            Some(arity) => arity == 0 && (line == EMPTY_ROW || line.is_empty()),
            None => line == EMPTY_ROW,
        };
        if !rest.is_empty() && rest.lines().all(is_empty_row) {
            let place = self.line(text, records.at);
            self.update.add_fact(self.predicate, &[], Some(place));
            return true;
        }
        let width = records.sample(1).first().map_or(1, |it| it.1.len());
        if width > 1 || arity.unwrap_or(1) != 1 || self.columns.is_numeric(0) {
            return false;
        }
        let mut blanks: Vec<_> = rest.lines().filter(|it| it.trim().is_empty()).collect();
        blanks.sort_unstable();
        blanks.dedup();
        for blank in blanks {
            let (place, symbol) = (
                self.line(text, records.at),
                if records.trims { "" } else { blank },
            );
            self.update
                .add_fact(self.predicate, &[symbol.into()], Some(place));
        }
        if rest.ends_with("\n\n") {
            let warning =
                Diagnostic::warning("the empty line at the end is read as the empty symbol");
            let warning = warning.at(self.line(text, text.len() - 1), "a row of one field");
            self.update
                .report(warning.help("take the line out if it is no fact"));
        }
        false
    }

    /// Whether sets, lists and quoted symbols may stand in fields, as in the files that `-D` writes.
    fn has_spelled_values(&self, records: &Records<'_>) -> bool {
        self.is_raw() || has_extension(self.path, "csv") && records.delimiter == b'\t'
    }

    /// A row as values, if a field of it spells one.
    #[inline]
    fn with_spelled(row: &[Scalar<'_>], is_text: impl Fn(usize) -> bool) -> Option<Vec<Value>> {
        let mut values: Option<Vec<Value>> = None;
        for (at, field) in row.iter().enumerate() {
            if let Scalar::Symbol(text) = field
                && let Some(value) = spelled(text, is_text(at))
            {
                values.get_or_insert_with(|| row.iter().map(|&it| it.into()).collect())[at] = value;
            }
        }
        values
    }

    /// Gives the offset of the last row.
    fn plain_rows(
        &mut self,
        records: Records<'_>,
        model: &Model,
        survey: &mut Survey,
    ) -> Result<Option<usize>, Diagnostic> {
        let mut lines = Lines {
            text: records.text,
            at: records.at,
            keeps_empty_rows: records.keeps_empty_rows,
            survey,
        };
        let (may_spell, origin) = (self.has_spelled_values(&records), Some(model.place));
        let (mut row, mut last) = (Vec::new(), None);
        let mut facts = self.update.facts(self.predicate, model.width, origin);
        while let Some(start) = lines.next_row(&mut row) {
            if row.len() != model.width {
                return Err(self.ragged(&records, start, row.len(), model));
            }
            match may_spell
                .then(|| Self::with_spelled(&row, |_| false))
                .flatten()
            {
                Some(values) => facts.add_values(&values),
                None => facts.add(&row),
            }
            last = Some(start);
        }
        Ok(last)
    }

    /// Gives the offset of the last row.
    fn rows(
        &mut self,
        mut records: Records<'_>,
        model: &Model,
        survey: &mut Survey,
    ) -> Result<Option<usize>, Diagnostic> {
        let (text, mut row, mut last) = (records.text, Row::new(), None);
        let may_spell = self.has_spelled_values(&records);
        while let Some(start) = records
            .next_row(&mut row)
            .map_err(|it| self.misquoted(text, it))?
        {
            // A separator after the last column that a header names starts no field.
            if model.is_header && row.len() == model.width + 1 {
                row.pop_if(|last| last.is_empty());
            }
            if row.len() != model.width {
                return Err(self.ragged(&records, start, row.len(), model));
            }
            let mut args = Vec::with_capacity(model.taken.len());
            for (column, &at) in model.taken.iter().enumerate() {
                let field = &*row[at];
                let value = read(field, self.columns.kind(column), records.delimiter);
                let value = value.map_err(|wanted| {
                    let error = Diagnostic::error(format!("`{field}` is not {wanted}"));
                    let error = error.at(self.line(text, start), format!("in field {}", at + 1));
                    self.against_declaration(error)
                })?;
                survey.note(start, column, field, value);
                args.push(value);
            }
            let is_text = |column| self.columns.kind(column).is_some();
            let values = may_spell.then(|| Self::with_spelled(&args, is_text));
            let mut facts = self
                .update
                .facts(self.predicate, args.len(), Some(model.place));
            match values.flatten() {
                Some(values) => facts.add_values(&values),
                None => facts.add(&args),
            }
            last = Some(start);
        }
        Ok(last)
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
            width if width == fields + 1 && self.sources.snippet(model.place).as_bytes().last() == Some(&records.delimiter) => "end every row with a separator, or none".to_owned(),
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

/// A field, or what it should have been. A column of numbers may have thousands separators.
fn read(field: &str, kind: Option<ColumnType>, delimiter: u8) -> Result<Scalar<'_>, &'static str> {
    typed(field, kind, delimiter != b',').or_else(|wanted| {
        // Where commas separate fields, they hardly also mark decimals.
        let is_clear = !is_ambiguous(field) || delimiter == b',' && field.contains(',');
        let number = plain(field, Decimal::Point).or_else(|| plain(field, Decimal::Comma));
        match typed(&number.filter(|_| is_clear).ok_or(wanted)?, kind, false)? {
            Scalar::Int(int) => Ok(Scalar::Int(int)),
            Scalar::Float(float) => Ok(Scalar::Float(float)),
            Scalar::Symbol(_) => Err(wanted),
        }
    })
}
