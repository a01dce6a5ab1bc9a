//! Keys, foreign keys and indexes.

use dlx_syntax::Span;
use sqlparser::tokenizer::Token;

use super::{Modifiers, Replay};
use crate::sql::Dialect;
use crate::sql::catalog::{
    ColumnId, ForeignKey, Index, Name, Relation, RelationId, Uniqueness, Written,
};
use crate::sql::dialect::{MAX_NAME_BYTES, clip};
use crate::sql::tokens::{Cursor, Read, Unreadable};
use crate::sql::types::Slack;

/// A constraint as written. Its columns may be defined after it.
pub struct Constraint<'a> {
    name: Option<String>,
    span: Span,
    kind: Kind<'a>,
}

enum Kind<'a> {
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

struct Key<'a> {
    uniqueness: Uniqueness,
    elements: Vec<Element>,
    included: Vec<String>,
    is_partial: bool,
    /// In SQLite, `id INTEGER PRIMARY KEY DESC` is not the rowid.
    bars_rowid: bool,
    /// Its text, for the columns that expressions and a predicate mention.
    text: Cursor<'a>,
}

struct Element {
    /// `None` for an expression.
    column: Option<String>,
    /// Whether it has a collation or an operator class of its own.
    compares_otherwise: bool,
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

/// SQLite needs no comma between table constraints, so one element may have several.
pub fn table_constraints(mut cursor: Cursor<'_>) -> Read<Vec<Constraint<'_>>> {
    let mut constraints = Vec::new();
    while !cursor.is_done() {
        let name = cursor
            .eat("CONSTRAINT")
            .then(|| cursor.identifier())
            .transpose()?;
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

fn null_treatment(cursor: &mut Cursor<'_>) -> Uniqueness {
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

fn key_columns<'a>(cursor: &mut Cursor<'a>, uniqueness: Uniqueness) -> Read<Key<'a>> {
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

fn column_id(table: &Relation, name: &str, span: Span) -> Read<ColumnId> {
    let missing = || {
        Unreadable::new(
            span,
            format!("`{}` has no column `{name}`", table.name.name),
        )
    };
    table
        .column(name)
        .map(|column| column.id)
        .ok_or_else(missing)
}

/// PostgreSQL's name for an unnamed constraint or index, which a later statement may use.
fn generated_name(
    table: &str,
    columns: &[&str],
    label: &str,
    is_taken: impl Fn(&str) -> bool,
) -> String {
    let columns = columns.join("_");
    let candidate = |attempt: usize| {
        let label = if attempt == 0 {
            label.to_owned()
        } else {
            format!("{label}{attempt}")
        };
        let room = MAX_NAME_BYTES - label.len() - 1 - usize::from(!columns.is_empty());
        let (mut first, mut second) = (table.len(), columns.len());
        while first + second > room {
            *if first > second {
                &mut first
            } else {
                &mut second
            } -= 1;
        }
        let parts = [clip(table, first), clip(&columns, second), &label];
        parts
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join("_")
    };
    (0..)
        .map(candidate)
        .find(|name| !is_taken(name))
        .unwrap_or_default()
}

impl Replay {
    pub(super) fn index_name(
        &self,
        table: &Relation,
        columns: &[&str],
        uniqueness: Uniqueness,
        is_constraint: bool,
    ) -> String {
        let (columns, label) = match uniqueness {
            Uniqueness::Primary => (&[][..], "pkey"),
            _ => (columns, if is_constraint { "key" } else { "idx" }),
        };
        let is_taken = |name: &str| table.indexes.iter().any(|index| index.name == name);
        generated_name(&table.name.name, columns, label, is_taken)
    }

    fn index(
        &self,
        table: &Relation,
        name: Option<String>,
        key: &Key<'_>,
        is_constraint: bool,
        span: Span,
    ) -> Read<Index> {
        let resolve = |it: &Element| {
            it.column
                .as_ref()
                .map(|name| column_id(table, name, span))
                .transpose()
        };
        let columns: Vec<_> = key.elements.iter().map(resolve).collect::<Read<_>>()?;
        let names = key
            .elements
            .iter()
            .map(|it| it.column.as_deref().unwrap_or("expr"));
        let names: Vec<_> = names
            .chain(key.included.iter().map(String::as_str))
            .collect();
        let words = (0..key.text.tokens.len()).filter_map(|at| {
            Cursor::new(&key.text.tokens[at..], key.text.dialect, span)
                .identifier()
                .ok()
        });
        let mentioned = words.chain(names.iter().map(|&name| name.to_owned()));
        let is_finer = |it: &Element| {
            let column = it.column.as_ref().and_then(|name| table.column(name));
            it.compares_otherwise
                && column.is_some_and(|column| column.sql_type.slack != Slack::None)
        };
        Ok(Index {
            name: name
                .unwrap_or_else(|| self.index_name(table, &names, key.uniqueness, is_constraint)),
            is_constraint,
            uniqueness: key.uniqueness,
            columns,
            mentions: mentioned
                .filter_map(|name| Some(table.column(&name)?.id))
                .collect(),
            is_partial: key.is_partial,
            is_finer: key.elements.iter().any(is_finer),
        })
    }

    pub(super) fn add_constraint(
        &self,
        table: &mut Relation,
        constraint: Constraint<'_>,
        merges_repeats: bool,
    ) -> Read<()> {
        let Constraint { name, span, kind } = constraint;
        match kind {
            Kind::Key(key) => {
                if key.uniqueness == Uniqueness::Primary && table.primary_key().is_some() {
                    return Err(Unreadable::new(span, "the table already has a primary key"));
                }
                let index = self.index(table, name, &key, true, span)?;
                let is_repeat = index.uniqueness == Uniqueness::Unique
                    && table
                        .indexes
                        .iter()
                        .any(|it| it.is_constraint && !it.is_finer && it.columns == index.columns);
                if !(is_repeat && merges_repeats) {
                    table.indexes.push(index);
                }
            }
            Kind::KeyFromIndex(uniqueness, index) => {
                let missing = || Unreadable::new(span, format!("there is no index `{index}`"));
                let found = table
                    .indexes
                    .iter_mut()
                    .find(|it| it.name == index)
                    .ok_or_else(missing)?;
                (found.name, found.is_constraint) = (name.unwrap_or(index), true);
                if uniqueness == Uniqueness::Primary {
                    found.uniqueness = uniqueness;
                }
            }
            Kind::Foreign {
                columns,
                parent,
                parent_columns,
                on_delete,
                on_update,
            } => {
                let names: Vec<_> = columns.iter().map(String::as_str).collect();
                let is_taken = |name: &str| table.foreign_keys.iter().any(|key| key.name == name);
                let key = ForeignKey {
                    name: name.unwrap_or_else(|| {
                        generated_name(&table.name.name, &names, "fkey", is_taken)
                    }),
                    columns: names
                        .iter()
                        .map(|name| column_id(table, name, span))
                        .collect::<Read<_>>()?,
                    parent: self.parent_name(parent, &table.name),
                    parent_columns,
                    on_delete,
                    on_update,
                };
                table.foreign_keys.push(key);
            }
        }
        if self.catalog.dialect == Dialect::Postgres {
            let key = table
                .primary_key()
                .map(|it| it.columns.clone())
                .unwrap_or_default();
            table
                .columns
                .iter_mut()
                .for_each(|it| it.not_null |= key.contains(&Some(it.id)));
        }
        Ok(())
    }

    fn parent_name(&self, parent: Written, child: &Name) -> Name {
        let exists = |name: &Name| name == child || self.catalog.named(name).is_some();
        let found = self
            .catalog
            .meanings(&parent, &self.search_path)
            .find(exists);
        found.unwrap_or_else(|| self.catalog.qualify(parent, &self.search_path))
    }

    pub(super) fn create_index(
        &mut self,
        mut cursor: Cursor<'_>,
        modifiers: Modifiers,
    ) -> Read<()> {
        cursor.eat("CONCURRENTLY");
        let may_exist = cursor.eat("IF NOT EXISTS");
        let at_name = cursor;
        let name = (!cursor.at("ON"))
            .then(|| cursor.name())
            .transpose()?
            .map(|it| it.name);
        cursor.expect("ON")?;
        cursor.eat("ONLY");
        let id = self.existing(&mut cursor)?;
        let schema = Some(self.catalog[id].name.schema.clone());
        if let Some(name) = name.clone()
            && self.find_index(&Written { schema, name }).is_some()
        {
            return if may_exist {
                Ok(())
            } else {
                at_name.fail("an index of this name already exists")
            };
        }
        if cursor.eat("USING") {
            cursor.skip();
        }
        let mut key = key_columns(&mut cursor, Uniqueness::None)?;
        if modifiers.unique {
            key.uniqueness = null_treatment(&mut cursor);
        }
        key.is_partial = cursor.has("WHERE");
        let index = self.index(&self.catalog[id], name, &key, false, key.text.span())?;
        self.catalog[id].indexes.push(index);
        Ok(())
    }

    /// The table that has an index, and the index's place among its others.
    pub(super) fn find_index(&self, written: &Written) -> Option<(RelationId, usize)> {
        self.catalog
            .meanings(written, &self.search_path)
            .find_map(|name| {
                self.catalog.relations().find_map(|(id, table)| {
                    let at = table
                        .indexes
                        .iter()
                        .position(|index| index.name == name.name)?;
                    (table.name.schema == name.schema).then_some((id, at))
                })
            })
    }
}
