//! Facts that a later version has written may mean something else, so they are refused.

use dlx_syntax::{Diagnostic, Scalar, Span};

/// The latest format of `dlx ingest` that the built-in prelude reads.
const LATEST: i64 = 2;

/// The error for a fact that states a later format, which stands if the built-in prelude is loaded.
pub fn refusal(predicate: &str, args: &[Scalar<'_>], span: Span) -> Option<Diagnostic> {
    match *args {
        [Scalar::Int(format)] if predicate == "facts_format" && format > LATEST => {
            let error = Diagnostic::error(format!(
                "these facts are of format {format}, and this dlx reads those up to {LATEST}"
            ));
            let help = "run `dlx ingest` again with this version";
            Some(error.at(span, "stated here").help(help))
        }
        _ => None,
    }
}
