//! The types of Oracle.

use crate::dialects::types::{
    STANDARD_NAMES, TypeName, Types, decimal, exact, float, integer, temporal, text,
};
use crate::types::{Capacity, Family, Slack};

pub const TYPES: Types = Types {
    names: &[NAMES, STANDARD_NAMES],
    text: "varchar2",
    text_follows_session: true,
    empty_text_is_null: true,
    divides_exactly: true,
    ..Types::STANDARD
};

const NAMES: &[TypeName] = &[
    integer("smallint, int, integer", Capacity::decimal(38, 0)),
    // A number is stored without trailing zeros.
    decimal("number, decimal, dec, numeric", Slack::None),
    float("binary_float, binary_double"),
    text("varchar2, varchar").holding(Capacity::Bytes(1)),
    // These are padded with blanks to be compared, and so is a literal.
    exact("char, character, nchar, nvarchar2", Family::Text),
    exact("clob, nclob, long", Family::Text).unknown_equality(),
    exact("raw", Family::Binary),
    temporal("timestamp with local time zone").loose(),
];
