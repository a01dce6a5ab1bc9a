//! Which server and database are reached.

use std::fs;
use std::net::TcpListener;

use crate::servers::{Kind, Server, small_database};
use crate::support::{ask, closed_port, dlx, run, tables};

#[test]
fn a_service_names_the_database_that_is_written() {
    let Some(server) = Server::find(Kind::Postgres) else {
        return;
    };
    let (database, file) = (
        server.create("by_service"),
        tempfile::NamedTempFile::new().unwrap(),
    );
    fs::write(&file, "[prod]\ndbname=by_service\n").unwrap();
    database
        .run("CREATE VIEW zone AS SELECT current_setting('timezone')")
        .quiet();
    let url = database.url().replace("/by_service", "");
    let mut command = dlx(&["sql", "--target=postgres", "--into", &url, "p.dl=-"]);
    command.env("PGSERVICEFILE", file.path());
    command.envs([
        ("PGSERVICE", "prod"),
        ("PGDATABASE", "postgres"),
        ("PGTZ", "Asia/Tokyo"),
    ]);
    run(&mut command, ".input zone seen(Z) :- zone(Z).").quiet();
    assert_eq!(database.run("TABLE dlx.seen").quiet(), "Asia/Tokyo\n");
}

#[test]
fn hosts_are_tried_until_one_is_there_and_fits() {
    let Some(server) = Server::find(Kind::Postgres) else {
        return;
    };
    let database = small_database(&server, "several_hosts");
    let mute = TcpListener::bind("127.0.0.1:0").unwrap();
    let after = |other: &str| database.url().replace('@', &format!("@{other},"));
    let url = after(&format!("127.0.0.1:{}", closed_port()));
    let with = |role| {
        tables(&format!(
            "{url}?target_session_attrs={role}&load_balance_hosts=random"
        ))
    };
    for role in ["any", "read-write", "primary", "prefer-standby"] {
        assert_eq!(with(role).quiet(), "t\n");
    }
    with("standby").assert_refused("the server is no standby");
    with("read-only").assert_refused("Connection refused");
    let url = after(&mute.local_addr().unwrap().to_string());
    assert_eq!(tables(&url).quiet(), "t\n");

    // A server that turns the account away has the last word.
    let outcome = tables(
        &database
            .url_for("nobody:wrong")
            .replace("/several", &format!(",127.0.0.1:{}/several", closed_port())),
    );
    outcome.assert_refused("authentication failed");
    assert!(!outcome.stderr.contains("refused"), "{outcome:?}");
}

#[test]
fn an_option_file_names_the_server_and_the_account() {
    let Some(server) = Server::find(Kind::Mysql) else {
        return;
    };
    let (database, home) = (
        small_database(&server, "by_options"),
        tempfile::tempdir().unwrap(),
    );
    database.run("CREATE TABLE u (a int);").quiet();
    let Server {
        host,
        port,
        user,
        password,
        folder,
        ..
    } = &server;
    let with = |more: &str| {
        let options = format!(
            "[client]\nhost={host}\nport={port}\nuser={user}\npassword='{password}'\n{more}"
        );
        fs::write(home.path().join(".my.cnf"), options).unwrap();
        ask(
            "mysql:///by_options",
            "base(T, _)",
            &[("HOME", home.path().to_str().unwrap())],
        )
    };
    assert_eq!(
        with("init-command='SET sql_select_limit = 1'").quiet(),
        "t\nu\n"
    );
    assert_eq!(
        with(&format!("host=localhost\nsocket={folder}/mariadb.sock")).quiet(),
        "t\nu\n"
    );
    with("init-command='DROP TABLE t'").assert_refused("READ ONLY");
    with("ssl-verify-server-cert").assert_refused("UnknownIssuer");
}
