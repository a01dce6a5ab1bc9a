//! REFRESH, SWITCH, and the statements that move rows to or from files.

use sqlparser::tokenizer::Token;

use super::locals::Variable;
use crate::bind::Binder;
use crate::names::Written;
use crate::parse::cursor::{Cursor, Read};
use crate::parse::tokenize::string_of;

impl Binder<'_> {
    pub(super) fn bulk_change(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        if cursor.eat("REFRESH MATERIALIZED VIEW") {
            cursor.eat("CONCURRENTLY");
            self.change_all(&cursor.name()?, &["truncate", "insert"]);
        } else if cursor.eat("ALTER TABLE") {
            self.change_all(&cursor.name()?, &["truncate"]);
            cursor.skip_past("TO");
            self.change_all(&cursor.name()?, &["insert"]);
        } else if cursor.eat("COPY INTO") {
            self.copy_into(cursor)?;
        } else if cursor.eat("COPY") {
            match cursor.has("FROM") {
                true => self.load(&mut cursor, None)?,
                false => self.unload(cursor)?,
            }
        } else if cursor.eat("UNLOAD") {
            self.dynamic(cursor.group()?);
        } else if cursor.eat("EXPORT DATA") && cursor.skip_past("AS") {
            self.rows(cursor)?;
        } else if cursor.eat("CACHE") && cursor.skip_past("TABLE") {
            self.cache(cursor)?;
        } else if cursor.eat("LOAD DATA OVERWRITE") {
            self.change_all(&cursor.name()?, &["truncate", "insert"]);
        } else if cursor.eat("BULK INSERT") || cursor.skip_past("INTO") {
            cursor.eat("TABLE");
            self.change_all(&cursor.name()?, &["insert"]);
        }
        Ok(())
    }

    fn change_all(&mut self, table: &Written, operations: &[&'static str]) {
        let target = self.target_relation(table).referent;
        let writes = target
            .iter()
            .flat_map(|table| operations.iter().map(|&it| (table.clone(), it)));
        self.bound.effects.writes.extend(writes);
    }

    /// `{table | files} FROM {files | table | (query)}`
    fn copy_into(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let mut source = cursor;
        source.take_until(|it| it.at("FROM"));
        source.take(1);
        match *cursor.peek() == Token::AtSign || string_of(cursor.peek()).is_some() {
            true => self.unload(source),
            false => self.load(&mut cursor, source.group().ok()),
        }
    }

    /// Fills `table [(columns)]` from files, perhaps through a query.
    fn load(&mut self, cursor: &mut Cursor<'_>, query: Option<Cursor<'_>>) -> Read<()> {
        let (table, columns) = (cursor.name()?, cursor.optional_identifiers()?);
        let row = query
            .map(|it| self.rows(it))
            .transpose()?
            .filter(|(_, is_open)| !is_open);
        let target = self.target_relation(&table);
        self.write_row(&target, &columns, &row.unwrap_or_default().0);
        Ok(())
    }

    /// Writes `(query)` or `table [(columns)]` to files.
    fn unload(&mut self, mut source: Cursor<'_>) -> Read<()> {
        if let Ok(query) = source.group() {
            return self.rows(query).map(|_| ());
        }
        let start = source;
        source.path()?;
        let table = start.up_to(&source);
        let mut query = crate::parse::Builder::at(&table);
        match source.group() {
            Ok(columns) => query.words("SELECT").copy(columns),
            Err(_) => query.words("SELECT *"),
        };
        self.rows(query.words("FROM").copy(table).cursor(&table))
            .map(|_| ())
    }

    /// With a query, CACHE TABLE makes a temporary view.
    fn cache(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let name = cursor.name()?;
        cursor.take_until(|it| it.at_any("SELECT WITH"));
        if !cursor.is_done() {
            let (fields, is_open) = self.rows(cursor)?;
            self.create_table(
                &name,
                Variable {
                    is_open,
                    ..Variable::record(fields)
                },
                true,
                true,
            );
        }
        Ok(())
    }
}
