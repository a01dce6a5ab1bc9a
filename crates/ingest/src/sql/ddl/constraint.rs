//! Reads constraints and the columns of indexes.

use dlx_syntax::Span;
use sqlparser::tokenizer::Token;

use crate::sql::Dialect;
use crate::sql::catalog::{Uniqueness, Written};
use crate::sql::tokens::{Cursor, Read};

/// A constraint as written. Its columns may be defined after it.
pub struct Constraint<'a> {
    pub name: Option<String>,
    pub span: Span,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    Key(Key<'a>),
    /// `UNIQUE USING INDEX name`
    KeyFromIndex(Uniqueness, String),
    Foreign {
        columns: Vec<String>,
        parent: Written,
        parent_columns: Vec<String>,
        on_delete: &'static str,
        on_update: &'static str,
    },
}

pub struct Key<'a> {
    pub uniqueness: Uniqueness,
    pub elements: Vec<Element>,
    pub included: Vec<String>,
    pub is_partial: bool,
    /// In SQLite, `id INTEGER PRIMARY KEY DESC` is not the rowid.
    pub bars_rowid: bool,
    /// Its text, for the columns that expressions and a predicate mention.
    pub text: Cursor<'a>,
}

pub struct Element {
    /// `None` for an expression.
    pub column: Option<String>,
    /// Its part in a generated name: its column, its function, or `expr`.
    pub label: String,
    /// Whether it has a collation or an operator class of its own.
    pub compares_otherwise: bool,
}

impl Constraint<'_> {
    pub fn is_primary(&self) -> bool {
        matches!(&self.kind, Kind::Key(key) if key.uniqueness == Uniqueness::Primary)
    }

    pub fn bars_rowid(&self) -> bool {
        matches!(&self.kind, Kind::Key(key) if key.bars_rowid)
    }
}

pub fn starts_table_constraint(cursor: &Cursor<'_>) -> bool {
    let is_exclusion =
        cursor.at("EXCLUDE USING") || cursor.at("EXCLUDE") && *cursor.peek_nth(1) == Token::LParen;
    is_exclusion || cursor.at_any("CONSTRAINT PRIMARY UNIQUE FOREIGN CHECK")
}

/// Reads `CONSTRAINT name`, if that comes next.
pub fn given_name(cursor: &mut Cursor<'_>) -> Read<Option<String>> {
    let is_named = cursor.eat("CONSTRAINT");
    is_named.then(|| cursor.identifier()).transpose()
}

/// SQLite needs no comma between table constraints, so one element may have several.
pub fn table_constraints(mut cursor: Cursor<'_>) -> Read<Vec<Constraint<'_>>> {
    let mut constraints = Vec::new();
    while !cursor.is_done() {
        let name = given_name(&mut cursor)?;
        if cursor.at("EXCLUDE") {
            break;
        }
        constraints.extend(read(&mut cursor, name, None)?);
    }
    Ok(constraints)
}

/// Reads a constraint of a column, or of the table. A CHECK gives none.
pub fn read<'a>(
    cursor: &mut Cursor<'a>,
    name: Option<String>,
    column: Option<&str>,
) -> Read<Option<Constraint<'a>>> {
    let span = cursor.span();
    let kind = if cursor.eat("CHECK") {
        cursor.group()?;
        None
    } else if cursor.eat("PRIMARY KEY") {
        Some(key(cursor, Uniqueness::Primary, column)?)
    } else if cursor.eat("UNIQUE") {
        let uniqueness = null_treatment(cursor);
        Some(key(cursor, uniqueness, column)?)
    } else if let Some(column) = column {
        Some(reference(cursor, vec![column.to_owned()])?)
    } else if cursor.eat("FOREIGN KEY") {
        let columns = cursor.identifiers()?;
        Some(reference(cursor, columns)?)
    } else {
        return cursor.expected("PRIMARY KEY, UNIQUE, FOREIGN KEY or CHECK");
    };
    let is_enforced = skip_attributes(cursor)?;
    let kind = kind.filter(|kind| is_enforced || matches!(kind, Kind::Foreign { .. }));
    Ok(kind.map(|kind| Constraint { name, span, kind }))
}

