//! The files in `tests/released`, which the first release wrote, are still opened and refreshed whole.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use rusqlite::Connection;

use crate::support::{dlx, root};

const INPUTS: [&str; 2] = ["library.sql", "values.dl"];
/// Those of `postgres-script.sql`.
const RELATIONS: &str =
    "attr,base,derived,path,reads,writes,flight,route,scalar,collection,has_loop";
/// What a user has changed since, which a refresh must show.
const CHANGE: [&str; 2] = [
    "CREATE VIEW titles AS SELECT title FROM book;",
    "flight(oslo, bonn, 170).",
];

fn stored(name: &str) -> PathBuf {
    root().join("tests/released").join(name)
}

/// A folder with the inputs that the stored files were made from, each with its change.
fn changed_inputs() -> tempfile::TempDir {
    let scratch = tempfile::tempdir().unwrap();
    for (input, change) in INPUTS.into_iter().zip(CHANGE) {
        let text = fs::read_to_string(stored(input)).unwrap() + change;
        fs::write(scratch.path().join(input), text).unwrap();
    }
    scratch
}

fn restore(file: &Path) {
    let dump = fs::read_to_string(stored("sqlite-dump.sql")).unwrap();
    Connection::open(file)
        .unwrap()
        .execute_batch(&dump)
        .unwrap();
}

/// The sorted rows of each table.
fn contents(file: &Path) -> BTreeMap<String, Vec<String>> {
    let database = Connection::open(file).unwrap();
    let rows = |sql: &str| {
        let mut statement = database.prepare(sql).unwrap();
        let width = statement.column_count();
        let row = |row: &rusqlite::Row<'_>| (0..width).map(|at| row.get(at)).collect();
        let rows = statement.query_map([], row).unwrap();
        rows.map(Result::unwrap)
            .collect::<Vec<Vec<rusqlite::types::Value>>>()
    };
    let table = |row: Vec<_>| {
        let [rusqlite::types::Value::Text(name)] = &row[..] else {
            panic!("{row:?} is no name");
        };
        let all = rows(&format!("SELECT * FROM \"{name}\""));
        let mut all = Vec::from_iter(all.iter().map(|it| format!("{it:?}")));
        all.sort();
        (name.clone(), all)
    };
    let names = rows("SELECT name FROM sqlite_schema WHERE type = 'table'");
    names.into_iter().map(table).collect()
}

/// The facts that some inputs have for a goal.
fn facts(folder: &Path, inputs: &[&str], goal: &str) -> String {
    let facts = dlx(
        folder,
        &[&["run", "--format", "dl", "-q", goal], inputs].concat(),
    );
    assert!(!facts.is_empty(), "{inputs:?} have no {goal}");
    facts
}

#[test]
fn every_row_of_a_sqlite_file_is_read() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, values) = (scratch.path(), stored("values.dl"));
    restore(&folder.join("old.db"));
    let tables = contents(&folder.join("old.db"));
    assert!(tables.len() > 100);
    let names = Vec::from_iter(tables.keys().map(String::as_str));
    let program = format!(".input {0}\n.output {0}\n", names.join(", "));
    fs::write(folder.join("all.dl"), program).unwrap();
    let read = dlx(folder, &["run", "all.dl", "-F", "old.db", "--format", "dl"]);
    for (table, rows) in &tables {
        let start = format!("{table}(");
        let count = read.lines().filter(|it| it.starts_with(&start)).count();
        assert_eq!(count, rows.len(), "{table}");
    }
    assert_eq!(
        facts(folder, &["old.db:scalar"], "scalar(A, B)"),
        facts(folder, &[values.to_str().unwrap()], "scalar(A, B)")
    );

    // Inside the database, a spelled column gives its lists back.
    let rules = ".input route\nfar(To) :- route(bonn, To, [_, _, _, _]).";
    fs::write(folder.join("far.dl"), rules).unwrap();
    dlx(
        folder,
        &["sql", "--target", "sqlite", "--into", "old.db", "far.dl"],
    );
    assert_eq!(
        facts(folder, &["old.db:far"], "far(To)"),
        "far('New York').\n"
    );
}

