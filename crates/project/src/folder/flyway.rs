//! Flyway orders its files by their names alone, whichever subfolder they are in.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::names::stem;

type Version = Vec<u128>;

/// In the order in which they run.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Before,
    /// The state after a version, which stands in for all versions up to it.
    Baseline(Version),
    Versioned(Version),
    /// With its description.
    Repeatable(String),
    After,
    Undo,
}

/// Puts Flyway's files in order, where the first of its migrations was. Others keep their order.
pub fn arrange(files: Vec<PathBuf>) -> Vec<PathBuf> {
    let (mut own, mut others, mut place) = (Vec::new(), Vec::new(), None);
    for file in files {
        match role(&stem(&file)) {
            Some(Role::Undo) => {}
            Some(role) => {
                if matches!(role, Role::Versioned(_)) {
                    place.get_or_insert(others.len());
                }
                own.push((role, file));
            }
            None => others.push(file),
        }
    }
    let mut ordered = Vec::new();
    if has_several_histories(&own) {
        for history in own.chunk_by(|a, b| a.1.parent() == b.1.parent()) {
            ordered.extend(in_order(history.to_vec()));
        }
        ordered.sort_by_key(|(role, _)| matches!(role, Role::Repeatable(_) | Role::After));
    } else {
        ordered = in_order(own);
    }
    let place = place.unwrap_or(others.len());
    others.splice(place..place, ordered.into_iter().map(|(_, file)| file));
    others
}

/// Flyway refuses a version that occurs twice, so such folders are not run together.
fn has_several_histories(files: &[(Role, PathBuf)]) -> bool {
    let mut homes: HashMap<&Version, Option<&Path>> = HashMap::new();
    files.iter().any(|(role, file)| match role {
        Role::Versioned(version) => *homes.entry(version).or_insert(file.parent()) != file.parent(),
        _ => false,
    })
}

fn in_order(mut files: Vec<(Role, PathBuf)>) -> Vec<(Role, PathBuf)> {
    files.sort_by(|a, b| a.0.cmp(&b.0));
    let baseline = files.iter().rev().find_map(|(role, _)| match role {
        Role::Baseline(version) => Some(version.clone()),
        _ => None,
    });
    if let Some(baseline) = baseline {
        files.retain(|(role, _)| match role {
            Role::Baseline(version) => *version == baseline,
            Role::Versioned(version) => *version > baseline,
            _ => true,
        });
    }
    files
}

fn role(stem: &str) -> Option<Role> {
    let (head, description) = stem.split_once("__").unwrap_or((stem, ""));
    let whole_version = || version(&head[1..]).filter(|it| it.1 && !description.is_empty());
    match head {
        "R" => Some(Role::Repeatable(description.replace('_', " "))),
        "beforeMigrate" => Some(Role::Before),
        "afterMigrate" => Some(Role::After),
        // A single `_` before the description is a common slip, and shows the same intent.
        _ if head.starts_with('V') => Some(Role::Versioned(version(&head[1..])?.0)),
        _ if head.starts_with('B') => Some(Role::Baseline(whole_version()?.0)),
        _ if head.starts_with('U') => whole_version().map(|_| Role::Undo),
        _ => None,
    }
}

/// The numbers that a text starts with, and whether they are all of it. `1.0` is `1`.
fn version(text: &str) -> Option<(Version, bool)> {
    let parts = text.split(['.', '_']);
    let mut version: Version = parts.clone().map_while(|it| it.parse().ok()).collect();
    let is_whole = version.len() == parts.count();
    version.first()?;
    while version.pop_if(|last| *last == 0).is_some() {}
    Some((version, is_whole))
}
