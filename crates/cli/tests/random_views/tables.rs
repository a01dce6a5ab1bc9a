//! Random tables, and random rows for them.

use std::ops::Range;

use fastrand::Rng;

use crate::database::{Database, Engine};
use crate::grammar::Grammar;

#[derive(Clone)]
pub struct Table {
    pub name: String,
    pub definition: String,
    /// Its columns a to d, but for a generated one.
    stored: Vec<Column>,
}

#[derive(Clone)]
struct Column {
    name: char,
    values: Vec<String>,
    takes_null: bool,
}

/// For each table, its rows as SQL.
pub type Filling = Vec<Vec<String>>;

impl Table {
    pub fn random(grammar: &mut Grammar, engine: Engine, name: &str) -> Self {
        let (mut parts, mut stored) = (Vec::new(), Vec::new());
        for column in 'a'..='d' {
            let typed = grammar.write("{column_type}");
            let (sql_type, values) = typed.split_once(" of ").expect(&typed);
            let constraint = grammar.write(&format!("{{constraint_of_{column}}}"));
            parts.push(format!("{column} {sql_type} {constraint}"));
            if !constraint.starts_with("GENERATED") {
                let is_key = constraint.contains("PRIMARY") && engine != Engine::Sqlite;
                stored.push(Column {
                    name: column,
                    values: grammar.all(values),
                    takes_null: !is_key && !constraint.contains("NOT NULL"),
                });
            }
        }
        let rest = grammar.write("{table_constraint}) {table_option}; {index}");
        let definition = format!("CREATE TABLE {name} ({}{rest}\n", parts.join(", "));
        Self {
            name: name.to_owned(),
            definition: definition.replace('@', name),
            stored,
        }
    }

    /// A table whose rows show in this one, and are free of its unique constraints.
    pub fn heir(&self, name: &str) -> Self {
        Self {
            name: name.to_owned(),
            definition: format!("CREATE TABLE {name} () INHERITS ({});\n", self.name),
            stored: self.stored.clone(),
        }
    }

    /// Where it can, the database leaves out the rows that break a constraint.
    pub fn insert(&self, engine: Engine, rows: &[String]) -> String {
        let has_key = self.definition.contains("UNIQUE") || self.definition.contains("PRIMARY");
        let (verb, ending) = match engine {
            _ if rows.is_empty() => return String::new(),
            Engine::Postgres => ("INSERT", " ON CONFLICT DO NOTHING"),
            Engine::Mariadb => ("INSERT IGNORE", ""),
            // Its OR IGNORE goes by the collation, and leaves out rows that its indexes would take.
            Engine::Duckdb if !has_key || self.definition.contains("COLLATE") => ("INSERT", ""),
            Engine::Sqlite | Engine::Duckdb => ("INSERT OR IGNORE", ""),
        };
        let names = Vec::from_iter(self.stored.iter().map(|it| it.name.to_string())).join(", ");
        let (table, rows) = (&self.name, rows.join(", "));
        format!("{verb} INTO {table} ({names}) VALUES {rows}{ending};\n")
    }

    /// `choices` are positions in each column's list of values, or none for NULL.
    fn row(&self, rng: &mut Rng, choices: [Option<usize>; 4]) -> String {
        let value = |(column, choice): (&Column, Option<usize>)| match choice {
            None if column.takes_null => "NULL".to_owned(),
            _ => column.values[choice.unwrap_or(rng.usize(..6)) % column.values.len()].clone(),
        };
        let values = Vec::from_iter(self.stored.iter().zip(choices).map(value));
        format!("({})", values.join(", "))
    }
}

/// It takes rows that nearly agree to refute an FD, so half are an earlier row with a change or two.
pub fn filling(rng: &mut Rng, tables: &[Table], sizes: Range<usize>, spread: usize) -> Filling {
    let nulls_in_ten = rng.u8(..4);
    let mut earlier = Vec::<[Option<usize>; 4]>::new();
    let mut row = |rng: &mut Rng, table: &Table| {
        let mut choices = [(); 4].map(|()| match rng.u8(..10) {
            roll if roll < nulls_in_ten => None,
            7.. => Some(rng.usize(..2 * spread)),
            _ => Some(rng.usize(..spread)),
        });
        if !earlier.is_empty() && rng.bool() {
            let model = earlier[rng.usize(earlier.len().saturating_sub(6)..earlier.len())];
            for at in (0..4).filter(|&at| rng.u8(..4) > u8::from(at == 0)) {
                choices[at] = model[at];
            }
        }
        earlier.push(choices);
        table.row(rng, choices)
    };
    let rows = |table| {
        (0..rng.usize(sizes.clone()))
            .map(|_| row(rng, table))
            .collect()
    };
    tables.iter().map(rows).collect()
}

pub fn fill(database: &mut Database, tables: &[Table], filling: &Filling) {
    let engine = database.engine;
    let only = if engine == Engine::Postgres {
        "ONLY"
    } else {
        ""
    };
    for (table, rows) in tables.iter().zip(filling) {
        let emptying = format!("DELETE FROM {only} {};", table.name);
        // One value that does not fit fails a whole statement.
        if database
            .execute(&(emptying.clone() + &table.insert(engine, rows)))
            .is_err()
        {
            _ = database.execute(&emptying);
            for row in rows.chunks(1) {
                _ = database.execute(&table.insert(engine, row));
            }
        }
    }
}
