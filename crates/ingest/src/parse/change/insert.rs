//! INSERT and REPLACE, with their upserts.

use sqlparser::tokenizer::Token;

use super::{Action, Change, Pairing, target};
use crate::parse::cursor::{Cursor, Read};
use crate::parse::{self, Builder};

/// Oracle's `INSERT ALL WHEN … THEN INTO … INTO … SELECT …`.
pub fn into_several(mut cursor: Cursor<'_>) -> Read<Vec<Change>> {
    cursor.take(1);
    let mut clauses = cursor.take_until(|it| it.at_any("SELECT WITH"));
    let mut source = Builder::at(&cursor);
    source.words("(").copy(cursor).words(")");
    let mut changes = Vec::new();
    while !clauses.is_done() {
        let mut change = Change {
            from: parse::tables(source.cursor(&cursor))?,
            ..Change::default()
        };
        if clauses.eat("WHEN") {
            change.filter(clauses.take_until(|it| it.at("THEN")))?;
        }
        clauses.eat_any("THEN ELSE");
        clauses.expect("INTO")?;
        let mut into = clauses.take_until(|it| it.at_any("WHEN ELSE INTO"));
        change.target = Some(target(&mut into, "VALUES")?);
        let columns = into.optional_identifiers()?;
        change.add_rows(
            columns,
            if into.is_done() { cursor } else { into },
            Pairing::ByPosition,
        )?;
        changes.push(change);
    }
    Ok(changes)
}

/// The column of `t.c`, or of `c.field` or `c[1]` where dots mean fields.
fn column_of(item: &mut Cursor<'_>) -> Read<String> {
    let mut parts = item.path()?;
    let is_first = item.dialect.syntax().changes.dots_mean_fields;
    Ok(parts.swap_remove(if is_first { 0 } else { parts.len() - 1 }))
}

/// The list of columns that comes next, if one does.
pub fn listed_columns(cursor: &mut Cursor<'_>) -> Read<Vec<String>> {
    match cursor.at_group() && !cursor.at_query() {
        true => cursor.group()?.list().iter_mut().map(column_of).collect(),
        false => Ok(Vec::new()),
    }
}

fn ends_rows(it: &Cursor<'_>) -> bool {
    it.at("ON CONFLICT")
        || it.at("ON DUPLICATE")
        || it.at_any("RETURNING RETURN")
        || it.at("LOG ERRORS")
}

impl Change {
    pub(super) fn insert(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        cursor.eat("INTO");
        let follows = "VALUES VALUE SELECT WITH DEFAULT SET OUTPUT OVERRIDING EXEC EXECUTE TABLE BY FROM REPLACE IF";
        let start = cursor;
        self.target = Some(target(&mut cursor, follows)?);
        self.fixed_partition(start.up_to(&cursor))?;
        cursor.eat("IF NOT EXISTS");
        let pairing = if cursor.eat("BY NAME") {
            Pairing::ByName
        } else {
            Pairing::ByPosition
        };
        cursor.eat("BY POSITION");
        let columns = listed_columns(&mut cursor)?;
        if cursor.eat("OVERRIDING") {
            cursor.take(2);
        } else if cursor.eat("REPLACE USING") {
            self.actions.push(Action::Delete(Vec::new()));
            self.joined_by = cursor.identifiers()?;
        } else if cursor.eat("REPLACE WHERE") {
            self.actions.push(Action::Delete(Vec::new()));
            self.filter(cursor.take_until(|it| it.at_any("SELECT WITH VALUES TABLE")))?;
        }
        while cursor.eat("OUTPUT") {
            self.output(
                cursor.take_until(|it| it.at_any("VALUES SELECT DEFAULT EXEC EXECUTE OUTPUT")),
            )?;
        }
        let mut rows = cursor.take_until(ends_rows);
        self.proposed.push("excluded".to_owned());
        if rows.at_any("VALUES VALUE SET") {
            let values = rows.take_until(|it| it.at("AS"));
            if rows.eat("AS") {
                self.proposed.push(rows.identifier()?);
                self.proposed_columns = rows.optional_identifiers()?;
            }
            rows = values;
        }
        self.add_rows(columns, rows, pairing)?;
        while cursor.eat("ON") {
            self.upsert(cursor.take_until(ends_rows))?;
        }
        self.clauses(cursor)
    }

    /// `PARTITION (day = value, hour)` after the target sets the columns that it gives values.
    fn fixed_partition(&mut self, mut target: Cursor<'_>) -> Read<()> {
        if !target.skip_past("PARTITION") {
            return Ok(());
        }
        for mut item in target.group().map(Cursor::list).unwrap_or_default() {
            if *item.peek_nth(1) == Token::Eq {
                let column = item.identifier()?;
                let mut value = Builder::at(&item);
                value.words("SELECT").copy(item.after(1));
                self.fixed_columns.push(column.clone());
                self.add_rows(vec![column], value.cursor(&item), Pairing::ByPosition)?;
            }
        }
        Ok(())
    }

    /// What follows the ON of ON CONFLICT or of ON DUPLICATE KEY.
    fn upsert(&mut self, mut clause: Cursor<'_>) -> Read<()> {
        if clause.eat("CONFLICT") && clause.at_group() {
            for key in clause.group()?.list() {
                // An operator class or a direction may follow.
                let bare = { key }.take(key.tokens.len().saturating_sub(1));
                self.filter(key).or_else(|_| self.filter(bare))?;
            }
        }
        if clause.eat("WHERE") {
            self.filter(clause.take_until(|it| it.at("DO")))?;
        }
        match clause.skip_past("UPDATE") {
            true => self.set_and_where(clause),
            false => Ok(()),
        }
    }

    pub(super) fn add_rows(
        &mut self,
        mut columns: Vec<String>,
        mut rows: Cursor<'_>,
        pairing: Pairing,
    ) -> Read<()> {
        let mut query = Builder::at(&rows);
        if rows.eat("SET") {
            query.words("SELECT");
            for (nth, mut item) in rows.list().into_iter().enumerate() {
                columns.push(column_of(&mut item)?);
                item.take(1);
                query.words(if nth > 0 { "," } else { "" }).copy(item);
            }
        } else if rows.eat_any("VALUES VALUE") {
            match rows.at_group() || rows.at("ROW") || !rows.dialect.syntax().changes.sets_rows {
                true => query.words("VALUES").copy(rows),
                // A record, or an element of a collection.
                false => query.words("SELECT").copy(rows.take(1)).words(". *"),
            };
        } else if !rows.at_any("DEFAULT EXEC EXECUTE") {
            query.copy(rows);
        }
        let rows = (!query.tokens.is_empty())
            .then(|| parse::query(query.cursor(&rows)))
            .transpose()?;
        self.actions.push(Action::Insert {
            columns,
            rows: rows.map(Box::new),
            pairing,
        });
        Ok(())
    }
}
