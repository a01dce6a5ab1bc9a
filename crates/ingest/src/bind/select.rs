//! One SELECT, in the order in which it is evaluated: filter, group, windows, DISTINCT.

use dlx_syntax::Value;
use sqlparser::ast::{
    self, Distinct, Expr, OrderBy, OrderByKind, Select, SelectFlavor, SelectItem, Spanned,
    TopQuantity,
};

use super::Binder;
use super::conditions::{conjuncts, is_null, literal, sides, unnested};
use super::expression::Reading;
use super::formula::Trace;
use super::query::is_at_most_one;
use super::scope::{Field, Output, Scope};
use super::wildcard::Shown;
use super::window::Over;
use crate::Dialect;
use crate::algebra::marks::{AggregateCall, Mark};
use crate::algebra::{Computed, Condition, Kept, Node, NodeId, Slot};
use crate::parse::place_of;
use crate::types::SqlType;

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
    pub fn has_aggregate(&self) -> bool {
        self.computation
            .as_ref()
            .is_some_and(|it| it.reading.has_aggregate)
    }

    pub fn has_window(&self) -> bool {
        self.computation
            .as_ref()
            .is_some_and(|it| it.reading.has_window)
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
    /// The aggregates of HAVING and QUALIFY.
    pub late_aggregates: Vec<AggregateCall>,
}

impl Items {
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

/// A conjunct of HAVING or QUALIFY.
pub enum LateFilter {
    /// An item has this value.
    Constant(usize, Value),
    Other(Condition),
}

impl Binder<'_> {
    pub(super) fn select(
        &mut self,
        select: &Select,
        order_by: Option<&OrderBy>,
        outer: Option<&Scope<'_>>,
    ) -> Output {
        let (source, filters) = self.select_source(select, outer);
        let mut scope = Scope::new(&source.names, outer);
        let mut items = match select.flavor {
            SelectFlavor::FromFirstNoSelect => {
                self.select_list(&[SelectItem::Wildcard(Default::default())], &scope)
            }
            _ => self.select_list(&select.projection, &scope),
        };
        let aliases: Vec<_> = items.all.iter().map(|item| item.field.clone()).collect();
        scope.aliases = &aliases;
        let mut conditions = self.conditions(&filters, &scope);
        self.mention(&select.named_window, &scope);
        self.mention(&select.top, &scope);
        if let Some(OrderByKind::Expressions(keys)) = order_by.map(|it| &it.kind) {
            keys.iter()
                .for_each(|key| _ = self.sort_key(&key.expr, &mut items, &scope));
        }
        let distinct_on = match &select.distinct {
            Some(Distinct::On(keys)) => Some(Vec::from_iter(
                keys.iter()
                    .map(|key| self.sort_key(key, &mut items, &scope)),
            )),
            _ => None,
        };
        let written = items.all.len();
        let grouping = self.grouping(select, &mut items, &scope);
        let mut late = Vec::new();
        let has_aggregate = self.having(
            select,
            &grouping,
            &mut items,
            &scope,
            &mut conditions,
            &mut late,
        );
        for conjunct in conjuncts(select.qualify.as_ref()) {
            late.push(self.late_filter(conjunct, &mut items, &scope).0);
        }
        self.add_window_keys(select, &mut items, &scope);

        let mut node = self.filtered(source.node, conditions);
        let is_aggregated = has_aggregate || items.all.iter().any(Item::has_aggregate);
        let marks = Self::grouping_marks(select, &grouping, &items, written, &source.names);
        node = self.grouped(node, grouping, is_aggregated, &mut items);
        self.mark_grouping(node, marks, &source.names);
        node = self.computed(node, &mut items, |it| !it.has_window());
        node = self.windows(node, &mut items);
        let condition = |filter| match filter {
            LateFilter::Constant(at, value) => Condition::Constant(items.all[at].field.slot, value),
            LateFilter::Other(condition) => condition,
        };
        node = self.filtered(node, late.into_iter().map(condition).collect());
        self.finish_select(select, node, items, distinct_on)
    }

