//! Servers that are missing, mute or something else, and inputs that do not go together.

use std::io::Write;
use std::net::TcpListener;

use crate::servers::{Server, small_database};
use crate::support::{closed_port, dlx, run, tables};

const SCHEMES: [&str; 2] = ["postgres", "mysql"];

#[test]
fn a_closed_port_is_named() {
    for scheme in SCHEMES {
        let url = format!("{scheme}://u@127.0.0.1:{}/d", closed_port());
        tables(&url).assert_refused(&format!("cannot connect to {url}: Connection refused"));
    }
}

#[test]
fn a_mute_server_is_given_up_on() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    tables(&format!("postgres://u@{address}/d")).assert_refused("no answer within 5 seconds");
    for scheme in SCHEMES {
        let url = format!("{scheme}://u@{address}/d?connect_timeout=1");
        tables(&url).assert_refused("no answer within 1 second\n");
    }
}

#[test]
fn a_server_of_another_protocol_is_an_error() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            _ = client.write_all(b"HTTP/1.1 400 Bad Request\r\n\r\n");
        }
    });
    for scheme in SCHEMES {
        let outcome = tables(&format!("{scheme}://u@{address}/d"));
        outcome.assert_refused("cannot connect to");
        assert!(!outcome.stderr.contains("panicked"), "{outcome:?}");
    }
}

#[test]
fn a_bad_url_says_what_is_wrong() {
    let address = format!("127.0.0.1:{}", closed_port());
    for (url, cause) in [
        ("mysql://u@ADDRESS", "names no database"),
        ("oracle://ADDRESS/d", "the schemes are"),
        (
            "postgres://ADDRESS/d?slmode=require",
            "did you mean `sslmode`?",
        ),
        (
            "postgres://ADDRESS/d?sslmode=on",
            "sslmode must be one of disable, allow",
        ),
        (
            "postgres://ADDRESS/d?sslcert=c",
            "sslkey must be given along with sslcert",
        ),
        ("mysql://ADDRESS,ADDRESS/d", "more than one host"),
        (
            "postgres://ADDRESS/d?gssencmode=require",
            "cannot honour the URL's gssencmode",
        ),
        (
            "mysql://ADDRESS/d?ssl-mode=VERIFY_CA",
            "name its file with ssl-ca",
        ),
        (
            "mysql://ADDRESS/d?connect_timeout=soon",
            "a whole number of seconds",
        ),
        ("mysql://ADDRESSx/d", "its port is not a number"),
    ] {
        tables(&url.replace("ADDRESS", &address)).assert_refused(cause);
    }
}

#[test]
fn dialects_do_not_mix() {
    let [postgres, mysql] = SCHEMES.map(|it| format!("{it}://u@127.0.0.1:{}/d", closed_port()));
    run(&mut dlx(&["ingest", &postgres, &mysql]), "")
        .assert_refused(&format!("{postgres} is postgres, but {mysql} is mysql"));
    run(&mut dlx(&["ingest", &postgres, "--dialect", "sqlite"]), "")
        .assert_refused("is postgres, but --dialect is sqlite");
}

#[test]
fn a_missing_database_is_named() {
    for server in Server::both() {
        let url = server.create("gone").url();
        let outcome = tables(&url);
        outcome.assert_refused("cannot connect to");
        assert!(outcome.stderr.matches("gone").count() == 2, "{outcome:?}");
    }
}

#[test]
fn the_repl_goes_on_after_a_failed_load() {
    for server in Server::both() {
        let database = small_database(&server, "in_the_repl");
        let (bad, good) = (database.url_for("nobody:wrong"), database.url());
        let typed =
            format!(":load {bad}\n:load {good}\n?- base(T, _).\n:reload\n?- attr(t, _, A).\n");
        let outcome = run(&mut dlx(&["--format", "tsv"]), typed);
        outcome.assert_refused("cannot connect to");
        assert_eq!(outcome.stdout, "t\na\n");
    }
}
