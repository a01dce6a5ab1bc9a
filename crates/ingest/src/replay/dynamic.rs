//! DDL that the script reaches through a string, or by calling a routine.

use std::collections::HashSet;

use dlx_syntax::Span;
use sqlparser::tokenizer::Token;

use super::Replay;
use super::block::{MAX_DEPTH, State};
use super::built::Built;
use super::reach::{HOLE, has_ddl, starts_with_ddl};
use crate::catalog::{Body, Code, Routine, RoutineId};
use crate::dialects::ddl::Blocks;
use crate::names::Written;
use crate::parse::cursor::{Cursor, Read, Unreadable};
use crate::parse::tokenize::{string_of, tokenize_built, tokenize_string};

/// The procedures that run their first argument as SQL.
const RUNNERS: &str = "sp_executesql dbms_utility.exec_ddl_statement";
/// Without one of these, or a call, code leaves the schema as it is.
const CHANGING_WORDS: &str =
    "CREATE ALTER DROP RENAME EXECUTE EXEC PREPARE sp_rename addgeometrycolumn";

impl Replay {
    /// Assignments, dynamic SQL and calls. Anything else leaves the schema as it is.
    pub(super) fn procedural_statement(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let session = &self.ddl().session;
        if session.dynamic_sql.iter().any(|it| cursor.eat(it)) {
            self.run_dynamic(cursor.take_until(|it| it.at_any("INTO USING")))
        } else if session.blocks == Blocks::Batches
            && (cursor.eat_any("EXEC EXECUTE") || cursor.at("sp_rename"))
        {
            self.exec(cursor)
        } else if cursor.nth_is(2, "FROM") && cursor.eat("PREPARE") {
            let name = format!("prepared {}", cursor.identifier()?);
            self.set_variable(name, self.built(cursor.after(1)));
            Ok(())
        } else if cursor.eat("EXECUTE") {
            let name = format!("prepared {}", cursor.identifier().unwrap_or_default());
            let prepared = self.block.variables.get(&name).cloned();
            prepared.map_or(Ok(()), |it| self.run_built(&it, cursor))
        } else if matches!(cursor.peek_nth(1), Token::Assignment | Token::Eq) {
            self.assign(cursor);
            self.calls_within(cursor)
        } else {
            self.select_into_variables(cursor);
            self.calls(cursor)
        }
    }

    /// psql's `\gexec` runs each value that a query gives.
    pub(super) fn run_generated(&mut self, query: Cursor<'_>) {
        self.run_procedural(query, |replay, query| {
            let items = replay.built_items(query).into_iter().map(|it| it.1);
            replay.run_built(&items.reduce(Built::or).unwrap_or(Built::hole(HOLE)), query)
        });
    }

    fn run_dynamic(&mut self, expression: Cursor<'_>) -> Read<()> {
        match expression.tokens {
            [literal] if string_of(expression.peek()).is_some() => {
                let tokens = tokenize_string(literal, expression.dialect);
                let built = self.built(expression);
                match tokens {
                    Ok(tokens) => {
                        self.run_text(Cursor::new(&tokens, expression.dialect, literal.span))
                    }
                    Err(_) => return self.run_built(&built, expression),
                }
                Ok(())
            }
            _ => self.run_built(&self.built(expression), expression),
        }
    }

    fn run_built(&mut self, built: &Built, at: Cursor<'_>) -> Read<()> {
        let texts = built.texts.iter().filter(|_| built.is_exact);
        let tokenized: Read<Vec<_>> = texts
            .map(|it| tokenize_built(it, at.span(), at.dialect))
            .collect();
        let Some(all) = tokenized.ok().filter(|_| built.is_exact) else {
            return self.decline(built, at);
        };
        let was_unsure = self.block.is_unsure;
        self.block.is_unsure |= all.len() > 1;
        all.iter()
            .for_each(|tokens| self.run_text(Cursor::new(tokens, at.dialect, at.span())));
        self.block.is_unsure = was_unsure;
        Ok(())
    }

