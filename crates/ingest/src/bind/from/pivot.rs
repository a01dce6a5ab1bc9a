//! PIVOT and UNPIVOT.

use dlx_syntax::Value;
use sqlparser::ast::{Expr, ExprWithAlias, Ident, PivotValueSource, TableFactor, Visit};

use super::Context;
use crate::bind::Binder;
use crate::bind::ast::{each_expression, literal, unnested};
use crate::bind::scope::{Field, Output, Scope, Unlisted};
use crate::catalog::effects::Lineage;

impl Binder<'_> {
    /// The columns that a PIVOT or UNPIVOT passes on: those that it does not name.
    fn unmentioned(&mut self, fields: &[Field], clauses: &impl Visit) -> Vec<(String, Lineage)> {
        let mut named = Vec::new();
        each_expression(clauses, |expr| {
            named.extend(self.name_parts(expr).and_then(|mut parts| parts.pop()));
        });
        self.use_fields(fields);
        let kept = fields
            .iter()
            .filter(|it| !it.is_hidden && !named.contains(&it.name));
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
            return Output {
                unlisted: Unlisted::computed_from(Lineage::merged(&lineages)),
                ..self.computed_output(columns, true)
            };
        };
        // A bare word among the values is the name of the column that it makes.
        self.account_for_labels(values);
        let queries = self.dialect().queries();
        for value in values {
            let label = match (&value.alias, literal(&value.expr)) {
                (Some(alias), _) => self.fold(alias),
                (None, Some(Value::Symbol(text))) if queries.pivot_unquotes => text.to_lowercase(),
                (None, Some(_)) => self.dialect().fold(&value.expr.to_string(), true),
                (None, None) => self.default_name(&value.expr),
            };
            for (aggregate, lineage) in aggregates.iter().zip(&lineages) {
                let name = match aggregate.alias.as_ref().map(|it| self.fold(it)) {
                    Some(alias) if queries.pivot_names_aggregate_first => {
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
        let source = self.factor(table, context);
        let scope = Scope::new(&source.names, context.outer);
        let mut turned = Vec::new();
        for column in columns {
            match self.for_each_column(&column.expr, &scope) {
                Some(copies) => turned.extend(copies.into_iter().map(|it| it.expr)),
                None => turned.push(column.expr.clone()),
            }
        }
        self.account_for_labels(value);
        let values = match value {
            Expr::Tuple(values) => values,
            value => std::slice::from_ref(value),
        };
        let mut made = Vec::new();
        for (nth, name) in values.iter().enumerate() {
            let own = |column: &Expr| match unnested(column) {
                Expr::Tuple(parts) if parts.len() == values.len() => parts[nth].clone(),
                other => other.clone(),
            };
            let sources = Vec::from_iter(turned.iter().map(own));
            made.push((self.default_name(name), self.lineage(&sources, &scope)));
        }
        let at = match self.dialect().queries().unpivot_puts_values_first {
            true => made.len(),
            false => 0,
        };
        made.insert(at, (self.fold(name), Lineage::default()));
        let kept = self.unmentioned(&source.names.visible, &turned);
        self.computed_output([kept, made].concat(), source.names.is_open())
    }
}
