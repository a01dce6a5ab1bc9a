//! Tells a routine's header from its body.

use super::harmless;
use crate::dialects::ddl::Header;
use crate::parse::Builder;
use crate::parse::cursor::{Cursor, Placed, Read};
use crate::parse::flow::is_external;
use crate::parse::tokenize::{string_of, tokenize_string};
use sqlparser::tokenizer::Token;

/// The words that MySQL has between a routine's result and its body.
const CHARACTERISTICS: &str = "COMMENT LANGUAGE SQL NOT DETERMINISTIC CONTAINS NO READS MODIFIES DATA SECURITY DEFINER INVOKER";

pub fn header_of(cursor: &Cursor<'_>) -> Header {
    cursor.dialect.ddl().routines.header
}

/// The names that a body of one query gives its columns, if it spells them all out.
pub fn selected_names(mut body: Cursor<'_>) -> Option<Vec<String>> {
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
pub fn take_header<'a>(cursor: &mut Cursor<'a>) -> Cursor<'a> {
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
pub fn statements<'a>(
    header: Cursor<'a>,
    mut body: Cursor<'a>,
) -> Read<Result<Vec<Placed>, String>> {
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
