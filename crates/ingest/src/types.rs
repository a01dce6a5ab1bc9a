//! What a column's type says about equality.
//!
//! `a = b` means that two columns agree only if both compare the same way; and a function of a
//! column gives equal results for equal inputs only if equal inputs cannot be told apart.

use crate::Dialect;
use crate::script::scanner::is_keyword;

pub const NUMBER: &str = "number";
pub const TEXT: &str = "text";

/// How far equal values of a type can differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Slack {
    /// Not at all.
    None,
    /// In scale or in the sign of zero, like 2.5 and 2.50.
    Number,
    /// In some other or unknown way, like 'a' and 'A' under NOCASE.
    #[default]
    Loose,
}

/// The default is a type about which nothing is known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SqlType {
    pub name: String,
    /// Types of one class compare with each other without loss, by one notion of equality.
    pub class: Option<String>,
    pub slack: Slack,
}

impl SqlType {
    pub fn new(name: &str, class: &str, slack: Slack) -> Self {
        Self {
            name: name.to_owned(),
            class: Some(class.to_owned()),
            slack,
        }
    }

    /// A built-in type from its lower-case spelling, or a type of which only the name is known.
    pub fn builtin(spelling: &str, dialect: Dialect) -> Self {
        match dialect {
            Dialect::Postgres => postgres(spelling),
            Dialect::Sqlite => sqlite(spelling),
            _ => other(spelling, dialect),
        }
    }

    /// The type of a bare NULL, which takes on that of whatever it meets.
    pub fn null() -> Self {
        Self {
            name: "unknown".to_owned(),
            class: None,
            slack: Slack::None,
        }
    }

    pub fn is_null(&self) -> bool {
        *self == Self::null()
    }

    pub fn is_of(&self, class: &str) -> bool {
        self.class.as_deref() == Some(class)
    }

    pub fn is_integer(&self) -> bool {
        matches!(&*self.name, "int2" | "int4" | "int8")
    }

    pub fn is_text(&self) -> bool {
        self.class
            .as_ref()
            .is_some_and(|class| class.split(' ').next() == Some(TEXT))
    }

    pub fn compares_with(&self, other: &Self) -> bool {
        self.class.is_some() && self.class == other.class
    }

    /// The type of a column that holds values of both.
    pub fn unify(&self, other: &Self) -> Self {
        if self == other {
            return self.clone();
        }
        let is_float = |it: &Self| it.name == "real";
        match self.class.as_deref().filter(|_| self.compares_with(other)) {
            Some(NUMBER) if self.is_integer() && other.is_integer() => {
                Self::new((&self.name).max(&other.name), NUMBER, Slack::None)
            }
            // SQLite gives such a column the affinity of one branch, and which is not defined.
            Some(NUMBER) if is_float(self) || is_float(other) => Self::default(),
            Some(NUMBER) => Self::new("numeric", NUMBER, Slack::Number),
            Some(TEXT) => Self::new(TEXT, TEXT, self.slack.max(other.slack)),
            Some(class) => Self::new(class, class, Slack::Loose),
            None => Self::default(),
        }
    }

    /// The type under a collation. One that may call different texts equal makes its own class.
    pub fn collated(self, collation: &str, dialect: Dialect) -> Self {
        if is_bytewise(collation, dialect) {
            return self;
        }
        Self {
            class: self.class.map(|class| {
                let plain = class.split(" collate ").next().unwrap_or_default();
                format!("{plain} collate {collation}")
            }),
            slack: Slack::Loose,
            ..self
        }
    }
}

/// Whether a collation is built in and calls only identical texts equal.
fn is_bytewise(collation: &str, dialect: Dialect) -> bool {
    let is_locale = matches!(collation.as_bytes(), [b'a'..=b'z', b'a'..=b'z', b'_', b'A'..=b'Z', b'A'..=b'Z', rest @ ..]
        if rest.is_empty() || rest.starts_with(b"."));
    match dialect {
        Dialect::Sqlite => collation == "binary",
        Dialect::Duckdb => matches!(collation, "binary" | "c" | "posix"),
        Dialect::Postgres => {
            is_locale
                || collation.ends_with("-x-icu")
                || matches!(collation, "C" | "POSIX" | "default" | "ucs_basic")
        }
        _ => false,
    }
}

