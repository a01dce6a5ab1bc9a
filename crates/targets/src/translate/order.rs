//! The order of a body's literals. No sizes are known yet, so it goes by their shapes, and then by
//! the order in which they are written.

use std::cmp::Reverse;

use dlx_engine::checked::{Literal, Operand, Order, Var, VarSet};

use super::query::Query;

/// The first goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// It never adds rows.
    Filter,
    /// It gives a value that another literal asks about.
    Computation,
    /// A join, by how many of its columns are known.
    Connected(Reverse<usize>),
    Expansion,
    Unconnected(Reverse<usize>),
    /// Only the head wants its value.
    Last,
    /// It reads a value that may be unknown, and that another literal may yet supply.
    Premature,
}

/// The place of the literal to run next.
pub fn next(waiting: &[&Literal], query: &Query) -> Option<usize> {
    let bound = query.bound();
    let ready = (0..waiting.len()).filter(|&at| waiting[at].can_run(&bound));
    ready.min_by_key(|&at| {
        let others = [&waiting[..at], &waiting[at + 1..]].concat();
        rank(waiting[at], &others, query, &bound)
    })
}

fn rank(literal: &Literal, others: &[&Literal], query: &Query, bound: &VarSet) -> Rank {
    let vars = literal.vars();
    let (old, new): (Vec<Var>, Vec<Var>) = vars.iter().partition(|&&it| bound.contains(it));
    let is_asked_about = |var: &Var| others.iter().any(|it| it.vars().contains(var));
    let keys_a_join = |var: &Var| {
        others
            .iter()
            .any(|it| matches!(it, Literal::Present(_)) && binds(it, *var))
    };
    let is_awaited =
        |&var: &Var| query.may_be_unknown(var) && others.iter().any(|it| binds(it, var));
    let is_tested_early =
        |&var: &Var| computes_and_tests(literal, var) && others.iter().any(|it| binds(it, var));
    match literal {
        Literal::Present(_) if new.is_empty() => Rank::Filter,
        Literal::Present(atom) => {
            let known = atom.args.iter().flatten().filter(|&&it| bound.knows(it));
            let known = Reverse(known.count());
            if old.is_empty() {
                Rank::Unconnected(known)
            } else {
                Rank::Connected(known)
            }
        }
        _ if old.iter().any(is_awaited) => Rank::Premature,
        Literal::Either(_) if new.iter().any(is_tested_early) => Rank::Premature,
        Literal::Either(_) if old.is_empty() => Rank::Unconnected(Reverse(0)),
        Literal::Either(_) => Rank::Expansion,
        Literal::Absent(_) | Literal::Compare(..) => Rank::Filter,
        Literal::List { whole, .. } if bound.knows(*whole) => Rank::Filter,
        Literal::Member { .. } if new.is_empty() => Rank::Computation,
        Literal::Member { .. } if new.iter().any(keys_a_join) => Rank::Computation,
        Literal::Member { .. } => Rank::Expansion,
        _ if !new.is_empty() && !new.iter().any(is_asked_about) => Rank::Last,
        Literal::Subquery(..) => Rank::Expansion,
        Literal::Call(..) | Literal::List { .. } => Rank::Computation,
    }
}

/// Whether a literal can give a variable its value.
fn binds(literal: &Literal, var: Var) -> bool {
    match literal {
        Literal::Present(_) | Literal::List { .. } | Literal::Compare(_, Order::EQUAL, _) => {
            literal.vars().contains(&var)
        }
        Literal::Call(_, result) | Literal::Subquery(_, result) => {
            *result == Some(Operand::Var(var))
        }
        Literal::Member { item, .. } => *item == Operand::Var(var),
        Literal::Either(disjunction) => {
            let mut inner = disjunction.branches.iter().flat_map(|it| &it.body);
            inner.any(|it| binds(it, var))
        }
        Literal::Absent(_) | Literal::Compare(..) => false,
    }
}

/// Whether a branch of a disjunction asks about a value that a fault of its own may leave unknown.
fn computes_and_tests(literal: &Literal, var: Var) -> bool {
    literal.disjuncts().iter().any(|branch| {
        let users = Vec::from_iter(branch.body.iter().filter(|it| it.vars().contains(&var)));
        let computes = |it: &&Literal| {
            !matches!(it, Literal::Present(_) | Literal::Compare(..)) && binds(it, var)
        };
        users.len() > 1 && users.iter().any(computes)
            || users.iter().any(|it| computes_and_tests(it, var))
    })
}
