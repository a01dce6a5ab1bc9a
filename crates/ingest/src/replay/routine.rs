//! Functions, procedures and aggregates.

use sqlparser::tokenizer::Token;

use super::{Modifiers, Replay, harmless, needs};
use crate::bind::bodies;
use crate::catalog::{Body, Callee, Code, Link, Object, Routine, RoutineId, Rows};
use crate::dialects::ddl::Header;
use crate::parse::Builder;
use crate::parse::cursor::{Cursor, Placed, Read};
use crate::parse::flow::is_external;
use crate::parse::parts::Mentions;
use crate::parse::tokenize::{string_of, tokenize_string};

/// The words that end a function's result type.
const OPTIONS: &str = "AS IS LANGUAGE IMMUTABLE STABLE VOLATILE STRICT CALLED RETURNS SECURITY EXTERNAL \
    PARALLEL COST ROWS SET LEAKPROOF NOT WINDOW SUPPORT TRANSFORM BEGIN RETURN DETERMINISTIC PIPELINED \
    AUTHID RESULT_CACHE PARALLEL_ENABLE AGGREGATE READS MODIFIES CONTAINS NO SQL COMMENT";
/// The words that MySQL has between a routine's result and its body.
const CHARACTERISTICS: &str = "COMMENT LANGUAGE SQL NOT DETERMINISTIC CONTAINS NO READS MODIFIES DATA SECURITY DEFINER INVOKER";

fn header_of(cursor: &Cursor<'_>) -> Header {
    cursor.dialect.ddl().routines.header
}

