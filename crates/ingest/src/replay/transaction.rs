//! Transactions and savepoints.

use dlx_syntax::Span;

use super::{Replay, Session, Statement, harmless};
use crate::catalog::Snapshot;
use crate::dialects::ddl::Transactions;
use crate::parse::cursor::{Cursor, Read};

pub const UNDONE: &str = "a ROLLBACK may have undone a change of it";

/// What a rollback returns to.
#[derive(Clone)]
struct Savepoint {
    name: Option<String>,
    place: Span,
    snapshot: Snapshot,
    session: Session,
}

#[derive(Default)]
pub struct State {
    /// The open transaction and its savepoints, outermost first.
    savepoints: Vec<Savepoint>,
    /// How many BEGINs lack their COMMIT.
    depth: usize,
    /// Whether the meaning of literals changes back when it ends.
    pub changes_literals: bool,
}

impl State {
    pub fn is_open(&self) -> bool {
        !self.savepoints.is_empty()
    }
}

pub fn is_control(cursor: &Cursor<'_>) -> bool {
    cursor.at_any("BEGIN START COMMIT END SAVEPOINT SAVE RELEASE ROLLBACK ABORT")
        || cursor.at("PREPARE TRANSACTION")
}

impl Replay {
    pub(super) fn control_transaction(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let (style, verb) = (self.ddl().session.transactions, cursor.take(1));
        // Scripts end in `IF @@TRANCOUNT > 0 COMMIT` and the like, so that is taken to run.
        let is_skipped = self.block.is_unsure && verb.at_any("BEGIN START");
        if style == Transactions::WithoutDdl || is_skipped {
            return Ok(());
        }
        let chains = cursor.has("AND CHAIN");
        harmless::eat(&mut cursor, "[DISTRIBUTED] TRAN/TRANSACTION/WORK");
        let name = { cursor }
            .identifier()
            .ok()
            .filter(|_| style == Transactions::Counted);
        if verb.at_any("BEGIN START") {
            self.begin_if_none_is_open(verb.span());
            self.transaction.depth += 1;
        } else if verb.at_any("SAVEPOINT SAVE") {
            self.save(Some(cursor.identifier()?), verb.span());
        } else if verb.at("RELEASE") {
            let at = self.savepoint(cursor)?;
            self.transaction.savepoints.truncate(at);
        } else if verb.at_any("ROLLBACK ABORT") {
            let is_partial = cursor.eat("TO") || name.is_some() && self.savepoint(cursor).is_ok();
            let at = is_partial.then(|| self.savepoint(cursor)).transpose()?;
            self.roll_back(at);
        } else if style == Transactions::Counted && self.transaction.depth > 1 {
            self.transaction.depth -= 1;
        } else if !verb.at("PREPARE") {
            self.end_transaction();
        }
        if chains {
            self.begin_if_none_is_open(verb.span());
        }
        Ok(())
    }

    pub(super) fn begin_if_none_is_open(&mut self, place: Span) {
        if !self.transaction.is_open() {
            self.save(None, place);
        }
    }

    fn save(&mut self, name: Option<String>, place: Span) {
        self.transaction.savepoints.push(Savepoint {
            name,
            place,
            snapshot: self.catalog.snapshot(),
            session: self.session.clone(),
        });
    }

    fn savepoint(&self, mut cursor: Cursor<'_>) -> Read<usize> {
        _ = cursor.tokens.len() > 1 && cursor.eat("SAVEPOINT");
        let name = Some({ cursor }.identifier()?);
        let found = self
            .transaction
            .savepoints
            .iter()
            .rposition(|it| it.name == name);
        found.map_or_else(|| cursor.fail("there is no such savepoint"), Ok)
    }

    /// To a savepoint, which stays, or else to the start.
    fn roll_back(&mut self, savepoint: Option<usize>) {
        let at = savepoint.unwrap_or(0);
        let Some(saved) = self.transaction.savepoints.get(at).cloned() else {
            return;
        };
        if self.block.is_unsure {
            // Whether the guarded statements themselves count is the handler's business.
            if !self.block.is_in_handler {
                self.doubt_additions(&saved.snapshot, UNDONE);
            }
            return;
        }
        self.catalog = saved.snapshot.catalog;
        if self.ddl().session.transactions == Transactions::Flat {
            self.session = saved.session;
        }
        self.transaction.savepoints.truncate(at + 1);
        if savepoint.is_none() {
            self.end_transaction();
        }
    }

    fn end_transaction(&mut self) {
        if std::mem::take(&mut self.transaction).changes_literals {
            self.session.literal_settings.clear();
            self.session.literal_epoch = self.next_number();
        }
        if let Some(path) = self.session.lasting_path.take() {
            self.set_search_path(path);
        }
    }

    /// The server rolls back a transaction that is left open, unless a tool commits it.
    pub(super) fn end_session(&mut self) {
        let Some(open) = std::mem::take(&mut self.transaction)
            .savepoints
            .into_iter()
            .next()
        else {
            return;
        };
        let (start, whole, has_missed) = (open.place, open.place, false);
        self.statement = Some(Statement {
            start,
            whole,
            has_missed,
        });
        if self.doubt_additions(
            &open.snapshot,
            "a transaction that changes it is never committed",
        ) {
            self.report_doubt(open.place, "this transaction is never committed");
        }
    }
}
