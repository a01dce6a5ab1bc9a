//! CREATE TABLE.

use sqlparser::tokenizer::Token;

use super::clause::copy_clauses;
use super::column::{collation, is_strict};
use super::constraint::{self, Constraint};
use super::{Modifiers, Replay};
use crate::Dialect;
use crate::bind;
use crate::bind::views;
use crate::catalog::{ClauseKind, Column, Index, Name, Relation, Uniqueness, UserType};
use crate::parse::cursor::{Cursor, Read, Unreadable};
use crate::types::SqlType;

fn starts_query(cursor: &Cursor<'_>) -> bool {
    let mut query = *cursor;
    match query.eat("AS") {
        true => query.at_query() || query.at_any("TABLE EXECUTE FROM"),
        false => {
            cursor.dialect == Dialect::Mysql
                && cursor.at_query()
                && !cursor.at("WITH SYSTEM")
                && !cursor.at("VALUES")
        }
    }
}

impl Replay {
    pub(super) fn create_table(
        &mut self,
        mut cursor: Cursor<'_>,
        modifiers: Modifiers,
    ) -> Read<()> {
        let may_exist = cursor.eat("IF NOT EXISTS");
        let at_name = cursor;
        let name = self.new_name(&mut cursor, modifiers)?;
        let old = self.catalog.named(&name);
        if old.is_some_and(|id| !self.catalog[id].is_implied)
            && !modifiers.replaces
            && name.schema != self.dialect().ddl().temporary_schema
        {
            return at_name.already_exists(&format!("`{}`", name.name), may_exist);
        }
        let mut query = cursor;
        cursor = query.take_until(starts_query);
        query.eat("AS");
        let mut table = Relation::new(name, self.place());
        if !query.is_done() && is_strict(cursor.dialect) {
            table = self.table_as(table.name, cursor.optional_identifiers()?, query)?;
        } else {
            self.define_table(&mut table, cursor, query)?;
        }
        table
            .indexes
            .iter_mut()
            .for_each(|it| it.is_enforced |= modifiers.enforces_keys);
        if modifiers.foreign || cursor.has("ORGANIZATION EXTERNAL") {
            table.distrust("its rows are stored elsewhere");
        }
        table.has_history_partition = cursor.has("PARTITION BY SYSTEM_TIME");
        old.inspect(|&id| self.catalog.remove(id));
        // SQL Server makes a temporal table's history table if there is none.
        if let Some(setting) = cursor.at_each_token().find(|it| it.at("HISTORY_TABLE")) {
            let mut history = Relation::new(
                self.new_name(&mut setting.after(2), modifiers)?,
                self.place(),
            );
            copy_columns(&table.columns, &mut history);
            if self.catalog.named(&history.name).is_none() {
                history.is_implied = true;
                self.catalog.add(history);
            }
        }
        self.catalog.add(table);
        Ok(())
    }

    fn define_table(
        &mut self,
        table: &mut Relation,
        mut cursor: Cursor<'_>,
        query: Cursor<'_>,
    ) -> Read<()> {
        let elements = self.table_head(&mut cursor, table, !query.is_done())?;
        if self.dialect() == Dialect::Mysql {
            table.collation = table_collation(cursor)?
                .or(table.collation.take())
                .or_else(|| self.catalog.collations.get(&table.name.schema).cloned());
        }
        let mut constraints = Vec::new();
        let mut own_columns = Vec::new();
        for mut element in elements {
            if element.is_done()
                && matches!(
                    self.dialect(),
                    Dialect::Tsql | Dialect::Bigquery | Dialect::Duckdb
                )
            { // They allow a last comma.
            } else if element.eat_any("LIKE") {
                self.copy_like(element, table)?;
            } else if constraint::starts_table_constraint(&element) {
                constraints.extend(constraint::table_constraints(element)?);
            } else {
                let name = { element }.identifier()?;
                if own_columns.contains(&name) {
                    return element.fail(format!("there are two columns `{name}`"));
                }
                own_columns.push(name);
                constraints.extend(self.column(element, table)?);
            }
        }
        if !query.is_done() {
            let result = self.table_as(table.name.clone(), Vec::new(), query)?;
            merge_query_columns(table, &result, self.dialect());
        }
        // PostgreSQL makes one index for constraints that say the same, the primary key's first.
        constraints.sort_by_key(|it| !it.is_primary());
        let is_rowid_barred = constraints.iter().any(Constraint::bars_rowid);
        for constraint in constraints {
            self.add_constraint(table, constraint, true)?;
        }
        if self.catalog.dialect == Dialect::Sqlite {
            require_sqlite_key(table, cursor, is_rowid_barred);
        }
        if cursor.skip_past("ENGINE") {
            use_engine(table, cursor);
        }
        Ok(())
    }

