//! Resolves a rule's names and flattens it into conjunctions of literals.

use std::sync::Arc;

use dlx_syntax::ast::{self, AggregateKind, Comparison, Formula, Term, TermKind};
use dlx_syntax::{Diagnostic, Span};

use super::Catalog;
use super::safety::unsafe_variables;
use super::scope::{Occurrences, Scopes, occurrences};
use crate::builtins::Builtin;
use crate::ir::{Atom, Call, Conjunction, ListShape, Literal, Operand, Order, Rule, Subquery, Var};
use crate::values::{Id, Values};
use crate::{Undefined, messages};

/// How many conjunctions the `;` of one body may multiply out to.
const MAX_ALTERNATIVES: usize = 65_536;

pub struct Goal {
    pub columns: Vec<String>,
    pub branches: Vec<Conjunction>,
}

pub struct Checker<'a> {
    catalog: &'a mut Catalog,
    values: &'a mut Values,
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
        let branches = self.branches(&rule.head.args, rule.body.as_ref(), &occurrences, rule.span);
        for (name, spans) in &occurrences {
            let is_reported = self.diagnostics[before..]
                .iter()
                .any(|it| it.span() == Some(spans[0]));
            if spans.len() == 1 && !name.starts_with('_') && !is_reported {
                self.diagnostics.push(messages::singleton(name, spans[0]));
            }
        }
        let rule = |conjunction| Rule { head, conjunction };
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
        let branches = self.branches(&head, Some(&goal.body), &occurrences, goal.span);
        Goal { columns, branches }
    }

    fn branches(
        &mut self,
        head: &[Term],
        body: Option<&Formula>,
        occurrences: &Occurrences<'_>,
        span: Span,
    ) -> Vec<Conjunction> {
        let alternatives = body.map_or(vec![Vec::new()], |body| self.alternatives(body, span));
        let branch = |literals: &Vec<&Formula>| {
            let mut lowering = Lowering {
                checker: self,
                scopes: Scopes::new(occurrences),
                body: Vec::new(),
            };
            lowering.scopes.open(head, literals);
            let conjunction = lowering.conjunction(head, literals, span);
            let errors = unsafe_variables(&conjunction, &[], &lowering.scopes.close());
            errors.into_iter().for_each(|error| self.report(error));
            conjunction
        };
        alternatives.iter().map(branch).collect()
    }

    fn alternatives<'f>(&mut self, body: &'f Formula, span: Span) -> Vec<Vec<&'f Formula>> {
        body.alternatives(MAX_ALTERNATIVES).unwrap_or_else(|| {
            self.report(messages::too_many_alternatives(MAX_ALTERNATIVES, span));
            Vec::new()
        })
    }

    /// A literal that several alternatives share is still reported once.
    fn report(&mut self, diagnostic: Diagnostic) {
        let mut recent = self.diagnostics.iter().rev().take(64);
        if !recent.any(|other| *other == diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }
}

/// The lowering of one alternative of a rule.
struct Lowering<'r, 'c, 'a> {
    checker: &'c mut Checker<'a>,
    scopes: Scopes<'r>,
    /// The literals of the conjunction at hand.
    body: Vec<Literal>,
}

impl<'r> Lowering<'r, '_, '_> {
    fn conjunction(
        &mut self,
        result: &'r [Term],
        literals: &[&'r Formula],
        span: Span,
    ) -> Conjunction {
        let outer = std::mem::take(&mut self.body);
        literals.iter().for_each(|it| self.literal(it, span));
        let result = self.operands(result);
        let body = std::mem::replace(&mut self.body, outer);
        Conjunction { body, result }
    }

    fn literal(&mut self, literal: &'r Formula, span: Span) {
        match literal {
            Formula::Atom(atom) => self.atom(atom),
            Formula::Compare(left, comparison, right) => self.comparison(left, *comparison, right),
            Formula::Not(inner) => self.negation(inner, span),
            Formula::And(_) | Formula::Or(_) => unreachable!("alternatives hold only literals"),
        }
    }

    /// A built-in serves as a predicate, its result last, unless the program defines the name.
    fn builtin_for(&self, atom: &ast::Atom) -> Option<&'static Builtin> {
        let (name, count) = (&atom.name.text, atom.args.len());
        if self
            .checker
            .catalog
            .find(name, Some(atom.span.file))
            .is_some()
        {
            return None;
        }
        let builtin = Builtin::find(name, count)?;
        (builtin.is_test || builtin.takes(count.checked_sub(1)?)).then_some(builtin)
    }

