//! Reads constraints and the columns of indexes.

use dlx_syntax::Span;
use sqlparser::tokenizer::Token;

use super::column::{is_strict, starts_clause};
use crate::Dialect;
use crate::catalog::{Uniqueness, Written};
use crate::parse::cursor::{Cursor, Read};

/// A constraint as written. Its columns may be defined after it.
pub struct Constraint<'a> {
    pub name: Option<String>,
    pub span: Span,
    pub kind: Kind<'a>,
    /// Whether it is known to hold of all rows.
    pub is_enforced: bool,
}

pub enum Kind<'a> {
    Key(Key<'a>),
    Check(Cursor<'a>),
    /// The expression of a generated column.
    Generated(String, Cursor<'a>),
    /// T-SQL's `DEFAULT value FOR column`.
    Default(String, Cursor<'a>),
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
    /// MySQL and T-SQL may name an index after the keyword.
    pub name: Option<String>,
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
    let is_own = match cursor.dialect {
        Dialect::Mysql => {
            cursor.at_any("KEY INDEX FULLTEXT SPATIAL")
                || cursor.at("VECTOR") && cursor.nth_is(1, "KEY INDEX")
        }
        Dialect::Tsql => cursor.at_any("INDEX DEFAULT"),
        Dialect::Oracle => cursor.at("SUPPLEMENTAL LOG") || cursor.at("SCOPE FOR"),
        _ => false,
    };
    is_exclusion
        || is_own
        || cursor.at("PERIOD FOR")
        || cursor.at_any("CONSTRAINT UNIQUE CHECK")
        || cursor.at_any("PRIMARY FOREIGN")
            && (cursor.nth_is(1, "KEY") || cursor.dialect != Dialect::Oracle)
}

/// Reads `CONSTRAINT name`, if that comes next. MySQL lets the name be left out.
pub fn given_name(cursor: &mut Cursor<'_>) -> Read<Option<String>> {
    let is_named = cursor.eat("CONSTRAINT")
        && (cursor.eat("IF NOT EXISTS") || !cursor.at_any("PRIMARY UNIQUE FOREIGN CHECK"));
    is_named.then(|| cursor.identifier()).transpose()
}

/// SQLite needs no comma between table constraints, so one element may have several.
pub fn table_constraints(mut cursor: Cursor<'_>) -> Read<Vec<Constraint<'_>>> {
    let mut constraints = Vec::new();
    while !cursor.is_done() {
        let name = given_name(&mut cursor)?;
        if cursor.at_any("EXCLUDE PERIOD SUPPLEMENTAL SCOPE CONNECTION") || cursor.at("NOT NULL") {
            break;
        }
        constraints.push(read(&mut cursor, name, None)?);
    }
    Ok(constraints)
}

/// Reads a constraint of a column, or of the table.
pub fn read<'a>(
    cursor: &mut Cursor<'a>,
    mut name: Option<String>,
    column: Option<&str>,
) -> Read<Constraint<'a>> {
    let span = cursor.span();
    let kind = if cursor.eat("CHECK") {
        cursor.eat("NOT FOR REPLICATION");
        Kind::Check(cursor.group()?)
    } else if cursor.eat("PRIMARY KEY") || column.is_some() && cursor.eat("KEY") {
        key(cursor, Uniqueness::Primary, column)?
    } else if cursor.eat("UNIQUE") {
        let uniqueness = null_treatment(cursor);
        key(cursor, uniqueness, column)?
    } else if cursor.eat("FOREIGN KEY") || column.is_some() {
        cursor.eat("IF NOT EXISTS");
        if !cursor.at_group() && !cursor.at("REFERENCES") {
            name = name.or(Some(cursor.identifier()?));
        }
        let columns = cursor.optional_identifiers()?;
        reference(
            cursor,
            if columns.is_empty() {
                Vec::from_iter(column.map(str::to_owned))
            } else {
                columns
            },
        )?
    } else if cursor.eat("DEFAULT") {
        let value = cursor.take_until(|it| {
            it.at("FOR") && !it.nth_is(2, "FOR") && !matches!(it.peek_nth(2), Token::Period)
        });
        cursor.expect("FOR")?;
        Kind::Default(cursor.identifier()?, value)
    } else if cursor.at_any("KEY INDEX FULLTEXT SPATIAL VECTOR") {
        cursor.eat_any("FULLTEXT SPATIAL VECTOR");
        key(cursor, Uniqueness::None, None)?
    } else {
        return cursor.expected("PRIMARY KEY, UNIQUE, FOREIGN KEY or CHECK");
    };
    let is_enforced = skip_attributes(cursor)?;
    Ok(Constraint {
        name,
        span,
        kind,
        is_enforced,
    })
}

/// Passes what may follow any constraint, and gives whether the constraint is known to hold.
pub fn skip_attributes(cursor: &mut Cursor<'_>) -> Read<bool> {
    if !is_strict(cursor.dialect) {
        let attributes = cursor.take_until(starts_clause);
        return Ok(!(attributes.has("DISABLE")
            || attributes.has("NOVALIDATE")
            || attributes.has("NOT ENFORCED")));
    }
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
    // To SQL Server, two NULLs are duplicates.
    match cursor.eat("NULLS NOT DISTINCT") || cursor.dialect == Dialect::Tsql {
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
    let mut uniqueness = uniqueness;
    let mut name = None;
    if !is_strict(cursor.dialect) {
        cursor.eat_any("KEY INDEX");
        cursor.eat("IF NOT EXISTS");
        let is_option = |it: &Cursor<'_>| {
            it.at_any("CLUSTERED NONCLUSTERED HASH COLUMNSTORE USING BTREE RTREE UNIQUE")
        };
        if column.is_none() && !cursor.at_group() && !is_option(cursor) {
            name = Some(cursor.identifier()?);
        }
        while is_option(cursor) && (column.is_none() || !cursor.at_any("USING UNIQUE")) {
            if cursor.take(1).at("UNIQUE") {
                uniqueness = Uniqueness::NullsNotDistinct;
            }
        }
    }
    let mut key = match column.filter(|_| is_strict(cursor.dialect) || !cursor.at_group()) {
        None if uniqueness == Uniqueness::None && !cursor.at_group() => Key {
            elements: Vec::new(),
            ..column_key("", uniqueness, *cursor)
        },
        None => key_columns(cursor, uniqueness)?,
        Some(column) => column_key(column, uniqueness, *cursor),
    };
    key.is_partial = cursor.at("WHERE");
    cursor.eat_any("ASC DESC");
    Ok(Kind::Key(Key { name, ..key }))
}

fn column_key<'a>(column: &str, uniqueness: Uniqueness, mut at: Cursor<'a>) -> Key<'a> {
    Key {
        name: None,
        uniqueness,
        elements: vec![Element {
            column: Some(column.to_owned()),
            label: column.to_owned(),
            compares_otherwise: false,
        }],
        included: Vec::new(),
        is_partial: false,
        bars_rowid: at.at("DESC"),
        text: at.take(0),
    }
}

