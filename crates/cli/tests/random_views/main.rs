//! The databases as judges. Every FD, key, NOT NULL and number of columns that dlx claims of random
//! stacked views is tried on random rows, and the tables of functions are tried on real calls.
//! docs/soundness.md gives the method, and the variables that make a run longer.

mod builtins;
mod calls;
mod catalogs;
mod claims;
mod database;
mod evidence;
mod grammar;
mod report;
mod run;
mod sabotage;
mod schema;
mod tables;

use database::Engine;
use run::{Plan, Tally};

fn no_rows_refute_a_claim(engine: Engine) {
    if engine.is_at_hand() {
        let tally = Tally::of(engine, &Plan::for_soundness(engine));
        println!("{engine:?}: {tally}");
        assert_eq!(tally.faults.len(), 0);
    }
}

#[test]
fn no_rows_in_sqlite_refute_a_claim() {
    no_rows_refute_a_claim(Engine::Sqlite);
}

#[test]
fn no_rows_in_postgres_refute_a_claim() {
    no_rows_refute_a_claim(Engine::Postgres);
}

#[test]
fn no_rows_in_mariadb_refute_a_claim() {
    no_rows_refute_a_claim(Engine::Mariadb);
}

#[test]
fn no_rows_in_duckdb_refute_a_claim() {
    no_rows_refute_a_claim(Engine::Duckdb);
}

fn most_of_what_holds_is_proved(engine: Engine) {
    if engine.is_at_hand() {
        let tally = Tally::of(engine, &Plan::for_completeness());
        println!("{engine:?}: {tally}");
        println!("proved {} FDs and {} keys", tally.fds, tally.keys);
        assert_eq!(tally.faults.len(), 0);
        assert_eq!(tally.opaque, 0);
        assert!(tally.fds.percent() >= 80.0);
    }
}

#[test]
fn most_of_what_holds_in_sqlite_is_proved() {
    most_of_what_holds_is_proved(Engine::Sqlite);
}

#[test]
#[ignore = "it fills the server's tables thousands of times"]
fn most_of_what_holds_in_postgres_is_proved() {
    most_of_what_holds_is_proved(Engine::Postgres);
}
