//! Random stacked SQL views. Every FD that is claimed is tried on random rows in SQLite, with
//! NULLs, duplicates, mixed types and a collation.

use std::fs;

use fastrand::Rng;
use rusqlite::Connection;

use crate::support::{Fd, claims, seeds};

const TABLES: usize = 3;
const VIEWS: usize = 30;
/// Every table and view has these columns, so any can stand for any other.
const COLUMNS: [&str; 4] = ["a", "b", "c", "d"];

fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

fn table(rng: &mut Rng, number: usize) -> String {
    let types = [
        "INTEGER",
        "INTEGER",
        "int",
        "int",
        "int",
        "text",
        "text COLLATE NOCASE",
        "real",
        "",
    ];
    let column = |name: &&str| {
        let constraint = match *name {
            "a" => pick(
                rng,
                &[
                    "PRIMARY KEY",
                    "NOT NULL PRIMARY KEY",
                    "NOT NULL UNIQUE",
                    "NOT NULL",
                ],
            ),
            _ => pick(rng, &["", "", "NOT NULL", "UNIQUE", "NOT NULL UNIQUE"]),
        };
        format!("{name} {} {constraint}", pick(rng, &types))
    };
    let columns: Vec<_> = COLUMNS.iter().map(column).collect();
    format!(
        "CREATE TABLE r{number} ({}{});\n",
        columns.join(", "),
        pick(rng, &["", ", UNIQUE (a, b)"])
    )
}

struct Queries<'a> {
    rng: &'a mut Rng,
    /// The relations that may be read.
    relations: usize,
}

impl Queries<'_> {
    fn relation(&mut self) -> String {
        format!(
            "r{}",
            self.rng
                .usize(..self.relations)
                .min(self.rng.usize(..self.relations))
        )
    }

    fn column(&mut self, aliases: &[&str]) -> String {
        format!(
            "{}.{}",
            pick(self.rng, aliases),
            pick(self.rng, &["a", "a", "b", "c", "d"])
        )
    }

    fn predicate(&mut self, aliases: &[&str]) -> String {
        let (x, y) = (self.column(aliases), self.column(aliases));
        match self.rng.usize(..9) {
            0 | 1 => format!(
                "{x} = {}",
                pick(self.rng, &["1", "2", "'1'", "'x'", "'x' COLLATE NOCASE"])
            ),
            2 => format!("{x} IS {y}"),
            3 => format!("{x} > 1"),
            4 => format!("{} OR {}", self.predicate(aliases), self.predicate(aliases)),
            5 | 6 => format!(
                "{} AND {}",
                self.predicate(aliases),
                self.predicate(aliases)
            ),
            _ => format!("{x} = {y}"),
        }
    }

    fn expression(&mut self, aliases: &[&str], usual: &str) -> String {
        let (x, y) = (self.column(aliases), self.column(aliases));
        match self.rng.usize(..24) {
            0 => pick(self.rng, &["1", "'1'", "NULL", "'x'"]).to_owned(),
            1 => format!("{x} {} {y}", pick(self.rng, &["+", "||", "/", "="])),
            2 => format!("{}({x})", pick(self.rng, &["typeof", "quote", "abs"])),
            3 => format!("coalesce({x}, {y})"),
            4 => format!(
                "(SELECT max(s.b) FROM {} s WHERE s.a = {x})",
                self.relation()
            ),
            5..12 => x,
            _ => format!("{}.{usual}", aliases[0]),
        }
    }

    fn from(&mut self, first: &str) -> (String, &'static [&'static str]) {
        let (other, join) = (
            self.relation(),
            pick(
                self.rng,
                &[
                    "JOIN",
                    "JOIN",
                    "JOIN",
                    "LEFT JOIN",
                    "RIGHT JOIN",
                    "FULL JOIN",
                ],
            ),
        );
        let condition = match self.rng.usize(..7) {
            0..3 => return (format!("{first} x"), &["x"]),
            3 => format!("USING ({})", pick(self.rng, &["a", "b", "a, b"])),
            4 => format!("ON {}", self.predicate(&["x", "y"])),
            _ => format!("ON {} = {}", self.column(&["x"]), self.column(&["y"])),
        };
        (
            format!("{first} x {join} {other} y {condition}"),
            &["x", "y"],
        )
    }

    fn select(&mut self, first: &str, may_group: bool) -> String {
        let (from, aliases) = self.from(first);
        let mut items = COLUMNS.map(|usual| self.expression(aliases, usual));
        let filter = if self.rng.bool() {
            format!(" WHERE {}", self.predicate(aliases))
        } else {
            String::new()
        };
        let mut grouping = "";
        if may_group && self.rng.usize(..5) == 0 {
            items[3] = format!(
                "{}({})",
                pick(self.rng, &["count", "sum", "max"]),
                self.column(aliases)
            );
            grouping = pick(
                self.rng,
                &["", " GROUP BY 1", " GROUP BY 1, 2", " GROUP BY x.c"],
            );
        }
        let items: Vec<_> = items
            .iter()
            .zip(COLUMNS)
            .map(|(item, name)| format!("{item} AS {name}"))
            .collect();
        format!("SELECT {} FROM {from}{filter}{grouping}", items.join(", "))
    }

    fn query(&mut self) -> String {
        let source = self.relation();
        let first = self.select(&source, true);
        let operator = pick(
            self.rng,
            &["UNION", "UNION ALL", "UNION ALL", "INTERSECT", "EXCEPT"],
        );
        match self.rng.usize(..8) {
            0 | 1 => format!("{first} {operator} {}", self.select(&source, true)),
            2 => {
                let (one, other) = (self.predicate(&["w"]), self.predicate(&["w"]));
                format!(
                    "WITH w AS ({first}) SELECT * FROM w WHERE {one} {operator} SELECT * FROM w WHERE {other}"
                )
            }
            3 => {
                let step = self
                    .select("w", false)
                    .replace("RIGHT ", "")
                    .replace("FULL ", "")
                    .replace("||", "+")
                    .replace("quote", "abs");
                format!("WITH RECURSIVE w AS ({first} UNION {step} LIMIT 40) SELECT * FROM w")
            }
            _ => first,
        }
    }
}

