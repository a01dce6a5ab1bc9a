//! Which variable a name means. An aggregate or a negated group sees the variables around it, and
//! any other variable in it is its own.

use dlx_syntax::Span;
use dlx_syntax::ast::{Formula, Term, TermKind};
use indexmap::IndexMap;

use crate::ir::Var;
use crate::plan::ORIGIN;

/// Where each named variable of a rule occurs.
pub type Occurrences<'a> = IndexMap<&'a str, Vec<Span>>;

pub fn occurrences<'a>(head: &'a [Term], body: Option<&'a Formula>) -> Occurrences<'a> {
    let mut found = Occurrences::default();
    let mut note = |term: &'a Term| {
        if let TermKind::Variable(name) = &term.kind {
            found.entry(name).or_default().push(term.span);
        }
    };
    head.iter().for_each(|term| term.walk(true, &mut note));
    body.inspect(|body| body.walk(true, &mut note));
    found
}

/// A variable that the user wrote.
pub struct Written<'a> {
    pub var: Var,
    pub name: &'a str,
    pub span: Span,
}

pub struct Scopes<'a> {
    occurrences: &'a Occurrences<'a>,
    /// Innermost last.
    levels: Vec<Vec<Written<'a>>>,
    last_var: Var,
}

impl<'a> Scopes<'a> {
    pub fn new(occurrences: &'a Occurrences<'a>) -> Self {
        Self {
            occurrences,
            levels: Vec::new(),
            last_var: ORIGIN,
        }
    }

    /// Whether a term is `_`, or `_Name` used once.
    pub fn is_anonymous(&self, term: &Term) -> bool {
        match &term.kind {
            TermKind::Wildcard => true,
            TermKind::Variable(name) => {
                name.starts_with('_') && self.occurrences[name.as_str()].len() == 1
            }
            _ => false,
        }
    }

    pub fn fresh(&mut self) -> Var {
        self.last_var.0 += 1;
        self.last_var
    }

    /// Opens a level that owns the variables of these parts that no outer level has.
    pub fn open(&mut self, terms: &'a [Term], literals: &[&'a Formula]) {
        self.levels.push(Vec::new());
        let mut claim = |term: &'a Term| {
            if matches!(term.kind, TermKind::Variable(_)) && !self.is_anonymous(term) {
                self.var(term);
            }
        };
        terms.iter().for_each(|term| term.walk(false, &mut claim));
        literals.iter().for_each(|it| it.walk(false, &mut claim));
    }

    pub fn close(&mut self) {
        self.levels.pop();
    }

    /// The variables of the innermost level.
    pub fn own(&self) -> &[Written<'a>] {
        self.levels.last().map_or(&[], Vec::as_slice)
    }

    /// Starts on another alternative of a rule, whose variables are its own.
    pub fn restart(&mut self, head: &'a [Term], literals: &[&'a Formula]) {
        *self = Self::new(self.occurrences);
        self.open(head, literals);
    }

    pub fn find(&self, name: &str) -> Option<Var> {
        let found = self.levels.iter().flatten().find(|it| it.name == name);
        found.map(|written| written.var)
    }

    /// The variable for a variable or wildcard term.
    pub fn var(&mut self, term: &'a Term) -> Var {
        let (name, known) = match &term.kind {
            TermKind::Variable(name) => (name.as_str(), self.find(name)),
            // Multiplying out `;` meets one `_` several times.
            _ => {
                let same = self.levels.iter().flatten().find(|it| it.span == term.span);
                ("_", same.map(|written| written.var))
            }
        };
        known.unwrap_or_else(|| {
            let (var, span) = (self.fresh(), term.span);
            let level = self.levels.last_mut().expect("a level is open");
            level.push(Written { var, name, span });
            var
        })
    }

    /// The variables of the open levels that a subquery mentions.
    pub fn inputs(&self, value: &'a [Term], body: &'a Formula) -> Vec<Var> {
        let names = occurrences(value, Some(body)).into_keys();
        names.filter_map(|name| self.find(name)).collect()
    }
}
