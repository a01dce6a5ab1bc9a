//! Oracle's old outer joins: a condition of WHERE with `(+)` belongs to the join that pads the marked
//! table.

use sqlparser::ast::{Expr, Select};

use super::joins::INNER;
use super::{Context, Source};
use crate::algebra::{Node, Padding};
use crate::bind::Binder;
use crate::bind::ast::{any_expression, conjuncts, each_expression};
use crate::bind::scope::{Names, Scope};

fn has_mark(conjunct: &Expr) -> bool {
    any_expression(conjunct, |it| matches!(it, Expr::OuterJoin(_)))
}

impl Binder<'_> {
    /// The rows of FROM, and the conjuncts of WHERE that are left to filter them.
    pub(in crate::bind) fn select_source<'s>(
        &mut self,
        select: &'s Select,
        outer: Option<&Scope<'_>>,
    ) -> (Source, Vec<&'s Expr>) {
        let mut filters = [&select.prewhere, &select.selection]
            .map(|it| conjuncts(it.as_ref()))
            .concat();
        let knows_marks = self
            .dialect()
            .syntax()
            .grammar()
            .supports_outer_join_operator();
        let mut source =
            match knows_marks && filters.iter().any(|it| has_mark(it)) && !select.from.is_empty() {
                true => self.marked_joins(select, &mut filters, outer),
                false => self.from(&select.from, outer),
            };
        for view in &select.lateral_views {
            source = self.lateral_view(
                source,
                view,
                Context {
                    outer,
                    lateral: outer,
                },
            );
        }
        if !select.connect_by.is_empty() {
            self.mention(&select.connect_by, &Scope::new(&source.names, outer));
            source = self.unmodelled(source);
        }
        (source, filters)
    }

    fn marked_joins(
        &mut self,
        select: &Select,
        filters: &mut Vec<&Expr>,
        outer: Option<&Scope<'_>>,
    ) -> Source {
        let (mut names, mut items, mut has_lateral) = (Names::default(), Vec::new(), false);
        for item in &select.from {
            let (before, start) = (Scope::new(&names, outer), self.start_trace());
            let mut source = self.joins(
                item,
                Context {
                    outer,
                    lateral: Some(&before),
                },
            );
            has_lateral |= self.lateral_call(start, &names, &mut source).is_some();
            items.push((source.node, source.names.slots()));
            names.ranges.extend(source.names.ranges);
            names.visible.extend(source.names.visible);
        }
        let scope = Scope::new(&names, outer);
        // For each item, the conjuncts that mark it, and the other items that those mention.
        let mut joins = vec![(Vec::new(), Vec::new()); items.len()];
        filters.retain(|&conjunct| {
            let (mut marked, mut mentioned) = (None, Vec::new());
            each_expression(conjunct, |expr| {
                let item = self
                    .column(expr, &scope)
                    .and_then(|field| items.iter().position(|it| it.1.contains(&field.slot)));
                marked = item
                    .filter(|_| matches!(expr, Expr::OuterJoin(_)))
                    .or(marked);
                mentioned.extend(item);
            });
            let Some(padded) = marked else { return true };
            joins[padded].0.push(conjunct);
            joins[padded]
                .1
                .extend(mentioned.into_iter().filter(|&it| it != padded));
            false
        });
        // A mark on a column that is not known, or in a subquery, may pad any item.
        self.is_doubted |= has_lateral || filters.iter().any(|it| has_mark(it)) && names.is_open();
        let mut waiting: Vec<usize> = (0..items.len()).collect();
        waiting.sort_by_key(|&at| !joins[at].0.is_empty());
        let mut node = items[waiting.remove(0)].0;
        while !waiting.is_empty() {
            let ready = waiting
                .iter()
                .position(|&at| joins[at].1.iter().all(|needed| !waiting.contains(needed)));
            self.is_doubted |= ready.is_none();
            let at = waiting.remove(ready.unwrap_or(0));
            let padding = Padding {
                right: !joins[at].0.is_empty(),
                ..INNER
            };
            let conditions = self.conditions(&joins[at].0, &scope);
            if padding.right {
                self.watch(items[at].0, items[at].1.clone());
            }
            node = self.add(Node::Pair {
                left: node,
                right: items[at].0,
                conditions,
                padding,
                lateral: None,
            });
        }
        Source { node, names }
    }
}
