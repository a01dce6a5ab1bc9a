//! The phrases by which a script shows its dialect.

/// Phrases with `|` between them, by weight: 9 where no other dialect has them, 4 where few do, and
/// less for the rest. `^` is the start of a statement, `¶` the start of a line, `_` any name, `0` a
/// number, `@_` a variable, `LONE/` a line with only a slash, and a lone
/// quote stands for any text in such quotes.
pub type Signs = &'static [(usize, &'static str)];

/// What all but the smallest databases have.
pub const COMMON_DDL: &str = "CREATE SCHEMA|CREATE SEQUENCE|CREATE TYPE|CREATE FUNCTION|CREATE PROCEDURE|\
    ADD CONSTRAINT|ADD PRIMARY|ADD UNIQUE|ADD FOREIGN";

pub const STRING_COLUMN: &str =
    "_ STRING ,|_ STRING )|_ STRING NOT|_ STRING PRIMARY|_ STRING COMMENT";

/// Databases that are not described here, and that record keys without enforcing them.
pub const STRANGERS: &[(&str, &str)] = &[
    ("Vertica", "SEGMENTED BY|UNSEGMENTED ALL|CREATE PROJECTION"),
    ("Netezza", "DISTRIBUTE ON|ORGANIZE ON"),
    (
        "Doris or StarRocks",
        ") BUCKETS|) DUPLICATE KEY (|OLAP DUPLICATE KEY|ENGINE = OLAP",
    ),
];
