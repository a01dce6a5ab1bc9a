//! The limits on a run: their flags, and the watch over time and memory.

mod allocator;
pub mod flags;
pub mod guard;
