//! One schema, seen in each way.

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::facts::{self, Facts};
use crate::servers::{Database, Kind, Server};
use crate::support::Outcome;

/// Scripts choose their own databases and make roles, so they take turns.
static TURN: Mutex<()> = Mutex::new(());

const EXTENSIONS_MEMBERS: &str = "
    SELECT regexp_replace(identity, '^public[.]|[(].*', '', 'g')
    FROM pg_depend, pg_identify_object(classid, objid, 0)
    WHERE deptype = 'e' AND objid >= 16384 AND classid IN ('pg_class'::regclass, 'pg_proc'::regclass)";

pub struct Sides {
    pub name: String,
    pub file: Option<Facts>,
    /// SQLite has no dump but the statements that the live side reads.
    pub dump: Option<Facts>,
    pub live: Facts,
    pub catalog: Facts,
    /// The predicates on which the catalog has a say.
    pub cataloged: Vec<&'static str>,
    /// What the database would not do of the script, so that the file says more than it has.
    pub refusals: Vec<String>,
    /// Whether the file's figures are kept apart for that reason, and held to no bar.
    pub is_file_excused: bool,
    pub warnings: Vec<String>,
    /// What went wrong when the script of the live database was loaded into an empty one.
    pub replay_faults: Vec<String>,
}

impl Sides {
    pub fn on_server(server: &Server, path: &Path) -> Self {
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let script = String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
        let (name, query) = match server.kind {
            Kind::Postgres => ("differential", include_str!("catalog/postgres.sql")),
            Kind::Mysql => (database_in_use(&script), include_str!("catalog/mysql.sql")),
        };
        let catalog_of = |database: &Database| -> Facts {
            database
                .run(query)
                .quiet()
                .lines()
                .map(str::to_owned)
                .collect()
        };
        let (database, refusals) = load(server, name, &without_client_commands(&script));
        let dump = tempfile::Builder::new().suffix(".sql").tempfile().unwrap();
        let dumped = database.dump();
        fs::write(&dump, dumped.as_deref().unwrap_or_default()).unwrap();
        let (url, catalog) = (database.url(), catalog_of(&database));
        let mut sides = Self::new(
            path,
            server.kind.name(),
            dumped.and(Some(dump.path())),
            &url,
            query,
        );
        // Only the live side defines the objects of extensions that the schema names.
        let members = match server.kind {
            Kind::Postgres => database.run(EXTENSIONS_MEMBERS).quiet(),
            Kind::Mysql => String::new(),
        };
        let members = HashSet::<_>::from_iter(members.lines());
        sides.set_aside(|fact| {
            fact.split('\t')
                .skip(1)
                .take(2)
                .any(|it| members.contains(it))
        });

        let written = dlx_live::Database::at_url(&url).unwrap().read().unwrap();
        drop(database);
        let replay = |script: &str| {
            let copy = server.create(name);
            (errors(&copy.run(script)), catalog_of(&copy))
        };
        let (mut faults, copied) = replay(&written.text);
        faults.retain(|it| members.is_empty() || !it.contains("already exists"));
        faults.extend(catalog.symmetric_difference(&copied).cloned());
        // Some schemas cannot be restored from their own dump either.
        if !faults.is_empty() {
            let (dump_faults, restored) = replay(&fs::read_to_string(&dump).unwrap());
            if dump_faults.is_empty() || !restored.is_subset(&copied) {
                sides.replay_faults = faults;
            }
        }
        Self {
            catalog,
            refusals,
            ..sides
        }
    }

    pub fn in_sqlite(path: &Path) -> Self {
        let query = include_str!("catalog/sqlite.sql");
        let file = tempfile::NamedTempFile::new().unwrap();
        let connection = rusqlite::Connection::open(&file).unwrap();
        connection
            .pragma_update(None, "synchronous", "off")
            .unwrap();
        let script = String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
        let refusal = connection.execute_batch(&script).err();
        let mut statement = connection.prepare(query).unwrap();
        let catalog: Result<Facts, _> =
            statement.query_map([], |row| row.get(0)).unwrap().collect();
        // A message goes on to quote the rest of the script.
        let first_line = |error: &rusqlite::Error| error.to_string().lines().take(1).collect();
        Self {
            refusals: refusal
                .iter()
                .chain(catalog.as_ref().err())
                .map(first_line)
                .collect(),
            catalog: catalog.unwrap_or_default(),
            ..Self::new(path, "sqlite", None, file.path().to_str().unwrap(), query)
        }
    }

