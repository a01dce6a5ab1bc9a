//! One question's dealings with the prelude: what it tells it, and the rows that it reads.

use dlx_engine::Undefined;
use dlx_syntax::ast::{Formula, Name};
use dlx_syntax::{Diagnostic, Sources, Span, Value, parse_goal};

use crate::error::Error;
use crate::message::Message;
use crate::program::Program;

/// When it is dropped, what it has told the prelude is taken back.
pub struct Analysis<'a> {
    pub program: &'a mut Program,
    /// Names are looked up as from a file of the prelude, where a user's namesakes do not hide them.
    viewpoint: Span,
    told: Vec<Told>,
}

/// A predicate that has been given facts, and those that it had before.
struct Told {
    predicate: &'static str,
    arity: usize,
    before: Vec<Vec<Value>>,
}

impl<'a> Analysis<'a> {
    pub fn of(program: &'a mut Program) -> Result<Self, Error> {
        let viewpoint = program.loaded.prelude.ok_or_else(|| {
            Message::error("a question needs the prelude, and this program lacks it")
                .with_help("make it with Program::open_schema or Program::with_schema")
        })?;
        program.add_questions()?;
        Ok(Self {
            program,
            viewpoint,
            told: Vec::new(),
        })
    }

    fn name(&self, predicate: &str) -> Name {
        Name {
            text: predicate.to_owned(),
            span: self.viewpoint,
        }
    }

    /// States facts of one of the prelude's inputs.
    pub fn tell<const N: usize>(
        &mut self,
        predicate: &'static str,
        facts: impl IntoIterator<Item = [Value; N]>,
    ) -> Result<(), Error> {
        let mut facts = facts.into_iter().peekable();
        if facts.peek().is_some() && self.told.iter().all(|it| it.predicate != predicate) {
            let before = self.program.engine.stated(&self.name(predicate));
            self.told.push(Told {
                predicate,
                arity: N,
                before: before.map(|it| it.rows().collect()).unwrap_or_default(),
            });
        }
        self.state(predicate, facts)
    }

    fn state(
        &mut self,
        predicate: &str,
        facts: impl IntoIterator<Item = impl AsRef<[Value]>>,
    ) -> Result<(), Error> {
        let mut update = self.program.engine.update();
        for args in facts {
            update.add_fact(predicate, args.as_ref(), None);
        }
        let outcome = update.commit(Undefined::Allow);
        outcome.map_err(|it| Error::of(&self.program.sources, it))?;
        Ok(())
    }

    /// All facts of a predicate, in order.
    pub fn rows<const N: usize>(&mut self, predicate: &str) -> Result<Vec<[Value; N]>, Error> {
        let (name, sources) = (self.name(predicate), self.program.sources.clone());
        let answers = self
            .program
            .evaluate(&sources, None, |it| it.relation(&name))?;
        let rows: Result<_, _> = answers.rows().map(<[Value; N]>::try_from).collect();
        rows.map_err(|_| {
            let error = format!("this command needs `{predicate}` with {N} arguments");
            let help = "the prelude.dl that was loaded defines it otherwise";
            Error::unplaced(Diagnostic::error(error).help(help))
        })
    }

    /// This cannot fail where the facts were taken: they are of the same predicate and arity.
    fn take_back(&mut self, told: Told) -> Option<()> {
        let mut scratch = Sources::default();
        let anything = vec!["_"; told.arity].join(", ");
        let file = scratch.add("", format!("{}({anything})", told.predicate));
        let mut pattern = parse_goal(&scratch, file).ok()?;
        if let Formula::Atom(atom) = &mut pattern.body {
            atom.name = self.name(told.predicate);
        }
        self.program.remove(&pattern).ok()?;
        self.state(told.predicate, told.before).ok()
    }
}

impl Drop for Analysis<'_> {
    fn drop(&mut self) {
        for told in std::mem::take(&mut self.told) {
            self.take_back(told);
        }
    }
}
