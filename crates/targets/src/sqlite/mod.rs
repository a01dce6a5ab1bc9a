//! SQLite has no procedures, so dlx runs the steps itself, in the SQLite that it embeds.

mod additions;
mod dialect;
mod functions;
mod inputs;
mod layout;
mod new_file;
mod tables;

use std::collections::BTreeSet;
use std::path::Path;

use dlx_syntax::Diagnostic;
use rusqlite::{Connection, OpenFlags, TransactionBehavior};

use crate::dialect::{listed, quoted};
use crate::steps::{Block, Step, TableId, Translation, column};
use crate::translate::translate;
use crate::{Job, fault};
use additions::Catalog;
use new_file::NewFile;

/// Evaluates a job in a database file, which is made if there is none.
pub fn evaluate(job: &Job<'_>, path: &Path) -> Result<(), Vec<Diagnostic>> {
    let translation = translate(job, &mut dialect::Sqlite)?;
    let cannot = |cause: String| {
        Diagnostic::error(format!("cannot evaluate in {}: {cause}", path.display()))
    };
    let unwritable = |error: std::io::Error| vec![cannot(error.to_string())];
    let new_file = NewFile::at(path).map_err(unwritable)?;
    let opened = match new_file {
        Some(_) => NewFile::open(),
        // From the current folder, so that no name is taken for `:memory:` or a URI.
        None => Connection::open_with_flags(
            Path::new(".").join(path),
            OpenFlags::SQLITE_OPEN_READ_WRITE,
        ),
    };
    let mut connection = opened.map_err(|error| vec![cannot(cause(error))])?;
    transact(job, &translation, &mut connection, path).map_err(|failure| {
        vec![match failure {
            Failure::Refused(error) => error,
            Failure::Database(error) => fault::explain(&error.to_string(), &translation.places)
                .unwrap_or_else(|| cannot(cause(error))),
        }]
    })?;
    new_file.map_or(Ok(()), |it| it.save(&connection).map_err(unwritable))
}

/// Without the statement, which is not the user's.
fn cause(error: rusqlite::Error) -> String {
    match error {
        rusqlite::Error::SqlInputError { msg, .. } => msg,
        other => other.to_string(),
    }
}

enum Failure {
    Refused(Diagnostic),
    Database(rusqlite::Error),
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Refused(error)
    }
}

impl From<rusqlite::Error> for Failure {
    fn from(error: rusqlite::Error) -> Self {
        Self::Database(error)
    }
}

type Outcome<T = ()> = Result<T, Failure>;

fn transact(
    job: &Job<'_>,
    translation: &Translation,
    connection: &mut Connection,
    path: &Path,
) -> Outcome {
    functions::register(connection)?;
    // No cascade may carry the loss of a row into one of the user's tables. Changes that fit the
    // cache reach the file only when they are committed.
    connection.execute_batch(
        "PRAGMA foreign_keys = OFF; PRAGMA temp_store = FILE;
         PRAGMA temp.cache_size = -65536; PRAGMA main.cache_size = -32768",
    )?;
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    if transaction.pragma_query_value(None, "encoding", |row| row.get::<_, String>(0))? != "UTF-8" {
        let message = format!(
            "{} keeps its text in UTF-16, which does not sort as symbols do",
            path.display()
        );
        return Err(Diagnostic::error(message)
            .help("dump it, and load the dump into a new database")
            .into());
    }
    let mut run = Run {
        job,
        translation,
        connection: &transaction,
        path,
        catalog: Catalog::read(&transaction)?,
        rows: vec![0; translation.tables.len()],
    };
    run.check_names()?;
    for table in &translation.tables {
        let (name, columns) = (&table.name, listed(0..table.width, column));
        transaction.execute_batch(&match table.relation {
            Some(_) => format!(
                "CREATE TEMP TABLE {name} ({columns}, PRIMARY KEY ({columns})) WITHOUT ROWID"
            ),
            None => format!("CREATE TEMP TABLE {name} ({columns})"),
        })?;
    }
    run.steps(&translation.steps)?;
    transaction.execute_batch("CREATE TEMP TABLE dlx_gone (id INTEGER PRIMARY KEY)")?;
    job.published.iter().try_for_each(|&id| run.publish(id))?;
    Ok(transaction.commit()?)
}

struct Run<'a> {
    job: &'a Job<'a>,
    translation: &'a Translation,
    connection: &'a Connection,
    path: &'a Path,
    catalog: Catalog,
    /// By work table.
    rows: Vec<usize>,
}

impl Run<'_> {
    fn name(&self, table: TableId) -> String {
        format!("temp.{}", self.translation.tables[table.0].name)
    }

    fn execute(&self, sql: &str) -> Outcome<usize> {
        Ok(self.connection.prepare_cached(sql)?.execute([])?)
    }

    fn steps(&mut self, steps: &[Step]) -> Outcome {
        steps.iter().try_for_each(|it| self.step(it))
    }

    fn repeat(&mut self, blocks: &[Block], fault: Option<&str>) -> Outcome {
        let (mut woken, mut rounds) = (BTreeSet::from_iter(0..blocks.len()), 0);
        while !woken.is_empty() {
            let fault = fault.filter(|_| rounds > self.job.program.limits().rounds);
            if let Some(error) = fault.and_then(|it| fault::explain(it, &self.translation.places)) {
                return Err(error.into());
            }
            for block in std::mem::take(&mut woken).into_iter().map(|at| &blocks[at]) {
                self.steps(&block.steps)?;
                let wakes = block
                    .wakes
                    .iter()
                    .filter(|(table, _)| self.rows[table.0] > 0);
                woken.extend(wakes.flat_map(|it| &it.1));
            }
            rounds += 1;
        }
        Ok(())
    }

    fn step(&mut self, step: &Step) -> Outcome {
        match step {
            Step::Rule(_) | Step::Measure(_) => {}
            Step::Load(table, id) => self.rows[table.0] = self.load(*table, *id)?,
            Step::Insert { table, sql, needs } => {
                if needs.iter().all(|it| self.rows[it.0] > 0) {
                    self.rows[table.0] += self.execute(sql)?;
                }
            }
            Step::Clear(table) => {
                if std::mem::take(&mut self.rows[table.0]) > 0 {
                    self.execute(&format!("DELETE FROM {}", self.name(*table)))?;
                }
            }
            Step::Index {
                table,
                key,
                is_complete,
            } => {
                let is_primary = key.iter().copied().eq(0..key.len());
                if !is_primary && (!is_complete || self.rows[table.0] > 0) {
                    let (name, columns) = (
                        &self.translation.tables[table.0].name,
                        listed(key, |&at| column(at)),
                    );
                    let index = quoted(&format!("dlx_{} by {columns}", table.0));
                    self.execute(&format!("CREATE INDEX temp.{index} ON {name} ({columns})"))?;
                }
            }
            Step::Repeat { blocks, fault } => self.repeat(blocks, fault.as_deref())?,
            Step::Prune { deletes, then } => {
                if deletes
                    .iter()
                    .map(|it| self.execute(it))
                    .sum::<Outcome<usize>>()?
                    > 0
                {
                    self.steps(then)?;
                }
            }
        }
        Ok(())
    }
}
