//! SQL scripts: split into statements, replayed into a catalog, and written out as facts.

mod bind;
mod builtins;
mod catalog;
mod ddl;
mod dialect;
mod emit;
mod lexer;
mod query_parser;
mod script;
mod tokens;
mod types;
mod views;

use dlx_syntax::{Diagnostic, FileId, Sources, Span};

pub use dialect::Dialect;

use crate::{Schema, fact};
use ddl::Replay;
use tokens::Unreadable;

/// Replays scripts in order and describes the schema that they leave. The dialect is detected
/// unless it is given. What cannot be read gets a warning and an `unparsed` fact.
pub fn from_sql(sources: &Sources, scripts: &[FileId], dialect: Option<Dialect>) -> Schema {
    let mut schema = Schema::default();
    let dialect =
        dialect.unwrap_or_else(|| dialect::detect(sources, scripts, &mut schema.diagnostics));
    let mut replay = Replay::new(dialect);
    for &file in scripts {
        let text = sources.text(file);
        replay.start_script();
        for (piece, is_conditional) in script::statements(text, dialect) {
            let span = Span::new(file, piece.range);
            let outcome = match piece.problem {
                Some(reason) => Err(Unreadable::new(span, reason)),
                None => replay.statement(text, span, is_conditional),
            };
            outcome.unwrap_or_else(|cause| replay.skip(span, cause));
        }
    }
    let (mut catalog, skipped) = replay.finish();
    views::bind_pending(&mut catalog);
    emit::write(&catalog, sources, &mut schema);
    if let [first, ..] = scripts
        && catalog.relations().next().is_none()
        && catalog.routines().next().is_none()
    {
        let warning = Diagnostic::warning(format!(
            "{} leaves no table, view or routine",
            sources.name(*first)
        ));
        schema
            .diagnostics
            .push(warning.help("check that it is the schema, and not only its data"));
    }
    for (statement, cause) in skipped {
        let (file, line) = (sources.name(statement.file), sources.line(statement));
        fact!(schema.facts, unparsed(file, line, &*cause.reason));
        schema.diagnostics.push(
            Diagnostic::warning(format!("statement not read: {}", cause.reason))
                .at(cause.span, format!("in the statement that starts on line {line}"))
                .help("the rest is analysed without it; mend it, or pass --dialect if the dialect is wrong"),
        );
    }
    schema.diagnostics.sort_by_key(Diagnostic::span);
    schema
}
