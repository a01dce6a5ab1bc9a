//! An engine, and the record of what has been loaded into it.

use std::collections::HashSet;
use std::io::Write;
use std::num::NonZeroUsize;

use dlx_engine::{Engine, Undefined};
use dlx_project::{Loaded, Loader};
use dlx_syntax::ast::{Goal, Name};
use dlx_syntax::{Diagnostic, Sources, Span, harmless};

use crate::arguments::Common;
use crate::failure::{self, Failure};
use crate::limits::guard;
use crate::render::{self, Format, Subject};
use crate::why::{self, Explanation};
use crate::{prelude, profile, progress};

/// More would only wait for each other.
const MOST_THREADS: NonZeroUsize = NonZeroUsize::new(64).unwrap();

/// Something that a program asks to have printed.
pub enum Request {
    Query(Goal),
    Output(Name),
    Explain(Explanation, Goal),
}

impl Request {
    pub fn explain(
        loader: &mut Loader<'_>,
        kind: Explanation,
        goal: Result<Goal, Diagnostic>,
    ) -> Option<Self> {
        let goal = goal.map_err(|error| loader.update.report(error)).ok()?;
        loader.add_questions();
        loader.expect(&goal);
        Some(Self::Explain(kind, goal))
    }

    fn span(&self) -> Span {
        match self {
            Self::Query(goal) | Self::Explain(_, goal) => goal.span,
            Self::Output(name) => name.span,
        }
    }
}

pub struct Session {
    pub engine: Engine,
    pub loaded: Loaded,
    /// The warnings about column names that have been shown.
    misnamed: Vec<Diagnostic>,
}

impl Session {
    pub fn new(options: &Common) -> Self {
        let mut engine = Engine::default();
        let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        engine.set_threads(options.jobs.unwrap_or(cores).min(MOST_THREADS));
        engine.set_limits(options.limits.of_engine());
        engine.set_advisor(dlx_prelude::advice);
        let loaded = Loaded::default();
        Self {
            engine,
            loaded,
            misnamed: Vec::new(),
        }
    }

    /// Makes one change, of all that `fill` loads, and shows its warnings. If any of it is wrong,
    /// the session stays as it was.
    pub fn change(
        &mut self,
        sources: &mut Sources,
        options: &Common,
        undefined: Undefined,
        fill: impl FnOnce(&mut Loader<'_>),
    ) -> Result<Vec<Request>, Failure> {
        let (requests, warnings) = self.apply(sources, options, undefined, fill)?;
        failure::show(sources, &warnings);
        Ok(requests)
    }

    /// The same, but the warnings are the caller's to show.
    pub fn apply(
        &mut self,
        sources: &mut Sources,
        options: &Common,
        undefined: Undefined,
        fill: impl FnOnce(&mut Loader<'_>),
    ) -> Result<(Vec<Request>, Vec<Diagnostic>), Failure> {
        let options = dlx_project::Options {
            reading: options.reading.of_project(),
            depths: dlx_project::Depths {
                includes: options.limits.max_includes,
                ..Default::default()
            },
            fact_dir: options.fact_dir.clone(),
            trust_constraints: options.trust_constraints,
        };
        let mut loader = Loader::new(sources, self.engine.update(), &mut self.loaded, &options);
        fill(&mut loader);
        let (requests, warnings) = loader.commit(undefined).map_err(Failure::Rejected)?;
        let mut seen = HashSet::new();
        let request = |it| match it {
            dlx_project::Request::Query(goal) => Some(Request::Query(goal)),
            dlx_project::Request::Output(name) => seen
                .insert(name.text.clone())
                .then_some(Request::Output(name)),
        };
        let requests = requests.into_iter().filter_map(request).collect();
        guard::evaluating(sources, self.engine.watch(), None);
        Ok((requests, warnings))
    }

    /// Prints the answers to each request, under a heading if a table could be taken for another's.
    pub fn answer(
        &mut self,
        sources: &Sources,
        requests: &[Request],
        options: &Common,
        out: &mut dyn Write,
    ) -> Result<(), Failure> {
        if self.loaded.prelude.is_some() {
            let mut warnings = prelude::misnamed_columns(&mut self.engine);
            warnings.retain(|it| !self.misnamed.contains(it));
            failure::show(sources, &warnings);
            self.misnamed.extend(warnings);
        }
        let outcome = self.print(sources, requests, options.format, out);
        self.show_profile(sources, options);
        outcome
    }

    pub fn show_profile(&mut self, sources: &Sources, options: &Common) {
        let rules = self.engine.take_profile();
        if (options.profile || options.plans) && !rules.is_empty() {
            eprint!("{}", profile::report(sources, rules, options.plans));
        }
    }

    fn print(
        &mut self,
        sources: &Sources,
        requests: &[Request],
        format: Format,
        out: &mut dyn Write,
    ) -> Result<(), Failure> {
        for (nth, request) in requests.iter().enumerate() {
            let watch = self.engine.watch();
            guard::evaluating(sources, watch.clone(), Some(request.span()));
            let (answers, subject, heading) = match request {
                Request::Explain(kind, goal) => {
                    let mut text =
                        Vec::from_iter((nth > 0 && format == Format::Table).then_some(b'\n'));
                    progress::while_showing(sources, watch, || {
                        why::explain(&mut self.engine, sources, (*kind, goal), format, &mut text)
                    })?;
                    out.write_all(&text)?;
                    out.flush()?;
                    continue;
                }
                Request::Query(goal) => {
                    let heading = format!("?- {}.", harmless(sources.snippet(goal.span)));
                    (
                        progress::while_showing(sources, watch, || self.engine.query(goal))?,
                        Subject::Goal(goal),
                        Some(heading).filter(|_| requests.len() > 1),
                    )
                }
                Request::Output(name) => (
                    progress::while_showing(sources, watch, || self.engine.relation(name))?,
                    Subject::Relation(&name.text),
                    Some(name.text.clone()),
                ),
            };
            if let Some(heading) = heading.filter(|_| format == Format::Table) {
                writeln!(out, "{}{heading}", if nth == 0 { "" } else { "\n" })?;
            }
            render::write(out, format, subject, &answers)?;
            out.flush()?;
        }
        Ok(())
    }
}
