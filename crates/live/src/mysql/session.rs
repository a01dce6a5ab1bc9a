//! A read-only session with a MySQL or MariaDB server.

use dlx_syntax::Diagnostic;
use mysql::prelude::Queryable;
use mysql::{Conn, Error, Value};

use super::connect::{cause, connect};
use super::settings::Settings;
use crate::Script;
use crate::errors::cannot_read;
use crate::watchdog::Pulse;

/// The mode decides how `SHOW CREATE` quotes names, and which clauses it leaves out. A limit
/// on rows would leave out objects.
const BEGIN: [&str; 3] = [
    "SET NAMES utf8mb4",
    "SET SESSION sql_mode = '', sql_quote_show_create = 1, lock_wait_timeout = 10, \
     sql_select_limit = 18446744073709551615, sql_big_selects = 1",
    "START TRANSACTION READ ONLY",
];

/// The codes of errors that concern the session, and not only the object that was asked about: a
/// shutdown, a lock that was not granted, and a query or connection that was ended.
const FATAL: [u16; 5] = [1053, 1205, 1317, 1927, 1969];

/// A row's fields, with NULL as the empty text.
pub struct Row(Vec<String>);

impl Row {
    pub fn field(&self, at: usize) -> &str {
        self.0.get(at).map_or("", String::as_str)
    }
}

pub struct Session<'a> {
    connection: Conn,
    pulse: &'a Pulse<Script>,
    pub name: String,
}

impl<'a> Session<'a> {
    pub fn open(settings: &Settings, pulse: &'a Pulse<Script>) -> Result<Self, Diagnostic> {
        let mut session = Self {
            connection: connect(settings)?,
            pulse,
            name: settings.name(),
        };
        if let Some(command) = &settings.init_command {
            session.rows("SET SESSION TRANSACTION READ ONLY")?;
            let answer = session.ask(command)?;
            answer.map_err(|refusal| {
                cannot_read(&session.name, format!("init-command failed: {refusal}"))
            })?;
        }
        for statement in BEGIN {
            session.rows(statement)?;
        }
        Ok(session)
    }

    pub fn rows(&mut self, query: &str) -> Result<Vec<Row>, Diagnostic> {
        let answer = self.ask(query)?;
        answer.map_err(|refusal| cannot_read(&self.name, refusal))
    }

    /// The rows, or the server's reason for refusing this one query.
    pub fn ask(&mut self, query: &str) -> Result<Result<Vec<Row>, String>, Diagnostic> {
        let answer = self.connection.query_map(query, |row: mysql::Row| {
            Row(row.unwrap().into_iter().map(text).collect())
        });
        self.pulse.beat();
        match answer {
            Ok(rows) => Ok(Ok(rows)),
            Err(Error::MySqlError(error)) if !FATAL.contains(&error.code) => Ok(Err(error.message)),
            Err(error) => Err(cannot_read(&self.name, cause(&error))),
        }
    }
}

fn text(value: Value) -> String {
    match value {
        Value::Bytes(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
        _ => String::new(),
    }
}
