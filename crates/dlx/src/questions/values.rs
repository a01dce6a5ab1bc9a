//! Reading the values in which the prelude answers.

use dlx_syntax::Value;

/// A symbol without its quotes, a column as `relation.column`, and any other value as it is spelled.
pub fn words(value: &Value) -> String {
    match value {
        Value::Symbol(text) => text.clone(),
        Value::List(None, column) if column.len() == 2 => {
            format!("{}.{}", words(&column[0]), words(&column[1]))
        }
        other => other.to_string(),
    }
}

/// The items of a set or list; any other value has none.
pub fn items(value: &Value) -> Vec<&Value> {
    match value {
        Value::Set(items) => items.iter().collect(),
        Value::List(_, items) => items.iter().collect(),
        _ => Vec::new(),
    }
}

/// The object that a column, a constraint or a change belongs to; any other is its own.
pub fn owner(node: &Value) -> &Value {
    match node {
        Value::List(_, parts) => parts.first().unwrap_or(node),
        _ => node,
    }
}

pub fn column(relation: &Value, name: &Value) -> Value {
    Value::list([relation.clone(), name.clone()])
}

/// The items of a set or list, in words.
pub fn names(value: &Value) -> Vec<String> {
    items(value).into_iter().map(words).collect()
}
