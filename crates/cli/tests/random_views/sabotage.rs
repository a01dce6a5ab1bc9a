//! The random views must catch rules that are broken on purpose.

use std::fs;
use std::path::Path;

use crate::database::Engine;
use crate::run::{Plan, Tally};

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy_folder(&entry.path(), &to.join(entry.file_name())),
            false => _ = fs::copy(entry.path(), to.join(entry.file_name())).unwrap(),
        }
    }
}

#[test]
fn each_database_refutes_what_is_told_falsely() {
    let engines = [
        Engine::Sqlite,
        Engine::Postgres,
        Engine::Mariadb,
        Engine::Duckdb,
    ];
    let lies = [
        ("assumed_key(R, {b}) :- base(R, _).", "rows refute {b}"),
        (
            "assumed_not_null(R, c) :- base(R, _).",
            "rows refute not null c",
        ),
    ];
    for engine in engines.into_iter().filter(|it| it.is_at_hand()) {
        for (lie, fault) in lies {
            let tally = Tally::of(engine, &Plan::for_sabotage(1, lie));
            assert!(
                tally.faults.iter().any(|it| it.contains(fault)),
                "{engine:?}: {lie}: {:?}",
                tally.faults
            );
        }
    }
}

#[test]
fn rules_broken_on_purpose_are_caught() {
    let sabotage = [
        // A nullable UNIQUE column is a key.
        ("tables.dl", "Kind != nulls_not_distinct", "Kind = never"),
        // An outer join pads nothing with NULL.
        (
            "nulls.dl",
            "scope(Home, Scope), not scope(Operator, Scope)",
            "scope(Home, Scope), Scope = never",
        ),
        // The branches of a union need not follow one function.
        (
            "ids/unions.dl",
            "branch_offers(Union, Branch, Fd, More)",
            "Fd = fd[Left, Right, _], branch_offers(Union, Branch, fd[Left, Right, _], More)",
        ),
    ];
    for (file, right, wrong) in sabotage {
        let folder = tempfile::tempdir().unwrap();
        copy_folder(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join("../../prelude"),
            folder.path(),
        );
        let path = folder.path().join("sql").join(file);
        let rules = fs::read_to_string(&path).unwrap();
        assert!(rules.contains(right), "{file} no longer has {right}");
        fs::write(path, rules.replace(right, wrong)).unwrap();
        let tally = Tally::in_folder(
            folder.path(),
            Engine::Sqlite,
            &Plan::for_sabotage(600, ""),
            1,
        );
        let is_caught = tally.faults.iter().any(|it| it.contains("rows refute"));
        assert!(is_caught, "{wrong} went unnoticed");
    }
}