    /// For code that is run, though not by dlx.
    fn decline(&mut self, built: &Built, at: Cursor<'_>) -> Read<()> {
        let code = built.texts.join(" ; ");
        if self.withdraw_for_code(&code, at.span()) || has_ddl(&code, at.dialect) {
            // Reported here, as an error would undo the withdrawal.
            let error = Unreadable::new(
                at.span(),
                "dynamic SQL may change the schema, and is not run",
            );
            self.block.note_failure(error.cause);
            self.report(error);
        }
        Ok(())
    }

    /// A routine or a trigger has semicolons of its own, so it is all of its string.
    fn run_text(&mut self, code: Cursor<'_>) {
        let is_split = matches!(self.ddl().session.blocks, Blocks::Atomic | Blocks::Batches);
        let is_routine = code.at("CREATE") && { code }
            .take(12)
            .mentions("FUNCTION PROCEDURE TRIGGER PACKAGE");
        match is_routine && !is_split {
            true => self.block_statement(code),
            false => self.run_block(code),
        }
    }

    fn exec(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        if let Ok(text) = cursor.group() {
            return self.run_dynamic(text);
        }
        cursor.take(2 * usize::from(*cursor.peek_nth(1) == Token::Eq));
        let (at_name, Ok(name)) = (cursor, cursor.name()) else {
            return Ok(());
        };
        let named = cursor.list();
        let arguments = Vec::from_iter(named.iter().map(|it| split_name(*it).1));
        match (&*name.name, arguments.first()) {
            ("sp_rename", _) => self.sp_rename(at_name, &named),
            ("sp_refreshview" | "sp_refreshsqlmodule", Some(&view)) => self.refresh_view(view),
            ("sp_msforeachtable", Some(&text)) => {
                let code = self
                    .built(text)
                    .texts
                    .join(" ; ")
                    .replace('?', &HOLE.to_string());
                self.decline(&Built::exact(&code), text)
            }
            _ => self.call(&name, &named, at_name, false),
        }
    }

    /// Runs the routines that a statement calls, if they change the schema.
    pub(super) fn calls(&mut self, statement: Cursor<'_>) -> Read<()> {
        let mut call = statement;
        let is_query = call.eat_any("SELECT PERFORM");
        let is_call = call.eat("CALL") || self.ddl().session.blocks == Blocks::UpToSlash;
        _ = is_query && call.eat_token(&Token::Mul) && call.eat("FROM");
        if let Some(name) = call
            .name()
            .ok()
            .filter(|_| is_call || is_query && call.at_group())
        {
            let arguments = call.group().map(Cursor::list).unwrap_or_default();
            if call.is_done() {
                return self.call(&name, &arguments, statement, false);
            }
        }
        self.calls_within(statement)
    }

