//! The types of SQLite.

use crate::dialects::types::Types;
use crate::types::{Family, NUMBER, Slack, SqlType, TEXT};

pub const TYPES: Types = Types {
    names: &[],
    by_rule: Some(by_affinity),
    is_bytewise: |collation| collation == "binary",
    truth: "integer",
    text: "text",
    national_text: "text",
    exact_digits: 0,
    are_affinities: true,
    divides_exactly: true,
    ..Types::STANDARD
};

/// SQLite's rules for a column's affinity, in its order.
fn by_affinity(spelling: &str) -> SqlType {
    let has = |parts: &[&str]| parts.iter().any(|part| spelling.contains(part));
    let (name, family, class, slack) = if has(&["int"]) {
        ("integer", Family::Integer, NUMBER, Slack::None)
    } else if has(&["char", "clob", "text"]) {
        (TEXT, Family::Text, TEXT, Slack::None)
    } else if spelling.is_empty() || has(&["blob"]) {
        // With no affinity, 1 and 1.0 are both stored as they come.
        ("blob", Family::Binary, "blob", Slack::Loose)
    } else if has(&["real", "floa", "doub"]) {
        ("real", Family::Float, NUMBER, Slack::Number)
    } else {
        // It may keep −0.0 as a float.
        ("numeric", Family::Decimal, NUMBER, Slack::Number)
    };
    SqlType {
        family,
        ..SqlType::new(name, class, slack)
    }
}