pub fn volatility(options: Cursor<'_>) -> Option<&'static str> {
    let options = { options }.take_until(|it| {
        it.at("BEGIN ATOMIC") || it.at("RETURN") && header_of(it) == Header::Options
    });
    if options.has("DETERMINISTIC") && !options.has("NOT DETERMINISTIC") && !options.has("MODIFIES")
    {
        return Some(if options.has("READS") {
            "stable"
        } else {
            "immutable"
        });
    }
    ["volatile", "stable", "immutable"]
        .into_iter()
        .find(|word| options.has(word))
}

impl Replay {
    pub(super) fn create_routine(
        &mut self,
        mut cursor: Cursor<'_>,
        modifiers: Modifiers,
    ) -> Read<()> {
        let kind = cursor.take(1);
        let may_exist = cursor.eat("IF NOT EXISTS");
        let mut routine = Routine::new(self.new_name(&mut cursor, modifiers)?, self.place());
        let is_same =
            |it: &Routine| it.name == routine.name && it.is("procedure") == kind.at("PROCEDURE");
        if may_exist
            && self
                .catalog
                .namesakes(&routine.name.name)
                .any(|(_, it)| is_same(it))
        {
            return Ok(());
        }
        if kind.at("AGGREGATE") {
            self.define_aggregate(&mut routine, cursor)?;
        } else {
            routine
                .kinds
                .extend(kind.at_any("PROCEDURE PROC").then_some("procedure"));
            routine
                .kinds
                .extend(modifiers.aggregate.then_some("aggregate"));
            harmless::eat(&mut cursor, "ON CLUSTER _");
            let header = take_header(&mut cursor);
            self.define_routine(&mut routine, header, cursor)?;
        }
        if routine.name.schema != self.ddl().temporary_schema || self.ddl().binds_at_creation {
            self.catalog
                .put_routine(routine)
                .inspect(|&old| self.forget_stored_results(old));
        }
        Ok(())
    }

    /// What an index or a generated column has stored was computed by the function that was replaced.
    fn forget_stored_results(&mut self, id: RoutineId) {
        for table in self
            .catalog
            .linked(&Link::To(Object::Routine(id)), |it| !it.clauses.is_empty())
        {
            let clauses = self.catalog[table].clauses.iter_mut();
            let calling = clauses.filter(|it| it.calls.iter().any(|it| it.found.contains(&id)));
            calling.for_each(|it| it.formulas = None);
        }
    }

    /// Whether a body that is put in place of its call may give several rows for one.
    fn may_multiply(&self, body: Cursor<'_>) -> bool {
        let calls = Mentions::of(body).calls;
        calls.iter().any(|(name, count)| {
            let own = self.catalog.overloads(name, &self.session.path, |_| true);
            let builtin = self.dialect().function(&name.name, *count);
            own.iter().any(|&id| {
                self.catalog
                    .routine(id)
                    .is_some_and(|it| it.is("set_returning"))
            }) || own.is_empty() && builtin.is_none_or(|it| it.is("set_returning"))
        })
    }

    /// The header runs from the parameters to the body, or in PostgreSQL to the end.
    pub(super) fn define_routine(
        &self,
        routine: &mut Routine,
        mut header: Cursor<'_>,
        body: Cursor<'_>,
    ) -> Read<()> {
        let (whole, traits) = (header, &self.ddl().routines);
        let signature = match header.at_group() || traits.header == Header::Options {
            true => header.group()?,
            false => header.take_until(|it| {
                it.at_any("RETURN RETURNS WITH FOR") || !traits.has_bare_parameters
            }),
        };
        let parameters = self.read_parameters(signature, routine);
        routine.volatility = volatility(header).unwrap_or("volatile");
        if header.eat_any("RETURNS")
            || traits.header == Header::UpToDeclarations && header.eat("RETURN")
        {
            self.result(header, routine)?;
        }
        let kinds = [
            ("PIPELINED", "set_returning"),
            ("AGGREGATE USING", "aggregate"),
        ];
        routine.kinds.extend(
            kinds
                .iter()
                .filter(|(phrase, _)| header.has(phrase))
                .map(|it| it.1),
        );
        let gives_rows = body.at("TABLE") || traits.are_macros && self.may_multiply(body);
        if gives_rows && traits.has_expression_bodies && !routine.is("set_returning") {
            routine.kinds.push("set_returning");
        }
        if routine.is("set_returning") && matches!(routine.rows, Rows::Unknown) {
            routine.rows = selected_names(body).map_or(Rows::Unknown, Rows::Listed);
        }
        let autonomous = |it: Cursor<'_>| it.at("PRAGMA AUTONOMOUS_TRANSACTION");
        routine
            .kinds
            .extend(body.at_each_token().any(autonomous).then_some("auto_trans"));

        let mut setting = self.setting(&routine.name);
        let mut options = header;
        if options.skip_past("SET search_path")
            && (options.eat("TO") || options.eat_token(&Token::Eq))
        {
            let schemas = options
                .take_until(|it| it.at_any(OPTIONS))
                .list()
                .into_iter();
            setting.search_path = schemas
                .filter_map(|mut it| {
                    string_of(it.peek())
                        .map(str::to_owned)
                        .or(it.identifier().ok())
                })
                .collect();
        }
        // A body finds its names by the caller's search path, which is not known. A dump's is empty.
        if !self.ddl().names.looks_beside_owner {
            let more = [
                routine.name.schema.clone(),
                self.ddl().default_schema.to_owned(),
            ];
            setting.search_path = setting.search_path.iter().cloned().chain(more).collect();
        }
        routine.body = match statements(whole, body) {
            Ok(Ok(statements)) => {
                let mut code = Code {
                    parameters,
                    signature: whole.tokens.into(),
                    ..Code::new(&statements, setting)
                };
                if self.ddl().binds_at_creation && !body.is_done() {
                    routine
                        .needs
                        .extend(needs::of_text(&self.catalog, body, &self.session.path));
                    bodies::bind_now(&self.catalog, &mut code, None);
                }
                Body::Code(code)
            }
            Ok(Err(reason)) => Body::Hidden(reason),
            Err(error) => Body::Hidden(format!("its body could not be read: {}", error.reason)),
        };
        Ok(())
    }

    fn result(&self, mut cursor: Cursor<'_>, routine: &mut Routine) -> Read<()> {
        cursor.take(usize::from(cursor.at_variable()));
        if cursor.eat("TABLE") {
            routine.kinds.push("set_returning");
            let columns = cursor
                .group()
                .map(Cursor::list)
                .unwrap_or_default()
                .into_iter();
            let columns = columns
                .filter(|it| !super::constraint::starts_table_constraint(it) && !it.is_done());
            let types = columns
                .clone()
                .filter_map(|it| needs::of_type_at(&self.catalog, it.after(1), &self.session.path));
            routine.needs.extend(types);
            let names = columns
                .map(|mut it| it.identifier())
                .collect::<Read<Vec<_>>>()?;
            routine.rows = if names.is_empty() {
                Rows::Unknown
            } else {
                Rows::Listed(names)
            };
            return Ok(());
        }
        if cursor.eat("SETOF") {
            routine.kinds.push("set_returning");
        }
        routine
            .needs
            .extend(needs::of_type_at(&self.catalog, cursor, &self.session.path));
        let start = cursor;
        cursor.take(1);
        cursor.take_until(|it| it.at_any(OPTIONS));
        let mut result = start.up_to(&cursor);
        let spelling = result.text();
        if matches!(
            spelling.trim_start_matches("pg_catalog."),
            "trigger" | "event_trigger"
        ) {
            routine.kinds.push("trigger");
        }
        // A function's result is not held to a length or a precision.
        let declared = self.catalog.sql_type(&spelling, &self.session.path);
        let is_bounded = spelling.contains('(') || declared.is_of("char");
        routine.result = if is_bounded {
            declared.blurred()
        } else {
            declared
        };
        match result.name() {
            _ if spelling == "record" || matches!(routine.rows, Rows::Listed(_)) => {}
            Ok(name) if result.is_done() => {
                routine.rows = Rows::OfType(name, self.session.path.clone())
            }
            _ => routine.rows = Rows::Listed(vec![String::new()]),
        }
        Ok(())
    }

    fn define_aggregate(&self, routine: &mut Routine, mut cursor: Cursor<'_>) -> Read<()> {
        let signature = cursor.group()?;
        // In the old syntax it has only its definition in parentheses.
        let definition = cursor.group().unwrap_or(signature);
        match std::ptr::eq(definition.tokens, signature.tokens) {
            true => routine.input_types.push(String::new()),
            false => _ = self.read_parameters(signature, routine),
        }
        let part = |mut setting: Cursor<'_>| -> Option<Callee> {
            let is_function =
                setting.identifier().ok()?.ends_with("func") && setting.eat_token(&Token::Eq);
            Some(self.catalog.callee(
                setting.name().ok().filter(|_| is_function)?,
                None,
                &self.session.path,
            ))
        };
        routine.parts = definition.list().into_iter().filter_map(part).collect();
        routine.arguments = 0..=usize::MAX;
        routine.kinds.push("aggregate");
        Ok(())
    }
}

