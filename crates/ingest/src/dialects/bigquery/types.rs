//! The types of BigQuery's GoogleSQL.

use crate::dialects::types::{
    STANDARD_NAMES, TypeName, Types, decimal, exact, float, integer, temporal, text,
};
use crate::types::{Capacity, Family, Slack};

pub const TYPES: Types = Types {
    names: &[NAMES, STANDARD_NAMES],
    truth: "bool",
    text: "string",
    exact_digits: 0,
    ..Types::STANDARD
};

const NAMES: &[TypeName] = &[
    integer(
        "int64, int, smallint, integer, bigint, tinyint, byteint",
        Capacity::signed(64),
    ),
    decimal(
        "numeric(), decimal(), bignumeric(), bigdecimal()",
        Slack::None,
    ),
    decimal("numeric, decimal", Slack::Number).holding(Capacity::decimal(38, 9)),
    decimal("bignumeric, bigdecimal", Slack::Number),
    float("float64"),
    text("string"),
    exact("bytes", Family::Binary),
    temporal("datetime"),
    exact("geography", Family::Other).unknown_equality(),
];
