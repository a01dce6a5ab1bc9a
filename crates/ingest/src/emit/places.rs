//! The facts that say where things stand: `[File, Line, Column, EndLine, EndColumn]`.

use std::collections::HashMap;

use dlx_syntax::{Sources, Span, Value};
use indexmap::IndexSet;

use super::Emitter;
use crate::algebra::marks::Mark;
use crate::catalog::Bound;
use crate::catalog::effects::{Effects, Mention};
use crate::emit::excerpt::{
    name_within, next_word, snippet, whole_call, without_opening, word_before,
};
use crate::emit::normal_form::Written;
use crate::fact;

/// Columns count characters, and the end is just past the last.
pub fn place(sources: &Sources, span: Span) -> Value {
    let span = sources.written(span);
    let position = |offset| {
        let point = Span::new(span.file, offset..offset);
        [sources.line(point), sources.column(point)]
    };
    let numbers = [position(span.start), position(span.end)].concat();
    Value::list(
        std::iter::once(sources.name(span.file).into()).chain(numbers.into_iter().map(Value::from)),
    )
}

impl Emitter<'_> {
    pub(super) fn place(&self, span: Span) -> Value {
        place(self.sources, span)
    }

    pub(super) fn mentions(&mut self, object: &str, effects: &Effects) {
        for (mention, &span) in &effects.mentions {
            let named = match mention {
                Mention::Relation(relation) => self
                    .relation_name(relation)
                    .map(|it| (it.clone(), it.into())),
                Mention::Routine(id) => self.routine_name(*id).map(|it| (it.clone(), it.into())),
                Mention::Column(column) => (self.column_names([column]).pop())
                    .map(|(relation, column)| (column.clone(), Value::list([relation, column]))),
                Mention::Unknown(name) => Some((name.clone(), Value::from(&**name))),
            };
            let Some((name, named)) = named else { continue };
            let place = self.place(name_within(self.sources, span, &name));
            match mention {
                Mention::Unknown(_) => fact!(self.facts, unknown_name(object, named, place)),
                _ => fact!(self.facts, mention_at(object, named, place)),
            }
        }
        for (lacked, span) in effects.missing.values() {
            lacked.write(object, *span, self.catalog, self.sources, self.facts);
        }
    }

    /// The marks of the nodes that were written.
    pub(super) fn marks(&mut self, object: &str, bound: &Bound, written: &Written) {
        let sources = self.sources;
        let text = |span| Vec::from_iter(snippet(sources, span).split_whitespace()).join(" ");
        let mut items = HashMap::new();
        for (node, mark) in &bound.marks {
            let Some(layout) = written.layouts.get(node) else {
                continue;
            };
            let name = &*layout.name;
            let input = bound
                .tree
                .group_input(*node)
                .and_then(|it| written.layouts.get(&it));
            let position = |slot| input?.position(slot);
            match mark {
                Mark::FromItem(alias, span) => _ = items.insert(*node, (alias, *span)),
                Mark::Distinct(span) => fact!(
                    self.facts,
                    operator_at(name, place(sources, next_word(sources, *span)))
                ),
                Mark::Grouped(span) => fact!(self.facts, operator_at(name, place(sources, *span))),
                Mark::Union(span) => fact!(
                    self.facts,
                    operator_at(name, place(sources, word_before(sources, *span, "union")))
                ),
                Mark::GroupItem(slot, is_alone, span) if let Some(at) = position(*slot) => {
                    let (usage, span) = (
                        if *is_alone { "alone" } else { "shared" },
                        whole_call(sources, *span),
                    );
                    fact!(
                        self.facts,
                        group_item(name, at, usage, text(span), place(sources, span))
                    );
                }
                Mark::Ungrouped(column) if let Some(at) = position(column.slot) => {
                    let functions = Value::set(column.functions.iter().map(String::as_str));
                    fact!(
                        self.facts,
                        ungrouped_column(
                            name,
                            at,
                            functions,
                            text(column.place),
                            place(sources, column.place)
                        )
                    );
                }
                Mark::Aggregate(call)
                    if let Some(inputs) = input.and_then(|it| it.list(&call.inputs)) =>
                {
                    let quantifier = if call.is_distinct { "distinct" } else { "all" };
                    let place = place(sources, whole_call(sources, call.place));
                    fact!(
                        self.facts,
                        aggregate_call(name, &*call.function, quantifier, inputs, place)
                    );
                }
                _ => {}
            }
        }
        for (join, node, operand) in &written.operands {
            let Some(&(alias, span)) = items.get(node) else {
                continue;
            };
            fact!(
                self.facts,
                from_item(
                    &**join,
                    &**operand,
                    &**alias,
                    place(sources, whole_call(sources, span))
                )
            );
            if bound.unmentioned.contains(node) {
                fact!(self.facts, unmentioned_operand(&**join, &**operand));
            }
        }
        let subqueries = bound.exclusions.iter();
        let subqueries =
            subqueries.filter_map(|(span, node)| Some((*span, &*written.layouts.get(node)?.name)));
        for (span, subquery) in IndexSet::<_>::from_iter(subqueries) {
            fact!(
                self.facts,
                not_in_subquery(
                    object,
                    subquery,
                    place(sources, without_opening(sources, span))
                )
            );
        }
    }
}
