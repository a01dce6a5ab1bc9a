//! The REPL's session, with the record of files and typed input that can build it again.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use dlx_engine::Undefined;
use dlx_syntax::ast::{Goal, Statement};
use dlx_syntax::{Diagnostic, FileId, Sources, parse, parse_goal};

use crate::arguments::Common;
use crate::failure::Failure;
use crate::session::{Request, Session};
use crate::why::Explanation;
use dlx_project::{Home, InputKind};

#[derive(Clone)]
enum Typed {
    Statements(Vec<Statement>),
    Retraction(Goal),
}

pub struct Workspace<'a> {
    pub sources: &'a mut Sources,
    pub session: Session,
    /// Its inputs are all that have been loaded.
    pub options: Common,
    typed: Vec<Typed>,
    interrupt: Arc<AtomicBool>,
}

fn here() -> Home<'static> {
    Home::Folder(Path::new(""))
}

/// A file's `.output`s are for `dlx run`; its queries are answered here too.
fn only_queries(mut requests: Vec<Request>) -> Vec<Request> {
    requests.retain(|request| matches!(request, Request::Query(_)));
    requests
}

impl<'a> Workspace<'a> {
    pub fn open(
        sources: &'a mut Sources,
        options: Common,
        interrupt: Arc<AtomicBool>,
    ) -> Result<(Self, Vec<Request>), Failure> {
        let mut workspace = Self {
            sources,
            session: Session::new(&options),
            options,
            typed: Vec::new(),
            interrupt,
        };
        let requests = workspace.reload()?;
        Ok((workspace, requests))
    }

    /// The names of the predicates and built-ins.
    pub fn names(&self) -> Vec<String> {
        let predicates = self
            .session
            .engine
            .predicates()
            .into_iter()
            .map(|it| it.name);
        let mut names: Vec<_> = predicates
            .chain(dlx_engine::builtins().map(|it| it.name.to_owned()))
            .collect();
        names.sort();
        names.dedup();
        names
    }

    pub fn answer(&mut self, requests: Vec<Request>, out: &mut dyn Write) -> Result<(), Failure> {
        self.session
            .answer(self.sources, &requests, &self.options, out)
    }

    pub fn explain(
        &mut self,
        kind: Explanation,
        file: FileId,
        out: &mut dyn Write,
    ) -> Result<(), Failure> {
        let goal = parse_goal(self.sources, file);
        let mut requests = Vec::new();
        self.session
            .change(self.sources, &self.options, Undefined::Warn, |loader| {
                requests.extend(Request::explain(loader, kind, goal))
            })?;
        self.answer(requests, out)
    }

    /// Adds typed statements, all or none.
    pub fn enter(&mut self, file: FileId) -> Result<Vec<Request>, Failure> {
        let requests =
            self.session
                .change(self.sources, &self.options, Undefined::Warn, |loader| {
                    loader.program(file, here())
                })?;
        let mut kept: Vec<_> = parse(file, self.sources.text(file)).flatten().collect();
        kept.retain(|it| !matches!(it, Statement::Query(_) | Statement::Output(_)));
        self.typed.push(Typed::Statements(kept));
        let is_own =
            |request: &Request| !matches!(request, Request::Output(name) if name.span.file != file);
        Ok(requests.into_iter().filter(is_own).collect())
    }

    pub fn load(&mut self, paths: Vec<PathBuf>) -> Result<Vec<Request>, Failure> {
        let mut inputs = self.options.inputs.clone();
        inputs.extend(
            paths
                .iter()
                .filter(|&it| !self.options.inputs.contains(it))
                .cloned(),
        );
        // All SQL is one schema, and a file that is loaded again may have lost statements.
        let needs_rebuild = |path: &PathBuf| {
            InputKind::of(path) == Ok(InputKind::Schema)
                || path
                    .canonicalize()
                    .is_ok_and(|full| self.session.loaded.files.contains(&full))
        };
        if paths.iter().any(needs_rebuild) {
            return self.rebuild(inputs, self.typed.clone());
        }
        let requests =
            self.session
                .change(self.sources, &self.options, Undefined::Reject, |loader| {
                    loader.inputs(&paths)
                })?;
        self.options.inputs = inputs;
        Ok(only_queries(requests))
    }

    pub fn reload(&mut self) -> Result<Vec<Request>, Failure> {
        self.rebuild(self.options.inputs.clone(), self.typed.clone())
    }

    /// Replaces the session with one made from these, if that works.
    fn rebuild(
        &mut self,
        inputs: Vec<PathBuf>,
        typed: Vec<Typed>,
    ) -> Result<Vec<Request>, Failure> {
        let mut session = Session::new(&self.options);
        let requests =
            session.change(self.sources, &self.options, Undefined::Reject, |loader| {
                loader.inputs(&inputs);
                // A file may use a predicate that was typed before it was loaded.
                for entry in &typed {
                    let Typed::Statements(statements) = entry else {
                        continue;
                    };
                    for statement in statements {
                        if let Statement::Rule(rule) = statement {
                            loader.update.excuse(&rule.head.name.text, rule.span.file);
                        }
                    }
                }
            })?;
        for entry in &typed {
            match entry {
                Typed::Statements(statements) => {
                    session.change(self.sources, &self.options, Undefined::Allow, |loader| {
                        statements
                            .iter()
                            .for_each(|it| loader.statement(it.clone(), here()));
                    })?;
                }
                // If its predicate has gone from the files, there is nothing left to retract.
                Typed::Retraction(pattern) => _ = session.engine.retract(pattern),
            }
        }
        session.engine.set_interrupt(self.interrupt.clone());
        (self.session, self.options.inputs, self.typed) = (session, inputs, typed);
        Ok(only_queries(requests))
    }

    /// Removes facts or a typed rule, and gives how many of which.
    pub fn retract(&mut self, file: FileId) -> Result<(usize, &'static str), Failure> {
        let text = self.sources.text(file).clone();
        let dotted = format!("{}.", text.trim_end_matches('.'));
        match parse(file, &dotted).next() {
            Some(Ok(Statement::Rule(rule))) if rule.body.is_some() => {
                Ok((self.retract_rule(&dotted, rule.head.span)?, "rule"))
            }
            _ => {
                let pattern = parse_goal(self.sources, file)?;
                let count = self.session.engine.retract(&pattern)?;
                self.typed.push(Typed::Retraction(pattern));
                Ok((count, "fact"))
            }
        }
    }

    fn retract_rule(&mut self, text: &str, head: dlx_syntax::Span) -> Result<usize, Failure> {
        let squeezed = |text: &str| text.replace(char::is_whitespace, "");
        let is_it = |statement: &mut Statement| matches!(statement, Statement::Rule(rule) if squeezed(self.sources.snippet(rule.span)) == squeezed(text));
        let (mut typed, mut count) = (self.typed.clone(), 0);
        for entry in &mut typed {
            if let Typed::Statements(statements) = entry {
                count += statements.extract_if(.., is_it).count();
            }
        }
        if count == 0 {
            let error = Diagnostic::error("no such rule was typed").at(head, "for this head");
            return Err(error.help("write it as :list shows it; to remove a file's rule, edit the file and :reload").into());
        }
        self.rebuild(self.options.inputs.clone(), typed)?;
        Ok(count)
    }
}
