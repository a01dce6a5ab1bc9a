//! CREATE TABLE, its columns, and the types that columns may have.

use sqlparser::tokenizer::Token;

use super::constraint::{self, Constraint};
use super::{Modifiers, Replay};
use crate::sql::catalog::{Column, Index, Name, Relation, Uniqueness, UserType};
use crate::sql::tokens::{Cursor, Read};
use crate::sql::types::{Slack, SqlType};
use crate::sql::{Dialect, bind, views};

/// The words that end a column's type or default.
pub const COLUMN_CLAUSES: &str = "CONSTRAINT NOT NULL PRIMARY UNIQUE CHECK DEFAULT COLLATE REFERENCES \
    GENERATED AS COMPRESSION STORAGE OPTIONS";

impl Replay {
    pub(super) fn create_table(
        &mut self,
        mut cursor: Cursor<'_>,
        modifiers: Modifiers,
    ) -> Read<()> {
        let may_exist = cursor.eat("IF NOT EXISTS");
        let at_name = cursor;
        let name = self.new_name(&mut cursor, modifiers)?;
        if self.catalog.named(&name).is_some() {
            return at_name.already_exists(&format!("`{}`", name.name), may_exist);
        }
        let mut query = cursor;
        if query.skip_past("AS") {
            let names = if cursor.at_group() {
                cursor.identifiers()?
            } else {
                Vec::new()
            };
            return self.create_table_as(name, names, query);
        }
        let mut table = Relation::new(name, self.place());
        let elements = self.table_head(&mut cursor, &mut table)?;
        let mut constraints = Vec::new();
        let mut own_columns = Vec::new();
        for mut element in elements {
            if element.eat("LIKE") {
                self.copy_like(element, &mut table)?;
            } else if constraint::starts_table_constraint(&element) {
                constraints.extend(constraint::table_constraints(element)?);
            } else {
                let name = { element }.identifier()?;
                if own_columns.contains(&name) {
                    return element.fail(format!("there are two columns `{name}`"));
                }
                own_columns.push(name);
                constraints.extend(self.column(element, &mut table)?);
            }
        }
        // PostgreSQL makes one index for constraints that say the same, the primary key's first.
        constraints.sort_by_key(|it| !it.is_primary());
        let is_rowid_barred = constraints.iter().any(Constraint::bars_rowid);
        for constraint in constraints {
            self.add_constraint(&mut table, constraint, true)?;
        }
        if self.catalog.dialect == Dialect::Sqlite {
            require_sqlite_key(&mut table, cursor, is_rowid_barred);
        }
        if modifiers.foreign {
            table.distrust("its rows are stored elsewhere");
        }
        self.catalog.add(table);
        Ok(())
    }

