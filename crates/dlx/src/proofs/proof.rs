//! A proof, as a tree of steps.

use dlx_syntax::Fact;

use crate::place::{Excerpt, Place};

/// How much a [`Proof`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Up to 200 steps. A module's private ones give way to what it cites, or to the public facts beneath.
    Short,
    /// Every step.
    Whole,
}

/// The proofs of the first few facts that match a goal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Proof {
    /// The goal, as it was written.
    pub goal: String,
    /// Each step comes before its premises, which are one level deeper. There is none if no fact matches.
    pub steps: Vec<Step>,
    /// How many more facts match.
    pub omitted: usize,
    /// Whether a short proof has more steps than it shows.
    pub is_cut: bool,
}

/// Something that holds, and why.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// A fact or a test as a program would spell it, or the value of an aggregate.
    pub text: String,
    /// The same as a fact, if it is one.
    pub fact: Option<Fact>,
    /// Why it holds.
    pub ground: Ground,
    /// 0 for a fact that matches the goal.
    pub depth: usize,
    /// Whether it is the last premise of its conclusion.
    pub is_last: bool,
    /// Whether its premises stand at an earlier step instead.
    pub is_repeat: bool,
}

/// Why a [`Step`] holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Ground {
    /// It is a stated fact.
    Stated,
    /// This rule derives it.
    Rule(Excerpt),
    /// It is a comparison, a built-in or a negated atom.
    Test,
    /// It is the value of an aggregate, whose first few solutions are its premises.
    Aggregate {
        /// The aggregate.
        source: Excerpt,
        /// How many solutions it has.
        solutions: usize,
    },
    /// This negated group has no solution.
    Negation(Excerpt),
    /// The prelude explains it in terms of the SQL.
    Cited {
        /// The explanation.
        words: String,
        /// The SQL that it is about.
        place: Option<Place>,
    },
    /// It was derived from a row that `.min` or `.max` has since replaced.
    Replaced,
    /// It was not followed, as the proof is too long.
    Unfollowed,
}
