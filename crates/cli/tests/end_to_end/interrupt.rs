//! Ctrl-C in the REPL.
#![cfg(unix)]

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use crate::support::DLX;

#[test]
fn stops_the_query_and_keeps_the_session() {
    let mut command = Command::new(DLX);
    command
        .args(["--format", "tsv"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut repl = command.spawn().unwrap();
    let (mut stdin, mut stdout) = (
        repl.stdin.take().unwrap(),
        BufReader::new(repl.stdout.take().unwrap()),
    );
    // Both goals are one input, so the REPL is busy once the first is answered.
    writeln!(
        stdin,
        "start(0). n(X) :- start(X). n(X + 1) :- n(X).\n?- start(0). ?- n(-1)."
    )
    .unwrap();
    let mut answers = String::new();
    stdout.read_line(&mut answers).unwrap();
    let signal = format!("kill -INT {}", repl.id());
    assert!(
        Command::new("sh")
            .args(["-c", &signal])
            .status()
            .unwrap()
            .success()
    );

    // What the stopped query had derived must be gone.
    writeln!(stdin, "?- start(X).\n:retract start(0).\n?- n(1).").unwrap();
    drop(stdin);
    stdout.read_to_string(&mut answers).unwrap();
    let output = repl.wait_with_output().unwrap();
    assert_eq!(answers, "true\n0\nfalse\n");
    assert!(String::from_utf8_lossy(&output.stderr).contains("interrupted"));
    assert!(output.status.success());
}