    fn atom(&mut self, atom: &'r ast::Atom) {
        match (self.builtin_for(atom), atom.args.split_last()) {
            (Some(function), Some((result, args))) if !function.is_test => {
                let (args, result) = (self.operands(args), self.pattern(result));
                self.call(function, args, Some(result), atom.span);
            }
            (Some(test), _) => {
                let args = self.operands(&atom.args);
                self.call(test, args, None, atom.span);
            }
            (None, _) => {
                let args = atom
                    .args
                    .iter()
                    .map(|arg| Some(self.pattern(arg)))
                    .collect();
                let atom = self.resolve(atom, args);
                self.body.push(Literal::Present(atom));
            }
        }
    }

    fn resolve(&mut self, atom: &ast::Atom, args: Vec<Option<Operand>>) -> Atom {
        let (name, span) = (&atom.name, atom.span);
        let checker = &mut *self.checker;
        let predicate = checker.catalog.enter(&name.text, Some(span.file));
        if !checker.catalog[predicate].is_defined {
            let error = checker.catalog.unknown(&name.text, Some(name.span));
            checker.report(match checker.undefined {
                Undefined::Reject => error,
                Undefined::Warn | Undefined::Allow => messages::as_warning(error),
            });
        }
        if let Err(clash) = checker.catalog.use_with(predicate, args.len(), Some(span)) {
            checker.report(clash);
        }
        Atom {
            predicate,
            args,
            span,
        }
    }

    fn call(
        &mut self,
        builtin: &'static Builtin,
        args: Vec<Operand>,
        result: Option<Operand>,
        span: Span,
    ) {
        if !builtin.takes(args.len()) {
            self.checker
                .report(messages::wrong_arguments(builtin, args.len(), span));
        }
        let call = Call {
            builtin,
            args,
            span,
        };
        self.body.push(Literal::Call(call, result));
    }

    fn comparison(&mut self, left: &'r Term, comparison: Comparison, right: &'r Term) {
        let span = left.span.to(right.span);
        match comparison {
            Comparison::Equal => {
                let is_variable = matches!(right.kind, TermKind::Variable(_));
                let (first, second) = if is_variable {
                    (right, left)
                } else {
                    (left, right)
                };
                let target = self.pattern(first);
                self.equate(second, target, true);
            }
            Comparison::In => {
                let (item, collection) = (self.pattern(left), self.operand(right));
                let span = Some(span);
                self.body.push(Literal::Member {
                    item,
                    collection,
                    span,
                });
            }
            other => {
                let (left, right) = (self.operand(left), self.operand(right));
                match order_of(other) {
                    Some(order) => self.body.push(Literal::Compare(left, order, right)),
                    None => {
                        let name = if other == Comparison::NotIn {
                            "∉"
                        } else {
                            "⊆"
                        };
                        self.call(Builtin::operator(name), vec![left, right], None, span);
                    }
                }
            }
        }
    }

    fn negation(&mut self, inner: &'r Formula, span: Span) {
        let is_plain = |term: &Term| {
            matches!(term.kind, TermKind::Variable(_) | TermKind::Wildcard)
                || term.literal_value().is_some()
        };
        match inner {
            Formula::Atom(atom)
                if atom.args.iter().all(is_plain) && self.builtin_for(atom).is_none() =>
            {
                let arg = |term| (!self.scopes.is_anonymous(term)).then(|| self.operand(term));
                let args = atom.args.iter().map(arg).collect();
                let atom = self.resolve(atom, args);
                self.body.push(Literal::Absent(atom));
            }
            _ => self.subquery(None, &[], inner, None, span),
        }
    }

