//! Running the binary and other programs.

use std::io::{Seek, Write};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Writes past the harness, which would keep it from view unless the test fails.
pub fn announce(text: &str) {
    let line = format!("{text}\n");
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}

/// A variable's value. If it is not set, the test says that it is skipped.
pub fn variable(name: &str) -> Option<String> {
    let value = std::env::var(name).ok();
    if value.is_none() {
        let thread = std::thread::current();
        let test = thread.name().unwrap_or("a test");
        announce(&format!(
            "SKIPPED {test}: {name} is not set; see docs/databases.md"
        ));
    }
    value
}

/// A port on which nothing listens any more.
pub fn closed_port() -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.local_addr().unwrap().port()
}

#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// The output of a command that must succeed without a message.
    #[track_caller]
    pub fn quiet(self) -> String {
        assert!(self.code == Some(0) && self.stderr.is_empty(), "{self:?}");
        self.stdout
    }

    #[track_caller]
    pub fn assert_refused(&self, cause: &str) {
        assert!(
            self.code == Some(2) && self.stderr.contains(cause),
            "no `{cause}` in {self:?}"
        );
    }
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Outcome {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_ref()).unwrap();
    stdin.rewind().unwrap();
    let output = command.stdin(stdin).output();
    let output = output.unwrap_or_else(|error| panic!("{:?}: {error}", command.get_program()));
    Outcome {
        code: output.status.code(),
        stdout: String::from_utf8_lossy(&output.stdout).into(),
        stderr: String::from_utf8_lossy(&output.stderr).into(),
    }
}

pub const DLX: &str = env!("CARGO_BIN_EXE_dlx");

/// The binary, away from the developer's own connection settings.
pub fn dlx(args: &[&str]) -> Command {
    let mut command = Command::new(DLX);
    command.env_clear().env("HOME", "/nonexistent").args(args);
    command
}

pub fn ask(input: &str, goal: &str, variables: &[(&str, &str)]) -> Outcome {
    let mut command = dlx(&["run", input, "--format", "tsv", "-q", goal]);
    run(command.envs(variables.iter().copied()), "")
}

pub fn tables(input: &str) -> Outcome {
    ask(input, "base(T, _)", &[])
}
