//! PIVOT and UNPIVOT.

use std::ops::ControlFlow;

use dlx_syntax::Value;
use sqlparser::ast::{
    Expr, ExprWithAlias, Ident, PivotValueSource, TableFactor, Visit, visit_expressions,
};

use super::Binder;
use super::conditions::literal;
use super::joins::Context;
use super::scope::{Field, Output, Scope};
use crate::Dialect;
use crate::catalog::effects::Lineage;

impl Binder<'_> {
    /// The columns that a PIVOT or UNPIVOT passes on: those that it does not name.
    fn unmentioned(&mut self, fields: &[Field], clauses: &impl Visit) -> Vec<(String, Lineage)> {
        let mut named = Vec::new();
        _ = visit_expressions(clauses, |expr| {
            named.extend(self.name_parts(expr).and_then(|mut parts| parts.pop()));
            ControlFlow::<()>::Continue(())
        });
        self.use_fields(fields);
        let kept = fields.iter().filter(|it| !named.contains(&it.name));
        kept.map(|it| (it.name.clone(), it.lineage.clone()))
            .collect()
    }

    pub(super) fn pivot(
        &mut self,
        table: &TableFactor,
        aggregates: &[ExprWithAlias],
        keys: &[Expr],
        values: &PivotValueSource,
        context: Context<'_>,
    ) -> Output {
        let source = self.factor(table, context);
        let scope = Scope::new(&source.names, context.outer);
        self.mention(&keys.to_vec(), &scope);
        let clauses: Vec<_> = aggregates
            .iter()
            .map(|it| it.expr.clone())
            .chain(keys.iter().cloned())
            .collect();
        let mut columns = self.unmentioned(&source.names.visible, &clauses);
        let lineages: Vec<_> = aggregates
            .iter()
            .map(|it| self.lineage(&it.expr, &scope))
            .collect();
        let PivotValueSource::List(values) = values else {
            self.mention(values, &scope);
            return self.computed_output(columns, true);
        };
        for value in values {
            let label = match (&value.alias, literal(&value.expr)) {
                (Some(alias), _) => self.fold(alias),
                (None, Some(Value::Symbol(text)))
                    if matches!(self.dialect(), Dialect::Bigquery | Dialect::Duckdb) =>
                {
                    text.to_lowercase()
                }
                (None, Some(_)) => self.dialect().fold(&value.expr.to_string(), true),
                (None, None) => self.default_name(&value.expr),
            };
            for (aggregate, lineage) in aggregates.iter().zip(&lineages) {
                let name = match aggregate.alias.as_ref().map(|it| self.fold(it)) {
                    Some(alias) if self.dialect() == Dialect::Bigquery => {
                        format!("{alias}_{label}")
                    }
                    Some(alias) => format!("{label}_{alias}"),
                    None => label.clone(),
                };
                columns.push((name, lineage.clone()));
            }
        }
        self.computed_output(columns, source.names.is_open())
    }

    pub(super) fn unpivot(
        &mut self,
        table: &TableFactor,
        value: &Expr,
        name: &Ident,
        columns: &[ExprWithAlias],
        context: Context<'_>,
    ) -> Output {
        let columns = &columns.to_vec();
        let source = self.factor(table, context);
        let lineage = self.lineage(columns, &Scope::new(&source.names, context.outer));
        let values = match value {
            Expr::Tuple(values) => values,
            value => std::slice::from_ref(value),
        };
        let mut made: Vec<_> = values
            .iter()
            .map(|it| (self.default_name(it), lineage.clone()))
            .collect();
        let at = if matches!(self.dialect(), Dialect::Tsql | Dialect::Bigquery) {
            made.len()
        } else {
            0
        };
        made.insert(at, (self.fold(name), Lineage::default()));
        let kept = self.unmentioned(&source.names.visible, columns);
        self.computed_output([kept, made].concat(), source.names.is_open())
    }
}
