//! Between rows of values and Rust's tuples.

use dlx_syntax::Value;

/// A type that an answer's value can be read as.
pub trait FromValue: Sized {
    /// Gives `None` if the value is of another kind.
    fn from_value(value: &Value) -> Option<Self>;
}

impl FromValue for Value {
    fn from_value(value: &Value) -> Option<Self> {
        Some(value.clone())
    }
}

macro_rules! scalars {
    ($($variant:ident $type:ty),*) => {$(
        impl FromValue for $type {
            fn from_value(value: &Value) -> Option<Self> {
                match value {
                    Value::$variant(it) => Some(it.clone()),
                    _ => None,
                }
            }
        }
    )*};
}

scalars!(Int i64, Float f64, Symbol String);

/// The items of a list, or of a set in ascending order.
impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: &Value) -> Option<Self> {
        match value {
            Value::List(_, items) => items.iter().map(T::from_value).collect(),
            Value::Set(items) => items.iter().map(T::from_value).collect(),
            _ => None,
        }
    }
}

/// A type that an answer can be read as: a tuple of up to eight [`FromValue`]s, or one of your own.
pub trait FromRow: Sized {
    /// Gives `None` if the row has another length, or a value of another kind.
    fn from_row(row: &[Value]) -> Option<Self>;
}

/// The arguments of a fact: a tuple of up to eight, or a `Vec<Value>`.
pub trait IntoRow {
    /// The arguments, in order.
    fn into_row(self) -> Vec<Value>;
}

impl IntoRow for Vec<Value> {
    fn into_row(self) -> Vec<Value> {
        self
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $First:ident $($rest:tt)*) => {
        tuples!(@one $first $First $($rest)*);
        tuples!($($rest)*);
    };
    (@one $($name:ident $Type:ident)*) => {
        impl<$($Type: FromValue),*> FromRow for ($($Type,)*) {
            fn from_row(row: &[Value]) -> Option<Self> {
                let [$($name),*] = row else {
                    return None;
                };
                Some(($($Type::from_value($name)?,)*))
            }
        }

        impl<$($Type: Into<Value>),*> IntoRow for ($($Type,)*) {
            fn into_row(self) -> Vec<Value> {
                let ($($name,)*) = self;
                vec![$($name.into()),*]
            }
        }
    };
}

tuples!(a A b B c C d D e E f F g G h H);
