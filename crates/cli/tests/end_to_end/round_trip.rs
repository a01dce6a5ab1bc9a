//! A seeded property: what `-D` writes, `.input` reads back the same.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use dlx_syntax::{Fact, Value};
use fastrand::Rng;

use crate::support::{DLX, dlx, seeds};

const RELATIONS: usize = 150;

/// Often something that could be taken for another value, for no row, or for several.
fn text(rng: &mut Rng) -> String {
    const PIECES: &str = "a|e|7|0|-|.5|e-7|E+3|'|\"|\\|\\t|\t|\n|\r|\0|\u{feff}|\u{85}|\u{a0}| |,|()|[|]|{|}|null|é|sep=;";
    let pieces: Vec<_> = PIECES.split('|').collect();
    match rng.u8(..4) {
        0 => value(rng, 1).to_string(),
        _ => (0..rng.usize(..4))
            .map(|_| pieces[rng.usize(..pieces.len())])
            .collect(),
    }
}

fn value(rng: &mut Rng, depth: usize) -> Value {
    let items = |rng: &mut Rng| Vec::from_iter((0..rng.usize(..3)).map(|_| value(rng, depth - 1)));
    match rng.u8(..if depth == 0 { 5 } else { 8 }) {
        0 => Value::Int([i64::MIN, i64::MAX, 0, 7, rng.i64(..)][rng.usize(..5)]),
        1 => {
            let any = f64::from_bits(rng.u64(..));
            let floats = [any, 1e-7, 1e16, -1e300, 5e-324, f64::MAX, 0.1, 2.0];
            Value::Float(
                rng.choice(floats)
                    .filter(|it| it.is_finite())
                    .unwrap_or(0.0),
            )
        }
        2..5 => text(rng).into(),
        5 => Value::List(None, items(rng)),
        6 => Value::List(Some(text(rng)), items(rng)),
        _ => Value::set(items(rng)),
    }
}

/// A `.decl`, which may be left out if there are facts, and the facts.
fn relation(rng: &mut Rng, name: &str) -> (String, BTreeSet<Fact>) {
    let are_text = Vec::from_iter((0..rng.usize(..4)).map(|_| rng.u8(..5) == 0));
    let fact = |rng: &mut Rng| Fact {
        predicate: name.to_owned(),
        args: (are_text.iter())
            .map(|&is_text| {
                if is_text {
                    text(rng).into()
                } else {
                    value(rng, 2)
                }
            })
            .collect(),
    };
    let facts: BTreeSet<_> = (0..[0, 1, 2, 20][rng.usize(..4)])
        .map(|_| fact(rng))
        .collect();
    let columns = are_text
        .iter()
        .map(|&it| if it { "A: symbol" } else { "A" });
    let declaration = match facts.is_empty() || are_text.contains(&true) || rng.bool() {
        true => format!(".decl {name}({})\n", Vec::from_iter(columns).join(", ")),
        false => String::new(),
    };
    (declaration, facts)
}

#[test]
fn what_is_written_reads_back_the_same() {
    for seed in seeds(3) {
        let (rng, scratch) = (&mut Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let (folder, names) = (scratch.path(), (0..RELATIONS).map(|nth| format!("r{nth}")));
        let (mut declarations, mut facts) = (String::new(), String::new());
        for name in names.clone() {
            let (declaration, own) = relation(rng, &name);
            declarations += &declaration;
            facts.extend(own.iter().map(|it| format!("{it}\n")));
        }
        let all = Vec::from_iter(names.clone()).join(", ");
        fs::write(
            folder.join("write.dl"),
            format!("{declarations}.output {all}\n{facts}"),
        )
        .unwrap();
        fs::write(
            folder.join("read.dl"),
            format!("{declarations}.input {all}\n.output {all}\n"),
        )
        .unwrap();
        dlx(folder, &["run", "write.dl", "-D", "."]);
        for file in names.map(|it| folder.join(it)) {
            fs::rename(file.with_extension("csv"), file.with_extension("facts")).unwrap();
        }
        // Symbols like `+5` among numbers get a warning, as they would in any table.
        let mut reading = Command::new(DLX);
        let output = reading
            .current_dir(folder)
            .args(["run", "read.dl", "--format", "dl"])
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "seed {seed}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        let read = String::from_utf8(output.stdout).unwrap();
        let difference = read.lines().zip(facts.lines()).find(|it| it.0 != it.1);
        assert!(read == facts, "seed {seed}: {difference:?}");
    }
}
