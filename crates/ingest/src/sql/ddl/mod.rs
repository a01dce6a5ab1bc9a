//! Replays statements on a catalog. DDL is read here rather than by sqlparser, so that storage
//! clauses and the like can be skipped without being understood.

mod alter;
mod constraint;
mod drop;
mod keys;
mod routine;
mod session;
mod table;
mod trigger;
mod unread;
mod view;

use dlx_syntax::Span;

use super::Dialect;
use super::catalog::{Catalog, Name, RelationId, SearchPath};
use super::lexer::Lexer;
use super::tokens::{Cursor, Read, Unreadable, tokenize};

/// Statements that leave the schema as it is. They are not even tokenized.
const HARMLESS: &str = "INSERT UPDATE DELETE MERGE REPLACE TRUNCATE COPY VALUES TABLE GRANT REVOKE \
    COMMENT ANALYZE ANALYSE VACUUM REINDEX CLUSTER REFRESH EXPLAIN SHOW LOCK NOTIFY LISTEN \
    UNLISTEN CHECKPOINT DISCARD SECURITY LOAD PREPARE DEALLOCATE DECLARE FETCH MOVE CLOSE REASSIGN \
    ATTACH DETACH EXECUTE";

/// Kinds of object that no fact describes, by their first word.
const UNDESCRIBED: &str = "SEQUENCE EXTENSION ROLE USER GROUP DATABASE TABLESPACE LANGUAGE TRUSTED \
    PROCEDURAL CAST COLLATION CONVERSION DEFAULT SERVER PUBLICATION SUBSCRIPTION STATISTICS TEXT \
    EVENT ACCESS TRANSFORM SYSTEM LARGE DATA OWNED";

pub struct Replay {
    catalog: Catalog,
    search_path: SearchPath,
    /// The open transaction and its savepoints, outermost first.
    savepoints: Vec<session::Savepoint>,
    /// The search path to return to when the transaction ends, after a `SET LOCAL`.
    lasting_path: Option<SearchPath>,
    /// The statements that were not read, and why.
    skipped: Vec<(Span, Unreadable)>,
    /// SQLite's `legacy_alter_table`: renaming a table leaves what refers to it as it is.
    renames_alone: bool,
    /// The statement at hand.
    place: Option<Span>,
}

/// The words between CREATE and the kind of object.
#[derive(Clone, Copy, Default)]
struct Modifiers {
    replaces: bool,
    temporary: bool,
    unique: bool,
    materialized: bool,
    recursive: bool,
    /// Its rows live elsewhere, so its constraints are not enforced.
    foreign: bool,
}

impl Replay {
    pub fn new(dialect: Dialect) -> Self {
        Self {
            catalog: Catalog::new(dialect),
            search_path: SearchPath::default(),
            savepoints: Vec::new(),
            lasting_path: None,
            skipped: Vec::new(),
            renames_alone: false,
            place: None,
        }
    }

    pub fn start_script(&mut self) {
        self.set_search_path(Vec::new());
    }

    pub fn skip(&mut self, statement: Span, cause: Unreadable) {
        self.skipped.push((statement, cause));
    }

    pub fn finish(self) -> (Catalog, Vec<(Span, Unreadable)>) {
        (self.catalog, self.skipped)
    }

    /// Carries out a statement, unless it is one that the script may or may not reach.
    pub fn statement(&mut self, text: &str, span: Span, is_conditional: bool) -> Read<()> {
        let dialect = self.catalog.dialect;
        let first = Lexer::new(&text[span.range()], dialect).next();
        if first.is_none_or(|first| first.is(HARMLESS)) {
            return Ok(());
        }
        let tokens = tokenize(text, span, dialect)?;
        let cursor = Cursor::new(&tokens, dialect, span);
        if is_conditional {
            self.distrust_altered(cursor, false);
            return cursor.fail("it depends on an `\\if`, which is not evaluated");
        }
        self.dispatch(cursor)
    }

    fn dispatch(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        self.place = Some(cursor.span());
        let whole = cursor;
        let outcome = if cursor.eat("CREATE") {
            self.create(cursor)
        } else if cursor.eat("ALTER") {
            self.alter(cursor)
        } else if cursor.eat("DROP") {
            self.drop(cursor)
        } else {
            self.session_statement(cursor)
        };
        if outcome.is_err() {
            self.distrust_altered(whole, false);
        }
        outcome
    }

