//! Evaluates a checked Datalog program inside a SQL database.
//!
//! `translate` turns the engine's strata into `steps` over work tables, in which every value is a text
//! that sorts as the value does (`encoding`). A target supplies a `dialect`, the built-ins, and a way
//! to run the steps.

mod dialect;
mod encoding;
mod fault;
mod form;
mod job;
pub mod postgres;
pub mod sqlite;
mod steps;
mod translate;

pub use job::{Job, Source};
