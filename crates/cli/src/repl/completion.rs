//! Tab completion of commands, predicates and file names.

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::COMMANDS;

#[derive(Default)]
pub struct Completion {
    pub names: Vec<String>,
    files: FilenameCompleter,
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
        if typed.trim_start().starts_with(":load ") {
            return self.files.complete_path(line, cursor);
        }
        let before_word = typed.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let (start, names): (_, Vec<&str>) = match before_word.trim_start() {
            ":" => (
                before_word.len() - 1,
                COMMANDS.iter().map(|(name, ..)| *name).collect(),
            ),
            _ => (
                before_word.len(),
                self.names.iter().map(String::as_str).collect(),
            ),
        };
        let pair = |name: &str| Pair {
            display: name.to_owned(),
            replacement: name.to_owned(),
        };
        let matching = names
            .into_iter()
            .filter(|name| name.starts_with(&typed[start..]));
        Ok((start, matching.map(pair).collect()))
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

    fn completions(line: &str) -> (usize, Vec<String>) {
        let names = ["edge", "edb_fd", "reach"].map(str::to_owned).into();
        let completion = Completion {
            names,
            ..Completion::default()
        };
        let history = rustyline::history::MemHistory::new();
        let (start, pairs) = completion
            .complete(line, line.len(), &Context::new(&history))
            .unwrap();
        (
            start,
            pairs.into_iter().map(|pair| pair.replacement).collect(),
        )
    }

    #[test]
    fn completes_commands_predicates_and_files() {
        assert_eq!(
            completions(":re"),
            (0, vec![":reload".into(), ":retract".into()])
        );
        assert_eq!(
            completions("?- reach(a, X), ed"),
            (16, vec!["edge".into(), "edb_fd".into()])
        );
        assert_eq!(completions(":help re"), (6, vec!["reach".into()]));
        assert_eq!(completions(":load Cargo.t"), (6, vec!["Cargo.toml".into()]));
    }
}
