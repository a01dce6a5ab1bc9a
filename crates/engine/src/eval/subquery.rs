//! Aggregates and negated groups: a plan run once for each distinct binding of its inputs.

use dlx_syntax::ast::AggregateKind;
use hashbrown::HashMap;

use super::batch::{Batch, Results};
use super::steps::{Stage, blame};
use super::{Evaluator, Failure, Flow, Sink};
use crate::builtins::{self, Outcome};
use crate::ir::{Conjunction, Operand, Subquery, Var, VarSet};
use crate::plan::{ORIGIN, Plan, on_all_rows, plan};
use crate::storage::{Relation, Relations};
use crate::values::{Id, Items};

/// What a subquery has worked out. It reads only finished strata, so its answers stay true.
#[derive(Default)]
pub struct Memo {
    plans: Vec<Plan>,
    groups: HashMap<Items, usize>,
    answers: Vec<Result<Option<Id>, Failure>>,
}

/// Gathers the solutions for the groups of one batch.
struct Solutions {
    counts: Vec<usize>,
    /// Each solution's group and value, unless only counts are wanted.
    values: Option<Vec<(u32, Id)>>,
    failures: Vec<Option<Failure>>,
    /// The solutions so far, if two branches might find the same one.
    seen: Option<Relation>,
}

impl Sink for Solutions {
    fn accept(&mut self, _: &mut Relations, rows: &Results<'_>) -> Flow {
        let mut row = 0;
        let mut take = |is_new: bool| {
            if is_new {
                let group = rows.lanes[0].get(row).bits();
                self.counts[group as usize] += 1;
                if let Some(values) = &mut self.values {
                    values.push((group, rows.lanes[1].get(row)));
                }
            }
            row += 1;
        };
        match &mut self.seen {
            Some(seen) => seen.insert(&rows.lanes, rows.len, take),
            None => (0..rows.len).for_each(|_| take(true)),
        }
        Ok(())
    }

    fn fail(&mut self, origin: Id, failure: Failure) -> Flow {
        self.failures[origin.bits() as usize].get_or_insert(failure);
        Ok(())
    }
}

impl Evaluator<'_> {
    pub(super) fn subquery(
        &mut self,
        subquery: &Subquery,
        result: Option<Var>,
        memo: &mut Memo,
        stage: &mut Stage<'_>,
    ) -> Flow {
        let input = stage.input;
        let mut first_rows = Vec::new();
        let group_of = |row: usize| {
            let key = subquery.inputs.iter().map(|&var| input.column(var)[row]);
            *memo.groups.entry(key.collect()).or_insert_with(|| {
                first_rows.push(row as u32);
                memo.answers.len() + first_rows.len() - 1
            })
        };
        let groups: Vec<usize> = (0..input.len).map(group_of).collect();
        if !first_rows.is_empty() {
            let seed = Batch::seed(input, first_rows, &subquery.inputs);
            self.answer_groups(subquery, &seed, memo)?;
        }
        for (row, group) in groups.into_iter().enumerate() {
            stage.settle(row, result, memo.answers[group]);
        }
        Ok(())
    }

    fn plan_branch(&mut self, subquery: &Subquery, branch: &Conjunction) -> Plan {
        let bound: VarSet = subquery.inputs.iter().copied().chain([ORIGIN]).collect();
        let result = [&[Operand::Var(ORIGIN)], &branch.result[..]].concat();
        plan(self.relations, on_all_rows(&branch.body), bound, &result)
    }

    fn answer_groups(&mut self, subquery: &Subquery, seed: &Batch, memo: &mut Memo) -> Flow {
        if memo.plans.is_empty() {
            let branches = subquery.branches.iter();
            memo.plans = branches.map(|it| self.plan_branch(subquery, it)).collect();
        }
        let wants_values = !matches!(subquery.kind, None | Some(AggregateKind::Count));
        let may_repeat = subquery.kind.is_some() && memo.plans.len() > 1;
        let mut solutions = Solutions {
            counts: vec![0; seed.len],
            values: wants_values.then(Vec::new),
            failures: vec![None; seed.len],
            seen: may_repeat.then(|| Relation::new(memo.plans[0].result.len())),
        };
        for plan in &memo.plans {
            self.run(plan, 0, seed, &mut solutions)?;
        }
        let mut pairs = solutions.values.unwrap_or_default();
        pairs.sort_by_key(|&(group, _)| group);
        let mut values = pairs.into_iter().map(|(_, value)| value);
        for (count, failure) in solutions.counts.into_iter().zip(solutions.failures) {
            let items = values.by_ref().take(count).collect();
            let (name, outcome) = self.combine(subquery.kind, count, items);
            let answer = failure.map_or(blame(outcome, name, subquery.span), Err);
            memo.answers.push(answer);
        }
        Ok(())
    }

    fn combine(
        &mut self,
        kind: Option<AggregateKind>,
        count: usize,
        mut items: Items,
    ) -> (&'static str, Outcome) {
        let values = &mut *self.values;
        match kind {
            None => ("not", Ok((count == 0).then(Id::default))),
            Some(AggregateKind::Count) => ("count", Ok(Some(values.int(count as i64)))),
            Some(AggregateKind::Sum) => ("sum", builtins::sum(values, &items)),
            Some(AggregateKind::Mean) => ("mean", builtins::mean(values, &items)),
            Some(AggregateKind::Min) => ("min", builtins::min(values, &items)),
            Some(AggregateKind::Max) => ("max", builtins::max(values, &items)),
            Some(AggregateKind::Set) => ("set", builtins::set_of(values, items).map(Some)),
            Some(AggregateKind::List) => {
                values.sort(&mut items);
                ("list", builtins::list_of(values, None, &items).map(Some))
            }
        }
    }
}
