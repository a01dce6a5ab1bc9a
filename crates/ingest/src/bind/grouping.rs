//! GROUP BY and HAVING.

use indexmap::IndexSet;
use sqlparser::ast::{Expr, GroupByExpr, GroupByWithModifier, Select};

use super::Binder;
use super::ast::{call_of, conjuncts, literal, unnested};
use super::items::{Item, Items};
use super::scope::{Field, Scope};
use super::select::LateFilter;
use crate::algebra::{Call, Condition, Node, NodeId, Slot};
use crate::catalog::Formula;
use crate::catalog::term::{Kind, Over, Term};
use crate::types::SqlType;

/// What rows are grouped by. The keys are places among the items.
pub enum Grouping {
    /// With no keys, there is one group if there are aggregates.
    Keys(Vec<usize>),
    /// Subsets of the keys, each at most once.
    Rollup(Vec<usize>),
    Other,
}

fn is_grouping_set(key: &Expr) -> bool {
    matches!(key, Expr::GroupingSets(_) | Expr::Cube(_) | Expr::Rollup(_))
        || call_of(key, &["rollup", "cube"]).is_some()
}

/// What tells one key from another once the database has dropped the casts that do nothing.
fn outline(item: &Item) -> (Vec<Slot>, Vec<String>) {
    let Some(reading) = item.reading() else {
        return (vec![item.field.slot], Vec::new());
    };
    let word = |node: &Term| match &node.kind {
        Kind::Literal(value) => Some(value.to_string()),
        _ => node
            .builtin()
            .filter(|it| !node.is_cast() && *it != "collate")
            .map(str::to_owned),
    };
    (
        reading.slots(),
        reading.formula.term.nodes().filter_map(word).collect(),
    )
}

