//! Reads what a foreign key refers to.

use super::constraint::Reference;
use super::harmless;
use crate::parse::cursor::{Cursor, Read};

/// The columns of a foreign key, or those that it refers to. The last may have PERIOD before it.
pub fn referring_columns(cursor: &mut Cursor<'_>) -> Read<Vec<String>> {
    let name = |it: Cursor<'_>| {
        it.after(usize::from(it.at("PERIOD") && it.tokens.len() > 1))
            .identifier()
    };
    cursor.group()?.list().into_iter().map(name).collect()
}

pub fn reference(cursor: &mut Cursor<'_>, columns: Vec<String>) -> Read<Reference> {
    let no_action = cursor.dialect.ddl().keys.no_action;
    let actions = [
        ("CASCADE", "cascade"),
        ("SET NULL [()]", "set_null"),
        ("SET DEFAULT [()]", "set_default"),
        ("RESTRICT", "restrict"),
        ("NO ACTION", no_action),
    ];
    cursor.expect("REFERENCES")?;
    let parent = cursor.name()?;
    let parent_columns = cursor
        .at_group()
        .then(|| referring_columns(cursor))
        .transpose()?;
    let (mut on_delete, mut on_update) = (no_action, no_action);
    loop {
        let action = if cursor.eat("ON DELETE") {
            &mut on_delete
        } else if cursor.nth_is(2, "CASCADE SET RESTRICT NO") && cursor.eat("ON UPDATE") {
            &mut on_update
        } else if harmless::eat(cursor, "MATCH _") {
            continue;
        } else {
            let parent_columns = parent_columns.unwrap_or_default();
            return Ok(Reference {
                columns,
                parent,
                parent_columns,
                on_delete,
                on_update,
            });
        };
        match actions
            .iter()
            .find(|(pattern, _)| harmless::eat(cursor, pattern))
        {
            Some((_, name)) => *action = name,
            None => return cursor.expected("an action, such as CASCADE"),
        }
    }
}
