//! Joins between the items of FROM.

use sqlparser::ast::{
    Join, JoinConstraint, JoinOperator, LateralView, TableAlias, TableAliasColumnDef, TableFactor,
    TableWithJoins,
};

use super::{Context, Source};
use crate::algebra::{Call, Node, Padding};
use crate::bind::Binder;
use crate::bind::ast::conjuncts;
use crate::bind::expression::Reading;
use crate::bind::formula::TraceStart;
use crate::bind::scope::{Names, Range, Scope};
use crate::catalog::Formula;
use crate::dialects::queries::MergedColumns;
use crate::parse::marker;

const fn pads(left: bool, right: bool) -> Padding {
    Padding { left, right }
}

pub const INNER: Padding = pads(false, false);
const LEFT: Padding = pads(false, true);
const RIGHT: Padding = pads(true, false);
const FULL: Padding = pads(true, true);

/// Whether a join's USING ends in a column that is matched by nearness.
fn is_by_nearness(constraint: &JoinConstraint) -> bool {
    matches!(constraint, JoinConstraint::Using(names) if names.iter().any(|it| it.to_string().contains(marker::NEAREST)))
}

impl Binder<'_> {
    pub(in crate::bind) fn from(
        &mut self,
        items: &[TableWithJoins],
        outer: Option<&Scope<'_>>,
    ) -> Source {
        let context = Context {
            outer,
            lateral: outer,
        };
        let Some((first, later)) = items.split_first() else {
            return Source {
                node: self.add(Node::Single),
                names: Names::default(),
            };
        };
        let first = self.joins(first, context);
        later.iter().fold(first, |left, item| {
            if self.dialect().queries().comma_is_join {
                let first = self.join(left, &item.relation, &JoinConstraint::None, INNER, context);
                return self.further_joins(first, &item.joins, context);
            }
            let (before, start) = (Scope::new(&left.names, outer), self.start_trace());
            let right = self.joins(
                item,
                Context {
                    outer,
                    lateral: Some(&before),
                },
            );
            self.join_sources(left, (right, start), &JoinConstraint::None, INNER, context)
        })
    }

    pub(super) fn joins(&mut self, item: &TableWithJoins, context: Context<'_>) -> Source {
        let first = self.factor(&item.relation, context);
        self.further_joins(first, &item.joins, context)
    }

    fn further_joins(&mut self, first: Source, joins: &[Join], context: Context<'_>) -> Source {
        joins
            .iter()
            .fold(first, |left, join| self.further_join(left, join, context))
    }

    pub(in crate::bind) fn further_join(
        &mut self,
        left: Source,
        join: &Join,
        context: Context<'_>,
    ) -> Source {
        use JoinOperator as Op;
        let right = &join.relation;
        let (constraint, padding) = match &join.join_operator {
            Op::Join(on) | Op::Inner(on) | Op::CrossJoin(on) | Op::StraightJoin(on) => (on, INNER),
            Op::Left(on) | Op::LeftOuter(on) => (on, LEFT),
            Op::Right(on) | Op::RightOuter(on) => (on, RIGHT),
            Op::FullOuter(on) => (on, FULL),
            Op::CrossApply => return self.apply(left, right, INNER, context),
            Op::OuterApply => return self.apply(left, right, LEFT, context),
            Op::ArrayJoin | Op::InnerArrayJoin | Op::LeftArrayJoin => {
                return self.array_join(left, right, context);
            }
            Op::Semi(on) | Op::LeftSemi(on) | Op::Anti(on) | Op::LeftAnti(on) => {
                let (node, names) = (left.node, left.names.clone());
                self.join(left, right, on, INNER, context);
                return Source {
                    node: self.unknown_filter(node),
                    names,
                };
            }
            Op::RightSemi(on) | Op::RightAnti(on) => {
                let (kept, start) = (self.factor(right, context), self.start_trace());
                let (node, names) = (kept.node, kept.names.clone());
                self.join_sources(left, (kept, start), on, INNER, context);
                return Source {
                    node: self.unknown_filter(node),
                    names,
                };
            }
            Op::AsOf {
                match_condition,
                constraint,
            } => {
                let joined = self.join(left, right, constraint, LEFT, context);
                self.mention(match_condition, &Scope::new(&joined.names, context.outer));
                return self.unmodelled(joined);
            }
        };
        let joined = self.join(left, right, constraint, padding, context);
        match is_by_nearness(constraint) {
            true => self.unmodelled(joined),
            false => joined,
        }
    }

    pub(super) fn unmodelled(&mut self, source: Source) -> Source {
        let node = self.add(Node::Unmodelled(vec![source.node], source.names.slots()));
        Source { node, ..source }
    }

    /// ClickHouse's ARRAY JOIN puts an element in the place of its array, unless it has an alias.
    fn array_join(&mut self, left: Source, array: &TableFactor, context: Context<'_>) -> Source {
        let TableFactor::Table {
            name, alias, args, ..
        } = array
        else {
            return self.apply(left, array, LEFT, context);
        };
        let scope = Scope::new(&left.names, context.outer);
        self.account_for_relation(name);
        let lineage = match args {
            Some(arguments) => self.lineage(&arguments.args, &scope),
            None => self.use_name(&self.parts(name), &scope, true),
        };
        self.filters_by(&lineage);
        let mut joined = left;
        if let Some(alias) = alias {
            let mut element = self.field(self.fold(&alias.name), Default::default());
            (element.lineage, element.is_hidden) = (lineage, true);
            joined.names.visible.retain(|it| it.name != element.name);
            joined.names.visible.push(element);
        }
        self.unmodelled(joined)
    }

    /// Spark's LATERAL VIEW is a function in FROM, after all else there.
    pub(super) fn lateral_view(
        &mut self,
        left: Source,
        view: &LateralView,
        context: Context<'_>,
    ) -> Source {
        let column = |name: &_| TableAliasColumnDef {
            name: Clone::clone(name),
            data_type: None,
        };
        let name = view.lateral_view_name.0.last().and_then(|it| it.as_ident());
        let alias = name.map(|name| TableAlias {
            explicit: true,
            name: name.clone(),
            columns: view.lateral_col_alias.iter().map(column).collect(),
            at: None,
        });
        let expr = view.lateral_view.clone();
        let padding = if view.outer { LEFT } else { INNER };
        self.apply(
            left,
            &TableFactor::TableFunction { expr, alias },
            padding,
            context,
        )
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
        let follows_kept_side =
            self.dialect().queries().merged_columns == MergedColumns::FirstAsKeptSide;
        let is_turned = follows_kept_side && padding.left && !shared.is_empty();
        if follows_kept_side {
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
        for (left, right) in &shared {
            conditions.extend(self.equate(left, right));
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
        let (mut reading, mark) = (Reading::default(), self.place_mark());
        let (term, has_unresolved) = self.sum_up(start, "rows", left, &mut reading);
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
        reading.formula =
            Formula::implied(format!("lateral{mark} {}", self.bound.formulas.len()), term);
        Some(self.formula_call(reading))
    }
}
