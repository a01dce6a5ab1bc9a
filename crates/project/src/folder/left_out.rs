//! Says which scripts of a folder are not read, where their names do not.

use std::path::PathBuf;

use dlx_syntax::{Diagnostic, counted};

use crate::names::{printable, shown};

const MOST_NAMED: usize = 5;

/// `reason` says who would not run them.
pub fn warning(files: &[PathBuf], reason: &str) -> Option<Diagnostic> {
    let named = files
        .iter()
        .take(MOST_NAMED)
        .map(|it| printable(&shown(it)));
    let mut names = Vec::from_iter(named).join(", ");
    if files.len() > MOST_NAMED {
        names += &format!(" and {} more", files.len() - MOST_NAMED);
    }
    let message = format!(
        "left out {} that {reason}: {names}",
        counted(files.len(), "script")
    );
    let help = "a script that is named as an input is read all the same";
    (!files.is_empty()).then(|| Diagnostic::warning(message).help(help))
}
