//! Pipe syntax: each `|>` is one clause of a SELECT over the rows so far.

use sqlparser::ast::helpers::attached_token::AttachedToken;
use sqlparser::ast::{
    AssignmentTarget, ExceptSelectItem, Expr, ExprWithAliasAndOrderBy, GroupByExpr, PipeOperator,
    Query, RenameSelectItem, ReplaceSelectElement, ReplaceSelectItem, Select, SelectFlavor,
    SelectItem, SetExpr, SetOperator, SetQuantifier, WildcardAdditionalOptions,
};

use super::Binder;
use super::ast::{any_expression, conjuncts};
use super::from::{Context, Source};
use super::scope::{Output, Range, Scope};

/// A SELECT with no FROM and no other clause.
fn select_of(projection: Vec<SelectItem>) -> Select {
    Select {
        select_token: AttachedToken::empty(),
        optimizer_hints: Vec::new(),
        distinct: None,
        select_modifiers: None,
        top: None,
        top_before_distinct: false,
        projection,
        exclude: None,
        into: None,
        from: Vec::new(),
        lateral_views: Vec::new(),
        prewhere: None,
        selection: None,
        connect_by: Vec::new(),
        group_by: GroupByExpr::Expressions(Vec::new(), Vec::new()),
        cluster_by: Vec::new(),
        distribute_by: Vec::new(),
        sort_by: Vec::new(),
        having: None,
        named_window: Vec::new(),
        qualify: None,
        window_before_qualify: false,
        value_table_mode: None,
        flavor: SelectFlavor::Standard,
    }
}

fn star() -> SelectItem {
    SelectItem::Wildcard(WildcardAdditionalOptions::default())
}

fn item(column: &ExprWithAliasAndOrderBy) -> SelectItem {
    let expr = column.expr.expr.clone();
    match column.expr.alias.clone() {
        Some(alias) => SelectItem::ExprWithAlias { expr, alias },
        None => SelectItem::UnnamedExpr(expr),
    }
}

/// The SELECT that an operator stands for, if it makes new columns.
fn as_select(operator: &PipeOperator) -> Option<Select> {
    let mut options = WildcardAdditionalOptions::default();
    match operator {
        PipeOperator::Select { exprs } => return Some(select_of(exprs.clone())),
        PipeOperator::Extend { exprs } => return Some(select_of([&[star()], &exprs[..]].concat())),
        PipeOperator::Aggregate {
            full_table_exprs,
            group_by_expr,
        } => {
            let keys = group_by_expr.iter().map(|it| it.expr.expr.clone());
            return Some(Select {
                group_by: GroupByExpr::Expressions(keys.collect(), Vec::new()),
                ..select_of(
                    group_by_expr
                        .iter()
                        .chain(full_table_exprs)
                        .map(item)
                        .collect(),
                )
            });
        }
        PipeOperator::Drop { columns } => {
            let (first, others) = columns.split_first()?;
            options.opt_except = Some(ExceptSelectItem {
                first_element: first.clone(),
                additional_elements: others.to_vec(),
            });
        }
        PipeOperator::Rename { mappings } => {
            options.opt_rename = Some(RenameSelectItem::Multiple(mappings.clone()));
        }
        PipeOperator::Set { assignments } => {
            let mut items = Vec::new();
            for assignment in assignments {
                let AssignmentTarget::ColumnName(name) = &assignment.target else {
                    return None;
                };
                items.push(Box::new(ReplaceSelectElement {
                    expr: assignment.value.clone(),
                    column_name: name.0.last()?.as_ident()?.clone(),
                    as_keyword: true,
                }));
            }
            options.opt_replace = Some(ReplaceSelectItem { items });
        }
        _ => return None,
    }
    Some(select_of(vec![SelectItem::Wildcard(options)]))
}

impl Binder<'_> {
    pub(super) fn piped(
        &mut self,
        mut rows: Source,
        operators: &[PipeOperator],
        outer: Option<&Scope<'_>>,
    ) -> Output {
        for operator in operators {
            rows = self.pipe(rows, operator, outer);
        }
        self.all_columns(&rows, outer)
    }

    fn all_columns(&mut self, rows: &Source, outer: Option<&Scope<'_>>) -> Output {
        self.select_from(&select_of(vec![star()]), (rows, &[]), None, outer)
    }

    fn pipe(
        &mut self,
        mut rows: Source,
        operator: &PipeOperator,
        outer: Option<&Scope<'_>>,
    ) -> Source {
        let scope = Scope::new(&rows.names, outer);
        let is_window = |it: &_| matches!(it, Expr::Function(call) if call.over.is_some());
        let output = match operator {
            _ if let Some(select) = as_select(operator) => {
                self.select_from(&select, (&rows, &[]), None, outer)
            }
            PipeOperator::Where { expr } if any_expression(expr, is_window) => {
                let select = Select {
                    qualify: Some(expr.clone()),
                    ..select_of(vec![star()])
                };
                self.select_from(&select, (&rows, &[]), None, outer)
            }
            PipeOperator::Where { expr } => {
                let conditions = self.conditions(&conjuncts(Some(expr)), &scope);
                rows.node = self.filtered(rows.node, conditions);
                return rows;
            }
            PipeOperator::OrderBy { exprs } => {
                self.mention(exprs, &scope);
                return rows;
            }
            PipeOperator::Limit { .. } | PipeOperator::TableSample { .. } => {
                self.mention(operator, &scope);
                rows.node = self.unknown_filter(rows.node);
                return rows;
            }
            PipeOperator::Join(join) => {
                return self.further_join(
                    rows,
                    join,
                    Context {
                        outer,
                        lateral: outer,
                    },
                );
            }
            PipeOperator::As { alias } => {
                let (output, name) = (self.all_columns(&rows, outer), self.fold(alias));
                return self.source(
                    output,
                    Range {
                        name,
                        ..Range::default()
                    },
                    &None,
                );
            }
            PipeOperator::Union {
                set_quantifier,
                queries,
            } => self.combined(&rows, (SetOperator::Union, *set_quantifier), queries, outer),
            PipeOperator::Intersect {
                set_quantifier,
                queries,
            } => self.combined(
                &rows,
                (SetOperator::Intersect, *set_quantifier),
                queries,
                outer,
            ),
            PipeOperator::Except {
                set_quantifier,
                queries,
            } => self.combined(
                &rows,
                (SetOperator::Except, *set_quantifier),
                queries,
                outer,
            ),
            _ => {
                self.problem("it has a pipe operator that is not supported");
                self.unknown_output(std::iter::empty(), true)
            }
        };
        self.source(output, Range::default(), &None)
    }

    fn combined(
        &mut self,
        rows: &Source,
        (operator, quantifier): (SetOperator, SetQuantifier),
        queries: &[Query],
        outer: Option<&Scope<'_>>,
    ) -> Output {
        let first = self.all_columns(rows, outer);
        let later = queries
            .iter()
            .map(|it| SetExpr::Query(Box::new(it.clone())));
        let later = Vec::from_iter(later);
        let chain = later.iter().rev().map(|it| (operator, quantifier, it));
        self.set_operations_on(first, chain.collect(), outer)
    }
}
