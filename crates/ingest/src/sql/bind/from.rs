//! One item of FROM: a table, view, CTE, subquery or function.

use super::joins::{Context, Source};
use super::scope::{Field, Names, Output, Range, Scope};
use super::{Binder, Leaf};
use crate::algebra::{LeafId, Node};
use crate::sql::catalog::{ColumnId, RelationId, Rename, Written};
use crate::sql::{Dialect, builtins};
use sqlparser::ast::{Expr, FunctionArg, TableAlias, TableFactor};

impl Binder<'_> {
    pub(super) fn factor(&mut self, factor: &TableFactor, context: Context<'_>) -> Source {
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
            self.problem(format!(
                "it reads `{}`, which the schema lacks",
                self.after_renames(written)
            ));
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
