//! The items of a select list, and the values that other clauses need beside them.

use dlx_syntax::Value;
use sqlparser::ast::{Expr, SelectItem, Spanned};

use super::Binder;
use super::ast::{each_expression, literal};
use super::expression::Reading;
use super::scope::{Field, Output, Scope, Unlisted};
use super::window::Over;
use crate::algebra::marks::AggregateCall;
use crate::algebra::{Computed, Node, NodeId, Slot};
use crate::catalog::term::Term;
use crate::dialects::queries::AliasScope;
use crate::parse::place_of;
use crate::types::{Capacity, Family, TEXT};

/// A column of the select list, or one that another clause needs.
pub struct Item {
    pub field: Field,
    /// `None` once the field is a column of the rows at hand.
    pub computation: Option<Computation>,
}

pub struct Computation {
    pub reading: Reading,
    pub constant: Option<Value>,
    pub over: Option<Over>,
}

impl Item {
    pub fn column(field: Field) -> Self {
        Self {
            field,
            computation: None,
        }
    }

    pub fn reading(&self) -> Option<&Reading> {
        Some(&self.computation.as_ref()?.reading)
    }

    pub fn has_aggregate(&self) -> bool {
        self.reading().is_some_and(|it| it.has_aggregate)
    }

    pub fn has_window(&self) -> bool {
        self.reading().is_some_and(|it| it.has_window)
    }

    fn is_same(&self, other: &Item) -> bool {
        match (&self.computation, &other.computation) {
            (Some(Computation { reading: a, .. }), Some(Computation { reading: b, .. })) => {
                a.formula.text == b.formula.text && a.slots() == b.slots()
            }
            _ => self.field.slot == other.field.slot,
        }
    }
}

/// The columns of a select list, and after them those that other clauses need.
#[derive(Default)]
pub struct Items {
    pub all: Vec<Item>,
    pub shown: usize,
    /// Whether a `*` has more columns than are known.
    pub is_open: bool,
    pub unlisted: Unlisted,
    /// The aggregates of HAVING and QUALIFY.
    pub late_aggregates: Vec<AggregateCall>,
}

impl Items {
    pub fn of(all: Vec<Item>) -> Self {
        Self {
            shown: all.len(),
            all,
            ..Self::default()
        }
    }

    /// Says that it shows more columns than are known.
    pub fn opened(self, unlisted: Unlisted) -> Self {
        Self {
            is_open: true,
            unlisted,
            ..self
        }
    }

    /// Adds the items of a later part of the select list.
    pub fn append(&mut self, later: Self) {
        self.all.extend(later.all);
        self.shown = self.all.len();
        self.is_open |= later.is_open;
        self.unlisted.add(&later.unlisted);
    }

    /// Gives the item's place. One that is there already is not added again.
    pub fn find_or_add(&mut self, item: Item) -> usize {
        self.all
            .iter()
            .position(|other| other.is_same(&item))
            .unwrap_or_else(|| self.add(item))
    }

    pub fn add(&mut self, item: Item) -> usize {
        self.all.push(item);
        self.all.len() - 1
    }

    pub fn slots(&self, places: &[usize]) -> Vec<Slot> {
        places.iter().map(|&at| self.all[at].field.slot).collect()
    }

    /// The select item that a number stands for.
    pub fn numbered(&self, expr: &Expr) -> Option<usize> {
        match literal(expr)? {
            Value::Int(nth) => usize::try_from(nth.checked_sub(1)?)
                .ok()
                .filter(|&at| at < self.shown && !self.is_open),
            _ => None,
        }
    }

    pub fn named(&self, name: &str) -> Option<usize> {
        self.all[..self.shown]
            .iter()
            .position(|item| item.field.name == name)
    }
}

