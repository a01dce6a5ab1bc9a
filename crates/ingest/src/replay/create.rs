//! CREATE: the words before the kind of object, and the kinds with little to them.

use sqlparser::tokenizer::Token;

use super::Replay;
use crate::Dialect;
use crate::parse::cursor::{Cursor, Read};

/// Kinds of object that no fact describes, by their first word.
const UNDESCRIBED: &str = "SEQUENCE EXTENSION ROLE USER GROUP DATABASE TABLESPACE LANGUAGE TRUSTED \
    PROCEDURAL CAST COLLATION CONVERSION DEFAULT SERVER PUBLICATION SUBSCRIPTION STATISTICS TEXT \
    ACCESS TRANSFORM SYSTEM LARGE DATA OWNED SHARED LOGFILE RESOURCE UNDO INSTANCE PREPARE REFERENCE \
    LOGIN XML FULLTEXT PARTITION ASSEMBLY CERTIFICATE MASTER SYMMETRIC ASYMMETRIC QUEUE SERVICE \
    CONTRACT MESSAGE ROUTE CREDENTIAL ENDPOINT APPLICATION AUTHORIZATION COLUMN SEARCH WORKLOAD \
    DIRECTORY PROFILE CONTEXT LIBRARY JAVA AND CLUSTER DIMENSION EDITION INDEXTYPE OUTLINE RESTORE \
    ROLLBACK PLUGGABLE BIGFILE SMALLFILE AUDIT FLASHBACK PFILE SPFILE ANALYTIC ATTRIBUTE HIERARCHY \
    WAREHOUSE STAGE FILE PIPE STREAM TAG MASKING ROW NETWORK STORAGE API NOTIFICATION SHARE ACCOUNT \
    SECRET ALERT STREAMLIT MODEL CAPACITY RESERVATION ASSIGNMENT VECTOR SECURITY PERSISTENT";
/// Words that change nothing that facts describe.
const IDLE_MODIFIERS: &str = "GLOBAL LOCAL UNLOGGED CONSTRAINT CLUSTERED NONCLUSTERED COLUMNSTORE BITMAP \
    MULTIVALUE ONLINE OFFLINE FORCE NOFORCE NO EDITIONABLE NONEDITIONABLE EDITIONING PUBLIC SHARDED \
    DUPLICATED IMMUTABLE BLOCKCHAIN SECURE TRANSIENT ICEBERG SNAPSHOT PRIVATE SELECTIVE IGNORE";

/// The words between CREATE and the kind of object.
#[derive(Clone, Copy, Default)]
pub struct Modifiers {
    pub replaces: bool,
    pub temporary: bool,
    pub unique: bool,
    pub materialized: bool,
    pub recursive: bool,
    /// Its rows live elsewhere, so its constraints are not enforced.
    pub foreign: bool,
    pub enforces_keys: bool,
    pub aggregate: bool,
}

pub fn is_undescribed(cursor: &Cursor<'_>) -> bool {
    cursor.at_any(UNDESCRIBED)
        || cursor.at("EVENT SESSION")
        || cursor.at("EVENT NOTIFICATION")
        || cursor.at("MATERIALIZED VIEW LOG ON")
}

/// Passes MySQL's `ALGORITHM = x`, `DEFINER = u@h` or `SQL SECURITY x`.
pub fn skip_view_option(cursor: &mut Cursor<'_>) -> bool {
    let is_option = cursor.at_any("ALGORITHM DEFINER") || cursor.at("SQL SECURITY");
    if is_option {
        cursor.take(3);
        cursor.take_until(|it| {
            it.at_any("DEFINER SQL VIEW TRIGGER FUNCTION PROCEDURE EVENT AGGREGATE PACKAGE")
        });
    }
    is_option
}

