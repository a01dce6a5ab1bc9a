//! Adds foreign keys to a table.

use super::Replay;
use super::constraint::{Key, Reference};
use super::keys::column_id;
use crate::catalog::{ForeignKey, Index, Relation, Uniqueness};
use crate::dialects::ddl::Naming;
use crate::names::{Name, Written};
use crate::parse::cursor::{Cursor, Read};
use dlx_syntax::Span;

impl Replay {
    pub(super) fn add_foreign_key(
        &mut self,
        table: &mut Relation,
        name: Option<String>,
        reference: Reference,
        is_enforced: bool,
        span: Span,
    ) -> Read<()> {
        let names = Vec::from_iter(reference.columns.iter().map(String::as_str));
        let by_column = self.ddl().keys.naming == Naming::AfterFirstColumn;
        if by_column {
            let key = Key::of_columns(
                &names,
                Uniqueness::None,
                Cursor::new(&[], self.dialect(), span),
            );
            let index = self.index(table, name.clone(), &key, span)?;
            table.indexes.push(Index {
                is_implied: true,
                ..index
            });
        }
        let key = ForeignKey {
            place: span,
            name: name.unwrap_or_else(|| match by_column {
                true => innodb_name(table),
                false => self.generated_name(table, &names, "fkey"),
            }),
            columns: names
                .iter()
                .map(|name| column_id(table, name, span))
                .collect::<Read<_>>()?,
            parent: self.parent_name(reference.parent, &table.name),
            parent_columns: reference.parent_columns,
            on_delete: reference.on_delete,
            on_update: reference.on_update,
            is_enforced,
        };
        table.foreign_keys.retain(|old| old.name != key.name);
        table.foreign_keys.push(key);
        Ok(())
    }

    fn parent_name(&self, parent: Written, child: &Name) -> Name {
        let path = self.setting(child).search_path;
        let exists = |name: &Name| name == child || self.catalog.named(name).is_some();
        let own = self
            .catalog
            .meanings(&parent, &path)
            .find(exists)
            .filter(|it| it == child);
        let found = own.or_else(|| {
            Some(
                self.catalog[self.catalog.find(&parent, &path)?]
                    .name
                    .clone(),
            )
        });
        let home = if self.ddl().names.database_is_schema {
            &path
        } else {
            &self.session.path
        };
        found.unwrap_or_else(|| self.catalog.qualify(parent, home))
    }
}

/// InnoDB numbers a table's unnamed foreign keys on from the highest so far.
fn innodb_name(table: &Relation) -> String {
    let prefix = format!("{}_ibfk_", table.name.name);
    let keys = table.foreign_keys.iter();
    let numbers = keys.filter_map(|it| it.name.strip_prefix(&prefix)?.parse::<u64>().ok());
    format!("{prefix}{}", numbers.max().unwrap_or(0).saturating_add(1))
}
