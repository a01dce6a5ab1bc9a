//! What a program or its user has asked to see, and the reply to each.

use std::collections::HashSet;

use dlx_engine::checked;
use dlx_syntax::ast::{Goal, Name};

use crate::answers::Answers;
use crate::error::Error;
use crate::program::Program;
use crate::proofs::{Detail, Proof, WhyNot};

/// What is wanted of a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ask {
    /// Its answers.
    Answers,
    /// A proof of the facts that match it.
    Why(Detail),
    /// Where each rule fails that might derive it.
    WhyNot,
}

/// A checked goal or an `.output`, for the program that gave it to [`answer`](Program::answer).
#[derive(Clone, Debug)]
pub struct Request {
    pub(crate) subject: Subject,
    text: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Subject {
    Goal(Ask, Goal),
    Output(Name),
}

/// The reply to a [`Request`].
pub enum Reply<'a> {
    /// For a query or an `.output`.
    Answers(Answers<'a>),
    /// For [`Ask::Why`].
    Proof(Proof),
    /// For [`Ask::WhyNot`].
    WhyNot(WhyNot),
}

impl Request {
    /// Whether it is an `.output`.
    pub fn is_output(&self) -> bool {
        matches!(self.subject, Subject::Output(_))
    }

    /// The goal as it is written, or the name of the relation.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl Program {
    /// Evaluates what a request needs. It must come from this program.
    pub fn answer(&mut self, request: &Request) -> Result<Reply<'_>, Error> {
        let sources = self.sources.clone();
        Ok(match &request.subject {
            Subject::Output(name) => Reply::Answers(self.output(name)?),
            Subject::Goal(Ask::Answers, goal) => {
                let rows = self.evaluate(&sources, Some(goal.span), |it| it.query(goal))?;
                Reply::Answers(Answers::of_goal(rows, goal))
            }
            Subject::Goal(Ask::Why(detail), goal) => {
                Reply::Proof(self.prove(&sources, goal, *detail)?)
            }
            Subject::Goal(Ask::WhyNot, goal) => Reply::WhyNot(self.refute(&sources, goal)?),
        })
    }

    pub(crate) fn output(&mut self, name: &Name) -> Result<Answers<'_>, Error> {
        let sources = self.sources.clone();
        let rows = self.evaluate(&sources, Some(name.span), |it| it.relation(name))?;
        Ok(Answers::of_relation(rows, &name.text))
    }

    pub(crate) fn request(&self, ask: Ask, goal: Goal) -> Request {
        Request {
            text: self.sources.snippet(goal.span).to_owned(),
            subject: Subject::Goal(ask, goal),
        }
    }

    /// A relation is output once, however often that is asked.
    pub(crate) fn requests(&self, found: Vec<dlx_project::Request>) -> Vec<Request> {
        let mut seen = HashSet::new();
        let request = |it| match it {
            dlx_project::Request::Query(goal) => Some(self.request(Ask::Answers, goal)),
            dlx_project::Request::Output(name) => {
                let relation = checked::Program(&self.engine).find(&name.text, name.span);
                seen.insert((relation, name.text.clone())).then(|| Request {
                    text: name.text.clone(),
                    subject: Subject::Output(name),
                })
            }
        };
        found.into_iter().filter_map(request).collect()
    }
}
