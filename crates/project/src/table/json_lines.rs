//! JSON Lines: each line an array, or an object with the same keys as the first.

use dlx_syntax::ast::ColumnType;
use dlx_syntax::table::null;
use dlx_syntax::{Diagnostic, Value, counted};

use super::json::Json;
use super::numerals::{is_integer, loses_digits};
use super::reader::Table;
use super::survey::{INEXACT, INEXACT_HELP, Survey};

/// What is wrong with a line, and what to do.
struct Problem(String, &'static str);

impl From<String> for Problem {
    fn from(cause: String) -> Self {
        let help = "write one object or array on each line, all with the same keys or length";
        Self(cause, help)
    }
}

#[derive(Default)]
struct Line {
    keys: Vec<String>,
    values: Vec<Json>,
}

impl Line {
    fn parse(line: &str) -> Result<Self, String> {
        let (keys, values) = match Json::parse(line)? {
            Json::Array(items) => (Vec::new(), items),
            Json::Object(members) => members.into_iter().unzip(),
            _ => return Err("this line is no object and no array".to_owned()),
        };
        Ok(Self { keys, values })
    }

    fn fields(&self, first: &Line, taken: &[usize]) -> Result<Vec<&Json>, String> {
        if first.keys.is_empty() != self.keys.is_empty() {
            return Err("the lines must be all objects or all arrays".to_owned());
        } else if first.keys.is_empty() && self.values.len() != first.values.len() {
            let found = counted(self.values.len(), "item");
            return Err(format!(
                "this line has {found}, but the first has {}",
                first.values.len()
            ));
        } else if let Some(key) = self.keys.iter().find(|it| !first.keys.contains(it)) {
            return Err(format!("the first line has no key `{key}`"));
        }
        let field = |&at: &usize| match first.keys.get(at) {
            None => Ok(&self.values[at]),
            Some(key) => match self.keys.iter().position(|it| it == key) {
                Some(at) => Ok(&self.values[at]),
                None => Err(format!("this line lacks the key `{key}`")),
            },
        };
        taken.iter().map(field).collect()
    }
}

/// A value for a column of some type. `inexact` gets the first number that loses digits.
fn value(
    json: &Json,
    kind: Option<ColumnType>,
    inexact: &mut Option<String>,
) -> Result<Value, Problem> {
    let mut inner = |json| value(json, None, inexact);
    Ok(match json {
        Json::Null => null(),
        Json::Text(text) => text.as_str().into(),
        Json::Array(items) => Value::List(None, items.iter().map(inner).collect::<Result<_, _>>()?),
        Json::Object(members) => {
            let pairs = members
                .iter()
                .map(|(key, json)| Ok(Value::list([key.as_str().into(), inner(json)?])));
            Value::Set(pairs.collect::<Result<_, Problem>>()?)
        }
        Json::Number(text) => number(text, kind, inexact)?,
    })
}

fn number(
    text: &str,
    kind: Option<ColumnType>,
    inexact: &mut Option<String>,
) -> Result<Value, Problem> {
    if let Ok(int) = text.parse() {
        return Ok(Value::Int(int));
    }
    let float = text.parse().expect("it is a number of JSON");
    match kind {
        Some(ColumnType::Float) => {}
        _ if !is_integer(text) && !loses_digits(text, float) => {}
        Some(ColumnType::Symbol) => return Ok(text.into()),
        _ if is_integer(text) => {
            let help = "put it in quotes, or give its column the type symbol or float in a .decl";
            return Err(Problem(format!("{text} is too large for an integer"), help));
        }
        _ => _ = inexact.get_or_insert_with(|| text.to_owned()),
    }
    Ok(Value::Float(float))
}

impl Table<'_, '_> {
    pub(super) fn json_lines(&mut self, text: &str) -> Result<(), Diagnostic> {
        let starts = text.split_inclusive('\n').scan(0, |end, line| {
            Some((std::mem::replace(end, *end + line.len()), line.trim()))
        });
        let mut lines = starts.filter(|it| !it.1.is_empty()).peekable();
        let Some(&(start, first)) = lines.peek() else {
            return Ok(());
        };
        let (origin, first) = (
            self.line(text, start),
            Line::parse(first).unwrap_or_default(),
        );
        let taken = self
            .columns
            .places(&first.keys)
            .unwrap_or_else(|| (0..first.values.len()).collect());
        let columns = taken.iter().enumerate();
        let columns = columns.map(|(column, &at)| (at, self.columns.kind(column)));
        let (mut survey, mut inexact) = (Survey::new(columns, b',', true), None);
        for (start, line) in lines {
            let has_warned = inexact.is_some();
            let args = self.fact(line, &first, &taken, &mut inexact);
            let args = args.map_err(|Problem(cause, help)| {
                let place = self.line(text, start);
                Diagnostic::error(cause)
                    .at(place, "in this line")
                    .help(help)
            })?;
            if let Some(number) = inexact.as_ref().filter(|_| !has_warned) {
                let warning = Diagnostic::warning(format!("`{number}` {INEXACT}"));
                let warning = warning.at(self.line(text, start), "first in this line");
                self.update.report(warning.help(INEXACT_HELP));
            }
            survey.note_values(start, &args);
            self.update.add_fact(self.predicate, &args, Some(origin));
        }
        self.warn_of(text, survey.doubts(None));
        Ok(())
    }

    fn fact(
        &self,
        line: &str,
        first: &Line,
        taken: &[usize],
        inexact: &mut Option<String>,
    ) -> Result<Vec<Value>, Problem> {
        let line = Line::parse(line)?;
        let fields = line.fields(first, taken)?.into_iter().enumerate();
        let values = fields.map(|(at, json)| value(json, self.columns.kind(at), inexact));
        let converted = self.columns.convert(values.collect::<Result<_, _>>()?);
        converted.map_err(|cause| Problem(cause, "mend the value, or its column's type"))
    }
}
