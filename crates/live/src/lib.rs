//! Writes the catalog of a live database as a SQL script, so that a database is analysed just as a
//! file is. It changes nothing, and reads no row of a user's table but through [`SqliteTable`].

mod errors;
mod mysql;
mod order;
mod parameters;
mod postgres;
mod secrets;
mod sqlite;
mod url;
mod watchdog;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dlx_syntax::Diagnostic;

pub use crate::postgres::cause as postgres_cause;
pub use secrets::hide_passwords;
pub use sqlite::{SqliteTable, is_sqlite_file};
pub use url::is_url;

/// A database that has been named, but not yet opened.
pub struct Database(Place);

enum Place {
    Postgres(Arc<postgres::Settings>),
    Mysql(Box<mysql::Settings>),
    Sqlite(PathBuf),
}

/// The statements that would create a database's objects.
#[derive(Debug, Default)]
pub struct Script {
    /// The SQL. Its first line states the dialect.
    pub text: String,
    /// What the database would not show.
    pub warnings: Vec<Diagnostic>,
}

/// Looks up an environment variable.
type Environment<'a> = &'a dyn Fn(&str) -> Option<String>;

impl Database {
    /// The server that a URL names. The files and variables of the server's own client supply
    /// what it leaves out.
    pub fn at_url(url: &str) -> Result<Self, Diagnostic> {
        let environment = |name: &str| {
            let value = match name {
                "HOME" => std::env::home_dir()?.into_os_string(),
                _ => std::env::var_os(name)?,
            };
            Some(value.to_string_lossy().into_owned()).filter(|it| !it.is_empty())
        };
        let scheme = url::scheme(url).map(str::to_ascii_lowercase);
        let place = match scheme.as_deref() {
            Some("postgres" | "postgresql") => {
                Place::Postgres(postgres::Settings::new(url, &environment)?.into())
            }
            Some("mysql" | "mariadb") => {
                Place::Mysql(mysql::Settings::new(url, &environment)?.into())
            }
            other => {
                let message = other.map_or("cannot read this kind of URL".to_owned(), |it| {
                    format!("cannot read {it}:// URLs")
                });
                return Err(Diagnostic::error(message).help(
                    "the schemes are postgres, postgresql, mysql and mariadb; \
                     name a SQLite file by its path, and dump any other schema to a .sql file",
                ));
            }
        };
        Ok(Self(place))
    }

    /// A SQLite database file.
    pub fn in_file(path: &Path) -> Self {
        Self(Place::Sqlite(path.to_owned()))
    }

    /// What to call it in messages and facts. It holds no password.
    pub fn name(&self) -> String {
        match &self.0 {
            Place::Postgres(settings) => settings.name(),
            Place::Mysql(settings) => settings.name(),
            Place::Sqlite(path) => path.display().to_string(),
        }
    }

    /// `postgres`, `mysql` or `sqlite`.
    pub fn dialect(&self) -> &'static str {
        match self.0 {
            Place::Postgres(_) => "postgres",
            Place::Mysql(_) => "mysql",
            Place::Sqlite(_) => "sqlite",
        }
    }

    /// Opens a connection for the caller's own use, and gives the warnings about it.
    pub fn connect_to_postgres(self) -> Result<(::postgres::Client, Vec<Diagnostic>), Diagnostic> {
        let name = self.name();
        let Place::Postgres(settings) = self.0 else {
            return Err(errors::cannot_connect(&name, "it is no PostgreSQL server"));
        };
        let mut warnings = Vec::new();
        Ok((postgres::connect(&settings, &mut warnings)?, warnings))
    }

    /// Reads the catalog.
    pub fn read(self) -> Result<Script, Diagnostic> {
        let (name, dialect) = (self.name(), self.dialect());
        let mut script = match self.0 {
            Place::Postgres(settings) => postgres::read(&settings),
            Place::Mysql(settings) => watchdog::run(&name, settings.patience, move |pulse| {
                mysql::read(&settings, pulse)
            }),
            Place::Sqlite(path) => sqlite::read(&path),
        }?;
        let first_line = format!("-- dialect: {dialect}\n");
        script.text.insert_str(0, &first_line);
        Ok(script)
    }
}

impl Script {
    fn push(&mut self, statement: &str) {
        self.push_ended_by(statement, ";");
    }

    fn push_ended_by(&mut self, statement: &str, delimiter: &str) {
        let statement = statement.trim_end();
        // A comment at the end of the last line would swallow the delimiter.
        let last_line = statement.rsplit('\n').next().unwrap_or_default();
        let needs_line =
            last_line.contains("--") || last_line.contains('#') || last_line.ends_with(';');
        let gap = if needs_line { "\n" } else { "" };
        self.text.extend(["\n", statement, gap, delimiter, "\n"]);
    }
}
