//! The facts of tables.

use dlx_syntax::Value;
use indexmap::IndexSet;

use super::Emitter;
use crate::catalog::TableFormula;
use crate::catalog::{Clause, ClauseKind, ColumnId, ForeignKey, Index, Relation, Uniqueness};
use crate::fact;

fn positions(relation: &Relation, columns: impl IntoIterator<Item = Option<ColumnId>>) -> Value {
    let position = |id: Option<ColumnId>| match id.and_then(|id| relation.position(id)) {
        Some(position) => position.into(),
        None => Value::from("expression"),
    };
    Value::list(columns.into_iter().map(position))
}

impl Emitter<'_> {
    pub(super) fn table(&mut self, name: &str, table: &Relation) {
        // The rows of a foreign partition are not checked, and are the table's too.
        let id = self
            .catalog
            .named(&table.name)
            .filter(|id| self.partitioned.contains(id));
        let partitions = Vec::from_iter(
            id.into_iter()
                .flat_map(|id| self.catalog.family(id))
                .map(|id| &self.catalog[id]),
        );
        let requires = |table: &Relation, name: &str| {
            !table.is_unchecked
                && table
                    .column(name)
                    .is_some_and(|it| it.not_null && !it.is_doubted)
        };
        for (column, at) in table.columns.iter().zip(1_usize..) {
            fact!(self.facts, column_type(name, at, &*column.declared_type));
            for relation in self.relation_names(&column.needs) {
                fact!(self.facts, row_typed_column(name, &*column.name, relation));
            }
            if requires(table, &column.name)
                && partitions.iter().all(|it| requires(it, &column.name))
            {
                fact!(self.facts, declared_not_null(name, at));
            }
        }
        for parent in table.parents.iter().filter_map(|&id| self.catalog.get(id)) {
            let parent = self.catalog.spell(&parent.name);
            match table.is_partition {
                true => fact!(self.facts, partition_of(name, parent)),
                false => fact!(self.facts, inherits_from(name, parent)),
            }
        }
        let mut parents = IndexSet::new();
        for key in table
            .foreign_keys
            .iter()
            .chain(&self.catalog.inherited_foreign_keys(table))
        {
            parents.insert(self.catalog.spell(&key.parent));
            let partitioned = self
                .catalog
                .named(&key.parent)
                .filter(|id| self.partitioned.contains(id));
            let partitions = partitioned
                .filter(|_| table.foreign_keys.iter().any(|own| std::ptr::eq(own, key)))
                .into_iter()
                .flat_map(|id| self.catalog.family(id));
            parents.extend(partitions.map(|id| self.catalog.spell(&self.catalog[id].name)));
            self.foreign_key(name, table, key);
        }
        for parent in parents {
            fact!(self.facts, references(name, parent));
        }
    }

    fn foreign_key(&mut self, name: &str, table: &Relation, key: &ForeignKey) {
        let parent = self.catalog.named(&key.parent).map(|id| &self.catalog[id]);
        let is_ignored = parent.is_some_and(|it| it.ignores_referrers);
        let parent_columns = parent.map_or(Value::List(None, Vec::new()), |parent| {
            let named = key
                .parent_columns
                .iter()
                .map(|name| parent.column(name).map(|it| it.id));
            match parent
                .primary_key()
                .filter(|_| key.parent_columns.is_empty())
            {
                Some(primary) => positions(parent, primary.columns.iter().copied()),
                None => positions(parent, named),
            }
        });
        let columns = positions(table, key.columns.iter().copied().map(Some));
        let (parent, place) = (self.catalog.spell(&key.parent), self.place(key.place));
        fact!(self.facts, constraint_at(name, &*key.name, place));
        fact!(
            self.facts,
            foreign_key(name, &*key.name, columns, parent, parent_columns)
        );
        let acts = key.is_enforced && !is_ignored;
        for (event, action) in [("delete", key.on_delete), ("update", key.on_update)] {
            fact!(
                self.facts,
                foreign_key_action(
                    name,
                    &*key.name,
                    event,
                    if acts { action } else { "no_action" }
                )
            );
        }
        if !acts {
            fact!(self.facts, unenforced_foreign_key(name, &*key.name));
        }
    }

    pub(super) fn index(&mut self, name: &str, relation: &Relation, index: &Index) {
        let columns = positions(relation, index.columns.iter().copied());
        let place = self.place(index.place);
        fact!(self.facts, constraint_at(name, &*index.name, place));
        let key_kind = match index.uniqueness {
            Uniqueness::None => None,
            Uniqueness::Primary => Some("primary"),
            Uniqueness::Unique => Some("unique"),
            Uniqueness::NullsNotDistinct => Some("nulls_not_distinct"),
        };
        if !index.is_constraint {
            let kind = match (key_kind.is_some(), index.is_partial) {
                (false, false) => "plain",
                (true, false) => "unique",
                (false, true) => "partial",
                (true, true) => "partial_unique",
            };
            fact!(
                self.facts,
                table_index(name, &*index.name, columns.clone(), kind)
            );
        }
        if let Some(kind) = key_kind.filter(|_| self.catalog.is_key(relation, index)) {
            match index.is_enforced && self.catalog.trusts_keys {
                true => fact!(self.facts, unique_key(name, &*index.name, columns, kind)),
                false => fact!(
                    self.facts,
                    unenforced_key(name, &*index.name, columns, kind)
                ),
            }
        }
    }

    pub(super) fn clause(&mut self, name: &str, table: &Relation, clause: &Clause) {
        let column_name = |id| table.column_by_id(id).map(|it| &*it.name);
        let column = clause.column.and_then(column_name);
        let (kind, part) = match clause.kind {
            ClauseKind::Default => ("default", column),
            ClauseKind::Generated => ("generated", column),
            ClauseKind::Check => ("check", None),
            ClauseKind::Index => ("index", None),
        };
        if matches!(clause.kind, ClauseKind::Check | ClauseKind::Index) {
            for column in clause.mentions.iter().filter_map(|&id| column_name(id)) {
                fact!(self.facts, clause_column(name, kind, &*clause.name, column));
            }
        }
        for routine in self.callee_names(&clause.calls) {
            fact!(
                self.facts,
                table_calls(name, kind, part.unwrap_or(&clause.name), &*routine)
            );
            fact!(self.facts, calls(name, routine));
        }
        if let Some(column) = column.filter(|_| clause.kind == ClauseKind::Generated) {
            for source in clause.mentions.iter().filter_map(|&id| column_name(id)) {
                fact!(self.facts, generated_from(name, column, source));
            }
        }
        let is_doubted = clause
            .mentions
            .iter()
            .chain(&clause.column)
            .any(|&id| table.column_by_id(id).is_none_or(|it| it.is_doubted));
        let Some(formulas) = clause
            .formulas
            .as_ref()
            .filter(|_| !table.is_unchecked && !is_doubted)
        else {
            return;
        };
        let inputs = |it: &TableFormula| positions(table, it.inputs.iter().copied().map(Some));
        if let (Some(at), [value]) = (
            clause.column.and_then(|it| table.position(it)),
            &formulas.values[..],
        ) {
            let formula = self.formula(&value.formula);
            fact!(
                self.facts,
                generated_column(name, at, formula, inputs(value))
            );
        }
        let is_key = |it: &&Index| {
            it.name == clause.name
                && (it.is_partial || it.columns.contains(&None))
                && self.catalog.is_unique(table, it)
                && self.catalog.trusts_keys
                && it.is_enforced
                && it.skipped_partitions.is_empty()
        };
        if let Some(index) = table
            .indexes
            .iter()
            .find(is_key)
            .filter(|_| clause.kind == ClauseKind::Index)
        {
            let kind = if index.uniqueness == Uniqueness::Unique {
                "unique"
            } else {
                "nulls_not_distinct"
            };
            fact!(
                self.facts,
                qualified_key(
                    name,
                    &*index.name,
                    positions(table, index.columns.iter().copied().filter(Option::is_some)),
                    kind
                )
            );
            for value in &formulas.values {
                let formula = self.formula(&value.formula);
                fact!(
                    self.facts,
                    key_expression(name, &*index.name, formula, inputs(value))
                );
            }
            for condition in &formulas.conditions {
                if let (Some(value), Some(at)) = (
                    &condition.constant,
                    condition.inputs.first().and_then(|&it| table.position(it)),
                ) {
                    fact!(self.facts, key_const(name, &*index.name, at, value.clone()));
                    continue;
                }
                let formula = self.formula(&condition.formula);
                fact!(
                    self.facts,
                    key_condition(name, &*index.name, formula, inputs(condition))
                );
            }
        }
    }
}
