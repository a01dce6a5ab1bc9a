//! Bringing a table of answers up to date. Rows that stay are not touched, so the user's columns,
//! foreign keys and triggers meet only what has changed.

use std::collections::HashMap;

use dlx_engine::checked::PredicateId;
use dlx_syntax::Value;
use rusqlite::params_from_iter;
use rusqlite::types::{Value as Field, ValueRef};

use super::additions::Column;
use super::layout::{Layout, opening};
use super::{Outcome, Run, functions};
use crate::dialect::{listed, quoted};
use crate::encoding::encode;
use crate::form::{Form, is_spelling, spelled, unspelled};
use crate::steps::column;

/// A row's id, a column's place, and the text that the column's new form has for its symbol.
type Respelling = (i64, usize, Field);

impl Run<'_> {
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
                    .definition(name)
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

    pub(super) fn publish(&self, id: PredicateId) -> Outcome {
        let (name, names) = (
            self.job.program.name(id),
            self.job.column_names(id, |it| it != "_rowid_"),
        );
        let mut forms = vec![Form::Empty; names.len()];
        self.each_answer(id, |row| {
            Form::admit(&mut forms, &row);
            Ok(())
        })?;
        let mut layout = Layout {
            names,
            forms,
            rest: ")",
        };
        match self.definition(name) {
            Some(statement) => self.adapt(id, statement, &mut layout)?,
            None => self.connection.execute_batch(&layout.statement(name))?,
        }
        let mut insert = self.connection.prepare(&format!(
            "INSERT INTO main.{} ({}) VALUES ({})",
            quoted(name),
            listed(&layout.names, |it| quoted(it)),
            vec!["?"; layout.names.len()].join(", ")
        ))?;
        self.each_answer(id, |row| {
            let fields = row
                .iter()
                .zip(&layout.forms)
                .map(|(value, &form)| field(value, form));
            insert.execute(params_from_iter(fields)).map(drop)
        })
    }

    /// Gives a table that is there the new layout, and leaves in it only answers.
    fn adapt<'a>(&self, id: PredicateId, statement: &'a str, new: &mut Layout<'a>) -> Outcome {
        let name = self.job.program.name(id);
        let columns = self.columns(name)?;
        let names: Vec<_> = columns.iter().map(|it| it.name.clone()).collect();
        let old = Layout::of(name, statement, &names, &new.names);
        let added = &columns[old.names.len()..];
        if old.names != new.names {
            return self.make_anew(name, added, &new.names, &new.statement(name));
        }
        new.rest = old.rest;
        if new.forms.contains(&Form::Empty) {
            new.forms.clone_from(&old.forms);
        }
        let (gone, respellings) = self.compare(id, &old, new)?;
        if gone > 0 {
            self.delete_gone(name, added, gone)?;
        }
        if new.statement(name) != statement {
            self.rebuild(name, new, &columns, respellings)?;
        }
        Ok(())
    }

    /// Takes out of the work table the answers that have a row already, notes the other rows in
    /// `temp.dlx_gone`, and counts those.
    fn compare(
        &self,
        id: PredicateId,
        old: &Layout<'_>,
        new: &Layout<'_>,
    ) -> Outcome<(usize, Vec<Respelling>)> {
        let (connection, width) = (self.connection, old.names.len());
        let mut select = connection.prepare(&format!(
            "SELECT {}, _rowid_ FROM main.{}",
            listed(&old.names, |it| quoted(it)),
            quoted(self.job.program.name(id))
        ))?;
        let mut take = connection.prepare(&format!(
            "DELETE FROM {} WHERE ({}) = ({})",
            self.name(self.translation.table_of(id)),
            listed(0..width, column),
            vec!["?"; width].join(", ")
        ))?;
        let mut note = connection.prepare_cached("INSERT INTO temp.dlx_gone VALUES (?)")?;
        let (mut rows, mut gone, mut respellings) = (select.query([])?, 0, Vec::new());
        while let Some(row) = rows.next()? {
            let row_id: i64 = row.get(width)?;
            let values: Option<Vec<_>> = (0..width)
                .map(|at| value(row.get_ref_unwrap(at), old.forms[at]))
                .collect();
            let is_answer = match (&values, self.job.program.arity(id)) {
                (None, _) => false,
                (Some(values), 0) => *values == [Value::Int(1)] && take.execute([""])? > 0,
                (Some(values), _) => take.execute(params_from_iter(values.iter().map(encode)))? > 0,
            };
            if !is_answer {
                gone += note.execute([row_id])?;
                continue;
            }
            for (at, value) in values.iter().flatten().enumerate() {
                let (from, to) = (old.forms[at], new.forms[at]);
                if from != to && field(value, from) != field(value, to) {
                    respellings.push((row_id, at, field(value, to)));
                }
            }
        }
        Ok((gone, respellings))
    }

    /// SQLite changes no column's type, so the table is made again, with its rows, indexes and
    /// triggers. Views and foreign keys know it by name.
    fn rebuild(
        &self,
        name: &str,
        layout: &Layout<'_>,
        columns: &[Column],
        respellings: Vec<Respelling>,
    ) -> Outcome {
        let stored = Vec::from_iter(columns.iter().filter(|it| !it.is_generated));
        let (names, copies) = (
            listed(&stored, |it| quoted(&it.name)),
            listed(0..stored.len(), column),
        );
        let table = format!("main.{}", quoted(name));
        self.connection.execute_batch(&format!(
            "CREATE TEMP TABLE dlx_kept (id INTEGER PRIMARY KEY, {copies});
             INSERT INTO temp.dlx_kept SELECT _rowid_, {names} FROM {table}"
        ))?;
        for (row_id, at, text) in respellings {
            let update = format!("UPDATE temp.dlx_kept SET {} = ?1 WHERE id = ?2", column(at));
            self.connection
                .prepare_cached(&update)?
                .execute((text, row_id))?;
        }
        self.connection.execute_batch(&format!(
            "DROP TABLE {table}; {};
             INSERT INTO {table} (_rowid_, {names}) SELECT * FROM temp.dlx_kept;
             DROP TABLE temp.dlx_kept",
            layout.statement(name)
        ))?;
        for attachment in self.attachments(name) {
            self.connection.execute_batch(&attachment.statement)?;
        }
        Ok(())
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

fn field(value: &Value, form: Form) -> Field {
    match value {
        Value::Int(int) => Field::Integer(*int),
        Value::Float(float) => Field::Real(*float),
        Value::Symbol(text) if form != Form::Spelled => Field::Text(text.clone()),
        other => Field::Text(spelled(other)),
    }
}

/// The value that dlx would have written as this field.
fn value(field: ValueRef<'_>, form: Form) -> Option<Value> {
    match field {
        ValueRef::Integer(int) => Some(Value::Int(int)),
        ValueRef::Real(float) if float.is_finite() => Some(Value::Float(float)),
        _ => match field.as_str().ok()? {
            text if form == Form::Spelled && is_spelling(text) => unspelled(text),
            text => Some(text.into()),
        },
    }
}
