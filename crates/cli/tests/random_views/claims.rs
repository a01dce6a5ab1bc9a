//! What dlx claims of each relation of a script. A set of columns is a number with one bit for each.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;
use std::process::Command;

use crate::database::Engine;

/// A last column, on which no two rows agree. A key is what determines it.
pub const ROW: usize = 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    Determines(u32, usize),
    NotNull(usize),
}

impl fmt::Display for Claim {
    /// Columns are lettered by their position.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = |at: usize| char::from(b'a' + at as u8).to_string();
        let letters =
            |set: u32| Vec::from_iter((0..ROW).filter(|at| set >> at & 1 == 1).map(letter));
        match *self {
            Self::NotNull(column) => write!(out, "not null {}", letter(column)),
            Self::Determines(left, ROW) => write!(out, "key {{{}}}", letters(left).join(",")),
            Self::Determines(left, right) => {
                write!(out, "{{{}}} → {}", letters(left).join(","), letter(right))
            }
        }
    }
}

#[derive(Default)]
pub struct Claims {
    /// From `fd`, `key` and `not_null`.
    pub listed: BTreeSet<Claim>,
    /// From `determines` and `is_key`, asked about every set of the columns a to d.
    pub answered: BTreeSet<Claim>,
    pub width: usize,
    pub is_opaque: bool,
}

impl Claims {
    /// Whether it is listed, or follows from what is.
    pub fn lists(&self, claim: Claim) -> bool {
        let Claim::Determines(mut known, right) = claim else {
            return self.listed.contains(&claim);
        };
        for _ in 0..=self.width {
            for claim in &self.listed {
                if let Claim::Determines(left, right) = *claim
                    && left & !known == 0
                {
                    known |= 1 << right;
                }
            }
        }
        known >> right & 1 == 1
    }
}

const GOALS: &str = "
some({}).
some(Set ∪ {Name}) :- some(Set), Name ∈ {a, b, c, d}.
asked_about(R, Set) :- has_four_columns(R), some(Set).
claim(R, listed, Left, Right) :- fd(R, Left, Right, _) ; key(R, Left), Right = row.
claim(R, not_null, {}, Position) :- not_null(R, Position).
claim(R, answered, Left, Right) :- determines(R, Left, Right) ; is_key(R, Left), Right = row.
claim(R, column, {}, Position) :- attr(R, Position, _).
claim(R, opaque, {}, row) :- opaque(R, _).
";

/// Runs dlx on a script and some rules, which say what `has_four_columns`. A `prelude.dl` in the folder
/// takes the place of the built-in one.
pub fn claims(
    folder: &Path,
    engine: Engine,
    script: &str,
    rules: &str,
) -> Result<BTreeMap<String, Claims>, String> {
    std::fs::write(folder.join("schema.sql"), script).unwrap();
    std::fs::write(folder.join("goals.dl"), format!("{rules}{GOALS}")).unwrap();
    let binary = std::env::var_os("DLX_TEST_BINARY");
    let output = Command::new(binary.unwrap_or(env!("CARGO_BIN_EXE_dlx").into()))
        .current_dir(folder)
        .args("run prelude.dl schema.sql goals.dl --format tsv --dialect".split(' '))
        .args([engine.dialect().name(), "-q", "claim(R, Kind, Left, Right)"])
        .output()
        .unwrap();
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let mut all: BTreeMap<String, Claims> = BTreeMap::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let [relation, kind, left, right] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("not a claim: {line}");
        };
        let left = left.split(['{', ',', '}']).filter(|it| !it.is_empty());
        let (left, right) = (left.map(|it| 1 << position(it)).sum(), position(right));
        let claims = all.entry(relation.to_owned()).or_default();
        match kind {
            "listed" => _ = claims.listed.insert(Claim::Determines(left, right)),
            "answered" => _ = claims.answered.insert(Claim::Determines(left, right)),
            "not_null" => _ = claims.listed.insert(Claim::NotNull(right)),
            "column" => claims.width += 1,
            "opaque" => claims.is_opaque = true,
            _ => panic!("not a claim: {line}"),
        }
    }
    Ok(all)
}

/// From 0, for a position from 1, one of the names a to d, or `row`.
fn position(column: &str) -> usize {
    match column.parse::<usize>() {
        Ok(position) => position - 1,
        Err(_) => "abcd".find(column).unwrap_or(ROW),
    }
}
