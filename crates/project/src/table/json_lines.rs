//! JSON Lines: each line an array, or an object with the same keys as the first.

use std::fmt;

use dlx_syntax::{Diagnostic, Value, counted};
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value as Json;

use super::Table;
use dlx_syntax::table::null;

/// A line's keys and values in their own order, which serde_json's objects would lose.
#[derive(Default)]
struct Line {
    keys: Vec<String>,
    values: Vec<Json>,
}

impl<'de> Visitor<'de> for Line {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(item) = items.next_element()? {
            self.values.push(item);
        }
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = members.next_entry()? {
            if self.keys.contains(&key) {
                return Err(serde::de::Error::custom(format!(
                    "the key `{key}` occurs twice"
                )));
            }
            self.keys.push(key);
            self.values.push(value);
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Line {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Self::default())
    }
}

fn value(json: &Json) -> Result<Value, String> {
    Ok(match json {
        Json::Null => null(),
        Json::Bool(truth) => truth.to_string().into(),
        Json::Number(number) => match (number.as_i64(), number.as_f64()) {
            (Some(int), _) => int.into(),
            (_, Some(float)) if number.is_f64() => Value::Float(float),
            _ => return Err(format!("{number} is too large for an integer")),
        },
        Json::String(text) => text.as_str().into(),
        Json::Array(items) => Value::List(None, items.iter().map(value).collect::<Result<_, _>>()?),
        Json::Object(members) => {
            let pair = |(key, json): (&String, _)| {
                Ok(Value::List(None, vec![key.as_str().into(), value(json)?]))
            };
            Value::set(
                members
                    .iter()
                    .map(pair)
                    .collect::<Result<Vec<_>, String>>()?,
            )
        }
    })
}

impl Line {
    fn fact(&self, first: &Line, taken: &[usize]) -> Result<Vec<Value>, String> {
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
            None => value(&self.values[at]),
            Some(key) => match self.keys.iter().position(|it| it == key) {
                Some(at) => value(&self.values[at]),
                None => Err(format!("this line lacks the key `{key}`")),
            },
        };
        taken.iter().map(field).collect()
    }
}

fn parse(line: &str) -> Result<Line, String> {
    serde_json::from_str(line).map_err(|error| {
        error
            .to_string()
            .replace(" at line 1 column ", " at column ")
    })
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
        let (origin, first) = (self.line(text, start), parse(first).unwrap_or_default());
        let taken = self
            .columns
            .places(&first.keys)
            .unwrap_or_else(|| (0..first.values.len()).collect());
        for (start, line) in lines {
            let fact = parse(line)
                .and_then(|it| it.fact(&first, &taken))
                .and_then(|it| self.columns.convert(it));
            let args = fact.map_err(|cause| {
                Diagnostic::error(cause)
                    .at(self.line(text, start), "in this line")
                    .help(
                        "write one object or array on each line, all with the same keys or length",
                    )
            })?;
            self.update.add_fact(self.predicate, &args, Some(origin));
        }
        Ok(())
    }
}