    fn finish_select(
        &mut self,
        select: &Select,
        node: NodeId,
        mut items: Items,
        distinct_on: Option<Vec<usize>>,
    ) -> Output {
        let kept = match (&select.distinct, distinct_on) {
            (_, Some(keys)) => {
                self.trace.push(Trace::Builtin("distinct_on".to_owned()));
                Some(Kept::OnePer("distinct_on", items.slots(&keys)))
            }
            (Some(Distinct::Distinct), _) if !items.is_open => Some(Kept::OnePer(
                "distinct",
                items.slots(&Vec::from_iter(0..items.shown)),
            )),
            _ => None,
        };
        items.all.truncate(items.shown);
        let output = self.project_some(
            node,
            items.all.into_iter().map(|item| item.field).collect(),
            items.is_open,
            kept,
        );
        if select.distinct == Some(Distinct::Distinct) {
            self.mark(
                output.node,
                place_of(select.select_token.0.span).map(Mark::Distinct),
            );
        }
        let Some(top) = &select.top else {
            return output;
        };
        let is_single = match &top.quantity {
            Some(TopQuantity::Constant(count)) => *count <= 1,
            Some(TopQuantity::Expr(count)) => is_at_most_one(count),
            None => false,
        };
        self.limit(output, is_single && !top.percent && !top.with_ties)
    }

    fn filtered(&mut self, input: NodeId, conditions: Vec<Condition>) -> NodeId {
        if conditions.is_empty() {
            input
        } else {
            self.add(Node::Select(input, conditions))
        }
    }

    pub(super) fn project(&mut self, input: NodeId, shown: Vec<Field>, is_open: bool) -> Output {
        self.project_some(input, shown, is_open, None)
    }

    fn project_some(
        &mut self,
        input: NodeId,
        shown: Vec<Field>,
        is_open: bool,
        kept: Option<Kept>,
    ) -> Output {
        let show = |it: &Field| Field {
            former_name: it.former_name.clone(),
            lineage: it.lineage.clone(),
            place: it.place,
            ..self.field(it.name.clone(), it.sql_type.clone())
        };
        let fields: Vec<_> = shown.iter().map(show).collect();
        let columns = fields
            .iter()
            .zip(&shown)
            .map(|(new, old)| (new.slot, old.slot))
            .collect();
        let node = self.add(match kept {
            Some(kept) => Node::Reduce(input, columns, kept),
            None => Node::Project(input, columns),
        });
        Output {
            node,
            fields,
            is_open,
        }
    }

    fn select_list(&mut self, projection: &[SelectItem], scope: &Scope<'_>) -> Items {
        let mut items = Items::default();
        // The warehouses let an item use the names of those before it, and MySQL a subquery in one.
        let sees_earlier = matches!(
            self.dialect(),
            Dialect::Snowflake | Dialect::Duckdb | Dialect::Mysql
        );
        let mut earlier = Vec::new();
        for item in projection {
            let scope = &Scope {
                aliases: &earlier,
                ..*scope
            };
            let place = place_of(match item {
                SelectItem::ExprWithAlias { expr, alias } if place_of(expr.span()).is_none() => {
                    alias.span
                }
                SelectItem::ExprWithAlias { expr, .. } => expr.span(),
                other => other.span(),
            });
            self.focus = place.or(self.focus);
            let (shown, is_open) = self.shown_by(item, scope);
            items.is_open |= is_open;
            for column in shown {
                let at = items.add(match column {
                    Shown::Field(field) => Item {
                        field,
                        computation: None,
                    },
                    Shown::Expression(expr, alias) => self.item(expr, alias, scope),
                });
                items.all[at].field.place = place;
            }
            if sees_earlier && matches!(item, SelectItem::ExprWithAlias { .. }) {
                earlier.extend(items.all.last().map(|it| it.field.clone()));
            }
        }
        Items {
            shown: items.all.len(),
            ..items
        }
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
        let column = |(value, nth)| self.item(value, Some(format!("column{nth}")), scope);
        let mut items = Items {
            all: values.iter().zip(1..).map(column).collect(),
            ..Items::default()
        };
        let node = self.add(Node::Single);
        let node = self.computed(node, &mut items, |_| true);
        self.project(
            node,
            items.all.into_iter().map(|it| it.field).collect(),
            false,
        )
    }

