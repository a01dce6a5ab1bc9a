//! Items of FROM that compute their rows. Their columns and where those come from are known, but
//! little is claimed of their rows.

use sqlparser::ast::{
    Expr, FunctionArg, FunctionArgExpr, TableAlias, TableFactor, TableFunctionArgs,
};

use super::Context;
use super::result_columns::Column;
use crate::algebra::Node;
use crate::bind::Binder;
use crate::bind::ast::{arguments, string, value_of};
use crate::bind::formula::Trace;
use crate::bind::scope::{Output, Range, Scope, Unlisted};
use crate::catalog::effects::Lineage;

use crate::names::Written;
use crate::parse::marker;
use crate::types::SqlType;

impl Binder<'_> {
    pub(super) fn computed_table<'f>(
        &mut self,
        factor: &'f TableFactor,
        context: Context<'_>,
        scope: &Scope<'_>,
    ) -> ((Output, Range), &'f Option<TableAlias>) {
        let ordinality = |is_numbered: bool| is_numbered.then(|| "ordinality".to_owned());
        let (output, alias) = match factor {
            TableFactor::Table {
                name,
                alias,
                args: Some(TableFunctionArgs { args, .. }),
                with_ordinality,
                ..
            }
            | TableFactor::Function {
                name,
                args,
                alias,
                with_ordinality,
                ..
            } => {
                self.account_for_relation(name);
                let counter = ordinality(*with_ordinality);
                return (
                    self.table_function(self.written(name), args, alias.as_ref(), counter, scope),
                    alias,
                );
            }
            TableFactor::TableFunction {
                expr: Expr::Function(call),
                alias,
            } => {
                let name = self.written(&call.name);
                self.mention(&call.over, scope);
                return (
                    self.table_function(name, arguments(call), alias.as_ref(), None, scope),
                    alias,
                );
            }
            TableFactor::OpenJsonTable {
                json_expr,
                columns,
                alias,
                ..
            } if columns.is_empty() => {
                let text = FunctionArg::Unnamed(FunctionArgExpr::Expr(json_expr.clone()));
                return (
                    self.table_function(
                        Written::bare("openjson"),
                        &[text],
                        alias.as_ref(),
                        None,
                        scope,
                    ),
                    alias,
                );
            }
            TableFactor::UNNEST {
                alias,
                array_exprs,
                with_ordinality,
                with_offset,
                with_offset_alias,
            } => {
                let offset = with_offset_alias
                    .as_ref()
                    .map_or("offset".to_owned(), |it| self.fold(it));
                let counter = ordinality(*with_ordinality).or(with_offset.then_some(offset));
                return (
                    self.unnest(array_exprs, alias.as_ref(), counter, scope),
                    alias,
                );
            }
            TableFactor::TableFunction { expr, alias } => {
                let lineage = self.lineage(expr, scope);
                let columns = vec![Column::new("column_value", SqlType::default(), &lineage)];
                (
                    self.generated("table", (columns, true), lineage, alias.as_ref(), None),
                    alias,
                )
            }
            TableFactor::Pivot {
                table,
                aggregate_functions,
                value_column,
                value_source,
                alias,
                default_on_null,
            } => {
                self.mention(default_on_null, scope);
                (
                    self.pivot(
                        table,
                        aggregate_functions,
                        value_column,
                        value_source,
                        context,
                    ),
                    alias,
                )
            }
            TableFactor::Unpivot {
                table,
                value,
                name,
                columns,
                alias,
                ..
            } => (self.unpivot(table, value, name, columns, context), alias),
            TableFactor::UnpivotExpr {
                expression,
                value_alias,
                attribute_alias,
            } => {
                let lineage = self.lineage(expression, scope);
                let names = std::iter::once(value_alias).chain(attribute_alias);
                let columns = names.map(|it| (self.fold(it), lineage.clone())).collect();
                (self.computed_output(columns, false), &None)
            }
            TableFactor::MatchRecognize { alias, .. }
                if let Some(output) = self.match_recognize(factor, context) =>
            {
                (output, alias)
            }
            _ => {
                self.problem("it has an item of FROM that is not supported");
                (self.computed_output(Vec::new(), true), &None)
            }
        };
        ((output, Range::default()), alias)
    }

    pub(in crate::bind) fn computed_output(
        &mut self,
        columns: Vec<(String, Lineage)>,
        is_open: bool,
    ) -> Output {
        let (names, lineages): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let mut output = self.unknown_output(names.into_iter(), is_open);
        for (field, lineage) in output.fields.iter_mut().zip(lineages) {
            field.lineage = lineage;
        }
        output
    }

    /// The rows of a function, with its known columns and whether it has more. `counter` is the name
    /// of a last column that numbers them.
    pub(super) fn generated(
        &mut self,
        function: &str,
        (mut columns, is_open): (Vec<Column>, bool),
        lineage: Lineage,
        alias: Option<&TableAlias>,
        counter: Option<String>,
    ) -> Output {
        let is_numbered = counter.is_some();
        columns.extend(counter.map(|it| {
            Column::new(
                &it,
                SqlType::builtin("bigint", self.dialect()),
                &Lineage::default(),
            )
        }));
        // An alias renames by position, and then a hidden column must not stand in the way.
        columns.sort_by_key(|it| it.is_hidden);
        let mut output = self.unknown_output(columns.iter().map(|it| it.name.clone()), is_open);
        for (field, column) in output.fields.iter_mut().zip(columns) {
            (field.sql_type, field.lineage) = (column.sql_type, column.lineage);
            (field.origin, field.is_hidden) = (column.origin, column.is_hidden);
        }
        let is_renamed = is_open && alias.is_some_and(|it| !it.columns.is_empty());

        // Without a list of names, a lone column may go by the alias too.
        if let ([only], Some(alias)) = (
            &mut output.fields[..],
            alias.filter(|it| it.columns.is_empty()),
        ) && self.dialect().queries().has_partial_aliases
            && only.name == function
        {
            only.other_name = Some(std::mem::replace(&mut only.name, self.fold(&alias.name)));
        }
        let last = output.fields.iter().rfind(|it| !it.is_hidden);
        let node = Node::Generated {
            function: self.use_builtin(function, usize::MAX).name,
            slots: output.slots(),
            ordinality: last
                .filter(|_| is_numbered && !is_renamed)
                .map(|it| it.slot),
        };
        self.bound.tree.replace(output.node, node);
        Output {
            unlisted: Unlisted::computed_from(lineage),
            ..output
        }
    }

    fn table_function(
        &mut self,
        name: Written,
        args: &[FunctionArg],
        alias: Option<&TableAlias>,
        counter: Option<String>,
        scope: &Scope<'_>,
    ) -> (Output, Range) {
        if let Some(table) = self.table_behind(&name, args) {
            let (mut output, range) = self.relation(&table);
            output.node = self.add(Node::Unmodelled(vec![output.node], output.slots()));
            return (output, range);
        }
        let (mut known, lineage) = self.function_columns(&name, args, scope);
        let listed = alias.map_or(&[][..], |alias| &alias.columns);
        // A list with types is the whole definition of the columns, and so is that after `nodes()`.
        let has_types = listed.iter().any(|it| it.data_type.is_some());
        let is_whole =
            known.is_none() && !listed.is_empty() && !self.dialect().queries().has_partial_aliases;
        if has_types || is_whole {
            let count = listed.len() - usize::from(counter.is_some() && !has_types);
            known = Some(vec![Column::new("", SqlType::default(), &lineage); count]);
        }
        let names_column = self.dialect().queries().has_scalar_tables;
        let own_name = alias
            .filter(|_| names_column)
            .map_or(name.name.clone(), |it| self.fold(&it.name));
        for column in known.iter_mut().flatten().filter(|it| it.name.is_empty()) {
            column.name.clone_from(&own_name);
        }
        let function = match self.overloads(&name, args.len()).is_empty() {
            true => name.name.trim_start_matches('\0'),
            false => "routine",
        };
        let is_open = known.is_none();
        let output = self.generated(
            function,
            (known.unwrap_or_default(), is_open),
            lineage,
            alias,
            counter,
        );
        (
            output,
            Range {
                name: name.name,
                ..Range::default()
            },
        )
    }

    /// The columns of a call, if they are known, and what all of them are computed from.
    fn function_columns(
        &mut self,
        name: &Written,
        args: &[FunctionArg],
        scope: &Scope<'_>,
    ) -> (Option<Vec<Column>>, Lineage) {
        if name.name == marker::ROWS_FROM {
            return self.side_by_side(args, scope);
        }
        let values = self.value_arguments(name, args, scope);
        let parts = self.read_arguments(&name.name, &values, scope);
        let mut lineage = Lineage::merged(parts.iter().map(|it| &it.lineage));
        let columns = match &*name.name {
            marker::COLUMNS => {
                let names = match args.first().and_then(value_of) {
                    Some(Expr::Tuple(names)) => &names[..],
                    _ => &[],
                };
                let columns =
                    Vec::from_iter(names.iter().filter_map(string).map(|it| Column::named(&it)));
                Some(columns).filter(|it| !it.is_empty())
            }
            marker::FILES => None,
            marker::NAMED_TABLE => {
                let reason = "it names a table at run time".to_owned();
                self.bound.effects.unknowables.insert(reason);
                None
            }
            _ => match &self.call(name, args.len())[..] {
                [] => {
                    lineage.add(&self.use_receiver(name, scope));
                    let types = Vec::from_iter(parts.iter().map(|it| it.sql_type()));
                    let listed = self.dialect().function(&name.name, args.len());
                    let columns = listed.and_then(|it| self.listed_columns(it, &types));
                    columns.map(|it| {
                        it.into_iter()
                            .map(|(name, sql_type)| Column {
                                sql_type,
                                ..Column::named(&name)
                            })
                            .collect()
                    })
                }
                overloads => {
                    self.trace
                        .extend(overloads.iter().copied().map(Trace::Routine));
                    self.result_columns(overloads)
                }
            },
        };
        let computed = |column: Column| Column {
            lineage: lineage.clone(),
            ..column
        };
        (
            columns.map(|it| it.into_iter().map(computed).collect()),
            lineage,
        )
    }

    /// PostgreSQL's ROWS FROM.
    fn side_by_side(
        &mut self,
        calls: &[FunctionArg],
        scope: &Scope<'_>,
    ) -> (Option<Vec<Column>>, Lineage) {
        let (mut all, mut lineage) = (Some(Vec::new()), Lineage::default());
        for call in calls.iter().filter_map(value_of) {
            let Expr::Function(call) = call else { continue };
            let name = self.written(&call.name);
            // Here `unnest(a, b)` is short for `unnest(a), unnest(b)`.
            let width = if name.name == "unnest" { 1 } else { usize::MAX };
            let mut lists = Vec::from_iter(arguments(call).chunks(width));
            lists.extend(lists.is_empty().then_some(&[][..]));
            for list in lists {
                let (mut columns, sources) = self.function_columns(&name, list, scope);
                for column in columns.iter_mut().flatten().filter(|it| it.name.is_empty()) {
                    column.name.clone_from(&name.name);
                }
                all = all.zip(columns).map(|(all, more)| [all, more].concat());
                lineage.add(&sources);
            }
        }
        (all, lineage)
    }
}
