//! Partitions and heirs, and what they get from their parents.

use super::Replay;
use super::alter_table::Target;
use super::clause::copy_clauses;
use super::table_copy::copy_columns;
use crate::catalog::{ClauseKind, Column, ColumnId, Index, Named, Relation, RelationId};
use crate::parse::cursor::{Cursor, Read};

/// An index for another table that has columns of the same names. It has no name yet.
pub fn copy_index(index: &Index, model: &Relation, table: &Relation, number: u32) -> Index {
    let own = |id: &ColumnId| Some(table.column(&model.column_by_id(*id)?.name)?.id);
    let comparisons = index
        .comparisons
        .iter()
        .filter_map(|(id, how)| Some((own(id)?, *how)));
    Index {
        number,
        name: String::new(),
        named: if index.labels.iter().any(|it| it.starts_with("expr")) {
            Named::Secretly
        } else {
            Named::ByServer
        },
        columns: index.columns.iter().map(|id| own(id.as_ref()?)).collect(),
        comparisons: comparisons.collect(),
        included: index.included.iter().filter_map(own).collect(),
        mentions: index.mentions.iter().filter_map(own).collect(),
        attached_to: None,
        skipped_partitions: Vec::new(),
        ..index.clone()
    }
}

impl Replay {
    /// ATTACH PARTITION, DETACH PARTITION, INHERIT and NO INHERIT.
    pub(super) fn change_parents(&mut self, id: RelationId, mut cursor: Cursor<'_>) -> Read<()> {
        let (joins, is_partition) = (
            cursor.at_any("ATTACH INHERIT"),
            cursor.nth_is(1, "PARTITION"),
        );
        cursor.take(if cursor.at("INHERIT") { 1 } else { 2 });
        let other = self.existing(&mut cursor)?;
        let (child, parent) = if is_partition {
            (other, id)
        } else {
            (id, other)
        };
        if joins && self.catalog.family(child).contains(&parent) {
            return cursor.fail("a table cannot be its own descendant");
        }
        // A detached partition keeps its parent's foreign keys and indexes as its own.
        if is_partition && !joins {
            let inherited = self.catalog.inherited_foreign_keys(&self.catalog[child]);
            self.catalog[child].foreign_keys.extend(inherited);
            let indexes = self.catalog[child].indexes.iter_mut();
            indexes.for_each(|it| (it.attached_to, it.is_implied) = (None, false));
        }
        self.catalog[child].parents.retain(|&it| it != parent);
        let mut table = self.catalog[child].clone();
        for column in &mut table.columns {
            let has_it = |id: &RelationId| self.catalog[*id].column(&column.name).is_some();
            column.is_inherited =
                joins && is_partition || column.is_inherited && table.parents.iter().any(has_it);
        }
        table.parents.extend(joins.then_some(parent));
        table.is_partition = joins && is_partition;
        self.catalog[child] = table;
        if joins {
            self.join_parents(child);
        }
        Ok(())
    }

    /// For a table that has just got a parent.
    pub(super) fn join_parents(&mut self, child: RelationId) {
        for parent in self.catalog[child].parents.clone() {
            if !self.catalog[parent].has_had_children {
                self.catalog[parent].has_had_children = true;
            }
            let indexes = self.catalog[parent]
                .indexes
                .iter()
                .filter(|_| self.catalog[child].is_partition);
            for number in Vec::from_iter(indexes.map(|it| it.number)) {
                self.give_index(parent, number, child);
            }
        }
    }

    /// Gives the partitions of a table an index that it has just got.
    pub(super) fn pass_on_index(&mut self, target: Target, number: u32) {
        let partitions = self.catalog.partitions(target.id);
        if !target.is_alone {
            partitions
                .into_iter()
                .for_each(|it| self.give_index(target.id, number, it));
        } else if let Some(index) = self.catalog[target.id]
            .indexes
            .iter_mut()
            .find(|it| it.number == number)
        {
            index.skipped_partitions = partitions;
        }
    }

