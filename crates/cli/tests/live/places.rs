//! The databases that `dlx sql` evaluates in.

use std::path::PathBuf;

use rusqlite::Connection;
use rusqlite::types::Value;
use tempfile::TempDir;

use crate::servers::{Database, Kind, Server};
use crate::support::{Outcome, dlx, run};

pub enum Place {
    Sqlite(TempDir),
    Postgres(Database),
}

impl Place {
    pub fn both(name: &str) -> impl Iterator<Item = Self> {
        let postgres = Server::find(Kind::Postgres).map(|it| Self::Postgres(it.create(name)));
        [Self::Sqlite(tempfile::tempdir().unwrap())]
            .into_iter()
            .chain(postgres)
    }

    pub fn file(folder: &TempDir) -> PathBuf {
        folder.path().join("it's a.db")
    }

    pub fn evaluate(&self, program: &str, options: &[&str]) -> Outcome {
        let (target, into) = match self {
            Self::Sqlite(folder) => ("sqlite", Self::file(folder).display().to_string()),
            Self::Postgres(database) => ("postgres", database.url()),
        };
        run(
            dlx(&["sql", "--target", target, "--into", &into, "p.dl=-"]).args(options),
            program,
        )
    }

    /// Runs statements, and gives the last one's rows as psql does. `dlx.` is the schema of the answers.
    pub fn sql(&self, script: &str) -> String {
        let folder = match self {
            Self::Postgres(database) => return database.run(script).quiet(),
            Self::Sqlite(folder) => folder,
        };
        let (connection, script) = (
            Connection::open(Self::file(folder)).unwrap(),
            script.replace("dlx.", ""),
        );
        let (first, last) = script.rsplit_once(';').unwrap_or(("", &script));
        connection.execute_batch(first).unwrap();
        let mut select = connection.prepare(last).unwrap();
        let (width, mut text) = (select.column_count(), String::new());
        let mut rows = select.query([]).unwrap();
        while let Some(row) = rows.next().unwrap() {
            let field = |at| match row.get_unwrap(at) {
                Value::Integer(int) => int.to_string(),
                Value::Text(text) => text,
                Value::Null => String::new(),
                other => format!("{other:?}"),
            };
            text += &(Vec::from_iter((0..width).map(field)).join("|") + "\n");
        }
        text
    }
}
