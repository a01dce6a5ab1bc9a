//! The `dlx` command.

mod arguments;
mod commands;
mod failure;
mod limits;
mod prelude;
mod profile;
mod progress;
mod questions;
mod reading;
mod render;
mod repl;
mod secrets;
mod session;
mod sql;
mod why;

use std::process::ExitCode;

use arguments::{Arguments, Command};

fn main() -> ExitCode {
    let arguments = secrets::parse_arguments();
    let limits = *arguments.limits();
    limits::guard::start(limits);
    let worker = std::thread::Builder::new().stack_size(limits.stack_bytes());
    match worker
        .spawn(move || execute(arguments))
        .map(|worker| worker.join())
    {
        Ok(Ok(code)) => code,
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(error) => {
            eprintln!("error: cannot start: {error}");
            ExitCode::from(failure::LIMIT_REACHED)
        }
    }
}

fn execute(arguments: Arguments) -> ExitCode {
    arguments.limits().apply_to_this_thread();
    let mut sources = dlx_prelude::sources();
    let outcome = match arguments.command {
        Some(Command::Run(run)) => commands::run(&mut sources, &run),
        Some(Command::Ingest(ingest)) => commands::ingest(&mut sources, &ingest),
        Some(Command::Question(question)) => questions::answer(&mut sources, &question),
        Some(Command::Sql(sql)) => sql.run(&mut sources),
        Some(Command::Prelude { file }) => commands::prelude(file.as_deref()),
        Some(Command::Completions { shell }) => commands::completions(shell),
        None => repl::start(&mut sources, arguments.repl),
    };
    ExitCode::from(outcome.map_or_else(|failure| failure.report(&sources), |()| 0))
}
