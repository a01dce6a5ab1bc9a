//! DDL that the script reaches through a string, or by calling a routine.

use std::collections::HashSet;

use dlx_syntax::Span;
use sqlparser::tokenizer::Token;

use super::block::{MAX_DEPTH, State};
use super::{Replay, unread};
use crate::Dialect::*;
use crate::catalog::{Body, Routine, Written};
use crate::dialects::clip;
use crate::parse::constant_text::Texts;
use crate::parse::cursor::{Cursor, Read};
use crate::parse::parts::Mentions;
use crate::parse::tokenize::{string_of, tokenize_built, tokenize_string};

/// Code that appends a string to itself would double it each time.
const MOST_BYTES: usize = 1 << 18;

/// A string that code puts together.
#[derive(Clone, Default)]
pub struct Built {
    texts: Option<Texts>,
    /// The code of everything that has gone into it.
    pieces: String,
}

impl Replay {
    /// Assignments, dynamic SQL and calls. Anything else leaves the schema as it is.
    pub(super) fn procedural_statement(&mut self, cursor: &mut Cursor<'_>) -> Read<()> {
        let dialect = cursor.dialect;
        if cursor.eat("EXECUTE IMMEDIATE") || dialect == Postgres && cursor.eat("EXECUTE") {
            self.run_dynamic(cursor.take_until(|it| it.at_any("INTO USING")))
        } else if dialect == Mysql && cursor.at("PREPARE") && cursor.skip_past("FROM") {
            self.run_dynamic(*cursor)
        } else if dialect == Tsql && (cursor.eat_any("EXEC EXECUTE") || cursor.at("sp_rename")) {
            self.exec(*cursor)
        } else if cursor.eat("SET")
            || matches!(cursor.peek_nth(1), Token::Assignment | Token::Eq)
            || cursor.nth_is(0, "SELECT")
                && cursor.peek_nth(2) == &Token::Eq
                && dialect == Tsql
                && cursor.eat("SELECT")
        {
            cursor.list().into_iter().for_each(|it| self.assign(it));
            Ok(())
        } else {
            self.select_into_variables(*cursor);
            self.calls(*cursor)
        }
    }

