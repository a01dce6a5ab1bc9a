//! How to read what a file's name and contents leave in doubt.

use std::sync::Arc;

use dlx_ingest::Dialect;
use encoding_rs::Encoding;

/// Is given the name of each file as it is opened.
pub type Observer = Arc<dyn Fn(String) + Send + Sync>;

/// How to read any file.
#[derive(Clone, Default)]
pub struct TextOptions {
    /// The SQL dialect, if it should not be detected.
    pub dialect: Option<Dialect>,
    /// The encoding of files that are not Unicode.
    pub encoding: Option<&'static Encoding>,
    /// The names and values of placeholders in scripts.
    pub variables: Vec<(String, String)>,
    /// Who wants to know what is being read.
    pub observer: Option<Observer>,
}

/// How to read tables too.
#[derive(Clone, Default)]
pub struct Reading {
    /// How to read any file.
    pub text: TextOptions,
    /// The first row of each table names its columns.
    pub header: bool,
    /// The first row of each table is a fact.
    pub no_header: bool,
    /// What separates a table's fields.
    pub delimiter: Option<u8>,
    /// How many lines to leave out at the top of each table.
    pub skip_rows: Option<usize>,
    /// Whether to take the blanks off both ends of a table's fields.
    pub trim: bool,
}
