//! The dialects, and telling them apart.

use dlx_syntax::{Diagnostic, FileId, Sources, Span};

use super::lexer::{Kind, Lexeme, Lexer};

/// PostgreSQL cuts names to this many bytes.
pub const MAX_NAME_BYTES: usize = 63;
/// Detection stops once it has seen this many signs.
const ENOUGH_SIGNS: usize = 200;

/// A dialect of SQL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// PostgreSQL.
    Postgres,
    /// SQLite.
    Sqlite,
}

impl Dialect {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Postgres => "postgres",
            Self::Sqlite => "sqlite",
        }
    }

    pub(crate) fn default_schema(self) -> &'static str {
        match self {
            Self::Postgres => "public",
            Self::Sqlite => "main",
        }
    }

    pub(crate) fn temporary_schema(self) -> &'static str {
        match self {
            Self::Postgres => "pg_temp",
            Self::Sqlite => "temp",
        }
    }

    pub(crate) fn grammar(self) -> &'static dyn sqlparser::dialect::Dialect {
        match self {
            Self::Postgres => &sqlparser::dialect::PostgreSqlDialect {},
            Self::Sqlite => &sqlparser::dialect::SQLiteDialect {},
        }
    }

    /// A name as the database stores or matches it.
    pub(crate) fn fold(self, name: &str, is_quoted: bool) -> String {
        match self {
            Self::Sqlite => name.to_ascii_lowercase(),
            Self::Postgres if is_quoted => clip(name, MAX_NAME_BYTES).to_owned(),
            Self::Postgres => clip(name, MAX_NAME_BYTES).to_ascii_lowercase(),
        }
    }
}

/// At most `bytes` bytes of a text, in whole characters.
pub fn clip(text: &str, bytes: usize) -> &str {
    let end = (0..=bytes.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or(0)]
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    Of(Dialect),
    Foreign(&'static str),
}

/// The dialect with more signs in the scripts, or PostgreSQL. A comment `-- dialect: sqlite` on
/// the first line settles it. Scripts that look like another dialect get a warning.
pub fn detect(sources: &Sources, scripts: &[FileId], warnings: &mut Vec<Diagnostic>) -> Dialect {
    let mut signs = Vec::new();
    for &file in scripts {
        let text = sources.text(file);
        let stated = text
            .lines()
            .next()
            .and_then(|line| line.strip_prefix("-- dialect:"));
        let known = [Dialect::Postgres, Dialect::Sqlite];
        if let Some(dialect) = known
            .into_iter()
            .find(|it| stated.map(str::trim) == Some(it.name()))
        {
            return dialect;
        }
        let mut lexer = Lexer::new(text, Dialect::Postgres);
        let mut previous = None;
        while signs.len() < ENOUGH_SIGNS
            && let Some(lexeme) = lexer.next()
        {
            let found = sign(previous.as_ref(), &lexeme, &lexer);
            signs.extend(found.map(|sign| (sign, Span::new(file, lexeme.range.clone()))));
            // Data may follow, and data shows nothing.
            if lexeme.is("STDIN") {
                break;
            }
            previous = Some(lexeme);
        }
    }
    let count = |wanted: Sign| signs.iter().filter(|(sign, _)| *sign == wanted).count();
    let (postgres, sqlite) = (
        count(Sign::Of(Dialect::Postgres)),
        count(Sign::Of(Dialect::Sqlite)),
    );
    let dialect = if sqlite > postgres {
        Dialect::Sqlite
    } else {
        Dialect::Postgres
    };
    let foreign = signs.iter().filter_map(|&(sign, span)| match sign {
        Sign::Foreign(name) if 2 * count(sign) > postgres => Some((name, span)),
        _ => None,
    });
    warnings.extend(foreign.take(1).map(|(name, span)| {
        Diagnostic::warning(format!("this looks like {name}, which is not supported"))
            .at(span, format!("a sign of {name}"))
            .help(format!(
                "it is read as {}, so do not rely on the results",
                dialect.name()
            ))
    }));
    dialect
}

fn sign(previous: Option<&Lexeme<'_>>, lexeme: &Lexeme<'_>, lexer: &Lexer<'_>) -> Option<Sign> {
    let after = |words| previous.is_some_and(|it| it.is(words));
    let after_mark = |mark| previous.is_some_and(|it| it.text == mark);
    let starts_statement = previous.is_none() || after_mark(";");
    let next = || lexer.clone().next();
    let before_word = || next().is_some_and(|it| it.kind == Kind::Word);

    let is_postgres = lexeme.text.starts_with('$') && lexeme.kind == Kind::Quoted
        || lexeme.text == ":" && after_mark(":")
        || lexeme.text == "\\"
        || lexeme
            .is("BIGSERIAL JSONB TIMESTAMPTZ BYTEA PLPGSQL INHERITS SEARCH_PATH PG_CATALOG STDIN")
        || lexeme.is("SERIAL")
            && previous.is_some_and(|it| it.kind != Kind::Mark)
            && !after("SELECT BY")
        || after("CREATE")
            && lexeme.is("SCHEMA SEQUENCE EXTENSION TYPE DOMAIN MATERIALIZED FUNCTION")
        || after("ADD") && lexeme.is("CONSTRAINT PRIMARY UNIQUE FOREIGN")
        || after("OWNER") && lexeme.is("TO")
        || after("EXECUTE") && lexeme.is("FUNCTION PROCEDURE");
    let is_sqlite = lexeme
        .is("AUTOINCREMENT SQLITE_SEQUENCE SQLITE_MASTER STRFTIME JULIANDAY IFNULL")
        || starts_statement && (lexeme.is("PRAGMA") || lexeme.text == ".")
        || after("WITHOUT") && lexeme.is("ROWID")
        || after("COLLATE") && lexeme.is("NOCASE RTRIM BINARY")
        || after("VIRTUAL") && lexeme.is("TABLE")
        || after("VIEW TRIGGER") && lexeme.is("IF") && next().is_some_and(|it| it.is("NOT"))
        || after("INSERT") && lexeme.is("OR")
        || after_mark(")") && lexeme.is("STRICT") && next().is_none_or(|it| it.text == ";")
        || after("TABLE VIEW INDEX EXISTS") && matches!(lexeme.text, "[" | "`")
        || lexeme.is("BLOB DATETIME")
            && previous.is_some_and(|it| it.kind != Kind::Mark)
            && !after("SELECT AS BY")
        || lexeme.is("BEGIN")
            && !starts_statement
            && next().is_some_and(|it| it.is("INSERT UPDATE DELETE SELECT"));
    let foreign =
        if lexeme.is("AUTO_INCREMENT INNODB") || lexeme.is("DELIMITER") && starts_statement {
            Some("MySQL")
        } else if lexeme.is("NONCLUSTERED DBO")
            || lexeme.is("GO") && lexer.starts_line(lexeme.range.start) && before_word()
        {
            Some("SQL Server")
        } else {
            (lexeme.is("VARCHAR2 SYSDATE") || lexeme.is("REM PROMPT") && starts_statement)
                .then_some("Oracle")
        };
    let own = [
        (is_postgres, Dialect::Postgres),
        (is_sqlite, Dialect::Sqlite),
    ];
    let own = own.into_iter().find(|(shows, _)| *shows);
    foreign
        .map(Sign::Foreign)
        .or(own.map(|(_, dialect)| Sign::Of(dialect)))
}
