//! The traits by which dialects differ in running scripts and carrying out DDL.

pub struct Ddl {
    /// Empty where the schema is whichever one the script is run in.
    pub default_schema: &'static str,
    pub temporary_schema: &'static str,
    /// Whether a name's third part, the database, can be another than the script's own.
    pub spans_databases: bool,
    /// Whether a view keeps the columns that its `*` had, though it finds its tables by name.
    pub freezes_star: bool,
    /// Whether ROLLBACK undoes DDL.
    pub rolls_back: bool,
    /// Whether two tables may each have an index of one name.
    pub names_indexes_by_table: bool,
    pub enforces_keys: bool,
}
