//! The databases that judge: SQLite, which is embedded, and the servers of `.ci/with-servers`.

use std::collections::{BTreeMap, BTreeSet};

use mysql::prelude::Queryable;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Sqlite,
    Postgres,
    Mariadb,
}

#[derive(Debug, Default)]
pub struct Relation {
    pub is_view: bool,
    pub is_partitioned: bool,
    pub columns: Vec<String>,
    pub not_null: BTreeSet<String>,
    /// The columns of each unique index that has no expression and no condition, by its name.
    pub keys: BTreeMap<String, BTreeSet<String>>,
    pub unique_indexes: BTreeSet<String>,
    pub indexes: Vec<String>,
    pub constraints: Vec<String>,
}

pub type Schema = BTreeMap<String, Relation>;

enum Connection {
    Sqlite(rusqlite::Connection),
    Postgres(Box<postgres::Client>),
    Mariadb(mysql::Conn),
}

pub struct Database {
    pub engine: Engine,
    connection: Connection,
    name: String,
}

impl Database {
    /// `None` without a server.
    pub fn open(engine: Engine) -> Option<Self> {
        let name = format!("dlx_migrations_{}", std::process::id());
        let connection = match engine {
            Engine::Sqlite => Connection::Sqlite(rusqlite::Connection::open_in_memory().unwrap()),
            Engine::Postgres => {
                let url = std::env::var("DLX_TEST_POSTGRES").ok()?;
                let client = postgres::Client::connect(&format!("{url}/postgres"), postgres::NoTls);
                Connection::Postgres(Box::new(client.unwrap()))
            }
            Engine::Mariadb => {
                let url = std::env::var("DLX_TEST_MYSQL").ok()?;
                Connection::Mariadb(mysql::Conn::new(&*url).unwrap())
            }
        };
        Some(Self {
            engine,
            connection,
            name,
        })
    }

    pub fn clear(&mut self) {
        self.close();
        let name = &self.name;
        let script = match self.engine {
            Engine::Sqlite => return *self = Self::open(Engine::Sqlite).unwrap(),
            Engine::Postgres => {
                format!(
                    "CREATE SCHEMA {name}; SET search_path = {name}; SET jit = off; SET synchronous_commit = off"
                )
            }
            Engine::Mariadb => format!("CREATE DATABASE {name}; USE {name}"),
        };
        self.execute(&script).unwrap();
    }

    pub fn close(&mut self) {
        let script = match self.engine {
            Engine::Sqlite => return,
            Engine::Postgres => format!("DROP SCHEMA IF EXISTS {} CASCADE", self.name),
            Engine::Mariadb => format!("DROP DATABASE IF EXISTS {}", self.name),
        };
        self.execute(&script).unwrap();
    }

    pub fn execute(&mut self, script: &str) -> Result<(), String> {
        match &mut self.connection {
            Connection::Sqlite(it) => it.execute_batch(script).map_err(|it| it.to_string()),
            Connection::Postgres(it) => it.batch_execute(script).map_err(|it| format!("{it:?}")),
            Connection::Mariadb(it) => it.query_drop(script).map_err(|it| it.to_string()),
        }
    }

    /// Runs a statement so that a refusal leaves no trace.
    pub fn accepts(&mut self, statement: &str, is_in_transaction: bool) -> bool {
        if !is_in_transaction {
            return self.execute(statement).is_ok();
        }
        self.execute("SAVEPOINT trial").unwrap();
        let is_accepted = self.execute(statement).is_ok();
        let undo = if is_accepted {
            ""
        } else {
            "ROLLBACK TO trial;"
        };
        self.execute(&format!("{undo} RELEASE trial")).unwrap();
        is_accepted
    }

    /// Rows of what something is, its relation, its name, and its column.
    fn catalog(&mut self) -> Vec<(String, String, String, String)> {
        match &mut self.connection {
            Connection::Sqlite(it) => {
                let mut statement = it
                    .prepare_cached(include_str!("catalog/sqlite.sql"))
                    .unwrap();
                let rows = statement.query_map([], |it| {
                    Ok((it.get(0)?, it.get(1)?, it.get(2)?, it.get(3)?))
                });
                rows.unwrap().map(Result::unwrap).collect()
            }
            Connection::Postgres(it) => {
                let rows = it
                    .query_typed(include_str!("catalog/postgres.sql"), &[])
                    .unwrap();
                rows.iter()
                    .map(|it| (it.get(0), it.get(1), it.get(2), it.get(3)))
                    .collect()
            }
            Connection::Mariadb(it) => it.query(include_str!("catalog/mariadb.sql")).unwrap(),
        }
    }

    pub fn schema(&mut self) -> Schema {
        let mut schema = Schema::new();
        for (kind, relation, name, column) in self.catalog() {
            let relation = schema.entry(relation).or_default();
            match &*kind {
                "table" => {}
                "view" => relation.is_view = true,
                "partitioned" => relation.is_partitioned = true,
                "column" => relation.columns.push(column),
                "not null" => _ = relation.not_null.insert(column),
                "key" => _ = relation.keys.entry(name).or_default().insert(column),
                "unique" => _ = relation.unique_indexes.insert(name),
                "index" => relation.indexes.push(name),
                "constraint" => relation.constraints.push(name),
                _ => panic!("{kind} is not known"),
            }
        }
        schema
    }
}