    /// Reads up to the storage clauses, gives the table the columns that it takes from elsewhere,
    /// and returns its own elements.
    fn table_head<'a>(
        &self,
        cursor: &mut Cursor<'a>,
        table: &mut Relation,
        has_query: bool,
    ) -> Read<Vec<Cursor<'a>>> {
        if self.dialect() == Dialect::Sqlite && cursor.eat("USING") {
            return virtual_columns(cursor, table);
        } else if !is_strict(cursor.dialect) && !cursor.at_group() && !cursor.at("OF") {
            if !cursor.at("COPY GRANTS") && cursor.eat_any("LIKE CLONE COPY") {
                self.copy_like(cursor.take(usize::MAX), table)?;
            } else if cursor.take_until(|it| it.at_group()).tokens.len() < 3
                && cursor.at_group()
                && !has_query
            {
                return Ok(cursor.group()?.list());
            } else {
                table.is_open = !has_query;
            }
            return Ok(Vec::new());
        }
        let mut parents = Vec::new();
        let has_elements = if cursor.eat("PARTITION OF") {
            table.is_partition = true;
            parents.push(self.existing(cursor)?);
            cursor.at_group()
        } else if cursor.eat("OF") {
            let at_type = *cursor;
            match self
                .catalog
                .user_type(&cursor.name()?.to_string(), &self.search_path)
            {
                Some(UserType::Composite(columns)) => copy_columns(columns, table),
                _ if cursor.dialect == Dialect::Oracle => table.is_open = true,
                _ => {
                    return Err(Unreadable::missing(
                        at_type.span(),
                        "there is no such composite type",
                    ));
                }
            }
            cursor.at_group()
        } else {
            true
        };
        let elements = if has_elements {
            cursor.group()?.list()
        } else {
            Vec::new()
        };
        if cursor.eat("INHERITS") {
            for mut parent in cursor.group()?.list() {
                parents.push(self.existing(&mut parent)?);
            }
        }
        for &parent in &parents {
            copy_columns(&self.catalog[parent].columns, table);
            copy_clauses(&self.catalog[parent], table, |kind| {
                kind != ClauseKind::Index
            });
        }
        table.parents = parents;
        Ok(elements)
    }

    fn copy_like(&self, mut cursor: Cursor<'_>, table: &mut Relation) -> Read<()> {
        let model = &self.catalog[self.existing(&mut cursor)?];
        copy_columns(&model.columns, table);
        (table.is_open, table.collation) = (model.is_open, model.collation.clone());
        let includes = |option: &str| {
            let words = cursor
                .at_each_token()
                .filter(|it| it.nth_is(1, "ALL") || it.nth_is(1, option));
            cursor.dialect != Dialect::Postgres || words.last().is_some_and(|it| it.at("INCLUDING"))
        };
        copy_clauses(model, table, |kind| match kind {
            ClauseKind::Default => includes("DEFAULTS"),
            ClauseKind::Generated => includes("GENERATED"),
            ClauseKind::Check => includes("CONSTRAINTS"),
            ClauseKind::Index => includes("INDEXES"),
        });
        for index in model.indexes.iter().filter(|_| includes("INDEXES")) {
            let name_of = |id| {
                model
                    .columns
                    .iter()
                    .find(|it| it.id == id)
                    .map(|it| &*it.name)
            };
            let copy_of = |id| Some(table.column(name_of(id)?)?.id);
            let names = model.column_names(index).into_iter();
            let names: Vec<_> = names.map(|name| name.unwrap_or("expr")).collect();
            let copy = Index {
                name: if cursor.dialect == Dialect::Mysql {
                    index.name.clone()
                } else {
                    self.index_name(table, &names, index.uniqueness, index.is_constraint)
                },
                columns: index.columns.iter().map(|&id| copy_of(id?)).collect(),
                mentions: index
                    .mentions
                    .iter()
                    .filter_map(|&id| copy_of(id))
                    .collect(),
                skipped_partitions: Vec::new(),
                ..index.clone()
            };
            table.indexes.push(copy);
        }
        Ok(())
    }

    /// A table with the columns of a query.
    pub(super) fn table_as(
        &self,
        name: Name,
        names: Vec<String>,
        query: Cursor<'_>,
    ) -> Read<Relation> {
        let bound = bind::bind(
            &self.catalog,
            &self.view_of(&name, query, names, false)?,
            &name,
        );
        if self.deferred.is_some() && (bound.effects.lacks_relations || !bound.waits_for.is_empty())
        {
            return Err(Unreadable::missing(
                query.span(),
                "it reads a table that the schema lacks",
            ));
        }
        let mut table = Relation::new(name, self.place());
        views::adopt_columns(&mut table, &bound);
        if self.catalog.dialect == Dialect::Sqlite {
            // The new columns keep their sources' affinity, but not their collation.
            for column in &mut table.columns {
                column.sql_type = SqlType::builtin(&column.declared_type, Dialect::Sqlite);
            }
        }
        Ok(table)
    }
}

