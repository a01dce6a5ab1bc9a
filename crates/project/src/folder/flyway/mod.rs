//! Flyway's settings, the names of its files, and the order in which `flyway migrate` runs them.

mod names;
mod order;
mod settings;

pub use names::role;
pub use order::arrange;
pub use settings::{Finder, Settings};
