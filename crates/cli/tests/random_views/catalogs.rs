//! The tables of functions against each engine's catalog: no aggregate, window function or set is
//! missing or of the wrong kind, and nothing volatile is called deterministic.

use std::collections::BTreeSet;

use dlx_ingest::functions::{Function, Returns, Table};

use crate::database::{Database, Engine};

const KINDS: [&str; 3] = ["aggregate", "window", "set_returning"];

/// What a catalog says of a name, over all its overloads.
struct Entry {
    name: String,
    /// A number of arguments that it takes.
    arguments: usize,
    /// Of `KINDS`, and `volatile`, `unstorable`, `lax` (some overload is not strict), `record` and
    /// `everyday` (it must be listed, whatever its kind).
    traits: BTreeSet<String>,
}

/// The query gives a name, a number of arguments, and traits with blanks between.
fn entries(database: &mut Database, query: &str) -> Vec<Entry> {
    let entry = |row: Vec<Option<String>>| {
        let [name, arguments, traits] = [0, 1, 2].map(|at| row[at].clone().unwrap_or_default());
        Entry {
            name: name.to_lowercase(),
            arguments: arguments.parse().unwrap(),
            traits: traits.split_whitespace().map(String::from).collect(),
        }
    };
    database
        .query(query)
        .unwrap()
        .into_iter()
        .map(entry)
        .collect()
}

fn disagreement(entry: &Entry, listed: Option<&Function>) -> Option<String> {
    let has = |word: &str| entry.traits.contains(word);
    let Some(function) = listed else {
        return (has("everyday") || KINDS.into_iter().any(has)).then(|| "is missing".to_owned());
    };
    let is_fixed = function.is("immutable") || function.is("deterministic");
    let is_record = matches!(function.returns, Returns::Columns(_));
    let faults = [
        (has("volatile") && is_fixed, "is volatile"),
        (
            has("unstorable") && function.is("immutable"),
            "is not immutable",
        ),
        (has("lax") && function.is("strict"), "is not strict"),
        (has("record") && !is_record, "has several columns"),
    ];
    let wrong_kind = KINDS.into_iter().find(|it| has(it) != function.is(it));
    let fault = faults.into_iter().find(|it| it.0).map(|it| it.1.to_owned());
    fault.or(wrong_kind.map(|kind| format!("is {kind} on one side only")))
}

