//! Records what is written to a table's columns, and from what.

use super::locals::Variable;
use crate::bind::Binder;
use crate::bind::scope::{Field, Range, lineage_of};
use crate::catalog::effects::{Lineage, Origin};
use crate::names::Lacked;
use crate::parse::change::Pairing;

impl Binder<'_> {
    /// A change of a CTE or a subquery is one of the table that its columns come from.
    pub(super) fn write(&mut self, target: &Range, operation: &'static str) {
        let beneath = || {
            lineage_of(&target.fields)
                .iter()
                .next()
                .map(Origin::relation)
                .filter(|_| target.local.is_none())
        };
        self.bound.effects.writes.extend(
            target
                .referent
                .clone()
                .or_else(beneath)
                .map(|table| (table, operation)),
        );
    }

    pub(super) fn write_column(
        &mut self,
        target: &Range,
        column: &str,
        value: &Lineage,
        is_named: bool,
    ) {
        self.focus = self.statement;
        let field = target.fields.iter().find(|it| it.is_called(column));
        if let Some(name) = &target.local {
            let mut filled = self.field(column.to_owned(), Default::default());
            filled.lineage = value.clone();
            let filled = Variable {
                is_open: false,
                ..Variable::record(vec![filled])
            };
            return self
                .frame
                .locals
                .table_mut(name)
                .into_iter()
                .for_each(|table| table.merge(&filled));
        }
        let origin = match field {
            Some(field) => field
                .origin
                .clone()
                .or_else(|| field.lineage.iter().next().cloned()),
            None if target.is_open => target.unlisted(column),

            None if self.dialect().system().has_value(column)
                || self.changes().has_command_columns && column == target.name =>
            {
                None
            }
            None => {
                let problem = format!("`{}` has no column `{column}`", target.name);
                return self.lacks(Lacked::Column(format!("{}.{column}", target.name)), problem);
            }
        };
        if let Some(column) = origin.clone().filter(|_| is_named) {
            self.use_column(column);
        }
        origin.inspect(|it| {
            _ = self
                .bound
                .effects
                .written
                .entry(it.clone())
                .or_default()
                .add(value)
        });
    }

    /// Inserts a row's values into the named columns, or else by position. Gives the row as proposed.
    pub(super) fn write_row(&mut self, target: &Range, columns: &[String], row: &[Field]) -> Range {
        self.write(target, "insert");
        let is_passed_over = |field: &&Field| match field.origin {
            Some(Origin::Stored(table, column)) => {
                row.len() < target.fields.len()
                    && self.catalog[table]
                        .column_by_id(column)
                        .is_some_and(|it| it.is_automatic)
            }
            _ => false,
        };
        let by_position = target
            .fields
            .iter()
            .filter(|it| !it.is_hidden && !is_passed_over(it))
            .take(if target.is_open { 0 } else { row.len() });
        let by_position: Vec<_> = by_position
            .map(|it| it.former_name.clone().unwrap_or_else(|| it.name.clone()))
            .collect();
        let mut proposed = Range {
            fields: target.fields.clone(),
            is_open: target.is_open,
            ..Range::default()
        };
        proposed
            .fields
            .iter_mut()
            .for_each(|it| it.lineage = Lineage::default());
        for (nth, column) in if columns.is_empty() {
            &by_position
        } else {
            columns
        }
        .iter()
        .enumerate()
        {
            let value = row
                .get(nth)
                .map(|it| it.lineage.clone())
                .unwrap_or_default();
            self.write_column(target, column, &value, !columns.is_empty());
            proposed
                .fields
                .iter_mut()
                .filter(|it| it.is_called(column))
                .for_each(|it| it.lineage = value.clone());
        }
        proposed
    }

    /// Inserts a MERGE's source row, or updates from it.
    pub(super) fn copy_row(
        &mut self,
        target: &Range,
        operation: &'static str,
        source: &[Field],
        pairing: Pairing,
    ) {
        self.write(target, operation);
        let shown =
            |fields: &[Field]| Vec::from_iter(fields.iter().filter(|it| !it.is_hidden).cloned());
        let columns = shown(&target.fields);
        for (nth, value) in shown(source).into_iter().enumerate() {
            let column = match pairing {
                Pairing::ByName if target.is_open => Some(&value),
                Pairing::ByName => columns.iter().find(|it| it.is_called(&value.name)),
                Pairing::ByPosition => columns.get(nth),
            };
            if let Some(column) = column {
                value
                    .origin
                    .clone()
                    .into_iter()
                    .for_each(|it| self.use_column(it));
                self.write_column(
                    target,
                    &column.name,
                    &value.lineage,
                    pairing == Pairing::ByName,
                );
            }
        }
    }
}
