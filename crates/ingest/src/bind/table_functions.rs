//! Items of FROM that compute their rows: functions, UNNEST and their kin. Their columns and
//! where those come from are known, but nothing is claimed of their rows.

use sqlparser::ast::{Expr, FunctionArg, FunctionArgExpr, TableAlias, TableFactor};

use super::Binder;
use super::conditions::{literal, unnested};
use super::expression::arguments;
use super::formula::Trace;
use super::joins::Context;
use super::scope::{Meaning, Output, Range, Scope, lineage_of};
use crate::Dialect;
use crate::algebra::Node;
use crate::catalog::effects::{Lineage, Origin};
use crate::catalog::{RoutineId, Rows, UserType, Written};
use crate::dialects::builtins;
use crate::parse::marker;
use crate::types::SqlType;

/// A column of a function's result, with the table's column that it has its type from. An empty name
/// stands for the function's alias.
pub type ResultColumn = (String, Option<Origin>);

fn value_of(arg: &FunctionArg) -> Option<&Expr> {
    match arg {
        FunctionArg::Unnamed(FunctionArgExpr::Expr(expr)) => Some(unnested(expr)),
        _ => None,
    }
}

impl Binder<'_> {
    pub(super) fn computed_table<'f>(
        &mut self,
        factor: &'f TableFactor,
        context: Context<'_>,
        scope: &Scope<'_>,
    ) -> ((Output, Range), &'f Option<TableAlias>) {
        let unnamed = |output| (output, Range::default());
        match factor {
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
                    scope,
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
                self.table_function(self.written(name), args, alias, *with_ordinality, scope),
                alias,
            ),
            TableFactor::TableFunction {
                expr: Expr::Function(function),
                alias,
            } => (
                self.table_function(
                    self.written(&function.name),
                    arguments(function),
                    alias,
                    false,
                    scope,
                ),
                alias,
            ),
            TableFactor::TableFunction { expr, alias } => {
                let lineage = self.lineage(expr, scope);
                (
                    unnamed(self.computed_output(vec![("column_value".to_owned(), lineage)], true)),
                    alias,
                )
            }
            TableFactor::UNNEST {
                alias,
                array_exprs,
                with_ordinality,
                with_offset,
                with_offset_alias,
            } => {
                let own_name = alias
                    .as_ref()
                    .map_or("unnest".to_owned(), |it| self.fold(&it.name));
                let mut columns: Vec<_> = array_exprs
                    .iter()
                    .map(|it| (own_name.clone(), self.lineage(it, scope)))
                    .collect();
                let offset = with_offset_alias
                    .as_ref()
                    .map_or("offset".to_owned(), |it| self.fold(it));
                let counters = [
                    with_ordinality.then(|| "ordinality".to_owned()),
                    with_offset.then_some(offset),
                ];
                columns.extend(
                    counters
                        .into_iter()
                        .flatten()
                        .map(|name| (name, Lineage::default())),
                );
                // BigQuery shows the fields of an array's elements as columns.
                let mut output = self.computed_output(columns, self.dialect() == Dialect::Bigquery);
                self.generate(&mut output, "unnest", *with_ordinality || *with_offset);
                let unlisted_lineage = lineage_of(&output.fields);
                (
                    (
                        output,
                        Range {
                            name: "unnest".to_owned(),
                            unlisted_lineage,
                            ..Range::default()
                        },
                    ),
                    alias,
                )
            }
            TableFactor::Pivot {
                table,
                aggregate_functions,
                value_column,
                value_source,
                alias,
                ..
            } => (
                unnamed(self.pivot(
                    table,
                    aggregate_functions,
                    value_column,
                    value_source,
                    context,
                )),
                alias,
            ),
            TableFactor::Unpivot {
                table,
                value,
                name,
                columns,
                alias,
                ..
            } => (
                unnamed(self.unpivot(table, value, name, columns, context)),
                alias,
            ),
            TableFactor::MatchRecognize { table, alias, .. } => {
                self.factor(table, context);
                self.problem("its MATCH_RECOGNIZE is not analysed");
                (unnamed(self.computed_output(Vec::new(), true)), alias)
            }
            _ => {
                self.problem("it has an item of FROM that is not supported");
                (unnamed(self.computed_output(Vec::new(), true)), &None)
            }
        }
    }

    /// Marks rows as a function's. If it numbers them, that is in its last column.
    fn generate(&mut self, output: &mut Output, function: &str, is_numbered: bool) {
        self.trace.push(Trace::Builtin(function.to_owned()));
        let counter = output.fields.last_mut().filter(|_| is_numbered);
        let ordinality = counter.map(|field| {
            field.sql_type = SqlType::builtin("bigint", self.dialect());
            field.slot
        });
        self.bound.tree.replace(
            output.node,
            Node::Generated {
                function: function.to_owned(),
                slots: output.slots(),
                ordinality,
            },
        );
    }

    pub(super) fn computed_output(
        &mut self,
        columns: Vec<(String, Lineage)>,
        is_open: bool,
    ) -> Output {
        let (names, lineages): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let mut output = self.unknown_output(names.into_iter(), is_open);
        output
            .fields
            .iter_mut()
            .zip(lineages)
            .for_each(|(field, lineage)| field.lineage = lineage);
        output
    }

    /// BigQuery's `FROM t, t.items` reads the elements of a column.
    pub(super) fn is_nested_table(&self, parts: &[String], scope: &Scope<'_>) -> bool {
        self.dialect() == Dialect::Bigquery
            && parts.len() > 1
            && (scope.range(None, &parts[0]).is_some()
                || matches!(scope.resolve(&parts[..1]), Meaning::Outer(_)))
    }

    pub(super) fn elements(
        &mut self,
        parts: &[String],
        alias: &Option<TableAlias>,
        scope: &Scope<'_>,
    ) -> (Output, Range) {
        let name = alias
            .as_ref()
            .map_or(parts[parts.len() - 1].clone(), |it| self.fold(&it.name));
        let lineage = self.use_name(parts, scope, true);
        (
            self.computed_output(vec![(name.clone(), lineage.clone())], true),
            Range {
                name,
                unlisted_lineage: lineage,
                ..Range::default()
            },
        )
    }

    /// The columns that a routine of the schema has in FROM, if they are known.
    pub(super) fn result_columns(&self, overloads: &[RoutineId]) -> Option<Vec<ResultColumn>> {
        let plain = |name: &String| (name.clone(), None);
        let (name, path) = match &self.catalog.routine(*overloads.first()?)?.rows {
            Rows::Unknown => return None,
            Rows::Listed(names) => return Some(names.iter().map(plain).collect()),
            Rows::OfType(name, path) => (name, path),
        };
        if let Some(UserType::Composite(columns)) = self.catalog.user_type(&name.to_string(), path)
        {
            return Some(columns.iter().map(|it| plain(&it.name)).collect());
        }
        let Some(id) = self.catalog.find(name, path) else {
            return (self.dialect() == Dialect::Postgres && !name.name.starts_with("pg_"))
                .then(|| vec![plain(&String::new())]);
        };
        let columns = self.catalog[id].columns.iter();
        Some(
            columns
                .map(|it| (it.name.clone(), Some(Origin::Stored(id, it.id))))
                .collect(),
        )
    }

    fn function_columns(
        &mut self,
        name: &Written,
        args: &[FunctionArg],
        scope: &Scope<'_>,
    ) -> (Option<Vec<ResultColumn>>, Lineage) {
        if name.name == marker::ROWS_FROM {
            let (mut all, mut lineage) = (Some(Vec::new()), Lineage::default());
            for call in args.iter().filter_map(value_of) {
                let Expr::Function(function) = call else {
                    continue;
                };
                let name = self.written(&function.name);
                let (columns, sources) = self.function_columns(&name, arguments(function), scope);
                let named = |(column, origin): ResultColumn| {
                    (
                        if column.is_empty() {
                            name.name.clone()
                        } else {
                            column
                        },
                        origin,
                    )
                };
                all = all.zip(columns).map(|(all, more)| {
                    all.into_iter().chain(more.into_iter().map(named)).collect()
                });
                lineage.add(&sources);
            }
            return (all, lineage);
        }
        let mut lineage = Lineage::default();
        for arg in args {
            // The full-text functions of T-SQL name a table.
            let is_search = self.dialect() == Dialect::Tsql
                && matches!(
                    &*name.name,
                    "containstable" | "freetexttable" | "changetable"
                );
            match value_of(arg)
                .and_then(|it| self.name_parts(it))
                .filter(|_| is_search)
            {
                Some(table) => _ = self.relation(&Written::new(table, Dialect::Tsql)),
                None => _ = lineage.add(&self.lineage(arg, scope)),
            }
        }
        if name.name == marker::COLUMNS {
            let names = match args.first().and_then(value_of) {
                Some(Expr::Tuple(names)) => &names[..],
                _ => &[],
            };
            let text = |name| match literal(name)? {
                dlx_syntax::Value::Symbol(name) => Some((name, None)),
                _ => None,
            };
            return (
                Some(names.iter().filter_map(text).collect::<Vec<_>>()).filter(|it| !it.is_empty()),
                lineage,
            );
        }
        let overloads = self.call(name, args.len());
        if !overloads.is_empty() {
            return (self.result_columns(&overloads), lineage);
        }
        lineage.add(&self.use_receiver(name, scope));
        let names = builtins::table_function_columns(self.dialect(), &name.name);
        (
            names.map(|it| it.split(' ').map(|name| (name.to_owned(), None)).collect()),
            lineage,
        )
    }

    fn table_function(
        &mut self,
        name: Written,
        args: &[FunctionArg],
        alias: &Option<TableAlias>,
        with_ordinality: bool,
        scope: &Scope<'_>,
    ) -> (Output, Range) {
        let (mut known, lineage) = self.function_columns(&name, args, scope);
        let listed = alias.as_ref().map_or(&[][..], |alias| &alias.columns);
        // A list with types is the whole definition of the columns, and so is that after `nodes()`.
        if listed.iter().any(|it| it.data_type.is_some()) || known.is_none() && !listed.is_empty() {
            let is_whole = known.is_some()
                || listed[0].data_type.is_some()
                || self.dialect() != Dialect::Postgres;
            let counted =
                listed.len() - usize::from(with_ordinality && listed[0].data_type.is_none());
            known = Some(vec![(String::new(), None); counted]).filter(|_| is_whole);
        }
        let own_name = alias
            .as_ref()
            .map_or(name.name.clone(), |alias| self.fold(&alias.name));
        let is_open = known.is_none();
        let (mut columns, mut origins) = (Vec::new(), Vec::new());
        for (column, origin) in known.into_iter().flatten() {
            columns.push((
                if column.is_empty() {
                    own_name.clone()
                } else {
                    column
                },
                lineage.clone(),
            ));
            origins.push(origin);
        }
        columns.extend(with_ordinality.then(|| ("ordinality".to_owned(), Lineage::default())));
        let mut output = self.computed_output(columns, is_open);
        let is_builtin = self.overloads(&name, args.len()).is_empty();
        self.generate(
            &mut output,
            if is_builtin {
                name.name.trim_start_matches('\0')
            } else {
                "routine"
            },
            with_ordinality && !is_open,
        );
        output
            .fields
            .iter_mut()
            .zip(origins)
            .for_each(|(field, origin)| field.origin = origin);

        (
            output,
            Range {
                name: name.name,
                unlisted_lineage: lineage,
                ..Range::default()
            },
        )
    }
}
