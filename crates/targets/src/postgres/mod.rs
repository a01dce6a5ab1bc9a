//! PostgreSQL runs the steps itself, in a PL/pgSQL procedure. `runtime/` has the built-ins.

mod dialect;
mod forms;
mod letters;
mod listing;
mod patterns;
mod script;

use dlx_live::{Database, postgres_cause};
use dlx_syntax::Diagnostic;

pub use script::Script;

use crate::fault;

impl Script<'_> {
    /// Runs the script in a database, and gives the warnings about the connection.
    pub fn run(&self, database: Database) -> Result<Vec<Diagnostic>, Diagnostic> {
        let name = database.name();
        let (mut client, warnings) = database.connect_to_postgres()?;
        self.statements(|sql| client.batch_execute(sql))
            .map_err(|error| {
                let refusal = error.as_db_error();
                let fault =
                    refusal.and_then(|it| fault::explain(it.column()?, &self.translation.places));
                fault.unwrap_or_else(|| {
                    let mut error = Diagnostic::error(format!(
                        "cannot evaluate in {name}: {}",
                        postgres_cause(&error)
                    ));
                    error.help = refusal
                        .and_then(|it| it.hint().or(it.detail()))
                        .map(str::to_owned);
                    error
                })
            })?;
        Ok(warnings)
    }
}
