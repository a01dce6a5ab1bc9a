//! A statement that names a part which is not there may mean one that the server named.

use super::Replay;
use super::naming::stem;
use crate::catalog::{Index, Link, Named, Relation, RelationId};
use crate::dialects::ddl::Naming;
use dlx_syntax::Span;

impl Replay {
    /// An index of any table is not found. It may be one whose name is not known.
    pub(super) fn miss_index(&mut self, name: &str, may_be_missing: bool, span: Span) {
        self.miss(may_be_missing);
        let may_have = |it: &Relation| it.indexes.iter().any(|it| self.may_be_called(it, name));
        let tables = match self.ddl().keys.naming {
            Naming::Secret { unique, .. } if unique.is_empty() || !name.starts_with(unique) => {
                Vec::new()
            }
            _ if may_be_missing => self.catalog.linked(&Link::SecretKey, may_have),
            _ => self.catalog.select(may_have),
        };
        tables
            .into_iter()
            .for_each(|id| self.miss_part(id, name, may_be_missing, span));
    }

    /// A part of a table is not found. Unless it may be missing, the server has found it: it is one
    /// that the server named.
    pub(super) fn miss_part(
        &mut self,
        id: RelationId,
        name: &str,
        may_be_missing: bool,
        span: Span,
    ) {
        self.miss(may_be_missing);
        let is_sure = !may_be_missing && !self.block.forgives();
        let may_be_meant = |it: &&Index| {
            !it.is_doubted
                && self.may_be_called(it, name)
                && (is_sure || it.named == Named::Secretly)
        };
        let keys = Vec::from_iter(
            self.catalog[id]
                .indexes
                .iter()
                .filter(may_be_meant)
                .map(|it| it.number),
        );
        let may_be_not_null = match self.ddl().keys.naming {
            Naming::AfterTableAndColumns => {
                stem(name).ends_with("_not_null") && (is_sure || self.catalog[id].has_unseen_parts)
            }
            Naming::Secret { not_null, .. } => !not_null.is_empty() && name.starts_with(not_null),
            Naming::AfterFirstColumn => false,
        };
        let loses_not_null =
            may_be_not_null && self.catalog[id].columns.iter().any(|it| it.not_null);
        if keys.is_empty() && !loses_not_null {
            return;
        }
        for member in self.catalog.family(id) {
            let table = &mut self.catalog[member];
            let is_lost = |it: &&mut Index| {
                keys.contains(&it.number) || it.attached_to.is_some() && !keys.is_empty()
            };
            table
                .indexes
                .iter_mut()
                .filter(is_lost)
                .for_each(|it| it.is_doubted = true);
            table
                .columns
                .iter_mut()
                .for_each(|it| it.not_null &= !loses_not_null);
            table.has_unseen_parts = true;
        }
        let reason = format!("`{name}` may be the server's name for a key or a NOT NULL");
        self.catalog[id]
            .unknowns
            .push(format!("{reason}, so those without a name are not used"));
        self.report_doubt(span, reason);
    }
}
