//! The types of MySQL and MariaDB.

use crate::dialects::types::{
    STANDARD_NAMES, TypeName, Types, collated_text, decimal, exact, integer, temporal,
};
use crate::types::{Capacity, Family, Slack};

pub const TYPES: Types = Types {
    names: &[NAMES, STANDARD_NAMES],
    truth: "int",
    text_follows_session: true,
    exact_digits: 65,
    text_meets_number_as_float: true,
    has_null_dates: true,
    zoned_by_session: Some("timestamp"),
    divides_exactly: true,
    ..Types::STANDARD
};

/// ZEROFILL shows in text, and BINARY, ASCII and UNICODE choose a collation, so none of them is listed.
const NAMES: &[TypeName] = &[
    integer("tinyint, int1, bool, boolean", Capacity::signed(8)),
    integer("mediumint, int3, middleint", Capacity::signed(24)),
    integer("serial", Capacity::unsigned(64)),
    // The names of CAST. It wraps between the two, so neither holds the other.
    integer("signed, signed integer, signed int", Capacity::signed(64)),
    integer(
        "unsigned, unsigned integer, unsigned int",
        Capacity::unsigned(64),
    ),
    decimal("decimal, dec, numeric, fixed", Slack::None).holding(Capacity::decimal(10, 0)),
    collated_text(
        "char, character, varchar, character varying, tinytext, text, mediumtext, longtext",
    ),
    exact(
        "nchar, nvarchar, national char, national varchar, set",
        Family::Text,
    )
    .unknown_equality(),
    exact("enum, bit", Family::Other),
    exact("tinyblob, blob, mediumblob, longblob", Family::Binary).unknown_equality(),
    temporal("datetime, year"),
];
