//! Statements that are not DDL but bear on it: transactions, settings and SELECT.

use sqlparser::tokenizer::Token;

use super::{Modifiers, Replay};
use crate::Dialect;
use crate::catalog::{Catalog, SearchPath};
use crate::parse::cursor::{Cursor, Read};

/// What a rollback returns to. The start of a transaction has no name.
#[derive(Clone)]
pub struct Savepoint {
    name: Option<String>,
    catalog: Catalog,
    search_path: SearchPath,
    lasting_path: Option<SearchPath>,
}

impl Replay {
    pub(super) fn session_statement(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let dialect = cursor.dialect;
        if !dialect.ddl().rolls_back
            && cursor.at_any("BEGIN START COMMIT SAVEPOINT RELEASE ROLLBACK")
        {
        } else if cursor.eat("USE") {
            return self.use_database(cursor);
        } else if dialect.ddl().spans_databases && cursor.at_any("SET PREPARE EXECUTE DO") {
            return self.procedural_statement(&mut cursor);
        } else if cursor.at_any("PREPARE EXECUTE DECLARE") {
        } else if cursor.eat_any("BEGIN START") {
            if self.savepoints.is_empty() {
                self.save(None);
            }
        } else if cursor.eat_any("COMMIT END") {
            self.savepoints.clear();
            if let Some(path) = self.lasting_path.take() {
                self.search_path = path;
            }
        } else if cursor.eat("SAVEPOINT") {
            self.save(Some(cursor.identifier()?));
        } else if cursor.eat("RELEASE") {
            let at = self.savepoint(cursor)?;
            self.savepoints.truncate(at);
        } else if cursor.eat_any("ROLLBACK ABORT") {
            return self.roll_back(cursor);
        } else if cursor.eat("RESET") {
            if cursor.at_any("search_path ALL") {
                self.set_search_path(Vec::new());
            }
        } else if cursor.eat("SET") {
            self.set(cursor);
        } else if cursor.at_any("SELECT WITH") || cursor.at_group() {
            return self.select(cursor);
        } else if cursor.eat("PRAGMA") {
            self.pragma(cursor);
        } else if cursor.at("CALL") {
            return self.calls(cursor);
        } else if cursor.at("DO") {
            return self.do_block(cursor);
        } else {
            return cursor.expected("a statement");
        }
        Ok(())
    }

    /// USE, of a database or of a schema. The first database to get objects is the script's own.
    pub(super) fn use_database(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        if cursor.tokens.len() > 1 && cursor.at_any("ROLE WAREHOUSE SECONDARY") {
            return Ok(());
        }
        let is_schema = cursor.tokens.len() > 1 && cursor.eat("SCHEMA");
        _ = cursor.tokens.len() > 1 && cursor.eat("DATABASE");
        let mut parts = cursor.path()?;
        if matches!(self.dialect(), Dialect::Mysql | Dialect::Oracle) {
            self.set_search_path(parts);
            return Ok(());
        }
        let is_schema = is_schema
            || parts.len() == 1
                && self.catalog.created_schemas.contains(&parts[0])
                && self.dialect() == Dialect::Duckdb;
        if parts.len() == 1 && !is_schema {
            parts.push(self.dialect().ddl().default_schema.to_owned());
        }
        let is_system = matches!(&*parts[0], "master" | "msdb" | "tempdb");
        if parts.len() > 1
            && (self.catalog.is_empty() || self.catalog.database.is_none() && !is_system)
        {
            self.catalog.database = Some(parts[0].clone());
        }
        let schema = self
            .catalog
            .full_schema(&parts.join("."), &self.search_path);
        self.set_search_path(vec![schema]);
        Ok(())
    }

    /// A dump of one MySQL database has no USE, but its heading names the database.
    pub(super) fn use_dumped_database(&mut self, script: &str) {
        let heading = script
            .lines()
            .take(6)
            .find_map(|line| line.strip_prefix("-- Host: ")?.split_once("Database: "));
        if let Some((_, name)) = heading.filter(|_| self.dialect() == Dialect::Mysql) {
            self.set_search_path(vec![name.trim().to_lowercase()]);
        }
    }

    fn save(&mut self, name: Option<String>) {
        self.savepoints.push(Savepoint {
            name,
            catalog: self.catalog.clone(),
            search_path: self.search_path.clone(),
            lasting_path: self.lasting_path.clone(),
        });
    }