    /// The calls in a statement that may make them any number of times.
    pub(super) fn calls_within(&mut self, statement: Cursor<'_>) -> Read<()> {
        let is_data = statement.at_any("INSERT UPDATE DELETE MERGE");
        for (name, arguments) in calls_in(statement).filter(|_| !is_data) {
            self.call(&name, &arguments.list(), statement, true)?;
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
                .find(&Written::new(parts, dialect), &self.session.path)
            && self.catalog[id].view.is_none()
            && self.catalog[id].column(&column).is_none()
        {
            self.catalog[id]
                .add_column(column, "geometry".to_owned(), Default::default())
                .place = Some(place);
        }
    }

    /// A routine that the schema lacks may run the statements that it is given.
    fn call_builtin(
        &mut self,
        name: &Written,
        arguments: &[Cursor<'_>],
        at: Cursor<'_>,
    ) -> Read<()> {
        let is_runner = RUNNERS
            .split(' ')
            .any(|it| it == name.name || it == name.to_string());
        match (&*name.name, arguments) {
            ("addgeometrycolumn", _) => self.add_geometry_column(arguments, at.span()),
            ("set_config", _) => self.set_config(arguments),
            (_, [text, ..]) if is_runner => return self.run_dynamic(split_name(*text).1),
            (name, _) if self.dialect().function(name, arguments.len()).is_some() => {}
            _ => {
                let values = arguments.iter().map(|&it| self.built(split_name(it).1));
                let mut statements = Vec::from_iter(values);
                statements.retain(|it| it.texts.iter().any(|it| starts_with_ddl(it, at.dialect)));
                statements.iter().try_for_each(|it| self.decline(it, at))?;
            }
        }
        Ok(())
    }

    /// The code of a routine, if it or anything that it calls may change the schema.
    fn changing_code(&self, id: RoutineId, seen: &mut HashSet<RoutineId>) -> Option<&Code> {
        let Body::Code(code) = &self.catalog.routine(id).filter(|_| seen.insert(id))?.body else {
            return None;
        };
        let body = Cursor::of(&code.statements, self.dialect())?;
        let mut callees = calls_in(body)
            .flat_map(|(name, _)| self.catalog.overloads(&name, &self.session.path, |_| true));
        let changes = body.mentions(CHANGING_WORDS)
            || body.mentions(self.ddl().session.writable_catalogs)
            || callees.any(|it| self.changing_code(it, seen).is_some());
        changes.then_some(code)
    }

    fn call(
        &mut self,
        name: &Written,
        arguments: &[Cursor<'_>],
        at: Cursor<'_>,
        is_unsure: bool,
    ) -> Read<()> {
        let fits = |it: &Routine| it.arguments.contains(&arguments.len());
        let overloads = self.catalog.overloads(name, &self.session.path, fits);
        if overloads.is_empty() {
            return self.call_builtin(name, arguments, at);
        }
        let hidden = overloads
            .iter()
            .filter_map(|&id| self.catalog.routine(id)?.hidden_ddl.clone());
        for code in Vec::from_iter(hidden) {
            self.decline(&Built::exact(&code), at)?;
        }
        let codes = overloads
            .iter()
            .filter_map(|&id| self.changing_code(id, &mut HashSet::new()));
        for code in Vec::from_iter(codes.cloned()) {
            let body = Cursor::new(&code.statements, at.dialect, at.span());
            if self.block.depth >= MAX_DEPTH / 2 {
                return self.decline(&Built::hole(HOLE), at);
            }
            let unknown = code
                .parameters
                .iter()
                .map(|it| (it.clone(), Built::hole(HOLE)));
            let mut inner = State {
                is_unsure: self.block.is_unsure || is_unsure || overloads.len() > 1,
                caller: self.block.caller.or(Some(at.span())),
                variables: unknown.collect(),
                // So that calls within calls stay few.
                depth: self.block.depth + 1,
                ..self.block
            };
            for (nth, &argument) in arguments.iter().enumerate() {
                let (name, value) = split_name(argument);
                let names = name
                    .or_else(|| code.parameters.get(nth).cloned())
                    .into_iter();
                let value = self.built(value);
                inner.variables.extend(
                    names
                        .chain([format!("${}", nth + 1)])
                        .map(|it| (it, value.clone())),
                );
            }
            let outer = std::mem::replace(&mut self.block, inner);
            self.run_block(body);
            self.block = State {
                trouble: self.block.trouble,
                ..outer
            };
        }
        Ok(())
    }
}

/// The parts of `name => value` or `@name = value`.
pub fn split_name(argument: Cursor<'_>) -> (Option<String>, Cursor<'_>) {
    match argument.peek_nth(1) {
        Token::RArrow | Token::Assignment => ({ argument }.identifier().ok(), argument.after(2)),
        Token::Eq if argument.at_variable() => ({ argument }.identifier().ok(), argument.after(2)),
        _ => (None, argument),
    }
}

/// Each name before parentheses, at any depth, with what is in those.
fn calls_in(code: Cursor<'_>) -> impl Iterator<Item = (Written, Cursor<'_>)> {
    let starts = code
        .at_each_token()
        .filter(|it| *it.peek() != Token::Period)
        .map(|it| it.after(1));
    let starts = std::iter::once(code)
        .chain(starts)
        .filter(|it| matches!(it.peek(), Token::Word(_)));
    let is_call =
        |it: &Cursor<'_>| !it.at_any("IN AND OR NOT AS EXISTS VALUES SELECT FROM WHERE ON");
    starts
        .filter(is_call)
        .filter_map(|mut it| Some((it.name().ok()?, it.group().ok()?)))
}
