//! In SQL a built-in never raises an error, as the rest of the body may yet drop the row. It gives a
//! value; or the empty text, for none; or a fault, which travels with the row:
//! `!`, a second `!` if it is a limit, the message, and then [`END`] and the number of its place.

use dlx_syntax::{Diagnostic, Severity, Span};

use crate::encoding::END;

/// What a test that holds gives.
pub const HOLDS: &str = "y";

pub fn of(error: &Diagnostic) -> String {
    let limit = if error.severity == Severity::Limit {
        "!"
    } else {
        ""
    };
    format!("!{limit}{}", error.message.replace(END, ""))
}

/// The error for a fault that has reached a rule's head.
pub fn explain(fault: &str, places: &[Span]) -> Option<Diagnostic> {
    let mut parts = fault.strip_prefix('!')?.split(END);
    let (message, place) = (parts.next()?, parts.next()?.parse::<usize>().ok()?);
    let error = message
        .strip_prefix('!')
        .map_or_else(|| Diagnostic::error(message), Diagnostic::limit);
    Some(error.at(*places.get(place)?, "while evaluating this"))
}
