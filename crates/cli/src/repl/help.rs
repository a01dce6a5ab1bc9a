//! `:help` and `:list`.

use std::io::{self, Write};

use dlx_engine::{PredicateInfo, builtins};
use dlx_syntax::ast::Name;
use dlx_syntax::{Span, comment_above, counted};

use super::COMMANDS;
use super::workspace::Workspace;
use crate::failure::Failure;
use crate::render::{self, Format, Subject};

const STATEMENTS: &str = "\
Statements end with a dot, and may take several lines.
  edge(a, b).                   add a fact
  reach(X, Y) :- edge(X, Y).    add a rule
  ?- reach(a, X).               ask; Ctrl-C stops a query
";

pub fn overview(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{STATEMENTS}\nCommands:")?;
    for (name, arguments, purpose) in COMMANDS {
        writeln!(out, "  {:30}{purpose}", format!("{name} {arguments}"))?;
    }
    writeln!(
        out,
        "\n`:help builtins` lists the built-in functions. Tab completes names."
    )
}

fn signature(predicate: &PredicateInfo) -> String {
    match predicate.columns.is_empty() {
        true => predicate.name.clone(),
        false => format!("{}({})", predicate.name, predicate.columns.join(", ")),
    }
}

fn contents(predicate: &PredicateInfo) -> String {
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

pub fn predicates(out: &mut dyn Write, workspace: &Workspace<'_>) -> io::Result<()> {
    let all = workspace.session.engine.predicates();
    let width = all.iter().map(|it| signature(it).chars().count()).max();
    let Some(width) = width else {
        return writeln!(out, "no predicates");
    };
    all.iter()
        .try_for_each(|it| writeln!(out, "{:width$}  {}", signature(it), contents(it)))
}

fn find(workspace: &Workspace<'_>, name: &str) -> Option<PredicateInfo> {
    workspace
        .session
        .engine
        .predicates()
        .into_iter()
        .find(|it| it.name == name)
}

/// Prints a predicate's stated facts and its rules.
pub fn definition(
    out: &mut dyn Write,
    workspace: &mut Workspace<'_>,
    name: &str,
) -> Result<(), Failure> {
    let span = Span::new(workspace.sources.add("<input>", name), 0..name.len());
    let facts = workspace.session.engine.stated(&Name {
        text: name.to_owned(),
        span,
    })?;
    render::write(out, Format::Dl, Subject::Relation(name), &facts)?;
    for rule in find(workspace, name).into_iter().flat_map(|it| it.rules) {
        writeln!(out, "{}", workspace.sources.snippet(rule))?;
    }
    Ok(())
}

pub fn topic(
    out: &mut dyn Write,
    workspace: &mut Workspace<'_>,
    name: &str,
) -> Result<(), Failure> {
    if let Some(predicate) = find(workspace, name) {
        return Ok(describe(out, workspace, &predicate)?);
    }
    let commands = COMMANDS
        .iter()
        .filter(|(command, ..)| command[1..] == *name.trim_start_matches(':'));
    let commands =
        commands.map(|(command, arguments, purpose)| (format!("{command} {arguments}"), *purpose));
    let functions = builtins().filter(|it| it.name == name || name == "builtins");
    let entries: Vec<_> = commands
        .chain(functions.map(|it| (it.usage, it.summary)))
        .collect();
    if entries.is_empty() {
        // That gives the usual error, with the nearest name.
        return definition(out, workspace, name);
    }
    Ok(entries
        .iter()
        .try_for_each(|(usage, summary)| writeln!(out, "{usage:32}{summary}"))?)
}

fn describe(
    out: &mut dyn Write,
    workspace: &Workspace<'_>,
    predicate: &PredicateInfo,
) -> io::Result<()> {
    let sources = &*workspace.sources;
    writeln!(out, "{}", signature(predicate))?;
    let mut places = predicate.home.iter().chain(&predicate.rules);
    let comment = places.find_map(|&place| comment_above(sources, place));
    for line in comment.as_deref().unwrap_or("(it has no comment)").lines() {
        writeln!(out, "  {line}")?;
    }
    let place = predicate
        .home
        .map(|home| format!("{}:{}; ", sources.name(home.file), sources.line(home)));
    writeln!(
        out,
        "  ({}{})",
        place.unwrap_or_default(),
        contents(predicate)
    )
}
