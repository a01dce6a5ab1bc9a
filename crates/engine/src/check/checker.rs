//! Checks rules and goals, and collects what is wrong with them.

use super::Catalog;
use super::lower::lower;
use super::scope::occurrences;
use crate::ir::{Conjunction, Rule};
use crate::values::Values;
use crate::{Undefined, messages};
use dlx_syntax::Diagnostic;
use dlx_syntax::ast::{self, Term, TermKind};

pub struct Goal {
    pub columns: Vec<String>,
    pub branches: Vec<Conjunction>,
}

pub struct Checker<'a> {
    pub(super) catalog: &'a mut Catalog,
    pub(super) values: &'a mut Values,
    pub undefined: Undefined,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    pub fn new(catalog: &'a mut Catalog, values: &'a mut Values, undefined: Undefined) -> Self {
        Self {
            catalog,
            values,
            undefined,
            diagnostics: Vec::new(),
        }
    }

    /// One rule for each alternative of the body.
    pub fn rule(&mut self, rule: &ast::Rule) -> Vec<Rule> {
        let head = self
            .catalog
            .enter(&rule.head.name.text, Some(rule.span.file));
        let occurrences = occurrences(&rule.head.args, rule.body.as_ref());
        let before = self.diagnostics.len();
        let branches = lower(
            self,
            &occurrences,
            &rule.head.args,
            rule.body.as_ref(),
            rule.span,
        );
        for (name, spans) in &occurrences {
            let is_reported = self.diagnostics[before..]
                .iter()
                .any(|it| it.span() == Some(spans[0]));
            if spans.len() == 1 && !name.starts_with('_') && !is_reported {
                self.diagnostics.push(messages::singleton(name, spans[0]));
            }
        }
        let rule = |conjunction| Rule {
            head,
            conjunction,
            span: rule.span,
        };
        branches.into_iter().map(rule).collect()
    }

    pub fn goal(&mut self, goal: &ast::Goal) -> Goal {
        let mut outer: Vec<Term> = Vec::new();
        goal.body.walk(false, &mut |term| {
            if matches!(&term.kind, TermKind::Variable(name) if !name.starts_with('_')) {
                outer.push(term.clone());
            }
        });
        let occurrences = occurrences(&[], Some(&goal.body));
        let outer = self::occurrences(&outer, None);
        let shown = occurrences.keys().filter(|&name| outer.contains_key(name));
        let columns: Vec<String> = shown.map(|&name| name.to_owned()).collect();
        let variable = |name: &String| Term {
            kind: TermKind::Variable(name.clone()),
            span: outer[name.as_str()][0],
        };
        let head: Vec<Term> = columns.iter().map(variable).collect();
        let branches = lower(self, &occurrences, &head, Some(&goal.body), goal.span);
        Goal { columns, branches }
    }

    /// A literal that several alternatives share is still reported once.
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        let mut recent = self.diagnostics.iter().rev().take(64);
        if !recent.any(|other| *other == diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }
}