impl Binder<'_> {
    pub(super) fn grouping(
        &mut self,
        select: &Select,
        items: &mut Items,
        scope: &Scope<'_>,
    ) -> Grouping {
        let (keys, modifiers) = match &select.group_by {
            GroupByExpr::Expressions(keys, modifiers) => (keys, modifiers),
            GroupByExpr::All(modifiers) => {
                let keys = self.implied_keys(select, items, scope);
                return keys
                    .filter(|_| modifiers.is_empty())
                    .map_or(Grouping::Other, Grouping::Keys);
            }
        };
        self.mention(modifiers, scope);
        let (keys, is_rolled): (Vec<&Expr>, _) = match (&keys[..], &modifiers[..]) {
            ([Expr::Rollup(sets) | Expr::Cube(sets)], []) => {
                (sets.iter().flatten().collect(), true)
            }
            (keys, modifiers) => (
                keys.iter().collect(),
                modifiers == [GroupByWithModifier::Rollup],
            ),
        };
        let mut places = Vec::new();
        let mut is_plain = self.group_keys(&keys, items, scope, &mut places);
        // MariaDB leaves a constant as it is in a subtotal.
        let is_constant =
            |&at: &usize| items.all[at].reading().is_some_and(|it| it.args.is_empty());
        is_plain &= !(is_rolled && places.iter().any(is_constant));
        match (is_plain, is_rolled) {
            (true, true)
                if IndexSet::<_>::from_iter(places.iter().map(|&at| outline(&items.all[at])))
                    .len()
                    == places.len() =>
            {
                Grouping::Rollup(places)
            }
            // `GROUP BY ()` groups even without an aggregate.
            (true, false) if modifiers.is_empty() && places.is_empty() == keys.is_empty() => {
                Grouping::Keys(places)
            }
            _ => Grouping::Other,
        }
    }

    /// The keys of GROUP BY ALL, if all databases that have it agree on them. They leave constants
    /// out, and differ on columns that stand only in HAVING, in a window or beside an aggregate.
    fn implied_keys(
        &mut self,
        select: &Select,
        items: &Items,
        scope: &Scope<'_>,
    ) -> Option<Vec<usize>> {
        let shown = &items.all[..items.shown];
        let is_key = |item: &Item| {
            item.reading()
                .is_none_or(|it| !it.has_aggregate && !it.has_window && !it.args.is_empty())
        };
        let keys = Vec::from_iter((0..shown.len()).filter(|&at| is_key(&shown[at])));
        keys.iter()
            .for_each(|&at| self.filters_by(&shown[at].field.lineage));
        let slots = items.slots(&keys);
        let late = [&select.having, &select.qualify].into_iter().flatten();
        let late = Vec::from_iter(late.map(|it| self.read(it, scope)));
        let others = items
            .all
            .iter()
            .enumerate()
            .filter(|it| !keys.contains(&it.0));
        let is_settled = |(at, item): (usize, &Item)| match item.reading() {
            Some(reading) if reading.has_aggregate || reading.has_window || at >= items.shown => {
                reading.bare.iter().all(|it| slots.contains(&it.slot))
            }
            Some(reading) => reading.formula.term.nodes().all(Term::is_plain_node),
            None => slots.contains(&item.field.slot),
        };
        let is_known = !items.is_open
            && others.clone().all(is_settled)
            && late
                .iter()
                .flat_map(|it| &it.bare)
                .all(|it| slots.contains(&it.slot))
            && (!keys.is_empty() || shown.iter().any(Item::has_aggregate));
        is_known.then_some(keys)
    }

    /// Gives whether the keys are all understood.
    fn group_keys(
        &mut self,
        keys: &[&Expr],
        items: &mut Items,
        scope: &Scope<'_>,
        places: &mut Vec<usize>,
    ) -> bool {
        let (mut is_plain, queries) = (true, self.dialect().queries());
        for &key in keys {
            let selected = match unnested(key) {
                Expr::Tuple(parts) => {
                    is_plain &= self.group_keys(&Vec::from_iter(parts), items, scope, places);
                    continue;
                }

                Expr::Identifier(name)
                    if queries.groups_by_alias_first
                        || self.column(key, scope).is_none() && !scope.names.is_open() =>
                {
                    self.account_for(name);
                    items.named(&self.fold(name))
                }
                _ => items.numbered(key).filter(|_| queries.groups_by_position),
            };
            let at = selected.unwrap_or_else(|| {
                let item = self.item(key, None, scope);
                // More may stand for a select item's number than we take for one, such as `+1` or `0x1`.
                let is_number = item.reading().is_some_and(|it| {
                    it.args.is_empty() && (queries.has_loose_positions || items.is_open)
                });
                is_plain &= !is_number && !is_grouping_set(unnested(key));
                items.find_or_add(item)
            });
            self.filters_by(&items.all[at].field.lineage);
            places.push(at);
        }
        is_plain
    }

    /// A conjunct over the keys alone filters the rows before they are grouped just as well. Gives
    /// whether HAVING makes the query an aggregate.
    pub(super) fn having(
        &mut self,
        select: &Select,
        grouping: &Grouping,
        items: &mut Items,
        scope: &Scope<'_>,
        early: &mut Vec<Condition>,
        late: &mut Vec<LateFilter>,
    ) -> bool {
        let keys = match grouping {
            Grouping::Keys(keys) => items.slots(keys),
            _ => Vec::new(),
        };

        let mut is_aggregated =
            select.having.is_some() && !self.dialect().queries().has_loose_grouping;
        for conjunct in conjuncts(select.having.as_ref()) {
            let is_key = |side| {
                // A select item may hide a column of its name here.
                let is_hidden = |it: &Field| {
                    scope
                        .alias(&it.name)
                        .is_some_and(|item| item.slot != it.slot)
                };
                self.column(side, scope)
                    .is_some_and(|it| keys.contains(&it.slot) && !is_hidden(it))
            };
            let is_of_keys = match unnested(conjunct) {
                Expr::BinaryOp { left, right, .. } => {
                    is_key(left) && (is_key(right) || literal(right).is_some())
                }
                Expr::IsNotNull(operand) | Expr::IsNull(operand) => is_key(operand),
                _ => false,
            };
            if is_of_keys {
                early.extend(self.conditions(&[conjunct], scope));
            } else {
                let (filter, has_aggregate) = self.late_filter(conjunct, items, scope);
                late.push(filter);
                is_aggregated |= has_aggregate;
            }
        }
        is_aggregated
    }

    /// Groups the rows, if the query does. Every item but the windows then is one of their columns.
    pub(super) fn grouped(
        &mut self,
        input: NodeId,
        grouping: Grouping,
        is_aggregated: bool,
        items: &mut Items,
    ) -> NodeId {
        match grouping {
            Grouping::Keys(keys) if keys.is_empty() && !is_aggregated => input,
            Grouping::Keys(keys) => self.group(input, &keys, items),
            Grouping::Rollup(keys) => self.roll_up(input, &keys, items),
            Grouping::Other => self.roll_up(input, &[], items),
        }
    }

    fn group(&mut self, input: NodeId, keys: &[usize], items: &mut Items) -> NodeId {
        let keys = items.slots(keys);
        // A strict database accepts only items that the keys determine.
        let takes_any = self.dialect().queries().has_loose_grouping;
        let is_of_keys = |item: &Item| {
            let args = item.computation.as_ref().map(|it| it.reading.slots());
            keys.contains(&item.field.slot)
                || !item.has_aggregate()
                    && (!takes_any
                        || args.is_some_and(|it| it.iter().all(|arg| keys.contains(arg))))
        };
        let (mut shown, mut aggregates) =
            (IndexSet::<_>::from_iter(keys.iter().copied()), Vec::new());
        for item in items.all.iter_mut().filter(|it| !it.has_window()) {
            if is_of_keys(item) {
                shown.insert(item.field.slot);
                continue;
            }
            let (formula, args) = match item.computation.take().map(|it| it.reading) {
                Some(mut reading) if reading.has_aggregate => {
                    if keys.is_empty() && !reading.bare.is_empty() {
                        self.pick_bare_columns(&mut reading.formula.term);
                    }
                    (reading.formula, reading.args)
                }
                // It has the value of some row.
                None => (
                    self.any_value(Some(&item.field.sql_type)),
                    vec![item.field.slot],
                ),
                Some(reading) => {
                    let mut formula = self.any_value(None);
                    let calls = reading
                        .formula
                        .term
                        .nodes()
                        .filter(|it| !it.is_plain_node());
                    formula
                        .term
                        .extras
                        .extend(calls.map(|it| Term::leaf(it.kind.clone(), SqlType::default())));
                    (formula, Vec::new())
                }
            };
            item.field.slot = self.bound.tree.slot();
            aggregates.push((item.field.slot, Call(self.function(formula), args)));
        }
        let input = self.computed(input, items, |it| !it.has_window());
        self.add(Node::Group {
            input,
            keys,
            shown: shown.into_iter().collect(),
            aggregates,
        })
    }

    /// A column beside an aggregate has the value of some row too, and is NULL if there is none.
    fn pick_bare_columns(&mut self, term: &mut Term) {
        let mut waiting = vec![term];
        while let Some(node) = waiting.pop() {
            if matches!(node.kind, Kind::Parameter(..)) {
                let mut picked = self.any_value(Some(&node.sql_type)).term;
                picked.sql_type = node.sql_type.clone();
                picked.operands = vec![std::mem::take(node)];
                *node = picked;
            } else if node.call().is_none_or(|it| it.over != Over::Group) {
                waiting.extend(node.operands.iter_mut().chain(&mut node.extras));
            }
        }
    }

    /// The value in some row of a group: of a column of this type, or else of an expression.
    fn any_value(&mut self, column: Option<&SqlType>) -> Formula {
        let mut term = self.implied_call("any_value", &[column.unwrap_or(&SqlType::default())]);
        if let Kind::Call(call) = &mut term.kind {
            call.over = Over::Group;
        }
        let text = match column {
            Some(_) => "any_value($1)",
            None => {
                term.operands = vec![Term::default()];
                "any_value"
            }
        };
        Formula::implied(text.to_owned(), term)
    }

    /// Under ROLLUP and its kin, a grouped column is NULL in some rows whatever it was before.
    fn roll_up(&mut self, input: NodeId, keys: &[usize], items: &mut Items) -> NodeId {
        let key_slots = items.slots(keys);
        let mut input = self.computed(input, items, |it| key_slots.contains(&it.field.slot));
        let mut slots = self.bound.tree.slots(keys.len());
        // Anything but a key or a lone aggregate may hide a function that multiplies rows.
        let is_lone_aggregate = |term: &Term| {
            term.has_trait("aggregate") && term.nodes().skip(1).all(Term::is_plain_node)
        };
        // MariaDB makes only one of two copies of a key NULL in a subtotal.
        let copies = |key: &Slot| {
            items.all[..items.shown]
                .iter()
                .filter(|it| it.field.slot == *key)
                .count()
        };
        let has_copies = self.dialect().queries().has_loose_grouping
            && key_slots.iter().any(|it| copies(it) > 1);
        let is_plain = !has_copies
            && items.all.iter().all(|it| {
                key_slots.contains(&it.field.slot)
                    || it
                        .reading()
                        .is_some_and(|it| is_lone_aggregate(&it.formula.term))
            });
        for item in items.all.iter_mut().filter(|it| !it.has_window()) {
            item.computation = None;
            item.field.slot = key_slots
                .iter()
                .position(|&key| key == item.field.slot && !has_copies)
                .map_or_else(|| self.bound.tree.slot(), |at| slots[at]);
            slots.extend((!slots.contains(&item.field.slot)).then_some(item.field.slot));
        }
        if keys.is_empty() || !is_plain {
            return self.add(Node::Unmodelled(vec![input], slots));
        }
        input = self.add(Node::Project(
            input,
            key_slots.into_iter().map(|slot| (slot, slot)).collect(),
        ));
        self.add(Node::Rollup(input, slots))
    }
}
