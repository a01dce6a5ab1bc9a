//! Replays statements on a catalog. DDL is read here rather than by sqlparser, so that storage
//! clauses and the like can be skipped without being understood.

mod alter;
mod alter_column;
mod alter_table;
mod block;
mod clause;
mod column;
mod constraint;
mod create;
mod drop;
mod drop_part;
mod dynamic;
mod guard;
mod keys;
mod operator;
mod package;
mod routine;
mod rule;
mod session;
mod signature;
mod table;
mod trigger;
mod unread;
mod user_type;
mod view;

use dlx_syntax::{FileId, Span};
use indexmap::IndexSet;

use crate::Dialect;
use crate::bind::views;
use crate::catalog::{Catalog, Name, RelationId, SearchPath, Setting};
use crate::parse::cursor::{Cause, Cursor, Placed, Read, Unreadable};
use crate::parse::tokenize::tokenize;
use crate::script::{Piece, Script};
use create::Modifiers;

pub struct Replay {
    catalog: Catalog,
    search_path: SearchPath,
    /// The schemas that new objects went to by default, at one time or another.
    schemas_in_use: IndexSet<String>,
    /// The open transaction and its savepoints, outermost first.
    savepoints: Vec<session::Savepoint>,
    /// The search path to return to when the transaction ends, after a `SET LOCAL`.
    lasting_path: Option<SearchPath>,
    /// The statements that were not read, and why.
    skipped: Vec<(Span, Unreadable)>,
    /// The statements that wait for what a later script may create. `None` if there is none to come.
    deferred: Option<Vec<(Vec<Placed>, SearchPath)>>,
    /// SQLite's `legacy_alter_table`: renaming a table leaves what refers to it as it is.
    renames_alone: bool,
    null_equals_null: bool,
    literal_epoch: u32,
    block: block::State,
    /// The statement at hand.
    place: Option<Span>,
}

impl Replay {
    pub fn new(dialect: Dialect, has_several_scripts: bool) -> Self {
        let mut replay = Self {
            catalog: Catalog::new(dialect),
            search_path: SearchPath::default(),
            schemas_in_use: IndexSet::new(),
            savepoints: Vec::new(),
            lasting_path: None,
            skipped: Vec::new(),
            deferred: has_several_scripts.then(Vec::new),
            renames_alone: false,
            null_equals_null: false,
            literal_epoch: 0,
            block: block::State::default(),
            place: None,
        };
        replay.set_search_path(Vec::new());
        replay
    }

    pub fn script(&mut self, file: FileId, text: &str) {
        let dialect = self.catalog.dialect;
        // Where a schema is all that a connection has, later scripts are taken to share it.
        if !dialect.ddl().default_schema.is_empty() {
            self.set_search_path(Vec::new());
        }
        self.use_dumped_database(text);
        for piece in Script::new(text, dialect) {
            let span = Span::new(file, piece.range.clone());
            self.piece(&text[span.range()], span, &piece)
                .unwrap_or_else(|cause| self.skipped.push((span, cause)));
        }
    }

    fn piece(&mut self, text: &str, span: Span, piece: &Piece) -> Read<()> {
        if let Some(reason) = piece.problem {
            return Err(Unreadable::new(span, reason));
        }
        let tokens = tokenize(text, span, self.catalog.dialect, &piece.settings)?;
        let cursor = Cursor::new(&tokens, self.catalog.dialect, span);
        if piece.is_conditional {
            self.run_conditional(cursor);
            return Ok(());
        }
        match block::is_block(cursor) {
            true => self.run_block(cursor),
            false => self.run(cursor),
        }
        Ok(())
    }

    /// Carries out a statement, or else puts it off or reports it.
    fn run(&mut self, statement: Cursor<'_>) {
        let Some(last) = statement.tokens.last() else {
            return;
        };
        self.place = Some(statement.span());
        let Err(error) = self.dispatch(statement) else {
            return;
        };
        let is_additive = statement.at("CREATE") || !statement.mentions("DROP RENAME");
        match (&mut self.deferred, error.cause) {
            (Some(deferred), Cause::Missing) if is_additive && self.block.is_certain() => {
                deferred.push((statement.tokens.to_vec(), self.search_path.clone()));
            }
            (_, Cause::Missing | Cause::Exists) if self.block.forgives() => {}
            _ => {
                self.distrust_altered(statement, false);
                let whole = Span {
                    end: last.span.end.max(statement.span().end),
                    ..statement.span()
                };
                self.skipped
                    .push((self.block.caller.unwrap_or(whole), error));
            }
        }
    }

