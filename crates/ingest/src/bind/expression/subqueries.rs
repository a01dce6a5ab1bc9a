//! A subquery in an expression, as a function of the columns that it takes from the query around it.

use sqlparser::ast::{GroupByExpr, Query, SelectItem, SetExpr, ValueTableMode};

use super::{Part, Reader};
use crate::bind::ast::call_of;
use crate::catalog::effects::Lineage;
use crate::types::SqlType;

/// Whether a query is `SELECT count(…)` with no clause that could take its one row away.
fn is_plain_count(query: &Query) -> bool {
    let SetExpr::Select(select) = &*query.body else {
        return false;
    };
    let [SelectItem::UnnamedExpr(item) | SelectItem::ExprWithAlias { expr: item, .. }] =
        &select.projection[..]
    else {
        return false;
    };
    call_of(item, &["count"]).is_some_and(|it| it.over.is_none())
        && select.group_by == GroupByExpr::Expressions(Vec::new(), Vec::new())
        && (select.having.is_none() && select.qualify.is_none() && select.top.is_none())
        && (query.limit_clause.is_none() && query.fetch.is_none() && query.for_clause.is_none())
        && query.pipe_operators.is_empty()
}

fn is_struct(query: &Query) -> bool {
    let mode = query.body.as_select().and_then(|it| it.value_table_mode);
    matches!(
        mode,
        Some(ValueTableMode::AsStruct | ValueTableMode::DistinctAsStruct)
    )
}

impl Reader<'_, '_, '_> {
    /// `kind` is `scalar` or `rows`. Its type is that of one row.
    pub(super) fn subquery(&mut self, query: &Query, kind: &'static str) -> Part {
        let start = self.binder.start_trace();
        let output = self.binder.query(query, Some(self.scope));
        let exclusion = self.nesting.subquery(query);
        let exclusions = &mut self.binder.bound.exclusions;
        exclusions.extend(exclusion.map(|it| (it, output.node)));
        let kind = match kind == "scalar" && is_plain_count(query) {
            true => "count",
            false => kind,
        };
        let (mut term, _) = self
            .binder
            .sum_up(start, kind, self.scope.names, &mut self.reading);
        let fields = output.fields.iter();
        let (sql_type, mut lineage) = match &output.fields[..] {
            [only] if !is_struct(query) => (self.computed(&only.sql_type), only.lineage.clone()),
            _ => (
                SqlType::structure(
                    "",
                    fields
                        .clone()
                        .map(|it| (it.name.clone(), it.sql_type.clone())),
                ),
                Lineage::of_fields(fields.map(|it| (it.name.clone(), it.lineage.clone()))),
            ),
        };
        match output.is_open {
            true => _ = lineage.add(&output.unlisted.lineage),
            false => term.sql_type = sql_type,
        }
        Part { term, lineage }
    }
}