fn agrees(engine: Engine, read: fn(&mut Database) -> Vec<Entry>) {
    if !engine.is_at_hand() {
        return;
    }
    let (table, entries) = (
        Table::of(engine.dialect()),
        read(&mut Database::open(engine)),
    );
    let fault = |it: &Entry| {
        let fault = disagreement(it, table.find(&it.name, it.arguments))?;
        Some(format!("{} {fault}", it.name))
    };
    let faults = Vec::from_iter(entries.iter().filter_map(fault));
    assert!(entries.iter().any(|it| it.traits.contains("aggregate")));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

const POSTGRES_FUNCTIONS: &str = "
WITH named AS (
    SELECT proname AS name, p.* FROM pg_proc p WHERE pronamespace = 'pg_catalog'::regnamespace
    UNION ALL
    SELECT oprname, p.* FROM pg_operator o JOIN pg_proc p ON p.oid = oprcode
    WHERE oprnamespace = 'pg_catalog'::regnamespace
)
SELECT name, min(pronargs), concat_ws(' ',
    CASE WHEN bool_or(prokind = 'a') THEN 'aggregate' END,
    CASE WHEN bool_or(prokind = 'w') THEN 'window' END,
    CASE WHEN bool_or(proretset) THEN 'set_returning' END,
    CASE WHEN bool_or(provolatile = 'v') THEN 'volatile' END,
    CASE WHEN bool_and(provolatile <> 'i') THEN 'unstorable' END,
    CASE WHEN bool_or(NOT proisstrict) THEN 'lax' END,
    CASE WHEN bool_and(prorettype = 'record'::regtype) THEN 'record' END,
    CASE WHEN bool_or(name <> proname) THEN 'everyday' END)
FROM named WHERE 'internal'::regtype <> ALL (proargtypes) GROUP BY name";

#[test]
fn the_table_of_postgres_agrees_with_its_catalog() {
    agrees(Engine::Postgres, |database| {
        entries(database, POSTGRES_FUNCTIONS)
    });
}

#[test]
fn the_columns_of_functions_in_postgres_are_those_of_its_catalog() {
    if !Engine::Postgres.is_at_hand() {
        return;
    }
    let (mut database, mut compared) = (Database::open(Engine::Postgres), 0);
    for (name, _, function) in Table::of(Engine::Postgres.dialect()).listed() {
        let Returns::Columns(columns) = &function.returns else {
            continue;
        };
        let listed = Vec::from_iter(columns.iter().map(|it| it.0)).join(" ");
        let overloads = database.query(&format!(
            "SELECT string_agg(name, ' ' ORDER BY nth)
             FROM pg_proc, unnest(proargnames, proargmodes) WITH ORDINALITY a (name, mode, nth)
             WHERE proname = '{name}' AND mode IN ('o', 't') GROUP BY oid"
        ));
        for overload in overloads.unwrap().iter().filter(|_| !listed.is_empty()) {
            assert_eq!(overload[0].as_ref(), Some(&listed), "{name}");
            compared += 1;
        }
    }
    assert!(compared > 10);
}

/// Its window functions are those that take no GROUP BY. The others of its type `w` are aggregates.
#[test]
fn the_table_of_sqlite_agrees_with_its_catalog() {
    agrees(Engine::Sqlite, |database| {
        let query = "SELECT name, iif(narg < 0, 3, narg), iif(type = 's', '', 'aggregate ')
            || iif(type = 's' AND flags & 0x800 = 0, 'unstorable ', '') || iif(builtin, 'everyday', '')
            FROM pragma_function_list";
        let mut entries = entries(database, query);
        for entry in &mut entries {
            let call = format!("{}({})", entry.name, vec!["1"; entry.arguments].join(", "));
            let prepared = database.columns(&format!("SELECT {call}"));
            if prepared.is_err_and(|it| it.contains("misuse of window function")) {
                entry.traits = ["window".to_owned()].into();
            }
        }
        entries
    });
}

/// A macro is what the macros and functions in its body are, unless they stand in a subquery.
const DUCKDB_FUNCTIONS: &str = r#"
WITH RECURSIVE functions AS MATERIALIZED (
    FROM duckdb_functions() WHERE function_type IN ('scalar', 'aggregate', 'window', 'macro')
), calls AS (
    SELECT function_name AS caller, unnest(regexp_extract_all(macro_definition, '(\w+)"?\(', 1)) AS callee
    FROM functions WHERE macro_definition NOT LIKE '%SELECT%'
), traits (name, trait) AS (
    (SELECT function_name, function_type FROM functions WHERE function_type IN ('aggregate', 'window')
     UNION SELECT function_name, 'volatile' FROM functions WHERE stability = 'VOLATILE'
     UNION SELECT 'unnest', 'set_returning')
    UNION SELECT caller, trait FROM calls JOIN traits ON callee = name AND name <> 'error'
)
SELECT function_name, min(len(parameters)), concat_ws(' ', string_agg(DISTINCT trait, ' '),
    if(regexp_matches(function_name, '^_|^(icu_)?collate_|_comparable$| |_postfix$|^!=$|^json_copy_|_pg_oid$'),
       NULL, 'everyday'))
FROM functions LEFT JOIN traits ON name = function_name GROUP BY function_name"#;

#[test]
fn the_table_of_duckdb_agrees_with_its_catalog() {
    agrees(Engine::Duckdb, |database| {
        entries(database, DUCKDB_FUNCTIONS)
    });
}

fn is_unstorable(database: &mut Database, call: &str) -> bool {
    let columns = format!("x int, y text AS ({call}) STORED");
    let outcome = database.execute(&format!(
        "CREATE OR REPLACE TEMPORARY TABLE s ({columns}) ENGINE = MyISAM"
    ));
    outcome.is_err_and(|it| it.contains("ERROR 1901"))
}

/// Its catalog has only names, so each is tried where only some kinds may stand. Nothing is called.
#[test]
fn the_table_of_mariadb_agrees_with_what_it_accepts() {
    agrees(Engine::Mariadb, |database| {
        database.must("CREATE TABLE t (x int)");
        let query = "SELECT function, 1, 'everyday' FROM information_schema.sql_functions";
        let mut entries = entries(database, query);
        for entry in &mut entries {
            let name = &entry.name;
            let refusals = [
                (
                    "aggregate",
                    "ERROR 1111",
                    format!("SELECT 1 FROM t WHERE {name}(x)"),
                ),
                (
                    "aggregate",
                    "ERROR 1111",
                    format!("SELECT 1 FROM t WHERE {name}(x, x)"),
                ),
            ];
            let mut refusal =
                |statement: &str| database.columns(statement).err().unwrap_or_default();
            let refused = refusals.iter().filter(|it| refusal(&it.2).contains(it.1));
            entry.traits.extend(refused.map(|it| it.0.to_owned()));
            let windows = [
                "() OVER (ORDER BY x)",
                "(x) OVER (ORDER BY x)",
                "(x, 1) OVER (ORDER BY x)",
            ];
            let ordered = ["(x) OVER ()", "(0.5) WITHIN GROUP (ORDER BY x) OVER ()"];
            let is_accepted = |rest| refusal(&format!("SELECT {name}{rest} FROM t")).is_empty();
            if !entry.traits.contains("aggregate")
                && windows.into_iter().chain(ordered).any(is_accepted)
            {
                entry.traits.insert("window".to_owned());
            }
            if ["()", "(x)", "(x, x)"]
                .iter()
                .any(|it| is_unstorable(database, &format!("{name}{it}")))
            {
                entry.traits.insert("unstorable".to_owned());
            }
        }
        entries
    });
}