    /// Leaves facts out of what dlx reports, on every side.
    pub fn set_aside(&mut self, is_unfair: impl Fn(&str) -> bool) {
        for facts in self
            .file
            .iter_mut()
            .chain(&mut self.dump)
            .chain([&mut self.live])
        {
            facts.retain(|fact| !is_unfair(fact));
        }
    }

    /// The first line of `catalog_query` lists its predicates.
    fn new(
        path: &Path,
        dialect: &str,
        dump: Option<&Path>,
        live: &str,
        catalog_query: &'static str,
    ) -> Self {
        let mut warnings = Vec::new();
        let mut read = |side: &str, input: &str, dialect| {
            let (facts, messages) = facts::of(input, dialect);
            warnings.extend(messages.iter().map(|it| format!("{side}: {it}")));
            facts
        };
        let predicates = catalog_query
            .lines()
            .next()
            .unwrap()
            .trim_start_matches("-- ");
        Self {
            name: format!("{dialect}/{}", path.file_name().unwrap().display()),
            file: Some(read("file", path.to_str().unwrap(), Some(dialect))),
            dump: dump.map(|it| read("dump", it.to_str().unwrap(), None)),
            live: read("live", live, None),
            catalog: Facts::new(),
            cataloged: predicates.split(", ").collect(),
            refusals: Vec::new(),
            is_file_excused: false,
            warnings,
            replay_faults: Vec::new(),
        }
    }
}

/// Loads a script into a new database. If it expects a schema to be there, it gets a second try.
fn load(server: &Server, name: &str, script: &str) -> (Database, Vec<String>) {
    let attempt = |script: &str| {
        let database = server.create(name);
        let refusals = errors(&database.run(script));
        (database, refusals)
    };
    let (database, refusals) = attempt(script);
    let first = refusals.first().map_or("", String::as_str);
    let missing = first.strip_prefix("ERROR:  schema ");
    match missing.and_then(|it| it.strip_suffix(" does not exist")) {
        Some(schema) => {
            drop(database);
            attempt(&format!("CREATE SCHEMA {schema};\n{script}"))
        }
        None => (database, refusals),
    }
}

fn errors(outcome: &Outcome) -> Vec<String> {
    let lines = outcome.stderr.lines().filter(|it| it.starts_with("ERROR"));
    let mut errors: Vec<_> = lines.map(str::to_owned).collect();
    errors.dedup();
    errors
}

/// The database that a MySQL script turns to, if it is not the server's own.
fn database_in_use(script: &str) -> &str {
    let name = script.lines().rev().find_map(|line| {
        let (word, name) = line.trim_end().trim_end_matches(';').split_once(' ')?;
        let name = name.trim().trim_matches('`');
        (word.eq_ignore_ascii_case("use") && name != "mysql" && !name.contains(' ')).then_some(name)
    });
    name.unwrap_or("differential")
}

/// Without what would make psql stop, or turn to another database, a file or a shell.
fn without_client_commands(script: &str) -> String {
    const COMMANDS: &str = "c connect copy i ir include include_relative o ! q quit";
    let leaves = |line: &str| {
        let command = line
            .split_whitespace()
            .next()
            .and_then(|it| it.strip_prefix('\\'));
        command.is_some_and(|it| {
            COMMANDS
                .split(' ')
                .any(|name| name.eq_ignore_ascii_case(it))
        })
    };
    script
        .split_inclusive('\n')
        .filter(|line| !leaves(line) && !line.trim_end().ends_with(r"\quit"))
        .collect()
}
