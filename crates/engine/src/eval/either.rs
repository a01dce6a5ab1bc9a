//! A disjunction as one step: each branch's plan runs on the whole batch, and repeats are dropped.

use std::sync::OnceLock;

use super::batch::Batch;
use super::steps::Stage;
use super::{Failure, Flow, Sink, Worker};
use crate::ir::{Conjunction, Operand, Var};
use crate::plan::{Branching, ORIGIN, Plan, Request, on_all_rows, plan};
use crate::storage::{BATCH_ROWS, Columns, Writer};
use crate::values::Id;

/// What the branches give: the number of an input row, and then its outputs.
struct Outcomes {
    found: Writer,
    /// By input row.
    has_faulted: Vec<bool>,
}

impl Sink for Outcomes {
    fn accept(&mut self, rows: Columns<'_>) -> Flow {
        self.found.add_own(rows);
        Ok(())
    }

    fn fail(&mut self, origin: Id, _: Failure) -> Flow {
        self.has_faulted[origin.bits() as usize] = true;
        Ok(())
    }
}

impl Worker<'_> {
    pub(super) fn either(
        &mut self,
        branching: &Branching,
        plans: &OnceLock<Vec<Plan>>,
        stage: &mut Stage<'_>,
    ) -> Flow {
        let (rows, outputs) = (0..stage.input.len as u32, &branching.outputs);
        let seed = Batch::seed(stage.input, rows.clone().collect(), &branching.inputs);
        let mut outcomes = Outcomes {
            found: Writer::distinct(1 + outputs.len()),
            has_faulted: vec![false; seed.len],
        };
        let branches = branching.disjunction.branches.iter();
        let plans = plans.get_or_init(|| {
            let planned = |branch| self.plan_disjunct(branching, branch);
            branches.map(planned).collect()
        });
        for plan in plans {
            self.run(plan, 0, &seed, &mut outcomes)?;
        }
        let faulted = rows.filter(|&row| outcomes.has_faulted[row as usize]);
        self.confirm_branch_faults(faulted.collect(), stage)?;

        let reset =
            |stage: &mut Stage<'_>| outputs.iter().for_each(|&it| _ = stage.output.reset(it));
        reset(stage);
        for row in outcomes.found.fresh.iter() {
            stage.output.parents.push(row[0].bits());
            for (&var, &value) in outputs.iter().zip(&row[1..]) {
                stage.output.column_mut(var).push(value);
            }
            if stage.output.parents.len() == BATCH_ROWS {
                self.flush(stage)?;
                reset(stage);
            }
        }
        Ok(())
    }

    fn plan_disjunct(&self, branching: &Branching, branch: &Conjunction) -> Plan {
        let with_origin = |vars: &[Var]| [&[ORIGIN], vars].concat().into_iter();
        plan(Request {
            relations: self.relations,
            tasks: on_all_rows(&branch.body),
            bound: with_origin(&branching.inputs).collect(),
            result: &Vec::from_iter(with_origin(&branching.outputs).map(Operand::Var)),
            written: self.written,
        })
    }
}
