//! Calls of the functions in a dialect's table, for the random views to use.

use std::collections::HashMap;

use dlx_ingest::functions::{Function, Returns, Table};

use crate::database::Database;
use crate::grammar::Grammar;

/// So many functions are drawn for one schema, and so many lists of arguments are tried for each.
const DRAWS: usize = 60;
const TRIES: usize = 4;

/// A large argument makes these fill the memory.
const GROWING: &str = "repeat space lpad rpad lpad_oracle rpad_oracle zeroblob factorial binom range \
    generate_series array_fill list_resize array_resize bitstring bar equi_width_bins to_base";

/// Whether a test may call it. What is volatile may touch files or the state of a server.
pub fn is_harmless(name: &str, function: &Function) -> bool {
    let is_heavy = GROWING.split(' ').any(|it| it == name) || name.contains("_to_xml");
    !function.is("volatile") && !function.is("table") && !is_heavy
}

/// `name(arguments)`, or an operator with its operands.
pub fn call(name: &str, arguments: &[&str]) -> String {
    let is_infix = !name.starts_with(char::is_alphabetic)
        || ["and", "or", "like", "div", "regexp", "rlike"].contains(&name);
    match arguments {
        [left, right] if is_infix => format!("({left} {name} {right})"),
        [operand] if is_infix => format!("({name} {operand})"),
        _ => format!("{name}({})", arguments.join(", ")),
    }
}

/// Whether the database accepts a query. The answers are kept, as most calls are drawn many times.
pub type Accepted = HashMap<String, bool>;

/// Adds to the grammar some calls that the database accepts on a typical value of its theme.
pub fn draw(grammar: &mut Grammar, database: &mut Database, accepted: &mut Accepted) {
    let mut functions = Vec::new();
    for (name, _, function) in Table::of(database.engine.dialect()).listed() {
        // The more a table says of a function, the more can be wrong.
        let said = function.traits.len() + usize::from(function.returns != Returns::Unknown);
        if is_harmless(name, function) {
            functions.extend(std::iter::repeat_n((name, function), said * said));
        }
    }
    let typical = grammar.write("{typical}");
    for _ in 0..DRAWS {
        let (name, function) = functions[grammar.rng.usize(..functions.len())];
        let (kind, over) = match () {
            () if function.is("window") => ("window_function", " OVER (ORDER BY b)"),
            () if function.is("aggregate") => ("aggregate", ""),
            () if function.is("set_returning") => ("set", ""),
            () => ("call", ""),
        };
        for _ in 0..TRIES {
            let arguments = grammar.write("{arguments}");
            let call = call(name, &Vec::from_iter(arguments.split("; ")));
            let (value, row) = (call.replace('$', "b"), format!("(SELECT {typical} AS b) x"));
            let trial = format!("SELECT count(v) FROM (SELECT {value}{over} AS v FROM {row}) t");
            let is_accepted = accepted.entry(trial);
            if *is_accepted.or_insert_with_key(|trial| database.query(trial).is_ok()) {
                grammar.add(kind, 1, &call.replace('$', "{operand}"));
                break;
            }
        }
    }
}
