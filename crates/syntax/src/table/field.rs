//! What a field of a table stands for.

use crate::ast::ColumnType;
use crate::{Scalar, Value};

/// What SQL's NULL and JSON's null are read as. No text or number equals it.
pub fn null() -> Value {
    Value::List(Some("null".to_owned()), Vec::new())
}

/// A number if the field is plainly one, so that codes like `007` and `1e5` stay symbols.
#[inline]
pub fn value(field: &str) -> Scalar<'_> {
    let may_be_number = matches!(field.as_bytes(), [b'-' | b'0'..=b'9', ..]);
    may_be_number
        .then(|| number(field))
        .flatten()
        .unwrap_or(Scalar::Symbol(field))
}

#[inline]
fn number(field: &str) -> Option<Scalar<'_>> {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = field.strip_prefix('-').unwrap_or(field);
    let parted = |text, marks: &[char]| match str::split_once(text, marks) {
        Some((before, after)) => (before, Some(after)),
        None => (text, None),
    };
    let (mantissa, exponent) = parted(unsigned, &['e', 'E']);
    let (whole, fraction) = parted(mantissa, &['.']);
    let is_plain = digits(whole) && (whole == "0" || !whole.starts_with('0')) && field != "-0";
    let float = || field.parse().ok().filter(|it: &f64| it.is_finite());
    match (fraction, exponent) {
        _ if !is_plain || !fraction.is_none_or(digits) => None,
        (None, None) => field.parse().ok().map(Scalar::Int),
        (None, Some(power)) if whole.len() > 1 || !power.starts_with(['+', '-']) => None,
        _ => float().map(Scalar::Float),
    }
}

/// A field of a column that may have a declared type, or what it should have been.
pub fn typed(
    field: &str,
    kind: Option<ColumnType>,
    has_decimal_comma: bool,
) -> Result<Scalar<'_>, &'static str> {
    let int = || field.trim().parse().ok().map(Scalar::Int);
    let float = || {
        let text = field
            .trim()
            .replacen(',', ".", usize::from(has_decimal_comma));
        text.parse()
            .ok()
            .filter(|it: &f64| it.is_finite())
            .map(Scalar::Float)
    };
    match kind {
        None => Ok(value(field)),
        Some(ColumnType::Symbol) => Ok(Scalar::Symbol(field)),
        Some(ColumnType::Int) => int().ok_or("an integer of 64 bits"),
        Some(ColumnType::Float) => float().ok_or("a number"),
        Some(ColumnType::Number) => int().or_else(float).ok_or("a number"),
    }
}
