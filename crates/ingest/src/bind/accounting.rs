//! Makes sure that no name in a view is passed over. Each is resolved as something, or the view is
//! opaque and nothing is claimed of its rows. So a clause that the binder does not know does no harm.

use sqlparser::ast::{Expr, Ident, ObjectName, Query, Visit};

use super::Binder;
use super::ast::{Met, search};

fn names_of(part: &impl Visit) -> Vec<Ident> {
    let mut names = Vec::new();
    search(part, &mut |met| {
        let last = match met {
            Met::Expression(Expr::Identifier(name)) => Some(name),
            Met::Expression(Expr::CompoundIdentifier(parts)) => parts.last(),
            Met::Expression(_) => None,
            Met::Relation(name) => last_part(name),
        };
        names.extend(last.cloned());
    });
    names
}

fn last_part(name: &ObjectName) -> Option<&Ident> {
    name.0.last()?.as_ident()
}

impl Binder<'_> {
    /// Says that the meaning of a word has been settled.
    pub(super) fn account_for(&mut self, word: &Ident) {
        self.accounted.insert(word.span.start);
    }

    pub(super) fn account_for_relation(&mut self, name: &ObjectName) {
        last_part(name).inspect(|it| self.account_for(it));
    }

    /// Says that no word in a part of a query is a column: they are labels, hints or options.
    pub(super) fn account_for_labels(&mut self, part: &impl Visit) {
        names_of(part).iter().for_each(|it| self.account_for(it));
    }

    pub(super) fn check_accounts(&mut self, query: &Query) {
        let mut names = names_of(query);
        names.retain(|it| !self.accounted.contains(&it.span.start) && !it.value.starts_with('\0'));
        let Some(name) = names.first() else { return };
        // A problem that is known already says more.
        if self.bound.effects.problems.is_empty() {
            self.problem(format!(
                "`{}` stands in a clause that is not analysed",
                name.value
            ));
        }
        self.is_doubted = true;
    }
}