    fn dispatch(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        if cursor.eat("CREATE") {
            self.create(cursor, Modifiers::default())
        } else if cursor.eat("ALTER") {
            self.alter(cursor)
        } else if cursor.eat("DROP") {
            self.drop(cursor)
        } else if cursor.eat("RENAME") {
            self.rename_tables(cursor)
        } else {
            self.session_statement(cursor)
        }
    }

    /// Gives the catalog, and the statements that were not read.
    pub fn finish(mut self) -> (Catalog, Vec<(Span, Unreadable)>) {
        while let Some(waiting) = self
            .deferred
            .as_mut()
            .map(std::mem::take)
            .filter(|it| !it.is_empty())
        {
            let count = waiting.len();
            self.retry(waiting);
            if self
                .deferred
                .as_ref()
                .is_some_and(|left| left.len() >= count)
            {
                let unbound = self
                    .catalog
                    .select(|it| it.view.is_some() && it.bound().is_none());
                if unbound
                    .into_iter()
                    .filter(|&id| views::bind_now(&mut self.catalog, id))
                    .count()
                    == 0
                {
                    let hopeless = self.deferred.take().unwrap_or_default();
                    self.retry(hopeless);
                }
            }
        }
        self.catalog.settle_home(&self.schemas_in_use);
        (self.catalog, self.skipped)
    }

    fn retry(&mut self, statements: Vec<(Vec<Placed>, SearchPath)>) {
        for (tokens, path) in statements {
            self.search_path = path;
            Cursor::of(&tokens, self.catalog.dialect).inspect(|&statement| self.run(statement));
        }
    }

    fn place(&self) -> Span {
        self.place.expect("a statement is being read")
    }

    fn dialect(&self) -> Dialect {
        self.catalog.dialect
    }

    /// Where the definition of an object finds its names. Most dialects look beside the object first.
    fn setting(&self, owner: &Name) -> Setting {
        let mut search_path = self.search_path.clone();
        if self.dialect() != Dialect::Postgres
            && search_path.first() != Some(&owner.schema)
            && owner.schema != self.dialect().ddl().temporary_schema
        {
            search_path = std::iter::once(&owner.schema)
                .chain(&*search_path)
                .cloned()
                .collect();
        }
        Setting {
            file: self.place().file,
            search_path,
            renames_seen: self.catalog.renames.len(),
            null_equals_null: self.null_equals_null,
            literal_epoch: self.literal_epoch,
            doubt: None,
        }
    }

    fn set_search_path(&mut self, mut schemas: Vec<String>) {
        schemas.retain(|schema| !matches!(&**schema, "" | "$user" | "pg_catalog" | "pg_temp"));
        if schemas.is_empty() {
            schemas.push(self.dialect().ddl().default_schema.to_owned());
        }
        self.schemas_in_use.insert(schemas[0].clone());
        self.search_path = schemas.into();
        self.lasting_path = None;
    }

    /// Reads the name of an object that is being created.
    fn new_name(&self, cursor: &mut Cursor<'_>, modifiers: Modifiers) -> Read<Name> {
        let mut name = self.catalog.qualify(cursor.name()?, &self.search_path);
        if modifiers.temporary || self.dialect() == Dialect::Tsql && name.name.starts_with('#') {
            name.schema = self.dialect().ddl().temporary_schema.to_owned();
        }
        Ok(name)
    }

    /// Reads the name of a table or view that must exist.
    fn existing(&self, cursor: &mut Cursor<'_>) -> Read<RelationId> {
        let (span, name) = (cursor.span(), cursor.name()?);
        let found = self.catalog.find(&name, &self.search_path);
        found.ok_or_else(|| {
            Unreadable::missing_table(
                span,
                &name,
                self.catalog.qualify(name.clone(), &self.search_path),
            )
        })
    }
}
