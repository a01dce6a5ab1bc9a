//! ENABLE and DISABLE, of constraints, triggers and rules.

use super::{Replay, harmless};
use crate::catalog::{HookKind, Index, Named, RelationId, Uniqueness};
use crate::dialects::ddl::IndexScope;
use crate::parse::cursor::{Cursor, Read};

impl Replay {
    /// An action of ALTER TABLE.
    pub(super) fn change_enforcement(&mut self, id: RelationId, action: Cursor<'_>) -> Read<()> {
        let mut subject = action;
        subject.take_until(|it| it.at_any("TRIGGER TRIGGERS RULE CONSTRAINT PRIMARY UNIQUE"));
        if subject.at_any("TRIGGER TRIGGERS RULE") {
            let kind = if subject.take(1).at("RULE") {
                HookKind::Rule
            } else {
                HookKind::Trigger
            };
            let is_on = action.at("ENABLE") && !action.nth_is(1, "REPLICA");
            self.switch_hooks(id, kind, subject, is_on);
            return Ok(());
        } else if subject.is_done() {
            return action.after(1).expected("CONSTRAINT, TRIGGER or RULE");
        }
        let is_primary = subject.at("PRIMARY");
        let listed = match subject.eat("CONSTRAINT") {
            true => subject.list(),
            false => Vec::new(),
        };
        let names: Vec<_> = listed
            .into_iter()
            .map(|mut it| it.identifier())
            .collect::<Read<_>>()?;
        let is_named = |own: &str| names.iter().any(|it| it == own || it == "all");
        let name = names.first().cloned();
        let is_off = action.has("DISABLE") || action.has("NOT ENFORCED") || action.at("NOCHECK");
        let is_on =
            !is_off && (action.has("ENABLE") || action.has("ENFORCED") || action.at("CHECK"));
        let keys = self.catalog[id].foreign_keys.iter_mut();
        keys.filter(|it| is_named(&it.name) && (is_off || is_on))
            .for_each(|it| it.is_enforced = is_on);
        if action.at_any("CHECK NOCHECK") {
            return Ok(());
        }
        // Rows from before are not checked under NOVALIDATE.
        let is_lost = is_off || action.has("NOVALIDATE");
        let columns = subject
            .eat("UNIQUE")
            .then(|| subject.identifiers())
            .transpose()?;
        let table = &self.catalog[id];
        let is_meant = |index: &&Index| {
            let own = table.column_names(index);
            let has_all = |names: &Vec<String>| {
                names.len() == own.len() && names.iter().all(|it| own.contains(&Some(it)))
            };
            index.is_constraint
                && (is_named(&index.name)
                    || is_primary && index.uniqueness == Uniqueness::Primary
                    || columns.as_ref().is_some_and(has_all))
        };
        let meant = Vec::from_iter(table.indexes.iter().filter(is_meant).cloned());
        for index in meant.iter().filter(|_| is_lost || is_on) {
            let holds = !is_lost && (index.is_enforced || self.ddl().keys.are_enforced);
            let mut all = self.catalog[id].indexes.iter_mut();
            all.find(|it| it.number == index.number)
                .into_iter()
                .for_each(|it| it.is_enforced = holds);
            if is_lost {
                self.release_adopted_index(id, index, action);
            }
        }
        let is_known = name
            .as_ref()
            .is_none_or(|it| self.catalog[id].has_constraint(it));
        for column in &mut self.catalog[id].columns {
            if column.not_null_name.as_deref().is_some_and(is_named)
                && (is_lost || is_on || action.at("VALIDATE"))
            {
                column.not_null = !is_lost && !column.is_doubted;
            }
        }
        if let Some(name) = name.filter(|_| is_lost && !is_known) {
            self.miss_part(id, &name, false, subject.span());
        }
        Ok(())
    }

