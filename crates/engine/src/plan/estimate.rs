//! What it would cost to run a literal next.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::order::order;
use super::{Request, on_all_rows};
use crate::ir::{Atom, Conjunction, Literal, Operand, Order, Var, VarSet};
use crate::storage::{Column, Version};

/// A plan's start, as far as it matters for the rest.
#[derive(Clone)]
pub struct Prefix {
    pub bound: VarSet,
    /// By task.
    pub is_placed: SmallVec<[bool; 32]>,
    /// The task and the column that gave each variable its values, if an atom did.
    pub sources: SmallVec<[(Var, usize, Column); 16]>,
    pub rows: f64,
}

/// Costs are in rows handled.
#[derive(Clone, Copy)]
pub struct Estimate {
    /// Literals that add no rows run as soon as they can, the lowest rank first.
    pub rank: Option<u8>,
    /// How many rows it yields for each that it gets.
    pub growth: f64,
    pub cost: f64,
}

/// The rank of what only the head needs. It is computed last, for the rows that get that far.
pub const LAST: u8 = u8::MAX;

/// Rows tend to lie in the order of their first column. This settles a tie in its favour.
const BACKWARDS: f64 = 0.01;

pub struct Estimator<'a> {
    pub request: &'a Request<'a>,
    pub vars: Vec<SmallVec<[Var; 8]>>,
    /// By task, the share of its relation's rows that have its constants.
    shares: HashMap<usize, f64>,
    /// By task and its variables that are known, the growth of a disjunction.
    growths: HashMap<(usize, SmallVec<[Var; 8]>), f64>,
}

impl<'a> Estimator<'a> {
    pub fn new(request: &'a Request<'a>) -> Self {
        let vars = request.tasks.iter().map(|task| task.0.vars()).collect();
        Self {
            request,
            vars,
            shares: HashMap::new(),
            growths: HashMap::new(),
        }
    }

    pub fn estimate(&mut self, prefix: &Prefix, nth: usize) -> Estimate {
        let (literal, version) = &self.request.tasks[nth];
        let is_test = self.vars[nth].iter().all(|&var| prefix.bound.contains(var));
        let (rank, growth, work) = match literal {
            Literal::Compare(..) if !is_test && !self.is_only_for_head(prefix, nth, 0) => {
                (Some(0), 1.0, 0.2)
            }
            Literal::Compare(..) if !is_test => (Some(LAST), 1.0, 0.2),
            Literal::Compare(_, Order::EQUAL, _) => (Some(0), 0.2, 0.3),
            Literal::Compare(..) => (Some(0), 0.7, 0.3),
            Literal::List { whole, .. } if prefix.bound.knows(*whole) => (Some(1), 0.7, 2.0),
            Literal::Present(atom) if !is_test || *version != Version::All => {
                return self.join(prefix, nth, atom);
            }
            Literal::Present(_) => (Some(2), 0.4, 1.0),
            Literal::Absent(_) => (Some(3), 0.8, 1.0),
            Literal::Call(..) | Literal::List { .. } | Literal::Member { .. } if is_test => {
                (Some(4), 0.5, 4.0)
            }
            Literal::Either(_) if is_test => (Some(6), 0.7, 4.0),
            Literal::Either(_) => (None, self.growth_of_disjunction(prefix, nth), 4.0),
            Literal::Member { .. } => (None, 3.0, 4.0),
            _ if !is_test && self.is_only_for_head(prefix, nth, 0) => (Some(LAST), 1.0, 8.0),
            Literal::Subquery(..) => (None, if is_test { 0.7 } else { 1.0 }, 12.0),
            Literal::Call(..) | Literal::List { .. } => (Some(5), 1.0, 8.0),
        };
        Estimate {
            rank,
            growth,
            cost: prefix.rows * (work + growth),
        }
    }

    /// What its branches would yield, each in its best order.
    fn growth_of_disjunction(&mut self, prefix: &Prefix, nth: usize) -> f64 {
        let (request, mut known) = (self.request, self.vars[nth].clone());
        known.retain(|var| prefix.bound.contains(*var));
        let result: Vec<_> = self.vars[nth].iter().copied().map(Operand::Var).collect();
        let bound: VarSet = known.iter().copied().collect();
        let growth = |branch: &Conjunction| -> f64 {
            let sequence = order(&Request {
                tasks: on_all_rows(&branch.body),
                bound: bound.clone(),
                result: &result,
                ..*request
            });
            sequence.iter().map(|it| it.1).product()
        };
        let branches = request.tasks[nth].0.disjuncts().iter();
        let growths = self.growths.entry((nth, known));
        *growths.or_insert_with(|| branches.map(growth).sum())
    }

