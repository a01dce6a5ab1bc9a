//! The traits by which dialects differ in running scripts and carrying out DDL. Each dialect says
//! only how it differs from [`BASE`], or from another dialect.

mod harmless;
mod names;
mod routines;
mod script;
mod tables;

pub use harmless::*;
pub use names::*;
pub use routines::*;
pub use script::*;
pub use tables::*;

pub struct Ddl {
    /// Empty where the schema is whichever one the script is run in.
    pub default_schema: &'static str,
    pub temporary_schema: &'static str,
    /// Whether a name's third part, the database, can be another than the script's own.
    pub spans_databases: bool,
    /// Whether views, and the code that hangs on a table, find their tables once, at creation. They
    /// then follow renames, and go when what they need is dropped.
    pub binds_at_creation: bool,
    /// Whether a view keeps the columns that its `*` had, though it finds its tables by name.
    pub freezes_star: bool,
    /// Whether a materialized view adds the result for each batch of new rows to its older ones.
    pub appends_to_views: bool,
    pub names: Names,
    pub quoting: Quoting,
    pub session: Session,
    pub tables: Tables,
    pub keys: Keys,
    pub routines: Routines,
    /// What may be skipped, besides [`HARMLESS`].
    pub harmless: Harmless,
}

/// Plain SQL, in a database that checks no key.
pub const BASE: Ddl = Ddl {
    default_schema: "",
    temporary_schema: "#temporary",
    spans_databases: true,
    binds_at_creation: false,
    freezes_star: true,
    appends_to_views: false,
    names: Names::BASE,
    quoting: Quoting::BASE,
    session: Session::BASE,
    tables: Tables::BASE,
    keys: Keys::BASE,
    routines: Routines::BASE,
    harmless: Harmless::NOTHING,
};