impl Replay {
    pub(super) fn create(&mut self, mut cursor: Cursor<'_>, mut modifiers: Modifiers) -> Read<()> {
        let dialect = cursor.dialect;
        loop {
            let flag = match () {
                () if cursor.at("MATERIALIZED VIEW LOG ON") => return Ok(()),
                () if cursor.eat("OR REPLACE") || cursor.eat("OR ALTER") => &mut modifiers.replaces,
                // Only the rows of Oracle's global temporary tables are temporary.
                () if dialect == Dialect::Oracle && cursor.eat("GLOBAL TEMPORARY") => continue,
                () if cursor.eat_any("TEMP TEMPORARY VOLATILE") => &mut modifiers.temporary,
                () if cursor.eat("UNIQUE") => &mut modifiers.unique,
                () if cursor.eat_any("MATERIALIZED DYNAMIC") => &mut modifiers.materialized,
                () if cursor.eat("RECURSIVE") => &mut modifiers.recursive,
                () if cursor.eat_any("FOREIGN VIRTUAL EXTERNAL") => &mut modifiers.foreign,
                () if cursor.eat("HYBRID") => &mut modifiers.enforces_keys,
                () if cursor.at("AGGREGATE FUNCTION") && cursor.eat("AGGREGATE") => {
                    &mut modifiers.aggregate
                }
                () if cursor.at("TABLE FUNCTION")
                    && dialect == Dialect::Bigquery
                    && cursor.eat("TABLE") =>
                {
                    continue;
                }
                () if dialect == Dialect::Mysql
                    && cursor.nth_is(1, "INDEX")
                    && cursor.eat_any("FULLTEXT SPATIAL VECTOR") =>
                {
                    continue;
                }
                () if cursor.eat_any(IDLE_MODIFIERS) || skip_view_option(&mut cursor) => continue,
                () => break,
            };
            *flag = true;
        }
        if cursor.eat("SCHEMA") || dialect == Dialect::Mysql && cursor.eat("DATABASE") {
            return self.create_schema(cursor);
        }
        // Skipping storage clauses must not swallow a statement that lacks its semicolon.
        let mut ahead = cursor;
        ahead.take_until(|it| it.at("CREATE") || it.at("ALTER TABLE") || it.at("DROP TABLE"));
        if !ahead.is_done()
            && !cursor.at_any("TRIGGER FUNCTION PROCEDURE PROC EVENT TASK PACKAGE")
            && !is_undescribed(&cursor)
        {
            return ahead.expected("`;`");
        }
        match () {
            () if modifiers.materialized && cursor.eat("TABLE") => {
                self.create_view(cursor, modifiers)
            }
            () if cursor.eat("TABLE") => self.create_table(cursor, modifiers),
            () if cursor.eat("VIEW") => self.create_view(cursor, modifiers),
            () if cursor.eat("INDEX") => self.create_index(cursor, modifiers),
            () if cursor.eat("TRIGGER") => self.create_trigger(cursor, modifiers),
            () if cursor.at_any("FUNCTION PROCEDURE PROC AGGREGATE MACRO") => {
                self.create_routine(cursor, modifiers)
            }
            () if cursor.eat("PACKAGE") => self.create_package(cursor),
            () if cursor.at("TYPE BODY") && cursor.eat("TYPE") => self.create_package(cursor),
            () if cursor.eat("DOMAIN") => self.create_domain(cursor),
            () if cursor.eat("TYPE") => self.create_type(cursor),
            () if dialect == Dialect::Postgres && cursor.eat("RULE") => self.create_rule(cursor),
            () if cursor.eat("POLICY") => self.create_policy(cursor),
            () if cursor.eat("SECURITY POLICY") => self.create_security_policy(cursor),
            () if cursor.eat("SEQUENCE") => {
                cursor.eat("IF NOT EXISTS");
                self.catalog.sequences.insert(cursor.name()?.name);
                Ok(())
            }
            () if cursor.eat("SYNONYM") => self.create_synonym(cursor),
            () if cursor.eat("OPERATOR") => self.create_operator(cursor),
            () if cursor.eat("CAST") => self.create_cast(cursor),
            () if cursor.eat("COLLATION") => {
                cursor.eat("IF NOT EXISTS");
                let name = cursor.name()?.name;
                let is_bytewise = !cursor.at("FROM") && !cursor.mentions("DETERMINISTIC");
                self.catalog.own_collations.insert(name, is_bytewise);
                Ok(())
            }
            () if dialect == Dialect::Snowflake && cursor.eat("DATABASE") => {
                cursor.eat("IF NOT EXISTS");
                self.use_database(cursor)
            }
            () if is_undescribed(&cursor) || cursor.at_any("RULE PRIMARY SPATIAL") => Ok(()),
            () if cursor.eat("EVENT TRIGGER") => self.create_event_trigger(cursor),
            () if cursor.eat_any("EVENT TASK") => self.create_event(cursor),
            () => cursor.expected("a kind of object, such as TABLE or VIEW"),
        }
    }

    /// `CREATE SCHEMA s CREATE TABLE … CREATE VIEW …` is one statement.
    fn create_schema(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        cursor.eat("IF NOT EXISTS");
        cursor.eat("AUTHORIZATION");
        let schema = self
            .catalog
            .full_schema(&cursor.path()?.join("."), &self.search_path);
        self.catalog.created_schemas.insert(schema.clone());
        if cursor.dialect == Dialect::Mysql {
            self.catalog
                .collations
                .extend(super::table::table_collation(cursor)?.map(|it| (schema.clone(), it)));
        }
        // Snowflake also makes it the current one.
        if cursor.dialect == Dialect::Snowflake {
            self.set_search_path(vec![schema]);
            return Ok(());
        }
        let outer = self.search_path.clone();
        self.search_path = std::iter::once(schema)
            .chain(outer.iter().cloned())
            .collect();
        let starts_element = |it: &Cursor<'_>| it.at_any("CREATE GRANT");
        cursor.take_until(starts_element);
        while !cursor.is_done() {
            let left = cursor.tokens.len();
            let element = cursor.take_until(|it| it.tokens.len() < left && starts_element(it));
            if element.at("CREATE")
                && !element.at("CREATE ON")
                && *element.peek_nth(1) != Token::Comma
            {
                self.run(element);
            }
        }
        self.search_path = outer;
        Ok(())
    }

    fn create_synonym(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let name = self.new_name(&mut cursor, Modifiers::default())?;
        cursor.expect("FOR")?;
        let written = cursor.name()?;
        let found = self.catalog.find(&written, &self.search_path);
        let target = found.map_or_else(
            || self.catalog.qualify(written, &self.search_path),
            |id| self.catalog[id].name.clone(),
        );
        self.catalog.synonyms.insert(name, target);
        Ok(())
    }
}
