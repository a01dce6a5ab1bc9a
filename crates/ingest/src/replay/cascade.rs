//! What goes with something that is dropped.

use std::collections::VecDeque;

use super::Replay;
use crate::catalog::effects::{Effects, Origin};
use crate::catalog::{
    Body, Callee, Catalog, Clause, ClauseKind, ColumnId, Detail, ForeignKey, Hook, Link, Object,
    Relation, RelationId, RoutineId, Uniqueness, UserType,
};
use crate::dialects::ddl::{Naming, References};

/// Something that is no longer there.
#[derive(Clone, Copy)]
enum Loss {
    Object(Object),
    Column(RelationId, ColumnId),
}

/// Tells which definitions need what is lost.
#[derive(Clone, Copy)]
struct Test<'c> {
    catalog: &'c Catalog,
    loss: Loss,
    /// Without CASCADE the server would have refused, so what only seems to name a type stays.
    cascades: bool,
}

impl Test<'_> {
    fn names(self, needs: &[Object]) -> bool {
        self.cascades && matches!(self.loss, Loss::Object(gone) if needs.contains(&gone))
    }

    /// A call is only matched by name and number of arguments, so it may mean another overload.
    fn loses_call(self, overloads: &[RoutineId]) -> bool {
        matches!(self.loss, Loss::Object(Object::Routine(gone)) if overloads.contains(&gone))
            && overloads
                .iter()
                .all(|&id| self.catalog.routine(id).is_none())
    }

    fn calls(self, callees: &[Callee]) -> bool {
        callees.iter().any(|it| self.loses_call(&it.found))
    }

    fn effects(self, effects: &Effects) -> bool {
        match self.loss {
            Loss::Object(Object::Relation(id)) => effects.touches(id),
            Loss::Column(id, column) => effects.uses.contains(&Origin::Stored(id, column)),
            Loss::Object(_) => effects.calls.iter().any(|it| self.loses_call(it)),
        }
    }

    fn hook(self, hook: &Hook) -> bool {
        let needs_code = self.cascades || !matches!(self.loss, Loss::Object(Object::Relation(_)));
        self.names(&hook.needs)
            || self.calls(hook.function.as_slice())
            || needs_code
                && hook
                    .code
                    .effects
                    .as_ref()
                    .is_some_and(|it| self.effects(it))
    }

    fn clause(self, clause: &Clause) -> bool {
        self.names(&clause.needs) || self.calls(&clause.calls)
    }

    fn whole(self, object: Object) -> bool {
        match object {
            Object::Relation(id) => self.catalog.get(id).is_some_and(|it| {
                let is_bound = it.view.as_ref().is_none_or(|it| it.is_early_bound);
                matches!(self.loss, Loss::Object(Object::Relation(gone)) if it.parents.contains(&gone))
                    || is_bound && (self.names(&it.needs) || it.bound().is_some_and(|it| self.effects(&it.effects)))
            }),
            Object::Routine(id) => self.catalog.routine(id).is_some_and(|it| {
                let effects = match &it.body {
                    Body::Code(code) => code.effects.as_ref(),
                    _ => None,
                };
                self.names(&it.needs) || self.calls(&it.parts) || effects.is_some_and(|it| self.effects(it))
            }),
            Object::Accessory(id) => self.catalog.accessory(id).is_some_and(|it| self.names(&it.needs)),
        }
    }
}

impl Replay {
    /// A view that reads one of these tables, or a child of one, and that is not among them.
    pub(super) fn blocking_view(&self, named: &[RelationId]) -> Option<RelationId> {
        let readers = |id: RelationId| {
            let reads = |it: &Relation| {
                it.view.as_ref().is_some_and(|it| it.is_early_bound)
                    && it.bound().is_some_and(|it| it.effects.touches(id))
            };
            self.catalog.linked(&Link::To(Object::Relation(id)), reads)
        };
        let all = named.iter().flat_map(|&id| self.catalog.family(id));
        all.flat_map(readers).find(|id| !named.contains(id))
    }

    pub(super) fn drop_objects(&mut self, objects: &[Object], cascades: bool) {
        objects.iter().for_each(|&it| self.remove_object(it));
        self.spread(
            objects.iter().map(|&it| Loss::Object(it)).collect(),
            cascades,
        );
    }

    pub(super) fn remove_column(&mut self, id: RelationId, name: &str) {
        let mut losses = VecDeque::new();
        self.take_column(id, name, &mut losses);
        self.spread(losses, true);
    }

    fn remove_object(&mut self, object: Object) {
        match object {
            Object::Routine(id) => self.catalog.remove_routine(id),
            Object::Accessory(id) => self.catalog.remove_accessory(id),
            Object::Relation(id) => {
                let name = self.catalog.get(id).map(|it| it.name.clone());
                self.catalog.remove(id);
                if let Some(name) =
                    name.filter(|_| self.ddl().tables.references == References::Dropped)
                {
                    for child in self.catalog.referrers(&name) {
                        self.catalog[child]
                            .foreign_keys
                            .retain(|it| it.parent != name);
                    }
                }
            }
        }
    }