fn fill(rng: &mut Rng, database: &Connection) {
    let values = [
        "1", "1", "1", "2", "2", "3", "NULL", "NULL", "'1'", "'01'", "1.0", "'x'", "'X'",
    ];
    for table in 0..TABLES {
        database
            .execute_batch(&format!("DELETE FROM r{table}"))
            .unwrap();
        for _ in 0..9 {
            // A row that breaks a constraint is just left out.
            _ = database.execute_batch(&format!(
                "INSERT INTO r{table} VALUES ({})",
                COLUMNS.map(|_| pick(rng, &values)).join(", ")
            ));
        }
    }
}

/// Whether some rows agree on the left side and not on the right, as GROUP BY sees it.
fn is_refuted(database: &Connection, view: &str, fd: &Fd) -> bool {
    let left: String = fd
        .left
        .iter()
        .map(|&at| format!("{}, ", COLUMNS[at]))
        .collect();
    let groups = |columns: &str| {
        format!("(SELECT count(*) FROM (SELECT 1 FROM seen GROUP BY {columns} NULL))")
    };
    let query = format!(
        "WITH seen AS MATERIALIZED (SELECT * FROM {view} LIMIT 300) SELECT {} != {}",
        groups(&left),
        groups(&format!("{left}{}, ", COLUMNS[fd.right])),
    );
    database.query_row(&query, [], |row| row.get(0)).unwrap()
}

#[test]
fn no_rows_refute_a_claim() {
    let scratch = tempfile::tempdir().unwrap();
    let (mut tried, mut refuted_guesses) = (0, 0);
    for seed in seeds(12) {
        let mut rng = Rng::with_seed(seed);
        let mut script: String = (0..TABLES).map(|number| table(&mut rng, number)).collect();
        for relations in TABLES..TABLES + VIEWS {
            script += &format!(
                "CREATE VIEW r{relations} AS {};\n",
                Queries {
                    rng: &mut rng,
                    relations
                }
                .query()
            );
        }
        fs::write(scratch.path().join("s.sql"), &script).unwrap();
        let claims = claims(scratch.path(), &["s.sql", "--dialect", "sqlite"]);
        let database = Connection::open_in_memory().unwrap();
        database.execute_batch(&script).unwrap();
        for _ in 0..6 {
            fill(&mut rng, &database);
            for (view, fds) in &claims {
                for fd in fds {
                    assert!(
                        !is_refuted(&database, view, fd),
                        "seed {seed}: {view} breaks {fd:?} in\n{script}"
                    );
                }
                tried += fds.len();
                refuted_guesses += usize::from(is_refuted(
                    &database,
                    view,
                    &Fd {
                        left: vec![2],
                        right: 1,
                    },
                ));
            }
        }
    }
    println!("{tried} claims tried; {refuted_guesses} guesses refuted");
    assert!(tried > 2000 && refuted_guesses > 50);
}
