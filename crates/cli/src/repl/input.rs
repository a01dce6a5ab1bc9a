//! Lines from a terminal, with editing and history, or from a pipe.

use std::io::{self, BufRead, IsTerminal};
use std::path::{Path, PathBuf};

use dlx::Message;
use dlx::text::hide_passwords;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::{Completion, Names};

const HISTORY_ENTRIES: usize = 5000;

pub enum Line {
    Text(String),
    /// Ctrl-C at the prompt.
    Cancelled,
    End,
}

pub struct Input {
    editor: Option<Editor<Completion, FileHistory>>,
    history: Option<PathBuf>,
    lines_read: usize,
}

fn history_file() -> Option<PathBuf> {
    let chosen = std::env::var_os("DLX_HISTORY").map(PathBuf::from);
    chosen.or_else(|| Some(std::env::home_dir()?.join(".dlx_history")))
}

fn unreadable(error: impl std::fmt::Display) -> Message {
    Message::error(format!("cannot read the input: {error}"))
}

fn editor(history: Option<&Path>) -> rustyline::Result<Editor<Completion, FileHistory>> {
    let config = Config::builder().completion_type(CompletionType::List);
    let mut editor = Editor::with_config(config.max_history_size(HISTORY_ENTRIES)?.build())?;
    editor.set_helper(Some(Completion::default()));
    // There is no history on first use.
    _ = history.map(|file| editor.load_history(file));
    Ok(editor)
}

impl Input {
    /// History is kept only in a file that it `may_write`.
    pub fn open(may_write: impl FnOnce(&Path) -> bool) -> Result<Self, Message> {
        let history = history_file().filter(|file| may_write(file));
        let editor = io::stdin()
            .is_terminal()
            .then(|| editor(history.as_deref()))
            .transpose()
            .map_err(unreadable)?;
        Ok(Self {
            editor,
            history,
            lines_read: 0,
        })
    }

    pub fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    pub fn lines_read(&self) -> usize {
        self.lines_read
    }

    /// Sets the names that Tab completes.
    pub fn offer(&mut self, names: impl FnOnce() -> Names) {
        if let Some(completion) = self.editor.as_mut().and_then(Editor::helper_mut) {
            completion.names = names();
        }
    }

    pub fn read(&mut self, continues: bool) -> Result<Line, Message> {
        self.lines_read += 1;
        let Some(editor) = &mut self.editor else {
            let line = io::stdin()
                .lock()
                .lines()
                .next()
                .transpose()
                .map_err(unreadable)?;
            return Ok(line.map_or(Line::End, |text| {
                Line::Text(text.trim_start_matches('\u{feff}').to_owned())
            }));
        };
        match editor.readline(if continues { "...> " } else { "dlx> " }) {
            Ok(text) => {
                self.lines_read += text.matches('\n').count();
                Ok(Line::Text(text))
            }
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(error) => Err(unreadable(error)),
        }
    }

    /// Adds an entry to the history, and saves it at once. A session works without it.
    pub fn remember(&mut self, entry: &str) {
        if let Some(editor) = &mut self.editor {
            _ = editor.add_history_entry(hide_passwords(entry));
            _ = self
                .history
                .as_ref()
                .map(|file| editor.append_history(file));
        }
    }
}