/// Passes what may follow any constraint, and gives whether the constraint is known to hold.
pub fn skip_attributes(cursor: &mut Cursor<'_>) -> Read<bool> {
    let mut holds = true;
    loop {
        if cursor.eat("NOT VALID") || cursor.eat("NOT ENFORCED") {
            holds = false;
        } else if cursor.eat("WITH") {
            cursor.group()?;
        } else if cursor.eat("ON CONFLICT")
            || cursor.eat("INITIALLY")
            || cursor.eat("USING INDEX TABLESPACE")
        {
            cursor.skip();
        } else if !(cursor.eat_any("DEFERRABLE ENFORCED AUTOINCREMENT")
            || cursor.eat("NOT DEFERRABLE")
            || cursor.eat("NO INHERIT"))
        {
            return Ok(holds);
        }
    }
}

pub fn null_treatment(cursor: &mut Cursor<'_>) -> Uniqueness {
    cursor.eat("NULLS DISTINCT");
    match cursor.eat("NULLS NOT DISTINCT") {
        true => Uniqueness::NullsNotDistinct,
        false => Uniqueness::Unique,
    }
}

fn key<'a>(
    cursor: &mut Cursor<'a>,
    uniqueness: Uniqueness,
    column: Option<&str>,
) -> Read<Kind<'a>> {
    if column.is_none() && cursor.eat("USING INDEX") {
        return Ok(Kind::KeyFromIndex(uniqueness, cursor.identifier()?));
    }
    let mut key = match column {
        None => key_columns(cursor, uniqueness)?,
        Some(column) => Key {
            uniqueness,
            elements: vec![Element {
                column: Some(column.to_owned()),
                label: column.to_owned(),
                compares_otherwise: false,
            }],
            included: Vec::new(),
            is_partial: false,
            bars_rowid: cursor.at("DESC"),
            text: *cursor,
        },
    };
    key.text.tokens = &[];
    cursor.eat_any("ASC DESC");
    Ok(Kind::Key(key))
}

pub fn key_columns<'a>(cursor: &mut Cursor<'a>, uniqueness: Uniqueness) -> Read<Key<'a>> {
    let text = *cursor;
    let elements = cursor.group()?.list().into_iter().map(element).collect();
    let included = if cursor.eat("INCLUDE") {
        cursor.identifiers()?
    } else {
        Vec::new()
    };
    Ok(Key {
        uniqueness,
        elements,
        included,
        is_partial: false,
        bars_rowid: false,
        text,
    })
}

fn element(mut cursor: Cursor<'_>) -> Element {
    let name = cursor.identifier().ok();
    let mut compares_otherwise = cursor.eat("COLLATE") && cursor.name().is_ok();
    let is_ending = |it: &Cursor<'_>| it.is_done() || it.at_any("ASC DESC NULLS AUTOINCREMENT");
    if !is_ending(&cursor) && cursor.dialect == Dialect::Postgres && !cursor.at("WITHOUT") {
        compares_otherwise |= cursor.name().is_ok();
    }
    Element {
        label: name.clone().unwrap_or_else(|| "expr".to_owned()),
        column: name.filter(|_| is_ending(&cursor)),
        compares_otherwise,
    }
}

fn reference<'a>(cursor: &mut Cursor<'a>, columns: Vec<String>) -> Read<Kind<'a>> {
    const ACTIONS: [(&str, &str); 5] = [
        ("CASCADE", "cascade"),
        ("SET NULL", "set_null"),
        ("SET DEFAULT", "set_default"),
        ("RESTRICT", "restrict"),
        ("NO ACTION", "no_action"),
    ];
    cursor.expect("REFERENCES")?;
    let parent = cursor.name()?;
    let parent_columns = if cursor.at_group() {
        cursor.identifiers()?
    } else {
        Vec::new()
    };
    let (mut on_delete, mut on_update) = ("no_action", "no_action");
    loop {
        let action = if cursor.eat("ON DELETE") {
            &mut on_delete
        } else if cursor.eat("ON UPDATE") {
            &mut on_update
        } else if cursor.eat("MATCH") {
            cursor.skip();
            continue;
        } else {
            return Ok(Kind::Foreign {
                columns,
                parent,
                parent_columns,
                on_delete,
                on_update,
            });
        };
        match ACTIONS.iter().find(|(phrase, _)| cursor.eat(phrase)) {
            Some((_, name)) => *action = name,
            None => return cursor.expected("an action, such as CASCADE"),
        }
        if cursor.at_group() {
            cursor.skip();
        }
    }
}
