//! The objects that a database has before any script runs.

/// Each list has blanks between its words. A word that ends in `*` is a prefix.
pub struct System {
    /// Bare words that the database supplies: hidden columns, and values of the session.
    pub values: &'static str,
    /// Schemas and databases in which every relation is the database's own.
    pub schemas: &'static str,
    /// The database's own relations that need no schema.
    pub relations: &'static str,
    /// Some of those, each with its columns.
    pub known_relations: &'static [(&'static str, &'static str)],
    /// The database's own procedures, and the schemas and packages that hold them.
    pub procedures: &'static str,
    /// The schema that built-in functions, types and relations may be qualified with.
    pub catalog_schema: Option<&'static str>,
    /// Whether `dual` is a table of one row.
    pub has_dual: bool,
    /// Whether FROM may name a sequence.
    pub reads_sequences: bool,
    /// Functions in FROM whose first argument names a table that they read.
    pub table_readers: &'static str,
    /// Those of them that have the table's columns.
    pub table_aliases: &'static str,
}

fn lists(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| match word.strip_suffix('*') {
        Some(prefix) => name.starts_with(prefix),
        None => !word.is_empty() && word == name,
    })
}

impl System {
    pub const STANDARD: Self = Self {
        values: "current_user session_user current_role current_schema current_catalog",
        schemas: "information_schema",
        relations: "",
        known_relations: &[],
        procedures: "sys",
        catalog_schema: None,
        has_dual: false,
        reads_sequences: false,
        table_readers: "",
        table_aliases: "",
    };

    pub fn has_value(&self, name: &str) -> bool {
        lists(self.values, name)
    }

    pub fn has_relation(&self, schema: Option<&str>, name: &str) -> bool {
        let is_default = |schema| ["dbo", "main", "temp"].contains(&schema);
        schema.is_some_and(|it| it.split('.').any(|part| lists(self.schemas, part)))
            || schema.is_none_or(is_default) && lists(self.relations, name)
    }

    pub fn columns_of(&self, relation: &str) -> Option<std::str::Split<'static, char>> {
        let known = self.known_relations.iter().find(|it| lists(it.0, relation));
        known.map(|it| it.1.split(' '))
    }

    pub fn has_procedure(&self, parts: &[String]) -> bool {
        parts.iter().any(|part| lists(self.procedures, part))
    }

    pub fn is_table_alias(&self, function: &str) -> bool {
        lists(self.table_aliases, function)
    }

    pub fn is_table_reader(&self, function: &str) -> bool {
        lists(self.table_readers, function)
    }
}
