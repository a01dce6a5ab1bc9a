//! The schema as it stands after some statements. Objects keep their ids when they are renamed.

mod objects;

pub use objects::*;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::Dialect;
use super::types::SqlType;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RelationId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RoutineId(usize);

/// Cloning one is cheap, and makes a point to roll back to.
#[derive(Clone)]
pub struct Catalog {
    pub dialect: Dialect,
    relations: Vec<Option<Rc<Relation>>>,
    relation_ids: HashMap<Name, RelationId>,
    routines: Vec<Option<Rc<Routine>>>,
    pub types: HashMap<Name, UserType>,
    /// The symbols of the operators that the schema defines.
    pub operators: Vec<String>,
    pub renames: Vec<Rename>,
    /// The indexes of renamed tables, whose names a new table's may run into.
    pub stray_index_names: HashSet<String>,
}

impl Catalog {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            relations: Vec::new(),
            relation_ids: HashMap::new(),
            routines: Vec::new(),
            types: HashMap::new(),
            operators: Vec::new(),
            renames: Vec::new(),
            stray_index_names: HashSet::new(),
        }
    }

    /// The full names that a written name may mean, in order.
    pub fn meanings(&self, written: &Written, path: &[String]) -> std::vec::IntoIter<Name> {
        let temporary = self.dialect.temporary_schema().to_owned();
        let schemas = match &written.schema {
            Some(schema) => vec![schema.clone()],
            None => [&[temporary], path].concat(),
        };
        let name = |schema| Name {
            schema,
            name: written.name.clone(),
        };
        Vec::from_iter(schemas.into_iter().map(name)).into_iter()
    }

    /// The full name of an object that is created under a written name.
    pub fn qualify(&self, written: Written, path: &[String]) -> Name {
        let schema = written.schema.or_else(|| path.first().cloned());
        Name {
            schema: schema.unwrap_or_else(|| self.dialect.default_schema().to_owned()),
            name: written.name,
        }
    }

    pub fn named(&self, name: &Name) -> Option<RelationId> {
        self.relation_ids.get(name).copied()
    }

    pub fn find(&self, written: &Written, path: &[String]) -> Option<RelationId> {
        self.meanings(written, path)
            .find_map(|name| self.named(&name))
    }

    pub fn get(&self, id: RelationId) -> Option<&Relation> {
        self.relations[id.0].as_deref()
    }

    pub fn relations(&self) -> impl Iterator<Item = (RelationId, &Relation)> {
        let all = self.relations.iter().enumerate();
        all.filter_map(|(at, relation)| Some((RelationId(at), relation.as_deref()?)))
    }

    pub fn select(&self, wanted: impl Fn(&Relation) -> bool) -> Vec<RelationId> {
        let found = self.relations().filter(|(_, relation)| wanted(relation));
        found.map(|(id, _)| id).collect()
    }

    /// A table with its partitions and the tables that inherit from it, at any depth.
    pub fn family(&self, root: RelationId) -> Vec<RelationId> {
        self.closure(vec![root], |relation, id| relation.parents.contains(&id))
    }

    /// `found`, and every relation that depends on one of them, at any depth.
    pub fn closure(
        &self,
        mut found: Vec<RelationId>,
        depends: impl Fn(&Relation, RelationId) -> bool,
    ) -> Vec<RelationId> {
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            let mut more = self.select(|relation| depends(relation, id));
            more.retain(|it| !found.contains(it));
            found.extend(more);
            next += 1;
        }
        found
    }

    pub fn partitions(&self, parent: RelationId) -> Vec<RelationId> {
        self.select(|it| it.is_partition && it.parents.contains(&parent))
    }

    /// Whether a table's index makes its columns unique over all of its rows.
    pub fn is_key(&self, table: &Relation, index: &Index) -> bool {
        let has_its_like = |partition: &Relation| {
            let is_like = |it: &&Index| partition.column_names(it) == table.column_names(index);
            partition
                .indexes
                .iter()
                .filter(is_like)
                .any(|it| self.is_key(partition, it))
        };
        let mut skipped = index
            .skipped_partitions
            .iter()
            .filter_map(|&id| self.get(id));
        index.uniqueness != Uniqueness::None
            && !(index.is_partial || index.is_finer || index.is_doubted)
            && index.columns.iter().all(Option::is_some)
            && skipped.all(has_its_like)
    }

    pub fn add(&mut self, relation: Relation) -> RelationId {
        let id = RelationId(self.relations.len());
        self.relation_ids.insert(relation.name.clone(), id);
        self.relations.push(Some(Rc::new(relation)));
        id
    }

    pub fn remove(&mut self, id: RelationId) {
        if let Some(relation) = self.relations[id.0].take() {
            self.relation_ids.remove(&relation.name);
        }
    }

    pub fn rename(&mut self, id: RelationId, name: Name, moves_references: bool) {
        let old = std::mem::replace(&mut self[id].name, name.clone());
        let indexes = self[id].indexes.iter().map(|index| index.name.clone());
        self.stray_index_names.extend(indexes.collect::<Vec<_>>());
        for child in self
            .select(|it| moves_references && it.foreign_keys.iter().any(|key| key.parent == old))
        {
            let keys = self[child].foreign_keys.iter_mut();
            keys.filter(|key| key.parent == old)
                .for_each(|key| key.parent = name.clone());
        }
        self.relation_ids.remove(&old);
        self.relation_ids.insert(name, id);
    }

    pub fn routine(&self, id: RoutineId) -> Option<&Routine> {
        self.routines[id.0].as_deref()
    }

    pub fn routine_mut(&mut self, id: RoutineId) -> Option<&mut Routine> {
        self.routines[id.0].as_mut().map(Rc::make_mut)
    }

    pub fn routines(&self) -> impl Iterator<Item = (RoutineId, &Routine)> {
        let all = self.routines.iter().enumerate();
        all.filter_map(|(at, routine)| Some((RoutineId(at), routine.as_deref()?)))
    }

    /// The routines of a name that pass a test, from the first schema that has any.
    pub fn overloads(
        &self,
        written: &Written,
        path: &[String],
        fits: impl Fn(&Routine) -> bool,
    ) -> Vec<RoutineId> {
        let in_schema = |name: Name| {
            let found = self
                .routines()
                .filter(|(_, it)| it.name == name && fits(it));
            found.map(|(id, _)| id).collect::<Vec<_>>()
        };
        let mut by_schema = self.meanings(written, path).map(in_schema);
        by_schema
            .find(|found| !found.is_empty())
            .unwrap_or_default()
    }

    /// Adds a routine, or replaces the one with its name and input types.
    pub fn put_routine(&mut self, routine: Routine) {
        let is_same =
            |old: &Rc<Routine>| old.name == routine.name && old.input_types == routine.input_types;
        match self.routines.iter_mut().flatten().find(|old| is_same(old)) {
            Some(old) => *old = Rc::new(routine),
            None => self.routines.push(Some(Rc::new(routine))),
        }
    }

    pub fn remove_routine(&mut self, id: RoutineId) {
        self.routines[id.0] = None;
    }

    pub fn user_type(&self, spelling: &str, path: &[String]) -> Option<&UserType> {
        let (schema, name) = spelling
            .split_once('.')
            .map_or((None, spelling), |(schema, name)| (Some(schema), name));
        let (schema, name) = (schema.map(str::to_owned), name.to_owned());
        self.meanings(&Written { schema, name }, path)
            .find_map(|name| self.types.get(&name))
    }

    pub fn sql_type(&self, spelling: &str, path: &[String]) -> SqlType {
        match self.user_type(spelling, path) {
            Some(UserType::Scalar(sql_type)) => sql_type.clone(),
            _ => SqlType::builtin(spelling, self.dialect),
        }
    }

    /// A name as facts have it.
    pub fn spell(&self, name: &Name) -> String {
        if name.schema != self.dialect.default_schema() {
            return format!("{}.{}", name.schema, name.name);
        }
        let lookalike = name.name.split_once('.').map(|(schema, name)| Name {
            schema: schema.to_owned(),
            name: name.to_owned(),
        });
        match lookalike.and_then(|it| self.named(&it)) {
            Some(_) => format!("\"{}\"", name.name),
            None => name.name.clone(),
        }
    }
}

impl std::ops::Index<RelationId> for Catalog {
    type Output = Relation;

    fn index(&self, id: RelationId) -> &Relation {
        self.get(id).expect("the relation has not been dropped")
    }
}

impl std::ops::IndexMut<RelationId> for Catalog {
    fn index_mut(&mut self, id: RelationId) -> &mut Relation {
        let relation = self.relations[id.0].as_mut();
        Rc::make_mut(relation.expect("the relation has not been dropped"))
    }
}