/// MySQL matches the listed columns with a query's by name, and puts the others first. The rest
/// go by position.
fn merge_query_columns(table: &mut Relation, result: &Relation, dialect: Dialect) {
    table.is_open = result.is_open;
    if dialect == Dialect::Mysql {
        copy_columns(&result.columns, table);
        table.columns.sort_by_key(|it| {
            result
                .columns
                .iter()
                .position(|shown| shown.name == it.name)
        });
        return;
    }
    for (listed, shown) in table
        .columns
        .iter_mut()
        .zip(&result.columns)
        .filter(|(it, _)| it.declared_type.is_empty())
    {
        (listed.declared_type, listed.sql_type) =
            (shown.declared_type.clone(), shown.sql_type.clone());
    }
    copy_columns(
        result
            .columns
            .get(table.columns.len()..)
            .unwrap_or_default(),
        table,
    );
}

/// The last CHARACTER SET or COLLATE among MySQL's options, unless that undoes a COLLATE.
pub fn table_collation(mut options: Cursor<'_>) -> Read<Option<String>> {
    let wanted = if options.has("COLLATE") {
        "COLLATE"
    } else {
        "CHARSET CHARACTER"
    };
    options.take_until(|it| it.at_any(wanted));
    collation(&mut options)
}

/// Most of MySQL's engines accept foreign keys and forget them, and some do not enforce keys.
pub fn use_engine(table: &mut Relation, mut engine: Cursor<'_>) {
    engine.eat_token(&Token::Eq);
    let name = engine
        .take(1)
        .text()
        .trim_matches('\'')
        .to_ascii_lowercase();
    if matches!(
        &*name,
        "myisam" | "aria" | "memory" | "heap" | "archive" | "csv"
    ) {
        table.foreign_keys.clear();
    } else if matches!(
        &*name,
        "merge" | "mrg_myisam" | "federated" | "connect" | "spider"
    ) {
        table.distrust("its rows are stored elsewhere");
    }
}

pub fn copy_columns(columns: &[Column], table: &mut Relation) {
    for model in columns {
        if table.column(&model.name).is_none() {
            table.add_column(
                model.name.clone(),
                model.declared_type.clone(),
                model.sql_type.clone(),
            );
        }
        if let Some(column) = table.column_mut(&model.name) {
            column.not_null |= model.not_null;
            column.is_automatic |= model.is_automatic;
        }
    }
}

/// The columns of an SQLite virtual table: its module's arguments that are no options.
fn virtual_columns<'a>(cursor: &mut Cursor<'a>, table: &mut Relation) -> Read<Vec<Cursor<'a>>> {
    let module = cursor.identifier()?;
    table.is_open = !module.starts_with("fts") && !module.starts_with("rtree");
    if !table.is_open && cursor.at_group() {
        for mut argument in cursor.group()?.list() {
            if let Ok(name) = argument.identifier()
                && *argument.peek() != Token::Eq
            {
                table.add_column(name, String::new(), SqlType::default());
            }
        }
    }
    Ok(Vec::new())
}

/// An SQLite primary key admits NULLs, unless it is the rowid or the table's options forbid them.
fn require_sqlite_key(table: &mut Relation, options: Cursor<'_>, is_rowid_barred: bool) {
    let primary = table
        .indexes
        .iter()
        .find(|it| it.uniqueness == Uniqueness::Primary);
    let key = primary
        .map(|index| index.columns.clone())
        .unwrap_or_default();
    for column in table
        .columns
        .iter_mut()
        .filter(|it| key.contains(&Some(it.id)))
    {
        let is_rowid = key.len() == 1 && column.declared_type == "integer" && !is_rowid_barred;
        column.not_null |= is_rowid || options.has("WITHOUT ROWID") || options.has("STRICT");
    }
}
