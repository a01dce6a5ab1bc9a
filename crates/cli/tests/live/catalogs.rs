//! What only a live PostgreSQL has to tell.

use crate::servers::{Database, Kind, Server};
use crate::support::{ask, dlx, run};

fn script(database: &Database) -> String {
    dlx_live::Database::at_url(&database.url())
        .unwrap()
        .read()
        .unwrap()
        .text
}

/// Checks that a schema's script has some passages, and gives the same script when it is loaded.
fn assert_written(database: &Database, schema: &str, passages: &[&str]) {
    database.run(schema).quiet();
    let written = script(database);
    for passage in passages {
        assert!(written.contains(passage), "no `{passage}` in {written}");
    }
    let copy = database.server.create(&format!("{}_copy", database.name));
    copy.run(&written).quiet();
    let sorted =
        |text: &str| std::collections::BTreeSet::from_iter(text.lines().map(str::to_owned));
    assert_eq!(sorted(&script(&copy)), sorted(&written));
}

#[test]
fn the_objects_of_extensions_that_are_named_are_there() {
    let Some(database) = Server::find(Kind::Postgres).map(|it| it.create("extensions")) else {
        return;
    };
    let schema = "
        CREATE EXTENSION pg_stat_statements; CREATE EXTENSION pg_buffercache; CREATE EXTENSION hstore; CREATE EXTENSION citext;
        CREATE TABLE t (id int PRIMARY KEY, tags hstore, name citext);
        CREATE VIEW slow AS SELECT query, calls FROM pg_stat_statements;
        CREATE VIEW each_tag AS SELECT id, skeys(tags) FROM t;
        CREATE VIEW all_tags AS SELECT id, akeys(tags) FROM t;
        CREATE FUNCTION buffers() RETURNS bigint LANGUAGE plpgsql AS 'BEGIN RETURN (SELECT max(bufferid) FROM pg_buffercache); END'";
    database.run(schema).quiet();
    let outcome = run(&mut dlx(&["check", &database.url(), "--fail-on=note"]), "");
    assert_eq!(outcome.code, Some(0), "{outcome:?}");
    let answers = |goal| ask(&database.url(), goal, &[]).quiet().replace('\n', " ");
    assert_eq!(
        answers("derived(V, _)"),
        "all_tags each_tag pg_buffercache pg_stat_statements slow "
    );
    assert_eq!(
        answers("func(F, _)"),
        "akeys buffers pg_buffercache_pages pg_stat_statements skeys "
    );
    assert_eq!(answers("key(V, {1}), derived(V, _)"), "all_tags ");
}

#[test]
fn a_database_is_read_in_any_encoding() {
    let Some(server) = Server::find(Kind::Postgres) else {
        return;
    };
    for (encoding, bytes, name) in [
        ("SQL_ASCII", r"gr\xf6\xdfe", "größe"),
        ("SQL_ASCII", r"\xc3\xa9\xe9", "éé"),
        ("WIN1252", r"\x80uro", "€uro"),
        ("WIN1251", r"\xe4\xe0", "да"),
        ("LATIN2", r"\xb3za", "łza"),
        ("EUC_JP", r"\xc9\xbd", "表"),
    ] {
        let database = server.create("encoded");
        let anew = format!(
            "\\c postgres\nDROP DATABASE encoded; CREATE DATABASE encoded TEMPLATE template0 ENCODING '{encoding}' LOCALE 'C';"
        );
        database.run(&anew).quiet();
        // Windows-1252 gives this byte no meaning.
        let odd = if encoding == "WIN1252" { r"\x81" } else { "" };
        database.run(&format!(r#"DO $$ BEGIN EXECUTE E'CREATE TABLE "{bytes}" (a text DEFAULT ''{odd}'')'; END $$"#)).quiet();
        assert_eq!(ask(&database.url(), "base(T, _)", &[]).quiet().trim(), name);
    }
}

#[test]
fn what_is_switched_off_is_said_to_be() {
    let Some(database) = Server::find(Kind::Postgres).map(|it| it.create("switched_off")) else {
        return;
    };
    database
        .run("CREATE TABLE twice AS VALUES (1), (1)")
        .quiet();
    assert!(
        database
            .run("CREATE UNIQUE INDEX CONCURRENTLY invalid ON twice (column1)")
            .stderr
            .contains("duplicated")
    );
    let schema = "
        CREATE TABLE t (id int PRIMARY KEY); CREATE TABLE child (t int REFERENCES t); ALTER TABLE child DISABLE TRIGGER ALL;
        CREATE RULE off AS ON DELETE TO t DO INSTEAD NOTHING; ALTER TABLE t DISABLE RULE off;
        CREATE RULE copied AS ON UPDATE TO t DO INSTEAD NOTHING; ALTER TABLE t ENABLE REPLICA RULE copied;
        CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
        CREATE TABLE whole (id int) PARTITION BY LIST (id); CREATE TABLE part PARTITION OF whole DEFAULT;
        CREATE TRIGGER g AFTER INSERT ON whole FOR EACH ROW EXECUTE FUNCTION f(); ALTER TABLE part DISABLE TRIGGER g;
        CREATE FUNCTION e() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN END';
        CREATE EVENT TRIGGER watch ON sql_drop EXECUTE FUNCTION e(); ALTER EVENT TRIGGER watch DISABLE";
    let passages = [
        "REFERENCES public.t(id) NOT VALID;",
        "ALTER TABLE public.t DISABLE RULE off;",
        "ALTER TABLE public.t ENABLE REPLICA RULE copied;",
        "ALTER TABLE public.part DISABLE TRIGGER g;",
        "ALTER EVENT TRIGGER watch DISABLE;",
    ];
    assert_written(&database, schema, &passages);
    assert_eq!(ask(&database.url(), "key(twice, K)", &[]).quiet(), "");
}

#[test]
fn the_constraints_of_version_18_are_written_as_they_are() {
    let Some(database) = Server::postgres_from(18).map(|it| it.create("version_18")) else {
        return;
    };
    let schema = "
        CREATE TABLE room (id int4range, during daterange, PRIMARY KEY (id, during WITHOUT OVERLAPS));
        CREATE TABLE stay (room int4range, during daterange, FOREIGN KEY (room, PERIOD during) REFERENCES room (id, PERIOD during));
        CREATE TABLE t (id int PRIMARY KEY, a int CONSTRAINT filled NOT NULL, b int, c int NOT NULL NO INHERIT,
            twice int GENERATED ALWAYS AS (id * 2), up int REFERENCES t NOT ENFORCED, CHECK (b > 0) NOT ENFORCED);
        ALTER TABLE t ADD CONSTRAINT later NOT NULL b NOT VALID;
        CREATE TABLE heir () INHERITS (t)";
    let passages = [
        "PRIMARY KEY (id, during WITHOUT OVERLAPS)",
        "FOREIGN KEY (room, PERIOD during)",
        "a integer CONSTRAINT filled NOT NULL,\n    b integer,\n    c integer,",
        "ADD CONSTRAINT later NOT NULL b NOT VALID",
        "NOT NULL c NO INHERIT",
        "GENERATED ALWAYS AS ((id * 2)) VIRTUAL",
        "REFERENCES public.t(id) NOT ENFORCED",
        "CHECK ((b > 0)) NOT ENFORCED",
    ];
    assert_written(&database, schema, &passages);
}
