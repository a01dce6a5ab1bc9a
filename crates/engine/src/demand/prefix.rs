//! Which literals of a body may hand their values on to the atoms that are asked after them.

use super::Demand;
use crate::check::Stratum;
use crate::ir::{Atom, Literal, Operand, PredicateId, Var, VarSet};
use crate::storage::Column;

/// Stated facts start a demand if about this few of them match.
const FEW_ROWS: usize = 64;

/// Literals that every solution of a body meets. They invent no values and cannot fault.
#[derive(Clone, Default)]
pub struct Prefix {
    pub literals: Vec<Literal>,
    pub bound: VarSet,
}

impl Prefix {
    pub fn add(&mut self, literal: Literal) {
        self.bound.extend(literal.vars());
        self.literals.push(literal);
    }

    /// The place of the first literal with a variable.
    pub fn binder(&self, var: Var) -> Option<usize> {
        self.literals.iter().position(|it| it.vars().contains(&var))
    }
}

impl Demand<'_> {
    /// How soon a literal should join the prefix, if it can. `home` is not complete yet.
    pub(super) fn urgency(
        &self,
        literal: &Literal,
        prefix: &Prefix,
        home: Option<&Stratum>,
    ) -> Option<u8> {
        let is_derived = |id: PredicateId| !self.stratum_of[id.0].rules.is_empty();
        let atom = match literal {
            Literal::Compare(..) | Literal::Member { .. } => {
                return literal.can_run(&prefix.bound).then_some(0);
            }
            Literal::List { whole, .. } => return prefix.bound.knows(*whole).then_some(0),
            Literal::Absent(atom) => {
                return (!is_derived(atom.predicate) && literal.can_run(&prefix.bound))
                    .then_some(0);
            }
            Literal::Either(disjunction) => {
                let is_plain = |inner: &Literal| match inner {
                    Literal::Present(atom) => {
                        !is_derived(atom.predicate) && self.urgency(inner, prefix, home).is_some()
                    }
                    other => matches!(other, Literal::Compare(..)),
                };
                let mut inner = disjunction.branches.iter().flat_map(|it| &it.body);
                return (inner.all(is_plain) && literal.can_run(&prefix.bound)).then_some(1);
            }
            Literal::Present(atom) if !home.is_some_and(|home| home.defines(atom.predicate)) => {
                atom
            }
            _ => return None,
        };
        let is_joined = literal.vars().iter().any(|&var| prefix.bound.contains(var));
        let has_constant = atom.args.iter().flatten().any(|it| it.var().is_none());
        match is_derived(atom.predicate) {
            false if is_joined => Some(1),
            true if is_joined => Some(2),
            false => self.matches_few(atom).then_some(3),
            true => (has_constant || self.is_tiny(atom.predicate)).then_some(4),
        }
    }

    /// Whether an atom matches few stated facts, or a small share of them.
    fn matches_few(&self, atom: &Atom) -> bool {
        let constant = |(at, arg): (usize, &Option<Operand>)| match arg {
            Some(Operand::Const(id)) => Some((Column(at), *id)),
            _ => None,
        };
        let constants: Vec<_> = atom.args.iter().enumerate().filter_map(constant).collect();
        let relation = &self.engine.relations[atom.predicate];
        relation.len() <= FEW_ROWS
            || !constants.is_empty() && relation.share_with(&constants) < 0.02
    }

    /// Whether a predicate is derived straight from a few stated facts, or from aggregates alone.
    fn is_tiny(&self, id: PredicateId) -> bool {
        let stratum = self.stratum_of[id.0];
        let is_stated = |id: &PredicateId| self.stratum_of[id.0].rules.is_empty();
        let is_narrow = |literal: &Literal| match literal {
            Literal::Present(atom) => self.matches_few(atom),
            other => !other.is_disjunction(),
        };
        let mut literals = stratum.rules.iter().flat_map(|it| &it.conjunction.body);
        *self.tiny[stratum.predicates[0].0].get_or_init(|| {
            !stratum.reads.is_empty()
                && stratum.reads.iter().all(is_stated)
                && literals.all(is_narrow)
        })
    }
}
