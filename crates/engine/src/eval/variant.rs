//! A rule with a version fixed for each atom, and the plans that it has had.

use smallvec::SmallVec;

use crate::check::Stratum;
use crate::ir::{Literal, PredicateId, Rule, VarSet, around_inner_atoms};
use crate::plan::{Plan, Request, Task, on_all_rows, plan};
use crate::profile::Profile;
use crate::storage::{Relations, Version};

/// For each atom, how large its rows are in powers of four.
type Magnitudes = SmallVec<[u8; 16]>;

pub struct Variant<'a> {
    pub rule: &'a Rule,
    tasks: Vec<Task>,
    /// Each plan, the sizes that it suits, and the work that a row of its first step has made.
    plans: Vec<(Magnitudes, Plan, Option<f64>)>,
}

impl<'a> Variant<'a> {
    pub fn new(rule: &'a Rule) -> Self {
        Self::of(rule, &rule.conjunction.body)
    }

    fn of(rule: &'a Rule, body: &[Literal]) -> Self {
        Self {
            rule,
            tasks: on_all_rows(body),
            plans: Vec::new(),
        }
    }

    /// Atoms before the delta read only older rows, so no combination is found twice.
    pub fn with_deltas(rule: &'a Rule, stratum: &Stratum) -> Vec<Self> {
        let variant = |(body, delta): (Vec<Literal>, usize)| {
            let mut variant = Self::of(rule, &body);
            for (literal, version) in &mut variant.tasks[..delta] {
                if matches!(literal, Literal::Present(atom) if stratum.defines(atom.predicate)) {
                    *version = Version::Old;
                }
            }
            variant.tasks[delta].1 = Version::Delta;
            variant
        };
        stratum
            .recursive_bodies(rule)
            .into_iter()
            .map(variant)
            .collect()
    }

    /// One for each atom whose predicate has new rows, from the number that `grown` gives.
    pub fn since(rule: &'a Rule, grown: impl Fn(PredicateId) -> Option<usize>) -> Vec<Self> {
        let variant = |body: &[Literal], nth: usize| {
            let Literal::Present(atom) = &body[nth] else {
                return None;
            };
            let (first, mut variant) = (grown(atom.predicate)?, Self::of(rule, body));
            variant.tasks[nth].1 = Version::Since(first);
            Some(variant)
        };
        let body = &rule.conjunction.body;
        let own = (0..body.len()).filter_map(|nth| variant(body, nth));
        let inner = around_inner_atoms(body, &|atom| grown(atom.predicate).is_some());
        own.chain(inner.iter().filter_map(|(body, nth)| variant(body, *nth)))
            .collect()
    }

    fn atoms(&self) -> impl Iterator<Item = (PredicateId, Version)> {
        self.tasks.iter().filter_map(|task| match task {
            (Literal::Present(atom), version) => Some((atom.predicate, *version)),
            _ => None,
        })
    }

    /// The predicate whose delta it reads.
    pub fn delta(&self) -> Option<PredicateId> {
        self.atoms()
            .find(|it| it.1 == Version::Delta)
            .map(|it| it.0)
    }

    fn sizes(&self, relations: &Relations) -> impl Iterator<Item = (usize, Version)> {
        self.atoms()
            .map(|(predicate, version)| (relations[predicate].range(version).len(), version))
    }

    /// Whether each atom has rows to read.
    pub fn has_rows(&self, relations: &Relations) -> bool {
        self.sizes(relations).all(|(size, _)| size > 0)
    }

    /// A plan that suits the relations' sizes.
    pub fn plan(
        &mut self,
        relations: &Relations,
        written: Option<PredicateId>,
    ) -> (&Plan, &mut Option<f64>) {
        // Among small sizes, planning anew costs more than it could save.
        let magnitude = |(size, version): (usize, Version)| {
            (size
                .max(if version == Version::Delta { 256 } else { 16 })
                .ilog2()
                / 2) as u8
        };
        let magnitudes: Magnitudes = self.sizes(relations).map(magnitude).collect();
        let at = self
            .plans
            .iter()
            .rposition(|it| it.0 == magnitudes)
            .unwrap_or_else(|| {
                let (tasks, result, bound) = (
                    self.tasks.clone(),
                    &self.rule.conjunction.result,
                    VarSet::default(),
                );
                self.plans.push((
                    magnitudes,
                    plan(Request {
                        relations,
                        tasks,
                        bound,
                        result,
                        written,
                    }),
                    None,
                ));
                self.plans.len() - 1
            });
        let (_, plan, work_per_row) = &mut self.plans[at];
        (plan, work_per_row)
    }

    pub fn retire(self, profile: &mut Profile) {
        for (_, plan, _) in self.plans {
            profile.of(self.rule.span).add_plan(plan.profile());
        }
    }
}
