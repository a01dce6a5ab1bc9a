//! Random histories of migrations, with the database as the judge. Each statement is drawn from what
//! the database has, under the names that it gave, and is kept if the database accepts it. After each
//! migration the facts of the whole history must agree with the database's own catalog.
//! `DLX_SEEDS=N` makes the run N times as long.

mod database;
mod facts;
mod statements;

use fastrand::Rng;

use database::{Database, Engine};
use facts::Tally;
use statements::Statements;

const HISTORIES: u64 = 4;
const MIGRATIONS: usize = 25;

/// Runs some statements, perhaps in a transaction, and gives those that were accepted.
fn migration(database: &mut Database, rng: &mut Rng) -> String {
    let is_wrapped = database.engine != Engine::Mariadb && rng.usize(..4) == 0;
    let (mut script, mut has_savepoint) = (String::new(), false);
    let control = |database: &mut Database, script: &mut String, statement: &str| {
        database.execute(statement).unwrap();
        *script += &format!("{statement};\n");
    };
    if is_wrapped {
        control(database, &mut script, "BEGIN");
    }
    for _ in 0..rng.usize(1..=3) {
        let schema = database.schema();
        let mut statements = Statements {
            rng,
            engine: database.engine,
            schema: &schema,
        };
        let mut drawn = (0..20).map(|_| statements.any());
        if let Some(accepted) = drawn.find(|it| database.accepts(it, is_wrapped)) {
            script += &format!("{accepted};\n");
        }
        if is_wrapped && rng.usize(..3) == 0 {
            let statement = match has_savepoint && rng.bool() {
                true => "ROLLBACK TO SAVEPOINT halfway",
                false => "SAVEPOINT halfway",
            };
            control(database, &mut script, statement);
            has_savepoint = true;
        }
    }
    if is_wrapped {
        control(
            database,
            &mut script,
            ["COMMIT", "COMMIT", "ROLLBACK"][rng.usize(..3)],
        );
    }
    script
}

fn judge(engine: Engine) {
    let Some(mut database) = Database::open(engine) else {
        return eprintln!("skipped: no server for {engine:?}");
    };
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (first, mut tally) = (number("DLX_FIRST_SEED", 0), Tally::default());
    for seed in first..first + HISTORIES * number("DLX_SEEDS", 1) {
        let (rng, mut history) = (&mut Rng::with_seed(seed), String::new());
        database.clear();
        for _ in 0..MIGRATIONS {
            history += &migration(&mut database, rng);
            if let Err(fault) = tally.compare(&history, engine, &database.schema()) {
                tally
                    .faults
                    .push(format!("-- seed {seed}: {fault}\n{history}"));
                break;
            }
        }
    }
    database.close();
    println!("{engine:?}: {tally}");
    assert!(tally.faults.is_empty(), "{}", tally.faults.join("\n"));
    assert!(
        tally.keys.share() > 0.9 && tally.not_nulls.share() > 0.9,
        "too little is claimed"
    );
}

#[test]
fn histories_agree_with_sqlite() {
    judge(Engine::Sqlite);
}

#[test]
fn histories_agree_with_postgres() {
    judge(Engine::Postgres);
}

#[test]
fn histories_agree_with_mariadb() {
    judge(Engine::Mariadb);
}

#[test]
fn the_judge_sees_a_statement_that_dlx_was_not_given() {
    let table = "CREATE TABLE t (a int NOT NULL, b int); CREATE UNIQUE INDEX k ON t (a);";
    for hidden in [
        "DROP INDEX k",
        "ALTER TABLE t DROP COLUMN b",
        "CREATE VIEW v AS SELECT 1",
        "DROP TABLE t; CREATE TABLE t (a int, b int); CREATE UNIQUE INDEX k ON t (a)",
    ] {
        let mut database = Database::open(Engine::Sqlite).unwrap();
        database.execute(&format!("{table}{hidden}")).unwrap();
        let verdict = Tally::default().compare(table, Engine::Sqlite, &database.schema());
        assert!(verdict.is_err(), "{hidden}");
    }
}
