//! A line of JSON with its keys in order and its numbers as written, which serde_json's values lose.

use std::collections::HashSet;
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

pub enum Json {
    Null,
    Number(String),
    /// A string, `true` or `false`.
    Text(String),
    Array(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    pub fn parse(line: &str) -> Result<Self, String> {
        let placed = |error: serde_json::Error| {
            let message = error
                .to_string()
                .replace(" at line 1 column ", " at column ");
            let rest = line
                .get(error.column().saturating_sub(1)..)
                .unwrap_or_default();
            match rest.split([',', ']', '}', ' ']).next() {
                _ if matches!(line, "[" | "{") => {
                    "this value goes on over several lines".to_owned()
                }
                Some(word) if !word.is_empty() && message.starts_with("expected value") => {
                    format!("`{word}` is not JSON, at column {}", error.column())
                }
                _ => message,
            }
        };
        let mut json: Self = serde_json::from_str(line).map_err(placed)?;
        json.spell_numbers(&mut numbers(line));
        Ok(json)
    }

    fn spell_numbers<'a>(&mut self, numbers: &mut impl Iterator<Item = &'a str>) {
        match self {
            Self::Number(text) => text.extend(numbers.next()),
            Self::Array(items) => items.iter_mut().for_each(|it| it.spell_numbers(numbers)),
            Self::Object(members) => members
                .iter_mut()
                .for_each(|it| it.1.spell_numbers(numbers)),
            Self::Null | Self::Text(_) => {}
        }
    }
}

/// The numbers of valid JSON, in order.
fn numbers(json: &str) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let ends_token = move |c: char| {
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        is_quoted || !(c.is_ascii_alphanumeric() || matches!(c, '-' | '+' | '.'))
    };
    let tokens = json.split(ends_token);
    tokens.filter(|it| it.starts_with(|c: char| c == '-' || c.is_ascii_digit()))
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Any)
    }
}

/// Leaves numbers blank.
struct Any;

impl<'de> Visitor<'de> for Any {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Json, E> {
        Ok(Json::Text(truth.to_string()))
    }

    fn visit_i64<E>(self, _: i64) -> Result<Json, E> {
        Ok(Json::Number(String::new()))
    }

    fn visit_u64<E>(self, _: u64) -> Result<Json, E> {
        Ok(Json::Number(String::new()))
    }

    fn visit_f64<E>(self, _: f64) -> Result<Json, E> {
        Ok(Json::Number(String::new()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Json, E> {
        Ok(Json::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Json, A::Error> {
        let items = std::iter::from_fn(|| items.next_element().transpose());
        items.collect::<Result<_, _>>().map(Json::Array)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Json, A::Error> {
        let members = std::iter::from_fn(|| members.next_entry().transpose());
        let members: Vec<(String, Json)> = members.collect::<Result<_, _>>()?;
        let mut keys = HashSet::new();
        if let Some((key, _)) = members.iter().find(|it| !keys.insert(&it.0)) {
            return Err(de::Error::custom(format!("the key `{key}` occurs twice")));
        }
        Ok(Json::Object(members))
    }
}
