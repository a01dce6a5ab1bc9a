//! What a written name means, and how facts spell it.

use std::rc::Rc;

use indexmap::IndexSet;

use super::{Catalog, RelationId};
use crate::dialects::ddl::Use;
use crate::names::{Name, Written};

/// The schemas in which a name without one is looked for. New objects go in the first.
pub type SearchPath = Rc<[String]>;

impl Catalog {
    /// A written schema as names have it: in the current database, which is left out if it is
    /// the script's own.
    pub fn full_schema(&self, schema: &str, path: &[String]) -> String {
        let current = path.first().and_then(|it| it.split_once('.'));
        match (schema.split_once('.'), current) {
            _ if !self.dialect.ddl().spans_databases => schema.to_owned(),
            (Some((database, rest)), _) if self.database.as_deref() == Some(database) => {
                rest.to_owned()
            }
            (None, Some((database, _))) => format!("{database}.{schema}"),
            _ => schema.to_owned(),
        }
    }

    /// The full names that a written name may mean, in order.
    pub fn meanings(&self, written: &Written, path: &[String]) -> std::vec::IntoIter<Name> {
        let temporary = self.dialect.ddl().temporary_schema.to_owned();
        let schemas = match &written.schema {
            Some(schema) => vec![self.full_schema(schema, path)],
            None => [&[temporary], path].concat(),
        };
        let name = |schema| Name {
            schema,
            name: written.name.clone(),
        };
        Vec::from_iter(schemas.into_iter().map(name)).into_iter()
    }

    /// The full name of an object that is created under a written name.
    pub fn qualify(&self, written: Written, path: &[String]) -> Name {
        let schema = written
            .schema
            .map(|it| self.full_schema(&it, path))
            .or_else(|| path.first().cloned());
        Name {
            schema: schema.unwrap_or_else(|| self.dialect.ddl().default_schema.to_owned()),
            name: written.name,
        }
    }

    pub fn find(&self, written: &Written, path: &[String]) -> Option<RelationId> {
        let exact = |name: Name| {
            let twin = written.exact.clone().map(|name_as_written| Name {
                schema: name.schema.clone(),
                name: name_as_written,
            });
            let own = twin
                .and_then(|it| self.named(&it))
                .or_else(|| self.named(&name));
            own.or_else(|| self.named(self.synonyms.get(&name)?))
        };
        self.meanings(written, path).find_map(exact).or_else(|| {
            self.dialect.ddl().spans_databases.then_some(())?;
            let is_meant =
                |it: &Name| it.name == written.name && self.may_mean(written, path, &it.schema);
            match self.with_name(&written.name, |it| is_meant(&it.name))[..] {
                [only] => Some(only),
                _ => None,
            }
        })
    }

    /// Whether a name that nothing has exactly may mean an object of a schema. A script that does
    /// not say where it runs can name that place in some statements, and leave it out in others.
    pub fn may_mean(&self, written: &Written, path: &[String], schema: &str) -> bool {
        let is_nameless = self.dialect.ddl().default_schema.is_empty();
        let is_less_qualified =
            |own: &str| self.database.is_none() && schema.ends_with(&format!(".{own}"));
        match &written.schema {
            _ if !self.dialect.ddl().spans_databases => false,
            Some(own) if schema.is_empty() => {
                !self.dialect.system().has_relation(Some(own), &written.name)
                    && !self.created_schemas.contains(own)
                    && !self.used_schemas.contains(own)
            }
            Some(own) => is_less_qualified(own),
            None => {
                is_nameless && (schema.is_empty() || path.iter().any(String::is_empty))
                    || path.iter().any(|own| is_less_qualified(own))
            }
        }
    }

    /// Settles which schema's names are bare. In MySQL and Oracle that is the one in use.
    pub fn settle_home(&mut self, in_use: &IndexSet<String>) {
        if self.dialect.ddl().names.uses != Use::HomeSchema {
            return;
        }
        let names = self
            .relations()
            .map(|(_, it)| &it.name)
            .chain(self.routines().map(|(_, it)| &it.name));
        let mut schemas: IndexSet<_> = names.map(|it| it.schema.clone()).collect();
        if schemas.iter().any(|it| in_use.contains(it)) {
            schemas.retain(|it| in_use.contains(it));
        }
        if schemas.len() == 1 {
            self.home = schemas.pop().unwrap_or_default();
        }
    }

    /// A name as facts have it.
    pub fn spell(&self, name: &Name) -> String {
        if name.schema != self.home && !name.schema.is_empty() {
            return format!("{}.{}", name.schema, name.name);
        }
        let lookalike = name.name.split_once('.').map(|(schema, name)| Name {
            schema: schema.to_owned(),
            name: name.to_owned(),
        });
        match lookalike.and_then(|it| self.named(&it)) {
            Some(_) => format!("\"{}\"", name.name),
            None => name.name.clone(),
        }
    }
}
