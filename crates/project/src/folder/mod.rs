//! The scripts of a folder, in the order in which its migration tool would run them.

mod flyway;
mod sqitch;
mod undo;

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};

use dlx_syntax::Diagnostic;

use crate::names::{is_script, name, unreadable};

/// A file itself, or the `.sql` files in and below a folder that lead to its final schema.
pub fn sql_files(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = walk(path)?;
    files.sort_by_cached_key(|file| (natural_key(file), file.clone()));
    let files = sqitch::arrange(flyway::arrange(undo::leave_out(files)));
    if files.is_empty() {
        let error = Diagnostic::error(format!("there are no .sql files in {}", path.display()));
        return Err(error.help("hidden files and down migrations do not count"));
    }
    Ok(files)
}

/// Each file once. Links are followed last, so that a file keeps its own name if it has one here.
fn walk(root: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let resolve = |path: &Path| path.canonicalize().map_err(|it| unreadable(path, &it));
    // A link to a folder above the root leads back to it, and to everything beside it.
    let mut seen: HashSet<_> = resolve(root)?
        .ancestors()
        .skip(1)
        .map(Path::to_owned)
        .collect();
    let (mut files, mut pending) = (Vec::new(), VecDeque::from([root.to_owned()]));
    while let Some(path) = pending.pop_front() {
        let is_folder = path.is_dir();
        if !(is_folder || is_script(&path)) || !seen.insert(resolve(&path)?) {
            continue;
        }
        if !is_folder {
            files.push(path);
            continue;
        }
        for entry in entries(&path).map_err(|error| unreadable(&path, &error))? {
            if name(&entry).starts_with('.') || undo::is_folder_of_them(&entry) {
                continue;
            }
            match entry.is_symlink() {
                true => pending.push_back(entry),
                false => pending.push_front(entry),
            }
        }
    }
    Ok(files)
}

fn entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let entries = folder.read_dir()?.map(|entry| Ok(entry?.path()));
    let mut entries = entries.collect::<std::io::Result<Vec<_>>>()?;
    entries.sort();
    Ok(entries)
}

/// Orders paths folder by folder, and numbers by their value: `1_a`, `1.1_a`, `2_a`, `10_a`.
fn natural_key(file: &Path) -> Vec<Vec<u8>> {
    let parts = file.with_extension("");
    let parts = parts.iter().map(|part| part.to_string_lossy());
    parts.map(|part| name_key(&undashed(&part))).collect()
}

fn name_key(name: &str) -> Vec<u8> {
    const DIGITS: usize = 40;
    let runs = name
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let mut key = Vec::new();
    for run in runs {
        if run[0].is_ascii_digit() {
            key.extend(std::iter::repeat_n(b'0', DIGITS.saturating_sub(run.len())));
        }
        // A dot alone continues a version, which then comes after the shorter one.
        key.extend(if run == b"." { &[u8::MAX] } else { run });
    }
    key
}

/// Diesel has written its timestamps both as `2024-01-31-120000` and as `20240131120000`.
fn undashed(name: &str) -> String {
    const SHAPE: &[u8] = b"0000-00-00-000000";
    let shape = name
        .bytes()
        .map(|it| if it.is_ascii_digit() { b'0' } else { it });
    match shape.take(SHAPE.len()).eq(SHAPE.iter().copied()) {
        true => name.replacen('-', "", 3),
        false => name.to_owned(),
    }
}
