//! A fault counts only in a row that the rest of the body lets through. That makes
//! `Y = 1 / X, X != 0` mean the same in whichever order it is written or run.

use super::batch::Batch;
use super::steps::Stage;
use super::{Failure, Flow, Halt, Sink, Worker};
use crate::ir::{Literal, Operand, Var, VarSet, split, stuck_disjunction};
use crate::plan::{ORIGIN, Request, on_all_rows, plan};
use crate::storage::Columns;
use crate::values::Id;

impl Worker<'_> {
    /// Hands the sink those of a step's faults that count.
    pub(super) fn confirm_faults(&mut self, stage: &mut Stage<'_>) -> Flow {
        if stage.failed.is_empty() {
            return Ok(());
        }
        let guards = &stage.plan.steps[stage.at].guards;
        let rows = Vec::from_iter(stage.failed.iter().map(|&(row, _)| row));
        let trial = Trial::of(stage.input, &guards.known);
        let survivors = self.survivors(&trial, &guards.literals(), rows)?;
        let failed = std::mem::take(&mut stage.failed).into_iter();
        let mut counting = failed.filter(|(row, _)| survivors.binary_search(row).is_ok());
        counting.try_for_each(|(row, failure)| stage.sink.fail(trial.origin(row), failure))
    }

    /// The same for the rows in which a disjunction's branch faulted. What the branch binds may
    /// matter to the rest of the body, so each branch is run again together with that.
    pub(super) fn confirm_branch_faults(&mut self, rows: Vec<u32>, stage: &mut Stage<'_>) -> Flow {
        if rows.is_empty() {
            return Ok(());
        }
        let guards = &stage.plan.steps[stage.at].guards;
        let (trial, literals) = (Trial::of(stage.input, &guards.known), guards.literals());
        for body in split(&literals, literals.len() - 1) {
            let marks = self.try_rows(&trial, &body, &rows, Wanted::Faults)?;
            for (&row, mark) in rows.iter().zip(marks) {
                if let Some(Mark::Faulted(failure)) = mark {
                    stage.sink.fail(trial.origin(row), failure)?;
                }
            }
        }
        Ok(())
    }

    /// Those of some rows, in order, that nothing in `guards` rules out.
    fn survivors(
        &mut self,
        trial: &Trial<'_>,
        guards: &[Literal],
        mut rows: Vec<u32>,
    ) -> Result<Vec<u32>, Halt> {
        // A disjunction that lacks the value that faulted can still rule rows out, branch by branch.
        let stuck = stuck_disjunction(guards, trial.bound());
        let wanted = match stuck.is_none() && !trial.known.contains(&ORIGIN) {
            true => Wanted::OneRow,
            false => Wanted::Rows,
        };
        let mut marks = self.try_rows(trial, guards, &rows, wanted)?.into_iter();
        rows.retain(|_| marks.next().flatten().is_some());
        let Some(nth) = stuck else {
            return Ok(rows);
        };
        // Mostly one of them does it alone, which spares trying it with all branches of the others.
        for other in (0..guards.len()).filter(|&it| it != nth && guards[it].is_disjunction()) {
            let mut ruled_out = rows.clone();
            for body in split(guards, other) {
                let marks = self.try_rows(trial, &body, &ruled_out, Wanted::Rows)?;
                let mut marks = marks.into_iter();
                ruled_out.retain(|_| marks.next().flatten().is_none());
            }
            rows.retain(|row| ruled_out.binary_search(row).is_err());
        }
        let mut survivors = Vec::new();
        for body in split(guards, nth) {
            if !rows.is_empty() {
                let passed = self.survivors(trial, &body, rows.clone())?;
                rows.retain(|row| passed.binary_search(row).is_err());
                survivors.extend(passed);
            }
        }
        survivors.sort_unstable();
        Ok(survivors)
    }

    /// Runs all of a body that can run, on some rows.
    fn try_rows(
        &mut self,
        trial: &Trial<'_>,
        body: &[Literal],
        rows: &[u32],
        wanted: Wanted,
    ) -> Result<Vec<Option<Mark>>, Halt> {
        if rows.is_empty() {
            return Ok(Vec::new());
        }
        let plan = plan(Request {
            relations: self.relations,
            tasks: on_all_rows(body),
            bound: trial.bound(),
            result: &[Operand::Var(ORIGIN)],
            written: self.written,
        });
        let mut marks = Marks {
            by_row: vec![None; rows.len()],
            missing: if wanted == Wanted::OneRow {
                1
            } else {
                rows.len()
            },
            wanted,
        };
        let seed = Batch::seed(trial.input, rows.to_vec(), trial.known);
        match self.run(&plan, 0, &seed, &mut marks) {
            Ok(()) | Err(Halt::Satisfied) => Ok(marks.by_row),
            Err(halt) => Err(halt),
        }
    }
}

/// A step's input, and the variables of it that its guards use.
struct Trial<'a> {
    input: &'a Batch,
    known: &'a [Var],
}

impl<'a> Trial<'a> {
    fn of(input: &'a Batch, known: &'a [Var]) -> Self {
        Self { input, known }
    }

    fn bound(&self) -> VarSet {
        self.known.iter().copied().chain([ORIGIN]).collect()
    }

    fn origin(&self, row: u32) -> Id {
        match self.known.contains(&ORIGIN) {
            true => self.input.column(ORIGIN)[row as usize],
            false => Id::default(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    /// Which rows pass or fault.
    Rows,
    /// The same, where the first fault that counts ends the run.
    OneRow,
    /// Which rows fault.
    Faults,
}

#[derive(Clone, Copy)]
enum Mark {
    Passed,
    Faulted(Failure),
}

/// Notes what became of each row, until it has all that is wanted.
struct Marks {
    by_row: Vec<Option<Mark>>,
    missing: usize,
    wanted: Wanted,
}

impl Marks {
    fn mark(&mut self, origin: Id, mark: Mark) -> Flow {
        let place = &mut self.by_row[origin.bits() as usize];
        if place.is_none() {
            *place = Some(mark);
            self.missing -= 1;
        }
        match self.missing {
            0 => Err(Halt::Satisfied),
            _ => Ok(()),
        }
    }
}

impl Sink for Marks {
    fn accept(&mut self, rows: Columns<'_>) -> Flow {
        if self.wanted == Wanted::Faults {
            return Ok(());
        }
        let mut origins = rows.columns[0].iter();
        origins.try_for_each(|&origin| self.mark(origin, Mark::Passed))
    }

    fn fail(&mut self, origin: Id, failure: Failure) -> Flow {
        self.mark(origin, Mark::Faulted(failure))
    }
}
