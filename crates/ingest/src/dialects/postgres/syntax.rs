//! How PostgreSQL is written.

use sqlparser::tokenizer::Token;

use crate::dialects::syntax::{BASE, Bodies, Changes, Execute, Set, Syntax, Words};
use crate::parse::cursor::is_any;
use crate::parse::marker;
use crate::parse::operators::Level::*;
use crate::parse::respell::{Clause, Site, calls, tables};
use crate::parse::tokenize::{Piece, Replacement, range_as_list};
use crate::script::scanner::{Lexer, is_word_char};

pub const SYNTAX: Syntax = Syntax {
    nearest: || &sqlparser::dialect::PostgreSqlDialect {},
    operators: &[
        Prefix("VARIADIC"),
        Left("OR"),
        Left("AND"),
        Prefix("NOT"),
        Postfix("ISNULL, NOTNULL, IS DOCUMENT, IS NOT DOCUMENT"),
        Left("IS"),
        Left("=, <>, <, <=, >, >="),
        Left("BETWEEN, IN, LIKE, ILIKE, SIMILAR TO"),
        Left("other, OPERATOR, ||, |, &, <<, >>, ->, ->>, ~, ~*, !~, !~*, ~~, ~~*, !~~, !~~*"),
        Prefix("other, ~, @, |/, ||/, !!, #, @@, @-@, ?-, ?|"),
        Left("+, -"),
        Left("*, /, %"),
        Left("^"),
        Postfix("AT LOCAL"),
        Left("AT TIME ZONE"),
        Left("COLLATE"),
        Prefix("+, -"),
        Left("::, OVERLAPS"),
    ],
    rewordings: &[psql_variable, range_as_list, literals],
    respellings: &[
        expressions,
        table_functions,
        tables::nameless_alias,
        calls::xml_labels,
    ],
    words: Words {
        interval_may_be_name: true,
        ..BASE.words
    },
    changes: Changes {
        dots_mean_fields: true,
        ..BASE.changes
    },
    bodies: Bodies {
        has_declare_sections: true,
        loop_openers: "LOOP",
        expressions_are_selects: true,
        equals_assigns: true,
        set: Set::Setting,
        execute: Execute::Text,
        ..BASE.bodies
    },
    ..BASE
};

/// `:name`, `:'name'` and `:"name"`. Without a value, only what must be a name is taken for one.
pub fn psql_variable<'a>(piece: &Piece<'a, '_>) -> Option<Replacement<'a>> {
    let after = piece
        .rest
        .strip_prefix(':')
        .filter(|_| !piece.before.ends_with(':'))?;
    let quote = ["\"", "'"]
        .into_iter()
        .find(|it| after.starts_with(it))
        .unwrap_or("");
    let (length, value) = piece.variable(1 + quote.len(), quote)?;
    let name = after[quote.len()..].split(|c| !is_word_char(c)).next()?;
    let has_value = piece.settings.variables.contains_key(&name.to_lowercase());
    let is_name = quote == "\"" || quote.is_empty() && piece.rest[length..].starts_with('.');
    (has_value || is_name).then(|| (length, format!("{quote}{value}{quote}").into()))
}

fn literals<'a>(piece: &Piece<'a, '_>) -> Option<Replacement<'a>> {
    if piece.lexeme.is("U") && piece.rest[1..].starts_with("&\"") {
        return unicode_name(piece);
    }
    (piece.settings.flips_escapes && piece.is_quoted('\'')).then_some(())?;
    piece.with(format!(" E{}", piece.lexeme.text))
}

/// `U&"d\0061ta"`
fn unicode_name<'a>(piece: &Piece<'a, '_>) -> Option<Replacement<'a>> {
    let quoted = Lexer::new(&piece.rest[2..], piece.dialect).next()?.text;
    let (mut name, mut left) = (String::new(), quoted);
    while let Some((before, escape)) = left.split_once('\\') {
        let digits = match escape.as_bytes().first()? {
            b'\\' => 1..1,
            b'+' => 1..7,
            _ => 0..4,
        };
        left = escape.get(digits.end..)?;
        name += before;
        name.push(match digits.is_empty() {
            true => '\\',
            false => char::from_u32(u32::from_str_radix(escape.get(digits)?, 16).ok()?)?,
        });
    }
    Some((2 + quoted.len(), (name + left).into()))
}

fn expressions(site: &mut Site<'_, '_>) -> Option<()> {
    let rest = site.rest;
    match (site.previous, rest.peek(), rest.peek_nth(1)) {
        (Token::RParen | Token::RBracket, Token::Period, Token::Mul) => {
            site.out.words(".").name(marker::ALL_FIELDS);
            site.put(2, "")
        }
        _ if is_any(site.caller, "normalize") && rest.at_any("NFC NFD NFKC NFKD") => {
            site.put_as_string(1)
        }
        _ if rest.at("COLLATION FOR") => site.put(2, "pg_collation_for"),
        (Token::Period, ..) => None,
        _ => site.join_symbols("*= *<> *< *<= *> *>="),
    }
}

fn table_functions(site: &mut Site<'_, '_>) -> Option<()> {
    site.rest.eat("ROWS FROM").then_some(())?;
    let calls = site.rest.group().ok()?.list();
    site.out.name(marker::ROWS_FROM).words("(");
    for mut call in calls {
        let function = call.take_until(|it| it.at("AS"));
        match call.eat("AS") {
            true => tables::with_columns(site, tables::column_names(call.group().ok()?), function)?,
            false => _ = site.write(function, Clause::None),
        }
        site.out.words(",");
    }
    site.put(0, "NULL )")
}