    fn create(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let mut modifiers = Modifiers::default();
        loop {
            let flag = match () {
                () if cursor.eat("OR REPLACE") => &mut modifiers.replaces,
                () if cursor.eat_any("TEMP TEMPORARY") => &mut modifiers.temporary,
                () if cursor.eat("UNIQUE") => &mut modifiers.unique,
                () if cursor.eat("MATERIALIZED") => &mut modifiers.materialized,
                () if cursor.eat("RECURSIVE") => &mut modifiers.recursive,
                () if cursor.eat_any("FOREIGN VIRTUAL") => &mut modifiers.foreign,
                () if cursor.eat_any("GLOBAL LOCAL UNLOGGED CONSTRAINT") => continue,
                () => break,
            };
            *flag = true;
        }
        if cursor.eat("SCHEMA") {
            return self.create_schema(cursor);
        }
        // Skipping storage clauses must not swallow a statement that lacks its semicolon.
        let mut ahead = cursor;
        ahead.take_until(|it| it.at("CREATE") || it.at("ALTER TABLE") || it.at("DROP TABLE"));
        if !ahead.is_done() && !cursor.at_any("TRIGGER FUNCTION PROCEDURE EVENT") {
            return ahead.expected("`;`");
        }
        match () {
            () if cursor.eat("TABLE") => self.create_table(cursor, modifiers),
            () if cursor.eat("VIEW") => self.create_view(cursor, modifiers),
            () if cursor.eat("INDEX") => self.create_index(cursor, modifiers),
            () if cursor.eat("TRIGGER") => self.create_trigger(cursor, modifiers),
            () if cursor.at_any("FUNCTION PROCEDURE AGGREGATE") => self.create_routine(cursor),
            () if cursor.eat("DOMAIN") => self.create_domain(cursor),
            () if cursor.eat("TYPE") => self.create_type(cursor),
            () if cursor.eat("RULE") => self.note_attachment(cursor, "rule", "TO"),
            () if cursor.eat("POLICY") => self.note_attachment(cursor, "policy", "ON"),
            () if cursor.eat("OPERATOR") => {
                let symbol = cursor.take_until(Cursor::at_group).text();
                self.catalog
                    .operators
                    .extend(symbol.rsplit('.').next().map(str::to_owned));
                Ok(())
            }
            () if cursor.at_any(UNDESCRIBED) => Ok(()),
            () => cursor.expected("a kind of object, such as TABLE or VIEW"),
        }
    }

    /// `CREATE SCHEMA s CREATE TABLE … CREATE VIEW …` is one statement.
    fn create_schema(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        cursor.eat("IF NOT EXISTS");
        cursor.eat("AUTHORIZATION");
        let schema = cursor.identifier()?;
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
                && let Err(cause) = self.dispatch(element)
            {
                self.skip(element.span(), cause);
            }
        }
        self.search_path = outer;
        Ok(())
    }

    fn note_attachment(
        &mut self,
        mut cursor: Cursor<'_>,
        kind: &str,
        before_table: &str,
    ) -> Read<()> {
        let name = cursor.identifier()?;
        cursor.skip_past(before_table);
        let id = self.existing(&mut cursor)?;
        self.catalog[id]
            .unknowns
            .push(format!("its {kind} {name} is not analysed"));
        Ok(())
    }

    fn place(&self) -> Span {
        self.place.expect("a statement is being read")
    }

    fn set_search_path(&mut self, mut schemas: Vec<String>) {
        schemas.retain(|schema| !matches!(&**schema, "" | "$user" | "pg_catalog" | "pg_temp"));
        if schemas.is_empty() {
            schemas.push(self.catalog.dialect.default_schema().to_owned());
        }
        self.search_path = schemas.into();
        self.lasting_path = None;
    }

    /// Reads the name of an object that is being created.
    fn new_name(&self, cursor: &mut Cursor<'_>, modifiers: Modifiers) -> Read<Name> {
        let mut name = self.catalog.qualify(cursor.name()?, &self.search_path);
        if modifiers.temporary {
            name.schema = self.catalog.dialect.temporary_schema().to_owned();
        }
        Ok(name)
    }

    /// Reads the name of a table or view that must exist.
    fn existing(&self, cursor: &mut Cursor<'_>) -> Read<RelationId> {
        let (span, name) = (cursor.span(), cursor.name()?);
        let found = self.catalog.find(&name, &self.search_path);
        found.ok_or_else(|| Unreadable::new(span, format!("there is no table or view `{name}`")))
    }
}
