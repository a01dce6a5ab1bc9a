//! UNION, INTERSECT, EXCEPT and VALUES.

use indexmap::IndexSet;
use sqlparser::ast::{SetExpr, SetOperator, SetQuantifier, TableFactor, Values};

use super::Binder;
use super::ast::null;
use super::places::start_of;
use super::scope::{Field, Names, Output, Scope, Unlisted, lineage_of};
use crate::catalog::Formula;

use crate::algebra::marks::Mark;
use crate::algebra::{Computed, Kept, Node, NodeId};
use crate::catalog::effects::Lineage;
use crate::names::Written;
use crate::parse::marker;
use crate::types::{Family, SqlType};

/// A longer VALUES is data, and is not looked into.
const MOST_ROWS: usize = 500;

/// Which columns a set operation BY NAME keeps, as the parser has marked its right side.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Matching {
    All,
    Left,
    Shared,
}

fn column_matching(right: &SetExpr) -> Matching {
    let item = right.as_select().and_then(|it| it.from.first());
    match item.map(|it| &it.relation) {
        Some(TableFactor::Derived {
            alias: Some(alias), ..
        }) => match &*alias.name.value {
            marker::SHARED_COLUMNS => Matching::Shared,
            marker::LEFT_COLUMNS => Matching::Left,
            _ => Matching::All,
        },
        _ => Matching::All,
    }
}

/// The lineage of a column where it is not known which of the later operands' columns it meets.
fn unaligned_lineage(operands: &[Output], nth: usize) -> Lineage {
    let mut lineage = operands[0].fields[nth].lineage.clone();
    for later in &operands[1..] {
        match later
            .fields
            .get(nth)
            .filter(|_| !later.is_open && !operands[0].is_open)
        {
            Some(field) => lineage.add(&field.lineage),
            None => lineage.add(&Lineage::merged([
                &lineage_of(&later.fields),
                &later.unlisted.lineage,
            ])),
        };
    }
    lineage
}

fn unlisted(operands: &[Output]) -> Unlisted {
    let mut all = Unlisted::default();
    operands.iter().for_each(|it| all.add(&it.unlisted));
    all
}

