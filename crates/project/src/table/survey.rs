//! Watches all the fields of a table, and finds those that may not mean what they are read as.

use dlx_syntax::ast::ColumnType;
use dlx_syntax::{Scalar, Value};

use super::numerals::{Decimal, is_ambiguous, is_integer, looks_like_number, loses_digits, plain};
use super::records::Row;

/// What a report's last row may be called, in lower case.
const TOTALS: &str = "total totals sum subtotal gesamt summe gesamtergebnis totale totaal totalt \
    summa somme suma razem итого всего 合计 总计 合計 합계";

/// Something to warn of.
pub struct Doubt {
    /// The offset of its row.
    pub row: usize,
    pub label: String,
    pub message: String,
    pub help: &'static str,
}

#[derive(Clone)]
struct Sighting {
    row: usize,
    field: String,
}

/// Of each kind of doubtful field, the first is kept.
#[derive(Clone, Default)]
struct Column {
    /// Its place in the file, counting from 1.
    place: usize,
    kind: Option<ColumnType>,
    numbers: usize,
    sum: f64,
    blanks: usize,
    /// Symbols that look like numbers, and other symbols.
    numerals: usize,
    texts: usize,
    numeral: Option<Sighting>,
    text: Option<Sighting>,
    padded: Option<Sighting>,
    inexact: Option<Sighting>,
    ambiguous: Option<Sighting>,
    /// By [`Decimal`]: whether some number can only have that mark.
    marks: [bool; 2],
}

pub struct Survey {
    columns: Vec<Column>,
    delimiter: u8,
    /// Whether a program wrote the file, which then has no totals and may mix kinds of values.
    is_raw: bool,
    total: Option<Sighting>,
}

fn starts_with_letter(field: &str) -> bool {
    matches!(field.as_bytes(), [b'a'..=b'z' | b'A'..=b'Z', ..])
}

fn sight(first: &mut Option<Sighting>, row: usize, field: &str) {
    first.get_or_insert_with(|| Sighting {
        row,
        field: field.to_owned(),
    });
}

impl Survey {
    /// `columns` are the fields that make a fact, counting from 0, and their types.
    pub fn new(
        columns: impl Iterator<Item = (usize, Option<ColumnType>)>,
        delimiter: u8,
        is_raw: bool,
    ) -> Self {
        let column = |(at, kind)| Column {
            place: at + 1,
            kind,
            ..Column::default()
        };
        Self {
            columns: columns.map(column).collect(),
            delimiter,
            is_raw,
            total: None,
        }
    }

    /// Takes note of a field of the row at an offset, and of what it is read as.
    #[inline]
    pub fn note(&mut self, row: usize, column: usize, field: &str, value: Scalar<'_>) {
        let Some(own) = self.columns.get_mut(column) else {
            return;
        };
        match value {
            // The commonest field of large inputs, and no doubt.
            Scalar::Symbol(_) if self.is_raw && starts_with_letter(field) => own.texts += 1,
            Scalar::Int(int) => {
                own.add(int as f64);
                if own.kind.is_some() {
                    own.note_marks(row, field);
                }
            }
            Scalar::Float(float) => {
                own.add(float);
                own.note_marks(row, field);
                if own.kind != Some(ColumnType::Float) && loses_digits(field, float) {
                    sight(&mut own.inexact, row, field);
                }
            }
            Scalar::Symbol(_) => {
                own.note_symbol(row, field);
                if !self.is_raw && matches!(field, "Total" | "TOTAL" | "Subtotal" | "Grand Total") {
                    sight(&mut self.total, row, field);
                }
            }
        }
    }

    /// The same for a row whose values have types of their own.
    pub fn note_values(&mut self, row: usize, values: &[Value]) {
        for (column, value) in self.columns.iter_mut().zip(values) {
            match value {
                Value::Int(_) | Value::Float(_) => column.numbers += 1,
                Value::Symbol(text) => column.note_symbol(row, text),
                Value::List(..) | Value::Set(_) => {}
            }
        }
    }

