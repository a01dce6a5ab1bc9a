//! A finding as JSON, for `check` and for the graph's page.

use dlx::questions::Finding;
use serde_json::json;

use crate::render::place::placed;

pub fn json(finding: &Finding) -> serde_json::Value {
    let range = finding.place.as_ref().and_then(|it| it.range);
    let json = json!({
        "code": finding.code,
        "severity": finding.severity.name(),
        "object": finding.subject,
        "message": finding.message,
        "help": finding.help,
        "column": range.map(|it| it.column),
        "end_line": range.map(|it| it.end_line),
        "end_column": range.map(|it| it.end_column),
    });
    placed(json, finding.place.as_ref())
}
