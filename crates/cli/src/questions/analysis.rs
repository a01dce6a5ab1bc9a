//! A schema under the prelude, and the rows of the prelude's predicates.

use std::path::PathBuf;

use dlx_engine::Undefined;
use dlx_syntax::ast::Name;
use dlx_syntax::{Diagnostic, Sources, Span, Value};

use crate::arguments::Common;
use crate::failure::{self, Failure};

use crate::prelude;
use crate::session::Session;
use dlx_project::{Home, InputKind};

/// Names are looked up as from a file of the prelude, where a user's namesakes do not hide them.
const VIEWPOINT: &str = ".module prelude\n";

pub struct Analysis {
    session: Session,
    options: Common,
    viewpoint: Span,
}

impl Analysis {
    /// Loads the inputs and shows their warnings.
    pub fn load(sources: &mut Sources, options: &Common) -> Result<Self, Failure> {
        let (analysis, warnings) = Self::load_quietly(sources, options, &options.inputs)?;
        failure::show(sources, &warnings);
        Ok(analysis)
    }

    pub fn load_quietly(
        sources: &mut Sources,
        options: &Common,
        inputs: &[PathBuf],
    ) -> Result<(Self, Vec<Diagnostic>), Failure> {
        let mut inputs = inputs.to_vec();
        let brings_prelude = |it: &PathBuf| {
            prelude::is_named_by(it) || matches!(InputKind::of(it), Ok(InputKind::Schema))
        };
        if !inputs.iter().any(brings_prelude) {
            inputs.push(dlx_prelude::ENTRY.into());
        }
        let file = sources.add("<command>", VIEWPOINT);
        let mut session = Session::new(options);
        let (_, mut warnings) = session.apply(sources, options, Undefined::Reject, |loader| {
            loader.inputs(&inputs);
            loader.program(file, Home::BuiltIn);
        })?;
        warnings.extend(prelude::misnamed_columns(&mut session.engine));
        let analysis = Self {
            session,
            options: options.clone(),
            viewpoint: Span::new(file, 0..0),
        };
        Ok((analysis, warnings))
    }

    /// States facts of one of the prelude's inputs.
    pub fn tell<const N: usize>(
        &mut self,
        predicate: &str,
        facts: impl IntoIterator<Item = [Value; N]>,
    ) -> Result<(), Failure> {
        let mut update = self.session.engine.update();
        for args in facts {
            update.add_fact(predicate, &args, None);
        }
        update.commit(Undefined::Allow).map_err(Failure::Rejected)?;
        Ok(())
    }

    /// All facts of a predicate, in order.
    pub fn rows<const N: usize>(&mut self, predicate: &str) -> Result<Vec<[Value; N]>, Failure> {
        let name = Name {
            text: predicate.to_owned(),
            span: self.viewpoint,
        };
        let answers = self.session.engine.relation(&name)?;
        let rows: Result<_, _> = answers.rows().map(<[Value; N]>::try_from).collect();
        rows.map_err(|_| {
            let error = format!("this command needs `{predicate}` with {N} arguments");
            let help = "the prelude.dl that was loaded defines it otherwise";
            Diagnostic::error(error).help(help).into()
        })
    }

    /// Shows what the rules have cost, if that was asked for.
    pub fn finish(mut self, sources: &Sources) {
        self.session.show_profile(sources, &self.options);
        // The process is about to end, and freeing large relations takes time.
        std::mem::forget(self);
    }
}
