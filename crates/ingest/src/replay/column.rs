//! A column's definition.

use sqlparser::tokenizer::Token;

use super::Replay;
use super::constraint::{self, Constraint};
use crate::Dialect::{self, *};
use crate::catalog::{Clause, ClauseKind, Column, Relation, UserType};
use crate::parse::cursor::{Cursor, Read};
use crate::parse::tokenize::string_of;
use crate::types::SqlType;

/// The words that start a clause of a column in PostgreSQL and SQLite.
const CLAUSES: &str = "CONSTRAINT NOT NULL PRIMARY UNIQUE CHECK DEFAULT COLLATE REFERENCES GENERATED AS \
    COMPRESSION STORAGE OPTIONS";
/// The words that start a clause that matters in the others. What lies between those is skipped.
const SIGNIFICANT: &str = "CONSTRAINT NULL PRIMARY UNIQUE CHECK DEFAULT COLLATE REFERENCES FOREIGN GENERATED AS \
    IDENTITY AUTO_INCREMENT AUTOINCREMENT CHARSET FIRST AFTER KEY";
const AFTER_TYPE: &str = "NOT COMMENT ON INVISIBLE VISIBLE SPARSE ROWGUIDCOL FILESTREAM MASKED ENCRYPTED ENCRYPT \
    INDEX SRID COLUMN_FORMAT STORAGE OPTIONS SORT USING COMPRESSED ENABLE DISABLE";

/// Whether every word in a definition must be one that we know.
pub fn is_strict(dialect: Dialect) -> bool {
    matches!(dialect, Postgres | Sqlite)
}

pub fn starts_clause(cursor: &Cursor<'_>) -> bool {
    match is_strict(cursor.dialect) {
        true => cursor.at_any(CLAUSES),
        false => {
            cursor.at_any(SIGNIFICANT)
                || cursor.at("NOT NULL")
                || cursor.at("CHARACTER SET")
                || cursor.at("ON UPDATE")
        }
    }
}

pub fn take_type(cursor: &mut Cursor<'_>) -> String {
    let is_other =
        |it: &Cursor<'_>| it.at_any(AFTER_TYPE) || it.at("WITH") && !it.nth_is(1, "TIME LOCAL");
    cursor
        .take_until(|it| {
            starts_clause(it) || it.at("USING") || !is_strict(it.dialect) && is_other(it)
        })
        .text()
}

/// Reads `COLLATE x` or `CHARACTER SET x`, and gives a name for how texts then compare.
pub fn collation(cursor: &mut Cursor<'_>) -> Read<Option<String>> {
    let is_charset = cursor.eat("CHARSET") || cursor.eat("CHARACTER SET");
    if !is_charset && !cursor.eat("COLLATE") {
        return Ok(None);
    }
    cursor.eat_token(&Token::Eq);
    match string_of(cursor.peek()) {
        Some(_) => Ok(string_of(cursor.take(1).peek()).map(str::to_lowercase)),
        None => Ok(Some(cursor.name()?.name)),
    }
}

