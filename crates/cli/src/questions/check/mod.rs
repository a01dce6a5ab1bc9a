//! `check`: the prelude's findings, and the user's own.

mod excerpts;
mod sarif;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use dlx::Program;
use dlx::questions::{Findings, Severity};
use dlx::text::counted;

use super::finding;
use super::reply::Reply;
use super::stage::Stage;
use crate::failure;
use excerpts::Excerpts;

#[derive(Clone, Copy, Default, ValueEnum)]
enum Report {
    #[default]
    #[value(alias = "table")]
    Text,
    Json,
    /// SARIF 2.1.0, which code scanning services read
    Sarif,
}

#[derive(Args)]
pub struct Arguments {
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: Report,
    /// Silence all findings with this code; may be repeated
    #[arg(long, value_name = "CODE")]
    ignore: Vec<String>,
    /// The least severity that gives exit code 1
    #[arg(long, value_name = "SEVERITY", value_parser = severity(), default_value = "warning")]
    fail_on: Severity,
}

fn severity() -> impl TypedValueParser<Value = Severity> {
    let names = PossibleValuesParser::new(Severity::ALL.map(Severity::name));
    names.try_map(|name| Severity::named(&name).ok_or("no such severity"))
}

impl Arguments {
    pub fn answer(&self, stage: Stage<'_>) -> Result<Reply, dlx::Error> {
        let ignored = Vec::from_iter(self.ignore.iter().map(String::as_str));
        let (reply, findings) = stage.ask_before_warnings(|program| {
            let findings = program.check(&ignored)?;
            let reply = match self.format {
                Report::Text => Reply::text(text(program, &findings)),
                Report::Json => Reply::json(&findings.open.iter().map(finding::json).collect()),
                Report::Sarif => Reply::json(&sarif::log(program, &findings)),
            };
            Ok((reply, findings))
        })?;
        if let Report::Sarif = self.format {
            failure::show(sarif::excess(&findings).as_slice());
        }
        Ok(reply.failing_if(findings.worst() >= Some(self.fail_on)))
    }
}

fn text(program: &Program, findings: &Findings) -> String {
    let mut excerpts = Excerpts::new(program, failure::takes_colour(&std::io::stdout()));
    let text: String = findings.open.iter().map(|it| excerpts.render(it)).collect();
    text + &summary(findings)
}

fn summary(findings: &Findings) -> String {
    let mut parts = Vec::new();
    for severity in Severity::ALL.into_iter().rev() {
        let count = findings
            .open
            .iter()
            .filter(|it| it.severity == severity)
            .count();
        parts.extend((count > 0).then(|| counted(count, severity.name())));
    }
    let (silenced, unread) = (findings.silenced.len(), findings.caveats.len());
    parts.extend(parts.is_empty().then(|| "no findings".to_owned()));
    parts.extend((silenced > 0).then(|| format!("{silenced} silenced")));
    parts.extend((unread > 0).then(|| format!("{} not read", counted(unread, "statement"))));
    let opaque = findings.opaque.len();
    parts.extend((opaque > 0).then(|| format!("{} opaque", counted(opaque, "object"))));
    parts.join(", ") + "\n"
}
