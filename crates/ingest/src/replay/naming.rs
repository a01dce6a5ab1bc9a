//! The names that a server gives to indexes and constraints, and by which a later statement may drop them.

use sqlparser::tokenizer::Token;

use super::Replay;
use super::alter_table::Target;
use crate::catalog::{AccessoryKind, Index, Named, Relation, RelationId, Uniqueness, UserType};
use crate::dialects::clip;
use crate::dialects::ddl::{KeyNulls, Naming};
use crate::names::Name;
use crate::parse::cursor::Cursor;

/// What PostgreSQL calls an expression in the name of an index, if that is sure.
pub fn expression_label(expression: Cursor<'_>) -> Option<String> {
    let (mut rest, mut operands) = (expression, expression);
    let is_operator = |it: &Cursor<'_>| {
        let is_other = matches!(
            it.peek(),
            Token::Word(_)
                | Token::Number(..)
                | Token::SingleQuotedString(_)
                | Token::Period
                | Token::DoubleColon
                | Token::LParen
                | Token::LBracket
        );
        !is_other || it.at_any("AND OR NOT IS IN LIKE ILIKE BETWEEN")
    };
    operands.take_until(is_operator);
    if !operands.is_done() {
        return Some("expr".to_owned()).filter(|_| !expression.mentions("NORMALIZED"));
    }
    let label = match rest.group() {
        Ok(inside) => expression_label(inside)?,
        Err(_) if rest.at_any("CASE CAST TREAT NULL TRUE FALSE") => return None,
        Err(_) => match (rest.at("TRIM"), rest.path().ok()?.pop()?, rest.group().ok()) {
            (true, _, Some(arguments)) if arguments.at("LEADING") => "ltrim".to_owned(),
            (true, _, Some(arguments)) if arguments.at("TRAILING") => "rtrim".to_owned(),
            (true, _, Some(_)) => "btrim".to_owned(),
            (_, name, _) => name,
        },
    };
    // A cast keeps the name of a column or a function.
    let is_kept = (*rest.peek() == Token::DoubleColon || rest.at("COLLATE"))
        && label != "expr"
        && !rest.has("AT");
    (rest.is_done() || is_kept).then_some(label)
}

/// `table_columns_label`, with the longer part cut until all fits.
fn joined(table: &str, columns: &str, label: &str, longest: usize) -> String {
    let room = longest - label.len() - 1 - usize::from(!columns.is_empty());
    let (mut first, mut second) = (table.len(), columns.len());
    while first + second > room {
        match first > second {
            true => first -= 1,
            false => second -= 1,
        }
    }
    let parts = [clip(table, first), clip(columns, second), label];
    Vec::from_iter(parts.into_iter().filter(|it| !it.is_empty())).join("_")
}

/// A name without the number that tells it from earlier ones.
pub fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit())
        .trim_end_matches('_')
}

/// MySQL drops the index that it made for a foreign key once another can serve.
fn drop_needless_indexes(indexes: &mut Vec<Index>) {
    let serves = |wide: &Index, own: &Index| {
        let is_whole = |it: &Option<_>| wide.comparisons.iter().all(|part| Some(part.0) != *it);
        own.is_implied && wide.columns.starts_with(&own.columns) && own.columns.iter().all(is_whole)
    };
    let mut kept: Vec<Index> = Vec::new();
    for index in std::mem::take(indexes) {
        match kept
            .iter()
            .position(|it| serves(&index, it) || serves(it, &index))
        {
            Some(at) if serves(&index, &kept[at]) => _ = kept.remove(at),
            Some(_) => continue,
            None => {}
        }
        kept.push(index);
    }
    *indexes = kept;
}

impl Replay {
    /// Whether a table, view, index, sequence or composite type has a name.
    pub(super) fn is_relation_name(&self, name: &Name) -> bool {
        let own = &name.name;
        let has = |it: &Relation| {
            it.index(own).is_some()
                || it
                    .columns
                    .iter()
                    .any(|it| it.sequence.as_ref() == Some(own))
        };
        let mut accessories = self
            .catalog
            .accessories_named(own)
            .into_iter()
            .map(|it| it.1);
        self.catalog.named(name).is_some()
            || !self
                .catalog
                .with_name(own, |it| it.name.schema == name.schema && has(it))
                .is_empty()
            || accessories.any(|it| {
                it.name == *name
                    && (it.kind() == AccessoryKind::Sequence
                        || matches!(it.user_type(), Some(UserType::Composite(_))))
            })
    }

    /// PostgreSQL's name for an unnamed part of a table, which need not be in the catalog yet.
    pub(super) fn generated_name(&self, table: &Relation, columns: &[&str], label: &str) -> String {
        let is_shared = self.ddl().keys.naming == Naming::AfterTableAndColumns;
        let (is_relation, is_constraint) = (
            matches!(label, "idx" | "key" | "pkey" | "excl" | "seq"),
            !matches!(label, "idx" | "seq"),
        );
        let is_taken = |own: &str| {
            let name = Name {
                schema: table.name.schema.clone(),
                name: own.to_owned(),
            };
            let has_it = |it: &Relation| {
                it.name.schema == name.schema && it.name != table.name && it.has_constraint(own)
            };
            is_relation && (table.index(own).is_some() || is_shared && self.is_relation_name(&name))
                || is_constraint
                    && (table.has_constraint(own)
                        || is_shared && !self.catalog.with_name(own, has_it).is_empty())
        };
        let (columns, longest) = (columns.join("_"), self.ddl().names.longest.clamp(63, 127));
        let longest = if is_shared { longest } else { 63 };
        let labels =
            std::iter::once(label.to_owned()).chain((1..).map(|nth| format!("{label}{nth}")));
        let mut names = labels.map(|label| joined(&table.name.name, &columns, &label, longest));
        names.find(|name| !is_taken(name)).unwrap_or_default()
    }

