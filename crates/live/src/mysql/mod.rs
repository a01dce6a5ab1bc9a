//! MySQL and MariaDB. `information_schema` lists the objects, and `SHOW CREATE` defines each.

mod connect;
mod grants;
mod option_files;
mod parameters;
mod session;
mod settings;
mod stand_ins;

use std::collections::HashMap;

use dlx_syntax::Diagnostic;

pub use settings::Settings;

use crate::watchdog::Pulse;
use crate::{Script, order};
use session::{Row, Session};

const TABLES: &str = "
    SELECT IF(table_type = 'SEQUENCE', 'SEQUENCE', 'TABLE') AS kind, table_name
    FROM information_schema.tables
    WHERE table_schema = DATABASE() AND table_type NOT IN ('VIEW', 'TEMPORARY')
    ORDER BY kind, table_name";
const VIEWS: &str = "
    SELECT 'VIEW', table_name FROM information_schema.tables
    WHERE table_schema = DATABASE() AND table_type = 'VIEW' ORDER BY table_name";
const ROUTINES: &str = "
    SELECT routine_type, routine_name FROM information_schema.routines
    WHERE routine_schema = DATABASE() ORDER BY routine_type, routine_name";
/// In the order in which they fire.
const TRIGGERS: &str = "
    SELECT 'TRIGGER', trigger_name FROM information_schema.triggers
    WHERE trigger_schema = DATABASE() ORDER BY event_object_table, action_order, trigger_name";
const EVENTS: &str = "
    SELECT 'EVENT', event_name FROM information_schema.events
    WHERE event_schema = DATABASE() ORDER BY event_name";

/// The parts of `sql_mode` that change how a stored statement is read.
const SYNTAX_MODES: [&str; 4] = [
    "ANSI_QUOTES",
    "NO_BACKSLASH_ESCAPES",
    "ORACLE",
    "PIPES_AS_CONCAT",
];

struct Definition {
    name: String,
    statement: String,
    /// Those of [`SYNTAX_MODES`] that it was stored under.
    mode: String,
}

struct Reader<'a> {
    session: Session<'a>,
    script: Script,
}

pub fn read(settings: &Settings, pulse: &Pulse<Script>) -> Result<Script, Diagnostic> {
    let mut reader = Reader {
        session: Session::open(settings, pulse)?,
        script: Script::default(),
    };
    reader.script.warnings.clone_from(&settings.warnings);
    let hidden = grants::warning(&mut reader.session, &settings.database)?;
    reader.script.warnings.extend(hidden);
    reader
        .script
        .push(&format!("USE {}", quoted(&settings.database)));
    reader.script.push("SET sql_mode=''");
    reader.script.push("SET foreign_key_checks=0");
    for table in reader.definitions(TABLES)? {
        reader.script.push(&table.statement);
    }
    reader.programs(ROUTINES)?;
    reader.views()?;
    reader.programs(TRIGGERS)?;
    reader.programs(EVENTS)?;
    Ok(reader.script)
}

fn quoted(name: &str) -> String {
    format!("`{}`", name.replace('`', "``"))
}

impl Reader<'_> {
    /// The server prints every name in quotes, so a view's text shows which others it may need.
    fn views(&mut self) -> Result<(), Diagnostic> {
        let views = self.definitions(VIEWS)?;
        let numbers: HashMap<_, _> = views.iter().map(|it| it.name.as_str()).zip(0..).collect();
        let (mut needs, mut statements) = (Vec::new(), Vec::new());
        for (nth, view) in views.iter().enumerate() {
            let needed = sources(&view.statement).filter_map(|name| numbers.get(name));
            needs.extend(needed.map(|&other| (nth, other)));
            statements.push((nth, view.statement.clone()));
        }
        for statement in order::replayable(statements, needs) {
            self.script.push(&statement);
        }
        Ok(())
    }

    /// Routines, triggers or events, whose bodies have semicolons of their own.
    fn programs(&mut self, list: &str) -> Result<(), Diagnostic> {
        for Definition {
            statement, mode, ..
        } in self.definitions(list)?
        {
            if !mode.is_empty() {
                self.script.push(&format!("SET sql_mode='{mode}'"));
            }
            self.script.text.push_str("\nDELIMITER ;;");
            self.script.push_ended_by(&statement, ";;");
            self.script.text.push_str("DELIMITER ;\n");
            if !mode.is_empty() {
                self.script.push("SET sql_mode=''");
            }
        }
        Ok(())
    }

    /// The definitions of the objects that a query lists by kind and name.
    fn definitions(&mut self, list: &str) -> Result<Vec<Definition>, Diagnostic> {
        let listed = match self.session.ask(list)? {
            Ok(listed) => listed,
            // A server that runs without its scheduler cannot list events.
            Err(refusal) if list == EVENTS => {
                self.warn("the events", &refusal, "they are left out");
                Vec::new()
            }
            Err(_) => self.session.rows(list)?,
        };
        let mut definitions = Vec::new();
        for object in listed {
            definitions.extend(self.definition(object.field(0), object.field(1))?);
        }
        Ok(definitions)
    }

    fn definition(&mut self, kind: &str, name: &str) -> Result<Option<Definition>, Diagnostic> {
        let answer = self
            .session
            .ask(&format!("SHOW CREATE {kind} {}", quoted(name)))?;
        let shown = answer.and_then(|rows| {
            let found = rows.first().and_then(|row| statement_and_mode(kind, row));
            found.ok_or_else(|| "the account may not see its body".to_owned())
        });
        let found = match shown {
            Ok(found) => Some(found),
            Err(refusal) => {
                let stand_in = stand_ins::statement(&mut self.session, kind, name)?;
                let object = format!("the definition of {} {}", kind.to_lowercase(), quoted(name));
                let outcome = match stand_in {
                    Some(_) => "it is analysed by its columns or its header alone",
                    None => "it is left out",
                };
                self.warn(&object, &refusal, outcome);
                stand_in.map(|statement| (statement, String::new()))
            }
        };
        let name = name.to_owned();
        Ok(found.map(|(statement, mode)| Definition {
            name,
            statement,
            mode,
        }))
    }

    fn warn(&mut self, object: &str, refusal: &str, outcome: &str) {
        let message = format!("{} withholds {object}: {refusal}", self.session.name);
        self.script
            .warnings
            .push(Diagnostic::warning(message).help(outcome));
    }
}

/// The names in a view's text that follow `from` or `join`, with or without a database's before.
fn sources(statement: &str) -> impl Iterator<Item = &str> {
    let pieces: Vec<_> = statement.split('`').collect();
    (0..pieces.len()).filter_map(move |at| {
        let before = pieces[at].trim_end_matches(['(', ' ']);
        let is_source = before.ends_with("from") || before.ends_with("join");
        match pieces[at + 1..] {
            [_, ".", name, ..] | [name, ..] if is_source => Some(name),
            _ => None,
        }
    })
}

/// What a row of `SHOW CREATE` says. The statement is NULL if the account may not see it.
fn statement_and_mode(kind: &str, row: &Row) -> Option<(String, String)> {
    let (statement, mode) = match kind {
        "TABLE" | "SEQUENCE" | "VIEW" => (row.field(1), ""),
        "EVENT" => (row.field(3), row.field(1)),
        _ => (row.field(2), row.field(1)),
    };
    let modes: Vec<_> = mode
        .split(',')
        .filter(|it| SYNTAX_MODES.contains(it))
        .collect();
    (!statement.is_empty()).then(|| (statement.to_owned(), modes.join(",")))
}
