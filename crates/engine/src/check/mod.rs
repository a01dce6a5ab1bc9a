//! From syntax to a checked, stratified program.

mod alternatives;
mod catalog;
mod checker;
mod extremes;
mod lower;
mod safety;
mod scope;
mod stratify;

use std::sync::Arc;

use dlx_syntax::{Diagnostic, ast};

pub use catalog::Catalog;
pub use checker::{Checker, Goal};
pub use stratify::{Stratum, try_stratify};

use crate::Undefined;
use crate::ir::{Conjunction, PredicateId, Reading};
use crate::values::Values;

#[derive(Clone, Default)]
pub struct Program {
    pub catalog: Catalog,
    /// The rules as written. They are checked again when a name may have changed its meaning.
    pub clauses: Vec<Arc<ast::Rule>>,
    /// Every stratum comes after those that it reads.
    pub strata: Vec<Stratum>,
}

impl Program {
    /// Checks and stratifies the clauses. Those before `first_new` were accepted earlier, so
    /// their warnings are not repeated.
    pub fn compile(
        &mut self,
        values: &mut Values,
        first_new: usize,
        undefined: Undefined,
    ) -> Vec<Diagnostic> {
        let mut checker = Checker::new(&mut self.catalog, values, Undefined::Allow);
        let (old, new) = self.clauses.split_at(first_new);
        let mut rules: Vec<_> = old.iter().flat_map(|it| checker.rule(it)).collect();
        checker.diagnostics.retain(Diagnostic::is_error);
        checker.undefined = undefined;
        rules.extend(new.iter().flat_map(|it| checker.rule(it)));
        let mut diagnostics = checker.diagnostics;
        self.strata = stratify::stratify(&self.catalog, rules, &mut diagnostics);
        diagnostics
    }

    /// Marks, by predicate, `roots` and all that they depend on.
    pub fn support(&self, roots: impl IntoIterator<Item = PredicateId>) -> Vec<bool> {
        let mut marks = self.marks(roots);
        for stratum in self.strata.iter().rev() {
            if stratum.predicates.iter().any(|id| marks[id.0]) {
                let all = stratum.predicates.iter().chain(&stratum.reads);
                all.for_each(|id| marks[id.0] = true);
            }
        }
        marks
    }

    /// Marks, by predicate, `roots` and all that depend on them.
    pub fn dependents(&self, roots: impl IntoIterator<Item = PredicateId>) -> Vec<bool> {
        let mut marks = self.marks(roots);
        for stratum in &self.strata {
            let mut all = stratum.predicates.iter().chain(&stratum.reads);
            if all.any(|id| marks[id.0]) {
                stratum.predicates.iter().for_each(|id| marks[id.0] = true);
            }
        }
        marks
    }

    fn marks(&self, roots: impl IntoIterator<Item = PredicateId>) -> Vec<bool> {
        let mut marks = vec![false; self.catalog.len()];
        roots.into_iter().for_each(|id| marks[id.0] = true);
        marks
    }
}

/// The predicates that some conjunctions read, each once.
pub fn predicates_read<'a>(bodies: impl Iterator<Item = &'a Conjunction>) -> Vec<PredicateId> {
    let mut read = Vec::new();
    for body in bodies {
        body.visit_atoms(Reading::Positive, &mut |atom, _| read.push(atom.predicate));
    }
    read.sort_unstable();
    read.dedup();
    read
}
