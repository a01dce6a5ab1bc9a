//! The types of ClickHouse.

use crate::dialects::types::{
    STANDARD_NAMES, TypeName, Types, decimal, exact, float, integer, temporal, text,
};
use crate::types::{Capacity, Family, Slack};

pub const TYPES: Types = Types {
    names: &[NAMES, STANDARD_NAMES],
    truth: "uint8",
    text: "string",
    exact_digits: 0,
    ..Types::STANDARD
};

const NAMES: &[TypeName] = &[
    integer(
        "int8, int16, int32, int64, int128, int256",
        Capacity::Unknown,
    ),
    integer(
        "uint8, uint16, uint32, uint64, uint128, uint256",
        Capacity::Unknown,
    ),
    decimal("decimal32, decimal64, decimal128, decimal256", Slack::None),
    float("float32, float64"),
    text("string"),
    exact("fixedstring", Family::Text),
    temporal("date32, datetime, datetime64"),
    exact("enum, enum8, enum16, ipv4, ipv6", Family::Other),
];
