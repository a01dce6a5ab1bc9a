//! The types of SQL Server's Transact-SQL.

use crate::dialects::types::{
    Class, STANDARD_NAMES, TypeName, Types, collated_text, decimal, exact, integer, temporal,
};
use crate::types::{Capacity, Family, Slack};

pub const TYPES: Types = Types {
    names: &[NAMES, STANDARD_NAMES],
    truth: "bit",
    text_follows_session: true,
    national_text: "nvarchar",
    divides_exactly: true,
    plus_joins_text: true,
    ..Types::STANDARD
};

const NAMES: &[TypeName] = &[
    integer("tinyint", Capacity::unsigned(8)),
    decimal("decimal, dec, numeric", Slack::None).holding(Capacity::decimal(18, 0)),
    collated_text("char, character, varchar, character varying"),
    collated_text("nchar, nvarchar, sysname, national character, national character varying")
        .class(Class::Shared("unicode collate default")),
    exact("text, ntext", Family::Text).unknown_equality(),
    exact("bit, money, smallmoney, uniqueidentifier", Family::Other),
    temporal("datetime, datetime2, smalldatetime"),
    temporal("datetimeoffset").class(Class::OfWords).loose(),
    exact("timestamp, rowversion", Family::Binary),
    // Binary values are padded with zeros to be compared.
    exact("varbinary", Family::Binary)
        .class(Class::OfWords)
        .loose(),
];
