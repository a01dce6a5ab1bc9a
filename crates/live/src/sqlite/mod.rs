//! SQLite keeps the statements that made its objects.

mod shadows;
mod table;

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use dlx_syntax::Diagnostic;
use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

pub use table::SqliteTable;

use crate::Script;
use crate::errors::cannot_read;

const MAGIC: &[u8] = b"SQLite format 3\0";
/// The header's byte that is 2 in a database with a write-ahead log.
const READ_VERSION: usize = 19;

/// Without SQLite's own tables.
const STATEMENTS: &str = r"
    SELECT tbl_name, sql, type = 'table' FROM sqlite_schema
    WHERE sql IS NOT NULL
      AND name NOT LIKE 'sqlite\_%' ESCAPE '\'
    ORDER BY rowid";

fn header(path: &Path) -> io::Result<Vec<u8>> {
    let mut header = Vec::new();
    File::open(path)?.take(100).read_to_end(&mut header)?;
    Ok(header)
}

/// Whether a file starts as a SQLite database does. A pipe is not looked into.
pub fn is_sqlite_file(path: &Path) -> bool {
    path.is_file() && header(path).is_ok_and(|it| it.starts_with(MAGIC))
}

pub fn read(path: &Path) -> Result<Script, Diagnostic> {
    statements(&connect(path)?).map_err(|error| unreadable(&path.display().to_string(), error))
}

fn unreadable(name: &str, error: rusqlite::Error) -> Diagnostic {
    match error.sqlite_error().map(|it| it.extended_code.get()) {
        Some(rusqlite::ffi::SQLITE_READONLY_ROLLBACK) => {
            cannot_read(name, "a write to it was interrupted").help(
                "open it once with a program that may write, such as sqlite3, to roll that back",
            )
        }
        _ => cannot_read(name, error),
    }
}

/// Opens a database for reading only.
pub fn connect(path: &Path) -> Result<Connection, Diagnostic> {
    let name = path.display().to_string();
    let missing = |error| Diagnostic::error(format!("cannot read {name}: {error}"));
    let header = header(path).map_err(missing)?;
    if header.is_empty() {
        return Err(Diagnostic::error(format!("{name} is empty"))
            .help("SQLite writes a database's file once it has a table"));
    }
    if !header.starts_with(MAGIC) {
        return Err(
            Diagnostic::error(format!("{name} is not a SQLite database"))
                .help("an encrypted database cannot be read; a script must be named .sql"),
        );
    }
    let has_log = header.get(READ_VERSION) == Some(&2);
    // The log lies beside the file itself, not beside a link to it.
    let path = path.canonicalize().map_err(missing)?;
    open(&path, has_log).map_err(|error| cannot_read(&name, error))
}

/// Even a read-only connection would create a missing log (`-wal`) and its index (`-shm`), or fail
/// in a folder where it cannot. If either is missing, no writer is sharing the database.
fn open(path: &Path, has_log: bool) -> rusqlite::Result<Connection> {
    let lacks = |suffix: &str| {
        let mut name = path.as_os_str().to_owned();
        name.push(suffix);
        has_log && !PathBuf::from(name).exists()
    };
    let (options, needs_own_index) = match (lacks("-wal"), lacks("-shm")) {
        (true, _) => ("&immutable=1", false),
        (false, true) if cfg!(unix) => ("&vfs=unix-none", true),
        _ => ("", false),
    };
    let encoded = percent_encode(path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
    let connection = Connection::open_with_flags(
        format!("file:{encoded}?mode=ro{options}"),
        OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI,
    )?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    if needs_own_index {
        connection.pragma_update(None, "locking_mode", "exclusive")?;
    }
    Ok(connection)
}

struct Object {
    /// In lower case.
    table: String,
    statement: String,
    is_table: bool,
}

/// A table in which a virtual table keeps its data is left out, unless the user's objects name it.
fn statements(connection: &Connection) -> rusqlite::Result<Script> {
    let mut query = connection.prepare(STATEMENTS)?;
    let objects = query.query_map([], |row| {
        let text = |at| {
            Ok::<_, rusqlite::Error>(
                String::from_utf8_lossy(row.get_ref(at)?.as_bytes()?).into_owned(),
            )
        };
        Ok(Object {
            table: text(0)?.to_ascii_lowercase(),
            statement: text(1)?,
            is_table: row.get(2)?,
        })
    })?;
    let objects: Vec<_> = objects.collect::<Result<_, _>>()?;
    let mut hidden = HashSet::new();
    for object in objects
        .iter()
        .filter(|it| it.statement.starts_with("CREATE VIRTUAL"))
    {
        let suffixes = shadows::suffixes(&object.statement).into_iter();
        hidden.extend(suffixes.map(|it| format!("{}_{it}", object.table)));
    }
    let of_user = Vec::from_iter(
        objects
            .iter()
            .filter(|it| !it.is_table || !hidden.contains(&it.table)),
    );
    for object in of_user {
        hidden.remove(&object.table);
        for word in object
            .statement
            .split(|c: char| !c.is_alphanumeric() && c != '_')
        {
            hidden.remove(&word.to_ascii_lowercase());
        }
    }
    let mut script = Script::default();
    for object in objects.iter().filter(|it| !hidden.contains(&it.table)) {
        script.push(&object.statement);
    }
    Ok(script)
}
