//! Runs the DDL in procedural code of the script itself: a DO block, a T-SQL batch, a PL/SQL block,
//! or a routine that the script calls.

use std::collections::{HashMap, HashSet};

use dlx_syntax::Span;

use super::Replay;
use super::dynamic::Built;
use crate::Dialect::*;
use crate::catalog::{Catalog, RelationId};
use crate::parse::cursor::{Cursor, Read, Unreadable};
use crate::parse::flow::{self, Arm, Flow};
use crate::parse::tokenize::{string_of, tokenize_string};

pub const MAX_DEPTH: usize = 16;

#[derive(Default)]
pub struct State {
    /// Whether the statement at hand hangs on a condition that is not known.
    pub is_unsure: bool,
    /// Whether its errors are caught, or it was reached by a test for what exists.
    pub is_guarded: bool,
    pub depth: usize,
    /// The call in the script that led here.
    pub caller: Option<Span>,
    pub variables: HashMap<String, Built>,
    pub perhaps_created: HashSet<RelationId>,
}

impl State {
    pub fn is_certain(&self) -> bool {
        !self.is_unsure
    }

    pub fn forgives(&self) -> bool {
        self.is_unsure || self.is_guarded
    }
}

/// How a list of statements ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Falls,
    MayReturn,
    Returns,
}

pub fn is_block(cursor: Cursor<'_>) -> bool {
    match cursor.dialect {
        Tsql => true,
        Postgres | Sqlite | Duckdb => false,
        _ => {
            cursor.at_any("DECLARE IF WHILE LOOP REPEAT FOR CASE")
                || cursor.at("BEGIN") && cursor.tokens.len() > 4
        }
    }
}

impl Replay {
    pub(super) fn run_block(&mut self, code: Cursor<'_>) {
        let was_unsure = self.block.is_unsure;
        self.block.depth += 1;
        if self.block.depth <= MAX_DEPTH {
            self.run_flows(&flow::read(code));
        }
        self.block.depth -= 1;
        self.block.is_unsure = was_unsure;
    }

    /// A statement between `\if` and `\endif`.
    pub(super) fn run_conditional(&mut self, statement: Cursor<'_>) {
        self.block.is_unsure = true;
        let before = self.catalog.clone();
        self.run(statement);
        self.doubt_changes(&before, statement);
        self.block.is_unsure = false;
    }

