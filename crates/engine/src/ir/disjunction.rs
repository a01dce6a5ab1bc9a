//! A `;` that is kept as one literal, since multiplying it out would make too many conjunctions.

use super::{Atom, Conjunction, Literal, Var, VarSet};

#[derive(Clone)]
pub struct Disjunction {
    /// The variables that the rest of the body has too. Any other is its branch's own.
    pub shared: Vec<Var>,
    /// They have no results.
    pub branches: Vec<Conjunction>,
    pub span: dlx_syntax::Span,
}

impl Disjunction {
    /// Whether each branch can run to its end, and leaves no shared variable without a value.
    pub(super) fn can_run(&self, bound: &VarSet) -> bool {
        self.branches.iter().all(|branch| {
            let (bound, stuck) = run_through(&branch.body, bound.clone());
            stuck.is_empty() && self.shared.iter().all(|&var| bound.contains(var))
        })
    }
}

/// The variables that get values, given `bound`, and the places of the literals that never can run.
pub fn run_through(body: &[Literal], mut bound: VarSet) -> (VarSet, Vec<usize>) {
    let mut waiting: Vec<_> = (0..body.len()).collect();
    // Disjunctions are tried last, as trying one means running through its branches.
    waiting.sort_by_key(|&nth| (!body[nth].is_disjunction(), std::cmp::Reverse(nth)));
    while let Some(next) = waiting.iter().rposition(|&nth| body[nth].can_run(&bound)) {
        bound.extend(body[waiting.remove(next)].vars());
    }
    waiting.sort_unstable();
    (bound, waiting)
}

/// The place of a disjunction that never can run as one literal. One that has something to bind
/// comes first, as the others may only be waiting for it.
pub fn stuck_disjunction(body: &[Literal], bound: VarSet) -> Option<usize> {
    if !body.iter().any(Literal::is_disjunction) {
        return None;
    }
    let (bound, stuck) = run_through(body, bound);
    let binds_nothing = |&nth: &usize| {
        body[nth].disjuncts().iter().all(|branch| {
            let after = branch.bindable(bound.clone());
            let mut shared = body[nth].vars().into_iter();
            shared.all(|var| bound.contains(var) == after.contains(var))
        })
    };
    let disjunctions = stuck.into_iter().filter(|&nth| body[nth].is_disjunction());
    disjunctions.min_by_key(binds_nothing)
}

/// The body once for each branch of its `nth` literal, with the branch in the literal's place.
pub fn split(body: &[Literal], nth: usize) -> impl Iterator<Item = Vec<Literal>> {
    let branches = body[nth].disjuncts().iter();
    branches.map(move |branch| [&body[..nth], &branch.body, &body[nth + 1..]].concat())
}

/// For each wanted atom inside a disjunction: the body with just the branches that lead to the
/// atom, and the atom's place in that. Together they find all that the atom's new rows give.
pub fn around_inner_atoms(
    body: &[Literal],
    is_wanted: &impl Fn(&Atom) -> bool,
) -> Vec<(Vec<Literal>, usize)> {
    let mut found = Vec::new();
    for (nth, literal) in body.iter().enumerate() {
        for branch in literal.disjuncts() {
            let own = (0..branch.body.len())
                .filter(|&at| matches!(&branch.body[at], Literal::Present(it) if is_wanted(it)))
                .map(|at| (branch.body.clone(), at));
            for (inner, at) in own.chain(around_inner_atoms(&branch.body, is_wanted)) {
                found.push(([&body[..nth], &inner, &body[nth + 1..]].concat(), nth + at));
            }
        }
    }
    found
}

impl Literal {
    pub fn is_disjunction(&self) -> bool {
        matches!(self, Self::Either(_))
    }

    /// Its branches, if it is a disjunction.
    pub fn disjuncts(&self) -> &[Conjunction] {
        match self {
            Self::Either(disjunction) => &disjunction.branches,
            _ => &[],
        }
    }
}