/// The names that a body of one query gives its columns, if it spells them all out.
fn selected_names(mut body: Cursor<'_>) -> Option<Vec<String>> {
    body.eat_any("TABLE RETURN");
    let mut query = { body }.group().unwrap_or(body);
    query.skip_past("SELECT").then_some(())?;
    harmless::eat(&mut query, "DISTINCT, [DISTINCT] TOP _");
    let items = query
        .take_until(|it| it.at_any("FROM WHERE UNION") || *it.peek() == Token::SemiColon)
        .list();
    let name = |item: Cursor<'_>| {
        let (mut last, mut whole) = (item.after(item.tokens.len().checked_sub(1)?), item);
        let is_plain = whole.path().is_ok() && whole.is_done();
        let is_aliased = item.tokens.len() > 2 && item.nth_is(item.tokens.len() - 2, "AS");
        last.identifier().ok().filter(|_| is_plain || is_aliased)
    };
    items.into_iter().map(name).collect()
}

/// Splits off what comes before the body, and passes the word between them.
fn take_header<'a>(cursor: &mut Cursor<'a>) -> Cursor<'a> {
    let start = *cursor;
    match header_of(cursor) {
        Header::Lambda => {
            cursor.eat("AS");
            let parameters = cursor.take_until(|it| *it.peek() == Token::Arrow);
            cursor.take(1);
            return parameters;
        }
        Header::Options => return cursor.take_until(|it| it.at("BEGIN ATOMIC") || it.at("RETURN")),
        Header::UpToDeclarations => _ = cursor.take_until(|it| it.at_any("IS AS")),
        Header::Characteristics => {
            cursor.skip();
            if cursor.eat("RETURNS") {
                cursor.take_until(|it| {
                    it.at_any(CHARACTERISTICS)
                        || it.at_any("BEGIN RETURN IF CASE SONAME")
                        || *it.peek_nth(1) == Token::Colon
                });
            }
            while cursor.eat_any(CHARACTERISTICS)
                || string_of(cursor.peek()).is_some() && !cursor.take(1).is_done()
            {}
            return start.up_to(cursor);
        }
        Header::UpToAs => loop {
            cursor.take_until(|it| it.at_any("AS BEGIN RETURN EXECUTE EXEC") || it.at_variable());
            if !(cursor.at_variable() || cursor.at_any("EXECUTE EXEC")) {
                break;
            }
            cursor.take(1);
            cursor.eat("AS");
        },
    }
    let header = start.up_to(cursor);
    cursor.eat_any("IS AS");
    header
}

