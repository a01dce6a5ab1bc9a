//! The types of Amazon Redshift.

use crate::dialects::types::{Class, STANDARD_NAMES, TypeName, Types, decimal, exact};
use crate::types::{Capacity, Family, Slack};

pub const TYPES: Types = Types {
    names: &[NAMES, STANDARD_NAMES],
    text_follows_session: true,
    divides_exactly: true,
    plus_joins_text: true,
    ..Types::STANDARD
};

const NAMES: &[TypeName] = &[
    decimal("decimal, dec, numeric", Slack::None).holding(Capacity::decimal(18, 0)),
    // Trailing blanks do not count in a comparison.
    exact("varchar, character varying, nvarchar, text", Family::Text)
        .class(Class::Shared("text collate default"))
        .loose(),
    exact("char, character, nchar, bpchar", Family::Text)
        .class(Class::Shared("char"))
        .loose(),
    exact("super", Family::Json).unknown_equality(),
    exact("varbyte, binary varying", Family::Binary),
    exact("geometry, geography, hllsketch", Family::Other).unknown_equality(),
];
