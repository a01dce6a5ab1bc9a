//! The parameters of routines.

use sqlparser::tokenizer::Token;

use super::Replay;
use crate::catalog::needs;
use crate::catalog::{Routine, RoutineId, Rows};
use crate::dialects::ddl::{Header, Overloading};
use crate::names::Written;
use crate::parse::cursor::{Cursor, Read, is_any};

/// The second words of types' names, which show that the first is not a parameter's name.
const TYPE_CONTINUATIONS: &str = "PRECISION VARYING WITH WITHOUT ARRAY";
const MODES: &str = "IN OUT INOUT VARIADIC NOCOPY";

impl Replay {
    /// Gives a routine what its parameters say, and returns their names.
    pub(super) fn read_parameters(
        &self,
        signature: Cursor<'_>,
        routine: &mut Routine,
    ) -> Vec<String> {
        let has_bare_types = self.ddl().routines.header == Header::Options;
        let (mut names, mut outputs) = (Vec::new(), Vec::new());
        let (mut required, mut passed) = (0, 0);
        for mut item in signature.list() {
            let mut declaration = item.take_until(|it| {
                it.at("DEFAULT") || matches!(it.peek(), Token::Eq | Token::Assignment)
            });
            routine.has_computed_default |=
                item.tokens.iter().any(|it| it.token.token == Token::LParen);
            routine.parts.extend(self.callees(item));
            let is_output = declaration.mentions("OUT INOUT");
            let is_input = !declaration.mentions("OUT") || declaration.has("IN OUT");
            let is_variadic = declaration.mentions("VARIADIC");
            let skip_modes = |it: &mut Cursor<'_>| while it.eat_any(MODES) {};
            skip_modes(&mut declaration);
            let second = declaration.peek_nth(1);
            let is_named = !has_bare_types
                || matches!(second, Token::Word(_)) && !is_any(second, TYPE_CONTINUATIONS);
            let name = is_named.then(|| declaration.identifier().ok()).flatten();
            skip_modes(&mut declaration);
            declaration.eat("AS");
            names.push(
                name.clone()
                    .unwrap_or_else(|| format!("${}", names.len() + 1)),
            );
            if is_output && has_bare_types {
                outputs.push(name.unwrap_or_else(|| format!("column{}", outputs.len() + 1)));
            }
            routine.needs.extend(needs::of_type_at(
                &self.catalog,
                declaration,
                &self.session.path,
            ));
            if *declaration.peek() == Token::Mul {
                continue;
            }
            // Only PostgreSQL leaves what a routine gives back out of its signature.
            if is_input || !has_bare_types {
                let spelling = declaration
                    .take_until(|it| it.at_any("OUT OUTPUT READONLY"))
                    .text();
                routine.input_types.push(self.signature_type(&spelling));
            }
            if is_input || !has_bare_types || routine.is("procedure") {
                required += usize::from(item.is_done());
                passed = if is_variadic {
                    usize::MAX
                } else {
                    passed.saturating_add(1)
                };
            }
        }
        routine.arguments = required..=passed;
        if !outputs.is_empty() {
            routine.rows = Rows::Listed(outputs);
        }
        names
    }

    /// A type as it counts in a signature: one spelling for each, and no length or precision.
    fn signature_type(&self, spelling: &str) -> String {
        let column_type = spelling
            .strip_suffix("%type")
            .filter(|_| self.ddl().binds_at_creation)
            .and_then(|it| {
                let mut parts = Vec::from_iter(it.split('.').map(str::to_owned));
                let column = parts.pop()?;
                let table = self
                    .catalog
                    .find(&Written::new(parts, self.dialect()), &self.session.path)?;
                Some(&*self.catalog[table].column(&column)?.declared_type)
            });
        let spelling = column_type.unwrap_or(spelling);
        if self
            .catalog
            .user_type(spelling, &self.session.path)
            .is_some()
        {
            return spelling.rsplit('.').next().unwrap_or(spelling).to_owned();
        }
        let element = spelling.trim_end_matches("[]");
        let name = self.catalog.sql_type(element, &self.session.path).name;
        let base = name.split('(').next().unwrap_or(&name);
        format!(
            "{}{}",
            base.rsplit('.').next().unwrap_or(base),
            &spelling[element.len()..]
        )
    }

    /// Reads a routine's name and its signature, if it has one, and finds what they mean.
    pub(super) fn find_routines(
        &self,
        cursor: &mut Cursor<'_>,
        kind: &Cursor<'_>,
    ) -> Read<Vec<RoutineId>> {
        let (name, overloading) = (cursor.name()?, self.ddl().routines.overloading);
        let mut model = Routine::new(
            self.catalog.qualify(name.clone(), &self.session.path),
            cursor.span(),
        );
        let has_types = cursor.at_group() && overloading == Overloading::AcrossSchemas;
        if cursor.at_group() {
            self.read_parameters(cursor.group()?, &mut model);
        }
        // A MySQL function and procedure may share a name.
        let is_kind = |it: &Routine| {
            overloading != Overloading::Kind || it.is("procedure") == kind.at("PROCEDURE")
        };
        let mut found = self.catalog.overloads(&name, &self.session.path, |it| {
            is_kind(it) && (!has_types || model.input_types == it.input_types)
        });
        let schema = |id: &RoutineId| self.catalog.routine(*id).map(|it| &it.name.schema);
        let first = found.first().and_then(schema);
        found.retain(|id| schema(id) == first);
        Ok(found)
    }
}
