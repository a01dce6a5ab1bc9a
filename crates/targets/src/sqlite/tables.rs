//! The tables that last: those that rules read, and those that hold the answers.

use std::collections::HashMap;

use dlx_engine::checked::PredicateId;
use dlx_live::SqliteTable;
use dlx_syntax::ast::Formula;
use dlx_syntax::table::null;
use dlx_syntax::{Diagnostic, Sources, Value, counted, parse_goal};
use rusqlite::types::Value as Field;
use rusqlite::{OptionalExtension, params_from_iter};

use super::{Outcome, Run, functions};
use crate::dialect::{listed, quoted};
use crate::encoding::encode;
use crate::form::{Form, is_spelling, spelled};
use crate::job::{MARKER, Source};
use crate::steps::TableId;

/// Follows the name of a column of spelled values.
const SPELLED: &str = " /* spelled */";

/// SQLite keeps a table's CREATE statement, comments included. A copy or a renamed table has
/// another name than its marker, and so is the user's.
fn opening(name: &str) -> String {
    format!("CREATE TABLE {} ( /* {MARKER}{name} */\n", quoted(name))
}

impl Run<'_> {
    /// The statement that made the table, view or index of some name.
    fn definition(&self, name: &str) -> Outcome<Option<String>> {
        let query = "SELECT coalesce(sql, '') FROM main.sqlite_schema WHERE name = ?1 COLLATE NOCASE AND type != 'trigger'";
        Ok(self
            .connection
            .query_row(query, [name], |row| row.get(0))
            .optional()?)
    }

    pub(super) fn check_names(&self) -> Outcome {
        let mut folded = HashMap::new();
        for &id in &self.job.published {
            let name = self.job.program.name(id);
            let cause = match folded.insert(name.to_ascii_lowercase(), name) {
                Some(other) => format!("SQLite takes it for `{other}`"),
                None if name.to_ascii_lowercase().starts_with("sqlite_") => {
                    "SQLite reserves such names".to_owned()
                }
                None if self
                    .definition(name)?
                    .is_some_and(|it| !it.starts_with(&opening(name))) =>
                {
                    format!(
                        "{} has something of that name that dlx did not make",
                        self.path.display()
                    )
                }
                None => continue,
            };
            let error = self
                .job
                .error(id, format!("cannot make a table for `{name}`: {cause}"));
            return Err(error.help("rename the relation, or leave it out with --only; `.input` reads an existing table").into());
        }
        Ok(())
    }

    pub(super) fn load(&self, table: TableId, id: PredicateId) -> Outcome<usize> {
        let width = self.translation.tables[table.0].width;
        let sql = format!(
            "INSERT OR IGNORE INTO {} VALUES ({})",
            self.name(table),
            vec!["?"; width].join(", ")
        );
        let (mut insert, mut rows) = (self.connection.prepare(&sql)?, 0);
        let mut add = |row: Vec<Value>| {
            let fields = row.iter().map(encode).chain([String::new()]).take(width);
            insert
                .execute(params_from_iter(fields))
                .map(|added| rows += added)
        };
        self.job.program.facts(id).rows().try_for_each(&mut add)?;
        if let Some(source) = self.job.sources.get(&id) {
            let at_input = |error: Diagnostic| error.at(source.relation.span, "read for this");
            let name = source.table.as_ref().unwrap_or(&source.relation.text);
            let definition = self
                .definition(name)?
                .ok_or_else(|| at_input(self.missing(source, name)))?;
            self.read(id, name, &definition, |row| {
                add(row).map_err(|it| it.to_string())
            })
            .map_err(at_input)?;
        }
        Ok(rows)
    }

    fn missing(&self, source: &Source, name: &str) -> Diagnostic {
        let (path, relation) = (self.path.display(), &source.relation.text);
        Diagnostic::error(format!("{path} has no table or view `{name}`")).help(format!(
            "name one with --table {relation}=NAME, or give a file for `{relation}`"
        ))
    }

    fn read(
        &self,
        id: PredicateId,
        name: &str,
        definition: &str,
        mut add: impl FnMut(Vec<Value>) -> Result<(), String>,
    ) -> Result<(), Diagnostic> {
        let table = SqliteTable::within(self.connection, self.path, name)?;
        let (declared, arity) = (self.job.declared(id), self.job.program.arity(id));
        let count = if arity == 0 { 0 } else { table.columns.len() };
        let places = declared
            .places(&table.columns)
            .unwrap_or_else(|| (0..count).collect());
        if places.len() != arity {
            let message = format!(
                "`{name}` has {}, but the relation has {arity}",
                counted(places.len(), "column")
            );
            return Err(Diagnostic::error(message).help("name the columns to read in a .decl"));
        }
        let is_spelled = |column: &String| {
            definition.contains(MARKER) && definition.contains(&(quoted(column) + SPELLED))
        };
        let are_spelled: Vec<_> = table.columns.iter().map(is_spelled).collect();
        table.each_row(&places, |row| {
            let field = |(field, &at): (Option<Value>, &usize)| match field {
                Some(Value::Symbol(text)) if are_spelled[at] && is_spelling(&text) => {
                    parse(&text).ok_or(format!("{text:?} spells no value"))
                }
                other => Ok(other.unwrap_or_else(null)),
            };
            add(declared.convert(
                row.into_iter()
                    .zip(&places)
                    .map(field)
                    .collect::<Result<_, _>>()?,
            )?)
        })
    }

    /// Keeps a table whose columns stay the same, and with it the user's indexes.
    pub(super) fn publish(&self, id: PredicateId) -> Outcome {
        let (name, names) = (
            self.job.program.name(id),
            self.job.column_names(id, |_| true),
        );
        let mut forms = vec![Form::Empty; names.len()];
        self.each_answer(id, |row| {
            Form::admit(&mut forms, &row);
            Ok(())
        })?;
        let columns = listed(names.iter().zip(&forms), |(name, form)| {
            quoted(name)
                + match form {
                    Form::Int => " INTEGER",
                    Form::Float => " REAL",
                    Form::Symbol => " TEXT",
                    Form::Empty | Form::Scalar => "",
                    Form::Spelled => SPELLED,
                }
        });
        let (table, create) = (
            format!("main.{}", quoted(name)),
            format!("{}{columns})", opening(name)),
        );
        self.connection
            .execute_batch(&match self.definition(name)? {
                Some(old) if old == create => format!("DELETE FROM {table}"),
                Some(_) => format!("DROP TABLE {table}; {create}"),
                None => create,
            })?;
        let mut insert = self.connection.prepare(&format!(
            "INSERT INTO {table} VALUES ({})",
            vec!["?"; names.len()].join(", ")
        ))?;
        self.each_answer(id, |row| {
            let field = |(value, form): (Value, &Form)| match value {
                Value::Int(int) => Field::Integer(int),
                Value::Float(float) => Field::Real(float),
                Value::Symbol(text) if *form != Form::Spelled => Field::Text(text),
                other => Field::Text(spelled(&other)),
            };
            insert
                .execute(params_from_iter(row.into_iter().zip(&forms).map(field)))
                .map(drop)
        })
    }

    fn each_answer(
        &self,
        id: PredicateId,
        mut take: impl FnMut(Vec<Value>) -> rusqlite::Result<()>,
    ) -> Outcome {
        let mut select = self.connection.prepare(&format!(
            "SELECT * FROM {}",
            self.name(self.translation.table_of(id))
        ))?;
        let mut rows = select.query([])?;
        while let Some(row) = rows.next()? {
            let field = |at| functions::value(row.get_ref(at)?.as_str()?);
            take(match self.job.program.arity(id) {
                0 => vec![Value::Int(1)],
                arity => (0..arity).map(field).collect::<Result<_, _>>()?,
            })?;
        }
        Ok(())
    }
}

fn parse(spelling: &str) -> Option<Value> {
    let mut sources = Sources::default();
    let file = sources.add("field", format!("field({spelling})"));
    match parse_goal(&sources, file).ok()?.body {
        Formula::Atom(atom) if atom.args.len() == 1 => atom.args[0].literal_value(),
        _ => None,
    }
}