    fn run_flows(&mut self, flows: &[Flow<'_>]) -> Exit {
        let (was_unsure, was_guarded) = (self.block.is_unsure, self.block.is_guarded);
        self.block.is_guarded |= flows.iter().any(|it| matches!(it, Flow::Handler { .. }));
        let mut exit = Exit::Falls;
        for flow in flows {
            let mut reached = Exit::Falls;
            match flow {
                Flow::Statement(statement) if statement.at_any("RETURN LEAVE") => {
                    reached = Exit::Returns
                }
                Flow::Statement(statement) => self.block_statement(*statement),
                Flow::Declaration(declaration) => self.assign(*declaration),
                Flow::Choice(arms) => reached = self.choose(arms),
                Flow::Loop { body, .. }
                | Flow::Handler { body, .. }
                | Flow::Routine {
                    body: Some((_, body)),
                    ..
                } => _ = self.run_unsure(body),
                Flow::Routine { .. } => {}
            }
            if reached != Exit::Falls {
                (exit, self.block.is_unsure) = (reached, true);
            }
            if reached == Exit::Returns {
                break;
            }
        }
        (self.block.is_unsure, self.block.is_guarded) = (was_unsure, was_guarded);
        exit
    }

    fn run_unsure(&mut self, flows: &[Flow<'_>]) -> Exit {
        let was_unsure = std::mem::replace(&mut self.block.is_unsure, true);
        let exit = self.run_flows(flows);
        self.block.is_unsure = was_unsure;
        if exit == Exit::Falls {
            exit
        } else {
            Exit::MayReturn
        }
    }

    fn choose(&mut self, arms: &[Arm<'_>]) -> Exit {
        let verdicts: Vec<_> = arms.iter().map(|arm| self.verdict(arm.condition)).collect();
        let (mut exit, mut is_open) = (Exit::Falls, false);
        for (arm, verdict) in arms.iter().zip(verdicts) {
            match verdict {
                Some(false) => continue,
                Some(true) if !is_open => {
                    let was_guarded = std::mem::replace(&mut self.block.is_guarded, true);
                    exit = self.run_flows(&arm.body);
                    self.block.is_guarded = was_guarded;
                }
                _ if self.run_unsure(&arm.body) != Exit::Falls => exit = Exit::MayReturn,
                _ => {}
            }
            if verdict.is_some() {
                break;
            }
            is_open = true;
        }
        exit
    }

    pub(super) fn block_statement(&mut self, mut cursor: Cursor<'_>) {
        let whole = cursor;
        let is_ddl = cursor.at_any("CREATE ALTER DROP RENAME")
            || cursor.dialect == Tsql && cursor.at("SELECT") && cursor.has("INTO");
        let is_transaction = cursor.at_any("BEGIN COMMIT ROLLBACK") && cursor.dialect == Tsql;
        if is_ddl && self.block.is_unsure {
            let before = self.catalog.clone();
            self.run(whole);
            self.doubt_changes(&before, whole);
        } else if is_ddl
            || cursor.at("USE")
            || is_transaction && (self.block.is_certain() || cursor.at("COMMIT"))
            || cursor.at("SET") && cursor.has("search_path")
        {
            self.run(whole);
        } else if let Err(error) = self.procedural_statement(&mut cursor) {
            self.skipped
                .push((self.block.caller.unwrap_or(whole.span()), error));
        }
    }

    pub(super) fn do_block(&mut self, cursor: Cursor<'_>) -> Read<()> {
        let mut code = cursor;
        code.take_until(|it| {
            string_of(it.peek()).is_some()
                && !it.peek().to_string().eq_ignore_ascii_case("'plpgsql'")
        });
        let Some(literal) = code.tokens.first() else {
            return code.expected("a block of code");
        };
        let mut language = cursor;
        if language.skip_past("LANGUAGE")
            && !language
                .take(1)
                .text()
                .to_ascii_lowercase()
                .contains("plpgsql")
        {
            return cursor
                .fail("a DO block in this language may change the schema, and is not run");
        }
        self.block.variables.clear();
        let tokens = tokenize_string(literal, Postgres)?;
        Cursor::of(&tokens, Postgres).inspect(|&code| self.run_block(code));
        Ok(())
    }

    /// A statement that may not have run is carried out, but what it adds to an existing relation
    /// is not relied on.
    fn doubt_changes(&mut self, before: &Catalog, statement: Cursor<'_>) {
        const REASON: &str =
            "a statement that changes it depends on a condition that is not evaluated";
        // Both arms of a choice may create one table, each with other keys.
        let mut name = statement;
        if name.eat("CREATE TABLE")
            && let Ok(id) = self.existing(&mut name)
            && !self.block.perhaps_created.insert(id)
            && before.get(id).is_some()
        {
            self.catalog[id].distrust(REASON);
        }
        for (id, old) in before.relations() {
            let Some(new) = self.catalog.get(id) else {
                let reason = format!(
                    "it drops `{}` on a condition that is not evaluated",
                    old.name.name
                );
                self.skipped
                    .push((statement.span(), Unreadable::new(statement.span(), reason)));
                continue;
            };
            if std::ptr::eq(old, new) {
                continue;
            }
            let new = &mut self.catalog[id];
            new.indexes
                .iter_mut()
                .filter(|it| old.indexes.iter().all(|known| known.name != it.name))
                .for_each(|it| it.is_doubted = true);
            for (column, known) in new
                .columns
                .iter_mut()
                .filter_map(|it| Some((old.column_by_id(it.id)?, it)))
                .map(|(known, it)| (it, known))
            {
                column.not_null &= known.not_null;
                if column.sql_type != known.sql_type {
                    column.sql_type = Default::default();
                }
            }
            new.view.iter_mut().zip(&old.view).for_each(|(it, known)| {
                it.is_doubted |= !std::rc::Rc::ptr_eq(&it.definition, &known.definition)
            });
            new.unknowns.push(REASON.to_owned());
        }
    }
}
