//! FROM: each of its items, and the joins between them.

mod joins;
mod match_recognize;
mod pivot;
mod plus_joins;
mod relations;
mod result_columns;
mod table_arguments;
mod table_functions;
mod unnest;
mod using;

use sqlparser::ast::{
    Expr, FunctionArg, TableAlias, TableFactor, TableInheritance, TableSampleKind,
};

use super::Binder;
use super::ast::value_of;
use super::places::place_of_item;
use super::scope::{Names, Output, Range, Scope};
use crate::algebra::marks::Mark;
use crate::algebra::{Node, NodeId};
use crate::catalog::effects::Referent;
use crate::parse::marker;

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

impl Binder<'_> {
    fn factor(&mut self, factor: &TableFactor, context: Context<'_>) -> Source {
        let place = place_of_item(factor);
        self.focus = place.or(self.focus);
        let no_names = Names::default();
        let lateral = Scope::new(&no_names, context.lateral);
        let mut structs = Vec::new();
        let ((output, range), alias) = match factor {
            TableFactor::Table {
                name,
                alias,
                args: None,
                ..
            } if self.is_nested_table(&self.parts(name), &lateral) => {
                self.account_for_relation(name);
                (self.nested_table(name, alias.as_ref(), &lateral), alias)
            }
            TableFactor::Table { alias, args, .. }
                if args.as_ref().is_none_or(|it| is_history(&it.args)) =>
            {
                (self.table(factor, &lateral), alias)
            }
            TableFactor::Derived {
                lateral: is_lateral,
                subquery,
                alias,
                sample,
            } => {
                let sees_before = *is_lateral || self.dialect().queries().is_always_lateral;
                let mut output = self.query(
                    subquery,
                    if sees_before {
                        Some(&lateral)
                    } else {
                        context.outer
                    },
                );
                let keeps_names = alias.as_ref().is_none_or(|it| it.columns.is_empty());
                if let Some(wider) = self
                    .picked_rows
                    .remove(&output.node)
                    .filter(|_| keeps_names)
                {
                    (output.node, structs) = wider;
                }
                self.number_repeats(&mut output.fields);
                output.node = self.sampled(output.node, sample, &lateral);
                ((output, Range::default()), alias)
            }
            TableFactor::NestedJoin {
                table_with_joins,
                alias,
            } => {
                let source = self.joins(table_with_joins, context);
                if alias.is_none() {
                    return source;
                }
                let output = Output {
                    node: source.node,
                    is_open: source.names.is_open(),
                    unlisted: source.names.unlisted(),
                    fields: source.names.visible,
                };
                ((output, Range::default()), alias)
            }
            other => self.computed_table(other, context, &lateral),
        };
        let mut source = self.source(output, range, alias);
        let name = source.names.ranges.first().map(|it| it.name.clone());
        self.mark(
            source.node,
            name.zip(place)
                .map(|(name, place)| Mark::FromItem(name, place)),
        );
        source.names.ranges.extend(structs);
        self.focus = place.or(self.focus);
        source
    }

    /// A name, with the clauses that choose among its rows.
    fn table(&mut self, factor: &TableFactor, scope: &Scope<'_>) -> (Output, Range) {
        let TableFactor::Table {
            name,
            alias: _,
            args,
            with_hints,
            version,
            with_ordinality: _,
            partitions,
            json_path,
            sample,
            index_directives: _,
            inheritance,
        } = factor
        else {
            return (
                self.unknown_output(std::iter::empty(), true),
                Range::default(),
            );
        };
        self.account_for_relation(name);
        self.account_for_labels(with_hints);
        self.account_for_labels(args);
        let (mut output, range) = self.relation(&self.written(name));
        let stored = match range.referent {
            Some(Referent::Stored(id)) => Some(id),
            _ => None,
        };
        let has_heirs = |id| {
            self.catalog
                .relations()
                .any(|(_, it)| it.parents.contains(&id) && !it.is_partition)
        };
        if matches!(inheritance, Some(TableInheritance::Only { .. }))
            && stored.is_some_and(has_heirs)
        {
            output.node = self.add(Node::Only(output.node));
        }
        output.node = self.sampled(output.node, sample, scope);
        self.mention(version, scope);
        // Past rows need not keep to the keys.
        let may_be_past = !partitions.is_empty()
            && stored.is_some_and(|id| self.catalog[id].has_history_partition);
        if args.is_some() || version.is_some() || may_be_past {
            output.node = self.add(Node::Unmodelled(vec![output.node], output.slots()));
        } else if !partitions.is_empty() {
            output.node = self.unknown_filter(output.node);
        }
        if json_path.is_some() {
            self.doubt("it has a path after a table's name");
        }
        (output, range)
    }

    fn sampled(
        &mut self,
        rows: NodeId,
        sample: &Option<TableSampleKind>,
        scope: &Scope<'_>,
    ) -> NodeId {
        if sample.is_none() {
            return rows;
        }
        self.mention(sample, scope);
        self.unknown_filter(rows)
    }

    pub(super) fn source(
        &mut self,
        mut output: Output,
        mut range: Range,
        alias: &Option<TableAlias>,
    ) -> Source {
        if let Some(alias) = alias {
            self.apply_alias(&mut output, alias);
            (range.name, range.schema) = (self.fold(&alias.name), None);
            // Redshift's `AT` numbers the elements of an array.
            if let Some(counter) = &alias.at {
                output
                    .fields
                    .push(self.field(self.fold(counter), Default::default()));
                output.node = self.add(Node::Unmodelled(vec![output.node], output.slots()));
            }
        }
        (range.fields, range.is_open) = (output.fields.clone(), output.is_open);
        if output.is_open {
            range.unlisted = output.unlisted;
        }
        Source {
            node: output.node,
            names: Names {
                ranges: vec![range],
                visible: output.fields,
            },
        }
    }
}

fn is_history(arguments: &[FunctionArg]) -> bool {
    let mut values = arguments.iter().filter_map(value_of);
    values.any(|it| matches!(it, Expr::Identifier(word) if word.value == marker::HISTORY))
}
