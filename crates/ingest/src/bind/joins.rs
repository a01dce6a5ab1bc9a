//! Joins between the items of FROM.

use sqlparser::ast::{Join, JoinConstraint, JoinOperator, TableFactor, TableWithJoins};

use super::Binder;
use super::conditions::conjuncts;
use super::expression::Reading;
use super::formula::{Formula, TraceStart};
use super::scope::{Field, Names, Range, Scope};
use crate::Dialect;
use crate::algebra::{Call, Computed, Condition, Node, NodeId, Padding};
use crate::emit::missing::Lacked;

/// Some items of FROM, joined.
pub struct Source {
    pub node: NodeId,
    pub names: Names,
}

/// What an item of FROM can see: the enclosing query, and if it is lateral, the items before it.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub outer: Option<&'a Scope<'a>>,
    pub lateral: Option<&'a Scope<'a>>,
}

pub const INNER: Padding = Padding {
    left: false,
    right: false,
};

impl Binder<'_> {
    pub(super) fn from(&mut self, items: &[TableWithJoins], outer: Option<&Scope<'_>>) -> Source {
        let mut joined: Option<Source> = None;
        for item in items {
            joined = Some(match joined {
                None => self.joins(
                    item,
                    Context {
                        outer,
                        lateral: outer,
                    },
                ),
                // In SQLite a comma is a join like any other, and binds as tightly.
                Some(left) if self.dialect() == Dialect::Sqlite => {
                    let context = Context {
                        outer,
                        lateral: outer,
                    };
                    let first =
                        self.join(left, &item.relation, &JoinConstraint::None, INNER, context);
                    self.further_joins(first, &item.joins, context)
                }
                Some(left) => {
                    let (before, start) = (Scope::new(&left.names, outer), self.start_trace());
                    let right = self.joins(
                        item,
                        Context {
                            outer,
                            lateral: Some(&before),
                        },
                    );
                    self.join_sources(
                        left,
                        (right, start),
                        &JoinConstraint::None,
                        INNER,
                        Context {
                            outer,
                            lateral: outer,
                        },
                    )
                }
            });
        }
        joined.unwrap_or_else(|| Source {
            node: self.add(Node::Single),
            names: Names::default(),
        })
    }

    pub(super) fn joins(&mut self, item: &TableWithJoins, context: Context<'_>) -> Source {
        let first = self.factor(&item.relation, context);
        self.further_joins(first, &item.joins, context)
    }

    fn further_joins(&mut self, first: Source, joins: &[Join], context: Context<'_>) -> Source {
        joins.iter().fold(first, |source, join| {
            let (constraint, left, right) = match &join.join_operator {
                JoinOperator::Join(on)
                | JoinOperator::Inner(on)
                | JoinOperator::CrossJoin(on)
                | JoinOperator::StraightJoin(on) => (on, false, false),
                JoinOperator::CrossApply | JoinOperator::OuterApply => {
                    let right = join.join_operator == JoinOperator::OuterApply;
                    return self.apply(
                        source,
                        &join.relation,
                        Padding { left: false, right },
                        context,
                    );
                }
                JoinOperator::Semi(on)
                | JoinOperator::LeftSemi(on)
                | JoinOperator::Anti(on)
                | JoinOperator::LeftAnti(on) => {
                    let (node, names) = (source.node, source.names.clone());
                    self.join(source, &join.relation, on, INNER, context);
                    return Source {
                        node: self.unknown_filter(node),
                        names,
                    };
                }
                JoinOperator::AsOf {
                    match_condition,
                    constraint,
                } => {
                    let joined = self.join(
                        source,
                        &join.relation,
                        constraint,
                        Padding {
                            left: false,
                            right: true,
                        },
                        context,
                    );
                    self.mention(match_condition, &Scope::new(&joined.names, context.outer));
                    return Source {
                        node: self.add(Node::Unmodelled(vec![joined.node], joined.names.slots())),
                        ..joined
                    };
                }
                JoinOperator::Left(on) | JoinOperator::LeftOuter(on) => (on, false, true),
                JoinOperator::Right(on) | JoinOperator::RightOuter(on) => (on, true, false),
                JoinOperator::FullOuter(on) => (on, true, true),
                _ => {
                    self.problem("it has a kind of join that is not supported");
                    self.is_doubted = true;
                    (&JoinConstraint::None, true, true)
                }
            };
            self.join(
                source,
                &join.relation,
                constraint,
                Padding { left, right },
                context,
            )
        })
    }

    /// APPLY is a lateral join with no condition.
    fn apply(
        &mut self,
        left: Source,
        right: &TableFactor,
        padding: Padding,
        context: Context<'_>,
    ) -> Source {
        let mut right = right.clone();
        if let TableFactor::Derived { lateral, .. } = &mut right {
            *lateral = true;
        }
        self.join(left, &right, &JoinConstraint::None, padding, context)
    }

    fn join(
        &mut self,
        left: Source,
        right: &TableFactor,
        constraint: &JoinConstraint,
        padding: Padding,
        context: Context<'_>,
    ) -> Source {
        let (before, start) = (Scope::new(&left.names, context.lateral), self.start_trace());
        let right = self.factor(
            right,
            Context {
                outer: context.outer,
                lateral: Some(&before),
            },
        );
        self.join_sources(left, (right, start), constraint, padding, context)
    }

    /// `start` is where the trace stood before the right side.
    fn join_sources(
        &mut self,
        left: Source,
        (mut right, start): (Source, TraceStart),
        constraint: &JoinConstraint,
        padding: Padding,
        context: Context<'_>,
    ) -> Source {
        let lateral = self.lateral_call(start, &left.names, &mut right);
        let mut shared = self.shared_columns(&left.names, &right.names, constraint);
        // MySQL reads a right join as a left join the other way round, and orders `*` so.
        let is_turned = self.dialect() == Dialect::Mysql && padding.left && !shared.is_empty();
        if self.dialect() == Dialect::Mysql {
            let first = if is_turned { &right.names } else { &left.names };
            shared.sort_by_key(|(a, b)| {
                first
                    .visible
                    .iter()
                    .position(|it| it.slot == a.slot || it.slot == b.slot)
            });
        }
        let is_left_join = padding.right && !padding.left;
        let optional = is_left_join.then(|| right.names.slots());
        let left_width = left.names.visible.len();
        let mut names = left.names;
        names.ranges.extend(right.names.ranges);
        names.visible.extend(right.names.visible);
        names
            .visible
            .rotate_left(if is_turned { left_width } else { 0 });

        let mut conditions = match constraint {
            JoinConstraint::On(predicate) => self.conditions(
                &conjuncts(Some(predicate)),
                &Scope::new(&names, context.outer),
            ),
            _ => Vec::new(),
        };
        for (a, b) in &shared {
            let are_alike = a.sql_type.compares_with(&b.sql_type);
            conditions.extend(are_alike.then_some(Condition::Equal(a.slot, b.slot)));
            let call = self.binary_call("=", [a, b], are_alike);
            conditions.push(Condition::Holds(call));
        }
        optional
            .into_iter()
            .for_each(|slots| self.watch(right.node, slots));
        let node = self.add(Node::Pair {
            left: left.node,
            right: right.node,
            conditions,
            padding,
            lateral,
        });
        let node = self.merge_columns(node, &mut names, shared, padding);
        if let JoinConstraint::UsingAlias(columns, alias) = constraint {
            let fields = names.visible.iter().take(columns.len()).cloned().collect();
            names.ranges.push(Range {
                name: self.fold(alias),
                fields,
                ..Range::default()
            });
        }
        Source { node, names }
    }

    /// The right side of a join as a function of the left side's columns, if it uses any.
    pub(super) fn lateral_call(
        &mut self,
        start: TraceStart,
        left: &Names,
        right: &mut Source,
    ) -> Option<Call> {
        let mut reading = Reading {
            formula: Formula {
                text: format!("lateral{}", self.place_mark()),
                ..Formula::default()
            },
            ..Reading::default()
        };
        let has_unresolved = self.sum_up(start, left, &mut reading);
        if reading.args.is_empty() && !has_unresolved {
            return None;
        }
        if matches!(
            self.bound.tree.node(right.node),
            Node::Pair { .. } | Node::Extend(..) | Node::Select(..)
        ) {
            right.node = self.add(Node::Project(
                right.node,
                right.names.slots().into_iter().map(|it| (it, it)).collect(),
            ));
        }
        reading.formula.text += &format!(" {}", self.bound.formulas.len());
        Some(self.formula_call(reading))
    }

    /// The pairs of columns that USING or NATURAL equates.
    fn shared_columns(
        &mut self,
        left: &Names,
        right: &Names,
        constraint: &JoinConstraint,
    ) -> Vec<(Field, Field)> {
        let find =
            |names: &Names, name: &str| names.visible.iter().find(|it| it.is_called(name)).cloned();
        let names: Vec<String> = match constraint {
            JoinConstraint::Using(names) | JoinConstraint::UsingAlias(names, _) => {
                names.iter().map(|name| self.written(name).name).collect()
            }
            JoinConstraint::Natural => {
                let names = left.visible.iter().map(|field| field.name.clone());
                names.filter(|name| find(right, name).is_some()).collect()
            }
            JoinConstraint::On(_) | JoinConstraint::None => Vec::new(),
        };
        let mut pairs = Vec::new();
        for name in names {
            let (a, b) = (find(left, &name), find(right, &name));
            for field in a.iter().chain(&b) {
                self.use_fields(std::slice::from_ref(field));
                self.filters_by(&field.lineage);
            }
            match (a, b) {
                (Some(a), Some(b)) => pairs.push((a, b)),
                // The other side's columns are not known, so the merged column is not either.
                (Some(known), None) | (None, Some(known)) if left.is_open() || right.is_open() => {
                    pairs.push((
                        Field {
                            sql_type: Default::default(),
                            ..known.clone()
                        },
                        known,
                    ));
                }
                _ if left.is_open() || right.is_open() => {}
                _ => {
                    let problem = format!("it joins on `{name}`, which one side lacks");
                    self.lacks(Lacked::Column(name), problem)
                }
            }
        }
        pairs
    }

    /// Makes each shared pair one column of `*`.
    fn merge_columns(
        &mut self,
        node: NodeId,
        names: &mut Names,
        shared: Vec<(Field, Field)>,
        padding: Padding,
    ) -> NodeId {
        let mut computed = Vec::new();
        for (nth, (left, right)) in shared.into_iter().enumerate() {
            let sql_type = left.sql_type.unify(&right.sql_type);
            let mut merged = self.field(left.name.clone(), sql_type);
            merged.former_name.clone_from(&left.former_name);
            let sides = [
                (&left, !padding.left || padding.right),
                (&right, padding.left),
            ];
            sides
                .iter()
                .filter(|(_, shows)| *shows)
                .for_each(|(side, _)| _ = merged.lineage.add(&side.lineage));
            match (padding.left, padding.right) {
                _ if !left.sql_type.compares_with(&right.sql_type) => {
                    computed.push((merged.slot, Computed::Unknown))
                }
                (true, true) => {
                    let Call(function, args) = self.binary_call("coalesce", [&left, &right], true);
                    computed.push((merged.slot, Computed::Call(function, args)));
                }
                (true, false) => merged.slot = right.slot,
                (false, _) => merged.slot = left.slot,
            }
            let is_merged = |it: &Field| it.slot == left.slot || it.slot == right.slot;
            // The standard puts merged columns first; some leave them where the left side has them.
            let at = match self.dialect() {
                Dialect::Sqlite | Dialect::Duckdb => names.visible.iter().position(is_merged),
                _ => Some(nth),
            };
            names.visible.retain(|field| !is_merged(field));
            names
                .visible
                .insert(at.unwrap_or(0).min(names.visible.len()), merged);
        }
        self.bound.tree.extend(node, computed)
    }
}
