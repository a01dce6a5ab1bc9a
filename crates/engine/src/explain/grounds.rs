//! The solution of a body that a proof shows, and the branch of each disjunction that it takes.

use super::{Binding, equals, row_of, value_of};
use crate::ir::{Literal, Operand, PredicateId};
use crate::values::Id;
use crate::{Engine, Stop};

/// A body without disjunctions, and one of its solutions.
pub struct Grounds {
    /// When the newest of its recursive premises was derived.
    pub newest: u64,
    pub literals: Vec<Literal>,
    pub binding: Binding,
}

impl Engine {
    /// The solution whose newest premise among `recursive` is oldest, and of those the least.
    /// It must have the `given` values.
    pub(super) fn oldest_grounds(
        &mut self,
        given: &[(Operand, Id)],
        body: &[Literal],
        recursive: &[PredicateId],
    ) -> Result<Option<Grounds>, Stop> {
        // What a branch of an aggregate leaves unbound is no value that a literal could be given.
        let (unbound, known): (Vec<_>, Vec<_>) = given.iter().partition(|it| it.1 == Id::UNBOUND);
        let known = known.into_iter().map(|(operand, id)| equals(operand, id));
        let solutions = self.solutions(known.chain(body.iter().cloned()).collect())?;
        let fits = |row: &&[Id]| {
            let has = |it: &(Operand, Id)| value_of(it.0, &solutions.binding(row)) == Some(it.1);
            unbound.iter().all(has)
        };
        let newest = |row| self.newest_premise(body, &solutions.binding(row), recursive);
        let mut rows = Vec::from_iter(
            solutions
                .rows
                .iter()
                .filter(fits)
                .map(|row| (newest(row), row)),
        );
        rows.sort_by(|a, b| {
            a.0.cmp(&b.0)
                .then_with(|| self.values.compare_rows(a.1, b.1))
        });
        let mut best: Option<Grounds> = None;
        // Disjunctions can only make a solution newer.
        for (at_least, row) in rows {
            if best.as_ref().is_some_and(|best| best.newest <= at_least) {
                break;
            }
            let grounds = self.grounds(body, solutions.binding(row), recursive)?;
            best = best.into_iter().chain([grounds]).min_by_key(|it| it.newest);
        }
        Ok(best)
    }

    /// Puts the oldest branch that holds in the place of each disjunction of a solved body.
    pub(super) fn grounds(
        &mut self,
        body: &[Literal],
        binding: Binding,
        recursive: &[PredicateId],
    ) -> Result<Grounds, Stop> {
        let mut grounds = Grounds {
            newest: self.newest_premise(body, &binding, recursive),
            literals: Vec::new(),
            binding,
        };
        for literal in body {
            let Literal::Either(disjunction) = literal else {
                grounds.literals.push(literal.clone());
                continue;
            };
            let fixed = |&var| (Operand::Var(var), grounds.binding[&var]);
            let given: Vec<_> = disjunction.shared.iter().map(fixed).collect();
            let mut holding = Vec::new();
            for branch in &disjunction.branches {
                match self.oldest_grounds(&given, &branch.body, recursive) {
                    // A branch that faults is not one that holds.
                    Err(Stop::Rejected(_)) => {}
                    found => holding.extend(found?),
                }
            }
            if let Some(oldest) = holding.into_iter().min_by_key(|it| it.newest) {
                grounds.newest = grounds.newest.max(oldest.newest);
                grounds.literals.extend(oldest.literals);
                grounds.binding.extend(oldest.binding);
            }
        }
        Ok(grounds)
    }

    fn newest_premise(&self, body: &[Literal], binding: &Binding, among: &[PredicateId]) -> u64 {
        let times = body.iter().filter_map(|literal| match literal {
            Literal::Present(atom) if among.binary_search(&atom.predicate).is_ok() => {
                self.relations[atom.predicate].derived_at(&row_of(atom, binding))
            }
            _ => None,
        });
        times.max().unwrap_or(0)
    }
}
