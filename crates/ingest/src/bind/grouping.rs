//! GROUP BY and HAVING.

use dlx_syntax::Value;
use indexmap::IndexSet;
use sqlparser::ast::{Expr, GroupByExpr, GroupByWithModifier, Select};

use super::Binder;
use super::conditions::{conjuncts, literal, unnested};
use super::formula::{Formula, Trace};
use super::scope::Scope;
use super::select::{Item, Items, LateFilter};
use crate::Dialect;
use crate::algebra::{Call, Condition, Node, NodeId};

/// What rows are grouped by. The keys are places among the items.
pub enum Grouping {
    /// With no keys, there is one group if there are aggregates.
    Keys(Vec<usize>),
    /// Subsets of the keys, each at most once.
    Rollup(Vec<usize>),
    Other,
}

fn is_grouping_set(key: &Expr) -> bool {
    match key {
        Expr::GroupingSets(_) | Expr::Cube(_) | Expr::Rollup(_) => true,
        Expr::Function(function) => {
            ["rollup", "cube"].contains(&&*function.name.to_string().to_ascii_lowercase())
        }
        _ => false,
    }
}

fn any_value(term: Option<Value>) -> Formula {
    Formula {
        text: if term.is_some() {
            "any_value($1)"
        } else {
            "any_value"
        }
        .to_owned(),
        builtins: ["any_value".to_owned()].into(),
        term,
        ..Formula::default()
    }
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
                let keys =
                    Vec::from_iter((0..items.shown).filter(|&at| {
                        !items.all[at].has_aggregate() && !items.all[at].has_window()
                    }));
                keys.iter()
                    .for_each(|&at| self.filters_by(&items.all[at].field.lineage));
                return if modifiers.is_empty() && !items.is_open {
                    Grouping::Keys(keys)
                } else {
                    Grouping::Other
                };
            }
        };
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
        let is_constant = |&at: &usize| {
            items.all[at]
                .computation
                .as_ref()
                .is_some_and(|it| it.reading.args.is_empty())
        };
        is_plain &= !(is_rolled && places.iter().any(is_constant));
        match (is_plain, is_rolled) {
            (true, true)
                if IndexSet::<_>::from_iter(items.slots(&places)).len() == places.len() =>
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

    /// Gives whether the keys are all understood.
    fn group_keys(
        &mut self,
        keys: &[&Expr],
        items: &mut Items,
        scope: &Scope<'_>,
        places: &mut Vec<usize>,
    ) -> bool {
        let mut is_plain = true;
        for &key in keys {
            let selected = match unnested(key) {
                Expr::Tuple(parts) => {
                    is_plain &= self.group_keys(&Vec::from_iter(parts), items, scope, places);
                    continue;
                }
                // Outside BigQuery, a column comes before a select item of the same name.
                Expr::Identifier(name)
                    if self.dialect() == Dialect::Bigquery
                        || self.column(key, scope).is_none() && !scope.names.is_open() =>
                {
                    items.named(&self.fold(name))
                }
                _ => items
                    .numbered(key)
                    .filter(|_| self.dialect() != Dialect::Oracle),
            };
            let at = selected.unwrap_or_else(|| {
                let item = self.item(key, None, scope);
                // More may stand for a select item's number than we take for one, such as `+1` or `0x1`.
                let is_number = item.computation.as_ref().is_some_and(|it| {
                    it.reading.args.is_empty()
                        && (self.dialect() == Dialect::Sqlite || items.is_open)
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
        // MySQL and SQLite let HAVING filter rows that are not grouped.
        let mut is_aggregated =
            select.having.is_some() && !matches!(self.dialect(), Dialect::Mysql | Dialect::Sqlite);
        for conjunct in conjuncts(select.having.as_ref()) {
            let is_key = |side| {
                self.column(side, scope)
                    .is_some_and(|it| keys.contains(&it.slot))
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
        // The others accept only items that the keys determine. MySQL and SQLite take any row's value.
        let takes_any = matches!(self.dialect(), Dialect::Mysql | Dialect::Sqlite);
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
            let reading = item.computation.take().map(|it| it.reading);
            let (formula, args) = match reading {
                Some(reading) if reading.has_aggregate => {
                    (reading.formula.clone(), reading.slots())
                }
                // A bare column has the value of some row.
                None => (
                    any_value(Some(Value::List(
                        Some("any_value".to_owned()),
                        vec![Value::Int(1)],
                    ))),
                    vec![item.field.slot],
                ),
                Some(_) => (any_value(None), Vec::new()),
            };
            self.trace
                .extend(formula.builtins.iter().cloned().map(Trace::Builtin));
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

    /// Under ROLLUP and its kin, a grouped column is NULL in some rows whatever it was before.
    fn roll_up(&mut self, input: NodeId, keys: &[usize], items: &mut Items) -> NodeId {
        let key_slots = items.slots(keys);
        let mut input = self.computed(input, items, |it| key_slots.contains(&it.field.slot));
        let mut slots = self.bound.tree.slots(keys.len());
        // Anything but a key or a lone aggregate may hide a function that multiplies rows.
        let is_plain = items.all.iter().all(|it| {
            key_slots.contains(&it.field.slot)
                || it.has_aggregate()
                    && it.computation.as_ref().is_some_and(|it| {
                        it.reading.formula.builtins.len() == 1
                            && it.reading.formula.routines.is_empty()
                    })
        });
        for item in items.all.iter_mut().filter(|it| !it.has_window()) {
            item.computation = None;
            item.field.slot = key_slots
                .iter()
                .position(|&key| key == item.field.slot)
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