/// The constraint that MySQL's SERIAL implies.
pub fn unique_column<'a>(column: &str, at: Cursor<'a>) -> Constraint<'a> {
    let kind = Kind::Key(column_key(column, Uniqueness::Unique, at));
    Constraint {
        name: None,
        span: at.span(),
        kind,
        is_enforced: true,
    }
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
        name: None,
        uniqueness,
        elements,
        included,
        is_partial: false,
        bars_rowid: false,
        text: text.up_to(cursor),
    })
}

pub fn element(mut cursor: Cursor<'_>) -> Element {
    let name = cursor.identifier().ok();
    // Where a prefix is unique, so is the whole.
    if cursor.dialect == Dialect::Mysql && name.is_some() && cursor.at_group() {
        cursor.skip();
    }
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
        } else if cursor.nth_is(2, "CASCADE SET RESTRICT NO") && cursor.eat("ON UPDATE") {
            &mut on_update
        } else if cursor.eat("MATCH") {
            cursor.skip();
            continue;
        } else {
            // To MySQL the two are the same, and its dumps leave one or the other out.
            let plain = |action| {
                if cursor.dialect == Dialect::Mysql && action == "no_action" {
                    "restrict"
                } else {
                    action
                }
            };
            return Ok(Kind::Foreign {
                columns,
                parent,
                parent_columns,
                on_delete: plain(on_delete),
                on_update: plain(on_update),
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
