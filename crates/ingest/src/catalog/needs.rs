//! The types, collations, sequences and operators that a definition names, and the tables that it
//! names without reading them: as a type, or in a string.

use sqlparser::tokenizer::Token;

use crate::catalog::{AccessoryKind, Catalog, Code, Object};
use crate::names::Written;
use crate::parse::cursor::Cursor;
use crate::parse::flow::{self, Flow};
use crate::parse::tokenize::{string_of, tokenize_built};

/// The functions whose first argument is the name of a sequence or a relation.
const NAME_TAKERS: &str =
    "nextval currval setval pg_relation_size pg_total_relation_size SYSTEM$STREAM_HAS_DATA";
/// That the schema defines one of these for its own types does not show that a query needs it.
const COMMON_SYMBOLS: &str = "= <> != < > <= >= + - * / % || && @> <@ ~ -> ->>";

/// Of a type's spelling.
pub fn of_type(catalog: &Catalog, spelling: &str, path: &[String]) -> Vec<Object> {
    let element = spelling.split('[').next().unwrap_or_default();
    Vec::from_iter(catalog.type_object(element.trim_end_matches(" array"), path))
}

/// Of the type that a cursor stands at, which may be `table%ROWTYPE`.
pub fn of_type_at(catalog: &Catalog, mut cursor: Cursor<'_>, path: &[String]) -> Option<Object> {
    cursor.eat_any("SETOF CONSTANT");
    let name = cursor.name().ok()?;
    match cursor.eat_token(&Token::Mod) {
        true => catalog
            .find(&name, path)
            .filter(|_| cursor.at("ROWTYPE"))
            .map(Object::Relation),
        false => catalog.type_object(&name.to_string(), path),
    }
}

fn in_string(catalog: &Catalog, literal: Cursor<'_>, path: &[String]) -> Option<Object> {
    let tokens =
        tokenize_built(string_of(literal.peek())?, literal.span(), literal.dialect).ok()?;
    let name = Cursor::of(&tokens, literal.dialect)?.name().ok()?;
    let sequence = || {
        catalog
            .find_accessory(AccessoryKind::Sequence, &name, path)
            .map(Object::Accessory)
    };
    catalog
        .find(&name, path)
        .map(Object::Relation)
        .or_else(sequence)
}

/// Of a query or an expression.
pub fn of_text(catalog: &Catalog, text: Cursor<'_>, path: &[String]) -> Vec<Object> {
    let accessory = |kind, name: Written| {
        catalog
            .find_accessory(kind, &name, path)
            .map(Object::Accessory)
    };
    let need = |at: Cursor<'_>| {
        let mut next = at.after(1);
        match at.peek() {
            Token::DoubleColon => of_type_at(catalog, next, path),
            Token::SingleQuotedString(_)
                if *next.peek() == Token::DoubleColon && next.nth_is(1, "regclass regtype") =>
            {
                in_string(catalog, at, path)
            }
            Token::Word(_) if at.at("COLLATE") => {
                accessory(AccessoryKind::Collation, next.name().ok()?)
            }
            Token::Word(_) if at.at_any(NAME_TAKERS) => {
                in_string(catalog, next.group().ok()?, path)
            }
            Token::Word(_) if at.at("CAST") => {
                let mut inside = next.group().ok()?;
                inside
                    .skip_past("AS")
                    .then(|| of_type_at(catalog, inside, path))?
            }
            Token::Word(_) if *next.peek() == Token::Mod && next.nth_is(1, "ROWTYPE") => {
                of_type_at(catalog, at, path)
            }
            // `mood 'fine'`
            Token::Word(_) if string_of(next.peek()).is_some() => {
                accessory(AccessoryKind::Type, { at }.name().ok()?)
            }
            Token::Word(_)
            | Token::Comma
            | Token::Period
            | Token::LParen
            | Token::RParen
            | Token::Number(..) => None,
            other => {
                let symbol = other.to_string();
                catalog
                    .operator_routines(&symbol)
                    .filter(|_| COMMON_SYMBOLS.split(' ').all(|it| it != symbol))?;
                accessory(AccessoryKind::Operator, Written::bare(&symbol))
            }
        }
    };
    let mut found = Vec::from_iter(text.at_each_token().filter_map(need));
    found.sort_unstable();
    found.dedup();
    found
}

/// Of a body, which finds them each time that it runs.
pub fn of_code(catalog: &Catalog, code: &Code) -> Vec<Object> {
    let path = &code.setting.search_path;
    let texts = [&code.statements, &code.signature].map(|it| Cursor::of(it, catalog.dialect));
    let mut found = Vec::from_iter(
        texts
            .into_iter()
            .flatten()
            .flat_map(|it| of_text(catalog, it, path)),
    );
    let Some(body) = texts[0].filter(|it| it.mentions("DECLARE")) else {
        return found;
    };
    let top = flow::read(body);
    let mut waiting = Vec::from_iter(&top);
    while let Some(flow) = waiting.pop() {
        match flow {
            Flow::Declaration(it) => found.extend(of_type_at(catalog, it.after(1), path)),
            Flow::Choice(arms) => waiting.extend(arms.iter().flat_map(|it| &it.body)),
            Flow::Loop { body, .. } | Flow::Handler { body, .. } => waiting.extend(body),
            Flow::Routine { body, .. } => waiting.extend(body.iter().flat_map(|it| &it.1)),
            Flow::Statement(_) => {}
        }
    }
    found
}
