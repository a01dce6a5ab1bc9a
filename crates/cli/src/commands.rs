//! The commands that are no questions.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use clap::CommandFactory;
use dlx_engine::{Answers, Undefined};
use dlx_project::Home;
use dlx_syntax::ast::Statement;
use dlx_syntax::{Diagnostic, Sources, parse_goal};

use crate::arguments::{Arguments, Ingest, Run};
use crate::failure::{self, Failure};
use crate::progress;
use crate::secrets;
use crate::session::{Request, Session};
use crate::why::Explanation;

pub fn run(sources: &mut Sources, run: &Run) -> Result<(), Failure> {
    let mut parse = |text: &String| {
        let file = sources.add("<query>", text.as_str());
        parse_goal(sources, file).map_err(|error| secrets::without_passwords(sources, error))
    };
    let goals: Vec<_> = run.goals.iter().map(&mut parse).collect();
    let asked = [
        (Explanation::Why, &run.why),
        (Explanation::WhyAll, &run.why_all),
        (Explanation::WhyNot, &run.whynot),
    ];
    let facts = asked
        .into_iter()
        .flat_map(|(kind, texts)| texts.iter().map(move |text| (kind, text)));
    let facts: Vec<_> = facts.map(|(kind, text)| (kind, parse(text))).collect();
    let mut proofs = Vec::new();
    let mut session = Session::new(&run.common);
    let mut requests = session.change(sources, &run.common, Undefined::Reject, |loader| {
        loader.spare_questions();
        loader.inputs(&run.common.inputs);
        if !goals.is_empty() || !facts.is_empty() {
            loader.drop_requests();
        }
        for goal in goals {
            match goal {
                Ok(goal) => loader.statement(Statement::Query(goal), Home::BuiltIn),
                Err(error) => loader.update.report(error),
            }
        }
        for (kind, fact) in facts {
            proofs.extend(Request::explain(loader, kind, fact));
        }
    })?;
    requests.extend(proofs);
    if requests.is_empty() {
        let warning = Diagnostic::warning("nothing was asked");
        failure::show(
            sources,
            &[warning.help("pass -q GOAL, or put `?- goal.` or `.output name` in the program")],
        );
    }
    if let Some(folder) = run.output_dir.as_deref().filter(|&it| it != "-") {
        for request in requests.extract_if(.., |it| matches!(it, Request::Output(_))) {
            if let Request::Output(name) = request {
                let path = folder.join(format!("{}.csv", name.text));
                let answers = progress::while_showing(sources, session.engine.watch(), || {
                    session.engine.relation(&name)
                })?;
                write_relation(folder, &path, &answers).map_err(|error| {
                    Diagnostic::error(format!("cannot write {}: {error}", path.display()))
                })?;
            }
        }
    }
    let outcome = session.answer(
        sources,
        &requests,
        &run.common,
        &mut BufWriter::new(io::stdout().lock()),
    );
    // The process is about to end, and freeing large relations takes time.
    std::mem::forget(session);
    outcome
}

/// The file appears whole or not at all.
fn write_relation(folder: &Path, path: &Path, answers: &Answers<'_>) -> io::Result<()> {
    std::fs::create_dir_all(folder)?;
    let draft = tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    let mut out = BufWriter::new(draft.as_file());
    dlx_project::write_table(&mut out, answers.rows())?;
    out.into_inner()?.sync_all()?;
    draft.persist(path)?;
    Ok(())
}

pub fn ingest(sources: &mut Sources, ingest: &Ingest) -> Result<(), Failure> {
    let read = match ingest.rules {
        true => dlx_project::read_rules,
        false => dlx_project::ingest,
    };
    let schema = read(sources, &ingest.inputs, &ingest.reading.of_project())?;
    if schema.diagnostics.iter().any(Diagnostic::is_error) {
        return Err(Failure::Rejected(schema.diagnostics));
    }
    failure::show(sources, &schema.diagnostics);
    let mut out = BufWriter::new(io::stdout().lock());
    schema
        .facts
        .iter()
        .try_for_each(|fact| writeln!(out, "{fact}"))?;
    Ok(out.flush()?)
}

pub fn prelude(file: Option<&str>) -> Result<(), Failure> {
    let text = match file {
        None => dlx_prelude::whole_text(),
        Some(name) => dlx_prelude::text(name).map(str::to_owned).ok_or_else(|| {
            let names = Vec::from_iter(dlx_prelude::names()).join(", ");
            Diagnostic::error(format!("the prelude has no file {name}"))
                .help(format!("it has {names}"))
        })?,
    };
    print(text.as_bytes())
}

pub fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // Given a closed pipe, the generator would panic.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "dlx", &mut script);
    print(&script)
}

fn print(text: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    out.write_all(text)?;
    Ok(out.flush()?)
}
