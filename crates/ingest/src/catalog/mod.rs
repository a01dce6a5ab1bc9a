//! The schema as it stands after some statements. Objects keep their ids when they are renamed.

mod code;
pub mod effects;
mod names;
mod objects;
mod operators;
mod routines;

pub use code::*;
pub use names::*;
pub use objects::*;
pub use operators::*;
pub use routines::*;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::Dialect;
use crate::types::SqlType;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RelationId(usize);

/// Cloning one is cheap, and makes a point to roll back to.
#[derive(Clone)]
pub struct Catalog {
    pub dialect: Dialect,
    relations: Vec<Option<Rc<Relation>>>,
    relation_ids: HashMap<Name, RelationId>,
    routines: Vec<Option<Rc<Routine>>>,
    routine_ids: HashMap<String, Vec<RoutineId>>,
    /// The triggers and events of the database as a whole.
    pub hooks: Vec<Hook>,
    pub synonyms: HashMap<Name, Name>,
    /// The variables and cursors in the specification of each PL/SQL package.
    pub packages: HashMap<Name, Rc<Package>>,
    /// The script's own database, if it names one.
    pub database: Option<String>,
    pub created_schemas: HashSet<String>,
    /// Their names, without schemas. FROM may name one, but it is no table.
    pub sequences: HashSet<String>,
    /// The default collation of each MySQL database that names one.
    pub collations: HashMap<String, String>,
    /// The schema whose names are bare in facts.
    home: String,
    pub types: HashMap<Name, UserType>,
    operators: Rc<HashMap<String, Operator>>,
    casts: Rc<Vec<Cast>>,
    /// The collations that the schema defines, and whether each calls only identical texts equal.
    pub own_collations: HashMap<String, bool>,
    pub renames: Vec<Rename>,
    /// The indexes that were named by hand or whose tables were renamed. A generated name may run into one.
    pub stray_index_names: HashSet<String>,
    /// The views that went with something else, and that no relation has replaced.
    pub dropped_along: Vec<Name>,
}

impl Catalog {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            relations: Vec::new(),
            relation_ids: HashMap::new(),
            routines: Vec::new(),
            routine_ids: HashMap::new(),
            hooks: Vec::new(),
            synonyms: HashMap::new(),
            packages: HashMap::new(),
            database: None,
            created_schemas: HashSet::new(),
            sequences: HashSet::new(),
            collations: HashMap::new(),
            home: dialect.ddl().default_schema.to_owned(),
            types: HashMap::new(),
            operators: Rc::default(),
            casts: Rc::default(),
            own_collations: HashMap::new(),
            renames: Vec::new(),
            stray_index_names: HashSet::new(),
            dropped_along: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.relation_ids.is_empty() && self.routines().next().is_none()
    }

    pub fn named(&self, name: &Name) -> Option<RelationId> {
        self.relation_ids.get(name).copied()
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

    /// The partitioned tables that a table is a part of, at any depth.
    pub fn partition_parents<'a>(
        &'a self,
        table: &'a Relation,
    ) -> impl Iterator<Item = &'a Relation> {
        let parent = |it: &&Relation| self.get(*it.parents.first().filter(|_| it.is_partition)?);
        std::iter::successors(parent(&table), parent).take(self.relations.len())
    }

    /// Whether a table's index declares its columns unique over all of its rows.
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
        index.is_unique()
            && !index.is_partial
            && index.columns.iter().all(Option::is_some)
            && skipped.all(has_its_like)
    }

    pub fn add(&mut self, relation: Relation) -> RelationId {
        let id = RelationId(self.relations.len());
        self.dropped_along.retain(|it| *it != relation.name);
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

    pub fn swap_names(&mut self, first: (RelationId, Name), second: (RelationId, Name)) {
        for (id, name) in [first, second] {
            self[id].name = name.clone();
            self.relation_ids.insert(name, id);
        }
    }

    /// The foreign keys that a partition has from the tables above it, and not in its own right.
    pub fn inherited_foreign_keys(&self, partition: &Relation) -> Vec<ForeignKey> {
        let mut keys = Vec::new();
        for parent in self.partition_parents(partition) {
            for key in &parent.foreign_keys {
                let own =
                    |id: &ColumnId| Some(partition.column(&parent.column_by_id(*id)?.name)?.id);
                let columns: Vec<_> = key.columns.iter().filter_map(own).collect();
                if !partition
                    .foreign_keys
                    .iter()
                    .chain(&keys)
                    .any(|it| it.columns == columns && it.parent == key.parent)
                {
                    keys.push(ForeignKey {
                        columns,
                        ..key.clone()
                    });
                }
            }
        }
        keys
    }

    pub fn user_type(&self, spelling: &str, path: &[String]) -> Option<&UserType> {
        let (schema, name) = spelling
            .split_once('.')
            .map_or((None, spelling), |(schema, name)| (Some(schema), name));
        let (schema, name) = (schema.map(str::to_owned), name.to_owned());
        self.meanings(&Written { schema, name }, path)
            .find_map(|name| self.types.get(&name))
    }

    /// Whether a collation calls only identical texts equal. `None` unless the schema defines it.
    pub fn is_bytewise(&self, collation: &str) -> Option<bool> {
        self.own_collations.get(collation).copied()
    }

    pub fn sql_type(&self, spelling: &str, path: &[String]) -> SqlType {
        match self.user_type(spelling, path) {
            Some(UserType::Scalar(sql_type, _)) => sql_type.clone(),
            _ => SqlType::builtin(spelling, self.dialect),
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