    /// `ENABLE TRIGGER a, b ON table`, as a statement of its own.
    pub(super) fn switch_triggers(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let is_on = cursor.take(2).at("ENABLE");
        let names = cursor.take_until(|it| it.at("ON"));
        match cursor.eat("ON") && !cursor.at_any("DATABASE ALL") {
            true => self.switch_hooks(self.existing(&mut cursor)?, HookKind::Trigger, names, is_on),
            false => names
                .list()
                .into_iter()
                .for_each(|it| self.switch_database_hook(it, is_on)),
        }
        Ok(())
    }

    pub(super) fn switch_database_hook(&mut self, mut name: Cursor<'_>, is_on: bool) {
        let (is_all, name) = (
            name.at("ALL"),
            name.name().map(|it| it.name).unwrap_or_default(),
        );
        for at in 0..self.catalog.hooks.len() {
            if is_all || self.catalog.hooks[at].name == name {
                self.catalog.hooks[at].is_enabled = is_on;
            }
        }
    }

    pub(super) fn switch_hooks(
        &mut self,
        id: RelationId,
        kind: HookKind,
        names: Cursor<'_>,
        is_on: bool,
    ) {
        let is_all = names.is_done() || harmless::at(&names, "ALL/USER");
        let listed = Vec::from_iter(
            names
                .list()
                .into_iter()
                .filter_map(|mut it| Some(it.name().ok()?.name)),
        );
        let hooks = self.catalog[id]
            .hooks
            .iter_mut()
            .filter(|it| it.kind == kind);
        hooks
            .filter(|it| is_all || listed.contains(&it.name))
            .for_each(|it| it.is_enabled = is_on);
        let above = self
            .catalog
            .partition_parents(&self.catalog[id])
            .chain([&self.catalog[id]]);
        let shared = above
            .flat_map(|it| &it.hooks)
            .filter(|it| it.kind == kind && (is_all || listed.contains(&it.name)));
        let switched = Vec::from_iter(shared.map(|it| (it.name.clone(), is_on)));
        for member in self.catalog.family(id) {
            if self.catalog[member].is_partition {
                self.catalog[member]
                    .switched_triggers
                    .extend(switched.iter().cloned());
            }
        }
        let is_system =
            names.at("ALL") || listed.iter().any(|it| it.contains("_ConstraintTrigger_"));
        if is_system && self.ddl().binds_at_creation {
            match is_on {
                true => self.catalog[id].ignores_referrers = false,
                false => self.disable_system_triggers(id),
            }
        }
    }

    /// Triggers check deferrable keys and carry out foreign keys. Duplicates that get in meanwhile stay.
    pub(super) fn disable_system_triggers(&mut self, id: RelationId) {
        if !self.ddl().binds_at_creation {
            return;
        }
        self.catalog[id].ignores_referrers = true;
        let mut members = self.catalog.family(id);
        let above = self
            .catalog
            .partition_parents(&self.catalog[id])
            .map(|it| &it.name);
        members.extend(above.filter_map(|it| self.catalog.named(it)));
        for member in members {
            let indexes = self.catalog[member].indexes.iter_mut();
            indexes.for_each(|it| it.is_enforced &= !it.is_deferrable);
        }
    }

    /// ALTER INDEX … DISABLE, UNUSABLE or REBUILD.
    pub(super) fn switch_index(&mut self, id: RelationId, name: &str, action: Cursor<'_>) {
        let is_on = action.at_any("REBUILD ENABLE");
        let are_one = self.ddl().keys.index_scope != IndexScope::OwnNamespace;
        let is_meant = |it: &&mut Index| {
            it.name == name && it.named != Named::Secretly || name == "all" && !is_on
        };
        let mut meant = self.catalog[id]
            .indexes
            .iter_mut()
            .filter(is_meant)
            .peekable();
        if meant.peek().is_none() && !is_on {
            return self.miss_part(id, name, false, action.span());
        }
        // Rebuilding the index of a disabled constraint does not enable that.
        meant.for_each(|it| {
            it.is_enforced = is_on && (it.is_enforced || !it.is_constraint || are_one)
        });
    }
}
