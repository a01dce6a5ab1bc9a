//! What a file's name makes of it.

use std::path::Path;

use super::settings::Settings;
use crate::names::stem;

pub type Version = Vec<u128>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// The state after a version, which stands in for all versions up to it.
    Baseline(Version),
    /// With whether Flyway would take the name as it is.
    Versioned(Version, bool),
    /// With its description.
    Repeatable(String),
    /// With its event and its description.
    Callback(String, String),
    Undo,
}

/// The events that have one of these names after `before` or `after`, with or without `Error`.
const EVENTS: &str = "Connect CreateSchema Migrate MigrateApplied EachMigrate EachMigrateStatement \
    Repeatables Versioned Undo EachUndo EachUndoStatement Clean Validate Baseline Repair Info \
    Deploy EachDeployStatement";

pub fn role(file: &Path, settings: &Settings) -> Option<Role> {
    let stem = stem(file);
    let separator = settings.or("sqlMigrationSeparator", "__");
    let (head, description) = stem.split_once(separator).unwrap_or((&stem, ""));
    let description = description.replace('_', " ");
    let numbered = |key, default| version(head.strip_prefix(settings.get(key).unwrap_or(default))?);
    let described =
        |key, default| numbered(key, default).filter(|it| it.1 && !description.is_empty());
    if is_event(head) {
        Some(Role::Callback(head.to_owned(), description))
    } else if head == settings.or("repeatableSqlMigrationPrefix", "R") {
        Some(Role::Repeatable(description))
    } else if let Some((version, is_whole)) = numbered("sqlMigrationPrefix", "V") {
        // A single `_` before the description is a common slip, and shows the same intent.
        Some(Role::Versioned(
            version,
            is_whole && !description.is_empty(),
        ))
    } else if let Some((version, _)) = described("baselineMigrationPrefix", "B") {
        Some(Role::Baseline(version))
    } else {
        described("undoSqlMigrationPrefix", "U").map(|_| Role::Undo)
    }
}

fn is_event(name: &str) -> bool {
    let subject = name
        .strip_prefix("before")
        .or_else(|| name.strip_prefix("after"));
    let subject = subject.map(|it| {
        it.trim_end_matches("Error")
            .trim_end_matches("OperationFinish")
    });
    name == "createSchema" || EVENTS.split(' ').any(|it| Some(it) == subject)
}

/// The numbers that a text starts with, and whether they are all of it. `1.0` is `1`.
pub fn version(text: &str) -> Option<(Version, bool)> {
    let parts = text.split(['.', '_']);
    let mut version: Version = parts.clone().map_while(|it| it.parse().ok()).collect();
    let is_whole = version.len() == parts.count();
    version.first()?;
    while version.pop_if(|last| *last == 0).is_some() {}
    Some((version, is_whole))
}