    fn subquery(
        &mut self,
        kind: Option<AggregateKind>,
        value: &'r [Term],
        body: &'r Formula,
        result: Option<Operand>,
        span: Span,
    ) {
        let inputs = self.scopes.inputs(value, body);
        let alternatives = self.checker.alternatives(body, span);
        self.scopes.open(value, &[body]);
        let branch = |literals: &Vec<_>| self.conjunction(value, literals, span);
        let mut branches: Vec<_> = alternatives.iter().map(branch).collect();
        let own = self.scopes.close();
        for branch in &mut branches {
            let errors = unsafe_variables(branch, &inputs, &own);
            errors
                .into_iter()
                .for_each(|error| self.checker.report(error));
            if kind.is_some() {
                let bound = branch.bindable(inputs.iter().copied().collect());
                let binding = |var: Var| match bound.contains(var) {
                    true => Operand::Var(var),
                    false => Operand::Const(Id::UNBOUND),
                };
                branch.result.extend(own.iter().map(|it| binding(it.var)));
            }
        }
        let subquery = Subquery {
            kind,
            inputs,
            branches,
            span,
        };
        self.body
            .push(Literal::Subquery(Arc::new(subquery), result));
    }

    fn operands(&mut self, terms: &'r [Term]) -> Vec<Operand> {
        terms.iter().map(|term| self.operand(term)).collect()
    }

    /// A term that is only ever computed.
    fn operand(&mut self, term: &'r Term) -> Operand {
        self.term(term, false)
    }

    /// A term that may also be matched against a value.
    fn pattern(&mut self, term: &'r Term) -> Operand {
        self.term(term, true)
    }

    fn term(&mut self, term: &'r Term, may_match: bool) -> Operand {
        if let TermKind::Variable(_) | TermKind::Wildcard = term.kind {
            return Operand::Var(self.scopes.var(term));
        }
        if let Some(value) = term.literal_value() {
            return Operand::Const(self.checker.values.intern(&value));
        }
        let target = Operand::Var(self.scopes.fresh());
        self.equate(term, target, may_match);
        target
    }

    /// Adds the literals that say that `term` equals `target`.
    fn equate(&mut self, term: &'r Term, target: Operand, may_match: bool) {
        let span = term.span;
        match &term.kind {
            TermKind::List { tag, items, rest } if term.literal_value().is_none() => {
                let shape = ListShape {
                    tag: tag.as_deref(),
                    items: items.iter().collect(),
                    rest: rest.as_deref(),
                };
                let shape = shape.map(|part| self.term(part, may_match));
                let (whole, span) = (target, Some(span));
                self.body.push(Literal::List { shape, whole, span });
            }
            TermKind::Set(items) if term.literal_value().is_none() => {
                let items: Vec<_> = items.iter().map(|it| self.term(it, may_match)).collect();
                // To match a set, try each of its members for each item, and rebuild it to check.
                for &item in items.iter().filter(|_| may_match) {
                    let (collection, span) = (target, None);
                    self.body.push(Literal::Member {
                        item,
                        collection,
                        span,
                    });
                }
                self.call(Builtin::operator("{}"), items, Some(target), span);
            }
            TermKind::Call(call) => {
                let args = self.operands(&call.args);
                match Builtin::find(&call.name.text, args.len()).filter(|it| !it.is_test) {
                    Some(function) => self.call(function, args, Some(target), span),
                    None => {
                        self.checker.report(messages::unknown_function(&call.name));
                        // Stand in for it, so that no variable is called unsafe on its account.
                        for part in args.into_iter().chain([target]) {
                            let unbound = Operand::Const(Id::UNBOUND);
                            self.body
                                .push(Literal::Compare(part, Order::EQUAL, unbound));
                        }
                    }
                }
            }
            TermKind::Aggregate(aggregate) => {
                let (kind, value) = (Some(aggregate.kind), aggregate.value.as_slice());
                self.subquery(kind, value, &aggregate.body, Some(target), span);
            }
            _ => {
                let plain = self.operand(term);
                self.body
                    .push(Literal::Compare(target, Order::EQUAL, plain));
            }
        }
    }
}

fn order_of(comparison: Comparison) -> Option<Order> {
    Some(match comparison {
        Comparison::Equal => Order::EQUAL,
        Comparison::NotEqual => Order::of(true, false, true),
        Comparison::Less => Order::of(true, false, false),
        Comparison::LessOrEqual => Order::of(true, true, false),
        Comparison::Greater => Order::of(false, false, true),
        Comparison::GreaterOrEqual => Order::of(false, true, true),
        Comparison::In | Comparison::NotIn | Comparison::Subset => return None,
    })
}