/// So no public relation of the prelude has gone either.
#[test]
fn a_sqlite_file_is_refreshed_to_what_a_new_one_holds() {
    let scratch = changed_inputs();
    let folder = scratch.path();
    restore(&folder.join("old.db"));
    let before = contents(&folder.join("old.db"));
    for file in ["old.db", "new.db"] {
        let command = ["sql", "--target", "sqlite", "--into", file];
        dlx(folder, &[&command[..], &INPUTS].concat());
    }
    let [old, new] = ["old.db", "new.db"].map(|it| contents(&folder.join(it)));
    assert_eq!(Vec::from_iter(old.keys()), Vec::from_iter(new.keys()));
    for (table, rows) in &new {
        assert_eq!(&old[table], rows, "{table}");
    }
    assert_eq!(old["derived"].len(), before["derived"].len() + 1);
}

#[test]
fn a_postgres_schema_is_refreshed_to_what_a_new_one_holds() {
    let Ok(server) = std::env::var("DLX_TEST_POSTGRES") else {
        // The harness would hide what `eprintln!` prints.
        _ = std::io::stderr().write_all(b"skipped: the stored PostgreSQL script needs a server\n");
        return;
    };
    let psql = |database: &str, args: &[&str]| {
        let mut command = Command::new("psql");
        command.args(["-XqAt", "-v", "ON_ERROR_STOP=1"]).args(args);
        let output = command
            .arg(format!("{server}/{database}"))
            .output()
            .unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{args:?}: {stderr}");
        String::from_utf8(output.stdout).unwrap()
    };
    let (drop, create) = (
        "DROP DATABASE IF EXISTS released",
        "CREATE DATABASE released",
    );
    psql("postgres", &["-c", drop, "-c", create]);
    psql(
        "released",
        &["-f", stored("postgres-script.sql").to_str().unwrap()],
    );
    let rows = |schema: &str| {
        let select = |it| format!("SELECT '{it}', t::text FROM {schema}.{it} t ORDER BY 2;");
        psql(
            "released",
            &["-c", &String::from_iter(RELATIONS.split(',').map(select))],
        )
    };
    let before = rows("dlx");

    let (scratch, url) = (changed_inputs(), format!("{server}/released"));
    for schema in ["dlx", "fresh"] {
        let command = ["sql", "--target", "postgres", "--into", &url];
        let options = ["--schema", schema, "--only", RELATIONS];
        dlx(scratch.path(), &[&command[..], &options, &INPUTS].concat());
    }
    let after = rows("dlx");
    assert_eq!(after, rows("fresh"));
    assert!(!before.contains("titles") && after.contains("titles"));
    psql("released", &["-c", "CALL dlx.refresh()"]);
    assert_eq!(rows("dlx"), after);
    psql("postgres", &["-c", drop]);
}

#[test]
fn outputs_are_read_back_and_written_as_they_were() {
    let (scratch, values) = (tempfile::tempdir().unwrap(), stored("values.dl"));
    let (folder, values) = (scratch.path(), values.to_str().unwrap());
    for (relation, goal) in [("flight", "flight(A, B, C)"), ("scalar", "scalar(A, B)")] {
        let (output, table) = (format!("{relation}.csv"), format!("{relation}.facts"));
        let released = fs::read_to_string(stored("output").join(&output)).unwrap();
        fs::write(folder.join(&table), &released).unwrap();
        assert_eq!(
            facts(folder, &[&table], goal),
            facts(folder, &[values], goal)
        );

        fs::write(folder.join(&output), "stale\n").unwrap();
        dlx(folder, &["run", values, "-D", "."]);
        assert_eq!(fs::read_to_string(folder.join(&output)).unwrap(), released);
    }
}
