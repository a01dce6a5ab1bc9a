//! Schemas with the right answers as comments: `holds` and `key` lines are true, `fails` and
//! `nokey` lines are false. No false line may follow from what dlx reports. The true lines that
//! do not follow are listed in `gaps.tsv`.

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
fn nothing_false_is_claimed_and_the_gaps_are_known() {
    let folder = root().join("tests/fd-cases");
    let (mut gaps, mut false_claims) = (String::new(), Vec::new());
    for file in files(&folder, "sql") {
        let name = file.file_name().unwrap().to_str().unwrap();
        let fds = ask(&folder, &[name], "column_fd(R, Left, Right)");
        let keys = ask(
            &folder,
            &[name],
            "key(R, _K), Names = set N : { P in _K, attr(R, P, N) }",
        );
        let columns = ask(&folder, &[name], "attr(R, _, Name)");
        for line in fs::read_to_string(&file).unwrap().lines() {
            let Some((kind @ ("holds" | "fails" | "key" | "nokey"), rest)) =
                line.strip_prefix("-- ").and_then(|it| it.split_once(' '))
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
                    _ => keys
                        .iter()
                        .any(|key| key[0] == relation && items(&key[1]).is_subset(&known)),
                };
                let entry = format!("{name}\t{kind} {relation}: {statement}")
                    .trim_end()
                    .to_owned();
                match (kind, follows) {
                    ("holds" | "key", false) => gaps += &(entry + "\n"),
                    ("fails" | "nokey", true) => false_claims.push(entry),
                    _ => {}
                }
            }
        }
    }
    assert_eq!(false_claims, [""; 0]);
    if std::env::var_os("DLX_BLESS").is_some() {
        fs::write(folder.join("gaps.tsv"), &gaps).unwrap();
    }
    assert_eq!(gaps, fs::read_to_string(folder.join("gaps.tsv")).unwrap());
}
