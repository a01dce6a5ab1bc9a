//! The servers that `.ci/with-servers` has started, reached through their own clients.

use std::process::Command;

use crate::support::{Outcome, announce, run, variable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Postgres,
    Mysql,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Postgres => "postgres",
            Self::Mysql => "mysql",
        }
    }
}

#[derive(Clone)]
pub struct Server {
    pub kind: Kind,
    pub user: String,
    pub password: String,
    pub host: String,
    pub port: String,
    /// Where its socket and the certificates are.
    pub folder: String,
}

impl Server {
    pub fn find(kind: Kind) -> Option<Self> {
        let url = variable(&format!("DLX_TEST_{}", kind.name().to_uppercase()))?;
        let parts: Vec<_> = url
            .split([':', '/', '@'])
            .filter(|it| !it.is_empty())
            .collect();
        let [_, user, password, host, port] = parts[..] else {
            panic!("a server's URL is scheme://user:password@host:port");
        };
        Some(Self {
            kind,
            user: user.into(),
            password: password.into(),
            host: host.into(),
            port: port.into(),
            folder: variable("DLX_TEST_FOLDER")?,
        })
    }

    pub fn both() -> impl Iterator<Item = Self> {
        [Kind::Postgres, Kind::Mysql]
            .into_iter()
            .filter_map(Self::find)
    }

    /// A new database, in place of any with that name.
    pub fn create(&self, name: &str) -> Database {
        let database = Database {
            server: self.clone(),
            name: name.to_owned(),
        };
        database.administer("DROP DATABASE IF EXISTS").quiet();
        database.administer("CREATE DATABASE").quiet();
        database
    }

    pub fn postgres_from(version: u32) -> Option<Self> {
        let server = Self::find(Kind::Postgres)?;
        let number = server.script("postgres", "SHOW server_version_num").quiet();
        let is_new = number.trim().parse::<u32>().unwrap() >= version * 10_000;
        if !is_new {
            announce(&format!("SKIPPED a test that needs PostgreSQL {version}"));
        }
        is_new.then_some(server)
    }

    fn client(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        match self.kind {
            Kind::Postgres => command
                .env("PGPASSWORD", &self.password)
                .env("PGCLIENTENCODING", "UTF8")
                .env("PGOPTIONS", "-c client_min_messages=error")
                .args(["--username", &self.user]),
            Kind::Mysql => command
                .env("MYSQL_PWD", &self.password)
                .args(["--no-defaults", "--default-character-set=utf8mb4"])
                .args(["--user", &self.user]),
        };
        command.args(["--host", &self.host, "--port", &self.port]);
        command
    }

    fn script(&self, database: &str, script: &str) -> Outcome {
        let (program, options) = match self.kind {
            Kind::Postgres => (
                "psql",
                "--no-psqlrc --quiet --no-align --tuples-only -vON_ERROR_ROLLBACK=on",
            ),
            // Binary mode turns off the client's commands, such as `source` and `system`.
            Kind::Mysql => (
                "mariadb",
                "--batch --raw --skip-column-names --force --binary-mode",
            ),
        };
        run(
            self.client(program).args(options.split(' ')).arg(database),
            script,
        )
    }
}

/// A database that lasts as long as this value.
pub struct Database {
    pub server: Server,
    pub name: String,
}

impl Database {
    /// Runs a script to its end, whatever the server refuses.
    pub fn run(&self, script: &str) -> Outcome {
        self.server.script(&self.name, script)
    }

    pub fn url(&self) -> String {
        self.url_for(&format!("{}:{}", self.server.user, self.server.password))
    }

    /// `account` is `user` or `user:password`.
    pub fn url_for(&self, account: &str) -> String {
        let Server {
            kind, host, port, ..
        } = &self.server;
        format!("{}://{account}@{host}:{port}/{}", kind.name(), self.name)
    }

    /// Makes an account. On MySQL it gets privileges on this database; on PostgreSQL it needs none.
    pub fn add_account(&self, user: &str, password: &str, privileges: &str) {
        let script = match self.server.kind {
            Kind::Postgres => {
                format!(
                    "DROP ROLE IF EXISTS {user}; CREATE ROLE {user} LOGIN PASSWORD '{password}';"
                )
            }
            Kind::Mysql => format!(
                "CREATE OR REPLACE USER {user} IDENTIFIED BY '{password}'; GRANT {privileges} ON * TO {user};"
            ),
        };
        self.run(&script).quiet();
    }

    /// The schema as the server's own tool writes it, unless that is too old for the server.
    pub fn dump(&self) -> Option<String> {
        let (program, options) = match self.server.kind {
            Kind::Postgres => ("pg_dump", "--schema-only"),
            Kind::Mysql => (
                "mariadb-dump",
                "--no-data --routines --triggers --events --force --skip-lock-tables",
            ),
        };
        let mut command = self.server.client(program);
        let outcome = run(command.args(options.split(' ')).arg(&self.name), "");
        if outcome.stderr.contains("server version mismatch") {
            announce(&format!(
                "SKIPPED the dump of {}: {program} is older than the server",
                self.name
            ));
            return None;
        }
        assert!(!outcome.stdout.is_empty(), "{outcome:?}");
        Some(outcome.stdout)
    }

    fn administer(&self, action: &str) -> Outcome {
        let (home, quote) = match self.server.kind {
            Kind::Postgres => ("postgres", '"'),
            Kind::Mysql => ("mysql", '`'),
        };
        let statement = format!("{action} {quote}{}{quote};", self.name);
        self.server.script(home, &statement)
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        self.administer("DROP DATABASE IF EXISTS");
    }
}

/// The privileges that show a MySQL account every definition but others' routines.
pub const READER: &str = "SELECT, SHOW VIEW, EXECUTE, TRIGGER, EVENT";

/// A database with the one table `t`.
pub fn small_database(server: &Server, name: &str) -> Database {
    let database = server.create(name);
    database.run("CREATE TABLE t (a int);").quiet();
    database
}
