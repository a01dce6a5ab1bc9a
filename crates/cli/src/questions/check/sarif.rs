//! Findings as a SARIF 2.1.0 log, within the rules of GitHub's code scanning.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use dlx::questions::{Caveat, Finding, Findings};
use dlx::{Message, Place, Program};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::json;

/// GitHub shows the worst of a run's results up to this many.
const MOST_RESULTS_SHOWN: usize = 5000;
/// It rejects a run that has more than this.
const MOST_RESULTS: usize = 25_000;
/// It takes 1,024 characters, and escaping may double ours.
const LONGEST_DESCRIPTION: usize = 512;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_');

/// A path without `.`, doubled separators, or a `..` that can be taken away.
fn normalised(file: &str) -> PathBuf {
    let mut path = PathBuf::new();
    for part in Path::new(file).components() {
        match (part, path.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = path.pop(),
            _ => path.push(part),
        }
    }
    path
}

fn uri(file: &str) -> String {
    let path = normalised(file);
    let text = path
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");
    let escaped = utf8_percent_encode(&text, ESCAPED).to_string();
    match path.is_absolute() {
        true => format!("file:///{}", escaped.trim_start_matches('/')),
        false => escaped,
    }
}

/// In a message, `{0}` would be a placeholder and `[text](target)` a link. It may not be empty.
fn message(text: &str, otherwise: &str) -> serde_json::Value {
    let text = if text.trim().is_empty() {
        otherwise
    } else {
        text
    };
    let mut text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text
            .replace('\\', "\\\\")
            .replace('[', "\\[")
            .replace(']', "\\]");
    }
    json!({ "text": text })
}

fn location(place: Option<&Place>, fallback: &str) -> serde_json::Value {
    let mut region = json!({ "startLine": place.map_or(1, |it| it.line) });
    if let Some(range) = place.and_then(|it| it.range) {
        region["startColumn"] = json!(range.column);
        region["endLine"] = json!(range.end_line);
        region["endColumn"] = json!(range.end_column);
    }
    let file = place.map_or(fallback, |it| &it.file);
    json!({ "physicalLocation": { "artifactLocation": { "uri": uri(file) }, "region": region } })
}

fn rule_id(finding: &Finding) -> &str {
    match finding.code.trim() {
        "" => "unnamed",
        _ => &finding.code,
    }
}

fn rule(code: &str, help: Option<&str>) -> serde_json::Value {
    let title = code.replace('_', " ");
    let help = help.unwrap_or_default();
    let description = String::from_iter(help.chars().take(LONGEST_DESCRIPTION));
    json!({
        "id": code,
        "shortDescription": message(&title, code),
        "fullDescription": message(&description, code),
        "help": message(help, code),
    })
}

/// The findings that fit into one run, in their order. The worst are kept.
fn kept(findings: &[Finding]) -> Vec<&Finding> {
    let mut kept = Vec::from_iter(findings.iter().enumerate());
    kept.sort_by_key(|it| std::cmp::Reverse(it.1.severity));
    kept.truncate(MOST_RESULTS);
    kept.sort_by_key(|it| it.0);
    kept.into_iter().map(|it| it.1).collect()
}

/// The warning for more findings than GitHub takes.
pub fn excess(findings: &Findings) -> Option<Message> {
    let count = findings.open.len();
    let warning = if count > MOST_RESULTS {
        format!(
            "the log has only the worst {MOST_RESULTS} of {count} findings, as GitHub takes no more"
        )
    } else if count > MOST_RESULTS_SHOWN {
        format!("GitHub shows only the worst {MOST_RESULTS_SHOWN} of these {count} findings")
    } else {
        return None;
    };
    let help = "leave some out with --ignore CODE; --format json has them all";
    Some(Message::warning(warning).with_help(help))
}

/// Silenced findings are left out, as not every service heeds a suppression. Each result needs a file, so
/// one without a place points at the rule that gave it, or else at the first input.
pub fn log(program: &Program, findings: &Findings) -> serde_json::Value {
    let (open, mut rules) = (kept(&findings.open), program.check_places());
    rules.retain(|_, place| !place.file.starts_with('<'));
    let first_input = program
        .inputs()
        .next()
        .unwrap_or_else(|| "<input>".to_owned());
    let helps = BTreeMap::from_iter(open.iter().map(|it| (rule_id(it), it.help.as_deref())));
    let result = |it: &&Finding| {
        let mut location = location(it.place.as_ref().or(rules.get(&it.code)), &first_input);
        location["logicalLocations"] = json!([{ "fullyQualifiedName": it.subject }]);
        json!({
            "ruleId": rule_id(it),
            "level": it.severity.name(),
            "message": message(&it.message, rule_id(it)),
            "locations": [location],
        })
    };
    let unread = findings.caveats.iter().map(|it: &Caveat| {
        json!({
            "level": "warning",
            "message": message(&format!("statement not read: {}", it.reason), ""),
            "locations": [location(it.place.as_ref(), &first_input)],
        })
    });
    let cut = excess(findings).filter(|_| open.len() < findings.open.len());
    let cut = cut.map(|it| json!({ "level": "warning", "message": message(it.text(), "") }));
    let mut log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "dlx",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Vec::from_iter(helps.into_iter().map(|(code, help)| rule(code, help))),
            } },
            "invocations": [{
                "executionSuccessful": true,
                "toolExecutionNotifications": Vec::from_iter(unread.chain(cut)),
            }],
            "columnKind": "unicodeCodePoints",
        }],
    });
    log["runs"][0]["results"] = open.iter().map(result).collect();
    log
}
