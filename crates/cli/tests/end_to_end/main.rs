//! Tests that drive the `dlx` binary. Most of their cases are data, in `tests/` at the root.

mod answers;
mod checks;
mod fd_cases;
mod interrupt;
mod page;
mod public_questions;
mod public_schemas;
mod random_checks;
mod random_rules;
mod released;
mod robustness;
mod round_trip;
mod support;
mod transcripts;
