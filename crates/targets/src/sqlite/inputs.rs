//! Reading the tables that rules start from.

use dlx_engine::checked::PredicateId;
use dlx_live::SqliteTable;
use dlx_syntax::table::null;
use dlx_syntax::{Diagnostic, Value, counted};
use rusqlite::params_from_iter;

use super::layout::SPELLED;
use super::{Outcome, Run};
use crate::dialect::quoted;
use crate::encoding::encode;
use crate::form::{is_spelling, unspelled};
use crate::job::{MARKER, Source};
use crate::steps::TableId;

impl Run<'_> {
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
                .definition(name)
                .ok_or_else(|| at_input(self.missing(source, name)))?;
            self.read(id, name, definition, |row| {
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
                    unspelled(&text).ok_or(format!("{text:?} spells no value"))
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
}