impl Binder<'_> {
    pub(super) fn select_list(&mut self, projection: &[SelectItem], scope: &Scope<'_>) -> Items {
        let shares_names = self.dialect().queries().alias_scope != AliasScope::Nowhere;
        let (mut aliases, mut lists) = (Vec::new(), Vec::new());
        for at in self.order_of_items(projection) {
            let item = &projection[at];
            let place = place_of(match item {
                SelectItem::ExprWithAlias { expr, alias } if place_of(expr.span()).is_none() => {
                    alias.span
                }
                SelectItem::ExprWithAlias { expr, .. } => expr.span(),
                other => other.span(),
            });
            self.focus = place.or(self.focus);
            let mut shown = self.shown_by(
                item,
                &Scope {
                    aliases: &aliases,
                    ..*scope
                },
            );
            shown.all.iter_mut().for_each(|it| it.field.place = place);
            if shares_names && matches!(item, SelectItem::ExprWithAlias { .. }) {
                aliases.extend(shown.all.last().map(|it| it.field.clone()));
            }
            lists.push((at, shown));
        }
        lists.sort_by_key(|it| it.0);
        let mut items = Items::default();
        lists.into_iter().for_each(|it| items.append(it.1));
        items
    }

    /// Where an item may use the name of a later one, it is read after that.
    fn order_of_items(&self, projection: &[SelectItem]) -> Vec<usize> {
        let mut waiting = Vec::from_iter(0..projection.len());
        if self.dialect().queries().alias_scope != AliasScope::Anywhere {
            return waiting;
        }
        let alias = |item: &SelectItem| match item {
            SelectItem::ExprWithAlias { alias, .. } => Some(vec![self.fold(alias)]),
            _ => None,
        };
        let aliases = Vec::from_iter(projection.iter().map(alias));
        let needs = |item: &SelectItem| {
            let mut needed = Vec::new();
            each_expression(item, |expr| {
                let name = self.name_parts(expr);
                needed.extend(aliases.iter().position(|it| it.is_some() && *it == name));
            });
            needed
        };
        let (needs, mut order) = (Vec::from_iter(projection.iter().map(needs)), Vec::new());
        while !waiting.is_empty() {
            let is_ready = |&at: &usize| {
                needs[at]
                    .iter()
                    .all(|it| *it == at || !waiting.contains(it))
            };
            order.push(waiting.remove(waiting.iter().position(is_ready).unwrap_or(0)));
        }
        order
    }

    /// The columns of a RETURNING list.
    pub(super) fn returned(&mut self, list: &[SelectItem], scope: &Scope<'_>) -> Output {
        let (items, node) = (self.select_list(list, scope), self.add(Node::Single));
        self.project(
            node,
            items.all.into_iter().map(|it| it.field).collect(),
            items.is_open,
        )
    }

    /// A row of VALUES.
    pub(super) fn single_row(&mut self, values: &[Expr], scope: &Scope<'_>) -> Output {
        let mut items = Items::default();
        for value in values {
            items.append(self.shown_by_expression(value, Some(String::new()), scope));
        }
        let queries = self.dialect().queries();
        for (item, nth) in items.all.iter_mut().zip(queries.first_values_column..) {
            item.field.name = format!("{}{nth}", queries.values_prefix);
        }
        let node = self.add(Node::Single);
        let node = self.computed(node, &mut items, |_| true);
        self.project(
            node,
            items.all.into_iter().map(|it| it.field).collect(),
            items.is_open,
        )
    }

    pub(super) fn item(&mut self, expr: &Expr, alias: Option<String>, scope: &Scope<'_>) -> Item {
        let reading = self.read(expr, scope);
        if let Some(mut field) = self.column(expr, scope).cloned() {
            (field.lineage, field.is_hidden) = (reading.lineage, false);
            if let Some(alias) = alias {
                (field.name, field.former_name) = (alias, None);
            }
            return Item::column(field);
        }
        let over = self.over(expr, &reading.formula.term);
        let mut item =
            self.computed_item(reading, alias.unwrap_or_else(|| self.default_name(expr)));
        item.computation
            .iter_mut()
            .for_each(|it| it.over.clone_from(&over));
        item
    }

    pub(super) fn computed_item(&mut self, reading: Reading, name: String) -> Item {
        let term = &reading.formula.term;
        Item {
            field: Field {
                lineage: reading.lineage.clone(),
                ..self.field(name, term.sql_type.clone())
            },
            computation: Some(Computation {
                constant: self.constant(term),
                over: None,
                reading,
            }),
        }
    }

    /// A literal, also under the casts that pg_dump gives NULLs and texts.
    fn constant(&self, term: &Term) -> Option<Value> {
        let Some(operand) = term.cast_operand() else {
            return term.literal().cloned();
        };
        let (target, follows_session) =
            (&term.sql_type, self.dialect().types().text_follows_session);
        let is_unchanged = |value: &&Value| match (value, target.capacity) {
            _ if operand.sql_type.is_null() => true,
            (Value::Symbol(_), _) if term.builtin() == Some("typed_literal") && follows_session => {
                target.family == Family::Text
            }
            (Value::Symbol(_), Capacity::Unbounded) => target.is_of(TEXT),
            (Value::Symbol(text), Capacity::Bytes(room)) => {
                target.is_of(TEXT) && room >= text.len()
            }
            _ => false,
        };
        operand.literal().filter(is_unchanged).cloned()
    }

    /// Adds the items that are still to be computed and that pass a test.
    pub(super) fn computed(
        &mut self,
        input: NodeId,
        items: &mut Items,
        is_due: impl Fn(&Item) -> bool,
    ) -> NodeId {
        let column = |item: &mut Item| {
            let Computation {
                reading, constant, ..
            } = item.computation.take()?;
            let args = reading.slots();
            Some((
                item.field.slot,
                constant.map_or_else(
                    || Computed::Call(self.function(reading.formula), args),
                    Computed::Constant,
                ),
            ))
        };
        let columns = items
            .all
            .iter_mut()
            .filter(|it| is_due(it))
            .filter_map(column)
            .collect();
        self.bound.tree.extend(input, columns)
    }
}