fn postgres(spelling: &str) -> SqlType {
    let spelling = spelling.strip_prefix("pg_catalog.").unwrap_or(spelling);
    let (base, modifier) = match spelling
        .split_once('(')
        .and_then(|(before, rest)| Some((before, rest.split_once(')')?)))
    {
        Some((before, (inside, after))) => (format!("{before}{after}"), format!("({inside})")),
        None => (spelling.to_owned(), String::new()),
    };
    let has_modifier = !modifier.is_empty();
    let (name, class, slack) = match &*base {
        "smallint" | "int2" | "smallserial" | "serial2" => ("int2", NUMBER, Slack::None),
        "integer" | "int" | "int4" | "serial" | "serial4" => ("int4", NUMBER, Slack::None),
        "bigint" | "int8" | "bigserial" | "serial8" => ("int8", NUMBER, Slack::None),
        "numeric" | "decimal" | "dec" if has_modifier => ("numeric", NUMBER, Slack::None),
        "numeric" | "decimal" | "dec" => ("numeric", NUMBER, Slack::Number),
        "real" | "float4" => ("float4", "float4", Slack::Number),
        "double precision" | "float8" | "float" if !has_modifier => {
            ("float8", "float8", Slack::Number)
        }
        "text" => (TEXT, TEXT, Slack::None),
        "varchar" | "character varying" | "char varying" => ("varchar", TEXT, Slack::None),
        "bpchar" if !has_modifier => ("bpchar", "char", Slack::Loose),
        "char" | "character" | "bpchar" => ("char", "char", Slack::None),
        "boolean" | "bool" => ("bool", "bool", Slack::None),
        "timestamp" | "timestamp without time zone" => ("timestamp", "timestamp", Slack::None),
        "timestamptz" | "timestamp with time zone" => ("timestamptz", "timestamptz", Slack::None),
        "time" | "time without time zone" => ("time", "time", Slack::None),
        "date" | "uuid" | "bytea" | "money" | "oid" | "name" | "inet" | "cidr" | "macaddr" => {
            (&*base, &*base, Slack::None)
        }
        "interval" | "jsonb" | "citext" => (&*base, &*base, Slack::Loose),
        _ => {
            let name = spelling.to_owned();
            return SqlType {
                name,
                ..SqlType::default()
            };
        }
    };
    SqlType::new(&format!("{name}{modifier}"), class, slack)
}

/// SQLite's rules for a column's affinity, in its order.
fn sqlite(spelling: &str) -> SqlType {
    let has = |parts: &[&str]| parts.iter().any(|part| spelling.contains(part));
    if has(&["int"]) {
        SqlType::new("integer", NUMBER, Slack::None)
    } else if has(&["char", "clob", "text"]) {
        SqlType::new(TEXT, TEXT, Slack::None)
    } else if spelling.is_empty() || spelling == "any" || has(&["blob"]) {
        // With no affinity, 1 and 1.0 are both stored as they come.
        SqlType::new("blob", "blob", Slack::Loose)
    } else if has(&["real", "floa", "doub"]) {
        SqlType::new("real", NUMBER, Slack::Number)
    } else {
        SqlType::new("numeric", NUMBER, Slack::None)
    }
}

/// The types that the other dialects share. MySQL and SQL Server ignore trailing blanks, and by
/// default case, so their text is loose and of a class that depends on its collation.
fn other(spelling: &str, dialect: Dialect) -> SqlType {
    use Dialect::{Duckdb, Mysql, Oracle, Tsql};
    let plain = spelling.strip_prefix("national ").unwrap_or(spelling);
    let base = plain.split(['(', ' ']).next().unwrap_or_default();
    let is = |names| is_keyword(base, names);
    let has_scale = spelling.contains('(') || matches!(dialect, Mysql | Tsql | Duckdb);
    let (class, slack) = match dialect {
        // ZEROFILL shows in text, and an array is not its element.
        _ if spelling.contains(['[', '<']) || spelling.contains("zerofill") => {
            return SqlType {
                name: spelling.to_owned(),
                ..SqlType::default()
            };
        }
        _ if is(
            "tinyint smallint mediumint int integer bigint int2 int4 int8 int64 hugeint serial \
                 utinyint usmallint uinteger ubigint",
        ) || dialect == Mysql && is("bool boolean") =>
        {
            (NUMBER, Slack::None)
        }
        _ if is("decimal dec numeric number bignumeric") && (has_scale || dialect == Oracle) => {
            (NUMBER, Slack::None)
        }
        _ if is("decimal dec numeric number bignumeric") => (NUMBER, Slack::Number),
        Mysql if is("char nchar character varchar nvarchar tinytext text mediumtext longtext") => {
            ("text collate default", Slack::Loose)
        }
        Tsql if is("char character varchar") => ("text collate default", Slack::Loose),
        Tsql if is("nchar nvarchar sysname") => ("unicode collate default", Slack::Loose),
        Oracle if is("char nchar character") => (spelling, Slack::None),
        _ if is("varchar varchar2 string")
            || is("text char character") && !matches!(dialect, Mysql | Tsql) =>
        {
            (TEXT, Slack::None)
        }
        _ if is("float real double float4 float8 float64 binary_float binary_double") => {
            (spelling, Slack::Number)
        }
        // Equal instants can be in different zones, and T-SQL pads binary values with zeros.
        _ if spelling.contains("zone")
            || is("datetimeoffset timestamp_tz")
            || dialect == Tsql && is("varbinary") =>
        {
            (base, Slack::Loose)
        }
        _ if is(
            "date bool boolean bit uuid uniqueidentifier money smallmoney smalldatetime year raw nvarchar2 \
                 datetime datetime2 timestamp timestamp_ntz time binary varbinary bytes",
        ) =>
        {
            (spelling, Slack::None)
        }
        _ if is("enum") => (spelling, Slack::None),
        _ => {
            return SqlType {
                name: spelling.to_owned(),
                ..SqlType::default()
            };
        }
    };
    SqlType::new(spelling, class, slack)
}
