//! The scripts of a folder, in the order in which its migration tool would run them.

mod contents;
mod flyway;
mod left_out;
mod listing;
mod natural;
mod sqitch;
mod undo;
mod yoyo;

pub use flyway::Settings;
pub use listing::Folders;
