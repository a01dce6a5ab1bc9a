//! What the user has put on a table or built on it, and refusing to destroy that.

use std::collections::HashMap;

use dlx_syntax::Diagnostic;
use rusqlite::{Connection, Row};

use super::{Outcome, Run};
use crate::dialect::{listed, quoted};

pub struct Column {
    pub name: String,
    pub is_generated: bool,
    default: Option<String>,
}

/// An index or a trigger.
pub struct Attachment {
    called: String,
    pub statement: String,
}

/// One column of a foreign key.
struct Reference {
    child: String,
    key: i64,
    from: String,
    /// `None` stands for a primary key, which dlx's tables lack.
    to: Option<String>,
}

/// The schema as a run finds it, by names in lower case. SQLite has no index on its own.
#[derive(Default)]
pub struct Catalog {
    definitions: HashMap<String, String>,
    attachments: HashMap<String, Vec<Attachment>>,
    references: HashMap<String, Vec<Reference>>,
    views: Vec<String>,
}

fn text(row: &Row<'_>, at: usize) -> rusqlite::Result<String> {
    Ok(String::from_utf8_lossy(row.get_ref(at)?.as_bytes()?).into_owned())
}

impl Catalog {
    pub fn read(connection: &Connection) -> rusqlite::Result<Self> {
        let mut catalog = Self::default();
        let mut objects = connection.prepare(
            "SELECT type, name, tbl_name, coalesce(sql, '') FROM main.sqlite_schema ORDER BY rowid",
        )?;
        let mut rows = objects.query([])?;
        while let Some(row) = rows.next()? {
            let (kind, name, table, statement) =
                (text(row, 0)?, text(row, 1)?, text(row, 2)?, text(row, 3)?);
            if kind != "trigger" {
                catalog
                    .definitions
                    .insert(name.to_ascii_lowercase(), statement.clone());
            }
            if kind == "view" {
                catalog.views.push(name);
            } else if kind != "table" {
                let called = format!("{kind} {name}");
                let attachments = catalog.attachments.entry(table.to_ascii_lowercase());
                attachments
                    .or_default()
                    .push(Attachment { called, statement });
            }
        }
        let mut references = connection.prepare(
            r#"SELECT lower(k."table"), s.name, k.id, k."from", k."to"
            FROM main.sqlite_schema s, pragma_foreign_key_list(s.name, 'main') k WHERE s.type = 'table'"#,
        )?;
        let mut rows = references.query([])?;
        while let Some(row) = rows.next()? {
            catalog
                .references
                .entry(text(row, 0)?)
                .or_default()
                .push(Reference {
                    child: text(row, 1)?,
                    key: row.get(2)?,
                    from: text(row, 3)?,
                    to: text(row, 4).ok(),
                });
        }
        Ok(catalog)
    }
}

impl Run<'_> {
    /// The statement that made the table, view or index of some name.
    pub(super) fn definition(&self, name: &str) -> Option<&str> {
        self.catalog
            .definitions
            .get(&name.to_ascii_lowercase())
            .map(String::as_str)
    }

    pub(super) fn attachments(&self, table: &str) -> &[Attachment] {
        self.catalog
            .attachments
            .get(&table.to_ascii_lowercase())
            .map_or(&[], Vec::as_slice)
    }

    fn foreign_keys_to(&self, table: &str) -> impl Iterator<Item = &[Reference]> {
        let columns = self.catalog.references.get(&table.to_ascii_lowercase());
        columns
            .into_iter()
            .flat_map(|it| it.chunk_by(|a, b| (&a.child, a.key) == (&b.child, b.key)))
    }

    pub(super) fn columns(&self, table: &str) -> Outcome<Vec<Column>> {
        let mut query = self.connection.prepare_cached(
            "SELECT name, hidden > 0, dflt_value FROM pragma_table_xinfo(?1, 'main')",
        )?;
        let columns = query.query_map([table], |row| {
            Ok(Column {
                name: row.get(0)?,
                is_generated: row.get(1)?,
                default: row.get(2)?,
            })
        })?;
        Ok(columns.collect::<Result<_, _>>()?)
    }

    /// Stops the run, unless it is forced or nothing would be lost.
    fn refuse(&self, cause: &str, losses: &[String]) -> Outcome {
        if losses.is_empty() || self.job.is_forced {
            return Ok(());
        }
        let (path, losses) = (self.path.display(), losses.join("; "));
        let error = Diagnostic::error(format!(
            "cannot evaluate in {path}: {cause}, which would destroy: {losses}"
        ));
        Err(error
            .help("save or remove that first, or let it go with --force")
            .into())
    }

    /// Deletes the rows in `temp.dlx_gone`, if the user has neither filled the columns `added` to
    /// them nor referred to them.
    pub(super) fn delete_gone(&self, name: &str, added: &[Column], count: usize) -> Outcome {
        let gone = format!("FROM main.{} WHERE _rowid_ IN temp.dlx_gone", quoted(name));
        let holds = |query: String| self.connection.prepare(&query)?.exists([]);
        let mut losses = Vec::new();
        for column in added.iter().filter(|it| !it.is_generated) {
            // A default says nothing that a new row would not. A bare word is no expression.
            let field = quoted(&column.name);
            let filled = format!("SELECT 1 {gone} AND {field} IS NOT NULL");
            let default = column.default.as_deref().unwrap_or("NULL");
            if holds(format!("{filled} AND {field} IS NOT ({default})"))
                .or_else(|_| holds(filled))?
            {
                losses.push(format!("their values in column {}", column.name));
            }
        }
        for key in self.foreign_keys_to(name).filter(|it| it[0].to.is_some()) {
            let from = listed(key, |it| quoted(&it.from));
            let to = listed(key, |it| quoted(it.to.as_deref().unwrap_or_default()));
            let child = &key[0].child;
            if holds(format!(
                "SELECT 1 FROM main.{} WHERE ({from}) IN (SELECT {to} {gone})",
                quoted(child)
            ))? {
                losses.push(format!(
                    "the references to them in {child}, by its foreign key"
                ));
            }
        }
        self.refuse(&format!("{name} is to lose {count} of its rows"), &losses)?;
        Ok(self
            .connection
            .execute_batch(&format!("DELETE {gone}; DELETE FROM temp.dlx_gone"))?)
    }

    /// Puts a table with other columns in the place of one that has nothing of the user's.
    pub(super) fn make_anew(
        &self,
        name: &str,
        added: &[Column],
        columns: &[String],
        create: &str,
    ) -> Outcome {
        let mut losses: Vec<_> = added
            .iter()
            .map(|it| format!("column {}", it.name))
            .collect();
        losses.extend(self.attachments(name).iter().map(|it| it.called.clone()));
        losses.extend(
            self.foreign_keys_to(name)
                .map(|it| format!("the foreign key of {}", it[0].child)),
        );
        // SQLite looks into a view only when it is read.
        let works = |view: &&String| {
            self.connection
                .prepare(&format!("SELECT * FROM main.{}", quoted(view)))
                .is_ok()
        };
        let views: Vec<_> = self.catalog.views.iter().filter(works).collect();
        self.connection
            .execute_batch(&format!("DROP TABLE main.{}; {create}", quoted(name)))?;
        losses.extend(
            views
                .iter()
                .filter(|it| !works(it))
                .map(|it| format!("view {it}")),
        );
        let cause = format!(
            "{name} has to be made anew (its columns become {})",
            columns.join(", ")
        );
        self.refuse(&cause, &losses)
    }
}