    /// Attaches the partition's like of an index, or else makes one.
    fn give_index(&mut self, parent: RelationId, number: u32, child: RelationId) {
        let (own, model, table) = (
            self.next_number(),
            &self.catalog[parent],
            &self.catalog[child],
        );
        let Some(index) = model.indexes.iter().find(|it| it.number == number) else {
            return;
        };
        let mut copy = copy_index(index, model, table, own);
        (copy.attached_to, copy.is_implied) = (Some(number), true);
        let is_like = |it: &Index| {
            let kinds = [it, &copy].map(|it| it.uniqueness.without_primary());
            it.attached_to.is_none()
                && kinds[0] == kinds[1]
                && (it.is_constraint || !copy.is_constraint)
                && (&it.columns, &it.included, it.is_partial)
                    == (&copy.columns, &copy.included, copy.is_partial)
        };
        let likes =
            Vec::from_iter((0..table.indexes.len()).filter(|&at| is_like(&table.indexes[at])));
        let same = likes
            .iter()
            .find(|&&at| table.indexes[at].text == copy.text)
            .copied();
        let table = &mut self.catalog[child];
        // Where only the server can tell, each that may be attached counts as so, and may go with the parent's.
        let attached = same
            .filter(|it| likes[0] == *it)
            .map_or(likes, |it| vec![it]);
        table.has_unseen_parts |= attached
            .iter()
            .any(|&at| Some(at) != same || table.indexes[at].is_doubted);
        attached
            .iter()
            .for_each(|&at| table.indexes[at].attached_to = Some(number));
        if same.is_none() {
            table.indexes.push(copy);
            self.name_indexes(child);
            self.pass_on_index(
                Target {
                    id: child,
                    is_alone: false,
                },
                own,
            );
        }
    }

    /// Gives the children of a table its new column, if there is one, and its clauses from `first_clause` on.
    pub(super) fn pass_on(&mut self, id: RelationId, column: Option<&str>, first_clause: usize) {
        let children = self.catalog.children(id);
        if children.is_empty() {
            return;
        }
        let mut added = self.catalog[id].clone();
        added.clauses.drain(..first_clause.min(added.clauses.len()));
        for child in children {
            let (table, first_own) = (&self.catalog[child], self.catalog[child].clauses.len());
            // A column that is there already is left as it is, and so are those below it.
            if column.is_some_and(|it| table.column(it).is_some()) {
                continue;
            }
            let new = column.and_then(|it| added.column(it)).cloned();
            inherit_columns(new.as_slice(), &mut self.catalog[child]);
            copy_clauses(&added, &mut self.catalog[child], |kind| {
                kind != ClauseKind::Index
            });
            self.pass_on(child, column, first_own);
        }
    }

    pub(super) fn pass_on_not_null(&mut self, id: RelationId, column: &Column) {
        for member in self.catalog.family(id).into_iter().skip(1) {
            if let Some(own) = self.catalog[member]
                .column_mut(&column.name)
                .filter(|it| !it.not_null)
            {
                (own.not_null, own.not_null_name) = (true, column.not_null_name.clone());
            }
        }
    }

    /// The tables that lose a column with their parent: those that have it for no other reason.
    pub(super) fn losers_of_column(&mut self, target: Target, name: &str) -> Vec<RelationId> {
        let (mut losers, mut next) = (vec![target.id], 0);
        while let Some(&parent) = losers.get(next) {
            for child in self.catalog.children(parent) {
                let keeps = |id: &RelationId| {
                    !losers.contains(id) && self.catalog[*id].column(name).is_some()
                };
                let has_other_parent = self.catalog[child].parents.iter().any(keeps);
                match self.catalog[child].column_mut(name) {
                    Some(column) if target.is_alone => column.is_inherited = false,
                    Some(column)
                        if column.is_inherited && !has_other_parent && !losers.contains(&child) =>
                    {
                        losers.push(child)
                    }
                    _ => {}
                }
            }
            next += 1;
        }
        losers
    }
}

pub fn inherit_columns(columns: &[Column], table: &mut Relation) {
    let count = table.columns.len();
    copy_columns(columns, table);
    table.columns[count..]
        .iter_mut()
        .for_each(|it| it.is_inherited = true);
}