    fn savepoint(&self, mut cursor: Cursor<'_>) -> Read<usize> {
        cursor.eat("SAVEPOINT");
        let name = Some({ cursor }.identifier()?);
        let found = self.savepoints.iter().rposition(|it| it.name == name);
        found.map_or_else(|| cursor.fail("there is no such savepoint"), Ok)
    }

    fn roll_back(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let target = if cursor.skip_past("TO") {
            self.savepoints.truncate(self.savepoint(cursor)? + 1);
            self.savepoints.last().cloned()
        } else {
            self.savepoints.drain(..).next()
        };
        if let Some(saved) = target {
            self.catalog = saved.catalog;
            (self.search_path, self.lasting_path) = (saved.search_path, saved.lasting_path);
        }
        Ok(())
    }

    fn set(&mut self, mut cursor: Cursor<'_>) {
        let is_local = cursor.at("LOCAL");
        cursor.eat_any("SESSION LOCAL");
        self.literal_epoch += u32::from(cursor.at_any("timezone TIME datestyle intervalstyle"));
        if cursor.at("transform_null_equals") {
            self.null_equals_null = !cursor.mentions("OFF FALSE DEFAULT");
        }
        if !cursor.eat_any("search_path SCHEMA") {
            return;
        }
        _ = cursor.eat("TO") || cursor.eat_token(&Token::Eq);
        if cursor.at("DEFAULT") {
            return self.change_path(Vec::new(), is_local);
        }
        let schema = |mut item: Cursor<'_>| match item.peek() {
            Token::SingleQuotedString(name) => Some(name.clone()),
            _ => item.identifier().ok(),
        };
        self.change_path(
            cursor.list().into_iter().filter_map(schema).collect(),
            is_local,
        );
    }

    /// A local change lasts until COMMIT. Migration tools wrap a script in a transaction of their
    /// own, so without a BEGIN it lasts to the end of the script.
    fn change_path(&mut self, schemas: Vec<String>, is_local: bool) {
        let lasting = self
            .lasting_path
            .take()
            .unwrap_or_else(|| self.search_path.clone());
        self.set_search_path(schemas);
        self.lasting_path = is_local.then_some(lasting);
    }

    fn select(&mut self, cursor: Cursor<'_>) -> Read<()> {
        let mut rest = cursor;
        let before = rest.take_until(|it| it.at_any("INTO INSERT MERGE"));
        if rest.at("INTO") && !matches!(cursor.dialect, Dialect::Postgres | Dialect::Tsql) {
            return self.procedural_statement(&mut { cursor });
        } else if rest.eat("INTO") {
            let temporary = rest.eat_any("TEMP TEMPORARY");
            while rest.eat_any("UNLOGGED TABLE") {}
            let name = self.new_name(
                &mut rest,
                Modifiers {
                    temporary,
                    ..Modifiers::default()
                },
            )?;
            let tokens: Vec<_> = before.tokens.iter().chain(rest.tokens).cloned().collect();
            let query = Cursor::new(&tokens, cursor.dialect, cursor.span());
            let table = self.table_as(name, Vec::new(), query)?;
            self.catalog
                .named(&table.name)
                .inspect(|&old| self.catalog.remove(old));
            self.catalog.add(table);
            return Ok(());
        }
        let mut call = cursor;
        if call.skip_past("set_config")
            && let [setting, value, is_local] = call.group()?.list()[..]
            && matches!(setting.peek(), Token::SingleQuotedString(it) if it == "search_path")
            && let Token::SingleQuotedString(path) = value.peek()
        {
            let schema = |name: &str| {
                cursor
                    .dialect
                    .fold(name.trim_matches('"'), name.starts_with('"'))
            };
            self.change_path(
                path.split(',').map(str::trim).map(schema).collect(),
                is_local.at("TRUE"),
            );
        }
        self.calls(cursor)
    }

    fn pragma(&mut self, mut cursor: Cursor<'_>) {
        if cursor.skip_past("legacy_alter_table") && !cursor.is_done() {
            let value = cursor.text();
            self.renames_alone =
                ["1", "on", "true", "yes"].contains(&value.trim_matches(['=', '(', ')', '\'']));
        }
    }
}