impl Binder<'_> {
    pub(super) fn set_expression(&mut self, body: &SetExpr, outer: Option<&Scope<'_>>) -> Output {
        match body {
            SetExpr::Select(select) => self.select(select, None, outer),
            SetExpr::Query(query) => self.query(query, outer),
            SetExpr::SetOperation { .. } => self.set_operations(body, outer),
            SetExpr::Values(values) => self.values(values, outer),
            SetExpr::Table(table) => {
                let schema = table.schema_name.as_ref().map(|it| self.fold(it));
                let name = table
                    .table_name
                    .as_ref()
                    .map(|it| self.fold(it))
                    .unwrap_or_default();
                let (output, _) = self.relation(&Written {
                    schema,
                    ..Written::bare(&name)
                });
                self.use_fields(&output.fields);
                let shown = output.fields.into_iter().filter(|it| !it.is_hidden);
                Output {
                    unlisted: output.unlisted,
                    ..self.project(output.node, shown.collect(), output.is_open)
                }
            }
            _ => {
                self.problem("it has a statement that changes data");
                self.unknown_output(std::iter::empty(), true)
            }
        }
    }

    /// A union of single rows.
    fn values(&mut self, values: &Values, outer: Option<&Scope<'_>>) -> Output {
        let no_names = Names::default();
        let scope = Scope::new(&no_names, outer);
        let rows = values
            .rows
            .iter()
            .map(|row| self.single_row(&row.content, &scope))
            .collect();
        let mut output = self.union(rows);
        if values.rows.len() > MOST_ROWS {
            output.node = self.bound.tree.unknown(output.slots());
        }
        output
    }

    pub(super) fn union_all(
        &mut self,
        branches: &[&SetExpr],
        outer: Option<&Scope<'_>>,
    ) -> Option<Output> {
        let outputs: Vec<_> = branches
            .iter()
            .map(|it| self.set_expression(it, outer))
            .collect();
        (!outputs.is_empty()).then(|| self.union(outputs))
    }

    pub(super) fn distinct(&mut self, output: Output) -> Output {
        let kept = Kept::OnePer("distinct", output.slots());
        if output.is_open {
            output
        } else {
            self.reduce(output, kept)
        }
    }

    fn set_operations(&mut self, body: &SetExpr, outer: Option<&Scope<'_>>) -> Output {
        let mut chain = Vec::new();
        let mut first = body;
        while let SetExpr::SetOperation {
            left,
            op,
            right,
            set_quantifier,
        } = first
        {
            chain.push((*op, *set_quantifier, &**right));
            first = left;
        }
        let first = self.set_expression(first, outer);
        self.set_operations_on(first, chain, outer)
    }

    /// `chain` has the later operands, last first.
    pub(super) fn set_operations_on(
        &mut self,
        first: Output,
        mut chain: Vec<(SetOperator, SetQuantifier, &SetExpr)>,
        outer: Option<&Scope<'_>>,
    ) -> Output {
        // The branches of the union so far, and whether its repeats are still to be removed.
        let (mut branches, mut is_distinct) = (vec![first], false);
        while let Some((operator, quantifier, mut right)) = chain.pop() {
            // sqlparser always binds INTERSECT more tightly.
            while self.dialect().queries().set_operators_are_level
                && let SetExpr::SetOperation {
                    left,
                    op,
                    right: last,
                    set_quantifier,
                } = right
            {
                chain.push((*op, *set_quantifier, &**last));
                right = left;
            }
            let matching = column_matching(right);
            let (start, right) = (start_of(right), self.set_expression(right, outer));
            self.branch_starts.extend(start.map(|it| (right.node, it)));
            let is_by_name = matches!(
                quantifier,
                SetQuantifier::ByName | SetQuantifier::AllByName | SetQuantifier::DistinctByName
            );
            let removes_repeats =
                !matches!(quantifier, SetQuantifier::All | SetQuantifier::AllByName);
            if operator == SetOperator::Union && !is_by_name && (removes_repeats || !is_distinct) {
                branches.push(right);
            } else {
                let left = self.close_union(branches, is_distinct);
                let [left, right] = match is_by_name {
                    true => self.matched_by_name([left, right], matching),
                    false => [left, right],
                };
                branches = match operator {
                    SetOperator::Union => vec![left, right],
                    _ => vec![self.compare_rows(operator, left, right)],
                };
            }
            is_distinct = removes_repeats;
        }
        self.close_union(branches, is_distinct)
    }

    /// SQLite may give a column one branch's affinity after the repeats are gone, and so make 1 and
    /// '1' repeats, or two integers one float.
    pub(super) fn may_merge_rows(&self, branches: &[&Output]) -> bool {
        let mixes_affinities = |nth: usize| {
            let types = branches
                .iter()
                .filter_map(|it| it.fields.get(nth))
                .map(|it| &it.sql_type);
            let affinities =
                types.filter_map(|it| Some((it.base_class()?, it.family == Family::Float)));
            IndexSet::<_>::from_iter(affinities).len() > 1
        };
        let width = branches.first().map_or(0, |it| it.fields.len());
        self.dialect().types().are_affinities && (0..width).any(mixes_affinities)
    }

    fn close_union(&mut self, branches: Vec<Output>, is_distinct: bool) -> Output {
        let may_merge = self.may_merge_rows(&Vec::from_iter(&branches));
        let output = self.union(branches);
        if is_distinct && !may_merge {
            self.distinct(output)
        } else {
            output
        }
    }

    /// Whether two results are known to have the same number of columns.
    pub(super) fn line_up(&mut self, left: &Output, right: &Output) -> bool {
        let are_known = !left.is_open && !right.is_open;
        if are_known && left.fields.len() != right.fields.len() {
            self.problem("its branches have different numbers of columns");
            return false;
        }
        are_known
    }

    /// The columns that hold the values of all the operands, and whether those line up.
    fn common_fields(&mut self, operands: &[Output]) -> (Vec<Field>, bool) {
        let lines_up = operands[1..]
            .iter()
            .all(|other| self.line_up(&operands[0], other));
        let mut fields = Vec::new();
        for (nth, first) in operands[0].fields.iter().enumerate() {
            let column = operands
                .iter()
                .take(if lines_up { usize::MAX } else { 1 })
                .map(|it| &it.fields[nth]);
            let types = column
                .clone()
                .map(|it| it.sql_type.clone())
                .filter(|it| !it.is_null());
            let sql_type = types
                .reduce(|a, b| a.unify(&b))
                .filter(|_| lines_up)
                .unwrap_or_default();
            fields.push(Field {
                lineage: match lines_up {
                    true => Lineage::either(column.map(|it| &it.lineage)),
                    false => unaligned_lineage(operands, nth),
                },
                place: first.place,
                ..self.field(first.name.clone(), sql_type)
            });
        }
        (fields, lines_up)
    }

    fn union(&mut self, mut branches: Vec<Output>) -> Output {
        if branches.len() < 2 {
            return branches
                .pop()
                .unwrap_or_else(|| self.unknown_output(std::iter::empty(), true));
        }
        let (fields, lines_up) = self.common_fields(&branches);
        if !branches[0].is_open
            && branches
                .iter()
                .any(|it| !it.unlisted.relations.is_empty() && it.is_open)
        {
            self.use_unlisted_columns();
        }
        let (nodes, slots) = (
            branches.iter().map(|it| it.node).collect(),
            fields.iter().map(|it| it.slot).collect(),
        );
        let is_converted =
            |own: &SqlType, common: &SqlType| !own.is_null() && !own.compares_with(common);
        let mut converted = Vec::new();
        for (branch, output) in branches.iter().enumerate() {
            let pairs = output.fields.iter().zip(&fields).enumerate();
            converted.extend(
                pairs
                    .filter(|(_, (own, common))| is_converted(&own.sql_type, &common.sql_type))
                    .map(|(at, _)| (branch, at)),
            );
        }
        let second = self.branch_starts.get(&branches[1].node).copied();
        let node = match lines_up {
            true => Node::Union {
                branches: nodes,
                slots,
                converted,
            },
            false => Node::Unmodelled(nodes, slots),
        };
        let node = self.add(node);
        self.mark(node, second.map(Mark::Union));
        Output {
            node,
            fields,
            is_open: branches[0].is_open,
            unlisted: unlisted(&branches),
        }
    }

    /// Gives both operands the same columns, in one order. One that a side lacks is NULL there.
    fn matched_by_name(&mut self, operands: [Output; 2], matching: Matching) -> [Output; 2] {
        let names =
            |side: &Output| IndexSet::<_>::from_iter(side.fields.iter().map(|it| it.name.clone()));
        let (left, right) = (names(&operands[0]), names(&operands[1]));
        let is_open = operands.iter().any(|it| it.is_open);
        let kept = match matching {
            Matching::All => &left | &right,
            Matching::Left => left,
            Matching::Shared => &left & &right,
        };
        operands.map(|side| {
            let mut nulls = Vec::new();
            let mut column = |name: &String| match side.fields.iter().find(|it| it.name == *name) {
                Some(own) => own.clone(),
                None => {
                    let field = self.field(name.clone(), SqlType::null());
                    nulls.push((field.slot, Computed::Constant(null())));
                    field
                }
            };
            let shown = kept.iter().map(&mut column).collect();
            let node = self.bound.tree.extend(side.node, nulls);
            Output {
                unlisted: side.unlisted,
                ..self.project(node, shown, is_open)
            }
        })
    }

    /// Converting to a common type can merge values, so where that is not known, a cast stands for it.
    fn in_common_types(&mut self, operand: &Output, common: &[Field]) -> NodeId {
        let (mut shown, mut casts) = (operand.fields.clone(), Vec::new());
        for (field, _) in shown
            .iter_mut()
            .zip(common)
            .filter(|it| it.1.sql_type.class.is_none())
        {
            let text = format!(
                "common type of $1{} {}",
                self.place_mark(),
                self.bound.formulas.len()
            );
            let term = self.implied_call("try_cast", &[&field.sql_type]);
            let cast = self.function(Formula::implied(text, term));
            let own = std::mem::replace(&mut field.slot, self.bound.tree.slot());
            casts.push((field.slot, Computed::Call(cast, vec![own])));
        }
        if casts.is_empty() {
            return operand.node;
        }
        let node = self.bound.tree.extend(operand.node, casts);
        self.project(node, shown, false).node
    }

    /// INTERSECT or EXCEPT.
    fn compare_rows(&mut self, operator: SetOperator, left: Output, right: Output) -> Output {
        let (is_open, unlisted) = (left.is_open, left.unlisted.clone());
        let both = [left, right];
        let (mut fields, lines_up) = self.common_fields(&both);
        let slots = fields.iter().map(|field| field.slot).collect();
        if operator != SetOperator::Intersect {
            fields
                .iter_mut()
                .zip(&both[0].fields)
                .for_each(|(field, own)| field.lineage = own.lineage.clone());
            self.filters_by(&lineage_of(&both[1].fields));
        }
        let operands = both.map(|it| {
            if lines_up {
                self.in_common_types(&it, &fields)
            } else {
                it.node
            }
        });
        let node = match operator {
            _ if !lines_up => Node::Unmodelled(operands.into(), slots),
            SetOperator::Intersect => Node::Intersect(operands, slots),
            _ => Node::Alias(self.add(Node::Subtract(operands[0], operands[1])), slots),
        };
        Output {
            node: self.add(node),
            fields,
            is_open,
            unlisted,
        }
    }
}
