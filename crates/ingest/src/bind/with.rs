//! WITH and recursion.

use indexmap::IndexSet;
use sqlparser::ast::{self, Query, SetExpr, SetQuantifier, Visit};

use super::Binder;
use super::ast::{Met, search};
use super::formula::Trace;
use super::scope::{Output, Scope};
use crate::algebra::{Computed, Node};
use crate::dialects::queries::Recursion;
use crate::names::Written;
use crate::parse::marker;
use crate::types::SqlType;

pub struct Cte {
    pub name: String,
    pub output: Output,
    pub trace: Vec<Trace>,
}

impl Binder<'_> {
    pub(super) fn with(&mut self, query: &Query, outer: Option<&Scope<'_>>) {
        let Some(with) = &query.with else { return };
        // Then each may read itself and the others, whatever their order.
        let recursion = self.dialect().queries().recursion;
        let sees_all = with.recursive || recursion == Recursion::Always;
        let needs_no_keyword = recursion == Recursion::Implied;
        let mut added = Vec::new();
        for pair in with
            .cte_tables
            .windows(2)
            .filter(|it| it[1].alias.name.value == marker::ADDED_COLUMNS)
        {
            let columns = pair[1].alias.columns.iter().skip(1);
            added.extend(columns.map(|it| (self.fold(&pair[0].alias.name), self.fold(&it.name))));
        }
        self.extra_columns
            .extend(added.iter().map(|(_, column)| column.clone()));
        let mut waiting: Vec<_> = with
            .cte_tables
            .iter()
            .filter(|it| it.alias.name.value != marker::ADDED_COLUMNS)
            .map(|it| (self.fold(&it.alias.name), it))
            .collect();
        while !waiting.is_empty() {
            let is_ready = |(name, cte): &(String, &ast::Cte)| {
                !sees_all
                    || waiting
                        .iter()
                        .all(|(other, _)| other == name || !self.names_table(&cte.query, other))
            };
            let (name, cte) = waiting.remove(waiting.iter().position(is_ready).unwrap_or(0));
            let start = self.trace.len();
            let may_recur = sees_all
                || needs_no_keyword && !self.names_table(union_branches(&cte.query.body)[0], &name);
            let mut inner = cte.query.with.iter().flat_map(|it| &it.cte_tables);
            let is_hidden = inner.any(|it| self.fold(&it.alias.name) == name);
            let mut output = if may_recur && !is_hidden && self.names_table(&cte.query, &name) {
                self.recursion(&name, cte, outer)
            } else {
                let mut output = self.query(&cte.query, outer);
                self.apply_alias(&mut output, &cte.alias);
                output
            };
            for (_, column) in added.iter().filter(|(owner, _)| *owner == name) {
                let field = self.field(column.clone(), Default::default());
                output.node = self.add(Node::Extend(
                    output.node,
                    vec![(field.slot, Computed::Unknown)],
                ));
                output.fields.push(field);
                output.node = self.add(Node::Project(
                    output.node,
                    output.slots().into_iter().map(|it| (it, it)).collect(),
                ));
            }
            let trace = IndexSet::<_>::from_iter(self.trace[start..].iter().cloned())
                .into_iter()
                .collect();
            self.ctes.push(Cte {
                name,
                output,
                trace,
            });
        }
    }

    pub(super) fn apply_alias(&mut self, output: &mut Output, alias: &ast::TableAlias) {
        let names: Vec<_> = alias.columns.iter().map(|it| self.fold(&it.name)).collect();
        self.rename(output, names.into_iter());
        self.number_repeats(&mut output.fields);
    }

    fn names_table(&self, part: &impl Visit, name: &str) -> bool {
        let (wanted, mut is_named) = (Written::bare(name), false);
        search(part, &mut |met| {
            is_named |=
                matches!(met, Met::Relation(it) if self.written(it).parts() == wanted.parts());
        });
        is_named
    }

    fn recursion(&mut self, name: &str, cte: &ast::Cte, outer: Option<&Scope<'_>>) -> Output {
        let enclosing = self.ctes.len();
        self.with(&cte.query, outer);
        let branches = union_branches(&cte.query.body);
        let (steps, bases): (Vec<_>, Vec<_>) = branches
            .into_iter()
            .partition(|it| self.names_table(*it, name));
        let base = self.union_all(&bases, outer);
        let mut whole = base
            .clone()
            .unwrap_or_else(|| self.unknown_output(std::iter::empty(), true));
        self.apply_alias(&mut whole, &cte.alias);
        whole.node = self.bound.tree.unknown(whole.slots());
        // The step may bring values of other types, so a type holds only if it survives.
        let step = loop {
            self.ctes.push(Cte {
                name: name.to_owned(),
                output: whole.clone(),
                trace: Vec::new(),
            });
            let step = self.union_all(&steps, outer);
            self.ctes.pop();
            let mut is_settled = true;
            for (field, made) in whole
                .fields
                .iter_mut()
                .zip(step.iter().flat_map(|it| &it.fields))
            {
                is_settled &= !field.lineage.add(&made.lineage);
                if !self.dialect().queries().recursion_keeps_types
                    && field.sql_type != SqlType::default()
                    && !made.sql_type.is_null()
                    && !field.sql_type.holds(&made.sql_type)
                {
                    (field.sql_type, is_settled) = (Default::default(), false);
                }
            }
            if is_settled {
                break step;
            }
        };
        let mut fields = base.iter().chain(&step).flat_map(|it| &it.fields);
        let keeps_repeats = self.dialect().queries().recursion_ignores_collations
            && fields.any(|it| it.sql_type.may_be_collated())
            || self.may_merge_rows(&Vec::from_iter(base.iter().chain(&step)));
        if let (Some(base), Some(step)) = (base, step)
            && self.line_up(&base, &step)
        {
            self.bound.tree.replace(
                whole.node,
                Node::Recursive([base.node, step.node], whole.slots()),
            );
        }
        if !keeps_repeats
            && matches!(
                union_of(&cte.query.body),
                SetExpr::SetOperation {
                    set_quantifier: SetQuantifier::None | SetQuantifier::Distinct,
                    ..
                }
            )
        {
            whole = self.distinct(whole);
        }
        self.order_result(&cte.query, &whole, outer);
        let whole = self.last_clauses(&cte.query, whole, outer);
        self.ctes.truncate(enclosing);
        whole
    }
}

/// A query without the parentheses around it.
fn union_of(mut body: &SetExpr) -> &SetExpr {
    while let SetExpr::Query(inner) = body
        && inner.with.is_none()
    {
        body = &inner.body;
    }
    body
}

fn union_branches(body: &SetExpr) -> Vec<&SetExpr> {
    let (mut branches, mut body) = (Vec::new(), union_of(body));
    while let SetExpr::SetOperation {
        left,
        op: ast::SetOperator::Union,
        right,
        ..
    } = body
    {
        branches.push(&**right);
        body = left;
    }
    branches.push(body);
    branches.reverse();
    branches
}
