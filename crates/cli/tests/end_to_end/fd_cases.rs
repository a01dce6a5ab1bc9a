//! Schemas with the right answers as comments. `holds`, `key` and `filled` (never NULL) lines are
//! true, and must follow from what dlx lists. `fails`, `nokey` and `nullable` lines are false, and must
//! not.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{ask, files, items, root};

/// The columns that `known` determines in a relation.
fn closure(fds: &[Vec<String>], relation: &str, mut known: BTreeSet<String>) -> BTreeSet<String> {
    let own = || fds.iter().filter(|fd| fd[0] == relation);
    while let Some(fd) = own().find(|fd| items(&fd[1]).is_subset(&known) && !known.contains(&fd[2]))
    {
        known.insert(fd[2].clone());
    }
    known
}

#[test]
fn what_is_true_is_proved_and_nothing_false() {
    try_cases("tests/fd-cases", "sql", "-- ");
}

#[test]
fn fact_files_of_format_1_keep_their_answers() {
    try_cases("tests/fd-cases/format-1", "dl", "% ");
}

/// Tries the lines that start with `comment` in each file of a folder.
fn try_cases(folder: &str, extension: &str, comment: &str) {
    let folder = root().join(folder);
    let cases = files(&folder, extension);
    assert!(!cases.is_empty());
    let mut wrong = Vec::new();
    for file in cases {
        let name = file.file_name().unwrap().to_str().unwrap();
        let inputs = ["prelude.dl", name];
        let fds = ask(&folder, &inputs, "column_fd(R, Left, Right)");
        let keys = ask(
            &folder,
            &inputs,
            "key(R, _K), Names = set N : { P in _K, attr(R, P, N) }",
        );
        let filled = ask(&folder, &inputs, "not_null(R, _P), attr(R, _P, Name)");
        let columns = ask(&folder, &inputs, "attr(R, _, Name)");
        for line in fs::read_to_string(&file).unwrap().lines() {
            let Some((kind @ ("holds" | "fails" | "key" | "nokey" | "filled" | "nullable"), rest)) =
                line.strip_prefix(comment).and_then(|it| it.split_once(' '))
            else {
                continue;
            };
            let (relation, statements) = rest.split_once(':').unwrap();
            for statement in statements.split(';').map(str::trim) {
                for column in items(&statement.replace("->", ",")) {
                    assert!(
                        columns.contains(&vec![relation.to_owned(), column]),
                        "{name}: {line}"
                    );
                }
                let (left, right) = statement.split_once("->").unwrap_or((statement, ""));
                let known = closure(&fds, relation, items(left));
                let follows = match kind {
                    "holds" | "fails" => known.contains(right.trim()),
                    "filled" | "nullable" => {
                        filled.contains(&vec![relation.to_owned(), statement.to_owned()])
                    }
                    _ => keys
                        .iter()
                        .any(|key| key[0] == relation && items(&key[1]).is_subset(&known)),
                };
                if follows != matches!(kind, "holds" | "key" | "filled") {
                    wrong.push(format!("{name}: {kind} {relation}: {statement}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
