//! What an INSERT, UPDATE, DELETE, MERGE or TRUNCATE writes, and from what.

use sqlparser::ast::{Expr, Query, SetExpr};

use super::locals::Variable;

use crate::bind::Binder;
use crate::bind::ast::unnested;
use crate::bind::scope::{Field, Names, Output, Range, Scope, lineage_of};
use crate::catalog::Written;
use crate::catalog::effects::{Lineage, Origin, Referent};
use crate::emit::missing::Lacked;
use crate::parse::change::{self, Action, Assignment, Change, Target};
use crate::parse::cursor::{Cursor, Read};

impl Binder<'_> {
    /// Gives what the statement returns.
    pub(super) fn change(&mut self, statement: Cursor<'_>) -> Read<Output> {
        let mut returned = self.unknown_output(std::iter::empty(), false);
        for change in change::parse(statement)? {
            returned = self.apply_change(&change);
        }
        Ok(returned)
    }

    fn apply_change(&mut self, change: &Change) -> Output {
        let sources = self.from(&change.from, None).names;
        let mut names = sources.clone();
        let mut changed = Vec::from_iter(
            change
                .target
                .as_ref()
                .map(|target| self.target(target, &mut names)),
        );
        // Rows that only a qualified name reaches.
        let mut extras = Names::default();
        for action in &change.actions {
            let scope = Scope::new(&extras, None);
            let scope = Scope::new(&names, Some(&scope));
            let target = changed
                .first()
                .filter(|_| change.target.is_some())
                .map(|&at| &names.ranges[at]);
            match (action, target) {
                (Action::Insert { columns, rows }, Some(target)) => {
                    let proposed = self.insert(target, columns, rows.as_deref(), &sources);
                    let named = |name: &String| Range {
                        name: name.clone(),
                        ..proposed.clone()
                    };
                    extras.ranges.extend(change.proposed.iter().map(named));
                    // MySQL's ON DUPLICATE KEY UPDATE sees the tables of the SELECT.
                    if let Some(SetExpr::Select(select)) = rows
                        .as_ref()
                        .map(|it| &*it.body)
                        .filter(|_| change.actions.len() > 1 && self.changes().upsert_sees_source)
                    {
                        let from = self.from(&select.from, None).names;
                        extras.ranges.extend(from.ranges);
                        extras.visible = from.visible;
                    }
                }
                (Action::Update(assignments), _) => {
                    target.inspect(|it| self.write(it, "update"));
                    for assignment in assignments {
                        changed.extend(self.set_columns(
                            assignment,
                            changed.first().copied().filter(|_| target.is_some()),
                            &scope,
                        ));
                    }
                }
                (Action::Delete(tables), None) => {
                    let ranges = tables.iter().filter_map(|table| {
                        names.ranges.iter().position(|it| it.name == table.name)
                    });
                    changed.extend(ranges);
                    changed
                        .iter()
                        .for_each(|&at| self.write(&names.ranges[at], "delete"));
                }
                (Action::Delete(_), Some(target)) => self.write(target, "delete"),
                (Action::Truncate, Some(target)) => self.write(target, "truncate"),
                (_, None) => {}
            }
        }
        changed.sort_unstable();
        changed.dedup();
        for &at in &changed {
            self.unread(&names.ranges[at]);
        }
        let outer = Scope::new(&extras, None);
        self.mention(&change.filters, &Scope::new(&names, Some(&outer)));
        let versions = if self.changes().has_output {
            ["inserted", "deleted"]
        } else {
            ["new", "old"]
        };
        for name in versions
            .into_iter()
            .filter(|it| self.changes().has_output || self.frame.locals.get(it).is_none())
        {
            let version = |&at: &usize| Range {
                name: name.to_owned(),
                ..names.ranges[at].clone()
            };
            // In OUTPUT these are the statement's own rows, even inside a trigger.
            extras.ranges.splice(..0, changed.first().map(version));
        }
        let outer = Scope::new(&extras, None);
        let scope = Scope::new(&names, Some(&outer));
        let returned = self.returned(&change.returning, &scope);
        self.assign_row(&change.into, returned.fields.clone());
        if let Some((table, columns)) = &change.output_table {
            let table = self.target_relation(table);
            self.write_row(&table, columns, &returned.fields);
        }
        returned
    }

    /// Finds the table to change among `names`, or adds it.
    fn target(&mut self, target: &Target, names: &mut Names) -> usize {
        let range = match target {
            Target::Derived(tables) => self.from(tables, None).names.ranges.swap_remove(0),
            Target::Named(name, alias) => {
                // T-SQL names it again in FROM, and may mean its alias there.
                let stored = self
                    .catalog
                    .find(name, &self.setting.search_path)
                    .map(Referent::Stored);
                let by_alias = names.ranges.iter().position(|it| {
                    it.name == name.name && (name.schema.is_none() || it.referent == stored)
                });
                let by_table = || {
                    names
                        .ranges
                        .iter()
                        .position(|it| it.referent.is_some() && it.referent == stored)
                };
                if let Some(at) = by_alias
                    .or_else(by_table)
                    .filter(|_| self.changes().target_may_be_in_from && alias.is_none())
                {
                    return at;
                }
                self.focus = self.statement;
                let (output, range) = self.relation(name);
                let mut range = self
                    .source(output, range, &None)
                    .names
                    .ranges
                    .swap_remove(0);
                range.name = alias.clone().unwrap_or(range.name);
                range
            }
        };
        names.visible.extend(range.fields.iter().cloned());
        names.ranges.push(range);
        names.ranges.len() - 1
    }

    /// A table that is named only to be changed.
    pub(super) fn target_relation(&mut self, name: &Written) -> Range {
        let mut names = Names::default();
        let at = self.target(&Target::Named(name.clone(), None), &mut names);
        self.unread(&names.ranges[at]);
        names.ranges.swap_remove(at)
    }

    /// Naming the table to change is no read of it.
    fn unread(&mut self, target: &Range) {
        let reads = &mut self.bound.effects.reads;
        if let Some(at) = reads
            .iter()
            .rposition(|it| Some(it) == target.referent.as_ref())
        {
            reads.remove(at);
        }
    }

    /// A change of a CTE or a subquery is one of the table that its columns come from.
    fn write(&mut self, target: &Range, operation: &'static str) {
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

    fn write_column(&mut self, target: &Range, column: &str, value: &Lineage, is_named: bool) {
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

    fn insert(
        &mut self,
        target: &Range,
        columns: &[String],
        rows: Option<&Query>,
        sources: &Names,
    ) -> Range {
        let output = rows.map(|it| self.query(it, Some(&Scope::new(sources, None))));
        // Past a `*` of unknown columns, no position can be trusted.
        let row = output
            .filter(|it| !it.is_open)
            .map(|it| it.fields)
            .unwrap_or_default();
        self.write_row(target, columns, &row)
    }

    /// Gives the items of FROM that it changes.
    fn set_columns(
        &mut self,
        assignment: &Assignment,
        target: Option<usize>,
        scope: &Scope<'_>,
    ) -> Vec<usize> {
        let values: Vec<Lineage> = match unnested(&assignment.value) {
            _ if assignment.columns.len() == 1 => vec![self.lineage(&assignment.value, scope)],
            Expr::Tuple(values) => values.iter().map(|it| self.lineage(it, scope)).collect(),
            Expr::Subquery(query) => self
                .query(query, Some(scope))
                .fields
                .into_iter()
                .map(|it| it.lineage)
                .collect(),
            row => vec![self.lineage(row, scope); assignment.columns.len()],
        };
        let (ranges, mut changed) = (&scope.names.ranges, Vec::new());
        for (parts, value) in assignment.columns.iter().zip(
            values
                .into_iter()
                .chain(std::iter::repeat_with(Lineage::default)),
        ) {
            let is_qualified = parts.len() > 1
                && !self.changes().dots_mean_fields
                && ranges
                    .iter()
                    .any(|it| parts[..parts.len() - 1].contains(&it.name));
            let table_at = parts.iter().rposition(|part| {
                is_qualified
                    && part != &parts[parts.len() - 1]
                    && ranges.iter().any(|it| it.name == *part)
            });
            let column = table_at.map_or(
                &parts[if is_qualified { parts.len() - 1 } else { 0 }],
                |at| &parts[at + 1],
            );
            if column.starts_with('@') {
                self.assign(parts, Variable::holding(value));
                continue;
            }
            let is_meant = |it: &Range| {
                table_at.map_or(
                    it.fields.iter().any(|field| field.is_called(column)),
                    |at| it.name == parts[at],
                )
            };
            let Some(at) = target
                .or_else(|| ranges.iter().position(is_meant))
                .or((ranges.len() == 1).then_some(0))
            else {
                continue;
            };
            self.write(&ranges[at], "update");

            if column != "row" || !self.changes().sets_rows {
                self.write_column(&ranges[at], column, &value, true);
            }
            changed.push(at);
        }
        changed
    }
}
