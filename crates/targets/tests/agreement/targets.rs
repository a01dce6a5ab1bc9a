//! The databases, and what their tables should look like.

use std::io::Write;

use dlx_live::Database;
use dlx_syntax::{Diagnostic, Sources, Value};
use dlx_targets::Job;
use dlx_targets::postgres::Script;
use postgres::types::Type;
use postgres::{Client, NoTls};
use rusqlite::Connection;
use rusqlite::types::Value as Field;
use tempfile::TempDir;

/// One database serves all programs of a test, so each finds the tables of the last.
pub enum Target {
    Sqlite(TempDir),
    Postgres { client: Box<Client>, url: String },
}

impl Target {
    pub fn all() -> impl Iterator<Item = Self> {
        let sqlite = Self::Sqlite(tempfile::tempdir().unwrap());
        let postgres = std::env::var("DLX_TEST_POSTGRES").ok().map(|server| {
            // The order of this locale is not that of bytes.
            let name = format!("agreement_{}", fastrand::u64(..));
            let create = format!("CREATE DATABASE {name} TEMPLATE template0 ENCODING UTF8 LOCALE_PROVIDER icu ICU_LOCALE en");
            Client::connect(&format!("{server}/postgres"), NoTls).unwrap().batch_execute(&create).unwrap();
            let url = format!("{server}/{name}");
            Self::Postgres { client: Client::connect(&url, NoTls).unwrap().into(), url }
        });
        if postgres.is_none() {
            // Past the harness, which would keep it from view.
            std::io::stderr()
                .write_all(b"SKIPPED on PostgreSQL: DLX_TEST_POSTGRES is not set\n")
                .unwrap();
        }
        [sqlite].into_iter().chain(postgres)
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Sqlite(_) => "SQLite",
            Self::Postgres { .. } => "PostgreSQL",
        }
    }

    pub fn evaluate(&mut self, job: &Job<'_>, sources: &Sources) -> Result<(), Diagnostic> {
        let first = |mut errors: Vec<Diagnostic>| errors.remove(0);
        match self {
            Self::Sqlite(folder) => {
                dlx_targets::sqlite::evaluate(job, &folder.path().join("db")).map_err(first)
            }
            Self::Postgres { url, .. } => Script::new(job, sources, "dlx")
                .map_err(first)?
                .run(Database::at_url(url)?)
                .map(drop),
        }
    }

    /// A table's fields in Rust's notation, which tells their SQL types apart.
    pub fn rows(&mut self, table: &str) -> Vec<Vec<String>> {
        match self {
            Self::Sqlite(folder) => {
                let connection = Connection::open(folder.path().join("db")).unwrap();
                let mut select = connection
                    .prepare(&format!("SELECT * FROM \"{table}\""))
                    .unwrap();
                let width = select.column_count();
                let field = |field| match field {
                    Field::Integer(int) => format!("{int:?}"),
                    Field::Real(float) => format!("{float:?}"),
                    Field::Text(text) => format!("{text:?}"),
                    other => panic!("{other:?}"),
                };
                let rows = select.query_map([], |row| {
                    (0..width).map(|at| row.get(at).map(field)).collect()
                });
                rows.unwrap().map(Result::unwrap).collect()
            }
            Self::Postgres { client, .. } => {
                let field = |row: &postgres::Row, at: usize| match *row.columns()[at].type_() {
                    Type::INT8 => format!("{:?}", row.get::<_, i64>(at)),
                    Type::FLOAT8 => format!("{:?}", row.get::<_, f64>(at)),
                    _ => format!("{:?}", row.get::<_, &str>(at)),
                };
                let rows = client
                    .query(&format!("TABLE dlx.\"{table}\""), &[])
                    .unwrap();
                rows.iter()
                    .map(|row| (0..row.len()).map(|at| field(row, at)).collect())
                    .collect()
            }
        }
    }

    /// The same for the engine's rows, as the manual says that they stand in a table.
    pub fn shown(&self, rows: &[Vec<Value>]) -> Vec<Vec<String>> {
        let is_sqlite = matches!(self, Self::Sqlite(_));
        let is_spelled = |at: usize| {
            let is_collection =
                |row: &Vec<Value>| matches!(row[at], Value::List(..) | Value::Set(_));
            let differs = |row: &Vec<Value>| {
                std::mem::discriminant(&row[at]) != std::mem::discriminant(&rows[0][at])
            };
            rows.iter()
                .any(|row| is_collection(row) || !is_sqlite && differs(row))
        };
        let are_spelled: Vec<_> = (0..rows.first().map_or(0, Vec::len))
            .map(is_spelled)
            .collect();
        let looks_spelled = |text: &str| {
            text.starts_with(|c| "0123456789-'".contains(c)) || text.ends_with([']', '}'])
        };
        let field = |(value, &is_spelled): (&Value, &bool)| match value {
            Value::Int(_) | Value::Float(_) if is_sqlite || !is_spelled => value.to_string(),
            Value::Symbol(text) if !(is_spelled && looks_spelled(text)) => format!("{text:?}"),
            _ => format!("{:?}", value.to_string()),
        };
        let row = |row: &Vec<Value>| match row.is_empty() {
            true => vec!["1".to_owned()],
            false => row.iter().zip(&are_spelled).map(field).collect(),
        };
        rows.iter().map(row).collect()
    }
}
