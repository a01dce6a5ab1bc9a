//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::limits::Limits;
use crate::reading::{Reading, TextOptions};
use crate::render::Format;

const EXAMPLES: &str = "\
Examples:
  dlx check schema.sql                              mistakes in its views and triggers
  dlx impact address.phone schema.sql               what depends on a column
  dlx schema.sql                                    explore a schema at the REPL
  dlx run schema.sql -q 'view_fd(V, Left, Right)'   the FDs of its views, by column name
  dlx ingest schema.sql > facts.dl                  the schema as facts
  dlx run prelude.dl facts.dl                       the FDs that follow from them
  dlx postgres://user@host/shop                     explore a live database
  dlx run reach.dl edge.csv -q 'reach(a, X)'        any Datalog program";

const RUN_EXAMPLES: &str = "\
Examples:
  dlx run schema.sql -q 'path(V, customer)'         what depends on a table
  dlx run reach.dl edge.csv --format json           a program's own queries, over a table
  dlx run reach.dl graph.db:edge -q 'reach(a, X)'   over a table in a SQLite file
  pg_dump shop | dlx run - -q 'key(R, K)'           on standard input";

const INGEST_EXAMPLES: &str = "\
Examples:
  dlx ingest migrations/ > facts.dl
  dlx ingest --rules views.dl";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  source <(dlx completions bash)
  dlx completions fish > ~/.config/fish/completions/dlx.fish";

/// A Datalog interpreter with a prelude for analysing database schemas.
///
/// Without a command it loads the inputs and starts the REPL, which also reads piped input.
#[derive(Parser)]
#[command(name = "dlx", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub repl: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Evaluate the inputs and print answers
    #[command(after_help = RUN_EXAMPLES)]
    Run(Run),
    /// Print a schema as facts
    #[command(after_help = INGEST_EXAMPLES)]
    Ingest(Ingest),
    #[command(flatten)]
    Question(crate::questions::Question),
    /// Evaluate the inputs inside a database, or print a script that does
    Sql(crate::sql::Sql),
    /// Print the built-in prelude as one program
    Prelude {
        /// Print only this file of it, such as sql/nulls.dl
        file: Option<String>,
    },
    /// Print a script that completes commands and options in a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions { shell: clap_complete::Shell },
}

impl Arguments {
    pub fn limits(&self) -> &Limits {
        match &self.command {
            Some(Command::Run(run)) => &run.common.limits,
            Some(Command::Ingest(ingest)) => &ingest.limits,
            Some(Command::Question(question)) => &question.common().limits,
            Some(Command::Sql(sql)) => &sql.common.limits,
            _ => &self.repl.limits,
        }
    }
}

#[derive(Args, Clone)]
pub struct Common {
    /// A .dl program, a .sql file or a folder of them, a .csv, .tsv, .facts or .jsonl table, a SQLite
    /// database or FILE:TABLE in one, a postgres:// or mysql:// URL, or - for standard input
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// How to print answers
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Rely on keys that the database does not enforce, as in Snowflake and BigQuery
    #[arg(long)]
    pub trust_constraints: bool,
    /// Read each `.input name` from DIR/name.facts, or from the table `name` if DIR is a SQLite file
    #[arg(short = 'F', long, value_name = "DIR", default_value = ".")]
    pub fact_dir: PathBuf,
    /// The most threads to use; by default, one for each core
    #[arg(short = 'j', long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Show the time and the facts of each rule, on stderr
    #[arg(long)]
    pub profile: bool,
    /// The same, with the order in which each rule ran its literals
    #[arg(long)]
    pub plans: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
#[command(mut_arg("inputs", |inputs| inputs.required_unless_present("goals")))]
pub struct Run {
    /// Answer this goal, and not the program's own queries and outputs; may be repeated
    #[arg(
        short = 'q',
        long = "query",
        value_name = "GOAL",
        allow_hyphen_values = true
    )]
    pub goals: Vec<String>,
    /// Show a short proof of a fact; `_` matches anything
    #[arg(long, value_name = "FACT")]
    pub why: Vec<String>,
    /// The same, with every step of the prelude and of other modules
    #[arg(long, value_name = "FACT")]
    pub why_all: Vec<String>,
    /// Show where each rule fails that might derive a fact
    #[arg(long, alias = "why-not", value_name = "FACT")]
    pub whynot: Vec<String>,
    /// Write each `.output name` to DIR/name.csv, tab-separated, instead of printing it
    #[arg(short = 'D', long, value_name = "DIR")]
    pub output_dir: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Ingest {
    /// A .sql file or a folder of them, a SQLite database, or a postgres:// or mysql:// URL
    #[arg(value_name = "INPUT", required = true)]
    pub inputs: Vec<PathBuf>,
    /// The inputs are views written as Datalog rules, with `edb_fd` facts for their base relations
    #[arg(long, conflicts_with = "dialect")]
    pub rules: bool,
    #[command(flatten)]
    pub reading: TextOptions,
    #[command(flatten)]
    pub limits: Limits,
}
