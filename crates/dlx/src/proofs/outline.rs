//! Chooses the steps of the engine's proof that are worth showing.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use dlx_engine::Reason;
use dlx_syntax::ast::{Goal, Name};
use dlx_syntax::{Sources, Value};

use super::proof::{Detail, Ground, Proof, Step};
use crate::error::Error;
use crate::place::{Excerpt, Place};
use crate::program::Program;

/// How many of the facts that match a goal are proved.
const MOST_FACTS: usize = 5;
const MOST_SHORT_STEPS: usize = 200;

/// The prelude's words and place for some facts, by the fact as a tagged list.
type Citations = BTreeMap<Value, (String, Option<Place>)>;

impl Program {
    /// Proves the first few facts that match an atom. `_` in it matches anything.
    pub fn why(&mut self, fact: &str, detail: Detail) -> Result<Proof, Error> {
        #[cfg(feature = "sql")]
        self.add_questions()?;
        let (goal, sources) = self.goal(fact)?;
        self.prove(&sources, &goal, detail)
    }

    pub(crate) fn prove(
        &mut self,
        sources: &Arc<Sources>,
        goal: &Goal,
        detail: Detail,
    ) -> Result<Proof, Error> {
        let proof = self.evaluate(sources, Some(goal.span), |it| it.why(goal, MOST_FACTS))?;
        let is_short = detail == Detail::Short;
        let citations = match is_short && proof.steps.iter().any(|it| it.is_private) {
            true => self.citations(),
            false => Citations::new(),
        };
        let outline = Outline {
            sources,
            proof: &proof,
            citations,
            is_short,
        };
        Ok(outline.of(sources.snippet(goal.span)))
    }

    /// A prelude of the user's own may cite nothing.
    fn citations(&mut self) -> Citations {
        let entry = |row: Vec<Value>| match <[Value; 3]>::try_from(row) {
            Ok([fact, Value::Symbol(words), place]) => Some((fact, (words, Place::of(&place)))),
            _ => None,
        };
        let text = "cites".to_owned();
        let name = self.loaded.prelude.map(|span| Name { text, span });
        let rows = name.and_then(|it| self.engine.relation(&it).ok());
        rows.map(|it| it.rows().filter_map(entry).collect())
            .unwrap_or_default()
    }
}

struct Outline<'a> {
    sources: &'a Sources,
    proof: &'a dlx_engine::Proof,
    citations: Citations,
    is_short: bool,
}

impl Outline<'_> {
    fn citation(&self, step: usize) -> Option<&(String, Option<Place>)> {
        let fact = self.proof.steps[step]
            .fact
            .as_ref()
            .filter(|_| !self.citations.is_empty())?;
        self.citations.get(&Value::List(
            Some(fact.predicate.clone()),
            fact.args.clone(),
        ))
    }

    /// The nearest steps beneath some others that pass a test.
    fn nearest(&self, steps: &[usize], passes: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        let mut waiting: Vec<_> = steps.iter().rev().copied().collect();
        while let Some(step) = waiting.pop() {
            match seen.insert(step) {
                false => {}
                true if passes(step) => found.push(step),
                true => waiting.extend(self.proof.steps[step].premises.iter().rev()),
            }
        }
        found
    }

    /// A module's private steps give way to what it cites beneath them, or else to the public facts there.
    fn children(&self, step: usize) -> Vec<usize> {
        let steps = &self.proof.steps;
        let premises = &steps[step].premises;
        let is_public = |it: usize| steps[it].fact.is_some() && !steps[it].is_private;
        if !self.is_short
            || !steps[step].is_private && premises.iter().all(|&it| !steps[it].is_private)
        {
            return premises.clone();
        }
        let mut cited = self.nearest(premises, |it| self.citation(it).is_some());
        let mut seen = HashSet::new();
        cited.retain(|&it| seen.insert(self.citation(it).map(|it| &it.0)));
        if cited.is_empty() && self.citation(step).is_none() {
            self.nearest(premises, is_public)
        } else {
            cited
        }
    }

    fn ground(&self, step: usize) -> Ground {
        if let Some((words, place)) = self.citation(step).cloned() {
            return Ground::Cited { words, place };
        }
        let (own, excerpt) = (&self.proof.steps[step], |it| Excerpt::of(self.sources, it));
        match own.reason {
            Reason::Stated => Ground::Stated,
            Reason::Test => Ground::Test,
            Reason::Rule(span) => Ground::Rule(excerpt(span)),
            // A negated group has no value.
            Reason::Subquery(span, _) if own.text.is_empty() => Ground::Negation(excerpt(span)),
            Reason::Subquery(span, solutions) => Ground::Aggregate {
                source: excerpt(span),
                solutions,
            },
            Reason::Replaced => Ground::Replaced,
            Reason::Unfollowed => Ground::Unfollowed,
        }
    }

    fn of(&self, goal: &str) -> Proof {
        let (mut steps, mut opened) = (Vec::new(), HashSet::new());
        let roots = self.proof.roots.iter().rev();
        let mut waiting: Vec<_> = roots.map(|&step| (step, 0, true)).collect();
        while !(self.is_short && steps.len() == MOST_SHORT_STEPS)
            && let Some((step, depth, is_last)) = waiting.pop()
        {
            let (children, is_new) = (self.children(step), opened.insert(step));
            let own = &self.proof.steps[step];
            steps.push(Step {
                text: own.text.clone(),
                fact: own.fact.clone(),
                ground: self.ground(step),
                depth,
                is_last,
                is_repeat: !is_new && !children.is_empty(),
            });
            if is_new {
                let children = children.into_iter().rev().enumerate();
                waiting.extend(children.map(|(nth, it)| (it, depth + 1, nth == 0)));
            }
        }
        Proof {
            goal: goal.to_owned(),
            steps,
            omitted: self.proof.omitted,
            is_cut: !waiting.is_empty(),
        }
    }
}