    pub(super) fn item(&mut self, expr: &Expr, alias: Option<String>, scope: &Scope<'_>) -> Item {
        let reading = self.read(expr, scope);
        if let Some(mut field) = self.column(expr, scope).cloned() {
            field.lineage = reading.lineage;
            if let Some(alias) = alias {
                (field.name, field.former_name) = (alias, None);
            }
            return Item {
                field,
                computation: None,
            };
        }
        let (name, constant) = (
            alias.unwrap_or_else(|| self.default_name(expr)),
            self.constant(expr),
        );
        let sql_type = match literal(expr) {
            Some(value) if is_null(&value) => SqlType::null(),
            _ => self.type_of(expr, scope),
        };
        Item {
            field: Field {
                lineage: reading.lineage.clone(),
                ..self.field(name, sql_type)
            },
            computation: Some(Computation {
                reading,
                constant,
                over: self.over(expr),
            }),
        }
    }

    /// A literal, also under the casts that pg_dump gives NULLs and texts.
    fn constant(&self, expr: &Expr) -> Option<Value> {
        let Expr::Cast {
            expr: operand,
            data_type,
            ..
        } = unnested(expr)
        else {
            // To Oracle an empty text is NULL.
            let is_null = self.dialect() == Dialect::Oracle && literal(expr) == Some("".into());
            return match is_null {
                true => literal(&Expr::value(ast::Value::Null)),
                false => literal(expr),
            };
        };
        let target = self.cast_type(data_type);
        let room = target
            .name
            .strip_prefix("varchar(")
            .and_then(|it| it.trim_end_matches(')').parse().ok());
        literal(operand).filter(|value| match value {
            Value::Symbol(text) => {
                matches!(&*target.name, "text" | "varchar") || room >= Some(text.len())
            }
            other => is_null(other),
        })
    }

    /// A key of ORDER BY or DISTINCT ON, where a bare name means a select item before a column.
    fn sort_key(&mut self, key: &Expr, items: &mut Items, scope: &Scope<'_>) -> usize {
        let selected = match key {
            Expr::Identifier(name) => items.named(&self.fold(name)),
            _ => items.numbered(key),
        };
        let at = selected.unwrap_or_else(|| items.find_or_add(self.item(key, None, scope)));
        self.filters_by(&items.all[at].field.lineage);
        at
    }

    /// Also gives whether the conjunct has an aggregate.
    pub(super) fn late_filter(
        &mut self,
        conjunct: &Expr,
        items: &mut Items,
        scope: &Scope<'_>,
    ) -> (LateFilter, bool) {
        let mut reading = self.read(conjunct, scope);
        self.filters_by(&reading.lineage);
        items.late_aggregates.append(&mut reading.aggregates);
        let has_aggregate = reading.has_aggregate;
        if let Some((tested, value)) = sides(conjunct).filter(|(tested, value)| {
            literal(value).is_some() && !matches!(unnested(tested), Expr::Subquery(_))
        }) {
            let alias = self
                .name_parts(tested)
                .filter(|it| it.len() == 1 && self.column(tested, scope).is_none())
                .and_then(|it| items.named(&it[0]));
            // Only a count or a rank is sure to be the same when it is written twice.
            let is_count = reading.formula.builtins.iter().all(|it| {
                matches!(
                    &**it,
                    "=" | "count" | "window" | "row_number" | "rank" | "dense_rank"
                )
            });
            let at = alias.or_else(|| {
                (is_count && (has_aggregate || reading.has_window))
                    .then(|| items.find_or_add(self.item(tested, None, scope)))
            });
            if let Some((at, value)) = at.and_then(|at| {
                Some((
                    at,
                    self.compared_constant(value, &items.all[at].field.sql_type)?,
                ))
            }) {
                return (LateFilter::Constant(at, value), has_aggregate);
            }
        }
        // Its arguments are columns from before the grouping.
        (reading.args, reading.formula.term) = (Vec::new(), None);
        reading.formula.text.insert_str(0, "having ");
        (
            LateFilter::Other(Condition::Holds(self.formula_call(reading))),
            has_aggregate,
        )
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
