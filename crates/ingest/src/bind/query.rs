//! The clauses around a query's body: ORDER BY, LIMIT and their kin.

use dlx_syntax::Value;
use sqlparser::ast::{
    Expr, ForClause, LimitClause, OrderByKind, Query, Select, SelectFlavor, SetExpr, Visit,
    VisitMut,
};

use super::Binder;
use super::ast::{each_expression, literal};
use super::scope::{Names, Output, Range, Scope, lineage_of};
use crate::algebra::{Kept, Node};

/// The SELECT that a body is, in any parentheses that have no clause of their own.
fn lone_select(body: &SetExpr) -> Option<&Select> {
    match body {
        SetExpr::Select(select) => Some(select),
        SetExpr::Query(inner) => {
            let Query {
                with: None,
                body,
                order_by: None,
                limit_clause: None,
                fetch: None,
                for_clause: None,
                settings: None,
                pipe_operators,
                ..
            } = &**inner
            else {
                return None;
            };
            lone_select(body).filter(|_| pipe_operators.is_empty())
        }
        _ => None,
    }
}

fn is_only_from(query: &Query, select: &Select) -> bool {
    select.flavor == SelectFlavor::FromFirstNoSelect
        && select.selection.is_none()
        && query.order_by.is_none()
        && query.limit_clause.is_none()
}

pub fn is_at_most_one(count: &Expr) -> bool {
    matches!(literal(count), Some(Value::Int(0 | 1)))
}

impl Binder<'_> {
    pub(super) fn query(&mut self, query: &Query, outer: Option<&Scope<'_>>) -> Output {
        let enclosing = self.ctes.len();
        self.with(query, outer);
        let select = lone_select(&query.body);
        let output = match (select, &query.pipe_operators[..]) {
            // The names of its tables go on into the pipe.
            (Some(select), pipes @ [_, ..]) if is_only_from(query, select) => {
                let (rows, _) = self.select_source(select, outer);
                self.piped(rows, pipes, outer)
            }
            (_, []) => self.unpiped(query, select, outer),
            (_, pipes) => {
                let first = self.unpiped(query, select, outer);
                let rows = self.source(first, Range::default(), &None);
                self.piped(rows, pipes, outer)
            }
        };
        self.ctes.truncate(enclosing);
        output
    }

    fn unpiped(
        &mut self,
        query: &Query,
        select: Option<&Select>,
        outer: Option<&Scope<'_>>,
    ) -> Output {
        let output = match select {
            Some(select) => self.select(select, query.order_by.as_ref(), outer),
            None => {
                let output = self.set_expression(&query.body, outer);
                self.order_result(query, &output, outer);
                output
            }
        };
        self.last_clauses(query, output, outer)
    }

    /// The ORDER BY of a set operation. A name that its result lacks repeats one of a branch.
    pub(super) fn order_result(
        &mut self,
        query: &Query,
        output: &Output,
        outer: Option<&Scope<'_>>,
    ) {
        if let Some(order_by) = &query.order_by {
            self.mention_over(order_by, output, outer);
        }
    }

    fn mention_over<T>(&mut self, clause: &T, output: &Output, outer: Option<&Scope<'_>>)
    where
        T: Visit + VisitMut + Clone,
    {
        let mut qualifiers = vec![String::new()];
        each_expression(clause, |expr| {
            let parts = self.name_parts(expr).unwrap_or_default();
            qualifiers.extend(parts.iter().rev().nth(1).cloned());
        });
        let range = |name| Range {
            name,
            fields: output.fields.clone(),
            is_open: true,
            ..Range::default()
        };
        let names = Names {
            ranges: qualifiers.into_iter().map(range).collect(),
            visible: output.fields.clone(),
        };

        self.mention(clause, &Scope::new(&names, outer));
    }

    pub(super) fn last_clauses(
        &mut self,
        query: &Query,
        mut output: Output,
        outer: Option<&Scope<'_>>,
    ) -> Output {
        let Query {
            with: _,
            body: _,
            order_by,
            limit_clause,
            fetch,
            locks: _,
            for_clause,
            settings,
            format_clause: _,
            pipe_operators: _,
        } = query;
        let fills_gaps = |kind: &OrderByKind| matches!(kind, OrderByKind::Expressions(keys) if keys.iter().any(|it| it.with_fill.is_some()));
        if settings.is_some() || order_by.as_ref().is_some_and(|it| fills_gaps(&it.kind)) {
            self.account_for_labels(settings);
            output.node = self.add(Node::Unmodelled(vec![output.node], output.slots()));
        }
        let no_names = Names::default();
        let scope = Scope::new(&no_names, outer);
        self.mention(fetch, &scope);
        let is_single = match (limit_clause, fetch) {
            (None, None) => None,
            (Some(clause @ LimitClause::LimitOffset { limit_by, .. }), _)
                if !limit_by.is_empty() =>
            {
                self.mention_over(clause, &output, outer);
                Some(false)
            }
            (limit, fetch) => {
                self.mention(limit, &scope);
                Some(match (limit, fetch) {
                    (_, Some(fetch)) => {
                        !fetch.with_ties
                            && !fetch.percent
                            && fetch.quantity.as_ref().is_none_or(is_at_most_one)
                    }
                    (Some(LimitClause::LimitOffset { limit, .. }), _) => {
                        limit.as_ref().is_some_and(is_at_most_one)
                    }
                    (Some(LimitClause::OffsetCommaLimit { limit, .. }), _) => is_at_most_one(limit),
                    (None, None) => false,
                })
            }
        };
        if let Some(is_single) = is_single {
            output = self.limit(output, is_single);
        }
        if let Some(ForClause::Xml { .. } | ForClause::Json { .. }) = for_clause {
            output = self.document(&output);
        }
        output
    }

    /// FOR XML and FOR JSON make one value of all rows, in their order.
    fn document(&mut self, rows: &Output) -> Output {
        self.use_builtin("any_value", 1);
        self.computed_output(vec![(String::new(), lineage_of(&rows.fields))], false)
    }

    pub(super) fn limit(&mut self, output: Output, is_single: bool) -> Output {
        self.use_builtin("limit", 0);
        let kept = match is_single {
            true => Kept::OnePer("limit", Vec::new()),
            false => Kept::Limited,
        };
        self.reduce(output, kept)
    }

    /// Some of the rows of a result, under the same slots.
    pub(super) fn reduce(&mut self, output: Output, kept: Kept) -> Output {
        let columns = output
            .slots()
            .into_iter()
            .map(|slot| (slot, slot))
            .collect();
        Output {
            node: self.add(Node::Reduce(output.node, columns, kept)),
            ..output
        }
    }
}
