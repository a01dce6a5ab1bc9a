//! The error of a statement that cannot be read.

use crate::names::{Lacked, Name, Written};
use dlx_syntax::Span;

/// Why a statement could not be read, and where.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Unreadable {
    pub span: Span,
    pub reason: String,
    pub cause: Cause,
    /// What is missing, if that is a table or a column.
    pub lacked: Option<Box<Lacked>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// It needs an object that a later script may create.
    Missing,
    /// It creates what is there already.
    Exists,
    Other,
}

impl Unreadable {
    pub fn new(span: Span, reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self {
            span,
            reason,
            cause: Cause::Other,
            lacked: None,
        }
    }

    pub fn missing(span: Span, reason: impl Into<String>) -> Self {
        Self {
            cause: Cause::Missing,
            ..Self::new(span, reason)
        }
    }

    pub fn missing_table(span: Span, name: &Written, meant: Name) -> Self {
        Self {
            lacked: Some(Box::new(Lacked::Table(meant))),
            ..Self::missing(span, format!("there is no table or view `{name}`"))
        }
    }

    pub fn missing_column(span: Span, table: &str, name: &str) -> Self {
        Self {
            lacked: Some(Box::new(Lacked::Column(format!("{table}.{name}")))),
            ..Self::missing(span, format!("`{table}` has no column `{name}`"))
        }
    }
}

pub type Read<T> = Result<T, Unreadable>;
