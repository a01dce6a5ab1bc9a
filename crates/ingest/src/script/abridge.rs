//! Takes the data out of a dump as it is read, so that only its schema has to fit in memory.

use std::ops::Range;

use super::{Data, Script};
use crate::Dialect;
use crate::script::detect::{MOST_BYTES, detect};

/// Takes a script piece by piece, and keeps all but its data. Every line keeps its number.
#[derive(Default)]
pub struct Abridger {
    dialect: Option<Dialect>,
    kept: String,
    /// From the start of a statement that may be unfinished.
    pending: String,
    /// How long `pending` must get before it is read again, so that a long statement costs linear time.
    next_try: usize,
    is_in_rows: bool,
    delimiter: Option<String>,
    has_escapes: Option<bool>,
}

impl Abridger {
    /// The dialect is detected from the first piece, unless it is given.
    pub fn new(dialect: Option<Dialect>) -> Self {
        Self {
            dialect,
            ..Self::default()
        }
    }

    /// Adds the next piece of the script.
    pub fn push(&mut self, text: &str) {
        self.pending.push_str(text);
        if self.pending.len() >= self.next_try {
            let mut pending = std::mem::take(&mut self.pending);
            let whole_lines = pending.rfind('\n').map_or(0, |end| end + 1);
            pending.drain(..self.settle(&pending[..whole_lines]));
            (self.next_try, self.pending) = (2 * pending.len(), pending);
        }
    }

    /// The script without its data.
    pub fn finish(mut self) -> String {
        self.next_try = 0;
        self.push("");
        self.kept + &self.pending
    }

    /// Deals with the statements that are sure to be whole, and gives their length.
    fn settle(&mut self, text: &str) -> usize {
        let dialect = *self
            .dialect
            .get_or_insert_with(|| detect([text].into_iter()));
        let (delimiter, mut script) = (self.delimiter.clone(), Script::new(text, dialect));
        script.lexer.delimiter = delimiter.as_deref();
        script.lexer.has_escapes = self.has_escapes.unwrap_or(script.lexer.has_escapes);
        let mut done = 0;
        while done < text.len() {
            match self.is_in_rows {
                true => _ = script.skip_rows(),
                false => _ = script.read(),
            }
            let end = script.lexer.at;
            let data = match script.data.take() {
                Some(Data::Rows { range, are_closed }) => {
                    self.is_in_rows = !are_closed;
                    range
                }
                _ if end == text.len() => break,
                // The dialect is detected again from what is kept.
                Some(Data::Statement(start)) if self.kept.len() > MOST_BYTES => start..end,
                _ => end..end,
            };
            self.keep(text, done..end, data);
            self.delimiter = script.lexer.delimiter.map(str::to_owned);
            (self.has_escapes, done) = (Some(script.lexer.has_escapes), end);
        }
        done
    }

    fn keep(&mut self, text: &str, whole: Range<usize>, data: Range<usize>) {
        self.kept.push_str(&text[whole.start..data.start]);
        self.kept.extend(text[data.clone()].matches('\n'));
        self.kept.push_str(&text[data.end..whole.end]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The statements of a script, each with its line.
    fn statements(text: &str, dialect: Dialect) -> Vec<(usize, &str)> {
        let placed =
            |range: Range<usize>| (text[..range.start].matches('\n').count(), &text[range]);
        Script::new(text, dialect)
            .map(|it| placed(it.range))
            .collect()
    }

    #[test]
    fn statements_and_their_lines_survive_wherever_the_pieces_end() {
        let rows = "1\tCREATE TABLE no (a int);\n".repeat(40);
        let inserts = "INSERT INTO t VALUES ('a;\nDROP TABLE t;');\n".repeat(40);
        for (dialect, body) in [
            (
                Dialect::Postgres,
                format!(
                    "COPY t FROM stdin;\n{rows}\\.\n{inserts}CREATE FUNCTION f() AS $$\nINSERT INTO t VALUES (1);\n$$;\n"
                ),
            ),
            (
                Dialect::Mysql,
                format!(
                    "{inserts}INSERT INTO t VALUES ('\\';\n');\nDELIMITER ;;\nCREATE PROCEDURE p() BEGIN\nINSERT INTO t VALUES (1);\nEND;;\nINSERT INTO t VALUES (2);;\nDELIMITER ;\n"
                ),
            ),
            (
                Dialect::Tsql,
                format!("GO\n{inserts}GO\nINSERT t VALUES (1)\nCREATE TABLE u (a int)\nGO\n"),
            ),
            (
                Dialect::Oracle,
                format!("{inserts}BEGIN\nINSERT INTO t VALUES (1);\nEND;\n/\n"),
            ),
        ] {
            let start = format!("-- {}\nUSE d;\n", "x".repeat(MOST_BYTES));
            let rest = body.repeat(3) + "CREATE TABLE last (a int);";
            for size in [1, 7, 64, 1000] {
                let mut abridger = Abridger::new(Some(dialect));
                abridger.push(&start);
                rest.as_bytes()
                    .chunks(size)
                    .for_each(|it| abridger.push(str::from_utf8(it).unwrap()));
                let (short, whole) = (abridger.finish(), start.clone() + &rest);
                assert!(
                    statements(&short, dialect) == statements(&whole, dialect),
                    "{dialect:?} by {size}"
                );
                assert!(
                    short.len() - start.len() < rest.len() * 2 / 3,
                    "{dialect:?} by {size}"
                );
            }
        }
    }
}
