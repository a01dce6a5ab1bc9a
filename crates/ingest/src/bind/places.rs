//! Records where names and clauses stand, for messages that point into the SQL.

use dlx_syntax::Span;
use sqlparser::ast::{Expr, GroupByExpr, Select, SetExpr, Spanned, TableFactor};

use super::Binder;
use super::grouping::Grouping;
use super::items::Items;
use super::scope::{Field, Names};
use crate::algebra::marks::{BareColumn, Mark};
use crate::algebra::{NodeId, Slot};
use crate::catalog::effects::{Mention, Origin};
use crate::names::Lacked;
use crate::parse::place_of;

/// The first word of a query.
pub fn start_of(body: &SetExpr) -> Option<Span> {
    match body {
        SetExpr::Select(select) => place_of(select.select_token.0.span),
        SetExpr::Query(query) => start_of(&query.body),
        SetExpr::SetOperation { left, .. } => start_of(left),
        other => place_of(other.span()),
    }
}

/// A table with its alias, or the alias or the first word of a subquery.
pub fn place_of_item(factor: &TableFactor) -> Option<Span> {
    match factor {
        TableFactor::Derived {
            alias: Some(alias), ..
        } => place_of(alias.name.span),
        TableFactor::Derived { subquery, .. } => start_of(&subquery.body),
        TableFactor::NestedJoin { .. } => None,
        other => place_of(other.span()),
    }
}

impl Binder<'_> {
    /// Says that the names to come stand in a part of a query.
    pub(super) fn look_at(&mut self, part: sqlparser::tokenizer::Span) {
        self.focus = place_of(part).or(self.focus);
    }

    pub(super) fn mentions(&mut self, mention: Mention) {
        if let Some(place) = self.focus {
            self.bound.effects.mentions.entry(mention).or_insert(place);
        }
    }

    pub(super) fn use_column(&mut self, column: Origin) {
        if self.bound.effects.uses.insert(column.clone()) {
            self.mentions(Mention::Column(column));
        }
    }

    /// A problem that is a name which the schema lacks.
    pub(super) fn lacks(&mut self, lacked: Lacked, problem: String) {
        self.note_missing(lacked, &problem);
        self.problem(problem);
    }

    pub(super) fn note_missing(&mut self, lacked: Lacked, message: &str) {
        if let Some(place) = self.focus {
            let missing = self.bound.effects.missing.entry(message.to_owned());
            missing.or_insert((lacked, place));
        }
    }

    pub(super) fn mark(&mut self, node: NodeId, mark: Option<Mark>) {
        self.bound.marks.extend(mark.map(|mark| (node, mark)));
    }

    /// From here on, notes whether any column of an operand of a join is mentioned.
    pub(super) fn watch(&mut self, operand: NodeId, slots: Vec<Slot>) {
        self.bound.unmentioned.insert(operand);
        for slot in slots {
            self.watched.entry(slot).or_default().push(operand);
        }
    }

    pub(super) fn touch(&mut self, fields: &[Field]) {
        for operand in fields
            .iter()
            .filter_map(|it| self.watched.get(&it.slot))
            .flatten()
        {
            self.bound.unmentioned.remove(operand);
        }
    }

    pub(super) fn mark_grouping(&mut self, node: NodeId, marks: Vec<Mark>, names: &Names) {
        let is_notable = |mark: &Mark| match mark {
            Mark::Aggregate(call) => !call.inputs.is_empty() && names.ranges.len() > 1,
            other => matches!(other, Mark::Ungrouped(_)),
        };
        for mark in marks
            .iter()
            .filter(|_| !self.catalog.dialect.queries().has_loose_grouping)
        {
            let Mark::Ungrouped(column) = mark else {
                continue;
            };
            let fields = names.ranges.iter().flat_map(|it| &it.fields);
            let origin = fields
                .filter(|it| it.slot == column.slot)
                .find_map(|it| it.origin.as_ref());
            if let Some(&Origin::Stored(table, _)) = origin {
                self.bound.effects.relies_on_key.insert(table);
            }
        }
        self.bound
            .groupings
            .extend(marks.iter().any(is_notable).then_some(node));
        self.bound
            .marks
            .extend(marks.into_iter().map(|mark| (node, mark)));
    }

    /// The marks of a grouping. The items before `written` come from the select list and ORDER BY.
    pub(super) fn grouping_marks(
        select: &Select,
        grouping: &Grouping,
        items: &Items,
        written: usize,
        names: &Names,
    ) -> Vec<Mark> {
        let Grouping::Keys(keys) = grouping else {
            return Vec::new();
        };
        let readings = items
            .all
            .iter()
            .map(|it| it.computation.as_ref().map(|it| &it.reading));
        let readings = Vec::from_iter(readings);
        let aggregates = readings.iter().flatten().flat_map(|it| &it.aggregates);
        let aggregates = aggregates.chain(&items.late_aggregates).cloned();
        let mut marks = Vec::from_iter(aggregates.map(Mark::Aggregate));
        if keys.is_empty() && marks.is_empty() {
            return marks;
        }
        let key_slots = items.slots(keys);
        // An expression may be built on one of GROUP BY, which then hides its columns.
        let in_keys = Vec::from_iter(
            keys.iter()
                .filter_map(|&at| readings[at])
                .flat_map(|it| it.slots()),
        );
        for (item, reading) in items.all.iter().zip(&readings).take(items.shown) {
            let (slot, functions) = (item.field.slot, Vec::new());
            let own = item.field.place.filter(|_| names.has_slot(slot));
            let bare = match reading {
                _ if key_slots.contains(&slot) => Vec::new(),
                Some(reading) => reading
                    .bare
                    .iter()
                    .filter(|it| !in_keys.contains(&it.slot))
                    .cloned()
                    .collect(),
                None => Vec::from_iter(own.map(|place| BareColumn {
                    slot,
                    functions,
                    place,
                })),
            };
            let ungrouped = bare.into_iter().filter(|it| !key_slots.contains(&it.slot));
            marks.extend(ungrouped.map(Mark::Ungrouped));
        }
        let texts: &[Expr] = match &select.group_by {
            GroupByExpr::Expressions(texts, _) if texts.len() == keys.len() => texts,
            _ => &[],
        };
        let has_late_clause = select.having.is_some()
            || select.qualify.is_some()
            || items.all.iter().any(|it| it.has_window());
        let shown = || readings[..written].iter().flatten();
        for (nth, (text, &at)) in texts.iter().zip(keys).enumerate() {
            let Some(place) = place_of(text.span()) else {
                continue;
            };
            let slot = key_slots[nth];
            let own = readings[at].map_or(vec![slot], |it| it.slots());
            let is_needed = at < written
                || has_late_clause
                || shown().any(|it| it.args.iter().any(|it| own.contains(it)));
            marks.extend((nth == 0).then_some(Mark::Grouped(place)));
            marks.push(Mark::GroupItem(slot, !is_needed, place));
        }
        marks
    }
}