/// A routine's code as statements, or why there are none to read.
fn statements<'a>(header: Cursor<'a>, mut body: Cursor<'a>) -> Read<Result<Vec<Placed>, String>> {
    let (dialect, traits) = (header.dialect, &header.dialect.ddl().routines);
    let mut language = if is_external(&body) { body } else { header };
    // The result may be the rows of a table called `language`.
    language.take_until(|it| it.at_any("RETURNS LANGUAGE"));
    if language.eat("RETURNS") {
        language.eat("SETOF");
        language.take(1);
    }
    let language = language.skip_past("LANGUAGE").then(|| {
        language
            .take(1)
            .text()
            .trim_matches('\'')
            .to_ascii_lowercase()
    });
    if let Some(language) = language.filter(|it| !matches!(&**it, "sql" | "plpgsql")) {
        return Ok(Err(format!("its body is in the language {language}")));
    } else if is_external(&body)
        || body.at("SONAME")
        || header.has("WRAPPED")
        || header.has("LAMBDA")
        || string_of(body.peek()).is_some()
            && !traits.has_quoted_bodies
            && !traits.has_expression_bodies
        || body.is_done() && traits.header != Header::Options
    {
        return Ok(Err("its body is not in the schema".to_owned()));
    }
    if body.is_done() {
        body = header;
        body.skip_past("AS");
    }
    let inner = match body.tokens.first() {
        Some(literal) if string_of(body.peek()).is_some() && traits.has_quoted_bodies => {
            Some(tokenize_string(literal, dialect)?)
        }
        _ => None,
    };
    let mut body = inner
        .as_ref()
        .map_or(body, |tokens| Cursor::new(tokens, dialect, header.span()));
    let mut code = Builder::at(&header);
    let is_expression = traits.has_expression_bodies
        && !body.eat("TABLE")
        && !body.at_any("BEGIN DECLARE")
        && !body.at_query();
    match traits.header {
        Header::UpToDeclarations => code.words("DECLARE"),
        _ => code.words(if is_expression { "RETURN" } else { "" }),
    };
    code.copy(if is_expression {
        body.take_until(|it| it.at("OPTIONS"))
    } else {
        body
    });
    Ok(Ok(code.tokens))
}
