//! Reduces a refuted claim to the statements and rows that it takes.

use crate::claims::Claim;
use crate::database::Database;
use crate::evidence::{Evidence, ranked};
use crate::schema::{Relation, Schema};
use crate::tables::{Filling, Table, fill};

/// A relation and all that it reads, in the schema's order.
pub fn needed<'a>(schema: &'a Schema, relation: &'a Relation) -> Vec<&'a Relation> {
    let mut needed = vec![relation];
    for other in schema.relations.iter().rev() {
        let mentions = |it: &Relation, name: &str| {
            let mut words = it
                .definition
                .split(|letter: char| !letter.is_alphanumeric());
            words.any(|word| word == name)
        };
        let is_heir = other.definition.contains("INHERITS");
        if other.name != relation.name
            && (is_heir || needed.iter().any(|it| mentions(it, &other.name)))
        {
            needed.push(other);
        }
    }
    needed.sort_by_key(|it| (it.name.len(), &it.name));
    needed
}

pub fn definitions(schema: &Schema, relation: &Relation) -> String {
    let definitions = needed(schema, relation)
        .into_iter()
        .map(|it| &*it.definition);
    let script = format!("{}\n{}", schema.setup, String::from_iter(definitions));
    script.trim_start().to_owned()
}

/// A script in which few rows of the filling refute the claim. There is none if a closer look at the
/// rows does not refute it. The tables are left with other rows.
pub fn refutation(
    database: &mut Database,
    schema: &Schema,
    relation: &Relation,
    claim: Claim,
    filling: &Filling,
) -> Option<String> {
    let needed = needed(schema, relation);
    let is_needed = |it: &(Table, Vec<String>)| needed.iter().any(|one| one.name == it.0.name);
    let filled = schema.tables.iter().cloned().zip(filling.clone());
    let (tables, mut filling): (Vec<_>, Filling) = filled.filter(is_needed).unzip();
    let engine = database.engine;
    let query = ranked(engine, &relation.name, relation.width);
    let mut refutes = |filling: &Filling| {
        fill(database, &tables, filling);
        let rows = database.query(&query);
        rows.is_ok_and(|rows| Evidence::of(&rows).refutes(claim))
    };
    // The view may be volatile.
    (0..5).find(|_| refutes(&filling))?;
    for step in [16, 4, 1] {
        for table in 0..tables.len() {
            for start in (0..filling[table].len()).step_by(step).rev() {
                let mut fewer = filling.clone();
                fewer[table].drain(start..filling[table].len().min(start + step));
                if refutes(&fewer) {
                    filling = fewer;
                }
            }
        }
    }
    let inserts = tables
        .iter()
        .zip(&filling)
        .map(|(table, rows)| table.insert(engine, rows));
    Some(definitions(schema, relation) + &String::from_iter(inserts))
}
