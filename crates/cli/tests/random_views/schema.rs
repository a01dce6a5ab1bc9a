//! A random schema of tables and stacked views, made in a database that rejects what is not SQL.

use fastrand::Rng;

use crate::builtins::{self, Accepted};
use crate::database::{Database, Engine};
use crate::evidence::{Evidence, sketched};
use crate::grammar::{Grammar, Readable};
use crate::tables::{Filling, Table, fill, filling};

const TABLES: usize = 4;
/// One view in so many has other columns than a to d. No view reads it.
const LEAVES: u8 = 10;

pub struct Relation {
    pub name: String,
    pub definition: String,
    pub width: usize,
    pub is_leaf: bool,
    /// A view that is empty on full tables has every FD, which says nothing about the rules.
    pub has_rows: bool,
    /// What its rows were on the first filling.
    pub first_evidence: Evidence,
}

pub struct Schema {
    /// What the tables need, such as collations.
    pub setup: String,
    pub tables: Vec<Table>,
    /// The tables, then the views.
    pub relations: Vec<Relation>,
    pub first_filling: Filling,
}

impl Schema {
    pub fn random(
        database: &mut Database,
        accepted: &mut Accepted,
        theme: &str,
        views: usize,
        rng: &mut Rng,
    ) -> Self {
        let mut grammar = Grammar::new(database.engine, theme, rng.fork());
        let setup = grammar.write("{setup}");
        database.clear();
        if !setup.is_empty() {
            database.must(&setup);
        }
        // On so few rows its optimizer takes most of the time, and runs again after each filling.
        if database.engine == Engine::Duckdb && rng.u8(..8) > 0 {
            database.must("PRAGMA disable_optimizer");
        }
        let tables = create_tables(&mut grammar, database);
        let first_filling = filling(rng, &tables, 16..32, 7);
        fill(database, &tables, &first_filling);
        if theme != "plain" {
            builtins::draw(&mut grammar, database, accepted);
        }
        let observed = |it: &Table| observe(database, &it.name, &it.definition, false);
        let mut relations = Vec::from_iter(tables.iter().filter_map(observed));
        let mut attempts = 0..50 * views;
        while relations.len() < TABLES + views && attempts.next().is_some() {
            let name = format!("r{}", TABLES + attempts.start);
            let is_leaf = theme != "plain" && grammar.rng.u8(..LEAVES) == 0;
            relations.extend(create_view(&mut grammar, database, &name, is_leaf));
        }
        Self {
            setup,
            tables,
            relations,
            first_filling,
        }
    }

    pub fn views(&self) -> usize {
        self.relations.len().saturating_sub(TABLES)
    }

    pub fn script(&self) -> String {
        let definitions = self.relations.iter().map(|it| &*it.definition);
        format!("{}\n{}", self.setup, String::from_iter(definitions))
    }
}

fn create_tables(grammar: &mut Grammar, database: &mut Database) -> Vec<Table> {
    let mut tables = Vec::<Table>::new();
    for _ in 0..1000 {
        let name = format!("r{}", tables.len());
        let inherits = database.engine == Engine::Postgres && tables.len() == TABLES - 1;
        let table = match inherits && grammar.rng.u8(..4) == 0 {
            true => tables[0].heir(&name),
            false => Table::random(grammar, database.engine, &name),
        };
        if database.execute(&table.definition).is_err() {
            database.must(&format!("DROP TABLE IF EXISTS {name}"));
            continue;
        }
        grammar.tables.push(name);
        tables.push(table);
        if tables.len() == TABLES {
            return tables;
        }
    }
    panic!("the database rejects all tables");
}

fn create_view(
    grammar: &mut Grammar,
    database: &mut Database,
    name: &str,
    is_leaf: bool,
) -> Option<Relation> {
    let query = grammar.write(if is_leaf { "{leaf}" } else { "{query}" });
    let query = Vec::from_iter(query.split("  ").map(str::trim).filter(|it| !it.is_empty()));
    let definition = format!("CREATE VIEW {name} AS {};\n", query.join(" "));
    database.execute(&definition).ok()?;
    let view = observe(database, name, &definition, is_leaf)?;
    if view.has_rows && !is_leaf {
        grammar.views.push(Readable {
            name: name.to_owned(),
            weight: grammar.weight.max(1),
        });
    }
    Some(view)
}

/// Nothing, if the database fails to compute the rows.
fn observe(
    database: &mut Database,
    name: &str,
    definition: &str,
    is_leaf: bool,
) -> Option<Relation> {
    // DuckDB takes long to answer, and needs no width to read the rows.
    let mut width = 4;
    if is_leaf || database.engine != Engine::Duckdb {
        width = database
            .columns(&format!("SELECT * FROM {name}"))
            .ok()?
            .len();
    }
    let rows = database
        .query_often(&sketched(database.engine, name, width))
        .ok()?;
    width = rows.first().map_or(width, Vec::len);
    (is_leaf || width == 4).then(|| Relation {
        name: name.to_owned(),
        definition: definition.to_owned(),
        width,
        is_leaf,
        has_rows: !rows.is_empty(),
        first_evidence: Evidence::of(&rows),
    })
}
