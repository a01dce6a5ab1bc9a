//! The one place where files become text.

use std::path::{Path, PathBuf};

use dlx_syntax::{Diagnostic, FileId, Sources, Span};
use encoding_rs::{DecoderResult, Encoding, UTF_8};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InputKind {
    Program,
    Schema,
    Table,
}

pub fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(wanted))
}

impl InputKind {
    pub fn of(path: &Path) -> Result<Self, Diagnostic> {
        let is = |extension| has_extension(path, extension);
        if path.is_dir() || is("sql") {
            Ok(Self::Schema)
        } else if is("dl") {
            Ok(Self::Program)
        } else if is("csv") || is("tsv") || is("facts") {
            Ok(Self::Table)
        } else {
            // A URL may hold a password, so it is not repeated.
            let shown = path.to_string_lossy();
            let message = match shown.split_once("://") {
                Some((scheme, _)) => {
                    format!("cannot read a {scheme}:// URL; dump the schema to a .sql file")
                }
                None if path.exists() => format!("cannot tell what kind of input {shown} is"),
                None => format!("{shown} is no file, folder or command"),
            };
            let help = "an input is a .dl, .sql, .csv, .tsv or .facts file, or a folder of .sql files; \
                        the commands are `run` and `ingest`";
            Err(Diagnostic::error(message).help(help))
        }
    }
}

fn unreadable(path: &Path, error: &std::io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot read {}: {error}", path.display()))
}

/// A file itself, or the `.sql` files in and below a folder, with V2 before V10.
pub fn sql_files(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let (mut files, mut folders) = (Vec::new(), vec![path.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in folder
            .read_dir()
            .map_err(|error| unreadable(&folder, &error))?
        {
            let entry = entry.map_err(|error| unreadable(&folder, &error))?;
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            } else if has_extension(&entry.path(), "sql") && !undoes_migration(&entry.path()) {
                files.push(entry.path());
            }
        }
    }
    if files.is_empty() {
        return Err(Diagnostic::error(format!(
            "there are no .sql files in {}",
            path.display()
        )));
    }
    files.sort_by_cached_key(|file| natural_key(&file.to_string_lossy()));
    Ok(files)
}

/// `down.sql`, `1_users.down.sql`, or Flyway's `U1__users.sql`.
fn undoes_migration(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let version = stem
        .strip_prefix('U')
        .and_then(|rest| rest.split_once("__"));
    version.is_some_and(|(version, _)| version.starts_with(|c: char| c.is_ascii_digit()))
        || stem.rsplit('.').next() == Some("down")
}

/// Orders runs of digits by their value, by padding them to one width.
fn natural_key(name: &str) -> Vec<u8> {
    const DIGITS: usize = 40;
    let runs = name
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padded = |run: &[u8]| {
        let zeros = if run[0].is_ascii_digit() {
            DIGITS.saturating_sub(run.len())
        } else {
            0
        };
        [&b"0".repeat(zeros), run].concat()
    };
    runs.flat_map(padded).collect()
}

pub fn read_source(sources: &mut Sources, path: &Path) -> Result<FileId, Diagnostic> {
    let text = read_text(sources, path)?;
    Ok(sources.add(path.display().to_string(), text))
}

/// A file's text: UTF-8, or UTF-16 if a byte-order mark says so. A lone CR ends a line.
pub fn read_text(sources: &mut Sources, path: &Path) -> Result<String, Diagnostic> {
    let bytes = std::fs::read(path).map_err(|error| unreadable(path, &error))?;
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((UTF_8, 0));
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or(0));
    let (result, _) = decoder.decode_to_string_without_replacement(&bytes[mark..], &mut text, true);
    if !text.contains('\n') {
        text = text.replace('\r', "\n");
    }
    let malformed = (result != DecoderResult::InputEmpty).then_some(text.len());
    let Some(at) = text.find('\0').or(malformed) else {
        return Ok(text);
    };
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let shown = text[start..at].replace(char::is_control, " ") + "\u{fffd}";
    let line = 1 + text[..start].matches('\n').count();
    let range = shown.len() - '\u{fffd}'.len_utf8()..shown.len();
    let span = Span::new(
        sources.add_excerpt(path.display().to_string(), shown, line),
        range,
    );
    Err(Diagnostic::error(format!(
        "{} is not {} text",
        path.display(),
        encoding.name()
    ))
    .at(span, "no such character")
    .help("save it as UTF-8"))
}
