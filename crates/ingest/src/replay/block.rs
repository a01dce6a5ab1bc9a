//! Runs the DDL in procedural code of the script itself: a DO block, a T-SQL batch, a PL/SQL block,
//! or a routine that the script calls.

use std::collections::HashMap;

use dlx_syntax::Span;

use super::built::Built;
use super::handler::Guarded;
use super::{Replay, Statement, transaction};
use crate::dialects::ddl::Blocks;
use crate::parse::cursor::{Cause, Cursor, Read};
use crate::parse::flow::{self, Arm, Flow};
use crate::parse::tokenize::{string_of, tokenize_string};

pub const MAX_DEPTH: usize = 16;

/// Whether a statement has raised an error.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trouble {
    #[default]
    None,
    Possible,
    Certain,
}

#[derive(Default)]
pub struct State {
    /// Whether the statement at hand hangs on a condition that is not known.
    pub is_unsure: bool,
    /// Whether its errors are caught, or it was reached by a test for what exists.
    pub is_guarded: bool,
    pub is_in_handler: bool,
    /// Since the innermost handler began to guard.
    pub trouble: Trouble,
    pub depth: usize,
    /// The call in the script that led here.
    pub caller: Option<Span>,
    pub variables: HashMap<String, Built>,
}

impl State {
    pub fn forgives(&self) -> bool {
        self.is_unsure || self.is_guarded
    }

    /// What seems to be missing may only be unknown.
    pub fn note_failure(&mut self, cause: Cause) {
        self.trouble = self.trouble.max(match cause {
            Cause::Exists if !self.is_unsure => Trouble::Certain,
            _ => Trouble::Possible,
        });
    }
}

/// How a list of statements ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Falls,
    MayReturn,
    Returns,
}

pub fn is_block(cursor: Cursor<'_>) -> bool {
    let blocks = cursor.dialect.ddl().session.blocks;
    let opens = cursor.at_any("DECLARE IF WHILE LOOP REPEAT FOR CASE")
        || cursor.at("BEGIN") && cursor.tokens.len() > 4;
    blocks == Blocks::Batches || blocks.stand_in_scripts() && opens
}

impl Replay {
    pub(super) fn run_block(&mut self, code: Cursor<'_>) {
        self.block.depth += 1;
        if self.block.depth <= MAX_DEPTH {
            let has_own_transactions =
                self.ddl().session.blocks == Blocks::Atomic && code.mentions("ROLLBACK");
            let before = has_own_transactions.then(|| self.catalog.snapshot());
            self.run_flows(&flow::read(code));
            before.inspect(|it| _ = self.doubt_additions(it, transaction::UNDONE));
        }
        self.block.depth -= 1;
    }

    pub(super) fn run_flows(&mut self, mut flows: &[Flow<'_>]) -> Exit {
        let (was_unsure, mut exit) = (self.block.is_unsure, Exit::Falls);
        let has_handlers = flows.iter().any(|it| matches!(it, Flow::Handler { .. }));
        while let Some(first) = flows.first().filter(|_| exit != Exit::Returns) {
            let guarded = has_handlers.then(|| Guarded::at(flows)).flatten();
            let reached = match &guarded {
                Some(guarded) => self.run_guarded(guarded),
                None => self.run_flow(first),
            };
            if reached != Exit::Falls {
                (exit, self.block.is_unsure) = (reached, true);
            }
            flows = &flows[guarded.map_or(1, |it| it.len())..];
        }
        self.block.is_unsure = was_unsure;
        exit
    }

    fn run_flow(&mut self, flow: &Flow<'_>) -> Exit {
        match flow {
            Flow::Statement(it) if it.at_any("RETURN LEAVE") => return Exit::Returns,
            Flow::Statement(it) if it.at_any("GOTO EXIT") && !self.block.is_in_handler => {
                return Exit::MayReturn;
            }
            Flow::Statement(statement) => self.block_statement(*statement),
            Flow::Declaration(declaration) => self.assign(*declaration),
            Flow::Choice(arms) => return self.choose(arms),
            Flow::Loop { head, body } => {
                self.assign_loop_variable(*head);
                self.run_unsure(body);
            }
            Flow::Handler { body, .. } => _ = self.run_unsure(body),
            Flow::Routine { body, .. } => {
                body.iter().for_each(|(_, body)| _ = self.run_unsure(body))
            }
        }
        Exit::Falls
    }

    pub(super) fn run_unsure(&mut self, flows: &[Flow<'_>]) -> Exit {
        let was_unsure = std::mem::replace(&mut self.block.is_unsure, true);
        let exit = self.run_flows(flows);
        self.block.is_unsure = was_unsure;
        match exit {
            Exit::Falls => exit,
            _ => Exit::MayReturn,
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

    pub(super) fn block_statement(&mut self, cursor: Cursor<'_>) {
        let is_batch = self.ddl().session.blocks == Blocks::Batches;
        let is_as_in_script = cursor
            .at_any("CREATE ALTER DROP RENAME USE SET RESET ENABLE DISABLE")
            || is_batch
                && (cursor.at("SELECT") && cursor.has("INTO") || transaction::is_control(&cursor))
            || self.writes_catalog(cursor);
        if is_as_in_script {
            self.run(cursor);
        } else if self.runs(cursor) {
            self.run_procedural(cursor, Self::procedural_statement);
        }
    }

    /// Runs what only leads to other statements, each of which answers for itself.
    pub(super) fn run_procedural(
        &mut self,
        cursor: Cursor<'_>,
        run: fn(&mut Self, Cursor<'_>) -> Read<()>,
    ) {
        let (start, whole, has_missed) = (cursor.span(), cursor.span(), false);
        let outer = self.statement.replace(Statement {
            start,
            whole,
            has_missed,
        });
        if let Err(error) = run(self, cursor) {
            self.block.note_failure(Cause::Other);
            self.report(error);
        }
        self.statement = outer.or(self.statement);
    }

    pub(super) fn do_block(&mut self, cursor: Cursor<'_>) -> Read<()> {
        let is_code = |it: &Cursor<'_>| {
            string_of(it.peek()).is_some_and(|it| !it.eq_ignore_ascii_case("plpgsql"))
        };
        let (mut code, mut language) = (cursor, cursor);
        code.take_until(is_code);
        let Some(literal) = code.tokens.first() else {
            return code.expected("a block of code");
        };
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
        let outer = std::mem::take(&mut self.block.variables);
        let tokens = tokenize_string(literal, cursor.dialect)?;
        Cursor::of(&tokens, cursor.dialect).inspect(|&code| self.run_block(code));
        self.block.variables = outer;
        Ok(())
    }
}
