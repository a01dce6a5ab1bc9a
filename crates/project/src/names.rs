//! What an input is called, and what its name says of it.

use std::io;
use std::path::Path;

use dlx_live::{hide_passwords, is_sqlite_file};
use dlx_syntax::Diagnostic;

use crate::stdin;

/// `.sql`, and the extensions that tools give one object's script, as `.pkb` is a package body's.
pub fn is_script(path: &Path) -> bool {
    const EXTENSIONS: &str = "sql ddl psql pgsql mysql pks pkb pck pls prc fnc trg tps tpb vw";
    EXTENSIONS.split(' ').any(|it| has_extension(path, it))
}

/// Whether a path names a prelude: the built-in one, or a file that takes its place.
pub fn is_prelude(path: &Path) -> bool {
    path.file_name().is_some_and(|it| it == dlx_prelude::ENTRY)
}

pub fn has_extension(path: &Path, wanted: &str) -> bool {
    named(path)
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(wanted))
}

/// The path whose stem and extension say what an input is.
pub fn named(input: &Path) -> &Path {
    stdin::name(input).unwrap_or(input)
}

pub fn name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

pub fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

/// The file and the table that `FILE:TABLE` names.
pub fn sqlite_table(input: &Path) -> Option<(&Path, &str)> {
    let (file, table) = input.to_str()?.rsplit_once(':')?;
    (!input.exists() && is_sqlite_file(Path::new(file))).then_some((Path::new(file), table))
}

/// An input as a message may repeat it. One that is no file may be a URL, or a piece of one.
pub fn shown(input: &Path) -> String {
    let text = named(input).to_string_lossy();
    match input.exists() {
        true => text.into_owned(),
        false => hide_passwords(&text),
    }
}

/// A name with escapes for its control characters, such as a line break or a terminal's commands.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c.is_control() {
            true => shown.extend(c.escape_default()),
            false => shown.push(c),
        }
    }
    shown
}

pub fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot read {}: {error}", shown(path)))
}
