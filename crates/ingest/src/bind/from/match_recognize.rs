//! MATCH_RECOGNIZE: its columns and their lineage. Nothing is claimed of its rows.

use sqlparser::ast::{RowsPerMatch, TableFactor};

use super::Context;
use crate::bind::Binder;
use crate::bind::ast::each_expression;
use crate::bind::scope::{Names, Output, Range, Scope};

impl Binder<'_> {
    pub(super) fn match_recognize(
        &mut self,
        factor: &TableFactor,
        context: Context<'_>,
    ) -> Option<Output> {
        let TableFactor::MatchRecognize {
            table,
            partition_by,
            order_by,
            measures,
            rows_per_match,
            symbols,
            ..
        } = factor
        else {
            return None;
        };
        let Names {
            mut ranges,
            visible,
        } = self.factor(table, context).names;
        let input = ranges.first()?.clone();
        // Any qualifier is a symbol of the pattern, and so another name for the input.
        let mut qualifiers = Vec::new();
        each_expression(measures, |it| qualifiers.extend(self.name_parts(it)));
        each_expression(symbols, |it| qualifiers.extend(self.name_parts(it)));
        for name in qualifiers
            .into_iter()
            .filter(|it| it.len() > 1)
            .map(|mut it| it.remove(0))
        {
            ranges.push(Range {
                name,
                ..input.clone()
            });
        }
        let names = Names { ranges, visible };
        let scope = Scope::new(&names, context.outer);
        self.mention(partition_by, &scope);
        self.mention(order_by, &scope);
        self.mention(symbols, &scope);
        let shows_all = matches!(rows_per_match, Some(RowsPerMatch::AllRows(_)));
        let mut columns = Vec::new();
        if shows_all {
            self.use_fields(&names.visible);
            columns.extend(
                names
                    .visible
                    .iter()
                    .map(|it| (it.name.clone(), it.lineage.clone())),
            );
        } else {
            columns.extend(
                partition_by
                    .iter()
                    .map(|it| (self.default_name(it), self.lineage(it, &scope))),
            );
        }
        columns.extend(
            measures
                .iter()
                .map(|it| (self.fold(&it.alias), self.lineage(&it.expr, &scope))),
        );
        Some(self.computed_output(columns, shows_all && names.is_open()))
    }
}
