//! Items of FROM with syntax of their own, respelled as plain table functions.

use sqlparser::tokenizer::Token;

use super::repair::loose_arguments;
use super::respell::respelled;
use super::{Builder, marker};
use crate::Dialect;
use crate::parse::cursor::Cursor;

/// If such an item comes next, passes it and writes its respelling.
pub fn respell(out: &mut Builder, rest: &mut Cursor<'_>) -> Option<()> {
    let mut ahead = *rest;
    if rest.dialect == Dialect::Postgres && ahead.eat("ROWS FROM") {
        let calls = ahead.group().ok()?.list();
        out.name(marker::ROWS_FROM).words("(");
        for mut call in calls {
            let function = call.take_until(|it| it.at("AS"));
            match call.eat("AS") {
                true => with_columns(out, call.group().unwrap_or(call), function),
                false => out.tokens.extend(respelled(function)),
            }
            out.words(",");
        }
        out.words("NULL )");
    } else if ahead.eat_any("JSON_TABLE XMLTABLE") {
        let mut inside = ahead.group().ok()?;
        let arguments = inside.take_until(|it| it.at("COLUMNS"));
        inside.eat("COLUMNS");
        with_columns(out, { inside }.group().unwrap_or(inside), arguments);
    } else if rest.dialect == Dialect::Tsql && ahead.eat_any("OPENJSON OPENXML") {
        let arguments = ahead.group().ok()?;
        ahead.eat("WITH").then_some(())?;
        with_columns(out, ahead.group().ok()?, arguments);
    } else if rest.dialect == Dialect::Tsql && ahead.eat_any("OPENROWSET OPENQUERY OPENDATASOURCE")
    {
        ahead.group().ok()?;
        out.copy(rest.take(1)).words("( )");
    } else if rest.dialect == Dialect::Tsql
        && ahead.eat_any("CONTAINSTABLE FREETEXTTABLE CHANGETABLE")
    {
        let table = *ahead.group().ok()?.list().first()?;
        let table = table.after(usize::from(rest.at("CHANGETABLE")));
        out.copy(rest.take(1)).words("(").copy(table).words(")");
    } else if rest.dialect == Dialect::Oracle && ahead.eat("TABLE") && ahead.after(1).at("SELECT") {
        out.words("TABLE ( (")
            .tokens
            .extend(respelled(ahead.group().ok()?));
        out.words(") )");
    } else {
        return None;
    }
    *rest = ahead;
    Some(())
}

fn with_columns(out: &mut Builder, definitions: Cursor<'_>, arguments: Cursor<'_>) {
    out.name(marker::COLUMNS).words("( ( NULL");
    for name in column_names(definitions) {
        out.words(",").token(Token::SingleQuotedString(name));
    }
    out.words(") ,").name(marker::MAYBE);
    let tokens = respelled(arguments);
    loose_arguments(
        out,
        Cursor::new(&tokens, arguments.dialect, arguments.span()),
        0,
    );
    out.words(")");
}

fn column_names(definitions: Cursor<'_>) -> Vec<String> {
    let mut names = Vec::new();
    let mut waiting = definitions.list();
    waiting.reverse();
    while let Some(mut definition) = waiting.pop() {
        if definition.at("NESTED") && definition.skip_past("COLUMNS") {
            waiting.extend(
                definition
                    .group()
                    .into_iter()
                    .flat_map(|it| it.list().into_iter().rev()),
            );
        } else {
            names.extend(definition.identifier());
        }
    }
    names
}
