//! The names of objects: in full, and as statements have them.

use crate::Dialect;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name {
    /// With its database, if that is not the script's own.
    pub schema: String,
    /// With its package, for a routine in one.
    pub name: String,
}

/// A name as a statement has it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Written {
    pub schema: Option<String>,
    pub name: String,
    /// The name before it was folded, where that may be another table's.
    pub exact: Option<String>,
}

impl Written {
    pub fn new(mut parts: Vec<String>, dialect: Dialect) -> Self {
        let name = parts.pop().unwrap_or_default();
        if let Some(schema) = parts.last_mut().filter(|it| it.is_empty()) {
            *schema = dialect.ddl().default_schema.to_owned();
        }
        let schema = match dialect.ddl().spans_databases && parts.len() > 1 {
            true => Some(parts.join(".")),
            false => parts.pop(),
        };
        Self {
            schema,
            name,
            exact: None,
        }
    }

    /// With its last part as the script has it.
    pub fn spelled(self, last: &str, is_quoted: bool, dialect: Dialect) -> Self {
        let exact = dialect.exact_spelling(last, is_quoted);
        Self { exact, ..self }
    }

    pub fn bare(name: &str) -> Self {
        Self {
            schema: None,
            name: name.to_owned(),
            exact: None,
        }
    }

    pub fn parts(&self) -> Vec<String> {
        let qualifiers = self.schema.iter().flat_map(|it| it.split('.'));
        qualifiers.chain([&*self.name]).map(str::to_owned).collect()
    }
}

impl From<&Name> for Written {
    fn from(name: &Name) -> Self {
        Self {
            schema: Some(name.schema.clone()),
            ..Self::bare(&name.name)
        }
    }
}

impl std::fmt::Display for Written {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.schema {
            Some(schema) => write!(f, "{schema}.{}", self.name),
            None => f.write_str(&self.name),
        }
    }
}

/// Something that a script names and the schema lacks.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Lacked {
    Table(Name),
    /// With whatever qualifies it.
    Column(String),
}
