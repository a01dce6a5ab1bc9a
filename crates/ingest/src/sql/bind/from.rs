//! The items of FROM, and joins.

use sqlparser::ast::{
    Expr, FunctionArg, Join, JoinConstraint, JoinOperator, TableAlias, TableFactor, TableWithJoins,
};

use super::scope::{Field, Names, Output, Range, Scope};
use super::{Binder, Leaf};
use crate::algebra::{Computed, Condition, LeafId, Node, NodeId, Slot};
use crate::sql::catalog::{ColumnId, RelationId, Rename, Written};
use crate::sql::{Dialect, builtins};

/// Some items of FROM, joined.
pub struct Source {
    pub node: NodeId,
    pub names: Names,
}

/// What an item of FROM can see: the enclosing query, and if it is lateral, the items before it.
#[derive(Clone, Copy)]
struct Context<'a> {
    outer: Option<&'a Scope<'a>>,
    lateral: Option<&'a Scope<'a>>,
}

/// Which sides of a join may be padded with NULLs.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Padding {
    left: bool,
    right: bool,
}

const INNER: Padding = Padding {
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
                    let before = Scope::new(&left.names, outer);
                    let right = self.joins(
                        item,
                        Context {
                            outer,
                            lateral: Some(&before),
                        },
                    );
                    self.join_sources(
                        left,
                        right,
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
            node: self.bound.tree.unknown(Vec::new()),
            names: Names::default(),
        })
    }

    fn joins(&mut self, item: &TableWithJoins, context: Context<'_>) -> Source {
        let first = self.factor(&item.relation, context);
        self.further_joins(first, &item.joins, context)
    }

    fn further_joins(&mut self, first: Source, joins: &[Join], context: Context<'_>) -> Source {
        joins.iter().fold(first, |source, join| {
            let (constraint, left, right) = match &join.join_operator {
                JoinOperator::Join(on) | JoinOperator::Inner(on) | JoinOperator::CrossJoin(on) => {
                    (on, false, false)
                }
                JoinOperator::Left(on) | JoinOperator::LeftOuter(on) => (on, false, true),
                JoinOperator::Right(on) | JoinOperator::RightOuter(on) => (on, true, false),
                JoinOperator::FullOuter(on) => (on, true, true),
                _ => {
                    self.problem("it has a kind of join that is not supported");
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

    fn join(
        &mut self,
        left: Source,
        right: &TableFactor,
        constraint: &JoinConstraint,
        padding: Padding,
        context: Context<'_>,
    ) -> Source {
        let before = Scope::new(&left.names, context.lateral);
        let right = self.factor(
            right,
            Context {
                outer: context.outer,
                lateral: Some(&before),
            },
        );
        self.join_sources(left, right, constraint, padding, context)
    }

    fn join_sources(
        &mut self,
        left: Source,
        right: Source,
        constraint: &JoinConstraint,
        padding: Padding,
        context: Context<'_>,
    ) -> Source {
        let shared = self.shared_columns(&left.names, &right.names, constraint);
        let right_fields = right
            .names
            .ranges
            .iter()
            .flat_map(|it| &it.fields)
            .chain(&right.names.visible);
        let right_slots: Vec<Slot> = right_fields.map(|field| field.slot).collect();
        let mut names = left.names;
        names.ranges.extend(right.names.ranges);
        names.visible.extend(right.names.visible);

        let comparable = shared
            .iter()
            .filter(|(a, b)| a.sql_type.compares_with(&b.sql_type));
        let mut conditions: Vec<_> = comparable
            .map(|(a, b)| Condition::Equal(a.slot, b.slot))
            .collect();
        let mut filters = conditions.len() < shared.len();
        if let JoinConstraint::On(predicate) = constraint {
            filters |= !self.conditions(
                predicate,
                &Scope::new(&names, context.outer),
                &mut conditions,
            );
        }
        let (left, right) = (left.node, right.node);
        let node = if padding == INNER {
            self.inner_join([left, right], &right_slots, conditions, filters)
        } else {
            let (pads_left, pads_right) = (padding.left, padding.right);
            self.add(Node::OuterJoin {
                left,
                right,
                pads_left,
                pads_right,
            })
        };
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

    /// A join on the equalities across its sides, under a selection if there is more to it.
    fn inner_join(
        &mut self,
        [left, right]: [NodeId; 2],
        right_slots: &[Slot],
        conditions: Vec<Condition>,
        filters: bool,
    ) -> NodeId {
        let (mut on, mut rest) = (Vec::new(), Vec::new());
        for condition in conditions {
            match condition {
                Condition::Equal(a, b) if right_slots.contains(&a) != right_slots.contains(&b) => {
                    on.push(if right_slots.contains(&b) {
                        (a, b)
                    } else {
                        (b, a)
                    });
                }
                other => rest.push(other),
            }
        }
        let join = self.add(Node::Join { left, right, on });
        if filters || !rest.is_empty() {
            self.add(Node::Select(join, rest))
        } else {
            join
        }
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
            self.bound
                .uses
                .extend(a.iter().chain(&b).filter_map(|field| field.origin));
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
                _ => self.problem(format!("it joins on `{name}`, which one side lacks")),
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
            match (padding.left, padding.right) {
                _ if !left.sql_type.compares_with(&right.sql_type) => {
                    computed.push((merged.slot, Computed::Unknown))
                }
                (true, true) => computed.push((merged.slot, Computed::Unknown)),
                (true, false) => merged.slot = right.slot,
                (false, _) => merged.slot = left.slot,
            }
            let is_merged = |it: &Field| it.slot == left.slot || it.slot == right.slot;
            // PostgreSQL puts merged columns first; SQLite leaves them where the left side has them.
            let at = match self.dialect() {
                Dialect::Postgres => Some(nth),
                Dialect::Sqlite => names.visible.iter().position(is_merged),
            };
            names.visible.retain(|field| !is_merged(field));
            names
                .visible
                .insert(at.unwrap_or(0).min(names.visible.len()), merged);
        }
        self.bound.tree.extend(node, computed)
    }

    fn factor(&mut self, factor: &TableFactor, context: Context<'_>) -> Source {
        let no_names = Names::default();
        let lateral = Scope::new(&no_names, context.lateral);
        let unnamed = |output| (output, Range::default());
        let ((mut output, mut range), alias) = match factor {
            TableFactor::Table {
                name,
                alias,
                args: None,
                ..
            } => (self.relation(&self.written(name)), alias),
            TableFactor::Table {
                name,
                alias,
                args: Some(args),
                with_ordinality,
                ..
            } => (
                self.table_function(
                    self.written(name),
                    &args.args,
                    alias,
                    *with_ordinality,
                    &lateral,
                ),
                alias,
            ),
            TableFactor::Function {
                name,
                args,
                alias,
                with_ordinality,
                ..
            } => (
                self.table_function(self.written(name), args, alias, *with_ordinality, &lateral),
                alias,
            ),
            TableFactor::UNNEST {
                alias,
                array_exprs,
                with_ordinality,
                ..
            } => {
                let arg = |it: &Expr| FunctionArg::Unnamed(it.clone().into());
                let args: Vec<_> = array_exprs.iter().map(arg).collect();
                let name = Written {
                    schema: None,
                    name: "unnest".to_owned(),
                };
                (
                    self.table_function(name, &args, alias, *with_ordinality, &lateral),
                    alias,
                )
            }
            TableFactor::Derived {
                lateral: false,
                subquery,
                alias,
                ..
            } => (unnamed(self.query(subquery, context.outer)), alias),
            TableFactor::Derived {
                subquery, alias, ..
            } => {
                // What holds of it for each outer row need not hold of them all together.
                let mut output = self.query(subquery, Some(&lateral));
                output.node = self.bound.tree.unknown(output.slots());
                (unnamed(output), alias)
            }
            TableFactor::NestedJoin {
                table_with_joins,
                alias,
            } => {
                let source = self.joins(table_with_joins, context);
                if alias.is_none() {
                    return source;
                }
                let is_open = source.names.is_open();
                let output = Output {
                    node: source.node,
                    fields: source.names.visible,
                    is_open,
                };
                (unnamed(output), alias)
            }
            TableFactor::XmlTable { columns, alias, .. } => {
                self.mention(factor, &lateral);
                let names: Vec<_> = columns.iter().map(|it| self.fold(&it.name)).collect();
                (
                    unnamed(self.unknown_output(names.into_iter(), false)),
                    alias,
                )
            }
            TableFactor::JsonTable { alias, .. } => {
                self.mention(factor, &lateral);
                (
                    unnamed(self.unknown_output(std::iter::empty(), true)),
                    alias,
                )
            }
            _ => {
                self.problem("it has an item of FROM that is not supported");
                (
                    unnamed(self.unknown_output(std::iter::empty(), true)),
                    &None,
                )
            }
        };
        if let Some(alias) = alias {
            self.apply_alias(&mut output, alias);
            (range.name, range.schema) = (self.fold(&alias.name), None);
        }
        (range.fields, range.is_open) = (output.fields.clone(), output.is_open);
        let names = Names {
            ranges: vec![range],
            visible: output.fields,
        };
        Source {
            node: output.node,
            names,
        }
    }

    /// A CTE, table or view, and the range that names it.
    pub(super) fn relation(&mut self, written: &Written) -> (Output, Range) {
        let mut range = Range {
            name: written.name.clone(),
            ..Range::default()
        };
        let cte = self
            .ctes
            .iter()
            .rfind(|it| written.schema.is_none() && it.name == written.name);
        if let Some(mut output) = cte.map(|cte| cte.output.clone()) {
            output
                .fields
                .iter_mut()
                .for_each(|it| it.slot = self.bound.tree.slot());
            output.node = self.add(Node::Alias(output.node, output.slots()));
            return (output, range);
        }
        let path = &self.view.search_path;
        if let Some(id) = self.catalog.find(&self.after_renames(written), path) {
            range.schema = Some(self.catalog[id].name.schema.clone());
            return (self.stored(id), range);
        }
        let is_system =
            builtins::is_system_relation(self.dialect(), written.schema.as_deref(), &written.name);
        let mut name = self.catalog.qualify(written.clone(), path);
        if !is_system {
            self.bound.lacks_relations = true;
            self.problem(format!("it reads `{written}`, which the schema lacks"));
        } else if self.dialect() == Dialect::Postgres && written.schema.is_none() {
            name.schema = "pg_catalog".to_owned();
        }
        let spelled = self.catalog.spell(&name);
        self.bound.outside_reads.insert(spelled.clone());
        (range.schema, range.outside) = (Some(name.schema), Some(spelled));
        (self.unknown_output(std::iter::empty(), true), range)
    }

    fn later_renames(&self) -> &[Rename] {
        &self.catalog.renames[self.view.renames_seen..]
    }

    fn after_renames(&self, written: &Written) -> Written {
        let mut written = written.clone();
        for rename in self.later_renames() {
            match rename {
                Rename::Table { from, to } if *from == written.name => written.name.clone_from(to),
                _ => {}
            }
        }
        written
    }

    fn former_name(&self, origin: (RelationId, ColumnId)) -> Option<String> {
        self.later_renames().iter().find_map(|rename| match rename {
            Rename::Column {
                table,
                column,
                from,
            } if (*table, *column) == origin => Some(from.clone()),
            _ => None,
        })
    }

    fn stored(&mut self, id: RelationId) -> Output {
        let relation = &self.catalog[id];
        self.bound.reads.insert(id);
        if relation.view.is_some() && relation.bound().is_none() {
            self.bound.waits_for.push(id);
            return self.unknown_output(std::iter::empty(), true);
        }
        let mut fields = Vec::new();
        for column in &relation.columns {
            let field = self.field(column.name.clone(), column.sql_type.clone());
            let (origin, former_name) = (Some((id, column.id)), self.former_name((id, column.id)));
            fields.push(Field {
                origin,
                former_name,
                ..field
            });
        }
        // A new column may have taken the name that the view's text has for a renamed one.
        let formers: Vec<_> = fields
            .iter()
            .filter_map(|it| it.former_name.clone())
            .collect();
        for field in fields.iter_mut().filter(|it| formers.contains(&it.name)) {
            field.former_name.get_or_insert_default();
        }
        let slots = relation
            .columns
            .iter()
            .zip(&fields)
            .map(|(column, field)| (column.id, field.slot));
        self.bound.leaves.push(Leaf {
            relation: id,
            slots: slots.collect(),
        });
        let node = self.add(Node::Stored(LeafId(self.bound.leaves.len() - 1)));
        Output {
            node,
            fields,
            is_open: relation.is_open,
        }
    }

    fn table_function(
        &mut self,
        name: Written,
        args: &[FunctionArg],
        alias: &Option<TableAlias>,
        with_ordinality: bool,
        scope: &Scope<'_>,
    ) -> (Output, Range) {
        self.mention(&args.to_vec(), scope);
        let overloads = self.call(&name, args.len());
        let declared = overloads.first().and_then(|&id| self.catalog.routine(id));
        let listed = alias.as_ref().map_or(&[][..], |alias| &alias.columns);
        let builtin = || {
            let columns = builtins::table_function_columns(self.dialect(), &name.name)?;
            let repeats = if name.name == "unnest" { args.len() } else { 1 };
            Some(
                columns
                    .split(' ')
                    .map(str::to_owned)
                    .cycle()
                    .take(columns.split(' ').count() * repeats)
                    .collect(),
            )
        };
        let known: Option<Vec<String>> = match declared {
            // A list with types is the whole definition of the columns.
            _ if listed.iter().any(|it| it.data_type.is_some()) => {
                Some(vec![String::new(); listed.len()])
            }
            Some(routine) => routine.columns.clone(),
            None => builtin(),
        };
        let own_name = alias
            .as_ref()
            .map_or(name.name.clone(), |alias| self.fold(&alias.name));
        let is_open = known.is_none();
        let columns = known
            .into_iter()
            .flatten()
            .map(|it| if it.is_empty() { own_name.clone() } else { it });
        let columns = columns.chain(with_ordinality.then(|| "ordinality".to_owned()));
        let range = Range {
            name: name.name,
            ..Range::default()
        };
        (self.unknown_output(columns, is_open), range)
    }
}
