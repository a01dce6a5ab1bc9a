//! `dlx sql` over tables that are there already. The stories are in `tests/live/reruns`:
//!
//! ```text
//! == a title, which starts an empty database     `(sqlite)` or `(postgres)` at its end picks one
//! run PROGRAM                                    `force PROGRAM` has --force
//! ! words of the refusal                         which must leave the database as it was
//! sql STATEMENTS                                 `dlx.` is the schema of the answers
//! > a row of the last statement
//! ```
//!
//! An indented line continues the one before.

use std::fs;
use std::io::Write;
use std::process::Stdio;
use std::time::Duration;

use crate::places::Place;
use crate::servers::{Kind, Server};
use crate::support::{dlx, root};

/// Everything that the database holds.
fn state(place: &Place) -> Vec<u8> {
    match place {
        Place::Sqlite(folder) => fs::read(Place::file(folder)).unwrap(),
        Place::Postgres(_) => {
            let query = "SELECT oid, xmin, relname,
                CASE relkind WHEN 'r' THEN query_to_xml('TABLE ' || oid::regclass, true, true, '') END
                FROM pg_class WHERE relnamespace IN ('public'::regnamespace, 'dlx'::regnamespace) ORDER BY 1";
            place.sql(query).into()
        }
    }
}

fn tell(place: &Place, story: &str) {
    // A carriage return stands for a line break within a step.
    let story = story.replace("\n    ", "\r");
    let mut lines = story
        .lines()
        .filter(|it| !it.is_empty() && !it.starts_with('#'))
        .peekable();
    while let Some(line) = lines.next() {
        eprintln!("{line}");
        let mut following = |mark| {
            let marked = std::iter::from_fn(|| lines.next_if(|it| it.starts_with(mark)));
            Vec::from_iter(marked.map(|it| &it[2..]))
        };
        match line.replace('\r', "\n").split_once(' ').unwrap() {
            ("sql", script) => {
                let rows = place.sql(script);
                assert_eq!(Vec::from_iter(rows.lines()), following("> "), "{line}");
            }
            ("force", program) => _ = place.evaluate(program, &["--force"]).quiet(),
            ("run", program) => match &following("! ")[..] {
                [] => _ = place.evaluate(program, &[]).quiet(),
                causes => {
                    let before = state(place);
                    let outcome = place.evaluate(program, &[]);
                    causes.iter().for_each(|it| outcome.assert_refused(it));
                    assert!(before == state(place), "{line} changed the database");
                }
            },
            _ => panic!("{line} is no step"),
        }
    }
}

fn tell_all(name: &str) {
    let server = Server::find(Kind::Postgres);
    let text = fs::read_to_string(root().join(format!("tests/live/reruns/{name}.story"))).unwrap();
    assert!(text.contains("\n== "));
    for story in text.split("\n== ").skip(1) {
        let (title, story) = story.split_once('\n').unwrap();
        if !title.ends_with("(postgres)") {
            tell(&Place::Sqlite(tempfile::tempdir().unwrap()), story);
        }
        if let Some(server) = server.as_ref().filter(|_| !title.ends_with("(sqlite)")) {
            tell(
                &Place::Postgres(server.create(&format!("rerun_{name}"))),
                story,
            );
        }
    }
}

#[test]
fn rows_keep_what_the_user_has_added() {
    tell_all("rows");
}

#[test]
fn columns_change_their_types_under_the_users_objects() {
    tell_all("types");
}

#[test]
fn a_table_with_other_columns_replaces_nothing_of_the_users() {
    tell_all("columns");
}

#[test]
fn an_interrupted_run_leaves_the_folder_as_it_was() {
    const ENDLESS: &str = "n(0). n(X + 1) :- n(X).";
    let place = Place::Sqlite(tempfile::tempdir().unwrap());
    let Place::Sqlite(folder) = &place else {
        unreachable!()
    };
    let (file, rounds) = (Place::file(folder), "--max-rounds=999999999999");
    let contents = || {
        Vec::from_iter(
            folder
                .path()
                .read_dir()
                .unwrap()
                .map(|it| fs::read(it.unwrap().path()).unwrap()),
        )
    };
    for files in [0, 1] {
        let before = contents();
        assert_eq!(before.len(), files);
        assert_eq!(
            place.evaluate(ENDLESS, &[rounds, "--timeout=500ms"]).code,
            Some(3)
        );
        let mut command = dlx(&["sql", "--target=sqlite", rounds, "p.dl=-", "--into"]);
        let mut child = command.arg(&file).stdin(Stdio::piped()).spawn().unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(ENDLESS.as_bytes())
            .unwrap();
        std::thread::sleep(Duration::from_millis(500));
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().code(), None);
        assert!(contents() == before);
        place.evaluate("n(7).", &[]).quiet();
    }
}

#[test]
fn a_link_to_a_missing_file_is_written_through() {
    let place = Place::Sqlite(tempfile::tempdir().unwrap());
    let Place::Sqlite(folder) = &place else {
        unreachable!()
    };
    std::os::unix::fs::symlink("real.db", Place::file(folder)).unwrap();
    place.evaluate("n(7).", &[]).quiet();
    assert!(Place::file(folder).is_symlink());
    assert_eq!(place.sql("SELECT * FROM n"), "7\n");
}
