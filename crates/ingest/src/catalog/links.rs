//! Finds the objects that have a name, or that need another, without a look at all the others.

use std::collections::{BTreeSet, HashMap};

use super::effects::{Effects, Referent};
use super::{
    AccessoryId, Body, Callee, Catalog, Hook, Named, Relation, RelationId, RoutineId, Uniqueness,
    UserType,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Object {
    Relation(RelationId),
    Routine(RoutineId),
    Accessory(AccessoryId),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Link {
    /// The object has a part that needs this one.
    To(Object),
    /// It has this name, or one of its parts has, or it references a table that has.
    Name(String),
    /// It has a key whose name is not known.
    SecretKey,
}

/// Shared by a catalog and its snapshots. Links are only ever added, so they need no rollback,
/// and whoever follows one must check that it still holds.
#[derive(Default)]
pub(super) struct Links {
    holders: HashMap<Link, BTreeSet<Object>>,
    /// Each object, each time that it may have changed.
    pub changes: Vec<Object>,
    /// How many of the changes `holders` has caught up with.
    seen: usize,
}

impl Effects {
    /// The objects that a definition names, and that it so needs if it is bound at creation.
    pub fn objects(&self) -> impl Iterator<Item = Object> {
        let named = self.reads.iter().chain(self.writes.iter().map(|it| &it.0));
        let relations = named.filter_map(|it| match it {
            Referent::Stored(id) => Some(Object::Relation(*id)),
            Referent::Outside(_) => None,
        });
        relations.chain(self.calls.iter().flatten().map(|&id| Object::Routine(id)))
    }
}

fn called(callees: &[Callee]) -> impl Iterator<Item = Object> {
    let found = callees.iter().flat_map(|it| &it.found);
    found.map(|&id| Object::Routine(id))
}

fn needs_of_hook(hook: &Hook) -> impl Iterator<Item = Object> {
    let code = hook.code.effects.iter().flat_map(|it| it.objects());
    called(hook.function.as_slice())
        .chain(code)
        .chain(hook.needs.iter().copied())
}

fn links_of_relation(relation: &Relation) -> Vec<Link> {
    let columns = relation.columns.iter();
    let mut needs = relation.needs.clone();
    needs.extend(relation.parents.iter().map(|&id| Object::Relation(id)));
    needs.extend(columns.clone().flat_map(|it| &it.needs));
    needs.extend(relation.clauses.iter().flat_map(|it| &it.needs));
    needs.extend(relation.clauses.iter().flat_map(|it| called(&it.calls)));
    needs.extend(relation.indexes.iter().flat_map(|it| &it.needs));
    needs.extend(relation.hooks.iter().flat_map(needs_of_hook));
    needs.extend(relation.bound().iter().flat_map(|it| it.effects.objects()));

    let mut names = vec![&relation.name.name];
    names.extend(relation.part_names());
    names.extend(relation.foreign_keys.iter().map(|it| &it.parent.name));
    names.extend(columns.flat_map(|it| &it.sequence));

    let mut keys = relation
        .indexes
        .iter()
        .filter(|it| it.uniqueness != Uniqueness::None);
    let secret = keys
        .any(|it| it.named == Named::Secretly)
        .then_some(Link::SecretKey);
    let names = names.into_iter().cloned().map(Link::Name);
    needs
        .into_iter()
        .map(Link::To)
        .chain(names)
        .chain(secret)
        .collect()
}

impl Catalog {
    fn links_of(&self, object: Object) -> Option<Vec<Link>> {
        Some(match object {
            Object::Relation(id) => links_of_relation(self.get(id)?),
            Object::Routine(id) => {
                let routine = self.routine(id)?;
                let mut needs = routine.needs.clone();
                needs.extend(called(&routine.parts));
                if let Body::Code(code) = &routine.body {
                    needs.extend(code.effects.iter().flat_map(|it| it.objects()));
                }
                needs.into_iter().map(Link::To).collect()
            }
            Object::Accessory(id) => {
                let accessory = self.accessory(id)?;
                let mut needs = accessory.needs.clone();
                if let Some(UserType::Composite(fields)) = accessory.user_type() {
                    needs.extend(fields.iter().flat_map(|it| &it.needs));
                }
                let name = Link::Name(accessory.name.name.clone());
                needs.into_iter().map(Link::To).chain([name]).collect()
            }
        })
    }

    pub(super) fn note_change(&self, object: Object) {
        self.links.borrow_mut().changes.push(object);
    }

    pub(super) fn catch_up(&self) {
        let links = &mut *self.links.borrow_mut();
        for object in BTreeSet::from_iter(links.changes[links.seen..].iter().copied()) {
            for link in self.links_of(object).unwrap_or_default() {
                links.holders.entry(link).or_default().insert(object);
            }
        }
        links.seen = links.changes.len();
    }

    /// All objects that have a link, and perhaps some that had it once.
    pub fn holders(&self, link: &Link) -> Vec<Object> {
        self.catch_up();
        let links = self.links.borrow();
        links
            .holders
            .get(link)
            .into_iter()
            .flatten()
            .copied()
            .collect()
    }

    /// The relations that have a link and pass a test, which must imply the link.
    pub fn linked(&self, link: &Link, wanted: impl Fn(&Relation) -> bool) -> Vec<RelationId> {
        let found = self.holders(link).into_iter().filter_map(|it| match it {
            Object::Relation(id) => self.get(id).is_some_and(&wanted).then_some(id),
            _ => None,
        });
        found.collect()
    }

    /// The same, by a name.
    pub fn with_name(&self, name: &str, wanted: impl Fn(&Relation) -> bool) -> Vec<RelationId> {
        self.linked(&Link::Name(name.to_owned()), wanted)
    }
}
