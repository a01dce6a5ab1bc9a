//! The tables of functions against real calls on edge values, which must refute no `strict`, `total`,
//! `never_null`, `first_not_null`, `ignores_scale` or result type.

use std::collections::BTreeSet;

use dlx_ingest::functions::{Function, Returns, Table};

use crate::builtins::{call, is_harmless};
use crate::database::{Database, Engine};
use crate::grammar::Grammar;

/// The kinds of the arguments that are tried. grammar/edges.txt has values of each.
const SIGNATURES: [&str; 29] = [
    "",
    "integer",
    "decimal",
    "float",
    "text",
    "boolean",
    "date",
    "timestamp",
    "interval",
    "binary",
    "integer integer",
    "decimal decimal",
    "decimal integer",
    "float float",
    "float integer",
    "text text",
    "text integer",
    "boolean boolean",
    "binary binary",
    "date date",
    "date integer",
    "timestamp timestamp",
    "timestamp interval",
    "field timestamp",
    "integer integer integer",
    "text integer integer",
    "text text text",
    "text text integer",
    "field timestamp timestamp",
];

/// How to write what is no call. `$` stands for each operand in turn.
const CONSTRUCTS: [(&str, &str); 12] = [
    ("not", "(NOT $)"),
    ("is_null", "($ IS NULL)"),
    ("is_true", "($ IS TRUE)"),
    ("in_values", "($ IN ('0', '1'))"),
    ("case", "CASE WHEN 1 = 1 THEN $ ELSE $ END"),
    ("position", "position($ IN $)"),
    ("numeric_cast", "CAST($ AS decimal(20, 2))"),
    ("cast", "CAST($ AS char(20))"),
    ("cast", "CAST($ AS date)"),
    ("cast", "CAST($ AS float)"),
    ("cast", "CAST($ AS int)"),
    ("cast", "CAST($ AS boolean)"),
];

struct Trial<'a> {
    database: &'a mut Database,
    values: &'a Grammar,
    function: &'a Function,
    /// A call with `$` for its arguments, and their kinds.
    template: String,
    kinds: Vec<&'static str>,
}

impl Trial<'_> {
    fn call(&self, arguments: &[String]) -> String {
        let pieces = self
            .template
            .split('$')
            .zip(arguments.iter().map(|it| &**it).chain([""]));
        pieces
            .flat_map(|(piece, argument)| [piece, argument])
            .collect()
    }

    fn values(&self, kind: &str) -> Vec<String> {
        self.values.all(&format!("edge_{kind}"))
    }

    /// All pairs of values, and of a third argument a few.
    fn argument_lists(&self) -> Vec<Vec<String>> {
        let most = if self.kinds.len() > 2 { 3 } else { usize::MAX };
        self.kinds.iter().fold(vec![Vec::new()], |lists, kind| {
            let values = self.values(kind).into_iter().take(most);
            let longer = |value: String| {
                lists
                    .iter()
                    .map(move |it| [&it[..], std::slice::from_ref(&value)].concat())
            };
            values.flat_map(longer).collect()
        })
    }

    /// Nothing, if the call fails.
    fn is_null(&mut self, arguments: &[String]) -> Option<bool> {
        let test = format!("CASE WHEN {} IS NOT NULL THEN 1 END", self.call(arguments));
        Some(self.database.value(&test).ok()?.is_none())
    }

    /// Nothing, if the database does not take arguments of these kinds.
    fn faults(&mut self) -> Option<Vec<String>> {
        let usual = Vec::from_iter(self.kinds.iter().map(|it| self.values(it).remove(0)));
        let mut faults = Vec::new();
        if !self.is_null(&usual)? {
            faults.extend(self.wrong_type(&usual));
        }
        let is = |word| self.function.is(word);
        let gives_values = is("total") || is("never_null") || is("first_not_null");
        for arguments in self.argument_lists().iter().filter(|_| gives_values) {
            if self.is_null(arguments) == Some(true) {
                faults.push(format!("{} is NULL", self.call(arguments)));
            }
        }
        for at in 0..usual.len() {
            faults.extend(self.wrong_with_null(at));
            faults.extend(self.wrong_with_twins(at));
        }
        Some(faults)
    }

    fn wrong_with_null(&mut self, at: usize) -> Option<String> {
        let is = |word| self.function.is(word);
        let must_be_null = match () {
            () if is("strict") => true,
            () if is("never_null") || is("first_not_null") && self.kinds.len() > 1 => false,
            () => return None,
        };
        let usual = self.values(self.kinds[at]).remove(0);
        let lists = self
            .argument_lists()
            .into_iter()
            .filter(|it| it[at] == usual);
        for mut arguments in lists {
            arguments[at] = format!("nullif({usual}, {usual})");
            if self.is_null(&arguments) == Some(!must_be_null) {
                return Some(format!(
                    "{} is NULL: {}",
                    self.call(&arguments),
                    !must_be_null
                ));
            }
        }
        None
    }

    /// Twins are equal numbers that can be told apart.
    fn wrong_with_twins(&mut self, at: usize) -> Option<String> {
        let is_number = |kind: &&str| ["integer", "decimal", "float"].contains(kind);
        if !self.function.is("ignores_scale") || !self.kinds.iter().all(is_number) {
            return None;
        }
        let twins = self.values.all(&format!("twin_{}", self.kinds[at]));
        let lists = self.argument_lists().into_iter();
        let usual = self.values(self.kinds[at]).remove(0);
        for mut arguments in lists.filter(|it| it[at] == usual) {
            let [one, other] = [0, 1].map(|nth| {
                arguments[at] = twins[nth].clone();
                self.call(&arguments)
            });
            let differs = self.database.value(&format!("1 WHERE {one} <> {other}"));
            if differs.is_ok() {
                return Some(format!("{one} <> {other}"));
            }
        }
        None
    }

    fn wrong_type(&mut self, arguments: &[String]) -> Option<String> {
        let (engine, call) = (self.database.engine, self.call(arguments));
        let mut family_of = |it: &str| Some(family(engine, &self.database.type_of(it, "").ok()?));
        let real = family_of(&call)?;
        // SQLite compares its floats with integers exactly.
        let is_exact = |it: &str| {
            it == "integer" || it == "decimal" || it == "float4" && engine == Engine::Sqlite
        };
        let expected = match self.function.returns {
            Returns::Type(spelling) => family(engine, spelling),
            Returns::Like(at) => family_of(arguments.get(at)?)?,
            Returns::Common(at) if self.kinds.get(at..)?.iter().all(|it| *it == self.kinds[at]) => {
                family_of(arguments.get(at)?)?
            }
            Returns::Text(at) if *self.kinds.get(at)? == "text" => "text".to_owned(),
            Returns::Number(at) if is_exact(self.kinds[at]) && !is_exact(&real) => {
                "exact".to_owned()
            }
            _ => return None,
        };
        (real != expected).then(|| format!("{call} is {real} and not {expected}"))
    }
}

