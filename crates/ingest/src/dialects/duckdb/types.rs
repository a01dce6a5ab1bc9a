//! The types of DuckDB.

use crate::dialects::types::{
    STANDARD_NAMES, TypeName, Types, decimal, exact, integer, temporal, text,
};
use crate::types::{Capacity, Family, Slack};

pub const TYPES: Types = Types {
    names: &[NAMES, STANDARD_NAMES],
    is_bytewise: |collation| ["binary", "c", "posix"].contains(&collation),
    national_text: "varchar",
    ..Types::STANDARD
};

const NAMES: &[TypeName] = &[
    integer("tinyint, int1", Capacity::signed(8)),
    integer("short, int16", Capacity::signed(16)),
    integer("signed, int32", Capacity::signed(32)),
    integer("long, int64", Capacity::signed(64)),
    integer("hugeint, int128", Capacity::signed(128)),
    integer("utinyint, uint8", Capacity::unsigned(8)),
    integer("usmallint, uint16", Capacity::unsigned(16)),
    integer("uinteger, uint32", Capacity::unsigned(32)),
    integer("ubigint, uint64", Capacity::unsigned(64)),
    // It meets a signed integer as a float.
    exact("uhugeint, uint128", Family::Integer),
    decimal("decimal, dec, numeric", Slack::None).holding(Capacity::decimal(18, 3)),
    text("text, string, char, character, bpchar, nvarchar"),
    exact("blob, bytea", Family::Binary),
    temporal("datetime, timestamp_s, timestamp_ms, timestamp_ns"),
    exact("enum, bit", Family::Other),
];
