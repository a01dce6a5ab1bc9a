//! The headers of functions, procedures and aggregates.

use sqlparser::tokenizer::Token;

use super::{Modifiers, Replay, unread};
use crate::sql::catalog::{Routine, RoutineId, UserType};
use crate::sql::tokens::{Cursor, Read, is_any};

/// The words that end a function's result type.
const OPTIONS: &str = "AS LANGUAGE IMMUTABLE STABLE VOLATILE STRICT CALLED RETURNS SECURITY EXTERNAL \
    PARALLEL COST ROWS SET LEAKPROOF NOT WINDOW SUPPORT TRANSFORM BEGIN RETURN";
/// The second words of types' names, which show that the first is not a parameter's name.
const TYPE_CONTINUATIONS: &str = "PRECISION VARYING WITH WITHOUT ARRAY";

#[derive(Default)]
struct Parameters {
    input_types: Vec<String>,
    required: usize,
    is_variadic: bool,
    has_computed_default: bool,
    outputs: Vec<String>,
}

pub fn volatility(options: Cursor<'_>) -> Option<&'static str> {
    let options = { options }.take_until(|it| it.at("BEGIN ATOMIC") || it.at("RETURN"));
    ["volatile", "stable", "immutable"]
        .into_iter()
        .find(|word| options.has(word))
}

impl Replay {
    pub(super) fn create_routine(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let (is_procedure, is_aggregate) = (cursor.at("PROCEDURE"), cursor.at("AGGREGATE"));
        cursor.skip();
        let name = self.new_name(&mut cursor, Modifiers::default())?;
        let signature = cursor.group()?;
        // An aggregate in the old syntax has only its definition in parentheses.
        let is_old_aggregate = is_aggregate && !cursor.at_group();
        let parameters = match is_old_aggregate {
            true => Parameters {
                input_types: vec![String::new()],
                ..Parameters::default()
            },
            false => self.parameters(signature),
        };
        let most = if parameters.is_variadic || is_aggregate {
            usize::MAX
        } else {
            parameters.input_types.len()
        };
        let mut routine = Routine {
            name,
            place: self.place(),
            arguments: if is_aggregate { 0 } else { parameters.required }..=most,
            input_types: parameters.input_types,
            volatility: volatility(cursor).unwrap_or("volatile"),
            kinds: Vec::new(),
            result: Default::default(),
            columns: (!parameters.outputs.is_empty()).then_some(parameters.outputs),
            has_computed_default: parameters.has_computed_default,
            ddl_body: unread::body(cursor)
                .filter(|code| unread::has_ddl(code, "ALTER DROP"))
                .map(str::to_owned),
            parts: Vec::new(),
        };
        if is_procedure {
            routine.kinds.push("procedure");
        } else if is_aggregate {
            routine.kinds.push("aggregate");
            routine.parts = self.aggregate_parts(if is_old_aggregate {
                signature
            } else {
                cursor.group()?
            });
        } else if cursor.eat("RETURNS") {
            self.result(cursor, &mut routine)?;
        }
        self.catalog.put_routine(routine);
        Ok(())
    }

    fn parameters(&self, signature: Cursor<'_>) -> Parameters {
        let mut parameters = Parameters::default();
        for mut item in signature.list() {
            let mut declaration = item.take_until(|it| it.at("DEFAULT") || *it.peek() == Token::Eq);
            parameters.has_computed_default |=
                item.tokens.iter().any(|it| it.token.token == Token::LParen);
            let is_output = declaration.mentions("OUT INOUT");
            let is_input = !declaration.mentions("OUT") || declaration.has("IN OUT");
            parameters.is_variadic |= declaration.mentions("VARIADIC");
            let skip_modes = |it: &mut Cursor<'_>| while it.eat_any("IN OUT INOUT VARIADIC") {};
            skip_modes(&mut declaration);
            let second = declaration.peek_nth(1);
            let is_named = matches!(second, Token::Word(_)) && !is_any(second, TYPE_CONTINUATIONS);
            let name = is_named.then(|| declaration.identifier().ok()).flatten();
            skip_modes(&mut declaration);
            if is_output {
                let fallback = format!("column{}", parameters.outputs.len() + 1);
                parameters.outputs.push(name.unwrap_or(fallback));
            }
            if is_input && *declaration.peek() != Token::Mul {
                parameters
                    .input_types
                    .push(self.signature_type(&declaration.text()));
                parameters.required += usize::from(item.is_done());
            }
        }
        parameters
    }

    /// A type as it counts in a signature: one spelling for each, and no length or precision.
    fn signature_type(&self, spelling: &str) -> String {
        if self
            .catalog
            .user_type(spelling, &self.search_path)
            .is_some()
        {
            return spelling.rsplit('.').next().unwrap_or(spelling).to_owned();
        }
        let element = spelling.trim_end_matches("[]");
        let name = self.catalog.sql_type(element, &self.search_path).name;
        let base = name.split('(').next().unwrap_or(&name);
        format!(
            "{}{}",
            base.rsplit('.').next().unwrap_or(base),
            &spelling[element.len()..]
        )
    }

    fn result(&self, mut cursor: Cursor<'_>, routine: &mut Routine) -> Read<()> {
        if cursor.eat("TABLE") {
            routine.kinds.push("set_returning");
            routine.columns = Some(cursor.identifiers()?);
            return Ok(());
        }
        if cursor.eat("SETOF") {
            routine.kinds.push("set_returning");
        }
        let mut result = cursor.take_until(|it| it.at_any(OPTIONS));
        let spelling = result.text();
        if matches!(&*spelling, "trigger" | "event_trigger") {
            routine.kinds.push("trigger");
        }
        // A function's result is not held to a length or a precision.
        routine.result = self.catalog.sql_type(
            spelling.split('(').next().unwrap_or_default(),
            &self.search_path,
        );
        if spelling.contains(['[', '(']) || routine.result.is_of("char") {
            routine.result = Default::default();
        }
        let row = match self.catalog.user_type(&spelling, &self.search_path) {
            Some(UserType::Composite(columns)) => Some(columns),
            _ => self
                .existing(&mut result)
                .ok()
                .map(|id| &self.catalog[id].columns),
        };
        if let Some(columns) = row {
            routine.columns = Some(columns.iter().map(|it| it.name.clone()).collect());
        } else if spelling != "record" {
            routine.columns.get_or_insert_with(|| vec![String::new()]);
        }
        Ok(())
    }

    fn aggregate_parts(&self, definition: Cursor<'_>) -> Vec<RoutineId> {
        let part = |mut setting: Cursor<'_>| {
            let is_function =
                setting.identifier().ok()?.ends_with("func") && setting.eat_token(&Token::Eq);
            let name = setting.name().ok().filter(|_| is_function)?;
            Some(self.catalog.overloads(&name, &self.search_path, |_| true))
        };
        definition
            .list()
            .into_iter()
            .filter_map(part)
            .flatten()
            .collect()
    }

    /// Reads a routine's name and its signature, if it has one, and finds what they mean.
    pub(super) fn find_routines(&self, cursor: &mut Cursor<'_>) -> Read<Vec<RoutineId>> {
        let name = cursor.name()?;
        let types = match cursor.at_group() {
            true => Some(self.parameters(cursor.group()?).input_types),
            false => None,
        };
        let fits = |it: &Routine| types.as_ref().is_none_or(|types| *types == it.input_types);
        Ok(self.catalog.overloads(&name, &self.search_path, fits))
    }
}