    /// The first doubt of each kind. `last` is the last row, with its offset.
    pub fn doubts(&self, last: Option<(usize, Row<'_>)>) -> Vec<Doubt> {
        let odd_row = last
            .filter(|_| !self.is_raw)
            .and_then(|it| self.odd_row(it.0, &it.1));
        let explained = odd_row.as_ref().map(|it| it.row);
        let kinds = [
            Self::numeral,
            Self::text,
            Self::padded,
            Self::inexact,
            Self::ambiguous,
        ];
        let firsts = kinds.map(|kind| self.columns.iter().find_map(|it| kind(self, it)));
        let firsts = firsts.into_iter().flatten();
        firsts
            .filter(|it| Some(it.row) != explained)
            .chain(odd_row)
            .collect()
    }

    fn numeral(&self, column: &Column) -> Option<Doubt> {
        let first = column.numeral.as_ref()?;
        let is_long = is_integer(&first.field) && first.field.parse::<i64>().is_err();
        let is_among_numbers = match column.numbers {
            0 => !self.is_raw && column.texts == 0 && first.field.contains([',', '.']),
            numbers => numbers + column.numerals > column.texts,
        };
        let is_readable =
            [Decimal::Point, Decimal::Comma].map(|it| plain(&first.field, it).is_some());
        let help = match () {
            () if is_long => {
                "it does not fit in 64 bits: give its column the type symbol or float in a .decl"
            }
            () if is_readable.contains(&true) => {
                "give its column a type, as in `.decl price(Item, Euros: float)`"
            }
            () => "write the number alone, or give its column the type symbol in a .decl",
        };
        is_among_numbers
            .then(|| column.doubt(first, "looks like a number, but is read as a symbol", help))
    }

    fn text(&self, column: &Column) -> Option<Doubt> {
        let first = column
            .text
            .as_ref()
            .filter(|_| !self.is_raw && column.numbers > column.texts)?;
        let help = "if its row holds units or names, take that out, or pass --skip-rows and --no-header; \
            if these are codes, give the column the type symbol in a .decl";
        Some(column.doubt(first, "is read as a symbol, in a column of numbers", help))
    }

    fn padded(&self, column: &Column) -> Option<Doubt> {
        let first = column.padded.as_ref().filter(|_| !self.is_raw)?;
        let help = "pass --trim, or give its column the type symbol in a .decl";
        Some(column.doubt(first, "is read with the blanks around it", help))
    }

    fn inexact(&self, column: &Column) -> Option<Doubt> {
        Some(column.doubt(column.inexact.as_ref()?, INEXACT, INEXACT_HELP))
    }

    fn ambiguous(&self, column: &Column) -> Option<Doubt> {
        let first = column.ambiguous.as_ref()?;
        let has_comma = first.field.contains(',');
        let [points, commas] = column.marks;
        let (is_doubtful, reading) = match (has_comma, self.delimiter) {
            (true, b',') => (
                commas,
                "is read as thousands, but its comma may be a decimal one",
            ),
            (true, _) => (
                points || !commas,
                "is read with a decimal comma, but may be thousands",
            ),
            (false, delimiter) => (
                commas || !points && delimiter == b';' && column.kind.is_none(),
                "is read with a decimal point, but may be thousands",
            ),
        };
        let help = "write numbers without thousands separators, and with a decimal point in a column of the type float";
        is_doubtful.then(|| column.doubt(first, reading, help))
    }

    /// A row of totals, or a note below the table.
    fn odd_row(&self, row: usize, last: &Row<'_>) -> Option<Doubt> {
        let filled: Vec<_> = last
            .iter()
            .map(|it| it.trim())
            .filter(|it| !it.is_empty())
            .collect();
        let label = filled.first()?.to_lowercase();
        let words: Vec<_> = label.trim_end_matches(':').split(' ').collect();
        let is_called_total = words.len() <= 3 && TOTALS.split(' ').any(|it| words.contains(&it));
        let is_sum = |column: &Column| {
            let value =
                plain(&last[column.place - 1], Decimal::Point).and_then(|it| it.parse().ok());
            let is_half = |it: f64| (column.sum - 2.0 * it).abs() < it.abs() * 1e-9;
            column.numbers > 2 && value.is_some_and(is_half)
        };
        let has_gaps_of_its_own = filled.len() < last.len()
            && self
                .columns
                .iter()
                .all(|it| it.blanks <= 1 && it.count() > 2);
        let has_numbers = self.columns.iter().any(|it| it.numbers > 1);
        let (row, what) = match &self.total {
            Some(total) if has_numbers => (total.row, format!("`{}` may be a total", total.field)),
            _ if is_called_total && has_numbers => (row, format!("`{}` may be a total", filled[0])),
            _ if has_gaps_of_its_own && self.columns.iter().any(is_sum) => {
                (row, "it holds the sum of those above".to_owned())
            }
            _ if has_gaps_of_its_own && filled.len() == 1 && filled[0].contains([' ', ':']) => {
                (row, format!("`{}` may be a note", filled[0]))
            }
            _ => return None,
        };
        Some(Doubt {
            row,
            label: "in this row".to_owned(),
            message: format!("this row is read as a fact, but {what}"),
            help: "if so, take the row out of the file, or pass it over in your rules",
        })
    }
}

pub const INEXACT: &str = "has more digits than a float keeps";
pub const INEXACT_HELP: &str =
    "give its column the type symbol in a .decl to keep them all, or float to round it";

impl Column {
    #[inline]
    fn add(&mut self, number: f64) {
        self.numbers += 1;
        self.sum += number;
    }

    fn count(&self) -> usize {
        self.numbers + self.numerals + self.texts + self.blanks
    }

    fn note_marks(&mut self, row: usize, field: &str) {
        if is_ambiguous(field) {
            sight(&mut self.ambiguous, row, field);
        } else if let Some(last) = field.rfind(['.', ',']) {
            // A mark that occurs twice separates thousands.
            let mark = &field[last..=last];
            self.marks[usize::from((mark == ",") != field[..last].contains(mark))] = true;
        }
    }

    fn note_symbol(&mut self, row: usize, field: &str) {
        let trimmed = field.trim();
        if trimmed.is_empty() {
            self.blanks += 1;
        } else if self.kind.is_some() {
            self.texts += 1;
        } else if trimmed.len() < field.len() {
            sight(&mut self.padded, row, field);
        } else if self.may_hold_numbers() && looks_like_number(field) {
            self.numerals += 1;
            sight(&mut self.numeral, row, field);
        } else {
            self.texts += 1;
            sight(&mut self.text, row, field);
        }
    }

    /// Spares a long column of dates or codes from being looked at closely.
    fn may_hold_numbers(&self) -> bool {
        self.texts < 1000 + self.numbers + self.numerals
    }

    fn doubt(&self, sighting: &Sighting, problem: &str, help: &'static str) -> Doubt {
        Doubt {
            row: sighting.row,
            label: format!("first in field {}", self.place),
            message: format!("`{}` {problem}", sighting.field),
            help,
        }
    }
}