    /// Reads up to the storage clauses, gives the table the columns that it takes from elsewhere,
    /// and returns its own elements.
    fn table_head<'a>(
        &self,
        cursor: &mut Cursor<'a>,
        table: &mut Relation,
    ) -> Read<Vec<Cursor<'a>>> {
        if cursor.eat("USING") {
            return virtual_columns(cursor, table);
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
                _ => return at_type.fail("there is no such composite type"),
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
        }
        table.parents = parents;
        Ok(elements)
    }

    fn copy_like(&self, mut cursor: Cursor<'_>, table: &mut Relation) -> Read<()> {
        let model = &self.catalog[self.existing(&mut cursor)?];
        copy_columns(&model.columns, table);
        let mut has_indexes = false;
        while !cursor.is_done() {
            let includes = cursor.at("INCLUDING");
            cursor.skip();
            if cursor.at_any("ALL INDEXES") {
                has_indexes = includes;
            }
        }
        for index in model.indexes.iter().filter(|_| has_indexes) {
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
                name: self.index_name(table, &names, index.uniqueness, index.is_constraint),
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

    pub(super) fn create_table_as(
        &mut self,
        name: Name,
        names: Vec<String>,
        query: Cursor<'_>,
    ) -> Read<()> {
        let view = self.view_of(query, names, false)?;
        let mut table = Relation::new(name, self.place());
        views::adopt_columns(&mut table, &bind::bind(&self.catalog, &view));
        if self.catalog.dialect == Dialect::Sqlite {
            // The new columns keep their sources' affinity, but not their collation.
            for column in &mut table.columns {
                column.sql_type = SqlType::builtin(&column.declared_type, Dialect::Sqlite);
            }
        }
        self.catalog.add(table);
        Ok(())
    }

    /// Reads a column's definition into `table`, and gives its keys and foreign keys. An inherited
    /// column of the same name is merged with it.
    pub(super) fn column<'a>(
        &self,
        mut cursor: Cursor<'a>,
        table: &mut Relation,
    ) -> Read<Vec<Constraint<'a>>> {
        let name = cursor.identifier()?;
        cursor.eat("WITH OPTIONS");
        let at_type = cursor;
        let spelling = cursor.take_until(|it| it.at_any(COLUMN_CLAUSES)).text();
        if table.column(&name).is_none() {
            if spelling.is_empty() && self.catalog.dialect == Dialect::Postgres {
                return at_type.expected("a type");
            }
            let sql_type = self.catalog.sql_type(&spelling, &self.search_path);
            table.add_column(name.clone(), spelling, sql_type);
        }
        let column = table.column_mut(&name).expect("the column was just added");
        column_clauses(cursor, column)
    }

    pub(super) fn create_domain(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let name = self.new_name(&mut cursor, Modifiers::default())?;
        cursor.eat("AS");
        let sql_type = self.collated_type(cursor)?.1;
        self.catalog.types.insert(name, UserType::Scalar(sql_type));
        Ok(())
    }

    /// Reads a type, and a collation among the clauses after it.
    pub(super) fn collated_type(&self, mut cursor: Cursor<'_>) -> Read<(String, SqlType)> {
        let spelling = cursor
            .take_until(|it| it.at_any(COLUMN_CLAUSES) || it.at("USING"))
            .text();
        let mut sql_type = self.catalog.sql_type(&spelling, &self.search_path);
        if cursor.skip_past("COLLATE") {
            sql_type = sql_type.collated(&cursor.name()?.name, cursor.dialect);
        }
        Ok((spelling, sql_type))
    }

    pub(super) fn create_type(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let name = self.new_name(&mut cursor, Modifiers::default())?;
        if cursor.eat("AS ENUM") {
            let spelled = self.catalog.spell(&name);
            let sql_type = SqlType::new(&spelled, &format!("enum {spelled}"), Slack::None);
            self.catalog.types.insert(name, UserType::Scalar(sql_type));
        } else if cursor.eat("AS") && cursor.at_group() {
            let mut shape = Relation::new(name, self.place());
            for field in cursor.group()?.list() {
                self.column(field, &mut shape)?;
            }
            self.catalog
                .types
                .insert(shape.name, UserType::Composite(shape.columns));
        }
        Ok(())
    }
}

fn column_clauses<'a>(mut cursor: Cursor<'a>, column: &mut Column) -> Read<Vec<Constraint<'a>>> {
    let is_postgres = cursor.dialect == Dialect::Postgres;
    column.not_null |=
        is_postgres && column.declared_type.contains("serial") && column.sql_type.is_integer();
    let mut constraints = Vec::new();
    while !cursor.is_done() {
        let name = constraint::given_name(&mut cursor)?;
        if cursor.at_any("PRIMARY UNIQUE REFERENCES CHECK") {
            constraints.extend(constraint::read(&mut cursor, name, Some(&column.name))?);
        } else if cursor.eat("NOT NULL") {
            column.not_null = constraint::skip_attributes(&mut cursor)?;
        } else if cursor.eat("COLLATE") {
            column.sql_type = column
                .sql_type
                .clone()
                .collated(&cursor.name()?.name, cursor.dialect);
        } else if cursor.eat("DEFAULT") {
            cursor.skip();
            cursor.take_until(|it| it.at_any(COLUMN_CLAUSES));
        } else if cursor.at_any("GENERATED AS") {
            cursor.skip_past("AS");
            column.not_null |= cursor.eat("IDENTITY") && is_postgres;
            cursor.take_until(|it| it.at_any(COLUMN_CLAUSES));
        } else if cursor.eat_any("COMPRESSION STORAGE OPTIONS") {
            cursor.skip();
        } else if cursor.eat("NULL") {
            constraint::skip_attributes(&mut cursor)?;
        } else if !cursor.is_done() {
            return cursor.expected("a constraint, `,` or `)`");
        }
    }
    Ok(constraints)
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