    /// Only where definitions are bound at creation does anything go along. Elsewhere it stays, and is broken.
    fn spread(&mut self, mut losses: VecDeque<Loss>, cascades: bool) {
        while let Some(loss) = losses.pop_front().filter(|_| self.ddl().binds_at_creation) {
            let link = Link::To(match loss {
                Loss::Object(object) => object,
                Loss::Column(id, _) => Object::Relation(id),
            });
            // A copy to ask, while the catalog itself changes.
            let catalog = self.catalog.clone();
            let test = Test {
                catalog: &catalog,
                loss,
                cascades,
            };
            self.catalog.remove_hooks(|it| test.hook(it));
            for holder in catalog.holders(&link) {
                if !test.whole(holder) {
                    self.take_parts(holder, test, &mut losses);
                    continue;
                }
                if let Object::Relation(id) = holder
                    && catalog[id].view.is_some()
                {
                    self.catalog
                        .dropped_along
                        .insert_mut(catalog[id].name.clone());
                }
                self.remove_object(holder);
                losses.push_back(Loss::Object(holder));
            }
        }
    }

    fn take_parts(&mut self, holder: Object, test: Test<'_>, losses: &mut VecDeque<Loss>) {
        if let Object::Accessory(id) = holder
            && let Some(Detail::Type(UserType::Composite(fields))) =
                self.catalog.accessory_mut(id).map(|it| &mut it.detail)
        {
            fields.retain(|it| !test.names(&it.needs));
        }
        let Object::Relation(id) = holder else { return };
        let Some(table) = test.catalog.get(id) else {
            return;
        };
        if table.hooks.iter().any(|it| test.hook(it)) {
            self.catalog[id].hooks.retain(|it| !test.hook(it));
        }
        for index in table.indexes.iter().filter(|it| test.names(&it.needs)) {
            self.remove_numbered_index(id, index.number);
        }
        for clause in table.clauses.iter().filter(|it| test.clause(it)) {
            match (
                clause.kind,
                clause.column.and_then(|it| table.column_by_id(it)),
            ) {
                (ClauseKind::Index, _) => self.remove_index(id, &clause.name),
                (ClauseKind::Generated, Some(column)) => self.take_column(id, &column.name, losses),
                _ => self.catalog[id].clauses.retain(|it| !test.clause(it)),
            }
        }
        for column in table
            .columns
            .iter()
            .filter(|it| table.view.is_none() && test.names(&it.needs))
        {
            self.take_column(id, &column.name, losses);
        }
    }

    /// Takes a column from a table, with the parts of the table that need it.
    fn take_column(&mut self, id: RelationId, name: &str, losses: &mut VecDeque<Loss>) {
        let (ddl, table) = (self.ddl(), &mut self.catalog[id]);
        let Some(column) = table.column(name).map(|it| it.id) else {
            return;
        };
        let is_primary = table
            .primary_key()
            .is_some_and(|key| key.mentions.contains(&column));
        table.columns.retain(|it| it.id != column);
        // MySQL keeps an index on its other columns.
        for index in table
            .indexes
            .iter_mut()
            .filter(|it| ddl.keys.naming == Naming::AfterFirstColumn && it.columns.len() > 1)
        {
            index.columns.retain(|it| *it != Some(column));
            index.mentions.retain(|it| *it != column);
        }
        table
            .indexes
            .retain(|index| !index.mentions.contains(&column));
        table
            .foreign_keys
            .retain(|key| !key.columns.contains(&column));
        table
            .hooks
            .retain(|it| !(ddl.binds_at_creation && it.columns.contains(&column)));
        let gone = table.clauses.extract_if(.., |it| {
            it.column == Some(column) || it.mentions.contains(&column)
        });
        let computed = Vec::from_iter(
            gone.filter(|it| it.kind == ClauseKind::Generated)
                .filter_map(|it| it.column),
        );
        let computed = Vec::from_iter(
            computed
                .into_iter()
                .filter_map(|it| Some(table.column_by_id(it)?.name.clone())),
        );
        let parent = table.name.clone();
        let is_broken = |key: &ForeignKey| {
            let columns = &key.parent_columns;
            key.parent == parent
                && (columns.iter().any(|it| it == name) || columns.is_empty() && is_primary)
        };
        for child in self.catalog.referrers(&parent) {
            if ddl.tables.references == References::Dropped
                && self.catalog[child].foreign_keys.iter().any(is_broken)
            {
                self.catalog[child]
                    .foreign_keys
                    .retain(|key| !is_broken(key));
            }
        }
        losses.push_back(Loss::Column(id, column));
        computed
            .iter()
            .for_each(|it| self.take_column(id, it, losses));
    }

    /// CASCADE drops what relies on a key with the key: foreign keys, and views that group by it.
    pub(super) fn drop_orphans(&mut self, id: RelationId) {
        let parent = self.catalog[id].clone();
        let is_met = |key: &ForeignKey| {
            let mut keys = parent
                .indexes
                .iter()
                .filter(|it| it.uniqueness != Uniqueness::None);
            keys.any(|index| {
                let (own, wanted) = (parent.column_names(index), &key.parent_columns);
                wanted.is_empty() && index.uniqueness == Uniqueness::Primary
                    || own.len() == wanted.len() && wanted.iter().all(|it| own.contains(&Some(it)))
            })
        };
        for child in self.catalog.referrers(&parent.name) {
            self.catalog[child]
                .foreign_keys
                .retain(|key| key.parent != parent.name || is_met(key));
        }
        let relies = |it: &Relation| {
            let is_bound = it.view.as_ref().is_some_and(|it| it.is_early_bound);
            is_bound
                && parent.primary_key().is_none()
                && it
                    .bound()
                    .is_some_and(|it| it.effects.relies_on_key.contains(&id))
        };
        let views = self.catalog.linked(&Link::To(Object::Relation(id)), relies);
        views.iter().for_each(|&view| {
            self.catalog
                .dropped_along
                .insert_mut(self.catalog[view].name.clone())
        });
        self.drop_objects(
            &Vec::from_iter(views.into_iter().map(Object::Relation)),
            true,
        );
    }
}
