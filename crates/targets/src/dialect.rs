//! What translation needs to know of a target.
//!
//! Beside this, a target has window functions, `AS MATERIALIZED`, `string_agg` with ORDER BY, and
//! these functions of encoded values. Each gives NULL for NULL, and may give a [fault](crate::fault).
//!
//! | Function | Gives |
//! |---|---|
//! | `dlx_int(n)` | the encoding of a SQL integer |
//! | `dlx_fits(list, tagged, items, more)` | a SQL truth: whether the list has that shape |
//! | `dlx_tag(list)`, `dlx_item(list, n)`, `dlx_rest(list, n)` | a part of a list that fits |
//! | `dlx_list(tag, front, rest)` | a list; the tag is empty if there is none |
//! | `dlx_has(items, item)` | a test |
//! | `dlx_excess(value, bytes)` | a fault if the value is longer than that or too deep, else NULL |
//! | `dlx_fail(fault)` | nothing: it raises the error |

use dlx_syntax::Value;
use dlx_syntax::ast::AggregateKind;

use crate::encoding::{DEEPER, END, MARK, encode};

/// How deeply a value that a recursion makes may nest. Its encoding grows with the square of that.
pub const MOST_DEPTH: usize = 500;

pub struct Argument {
    pub sql: String,
    pub constant: Option<Value>,
}

pub trait Dialect {
    /// A string literal.
    fn text(&self, text: &str) -> String;

    /// Why the target cannot hold a value, if it cannot.
    fn refusal(&self, _value: &Value) -> Option<&'static str> {
        None
    }

    /// An expression that compares and sorts by its bytes.
    fn ordered(&self, sql: &str) -> String;

    /// The schema of the work tables.
    fn work_schema(&self) -> &'static str;

    /// A condition that pairs of a column and an expression are equal, which an index on the columns
    /// can serve.
    fn look_up(&self, pairs: &[(String, String)]) -> String;

    /// A FROM item with a row for each item of a collection, in its column `value`. For what is no
    /// collection it has one row, with a fault or NULL.
    fn items(&self, collection: &str, alias: &str) -> String;

    /// A call of a built-in, or why it cannot be translated.
    fn call(&mut self, name: &str, args: &[Argument]) -> Result<String, String>;

    /// The `sum` or the `mean` of a column.
    fn total(&self, kind: AggregateKind, column: &str) -> String;
}

pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// The SQL for each item, with commas between.
pub fn listed<T>(items: impl IntoIterator<Item = T>, sql: impl FnMut(T) -> String) -> String {
    Vec::from_iter(items.into_iter().map(sql)).join(", ")
}

pub fn all_equal(pairs: &[(String, String)]) -> String {
    let equalities = pairs
        .iter()
        .map(|(left, right)| format!("{left} = {right}"));
    Vec::from_iter(equalities).join(" AND ")
}

/// A value as it stands among the items of a list or a set.
pub fn as_item(dialect: &dyn Dialect, sql: &str) -> String {
    let [mark, deeper, end] = [MARK, DEEPER, END].map(|it| dialect.text(it));
    format!("replace({sql}, {mark}, {deeper}) || {end}")
}

pub fn list_of(dialect: &dyn Dialect, tag: Option<String>, items: &[String]) -> String {
    let empty = dialect.text(&encode(&Value::List(tag, Vec::new())));
    // In groups, as a chain of operators counts as nesting.
    let group =
        |items: &[String]| Vec::from_iter(items.iter().map(|it| as_item(dialect, it))).join(" || ");
    items
        .chunks(64)
        .fold(empty, |list, items| format!("{list} || ({})", group(items)))
}