impl Replay {
    /// Reads a column's definition into `table`, and gives its constraints. An inherited column of
    /// the same name is merged with it.
    pub(super) fn column<'a>(
        &self,
        mut cursor: Cursor<'a>,
        table: &mut Relation,
    ) -> Read<Vec<Constraint<'a>>> {
        let (place, name) = (cursor.span(), cursor.identifier()?);
        cursor.eat("WITH OPTIONS");
        let at_type = cursor;
        let spelling = take_type(&mut cursor);
        if table.column(&name).is_none() {
            if spelling.is_empty() && self.dialect() == Postgres {
                return at_type.expected("a type");
            }
            table
                .add_column(name.clone(), String::new(), SqlType::default())
                .place = Some(place);
            self.set_type(table, &name, spelling);
        }
        self.column_clauses(cursor, table, &name)
    }

    pub(super) fn set_type(&self, table: &mut Relation, name: &str, spelling: String) {
        let mut sql_type = self.catalog.sql_type(&spelling, &self.search_path);
        let is_binary =
            self.dialect() == Mysql && (spelling.ends_with(" binary") || spelling.starts_with('n'));
        if let Some(collation) = table.collation.as_deref().filter(|_| sql_type.is_text()) {
            sql_type = sql_type.collated(collation, self.dialect());
        }
        if is_binary && sql_type.is_text() {
            sql_type = SqlType {
                name: sql_type.name,
                ..SqlType::default()
            };
        }
        let Some(column) = table.column_mut(name) else {
            return;
        };
        let id = column.id;
        table
            .clauses
            .iter_mut()
            .filter(|it| it.mentions.contains(&id))
            .for_each(|it| it.formulas = None);
        if let Some(UserType::Scalar(_, calls)) =
            self.catalog.user_type(&spelling, &self.search_path)
            && !calls.is_empty()
        {
            let calls = calls.clone();
            table.clauses.push(Clause {
                kind: ClauseKind::Check,
                name: spelling.clone(),
                column: Some(id),
                mentions: vec![id],
                calls,
                formulas: None,
            });
        }
        let column = own(table, name);
        (column.declared_type, column.sql_type) = (spelling, sql_type);
    }

    pub(super) fn column_clauses<'a>(
        &self,
        mut cursor: Cursor<'a>,
        table: &mut Relation,
        name: &str,
    ) -> Read<Vec<Constraint<'a>>> {
        let (dialect, mut constraints) = (self.dialect(), Vec::new());
        let column = own(table, name);
        column.is_hidden = !is_strict(dialect) && (cursor.has("INVISIBLE") || cursor.has("HIDDEN"));
        let is_serial = column.declared_type.contains("serial");
        column.not_null |=
            is_serial && (dialect == Postgres && column.sql_type.is_integer() || dialect == Mysql);
        column.is_automatic |=
            dialect == Tsql && matches!(&*column.declared_type, "timestamp" | "rowversion");
        while !cursor.is_done() {
            let label = constraint::given_name(&mut cursor)?;
            let column = own(table, name);
            if cursor.at_any("PRIMARY UNIQUE REFERENCES CHECK")
                || !is_strict(dialect) && cursor.at_any("FOREIGN KEY")
            {
                constraints.push(constraint::read(&mut cursor, label, Some(name))?);
            } else if cursor.eat("NOT NULL") {
                column.not_null = constraint::skip_attributes(&mut cursor)?;
            } else if cursor.eat("NULL") {
                column.not_null &= is_strict(dialect);
                constraint::skip_attributes(&mut cursor)?;
            } else if let Some(collation) = collation(&mut cursor)? {
                column.sql_type = column.sql_type.clone().collated(&collation, dialect);
            } else if cursor.eat("DEFAULT") {
                cursor.eat("ON NULL");
                let start = cursor;
                cursor.skip();
                cursor.take_until(starts_clause);
                self.add_clause(
                    table,
                    ClauseKind::Default,
                    label,
                    Some(name),
                    start.up_to(&cursor),
                );
            } else if cursor.at_any("GENERATED AS") {
                cursor.skip_past("AS");
                if cursor.at_any("IDENTITY ROW TRANSACTION_ID SEQUENCE_NUMBER") {
                    column.not_null |= cursor.at("IDENTITY") && dialect != Sqlite;
                    cursor.take(1);
                    cursor.take_until(starts_clause);
                } else {
                    column.is_automatic = matches!(dialect, Tsql | Sqlite | Duckdb);
                    let kind = constraint::Kind::Generated(
                        name.to_owned(),
                        cursor.take_until(starts_clause),
                    );
                    constraints.push(Constraint {
                        name: None,
                        span: cursor.span(),
                        kind,
                        is_enforced: true,
                    });
                }
            } else if cursor.eat_any("IDENTITY AUTO_INCREMENT") && !is_strict(dialect) {
                (column.not_null, column.is_automatic) =
                    (column.not_null || dialect != Snowflake, dialect == Tsql);
            } else if cursor.eat_any("COMPRESSION STORAGE OPTIONS AFTER")
                || cursor.eat("ON UPDATE")
                || !is_strict(dialect)
            {
                cursor.skip();
            } else if !cursor.is_done() {
                return cursor.expected("a constraint, `,` or `)`");
            }
        }
        if is_serial && dialect == Mysql {
            constraints.push(constraint::unique_column(name, cursor));
        }
        Ok(constraints)
    }
}

fn own<'t>(table: &'t mut Relation, name: &str) -> &'t mut Column {
    table.column_mut(name).expect("the column is being defined")
}
