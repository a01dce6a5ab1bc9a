//! `diff`: what each of two versions of a schema lacks of the other.

use std::path::PathBuf;

use clap::Args;
use dlx::Program;
use dlx::questions::{BrokenReference, Diff, Difference, SchemaFact};
use dlx::text::counted;
use serde_json::json;

use super::caveats;
use super::keys::key_text;
use super::reply::{Reply, Styled};
use super::stage::{Stage, Versions};
use crate::render::place::{at, placed};

#[derive(Args)]
pub struct Arguments {
    /// The schema before: a .sql file, a folder, a database, or a .dl file of facts
    old: PathBuf,
    /// The schema after
    #[arg(required = true)]
    new: Option<PathBuf>,
    /// NEW is a migration, to be run on top of OLD
    #[arg(long)]
    migration: bool,
    /// A further input of both versions, such as a .dl file of assumptions
    #[arg(long, value_name = "INPUT")]
    with: Vec<PathBuf>,
    #[command(flatten)]
    output: Styled,
}

impl Arguments {
    pub fn answer(&self, stage: Stage<'_>) -> Result<Reply, dlx::Error> {
        // In the REPL, a version that is named alone is the new one.
        let versions = Versions {
            old: self.new.as_ref().and(Some(&self.old)),
            new: self.new.as_ref().unwrap_or(&self.old),
            is_migration: self.migration,
            shared: &self.with,
        };
        let diff = stage.compare(&versions, Program::diff)?;
        let reply = self.output.reply(&diff, lines, json);
        Ok(reply.failing_if(diff.does_harm()))
    }
}

fn lines(diff: &Diff) -> Vec<String> {
    let broken =
        |it: &BrokenReference| at(format!("! {}: {}", it.object, it.reason), it.place.as_ref());
    let sections = [
        ("Removed", marked('-', &diff.removed)),
        ("Added", marked('+', &diff.added)),
        ("Guarantees gained", marked('+', &diff.gained)),
        ("Guarantees lost", marked('!', &diff.lost)),
        (
            "References broken",
            diff.broken.iter().map(broken).collect(),
        ),
    ];
    let mut lines = Vec::new();
    for (heading, entries) in sections.into_iter().filter(|it| !it.1.is_empty()) {
        lines.push(heading.to_owned());
        lines.extend(entries);
        lines.push(String::new());
    }
    lines.push(match lines.is_empty() {
        true => "no difference in objects, columns, dependencies or guarantees".to_owned(),
        false => format!(
            "{} lost, {} broken",
            counted(diff.lost.len(), "guarantee"),
            counted(diff.broken.len(), "reference")
        ),
    });
    lines.extend(caveats::lines(&diff.caveats));
    lines
}

/// An object's causes follow its last difference.
fn marked(mark: char, differences: &[Difference]) -> Vec<String> {
    let line = |it: &Difference| at(format!("{mark} {}", text(&it.fact)), it.place.as_ref());
    let cause = |it| format!("    upstream, {} is lost", text(it));
    let objects = differences.chunk_by(|a, b| a.fact.object() == b.fact.object());
    objects
        .flat_map(|own| own.iter().map(line).chain(own[0].causes.iter().map(cause)))
        .collect()
}

fn text(fact: &SchemaFact) -> String {
    let object = fact.object();
    match fact {
        SchemaFact::Object { kind, .. } => format!("{} {object}", kind.name()),
        SchemaFact::Column(column) => format!("column {column}"),
        SchemaFact::Type(column, sql) => format!("type {sql} of {column}"),
        SchemaFact::NotNull(column) => format!("NOT NULL of {column}"),
        SchemaFact::Dependency { verb, target, .. } => format!("{object} {verb} {target}"),
        SchemaFact::Key { columns, .. } => format!("key {} of {object}", key_text(columns)),
        SchemaFact::Fd { fd, .. } => format!("FD {fd} of {object}"),
        SchemaFact::ForeignKey {
            columns, target, ..
        } => {
            format!(
                "foreign key ({}) of {object} to {target}",
                columns.join(", ")
            )
        }
        SchemaFact::Other { fact, .. } => fact.to_string(),
    }
}

fn json(diff: &Diff) -> serde_json::Value {
    let difference = |it: &Difference| placed(fact_json(&it.fact), it.place.as_ref());
    let loss = |it: &Difference| {
        let mut json = difference(it);
        json["causes"] = it.causes.iter().map(text).collect();
        json
    };
    let broken = |it: &BrokenReference| {
        let json = json!({ "kind": "reference", "object": it.object, "reason": it.reason });
        placed(json, it.place.as_ref())
    };
    let mut json = json!({ "caveats": caveats::json(&diff.caveats) });
    json["removed"] = diff.removed.iter().map(difference).collect();
    json["added"] = diff.added.iter().map(difference).collect();
    json["gained"] = diff.gained.iter().map(difference).collect();
    json["lost"] = diff.lost.iter().map(loss).collect();
    json["broken"] = diff.broken.iter().map(broken).collect();
    json
}

fn fact_json(fact: &SchemaFact) -> serde_json::Value {
    let mut json = match fact {
        SchemaFact::Object { kind, .. } => json!({ "kind": kind.name() }),
        SchemaFact::Column(column) => json!({ "kind": "column", "column": column.name }),
        SchemaFact::Type(column, sql) => {
            json!({ "kind": "type", "column": column.name, "type": sql })
        }
        SchemaFact::NotNull(column) => json!({ "kind": "not_null", "column": column.name }),
        SchemaFact::Dependency { verb, target, .. } => {
            json!({ "kind": "dependency", "verb": verb, "target": target })
        }
        SchemaFact::Key { columns, .. } => json!({ "kind": "key", "columns": columns }),
        SchemaFact::Fd { fd, .. } => json!({ "kind": "fd", "left": fd.left, "right": fd.right }),
        SchemaFact::ForeignKey {
            columns,
            target,
            target_columns,
            ..
        } => json!({
            "kind": "foreign_key",
            "columns": columns,
            "target": target,
            "target_columns": target_columns,
        }),
        SchemaFact::Other { kind, .. } => json!({ "kind": kind }),
    };
    json["object"] = json!(fact.object());
    json
}
