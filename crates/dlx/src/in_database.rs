//! A program as a script for a database, or evaluated inside one, as `dlx sql` does it.

use std::io::Write;
use std::path::{Path, PathBuf};

use dlx_engine::Undefined;
use dlx_live::{Database, is_url};
use dlx_syntax::Diagnostic;
use dlx_syntax::ast::Name;
use dlx_targets::postgres::Script;
use dlx_targets::{Job, Source};

use crate::error::Error;
use crate::message::Message;
use crate::open::paths;
use crate::options::Options;
use crate::outputs::Overwrite;
use crate::program::Program;
use crate::requests::Subject;

/// A kind of database that can evaluate a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// PostgreSQL.
    Postgres,
    /// SQLite.
    Sqlite,
}

/// Where a program is evaluated, and which tables that reads and leaves.
#[derive(Clone)]
#[non_exhaustive]
pub struct Placement {
    /// The kind of database.
    pub target: Target,
    /// The SQLite file or the `postgres://` URL. Without one, a script is written.
    pub into: Option<String>,
    /// The PostgreSQL schema for the tables, if it is not `dlx`.
    pub schema: Option<String>,
    /// The `.input` relations that are read from a table or view of another name, each with that name.
    pub tables: Vec<(String, String)>,
    /// The relations that get a table, if not all public ones should.
    pub only: Vec<String>,
    /// Whether to drop what a user has added to a table that has to be made anew.
    pub overwrite: Overwrite,
}

/// A program that is ready for a database to evaluate.
pub struct InDatabase {
    program: Program,
    placement: Placement,
    /// The `.input`s whose rows are in the database.
    sources: Vec<Name>,
}

enum Destination {
    Script,
    Postgres(Database),
    Sqlite(PathBuf),
}

impl Placement {
    /// A script for all public relations.
    pub fn new(target: Target) -> Self {
        Self {
            target,
            into: None,
            schema: None,
            tables: Vec::new(),
            only: Vec::new(),
            overwrite: Overwrite::Refuse,
        }
    }

    fn destination(&self) -> Result<Destination, Diagnostic> {
        let refuse = |message| Err(Diagnostic::error(message));
        match (self.target, self.into.as_deref()) {
            (Target::Postgres, None) => Ok(Destination::Script),
            (Target::Postgres, Some(url)) => {
                match is_url(url).then(|| Database::at_url(url)).transpose()? {
                    Some(database) if database.dialect() == "postgres" => {
                        Ok(Destination::Postgres(database))
                    }
                    _ => refuse("with --target postgres, --into takes a postgres:// URL"),
                }
            }
            (Target::Sqlite, _) if self.schema.is_some() => {
                refuse("--schema is for --target postgres")
            }
            (Target::Sqlite, Some(file)) if !is_url(file) => Ok(Destination::Sqlite(file.into())),
            (Target::Sqlite, Some(_)) => refuse("with --target sqlite, --into takes a file"),
            (Target::Sqlite, None) => {
                refuse("--target sqlite needs --into FILE, as no SQLite script can loop")
            }
        }
    }

    fn table_for(&self, relation: &str) -> Option<&String> {
        let assignment = self.tables.iter().rfind(|it| it.0 == relation);
        assignment.map(|it| &it.1)
    }
}

impl InDatabase {
    /// Reads inputs as [`Program::open`] does, but an `.input` that has no file is left to the database.
    /// Nothing is written yet.
    pub fn open(
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
        placement: Placement,
        options: &Options,
    ) -> Result<Self, Error> {
        // Before any input is read, so that a mistake costs no wait.
        placement.destination().map_err(Error::unplaced)?;
        let (mut program, inputs) = (Program::configured(options), paths(inputs));
        let mut sources = Vec::new();
        let requests = options.with_stack(|| {
            program.change(Undefined::Reject, |loader| {
                loader.inputs(&inputs);
                sources = loader.leave_tables(|relation| placement.table_for(relation).is_some());
            })
        })??;
        let mut claimed = placement.tables.iter().map(|it| &it.0);
        if let Some(relation) = claimed.find(|&it| sources.iter().all(|name| name.text != *it)) {
            let error = Message::error(format!("--table names `{relation}`, which is no `.input`"));
            let help = format!("put `.input {relation}` in the program");
            return Err(error.with_help(help).into());
        }
        let requests = program.requests(requests);
        if let Some(Subject::Goal(_, goal)) = requests
            .iter()
            .find(|it| !it.is_output())
            .map(|it| &it.subject)
        {
            let warning = Diagnostic::warning("a query gets no table").at(goal.span, "");
            program.warn(vec![warning.help("make it a rule, if you want one")]);
        }
        Ok(Self {
            program,
            placement,
            sources,
        })
    }

    /// The warnings that have arisen since this was last called.
    pub fn take_warnings(&mut self) -> Vec<Message> {
        self.program.take_warnings()
    }

    /// Evaluates in the database, or if none is named, writes the script that would.
    pub fn run(&mut self, script_out: &mut dyn Write) -> Result<(), Error> {
        let (program, placement) = (&self.program, &self.placement);
        let rejected = |errors| Error::of(&program.sources, errors);
        let source = |relation: &Name| Source {
            table: placement.table_for(&relation.text).cloned(),
            relation: relation.clone(),
        };
        program.show_work(program.sources.clone(), None);
        let job = Job::new(
            &program.engine,
            &placement.only,
            self.sources.iter().map(source).collect(),
            &program.loaded.declarations,
        );
        let job = job.map_err(|it| rejected(vec![it]))?;
        let job = job.force(placement.overwrite == Overwrite::Force);
        let schema = placement.schema.as_deref().unwrap_or("dlx");
        let script = || Script::new(&job, &program.sources, schema).map_err(rejected);
        match placement.destination().map_err(Error::unplaced)? {
            Destination::Script => script()?.write(&mut &mut *script_out)?,
            Destination::Sqlite(path) => {
                self.protect_input(&path)?;
                dlx_targets::sqlite::evaluate(&job, &path).map_err(rejected)?;
            }
            Destination::Postgres(database) => {
                let warnings = script()?.run(database).map_err(|it| rejected(vec![it]))?;
                self.program.warn(warnings);
            }
        }
        Ok(())
    }

    /// A database that is an input only gains tables. SQLite would take an empty text for one too.
    fn protect_input(&self, file: &Path) -> Result<(), Error> {
        let is_database = dlx_project::names_database(file);
        match self.program.input_at(file) {
            Some(input) if !is_database && self.placement.overwrite == Overwrite::Refuse => {
                let file = file.display();
                let error =
                    Message::error(format!("writing {file} would destroy the input {input}"));
                Err(error.with_help("name another file with --into").into())
            }
            _ => Ok(()),
        }
    }
}
