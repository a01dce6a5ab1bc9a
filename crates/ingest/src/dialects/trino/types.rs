//! The types of Trino.

use crate::dialects::types::{STANDARD_NAMES, TypeName, Types, exact, integer};
use crate::types::{Capacity, Family};

pub const TYPES: Types = Types {
    names: &[NAMES, STANDARD_NAMES],
    divides_exactly: true,
    ..Types::STANDARD
};

const NAMES: &[TypeName] = &[
    integer("tinyint", Capacity::signed(8)),
    // It is padded with blanks to be compared.
    exact("char", Family::Text),
    exact("ipaddress", Family::Other),
];
