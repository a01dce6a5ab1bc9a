//! SQLite files, which must be left exactly as they were.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use rusqlite::Connection;

use crate::support::{Outcome, dlx, run, tables};

fn create(path: &Path, script: &str) -> Connection {
    let connection = Connection::open(path).unwrap();
    connection.execute_batch(script).unwrap();
    connection
}

fn contents(folder: &Path) -> BTreeMap<OsString, Vec<u8>> {
    let entries = folder.read_dir().unwrap().map(Result::unwrap);
    entries
        .map(|it| (it.file_name(), fs::read(it.path()).unwrap()))
        .collect()
}

/// Reads a file in a writable and in a read-only folder, and checks that nothing there changes.
fn read_untouched(folder: &Path, name: &str) -> Outcome {
    let (before, path) = (contents(folder), folder.join(name));
    fs::set_permissions(folder, Permissions::from_mode(0o555)).unwrap();
    let locked = tables(path.to_str().unwrap());
    fs::set_permissions(folder, Permissions::from_mode(0o755)).unwrap();
    let outcome = tables(path.to_str().unwrap());
    assert_eq!(
        (&locked.stdout, &locked.stderr),
        (&outcome.stdout, &outcome.stderr)
    );
    assert!(
        contents(folder) == before,
        "reading {name} changed its folder"
    );
    outcome
}

#[test]
fn a_database_is_known_by_its_header() {
    let folder = tempfile::tempdir().unwrap();
    for name in [
        "a.db",
        "no extension",
        "b.sql",
        "c.dl",
        "odd?mode=rwc#%41.sqlite3",
    ] {
        create(&folder.path().join(name), "CREATE TABLE t (a)");
        assert_eq!(read_untouched(folder.path(), name).quiet(), "t\n");
    }
}

#[test]
fn a_write_ahead_log_is_read_but_never_made() {
    let (folder, copy) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("a.db");
    let writer = create(
        &path,
        "PRAGMA journal_mode = wal; CREATE TABLE t (a); BEGIN; CREATE TABLE u (a)",
    );
    assert_eq!(tables(path.to_str().unwrap()).quiet(), "t\n");
    writer.execute_batch("COMMIT").unwrap();
    // The tables are still only in the log, and the copy lacks the log's index.
    for name in ["a.db", "a.db-wal"] {
        fs::copy(folder.path().join(name), copy.path().join(name)).unwrap();
    }
    assert_eq!(read_untouched(copy.path(), "a.db").quiet(), "t\nu\n");
    drop(writer);
    assert_eq!(read_untouched(folder.path(), "a.db").quiet(), "t\nu\n");
}

#[test]
fn what_is_no_database_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes, cause) in [
        ("empty.db", &b""[..], "empty.db is empty"),
        (
            "text.sqlite",
            b"CREATE TABLE t (a);",
            "text.sqlite is not a SQLite database",
        ),
        (
            "cut.sqlite3",
            b"SQLite format 3\0\x10",
            "cannot read the catalog of",
        ),
    ] {
        fs::write(folder.path().join(name), bytes).unwrap();
        read_untouched(folder.path(), name).assert_refused(cause);
    }
    read_untouched(folder.path(), "missing.db").assert_refused("No such file");
}

#[test]
fn a_script_after_a_database_is_applied_to_it() {
    let folder = tempfile::tempdir().unwrap();
    create(&folder.path().join("a.db"), "CREATE TABLE t (a)");
    let with = |script: &str| {
        fs::write(folder.path().join("next.sql"), script).unwrap();
        let mut command = dlx(&[
            "run",
            "a.db",
            "next.sql",
            "--format=tsv",
            "-q",
            "base(T, _)",
        ]);
        run(command.current_dir(&folder), "")
    };
    assert_eq!(with("ALTER TABLE t RENAME TO u;").quiet(), "u\n");
    with("-- dialect: postgres\n").assert_refused("a.db is sqlite, but next.sql is postgres");
}

#[test]
fn a_table_named_like_a_shadow_table_is_the_users() {
    let folder = tempfile::tempdir().unwrap();
    let script = "
        CREATE TABLE a_content (id INTEGER PRIMARY KEY, body); CREATE TABLE a_docsize (n);
        CREATE VIRTUAL TABLE a USING fts5(body, content = 'other', columnsize=0);
        CREATE TABLE b_content (body); CREATE VIRTUAL TABLE b USING FTS4(content=\"\", body);
        CREATE TABLE c_stat (n); CREATE VIRTUAL TABLE c USING fts3(content);
        CREATE VIRTUAL TABLE d USING fts5(content); CREATE VIEW sizes AS SELECT sz FROM d_docsize;
        CREATE VIRTUAL TABLE e USING rtree(id, low, high); CREATE TABLE e_data (n)";
    create(&folder.path().join("a.db"), script);
    assert_eq!(
        read_untouched(folder.path(), "a.db")
            .quiet()
            .replace('\n', " "),
        "a a_content a_docsize b b_content c c_stat d d_docsize e e_data "
    );
}
