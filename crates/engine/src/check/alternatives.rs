//! What becomes of `;`. A body is multiplied out while that makes few conjunctions, as each then
//! gets a plan of its own. Otherwise a disjunction stays one literal, if it can run as one.

use std::sync::Arc;

use dlx_syntax::ast::Formula;

use crate::ir::{Literal, Operand, Order, Var, VarSet};
use crate::values::Id;

/// Up to this many conjunctions are always multiplied out.
pub const FEW: usize = 16;

/// The conjunctions of a body, in the order in which they are written.
pub struct Alternatives<'f> {
    /// The next one is last.
    waiting: Vec<Vec<&'f Formula>>,
}

impl<'f> Alternatives<'f> {
    pub fn of(body: Option<&'f Formula>) -> Self {
        Self {
            waiting: vec![body.map(conjuncts).unwrap_or_default()],
        }
    }

    /// Takes a conjunction back, to give it again with each branch of its `nth` disjunction.
    pub fn split(&mut self, parts: &[&'f Formula], nth: usize) {
        let (at, branches) = disjunctions(parts).nth(nth).expect("it has that many");
        let with = |branch| [&parts[..at], &conjuncts(branch), &parts[at + 1..]].concat();
        self.waiting.extend(branches.iter().rev().map(with));
    }
}

impl<'f> Iterator for Alternatives<'f> {
    type Item = Vec<&'f Formula>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let parts = self.waiting.pop()?;
            match disjunctions(&parts).count() {
                0 => return Some(parts),
                2.. if product(parts.iter().copied()) > FEW => return Some(parts),
                _ => self.split(&parts, 0),
            }
        }
    }
}

/// The literals and disjunctions that a formula joins with `,`.
fn conjuncts(formula: &Formula) -> Vec<&Formula> {
    match formula {
        Formula::And(parts) => parts.iter().flat_map(conjuncts).collect(),
        other => vec![other],
    }
}

fn disjunctions<'f>(parts: &[&'f Formula]) -> impl Iterator<Item = (usize, &'f [Formula])> {
    parts
        .iter()
        .enumerate()
        .filter_map(|(at, part)| match part {
            Formula::Or(branches) => Some((at, &branches[..])),
            _ => None,
        })
}

/// How many conjunctions some parts of one would multiply out to.
fn product<'f>(parts: impl IntoIterator<Item = &'f Formula>) -> usize {
    let count = |part: &Formula| match part {
        Formula::And(parts) => product(parts),
        Formula::Or(branches) => {
            let counts = branches.iter().map(|it| product([it]));
            counts.fold(0, usize::saturating_add)
        }
        _ => 1,
    };
    parts.into_iter().map(count).fold(1, usize::saturating_mul)
}

/// Leaves each disjunction of a body sharing only the variables that occur elsewhere in it, or
/// `outside`. Those that tell an aggregate's solutions apart, the `counted`, are handed out too.
pub fn settle_shared(body: &mut [Literal], outside: &VarSet, counted: &[Var]) {
    for nth in 0..body.len() {
        if !body[nth].is_disjunction() {
            continue;
        }
        let others = body[..nth].iter().chain(&body[nth + 1..]);
        let mut elsewhere = outside.clone();
        elsewhere.extend(others.flat_map(Literal::vars));
        let Literal::Either(disjunction) = &mut body[nth] else {
            continue;
        };
        let disjunction = Arc::make_mut(disjunction);
        let (shared, own): (Vec<Var>, Vec<Var>) =
            (disjunction.shared.iter()).partition(|&&var| elsewhere.contains(var));
        let own = Vec::from_iter(own.into_iter().filter(|var| counted.contains(var)));
        for branch in &mut disjunction.branches {
            settle_shared(&mut branch.body, &shared.iter().copied().collect(), counted);
            let mentioned: VarSet = branch.body.iter().flat_map(Literal::vars).collect();
            let lacking = own.iter().filter(|&&var| !mentioned.contains(var));
            branch.body.extend(lacking.map(|&var| {
                Literal::Compare(Operand::Var(var), Order::EQUAL, Operand::Const(Id::UNBOUND))
            }));
        }
        disjunction.shared = [shared, own].concat();
    }
}
