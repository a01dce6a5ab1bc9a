//! `dlx sql`: a program as a script for a database, or evaluated inside one.

use std::io::{self, BufWriter, Write};

use clap::{Args, ValueEnum};
use dlx::{InDatabase, Overwrite, Placement};

use crate::failure::{self, Failure};
use crate::options::Querying;
use crate::settings::Settings;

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
    /// Drop what was added to a table that has to be made anew, instead of refusing
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    pub querying: Querying,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let parts = text
        .split_once('=')
        .filter(|(relation, table)| !relation.is_empty() && !table.is_empty());
    parts
        .map(|(relation, table)| (relation.into(), table.into()))
        .ok_or("write it as in edge=links")
}

impl Sql {
    fn placement(self) -> Placement {
        let mut placement = Placement::new(match self.target {
            Target::Postgres => dlx::Target::Postgres,
            Target::Sqlite => dlx::Target::Sqlite,
        });
        (placement.into, placement.schema) = (self.into, self.schema);
        (placement.tables, placement.only) = (self.tables, self.only);
        placement.overwrite = Overwrite::forced_if(self.force);
        placement
    }

    pub fn execute(mut self, settings: &Settings) -> Result<(), Failure> {
        let inputs = std::mem::take(&mut self.querying.named.inputs);
        let mut job = InDatabase::open(inputs, self.placement(), &settings.options)?;
        failure::show(&job.take_warnings());
        let mut out = BufWriter::new(io::stdout().lock());
        job.run(&mut out)?;
        failure::show(&job.take_warnings());
        Ok(out.flush()?)
    }
}
