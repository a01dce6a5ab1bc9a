//! What another thread can see of a program's work, and how it stops that.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dlx_syntax::{Diagnostic, Sources, Span};

use crate::message::Message;
use crate::place::Place;

/// Stops a program's query from another thread.
#[derive(Clone, Debug, Default)]
pub struct Canceller(pub(crate) Arc<AtomicBool>);

impl Canceller {
    /// Makes the query that is running fail soon, or else the next one. Later ones run as usual.
    pub fn cancel(&self) {
        self.0.store(true, SeqCst);
    }

    /// Takes back a cancellation that no query has met yet.
    pub fn reset(&self) {
        self.0.store(false, SeqCst);
    }
}

pub(crate) enum Work {
    Reading(String),
    Evaluating {
        sources: Arc<Sources>,
        engine: dlx_engine::Watch,
        asked_at: Option<Span>,
    },
}

/// Shows another thread what is being read or evaluated. Its clones show the same.
#[derive(Clone, Default)]
pub struct Watch(Arc<Mutex<Option<Arc<Work>>>>);

/// How far an evaluation has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The rule at hand.
    pub rule: Place,
    /// The rounds so far.
    pub rounds: u64,
    /// The facts derived so far.
    pub facts: u64,
}

impl Watch {
    /// Nothing allocates under this lock, so the handler of a failed allocation may take it.
    fn slot(&self) -> MutexGuard<'_, Option<Arc<Work>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self) -> Option<Arc<Work>> {
        self.slot().clone()
    }

    pub(crate) fn show(&self, work: Work) {
        let work = Arc::new(work);
        *self.slot() = Some(work);
    }

    /// Forgets the last work, which has ended.
    pub fn clear(&self) {
        *self.slot() = None;
    }

    /// How far the evaluation has come, if one is running.
    pub fn progress(&self) -> Option<Progress> {
        let Work::Evaluating {
            sources, engine, ..
        } = &*self.work()?
        else {
            return None;
        };
        engine.progress().map(|it| Progress {
            rule: Place::line_of(sources, it.rule),
            rounds: it.rounds,
            facts: it.facts,
        })
    }

    /// The error for a limit of the caller's own, such as on time. It names the rule, the goal or the
    /// file at hand.
    pub fn limit_reached(&self, text: &str) -> Message {
        let cause = Diagnostic::limit(text);
        match self.work().as_deref() {
            Some(Work::Evaluating {
                sources,
                engine,
                asked_at,
            }) => {
                let cause = match (engine.progress(), asked_at) {
                    (Some(progress), _) => cause.at(progress.rule, "while evaluating this rule"),
                    (None, Some(goal)) => cause.at(*goal, "while answering this"),
                    (None, None) => cause,
                };
                Message::new(sources, cause)
            }
            Some(Work::Reading(name)) => {
                Message::unplaced(Diagnostic::limit(format!("while reading {name}: {text}")))
            }
            None => Message::unplaced(cause),
        }
    }
}
