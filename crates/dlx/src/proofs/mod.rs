//! Why a fact holds, and why one does not.

mod outline;
mod proof;
mod why_not;

pub use proof::{Detail, Ground, Proof, Step};
pub use why_not::{Obstacle, Refusal, WhyNot};
