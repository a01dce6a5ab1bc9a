//! Random DDL. It is made from templates, and need not be valid: the database decides.

use fastrand::Rng;

use crate::database::{Engine, Relation, Schema};

/// Few, and such that generated names run into each other and into given ones.
const TABLES: [&str; 7] = [
    "t",
    "t_a",
    "u",
    "p",
    "q",
    "t_a_key",
    "a_table_whose_name_is_so_long_that_its_indexes_must_cut_it",
];
const COLUMNS: [&str; 7] = ["a", "b", "c", "d", "e", "a_b", "a_2"];
const NAMES: [&str; 12] = [
    "k",
    "m",
    "n",
    "a",
    "a_2",
    "b",
    "c",
    "t_a_key",
    "t_a_idx",
    "t_pkey",
    "u_b_key",
    "t_a_b_idx",
];

/// Lines of `ENGINES NAME template`. In a template, `<name>` is one of that name's templates, and
/// `[a|b]` is one of its parts.
const GRAMMAR: &str = include_str!("grammar.txt");

pub struct Statements<'a> {
    pub rng: &'a mut Rng,
    pub engine: Engine,
    pub schema: &'a Schema,
}

/// The relation that a statement is about, and the columns that it has been given so far.
#[derive(Default)]
struct Subject<'a> {
    relation: Option<&'a Relation>,
    new_columns: Vec<String>,
}

impl<'a> Statements<'a> {
    pub fn any(&mut self) -> String {
        let tables = self.schema.values().filter(|it| !it.is_view).count();
        self.expand(
            if tables < 2 {
                "<create>"
            } else {
                "<statement>"
            },
            &mut Subject::default(),
        )
    }

    fn pick<T: ToString>(&mut self, options: impl Iterator<Item = T>) -> Option<String> {
        self.rng
            .choice(Vec::from_iter(options))
            .map(|it| it.to_string())
    }

    fn expand(&mut self, template: &str, subject: &mut Subject<'a>) -> String {
        let Some(start) = template.find(['<', '[']) else {
            return template.to_owned();
        };
        let is_choice = template[start..].starts_with('[');
        let (inside, rest) = template[start + 1..]
            .split_once(if is_choice { ']' } else { '>' })
            .unwrap();
        let chosen = match is_choice {
            true => self.pick(inside.split('|')),
            false => self.name(inside, subject),
        };
        let middle = self.expand(&chosen.unwrap_or_else(|| "missing".to_owned()), subject);
        format!(
            "{}{middle}{}",
            &template[..start],
            self.expand(rest, subject)
        )
    }

    fn name(&mut self, kind: &str, subject: &mut Subject<'a>) -> Option<String> {
        let (schema, own) = (self.schema, subject.relation.iter().copied());
        let relations = |wanted: fn(&Relation) -> bool| {
            schema.iter().filter(move |it| wanted(it.1)).map(|it| it.0)
        };
        match kind {
            "table" | "view" | "partitioned" => {
                let name = self.pick(relations(match kind {
                    "table" => |it| !it.is_view,
                    "view" => |it| it.is_view,
                    _ => |it| it.is_partitioned,
                }))?;
                *subject = Subject {
                    relation: schema.get(&name),
                    new_columns: Vec::new(),
                };
                Some(name)
            }
            "other_table" => self.pick(relations(|it| !it.is_view)),
            "new_table" => self.pick(TABLES.iter()),
            "new_name" => self.pick(NAMES.iter()),
            "any_column" => self.pick(COLUMNS.iter()),
            "new_column" => {
                let is_free = |it: &&&str| !subject.new_columns.iter().any(|own| own == **it);
                let name = self.pick(COLUMNS.iter().filter(is_free).take(4))?;
                subject.new_columns.push(name.clone());
                Some(name)
            }
            "column" => self.pick(own.flat_map(|it| &it.columns).chain(&subject.new_columns)),
            "index" => self
                .pick(own.flat_map(|it| &it.indexes))
                .map(|it| self.quoted(&it)),
            "any_index" => self.pick(schema.values().flat_map(|it| &it.indexes)),
            "constraint" => self
                .pick(own.flat_map(|it| &it.constraints))
                .map(|it| self.quoted(&it)),
            _ => {
                let letter = match self.engine {
                    Engine::Postgres => 'p',
                    Engine::Mariadb => 'm',
                    Engine::Sqlite => 's',
                };
                let lines = GRAMMAR
                    .lines()
                    .filter(|it| !it.starts_with('#'))
                    .filter_map(|line| {
                        let (engines, rest) = line.split_once(' ')?;
                        let (name, template) = rest.trim_start().split_once(' ')?;
                        (engines.contains(letter) && name == kind).then(|| template.trim_start())
                    });
                Some(
                    self.pick(lines)
                        .unwrap_or_else(|| panic!("no template is called {kind}")),
                )
            }
        }
    }

    /// MariaDB calls an index `PRIMARY`.
    fn quoted(&self, name: &str) -> String {
        match self.engine {
            Engine::Mariadb => format!("`{name}`"),
            _ => name.to_owned(),
        }
    }
}
