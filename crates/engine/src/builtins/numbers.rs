//! Arithmetic. Integers stay integers; a float among the arguments makes the result a float.

use super::{Fault, Outcome, collections, wrong_kind};
use crate::values::{Id, Values, View};

pub fn integer(values: &Values, id: Id) -> Result<i64, Fault> {
    match values.view(id) {
        View::Int(int) => Ok(int),
        _ => wrong_kind("an integer", id),
    }
}

fn float(values: &Values, id: Id) -> Result<f64, Fault> {
    match values.view(id) {
        View::Int(int) => Ok(int as f64),
        View::Float(float) => Ok(float.get()),
        _ => wrong_kind("a number", id),
    }
}

fn int_result(values: &mut Values, int: Option<i64>) -> Outcome {
    Ok(Some(values.int(int.ok_or(Fault::Overflow)?)))
}

fn float_result(values: &mut Values, float: f64) -> Outcome {
    if !float.is_finite() {
        return Err(Fault::Overflow);
    }
    Ok(Some(values.float(float)))
}

#[inline]
fn binary(
    values: &mut Values,
    args: &[Id],
    on_ints: impl Fn(i64, i64) -> Option<i64>,
    on_floats: impl Fn(f64, f64) -> f64,
) -> Outcome {
    if let (View::Int(a), View::Int(b)) = (values.view(args[0]), values.view(args[1])) {
        return int_result(values, on_ints(a, b));
    }
    let result = on_floats(float(values, args[0])?, float(values, args[1])?);
    float_result(values, result)
}

fn unary(
    values: &mut Values,
    id: Id,
    on_int: fn(i64) -> Option<i64>,
    on_float: fn(f64) -> f64,
) -> Outcome {
    match values.view(id) {
        View::Int(int) => int_result(values, on_int(int)),
        _ => float_result(values, on_float(float(values, id)?)),
    }
}

fn check_divisor(values: &Values, id: Id) -> Result<(), Fault> {
    if float(values, id)? == 0.0 {
        return Err(Fault::DivisionByZero);
    }
    Ok(())
}

pub fn add(values: &mut Values, args: &[Id]) -> Outcome {
    binary(values, args, i64::checked_add, |a, b| a + b)
}

pub fn subtract(values: &mut Values, args: &[Id]) -> Outcome {
    match values.view(args[0]) {
        View::Set(_) => collections::difference(values, args),
        View::Int(_) | View::Float(_) => binary(values, args, i64::checked_sub, |a, b| a - b),
        _ => wrong_kind("a number or a set", args[0]),
    }
}

pub fn multiply(values: &mut Values, args: &[Id]) -> Outcome {
    binary(values, args, i64::checked_mul, |a, b| a * b)
}

pub fn divide(values: &mut Values, args: &[Id]) -> Outcome {
    check_divisor(values, args[1])?;
    binary(values, args, i64::checked_div, |a, b| a / b)
}

pub fn remainder(values: &mut Values, args: &[Id]) -> Outcome {
    check_divisor(values, args[1])?;
    binary(values, args, |a, b| Some(a.wrapping_rem(b)), |a, b| a % b)
}

pub fn negate(values: &mut Values, args: &[Id]) -> Outcome {
    unary(values, args[0], i64::checked_neg, |float| -float)
}

pub fn abs(values: &mut Values, args: &[Id]) -> Outcome {
    unary(values, args[0], i64::checked_abs, f64::abs)
}

pub fn pow(values: &mut Values, args: &[Id]) -> Outcome {
    let (base, power) = (float(values, args[0])?, float(values, args[1])?);
    if base < 0.0 && power.fract() != 0.0 {
        return wrong_kind("a whole power for a negative base", args[1]);
    }
    if power < 0.0 {
        check_divisor(values, args[0])?;
        return float_result(values, base.powf(power));
    }
    let on_ints = |base: i64, power| base.checked_pow(u32::try_from(power).ok()?);
    binary(values, args, on_ints, f64::powf)
}

pub fn sqrt(values: &mut Values, args: &[Id]) -> Outcome {
    match float(values, args[0])? {
        ..0.0 => wrong_kind("a number that is not negative", args[0]),
        number => float_result(values, number.sqrt()),
    }
}

fn to_integer(values: &mut Values, id: Id, rounding: fn(f64) -> f64) -> Outcome {
    if let View::Int(_) = values.view(id) {
        return Ok(Some(id));
    }
    let whole = rounding(float(values, id)?) as i128;
    int_result(values, whole.try_into().ok())
}

pub fn floor(values: &mut Values, args: &[Id]) -> Outcome {
    to_integer(values, args[0], f64::floor)
}

pub fn ceil(values: &mut Values, args: &[Id]) -> Outcome {
    to_integer(values, args[0], f64::ceil)
}

pub fn round(values: &mut Values, args: &[Id]) -> Outcome {
    to_integer(values, args[0], f64::round)
}

pub fn to_float(values: &mut Values, args: &[Id]) -> Outcome {
    float_result(values, float(values, args[0])?)
}

/// The exact sum of the integers, and the sum of the floats if there are any. Neither depends on
/// the order of the items.
fn totals(values: &Values, items: &[Id]) -> Result<(i128, Option<f64>), Fault> {
    let (mut ints, mut floats) = (0, Vec::new());
    for &item in items {
        match values.view(item) {
            View::Int(int) => ints += i128::from(int),
            _ => floats.push(float(values, item)?),
        }
    }
    floats.sort_by(f64::total_cmp);
    Ok((ints, floats.into_iter().reduce(|a, b| a + b)))
}

pub fn sum(values: &mut Values, items: &[Id]) -> Outcome {
    match totals(values, items)? {
        (ints, None) => int_result(values, ints.try_into().ok()),
        (ints, Some(floats)) => float_result(values, ints as f64 + floats),
    }
}

pub fn mean(values: &mut Values, items: &[Id]) -> Outcome {
    if items.is_empty() {
        return Ok(None);
    }
    let (ints, floats) = totals(values, items)?;
    let total = ints as f64 + floats.unwrap_or(0.0);
    float_result(values, total / items.len() as f64)
}
