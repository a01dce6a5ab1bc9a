//! Compares the facts of a history with a database's catalog.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use dlx_ingest::Dialect;
use dlx_syntax::{Sources, Value};

use crate::database::{Engine, Relation, Schema};

/// How many of the things that the database has are claimed.
#[derive(Default)]
pub struct Found {
    claimed: usize,
    all: usize,
}

impl Found {
    fn count(&mut self, verdicts: impl Iterator<Item = bool>) {
        for is_claimed in verdicts {
            (self.claimed, self.all) = (self.claimed + usize::from(is_claimed), self.all + 1);
        }
    }

    pub fn share(&self) -> f64 {
        self.claimed as f64 / self.all as f64
    }
}

#[derive(Default)]
pub struct Tally {
    migrations: usize,
    pub keys: Found,
    pub not_nulls: Found,
    /// Why statements were not read.
    unparsed: BTreeSet<String>,
    pub faults: Vec<String>,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} migrations, {} faults",
            self.migrations,
            self.faults.len()
        )?;
        for (found, what) in [(&self.keys, "keys"), (&self.not_nulls, "NOT NULLs")] {
            write!(f, "; {:.1}% of {} {what}", 100.0 * found.share(), found.all)?;
        }
        self.unparsed
            .iter()
            .try_for_each(|it| write!(f, "\n  not read: {it}"))
    }
}

fn text(value: &Value) -> String {
    match value {
        Value::Symbol(text) => text.clone(),
        other => other.to_string(),
    }
}

impl Tally {
    /// What dlx says of a history, in the shape of a database's catalog.
    fn claims(&mut self, history: &str, engine: Engine) -> Schema {
        let dialect = match engine {
            Engine::Sqlite => Dialect::Sqlite,
            Engine::Postgres => Dialect::Postgres,
            Engine::Mariadb => Dialect::Mysql,
        };
        let mut sources = Sources::default();
        let script = sources.add("history.sql", history);
        let (mut schema, mut parents) = (Schema::new(), BTreeMap::new());
        for fact in dlx_ingest::from_sql(&sources, &[script], Some(dialect)).facts {
            let (predicate, args) = (&*fact.predicate, &fact.args);
            if predicate == "unparsed" {
                let line = text(&args[1]).parse::<usize>().unwrap();
                self.unparsed.insert(format!(
                    "{}: {}",
                    text(&args[2]),
                    history.lines().nth(line - 1).unwrap()
                ));
            } else if predicate == "base" || predicate == "derived" {
                let is_view = predicate == "derived";
                schema.insert(
                    text(&args[0]),
                    Relation {
                        is_view,
                        ..Relation::default()
                    },
                );
            }
            let Some(relation) = args.first().and_then(|it| schema.get_mut(&text(it))) else {
                continue;
            };
            let column = |at: &Value| match text(at).parse::<usize>() {
                Ok(at) => relation.columns[at - 1].clone(),
                Err(_) => text(at),
            };
            match (predicate, &args[1..]) {
                ("attr", [_, name]) => relation.columns.push(text(name)),
                ("declared_not_null", [at]) => _ = relation.not_null.insert(column(at)),
                ("unique_key", [name, Value::List(_, columns), _]) => {
                    let columns = columns.iter().map(column).collect();
                    relation.keys.insert(text(name), columns);
                }
                ("qualified_key", [name, ..]) => _ = relation.unique_indexes.insert(text(name)),
                ("partition_of", [parent]) => _ = parents.insert(text(&args[0]), text(parent)),
                _ => {}
            }
        }
        // The prelude gives a partition the keys of the tables above it.
        for child in parents.keys() {
            for parent in std::iter::successors(parents.get(child), |it| parents.get(*it)) {
                let keys = schema[parent].keys.clone().into_iter();
                schema
                    .get_mut(child)
                    .unwrap()
                    .keys
                    .extend(keys.map(|(name, key)| (format!("{parent}.{name}"), key)));
            }
        }
        schema
    }

    /// Gives the first claim that is wrong.
    pub fn compare(
        &mut self,
        history: &str,
        engine: Engine,
        schema: &Schema,
    ) -> Result<(), String> {
        self.migrations += 1;
        let claims = self.claims(history, engine);
        let objects = |schema: &Schema| {
            Vec::from_iter(schema.iter().map(|(name, it)| (name.clone(), it.is_view)))
        };
        if objects(&claims) != objects(schema) {
            return Err(format!(
                "the objects are {:?}, not {:?}",
                objects(schema),
                objects(&claims)
            ));
        }
        for ((name, real), claimed) in schema.iter().zip(claims.values()) {
            // Elsewhere a view may be broken, and then has no columns.
            if real.columns != claimed.columns && (!real.is_view || engine == Engine::Postgres) {
                return Err(format!(
                    "{name} has the columns {:?}, not {:?}",
                    real.columns, claimed.columns
                ));
            } else if let Some(column) = claimed.not_null.difference(&real.not_null).next() {
                return Err(format!("{name}.{column} may be NULL"));
            } else if let Some(key) = claimed
                .keys
                .values()
                .find(|&key| !real.keys.values().any(|it| it == key))
            {
                return Err(format!("{name} has no key {key:?}, but {:?}", real.keys));
            } else if !claimed.unique_indexes.is_subset(&real.unique_indexes) {
                return Err(format!(
                    "{name} has not all of the indexes {:?}",
                    claimed.unique_indexes
                ));
            } else if !real.is_view {
                self.keys.count(
                    real.keys
                        .values()
                        .map(|key| claimed.keys.values().any(|it| it == key)),
                );
                self.not_nulls
                    .count(real.not_null.iter().map(|it| claimed.not_null.contains(it)));
            }
        }
        Ok(())
    }
}
