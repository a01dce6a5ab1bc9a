//! Loading the built-in prelude, and telling it what goals will ask.

use dlx_syntax::ast::{Formula, Goal, Name, Rule, Statement};
use dlx_syntax::{Diagnostic, Span};

use super::{Home, Loader};
use crate::loaded::{Loaded, Questions};

impl Loaded {
    /// Whether a goal may need more loaded, by [`Loader::expect`]. Most do not.
    pub fn must_expect(&self, goal: &Goal) -> bool {
        let is_announced = || !dlx_prelude::questions(&goal.body).is_empty();
        self.prelude.is_some() && (self.lacks_questions() || is_announced())
    }
}

impl Loader<'_> {
    /// Loads the built-in prelude, unless there is one already.
    pub fn prelude(&mut self) {
        if self.loaded.prelude.is_none() {
            self.note_prelude();
            self.loaded.is_prelude_built_in = true;
            self.built_in(dlx_prelude::ENTRY)
                .unwrap_or_else(|error| self.fail(error));
        }
    }

    /// Records that there is a prelude, with an empty file of its module to look names up from.
    pub(super) fn note_prelude(&mut self) {
        let span = Span::new(self.sources.add("<command>", ""), 0..0);
        let text = "prelude".to_owned();
        self.update.add(Statement::Module(Name { text, span }));
        self.loaded.prelude = Some(span);
    }

    /// Leaves the questions out until something reads them. They are a third of the prelude, and so
    /// of start-up.
    pub fn spare_questions(&mut self) {
        self.loaded.questions = Questions::Spared;
    }

    /// Loads the questions, if they have been left out.
    pub fn add_questions(&mut self) {
        if std::mem::take(&mut self.loaded.questions) == Questions::LeftOut {
            self.built_in(dlx_prelude::QUESTIONS)
                .unwrap_or_else(|error| self.fail(error));
        }
    }

    pub(super) fn add_questions_for(&mut self, statement: &Statement) {
        if self.loaded.questions != Questions::Wanted && dlx_prelude::needs_questions(statement) {
            self.add_questions();
        }
    }

    pub(super) fn built_in(&mut self, name: &str) -> Result<(), Diagnostic> {
        if self.loaded.questions != Questions::Wanted && name == dlx_prelude::QUESTIONS {
            self.loaded.questions = Questions::LeftOut;
            return Ok(());
        }
        let missing = || Diagnostic::error(format!("the built-in prelude has no file {name}"));
        for statement in dlx_prelude::statements(name).ok_or_else(missing)? {
            self.take(statement, Home::BuiltIn);
        }
        Ok(())
    }

    pub(super) fn announce_goals_of(&mut self, statement: &Statement) {
        match statement {
            Statement::Query(goal) => self.announce(&goal.body),
            Statement::Rule(Rule {
                body: Some(body), ..
            }) => self.announce(body),
            _ => {}
        }
    }

    /// Loads what a goal needs that is asked without being a statement.
    pub fn expect(&mut self, goal: &Goal) {
        self.add_questions_for(&Statement::Query(goal.clone()));
        self.announce(&goal.body);
    }

    /// Tells the prelude, if there is one, which sets of columns a goal wants to know about.
    fn announce(&mut self, goal: &Formula) {
        if self.loaded.prelude.is_some() {
            for question in dlx_prelude::questions(goal) {
                self.update.add_fact("asked_about", &question, None);
            }
        }
    }
}
