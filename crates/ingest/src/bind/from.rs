//! One item of FROM: a table, view, CTE or subquery.

use std::rc::Rc;

use sqlparser::ast::{TableAlias, TableFactor, TableInheritance};

use super::formula::Trace;
use super::joins::{Context, Source};
use super::places::place_of_item;
use super::scope::{Field, Names, Output, Range, Scope};
use super::{Binder, Leaf};
use crate::Dialect;
use crate::algebra::marks::Mark;
use crate::algebra::{Computed, LeafId, Node};
use crate::catalog::effects::{Lineage, Mention, Origin, Referent};
use crate::catalog::{Column, ColumnId, RelationId, Rename, Written};
use crate::dialects::builtins;
use crate::emit::missing::Lacked;
use crate::parse::marker;

impl Binder<'_> {
    pub(super) fn factor(&mut self, factor: &TableFactor, context: Context<'_>) -> Source {
        let place = place_of_item(factor);
        self.focus = place.or(self.focus);
        let no_names = Names::default();
        let lateral = Scope::new(&no_names, context.lateral);
        let unnamed = |output| (output, Range::default());
        let ((output, range), alias) = match factor {
            TableFactor::Table { name, alias, .. }
                if self.is_nested_table(&self.parts(name), &lateral) =>
            {
                (self.elements(&self.parts(name), alias, &lateral), alias)
            }
            TableFactor::Table {
                name,
                alias,
                args,
                version,
                sample,
                inheritance,
                ..
            } if args.as_ref().is_none_or(|it| {
                it.args
                    .iter()
                    .any(|arg| arg.to_string().contains(marker::HISTORY))
            }) =>
            {
                let (mut output, range) = self.relation(&self.written(name));
                let has_heirs = |it: &Referent| matches!(it, Referent::Stored(id) if self.catalog.relations().any(|(_, it)| it.parents.contains(id) && !it.is_partition));
                if matches!(inheritance, Some(TableInheritance::Only { .. }))
                    && range.referent.as_ref().is_some_and(has_heirs)
                {
                    output.node = self.add(Node::Only(output.node));
                }
                if sample.is_some() {
                    output.node = self.unknown_filter(output.node);
                }
                if args.is_some() || version.is_some() {
                    output.node = self.add(Node::Unmodelled(vec![output.node], output.slots()));
                }
                ((output, range), alias)
            }
            TableFactor::Derived {
                lateral: false,
                subquery,
                alias,
                ..
            } if self.dialect() != Dialect::Duckdb => {
                (unnamed(self.query(subquery, context.outer)), alias)
            }
            // DuckDB needs no LATERAL.
            TableFactor::Derived {
                subquery, alias, ..
            } => (unnamed(self.query(subquery, Some(&lateral))), alias),
            TableFactor::NestedJoin {
                table_with_joins,
                alias,
            } => {
                let source = self.joins(table_with_joins, context);
                if alias.is_none() {
                    return source;
                }
                let is_open = source.names.is_open();
                (
                    unnamed(Output {
                        node: source.node,
                        fields: source.names.visible,
                        is_open,
                    }),
                    alias,
                )
            }
            other => self.computed_table(other, context, &lateral),
        };
        let source = self.source(output, range, alias);
        let name = source.names.ranges.first().map(|it| it.name.clone());
        self.mark(
            source.node,
            name.zip(place)
                .map(|(name, place)| Mark::FromItem(name, place)),
        );
        self.focus = place.or(self.focus);
        source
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
        }
        (range.fields, range.is_open) = (output.fields.clone(), output.is_open);
        Source {
            node: output.node,
            names: Names {
                ranges: vec![range],
                visible: output.fields,
            },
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
        if let Some((mut output, trace)) = cte.map(|cte| (cte.output.clone(), cte.trace.clone())) {
            self.trace.extend(trace);
            output
                .fields
                .iter_mut()
                .for_each(|it| it.slot = self.bound.tree.slot());
            output.node = self.add(Node::Alias(output.node, output.slots()));
            return (output, range);
        }
        let path = &self.setting.search_path;
        // A view that seems to read itself reads its namesake elsewhere.
        let is_other = |id: &RelationId| {
            written.schema.is_none()
                || self
                    .view
                    .is_none_or(|(_, own)| self.catalog[*id].name != *own)
        };
        let found = self
            .catalog
            .find(&self.after_renames(written), path)
            .filter(is_other);
        if let Some(output) = self.local_table(written, found.is_some()) {
            range.local = Some(written.name.clone());
            return (output, range);
        }
        if let Some(id) = found {
            (range.schema, range.referent) = (
                Some(self.catalog[id].name.schema.clone()),
                Some(Referent::Stored(id)),
            );
            self.bound.effects.reads.push(Referent::Stored(id));
            self.mentions(Mention::Relation(Referent::Stored(id)));
            self.trace.push(Trace::Relation(id));
            return (self.stored(id), range);
        }
        if self.catalog.sequences.contains(&written.name)
            || written.name.ends_with("_seq") && self.dialect() == Dialect::Postgres
        {
            return (
                self.unknown_output(
                    ["last_value", "log_cnt", "is_called"]
                        .map(str::to_owned)
                        .into_iter(),
                    false,
                ),
                range,
            );
        }
        if written.name == "dual"
            && matches!(
                self.dialect(),
                Dialect::Oracle | Dialect::Mysql | Dialect::Snowflake
            )
        {
            let mut output = self.unknown_output(std::iter::once("dummy".to_owned()), false);
            let (row, slot) = (self.add(Node::Single), output.fields[0].slot);
            output.node = self.add(Node::Extend(
                row,
                vec![(slot, Computed::Constant("X".into()))],
            ));
            return (output, range);
        }
        let mut name = self.catalog.qualify(written.clone(), path);
        name = self.catalog.synonyms.get(&name).cloned().unwrap_or(name);
        if self.made_by_code(&written.name).is_some() {
            // It is there whenever that code has run.
        } else if !builtins::is_system_relation(
            self.dialect(),
            written.schema.as_deref(),
            &written.name,
        ) {
            self.bound.effects.lacks_relations = true;
            let verb = if self.view.is_some() { "reads" } else { "uses" };
            let lacked = self.after_renames(written);
            let problem = format!("it {verb} `{lacked}`, which the schema lacks");
            self.lacks(Lacked::Table(name.clone()), problem);
        } else if self.dialect() == Dialect::Postgres && written.schema.is_none() {
            name.schema = "pg_catalog".to_owned();
        }
        range.schema = Some(name.schema.clone());
        let outside = Referent::Outside(Rc::new(name));
        self.mentions(Mention::Relation(outside.clone()));
        range.referent = Some(outside);
        self.bound.effects.reads.extend(range.referent.clone());
        (self.unknown_output(std::iter::empty(), true), range)
    }

    pub(super) fn later_renames(&self) -> &[Rename] {
        &self.catalog.renames[self.setting.renames_seen..]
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

    /// The columns of a relation that the definition at hand knows of.
    fn known_columns<'c>(&self, id: RelationId, columns: &'c [Column]) -> Vec<&'c Column> {
        let name = &self.catalog[id].name;
        let Some(frozen) = self.view.and_then(|(view, _)| view.frozen.get(name)) else {
            return columns.iter().collect();
        };
        frozen
            .iter()
            .filter_map(|name| columns.iter().find(|it| it.name == *name))
            .collect()
    }

    pub(super) fn stored(&mut self, id: RelationId) -> Output {
        let relation = &self.catalog[id];
        if relation.view.is_some() && relation.bound().is_none() {
            self.bound.waits_for.push(id);
            return self.unknown_output(std::iter::empty(), true);
        }
        let columns = self.known_columns(id, &relation.columns);
        let mut fields = Vec::new();
        for column in &columns {
            let origin = Origin::Stored(id, column.id);
            fields.push(Field {
                lineage: Lineage::of(origin.clone()),
                origin: Some(origin),
                former_name: self.former_name((id, column.id)),
                is_hidden: column.is_hidden,
                ..self.field(column.name.clone(), column.sql_type.clone())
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
        let slots = columns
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
}
