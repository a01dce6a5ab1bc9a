//! Tab completion of commands, their options, predicates, the schema's objects and file names.

use clap::{Arg, Command, ValueHint};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::commands;

/// What the program at hand offers.
#[derive(Default)]
pub struct Names {
    /// Its predicates, and the built-ins.
    pub predicates: Vec<String>,
    /// Its schema's objects and columns.
    pub objects: Vec<String>,
}

#[derive(Default)]
pub struct Completion {
    pub names: Names,
    files: FilenameCompleter,
}

impl Completion {
    /// What may follow some words of a question, or `None` for a file.
    fn for_question(&self, question: &Command, before: &str, word: &str) -> Option<Vec<String>> {
        let flag = |it: &Arg| Some(format!("--{}", it.get_long()?));
        if word.starts_with('-') {
            return Some(question.get_arguments().filter_map(flag).collect());
        }
        let last = before.split_whitespace().next_back();
        let is_open = |it: &&Arg| it.get_action().takes_values() && flag(it).as_deref() == last;
        let option = question.get_arguments().find(is_open);
        let Some(argument) = option.or_else(|| question.get_positionals().next()) else {
            return Some(Vec::new());
        };
        match argument.get_value_names().unwrap_or_default() {
            [name] if name == "OBJECT" => Some(self.names.objects.clone()),
            _ if argument.get_value_hint() == ValueHint::AnyPath => None,
            _ => {
                let values = argument.get_possible_values().into_iter();
                Some(values.map(|it| it.get_name().to_owned()).collect())
            }
        }
    }
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        let command = typed.trim_start().split_once(' ').unwrap_or_default().0;
        let (start, names) = if let Some(question) = commands::question(command) {
            let before = typed.trim_end_matches(|c: char| !c.is_whitespace());
            let names = self.for_question(&question, before, &typed[before.len()..]);
            (before.len(), names)
        } else {
            let before = typed.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
            match before.trim_start() {
                _ if command == ":load" => (cursor, None),
                ":" | ":help :" => (before.len() - 1, Some(commands::names())),
                _ => (before.len(), Some(self.names.predicates.clone())),
            }
        };
        let Some(mut names) = names else {
            return self.files.complete_path(line, cursor);
        };
        names.retain(|name| name.starts_with(&typed[start..]));
        let pair = |name: String| Pair {
            display: dlx::text::printable(&name),
            replacement: match name.contains(' ') {
                true => format!("\"{name}\""),
                false => name,
            },
        };
        Ok((start, names.into_iter().map(pair).collect()))
    }
}

impl Hinter for Completion {
    type Hint = String;
}
impl Highlighter for Completion {}
impl Validator for Completion {}
impl Helper for Completion {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completes_commands_options_predicates_objects_and_files() {
        let names = Names {
            predicates: ["edge", "edb_fd", "reach"].map(str::to_owned).into(),
            objects: ["guest", "guest.mail", "room"].map(str::to_owned).into(),
        };
        let completion = Completion {
            names,
            ..Completion::default()
        };
        let history = rustyline::history::MemHistory::new();
        for (line, start, expected) in [
            (":re", 0, ":reload :retract"),
            (":l", 0, ":load :list :lineage"),
            ("?- reach(a, X), ed", 16, "edge edb_fd"),
            (":help re", 6, "reach"),
            (":help :im", 6, ":impact"),
            (":load Cargo.t", 6, "Cargo.toml"),
            (":impact gu", 8, "guest guest.mail"),
            (":lineage guest.", 9, "guest.mail"),
            (":impact guest --o", 14, "--on"),
            (":impact guest --on d", 19, "delete drop"),
            (":graph --around r", 16, "room"),
            (":check --fail-on ", 17, "note warning error"),
            (":diff --migration Cargo.t", 18, "Cargo.toml"),
        ] {
            let context = Context::new(&history);
            let (at, pairs) = completion.complete(line, line.len(), &context).unwrap();
            let found = Vec::from_iter(pairs.into_iter().map(|it| it.replacement));
            assert_eq!((at, &*found.join(" ")), (start, expected), "{line}");
        }
    }
}
