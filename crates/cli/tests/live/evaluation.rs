//! `dlx sql` as a user meets it: tables that are there already, failures, and psql.

use crate::places::Place;
use crate::servers::{Kind, Server};
use crate::support::{dlx, root, run};

const REACH: &str = ".input edge .decl edge(From, To) .decl reach(From, To)
    reach(X, Y) :- edge(X, Y). reach(X, Z) :- reach(X, Y), reach(Y, Z).";

#[test]
fn rules_read_tables_and_views_where_they_are() {
    for place in Place::both("evaluation_reads") {
        place
            .evaluate(REACH, &[])
            .assert_refused("no table or view");
        place.sql(
            r#"CREATE TABLE edge (note bytea, "TO" int, "from" int); INSERT INTO edge VALUES ('x', 2, 1), ('x', 2, 1), ('x', 3, 2);
            CREATE VIEW "odd ""name" AS SELECT 'a' AS x, CAST(NULL AS text) AS y"#,
        );
        place.evaluate(REACH, &[]).quiet();
        assert_eq!(
            place.sql(r#"SELECT "from" + 0, "to" FROM dlx.reach ORDER BY 1, 2"#),
            "1|2\n1|3\n2|3\n"
        );
        assert_eq!(place.sql("SELECT count(*) FROM edge"), "3\n");

        let name = if let Place::Sqlite(_) = place {
            r#"edge=odd "name"#
        } else {
            r#"edge=public."odd ""name""#
        };
        place.evaluate(REACH, &["--table", name]).quiet();
        assert_eq!(place.sql("SELECT * FROM dlx.reach"), "a|null[]\n");
        place
            .evaluate(".input edge p(X) :- edge(X).", &[])
            .assert_refused("3 columns");
        place
            .evaluate(
                ".input edge .decl edge(To: symbol) p(cat(X, x)) :- edge(X), kind(X) = symbol.",
                &[],
            )
            .quiet();
        assert_eq!(place.sql("SELECT * FROM dlx.p ORDER BY 1"), "2x\n3x\n");
    }
}

#[test]
fn a_later_program_reads_the_values_that_an_earlier_one_left() {
    let facts = r"v(2). v('2'). v(-1.5e-7). v('{1}'). v({1, a}). v('T t'[[], '\'\\\n\u{1}é']). v('a b'). v(''). v('\'').";
    for place in Place::both("evaluation_chains") {
        place
            .evaluate(&format!("{facts} kept(X) :- v(X)."), &[])
            .quiet();
        place.evaluate(&format!("{facts} .input kept n(A, B) :- A = count : {{ kept(_) }}, B = count : {{ kept(X), v(X) }}."), &[]).quiet();
        assert_eq!(place.sql("SELECT * FROM dlx.n"), "9|9\n");
    }
}

#[test]
fn a_failure_changes_nothing() {
    for place in Place::both("evaluation_fails") {
        place.evaluate("n(1). q(10 / X) :- n(X).", &[]).quiet();
        let outcome = place.evaluate("n(0). n(2). other(1).\nq(10 / X) :- n(X).", &[]);
        outcome.assert_refused("division by zero");
        outcome.assert_refused("p.dl:2:3");
        for endless in ["n(0). n(X + 1) :- n(X).", "n([]). n([X]) :- n(X)."] {
            let rounds = if endless.contains('[') { "9999" } else { "20" };
            assert_eq!(
                place.evaluate(endless, &["--max-rounds", rounds]).code,
                Some(3)
            );
        }
        assert_eq!(
            place.sql("CREATE TABLE dlx.other (a int); SELECT * FROM dlx.n, dlx.q"),
            "1|10\n"
        );
    }
}

#[test]
fn only_its_own_tables_are_replaced() {
    for place in Place::both("evaluation_owns") {
        place.evaluate("a(1). b(X) :- a(X).", &[]).quiet();
        place.sql("CREATE VIEW mine AS SELECT * FROM dlx.b; CREATE INDEX by_b ON dlx.b (c1)");
        place.evaluate("a(2). b(X) :- a(X).", &[]).quiet();
        assert_eq!(place.sql("DROP INDEX dlx.by_b; SELECT * FROM mine"), "2\n");

        place.sql("ALTER TABLE dlx.a RENAME TO saved; CREATE TABLE dlx.a (c1 bigint); INSERT INTO dlx.a VALUES (7)");
        for program in ["a(3).", "saved(3).", "b(3). saved(X, X) :- b(X)."] {
            place
                .evaluate(program, &[])
                .assert_refused("dlx did not make");
        }
        assert_eq!(
            place.sql("SELECT * FROM dlx.a, dlx.saved, dlx.b"),
            "7|2|2\n"
        );
    }
}

#[test]
fn the_manuals_way_from_a_schema_to_select_works() {
    let Some(database) = Server::find(Kind::Postgres).map(|it| it.create("evaluation_manual"))
    else {
        return;
    };
    let script = run(
        dlx(&["sql", "--target", "postgres", "examples/shop.sql"]).current_dir(root()),
        "",
    )
    .quiet();
    assert_eq!(database.run(&script).quiet(), "");
    let manual = std::fs::read_to_string(root().join("docs/in-database.md")).unwrap();
    let queries = manual
        .split("```sql")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let answers = database.run(queries).quiet();
    let expected = "customer\ninvoice_line\nproduct\npurchase\npurchase_line\ninvoice\ninvoice_line\nproduct:product_changed\n{purchase,sku}\ninvoice|{1}|";
    assert!(answers.starts_with(expected), "{answers}");
}

#[test]
fn a_refresh_follows_edited_facts_in_a_schema_of_any_name() {
    let Some(database) = Server::find(Kind::Postgres).map(|it| it.create("evaluation_refresh"))
    else {
        return;
    };
    let program = REACH.replace(
        ".input edge",
        r"edge(1, 2). reach(0, 0). .decl set(S) size(N) :- set(S), N = length(S).",
    );
    let script = run(
        &mut dlx(&[
            "sql",
            "--target",
            "postgres",
            "--schema",
            "a \"$$';b",
            "p.dl=-",
        ]),
        program,
    )
    .quiet();
    let changes = r#"SET search_path = "a ""$$';b"; INSERT INTO edge VALUES (2, 3); INSERT INTO set VALUES ('{ b, a, b }');
        RESET search_path; BEGIN; CALL "a ""$$';b".refresh(); CALL "a ""$$';b".refresh(); COMMIT; SET search_path = "a ""$$';b";
        SELECT count(*), sum("to") FROM reach; SELECT c1 + 0 FROM size;"#;
    assert_eq!(database.run(&format!("SET standard_conforming_strings = off;\n{script}RESET standard_conforming_strings;{changes}")).quiet(), "4|8\n2\n");
}
