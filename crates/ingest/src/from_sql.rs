//! SQL scripts: split into statements, replayed into a catalog, and written out as facts.

use dlx_syntax::{Diagnostic, FileId, Sources};

use crate::bind::{bodies, views};
use crate::emit::{self, ignore_comments, missing};
use crate::replay::Replay;
use crate::script::detect;
use crate::{Dialect, Schema, fact};

/// Replays scripts in order and describes the schema that they leave. The dialect is detected
/// unless it is given. What cannot be read gets a warning and an `unparsed` fact.
pub fn from_sql(sources: &Sources, scripts: &[FileId], dialect: Option<Dialect>) -> Schema {
    let mut schema = Schema::default();
    let dialect = dialect
        .unwrap_or_else(|| detect::detect(scripts.iter().map(|&file| &**sources.text(file))));
    let mut replay = Replay::new(dialect, scripts.len() > 1);
    for &file in scripts {
        replay.script(file, sources.text(file));
    }
    let (mut catalog, mut skipped) = replay.finish();
    views::bind_pending(&mut catalog);
    let unread = bodies::bind_all(&mut catalog);
    skipped.extend(unread.into_iter().map(|cause| (cause.span, cause)));
    emit::write(&catalog, sources, &mut schema);
    for &file in scripts {
        ignore_comments::write(sources.name(file), sources.text(file), &mut schema.facts);
    }
    if let [first, ..] = scripts
        && catalog.is_empty()
    {
        let warning = Diagnostic::warning(format!(
            "{} leaves no table, view or routine",
            sources.name(*first)
        ));
        schema
            .diagnostics
            .push(warning.help("check that it is the schema, and not only its data"));
    }
    skipped.sort_by_key(|(statement, _)| *statement);
    skipped.dedup();
    missing::write_unread(&skipped, &catalog, sources, &mut schema.facts);
    for (statement, cause) in skipped {
        let (file, line) = (sources.name(statement.file), sources.line(statement));
        fact!(schema.facts, unparsed(file, line, &*cause.reason));
        let label = match statement == cause.span && line == sources.line(cause.span) {
            true => "in this statement".to_owned(),
            false => format!("in the statement that starts on line {line}"),
        };
        schema.diagnostics.push(
            Diagnostic::warning(format!("statement not read: {}", cause.reason))
                .at(cause.span, label)
                .help(format!(
                    "the rest is analysed without it; mend it, or pass --dialect if this is not {}",
                    dialect.name()
                )),
        );
    }
    schema.diagnostics.sort_by_key(Diagnostic::span);
    schema
}
