//! Values as texts whose bytes compare as the values do, so that a database's own `=`, `<`, `min`
//! and ORDER BY serve for all of them. `postgres/runtime/values.sql` has the same rules in SQL.
//!
//! | Value | Text |
//! |---|---|
//! | integer from 0 | a letter from `B` on that counts the digits, and the digits |
//! | negative integer | `A`, and 19 digits of its distance from the least one |
//! | float | its floor as an integer (`@` below them all), `.`, and its bits in hexadecimal |
//! | symbol | `a`, and the text, with bytes 0 to 2 as byte 2 and a digit |
//! | list, set | `l` and any tag, or `s`; then [`END`]; then each item, one level down, and [`END`] |

use dlx_syntax::Value;

/// Sorts before all that a value may go on with.
pub const END: &str = "\u{1}\u{2}";
/// Starts an [`END`] at any depth.
pub const MARK: &str = "\u{1}";
/// What a [`MARK`] becomes one level down.
pub const DEEPER: &str = "\u{1}\u{3}";

fn nested(text: &str) -> String {
    text.replace(MARK, DEEPER)
}

/// The encoded items of a list or a set.
pub fn items(text: &str) -> Option<impl Iterator<Item = String>> {
    let (_, items) = text.split_once(END)?;
    Some(
        items
            .split_terminator(END)
            .map(|it| it.replace(DEEPER, MARK)),
    )
}

pub fn int(int: i64) -> String {
    if int < 0 {
        return format!("A{:019}", int.abs_diff(i64::MIN));
    }
    let digits = int.to_string();
    format!("{}{digits}", char::from(b'A' + digits.len() as u8))
}

fn symbol(text: &str) -> String {
    let escaped = text.replace('\u{2}', "\u{2}2").replace('\u{1}', "\u{2}1");
    format!("a{}", escaped.replace('\0', "\u{2}0"))
}

fn collection<'a>(head: String, items: impl IntoIterator<Item = &'a Value>) -> String {
    let append = |text: String, item| text + &nested(&encode(item)) + END;
    items.into_iter().fold(head + END, append)
}

pub fn encode(value: &Value) -> String {
    match value {
        Value::Int(number) => int(*number),
        Value::Float(float) => {
            let floor = match *float < i64::MIN as f64 {
                true => "@".to_owned(),
                false => int(float.floor() as i64),
            };
            let bits = float.abs().to_bits() as i64;
            format!(
                "{floor}.{:016x}",
                if *float < 0.0 { i64::MAX - bits } else { bits }
            )
        }
        Value::Symbol(text) => symbol(text),
        Value::List(tag, items) => collection(
            format!("l{}", tag.as_deref().map(symbol).unwrap_or_default()),
            items,
        ),
        Value::Set(items) => collection("s".to_owned(), items),
    }
}

pub fn decode(text: &str) -> Option<Value> {
    let (kind, body) = text.split_at_checked(1)?;
    let unescaped = |text: &str| {
        text.replace("\u{2}0", "\0")
            .replace("\u{2}1", "\u{1}")
            .replace("\u{2}2", "\u{2}")
    };
    let items = || Some(items(text)?.map(|it| decode(&it)));
    Some(match (kind, body.split_once('.')) {
        ("a", _) => Value::Symbol(unescaped(body)),
        ("s", _) => Value::Set(items()?.collect::<Option<_>>()?),
        ("l", _) => {
            let tag = body.split_once(END)?.0.strip_prefix('a').map(unescaped);
            Value::List(tag, items()?.collect::<Option<_>>()?)
        }
        (_, Some((_, bits))) => {
            let bits = i64::from_str_radix(bits, 16).ok()?;
            Value::Float(match kind <= "A" {
                true => -f64::from_bits((i64::MAX - bits) as u64),
                false => f64::from_bits(bits as u64),
            })
        }
        ("A", None) => Value::Int(i64::MIN + body.parse::<i64>().ok()?),
        (_, None) => Value::Int(body.parse().ok()?),
    })
}
