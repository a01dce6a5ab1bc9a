//! `:help` and `:list`.

use std::io::{self, Write};

use dlx::text::counted;
use dlx::{Predicate, Program, builtins};

use super::commands::{self, Summary};
use crate::failure::Failure;

const STATEMENTS: &str = "\
Statements end with a dot, and may take several lines.
  edge(a, b).                   add a fact
  reach(X, Y) :- edge(X, Y).    add a rule
  ?- reach(a, X).               ask; Ctrl-C stops a query
";

pub fn overview(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{STATEMENTS}\nCommands:")?;
    summaries(out, commands::own())?;
    writeln!(
        out,
        "\nQuestions about the schema; --help lists the options of each:"
    )?;
    summaries(out, commands::questions())?;
    writeln!(
        out,
        "\n`:help builtins` lists the built-in functions. Tab completes names."
    )
}

fn summaries(out: &mut dyn Write, mut all: impl Iterator<Item = Summary>) -> io::Result<()> {
    all.try_for_each(|it| {
        let usage = format!("{} {}", it.name, it.arguments);
        writeln!(out, "  {usage:30}{}", it.purpose)
    })
}

fn signature(predicate: &Predicate) -> String {
    match predicate.columns.is_empty() {
        true => predicate.name.clone(),
        false => format!("{}({})", predicate.name, predicate.columns.join(", ")),
    }
}

fn contents(predicate: &Predicate) -> String {
    let counts = [(predicate.facts, "fact"), (predicate.rules.len(), "rule")];
    let present = counts.into_iter().filter(|&(count, _)| count > 0);
    let mut parts: Vec<_> = present.map(|(count, noun)| counted(count, noun)).collect();
    let evaluated = predicate.evaluated.filter(|_| !predicate.rules.is_empty());
    parts.extend(evaluated.map(|count| format!("evaluated to {}", counted(count, "row"))));
    if parts.is_empty() {
        "empty".to_owned()
    } else {
        parts.join(", ")
    }
}

pub fn predicates(out: &mut dyn Write, program: &Program) -> io::Result<()> {
    let all = program.predicates();
    let width = all.iter().map(|it| signature(it).chars().count()).max();
    let Some(width) = width else {
        return writeln!(out, "no predicates");
    };
    all.iter()
        .try_for_each(|it| writeln!(out, "{:width$}  {}", signature(it), contents(it)))
}

/// Prints a predicate's stated facts and its rules.
pub fn definition(out: &mut dyn Write, program: &Program, name: &str) -> Result<(), Failure> {
    for fact in program.stated(name)?.facts() {
        writeln!(out, "{fact}")?;
    }
    for rule in program.predicate(name).into_iter().flat_map(|it| it.rules) {
        writeln!(out, "{}", rule.text)?;
    }
    Ok(())
}

pub fn topic(out: &mut dyn Write, program: &Program, name: &str) -> Result<(), Failure> {
    if let Some(predicate) = program.predicate(name) {
        return Ok(describe(out, &predicate)?);
    }
    let command = format!(":{}", name.trim_start_matches(':'));
    if let Some(mut question) = commands::question(&command) {
        return Ok(write!(out, "{}", question.render_help())?);
    }
    let commands = commands::own().filter(|it| it.name == command);
    let commands = commands.map(|it| (format!("{} {}", it.name, it.arguments), it.purpose));
    let functions = builtins().filter(|it| it.name == name || name == "builtins");
    let functions = functions.map(|it| (it.usage, it.summary.to_owned()));
    let entries = Vec::from_iter(commands.chain(functions));
    if entries.is_empty() {
        // That gives the usual error, with the nearest name.
        return definition(out, program, name);
    }
    Ok(entries
        .iter()
        .try_for_each(|(usage, summary)| writeln!(out, "{usage:32}{summary}"))?)
}

fn describe(out: &mut dyn Write, predicate: &Predicate) -> io::Result<()> {
    writeln!(out, "{}", signature(predicate))?;
    let comment = predicate.comment.as_deref();
    for line in comment.unwrap_or("(it has no comment)").lines() {
        writeln!(out, "  {line}")?;
    }
    let place = predicate.place.as_ref().map(|it| format!("{it}; "));
    writeln!(
        out,
        "  ({}{})",
        place.unwrap_or_default(),
        contents(predicate)
    )
}
