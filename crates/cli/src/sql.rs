//! `dlx sql`: a program as a script for a database, or evaluated inside one.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use clap::{Args, ValueEnum};
use dlx_engine::Undefined;
use dlx_live::{Database, is_url};
use dlx_syntax::{Diagnostic, Sources};
use dlx_targets::postgres::Script;
use dlx_targets::{Job, Source};

use crate::arguments::Common;
use crate::failure::{self, Failure};
use crate::session::{Request, Session};

const EXAMPLES: &str = "\
Examples:
  dlx sql --target postgres schema.sql | psql shop          then SELECT * FROM dlx.fd
  dlx sql --target postgres --into postgres:///shop bom.dl  rules over the tables of a database
  dlx sql --target sqlite --into graph.db reach.dl";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Target {
    #[value(alias = "postgresql")]
    Postgres,
    Sqlite,
}

#[derive(Args)]
#[command(
    after_help = EXAMPLES,
    mut_arg("inputs", |it| it.required(true)),
    mut_arg("format", |it| it.hide(true)),
    mut_arg("jobs", |it| it.hide(true)),
    mut_arg("profile", |it| it.hide(true)),
    mut_arg("plans", |it| it.hide(true))
)]
pub struct Sql {
    /// The kind of database
    #[arg(long, value_enum)]
    target: Target,
    /// Evaluate in this SQLite file or at this postgres:// URL, instead of printing a script
    #[arg(long, value_name = "DATABASE")]
    into: Option<String>,
    /// The PostgreSQL schema for the tables; by default dlx
    #[arg(long, value_name = "NAME")]
    schema: Option<String>,
    /// Read an `.input` from a table or view of another name; may be repeated
    #[arg(long = "table", value_name = "RELATION=TABLE", value_parser = assignment)]
    tables: Vec<(String, String)>,
    /// Leave tables only for these relations
    #[arg(long, value_name = "RELATION,...", value_delimiter = ',')]
    only: Vec<String>,
    #[command(flatten)]
    pub common: Common,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let parts = text
        .split_once('=')
        .filter(|(relation, table)| !relation.is_empty() && !table.is_empty());
    parts
        .map(|(relation, table)| (relation.into(), table.into()))
        .ok_or("write it as in edge=links")
}

enum Destination<'a> {
    Script,
    Postgres(Database),
    Sqlite(&'a Path),
}

impl Sql {
    fn destination(&self) -> Result<Destination<'_>, Diagnostic> {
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
            (Target::Sqlite, Some(file)) if !is_url(file) => {
                Ok(Destination::Sqlite(Path::new(file)))
            }
            (Target::Sqlite, Some(_)) => refuse("with --target sqlite, --into takes a file"),
            (Target::Sqlite, None) => {
                refuse("--target sqlite needs --into FILE, as no SQLite script can loop")
            }
        }
    }

    pub fn run(&self, sources: &mut Sources) -> Result<(), Failure> {
        let destination = self.destination()?;
        let (mut session, mut left) = (Session::new(&self.common), Vec::new());
        let table_for = |relation: &str| {
            self.tables
                .iter()
                .rfind(|it| it.0 == relation)
                .map(|it| it.1.clone())
        };
        let requests = session.change(sources, &self.common, Undefined::Reject, |loader| {
            loader.inputs(&self.common.inputs);
            left = loader.leave_tables(|relation| table_for(relation).is_some());
        })?;
        if let Some((relation, _)) = self
            .tables
            .iter()
            .find(|it| left.iter().all(|name| name.text != it.0))
        {
            let error =
                Diagnostic::error(format!("--table names `{relation}`, which is no `.input`"));
            return Err(error
                .help(format!("put `.input {relation}` in the program"))
                .into());
        }
        if let Some(Request::Query(goal)) =
            requests.iter().find(|it| matches!(it, Request::Query(_)))
        {
            let warning = Diagnostic::warning("a query gets no table").at(goal.span, "");
            failure::show(sources, &[warning.help("make it a rule, if you want one")]);
        }
        let left = left.into_iter().map(|relation| Source {
            table: table_for(&relation.text),
            relation,
        });
        let job = Job::new(
            &session.engine,
            &self.only,
            left.collect(),
            &session.loaded.declarations,
        )?;
        let script = || {
            Script::new(&job, sources, self.schema.as_deref().unwrap_or("dlx"))
                .map_err(Failure::Rejected)
        };
        match destination {
            Destination::Sqlite(path) => {
                dlx_targets::sqlite::evaluate(&job, path).map_err(Failure::Rejected)?
            }
            Destination::Postgres(database) => failure::show(sources, &script()?.run(database)?),
            Destination::Script => {
                let mut out = BufWriter::new(io::stdout().lock());
                script()?.write(&mut out)?;
                out.flush()?;
            }
        }
        Ok(())
    }
}