    fn index_name(&self, table: &Relation, index: &Index) -> String {
        let is_primary = index.uniqueness == Uniqueness::Primary;
        if self.ddl().keys.naming == Naming::AfterFirstColumn {
            let first = table
                .column_names(index)
                .first()
                .copied()
                .flatten()
                .unwrap_or("functional_index");
            let first = if is_primary { "primary" } else { first };
            let mut names =
                std::iter::once(first.to_owned()).chain((2..).map(|nth| format!("{first}_{nth}")));
            return names
                .find(|it| table.index(it).is_none() && (is_primary || it != "primary"))
                .unwrap_or_default();
        }
        let labels = Vec::from_iter(index.labels.iter().map(String::as_str));
        match () {
            () if is_primary => self.generated_name(table, &[], "pkey"),
            () if index.is_exclusion => self.generated_name(table, &labels, "excl"),
            () if index.is_constraint => self.generated_name(table, &labels, "key"),
            () => self.generated_name(table, &labels, "idx"),
        }
    }

    /// Whether the server may have given an index another name than it has here.
    pub(super) fn may_be_called(&self, index: &Index, name: &str) -> bool {
        let start = |name: &str| name.split('_').next().unwrap_or_default().to_owned();
        match self.ddl().keys.naming {
            _ if index.named == Named::ByScript || index.uniqueness == Uniqueness::None => false,
            Naming::AfterTableAndColumns => {
                let ending = stem(&index.name).rsplit('_').next().unwrap_or_default();
                start(name) == start(&index.name) && stem(name).ends_with(&format!("_{ending}"))
            }
            Naming::AfterFirstColumn => start(name) == start(&index.name),
            Naming::Secret {
                primary, unique, ..
            } => {
                let prefix = if index.uniqueness == Uniqueness::Primary {
                    primary
                } else {
                    unique
                };
                !prefix.is_empty() && name.starts_with(prefix)
            }
        }
    }

    pub(super) fn name_indexes(&mut self, id: RelationId) {
        while let Some(at) = self.catalog[id]
            .indexes
            .iter()
            .position(|it| it.name.is_empty())
        {
            let name = self.index_name(&self.catalog[id], &self.catalog[id].indexes[at]);
            let is_secret = matches!(self.ddl().keys.naming, Naming::Secret { .. });
            let table = &mut self.catalog[id];
            // One name that is not known may have pushed any later one aside.
            table.has_unseen_parts |= table.indexes[at].named == Named::Secretly;
            let index = &mut table.indexes[at];
            index.named = if is_secret || table.has_unseen_parts {
                Named::Secretly
            } else {
                Named::ByServer
            };
            let unnamed = format!("\0{}", index.number);
            table
                .clauses
                .iter_mut()
                .filter(|it| it.name == unnamed)
                .for_each(|it| it.name.clone_from(&name));
            index.name = name;
        }
    }

    /// Does what a server does once it has seen all of a statement. Indexes after `last_old` are new.
    pub(super) fn settle(&mut self, target: Target, last_old: u32) {
        let (id, keys) = (target.id, &self.ddl().keys);
        if keys.naming == Naming::AfterFirstColumn {
            let indexes = &mut self.catalog[id].indexes;
            indexes.sort_by_key(|it| (it.number > last_old).then_some(it.place.start));
            drop_needless_indexes(indexes);
        }
        self.name_indexes(id);
        let new = self.catalog[id]
            .indexes
            .iter()
            .filter(|it| it.number > last_old && it.attached_to.is_none());
        for number in Vec::from_iter(new.map(|it| it.number)) {
            self.pass_on_index(target, number);
        }
        let table = &mut self.catalog[id];
        let primary = table
            .primary_key()
            .filter(|it| it.is_enforced && !it.is_doubted);
        let key = primary.map(|it| it.columns.clone()).unwrap_or_default();
        let mut required = Vec::new();
        for column in table
            .columns
            .iter_mut()
            .filter(|_| keys.primary_key_nulls != KeyNulls::UnlessRowid)
        {
            if key.contains(&Some(column.id)) && !column.not_null {
                (column.not_null, column.was_nullable) = (true, true);
                required.push(column.clone());
            } else if !key.contains(&Some(column.id))
                && keys.primary_key_nulls == KeyNulls::OnceItIsGone
            {
                column.not_null &= !column.was_nullable;
            }
        }
        for column in required.iter().filter(|_| !target.is_alone) {
            self.pass_on_not_null(id, column);
        }
        if keys.naming == Naming::AfterTableAndColumns {
            self.name_not_nulls(id);
        }
    }

    /// From PostgreSQL 18 on, NOT NULL is a constraint with a name, which children share.
    fn name_not_nulls(&mut self, id: RelationId) {
        while let Some(column) = self.catalog[id]
            .columns
            .iter()
            .find(|it| it.not_null && it.not_null_name.is_none())
        {
            let (name, own) = (
                self.generated_name(&self.catalog[id], &[&column.name], "not_null"),
                column.name.clone(),
            );
            for member in self.catalog.family(id) {
                let column = self.catalog[member]
                    .column_mut(&own)
                    .filter(|it| it.not_null);
                column
                    .into_iter()
                    .for_each(|it| _ = it.not_null_name.get_or_insert_with(|| name.clone()));
            }
        }
    }
}