    fn built(&self, expression: Cursor<'_>) -> Built {
        // MySQL has no IF outside routines, so migrations choose between the texts of statements.
        let mut choice = expression;
        while let Ok(inside) = { choice }
            .group()
            .map(|it| it.after(usize::from(it.at("SELECT"))))
        {
            choice = inside;
        }
        if choice.eat("IF")
            && let Ok(arguments) = choice.group()
            && let [condition, then, otherwise] = arguments.list()[..]
            && choice.is_done()
        {
            let (then, otherwise) = (self.built(then), self.built(otherwise));
            return match self.verdict(condition) {
                Some(true) => then,
                Some(false) => otherwise,
                None => Built {
                    texts: then.texts.zip(otherwise.texts).and_then(|(a, b)| a.or(&b)),
                    pieces: format!("{} ; {}", then.pieces, otherwise.pieces),
                },
            };
        }
        let variable = |name: &str| self.block.variables.get(name);
        let piece =
            |place: Cursor<'_>| match { place }.identifier().ok().and_then(|it| variable(&it)) {
                Some(built) if !built.pieces.is_empty() => built.pieces.clone(),
                _ => string_of(place.peek()).map_or_else(
                    || place.peek().to_string(),
                    |text| format!("'{}'", text.replace('\'', " ")),
                ),
            };
        let pieces = expression
            .at_each_token()
            .map(piece)
            .collect::<Vec<_>>()
            .join(" ");
        Built {
            texts: Texts::of(expression, &|name| variable(name)?.texts.clone()),
            pieces: clip(&pieces, MOST_BYTES).to_owned(),
        }
    }

    /// A declaration or an assignment.
    pub(super) fn assign(&mut self, mut cursor: Cursor<'_>) {
        let (start, Ok(name)) = (cursor, cursor.identifier()) else {
            return;
        };
        let appends = *cursor.peek() == Token::Plus;
        cursor.take_until(|it| {
            matches!(it.peek(), Token::Eq | Token::Assignment) || it.at("DEFAULT")
        });
        cursor.take(1);
        let mut built = self.built(cursor);
        if appends {
            built = Built {
                texts: None,
                pieces: self.built(start).pieces,
            };
        } else if self.block.is_unsure
            && let Some(old) = self.block.variables.get(&name)
        {
            built = Built {
                texts: built.texts.filter(|_| old.pieces.is_empty()),
                pieces: format!("{} ; {}", old.pieces, built.pieces),
            };
        }
        self.block.variables.insert(name, built);
    }

    fn select_into_variables(&mut self, mut statement: Cursor<'_>) {
        let pieces = (statement.at_any("SELECT FETCH") && statement.has("INTO"))
            .then(|| self.built(statement).pieces);
        if let Some(pieces) = pieces
            && statement.skip_past("INTO")
        {
            for name in statement
                .list()
                .into_iter()
                .filter_map(|mut it| it.identifier().ok())
            {
                self.block.variables.insert(
                    name,
                    Built {
                        texts: None,
                        pieces: pieces.clone(),
                    },
                );
            }
        }
    }

    fn run_dynamic(&mut self, expression: Cursor<'_>) -> Read<()> {
        let built = self.built(expression);
        match built.texts.as_ref().map(|it| &it.0[..]) {
            Some(texts) if !texts.is_empty() => {
                let was_unsure = self.block.is_unsure;
                for text in texts {
                    let tokens = match expression.tokens {
                        [literal] if string_of(expression.peek()).is_some() => {
                            tokenize_string(literal, expression.dialect)?
                        }
                        _ => tokenize_built(text, expression.span(), expression.dialect)?,
                    };
                    self.block.is_unsure |= texts.len() > 1;
                    Cursor::of(&tokens, expression.dialect).inspect(|&code| self.run_built(code));
                    self.block.is_unsure = was_unsure;
                }
                Ok(())
            }
            _ if unread::has_ddl(&built.pieces, expression.dialect) => {
                self.distrust_code(&built.pieces, expression.span());
                expression.fail("dynamic SQL may change the schema, and is not run")
            }
            _ => Ok(()),
        }
    }

    /// A routine or a trigger has semicolons of its own, so it is all of its string.
    fn run_built(&mut self, code: Cursor<'_>) {
        let is_whole = code.at("CREATE") && code.dialect != Postgres && { code }
            .take(12)
            .mentions("FUNCTION PROCEDURE TRIGGER PACKAGE");
        match is_whole && code.dialect != Tsql {
            true => self.block_statement(code),
            false => self.run_block(code),
        }
    }

    fn exec(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        if let Ok(text) = cursor.group() {
            return self.run_dynamic(text);
        }
        cursor.take(if *cursor.peek_nth(1) == Token::Eq {
            2
        } else {
            0
        });
        let (at_name, Ok(name)) = (cursor, cursor.name()) else {
            return Ok(());
        };
        let arguments = cursor.list().into_iter();
        let arguments: Vec<_> = arguments
            .map(|it| it.after(if *it.peek_nth(1) == Token::Eq { 2 } else { 0 }))
            .collect();
        match (&*name.name, arguments.first()) {
            ("sp_executesql", Some(&text)) => self.run_dynamic(text),
            ("sp_rename", _) => self.sp_rename(at_name, &arguments),
            ("sp_refreshview" | "sp_refreshsqlmodule", Some(&view)) => self.refresh_view(view),
            _ => {
                self.call(&name, &arguments, at_name.span(), false);
                Ok(())
            }
        }
    }

    /// Runs the routines that a statement calls, if they change the schema.
    pub(super) fn calls(&mut self, statement: Cursor<'_>) -> Read<()> {
        let mut call = statement;
        let is_call = call.eat("CALL") || statement.dialect == Oracle;
        if is_call && let Ok(name) = call.name() {
            let arguments = call.group().map(Cursor::list).unwrap_or_default();
            self.call(&name, &arguments, statement.span(), false);
        } else if call.eat_any("SELECT PERFORM") {
            let mut only = call;
            match only.name().and_then(|name| Ok((name, only.group()?))) {
                Ok((name, arguments)) if only.is_done() => {
                    self.call(&name, &arguments.list(), statement.span(), false)
                }
                _ => Mentions::of(call)
                    .calls
                    .iter()
                    .for_each(|(name, _)| self.call(name, &[], statement.span(), true)),
            }
        }
        Ok(())
    }

    /// PostGIS and SpatiaLite add a column by a call whose arguments start with its qualified name.
    fn add_geometry_column(&mut self, arguments: &[Cursor<'_>], place: Span) {
        let dialect = self.dialect();
        let texts = arguments.iter().map_while(|it| string_of(it.peek()));
        let mut parts = Vec::from_iter(texts.map(|it| dialect.fold(it, true)));
        if let Some(column) = parts.pop()
            && let Some(id) = self
                .catalog
                .find(&Written::new(parts, dialect), &self.search_path)
            && self.catalog[id].view.is_none()
            && self.catalog[id].column(&column).is_none()
        {
            self.catalog[id]
                .add_column(column, "geometry".to_owned(), Default::default())
                .place = Some(place);
        }
    }

    fn call(&mut self, name: &Written, arguments: &[Cursor<'_>], place: Span, is_unsure: bool) {
        let fits = |it: &Routine| is_unsure || it.arguments.contains(&arguments.len());
        let overloads = self.catalog.overloads(name, &self.search_path, fits);
        if overloads.is_empty() && name.name == "addgeometrycolumn" {
            self.add_geometry_column(arguments, place);
        }
        let codes = overloads
            .iter()
            .filter_map(|&id| match &self.catalog.routine(id)?.body {
                Body::Code(code) => Some(code.clone()),
                _ => None,
            });
        for code in codes.collect::<Vec<_>>() {
            let Some(body) = Cursor::of(&code.statements, self.dialect()) else {
                continue;
            };
            if self.block.depth >= MAX_DEPTH / 4
                || !unread::has_ddl(&self.built(body).pieces, self.dialect())
            {
                continue;
            }
            let variables = code
                .parameters
                .iter()
                .cloned()
                .zip(arguments.iter().map(|&it| self.built(it)))
                .collect();
            let inner = State {
                is_unsure: self.block.is_unsure || is_unsure || overloads.len() > 1,
                caller: self.block.caller.or(Some(place)),
                variables,
                perhaps_created: HashSet::new(),
                ..self.block
            };
            let outer = std::mem::replace(&mut self.block, inner);
            self.run_block(body);
            self.block = outer;
        }
    }
}