/// One name for the types that compare alike.
fn family(engine: Engine, name: &str) -> String {
    let families = [
        (
            "integer",
            "int integer smallint bigint tinyint hugeint ubigint uinteger long longlong tiny",
        ),
        ("decimal", "numeric decimal newdecimal"),
        (
            "text",
            "text varchar var_string string medium_blob long_blob",
        ),
        ("float8", "float8 double"),
        ("float4", "float4 real"),
        ("timestamp", "timestamp datetime"),
    ];
    let name = name
        .replace(" without time zone", "")
        .replace(" with time zone", "tz");
    let word = match name.split(['(', ' ']).next().unwrap_or_default() {
        "boolean" if matches!(engine, Engine::Sqlite | Engine::Mariadb) => "integer",
        word => word,
    };
    let listed = families
        .iter()
        .find(|it| it.1.split(' ').any(|it| it == word));
    listed.map_or(word, |it| it.0).to_owned()
}

fn templates(name: &str, function: &Function, arguments: usize) -> Vec<String> {
    let written = CONSTRUCTS
        .iter()
        .filter(|it| it.0 == name)
        .map(|it| it.1.to_owned());
    let mut templates = Vec::from_iter(written);
    if templates.is_empty() {
        templates.push(match () {
            () if function.is("bare") && arguments == 0 => name.to_owned(),
            () if function.is("window") => {
                call(name, &vec!["$"; arguments]) + " OVER (ORDER BY 1 + 1)"
            }
            () => call(name, &vec!["$"; arguments]),
        });
    }
    templates.retain(|it| it.matches('$').count() == arguments);
    templates
}

fn no_call_refutes_the_table(engine: Engine) {
    if !engine.is_at_hand() {
        return;
    }
    let (table, mut database) = (Table::of(engine.dialect()), Database::open(engine));
    let values = Grammar::new(engine, "plain", fastrand::Rng::new());
    let names = BTreeSet::from_iter(table.listed().into_iter().map(|it| it.0));
    let (mut faults, mut called) = (Vec::new(), BTreeSet::new());
    for (name, signature) in names
        .into_iter()
        .flat_map(|name| SIGNATURES.map(|it| (name, it)))
    {
        let kinds = Vec::from_iter(signature.split_whitespace());
        let function = table.find(name, kinds.len());
        let Some(function) = function.filter(|it| is_harmless(name, it) && says_much(it)) else {
            continue;
        };
        for template in templates(name, function, kinds.len()) {
            let mut trial = Trial {
                database: &mut database,
                values: &values,
                function,
                template,
                kinds: kinds.clone(),
            };
            if let Some(found) = trial.faults() {
                called.insert(name);
                faults.extend(found.into_iter().take(1));
            }
        }
    }
    println!("{engine:?}: {} functions were called", called.len());
    assert!(called.len() > 50);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Whether a call could refute anything. An aggregate is called on one row.
fn says_much(function: &Function) -> bool {
    let traits = [
        "strict",
        "total",
        "never_null",
        "first_not_null",
        "ignores_scale",
    ];
    let is_typed = !matches!(function.returns, Returns::Unknown | Returns::Columns(_));
    !function.is("set_returning") && (is_typed || traits.iter().any(|it| function.is(it)))
}

#[test]
fn no_call_in_sqlite_refutes_its_table() {
    no_call_refutes_the_table(Engine::Sqlite);
}

#[test]
fn no_call_in_postgres_refutes_its_table() {
    no_call_refutes_the_table(Engine::Postgres);
}

#[test]
fn no_call_in_mariadb_refutes_its_table() {
    no_call_refutes_the_table(Engine::Mariadb);
}

#[test]
fn no_call_in_duckdb_refutes_its_table() {
    no_call_refutes_the_table(Engine::Duckdb);
}