    fn is_only_for_head(&self, prefix: &Prefix, nth: usize, depth: usize) -> bool {
        let output = |nth: usize| match &self.request.tasks[nth].0 {
            Literal::Call(_, result) | Literal::Subquery(_, result) => {
                result.and_then(Operand::var)
            }
            Literal::List { whole, .. } => whole.var(),
            Literal::Compare(left, Order::EQUAL, right) if prefix.bound.knows(*right) => left.var(),
            _ => None,
        };
        let Some(var) = output(nth).filter(|&var| !prefix.bound.contains(var) && depth < 8) else {
            return false;
        };
        let mut users = (0..self.vars.len())
            .filter(|&it| it != nth && !prefix.is_placed[it] && self.vars[it].contains(&var));
        users
            .all(|user| output(user) != Some(var) && self.is_only_for_head(prefix, user, depth + 1))
    }

    fn is_wanted(&self, prefix: &Prefix, nth: usize, var: Var) -> bool {
        self.request.result.contains(&Operand::Var(var))
            || (0..self.vars.len())
                .any(|it| it != nth && !prefix.is_placed[it] && self.vars[it].contains(&var))
    }

    /// How many different values a variable has, if that is known.
    fn domain(&self, prefix: &Prefix, var: Var) -> f64 {
        let source = prefix.sources.iter().find(|it| it.0 == var);
        match source.map(|&(_, nth, column)| (&self.request.tasks[nth].0, column)) {
            Some((Literal::Present(atom), column)) => {
                self.request.relations[atom.predicate].spread(&[column])
            }
            _ => 1.0,
        }
    }

    fn join(&mut self, prefix: &Prefix, nth: usize, atom: &Atom) -> Estimate {
        let (relation, version) = (
            &self.request.relations[atom.predicate],
            self.request.tasks[nth].1,
        );
        let len = relation.range(version).len() as f64;
        let (mut key, mut joined, mut constants) = (
            SmallVec::<[_; 8]>::new(),
            SmallVec::<[_; 8]>::new(),
            SmallVec::<[_; 8]>::new(),
        );
        let (mut domain, mut binds) = (1.0_f64, false);
        for (at, arg) in atom.args.iter().enumerate() {
            match *arg {
                Some(Operand::Const(id)) => constants.push((Column(at), id)),
                Some(Operand::Var(var)) if prefix.bound.contains(var) => {
                    joined.push(Column(at));
                    domain = domain.max(self.domain(prefix, var));
                }
                other => {
                    binds |= other
                        .and_then(Operand::var)
                        .is_some_and(|var| self.is_wanted(prefix, nth, var));
                    continue;
                }
            }
            key.push(Column(at));
        }
        // The values of the side that has fewer are taken to be among those of the other.
        let mut matches = len / relation.spread(&joined).max(domain);
        if !constants.is_empty() {
            matches *= *self
                .shares
                .entry(nth)
                .or_insert_with(|| relation.share_with(&constants));
        }
        let growth = if binds { matches } else { matches.min(1.0) };
        let setup = match () {
            () if key.is_empty() => 0.0,
            // A scan would read the new rows in the order in which they were found, which suits the cache.
            () if version == Version::Delta && relation.has_index(&key) => len * 2.0,
            () if version == Version::Delta && !prefix.bound.is_empty() => {
                len * 6.0 + relation.len() as f64 / 4.0
            }
            () if relation.has_index(&key) => 0.0,
            () if prefix.bound.is_empty() => len / 2.0,
            // A recursion goes on using its indexes.
            () if self.request.tasks.iter().any(|it| it.1 == Version::Delta) => {
                relation.len() as f64 / 4.0
            }
            () => relation.len() as f64 * 2.0,
        };
        Estimate {
            rank: None,
            growth,
            cost: setup
                + prefix.rows
                    * (1.0 + growth)
                    * (1.0 + BACKWARDS * self.entered_backwards(prefix, nth)),
        }
    }

    /// How many atoms a join would make be looked up by a later column than their first.
    fn entered_backwards(&self, prefix: &Prefix, nth: usize) -> f64 {
        let is_backwards = |&at: &usize| {
            let Literal::Present(atom) = &self.request.tasks[at].0 else {
                return false;
            };
            let first = atom.args.first().copied().flatten().and_then(Operand::var);
            first.is_some_and(|var| !prefix.bound.contains(var) && self.vars[nth].contains(&var))
                && self.vars[at].iter().any(|&var| prefix.bound.contains(var))
        };
        (0..self.vars.len())
            .filter(|&at| !prefix.is_placed[at])
            .filter(is_backwards)
            .count() as f64
    }
}
