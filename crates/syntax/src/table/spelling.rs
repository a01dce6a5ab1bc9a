//! Every value as a field of a `.facts` file, and back. A symbol is bare text unless that would be
//! read as something else. Then it is spelled as in a program, as sets and lists are.

use std::borrow::Cow;

use super::field::{null, value};
use crate::parser::max_nesting;
use crate::{Scalar, Value};

/// The row of a relation that has no columns.
pub const EMPTY_ROW: &str = "()";

/// The field for a value. In a column that `is_text`, no field is taken for a number or a list.
pub fn field_of(value: &Value, is_text: bool) -> Cow<'_, str> {
    match value {
        Value::Symbol(text) if !needs_quotes(text, is_text) => text.into(),
        // `1e16` is a code.
        Value::Float(_) => match value.to_string() {
            text if text.contains('.') || text.contains("e-") => text.into(),
            text => text.replace('e', ".0e").into(),
        },
        Value::List(Some(tag), _) if is_like_a_subscript(value) => {
            let text = value.to_string();
            match text.strip_prefix(tag).filter(|_| !text.starts_with('\'')) {
                Some(items) => format!("'{tag}'{items}").into(),
                None => text.into(),
            }
        }
        other => other.to_string().into(),
    }
}

/// The set, list or quoted symbol that a field stands for. It must be just what would be written for
/// that value, so `'abc'` and `[1, 2]` are plain text.
#[inline]
pub fn spelled(field: &str, is_text: bool) -> Option<Value> {
    if !matches!(field.as_bytes(), [.., b']' | b'}' | b'\'']) {
        return None;
    }
    let read = Reader(field).value(0)?;
    let is_exact = match &read {
        Value::Symbol(_) if !field.starts_with('\'') => false,
        Value::Symbol(text) if text == EMPTY_ROW => read.to_string() == field,
        Value::Symbol(_) => field_of(&read, false) == field,
        _ => !is_text && field_of(&read, false) == field,
    };
    is_exact.then_some(read)
}

fn needs_quotes(text: &str, is_text: bool) -> bool {
    text.contains(char::is_control)
        || text.starts_with('\u{feff}')
        || !is_text && !matches!(value(text), Scalar::Symbol(_))
        || spelled(text, is_text).is_some()
}

/// Texts like `int[]` and `args[0]` are too common to be taken for tagged lists.
fn is_like_a_subscript(list: &Value) -> bool {
    match list {
        _ if *list == null() => false,
        Value::List(_, items) => matches!(items[..], [] | [Value::Int(_) | Value::Symbol(_)]),
        _ => false,
    }
}

/// Reads what [`Value`] displays, many times faster than the grammar does. It lets some other texts
/// through, which comparing with the value's own spelling finds out.
struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn eat(&mut self, wanted: char) -> bool {
        let rest = self.0.strip_prefix(wanted);
        rest.inspect(|rest| self.0 = rest).is_some()
    }

    fn value(&mut self, depth: usize) -> Option<Value> {
        if self.eat('{') {
            return self.items('}', depth).map(Value::set);
        } else if self.eat('[') {
            return self.items(']', depth).map(Value::list);
        }
        let symbol = if self.eat('\'') {
            self.quoted()?
        } else {
            let word = self.0.split([',', '[', ']', '}']).next()?;
            self.0 = &self.0[word.len()..];
            if !word.starts_with(|c: char| c.is_ascii_lowercase()) {
                let float = || word.parse().ok().map(Value::Float).filter(Value::is_finite);
                return word.parse().ok().map(Value::Int).or_else(float);
            }
            word.to_owned()
        };
        Some(match self.eat('[') {
            true => Value::List(Some(symbol), self.items(']', depth)?),
            false => Value::Symbol(symbol),
        })
    }

    fn items(&mut self, closing: char, depth: usize) -> Option<Vec<Value>> {
        let mut items = Vec::new();
        while !self.eat(closing) {
            if depth > max_nesting() || !items.is_empty() && !self.eat(',') {
                return None;
            }
            items.push(self.value(depth + 1)?);
        }
        Some(items)
    }

    fn quoted(&mut self) -> Option<String> {
        let (mut text, mut rest) = (String::new(), self.0.chars());
        loop {
            text.push(match rest.next()? {
                '\'' => break,
                '\\' => match rest.next()? {
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    'u' => {
                        let (code, after) = rest.as_str().strip_prefix('{')?.split_once('}')?;
                        rest = after.chars();
                        char::from_u32(u32::from_str_radix(code, 16).ok()?)?
                    }
                    other => other,
                },
                other => other,
            });
        }
        self.0 = rest.as_str();
        Some(text)
    }
}
