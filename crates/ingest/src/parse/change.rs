//! INSERT, UPDATE, DELETE, MERGE and TRUNCATE of all dialects, in one shape. Their outline is read
//! here, and the queries and expressions in them by sqlparser.

use sqlparser::ast::{Expr, Query, SelectItem, TableWithJoins};
use sqlparser::tokenizer::Token;

use super::Builder;

use crate::catalog::Written;
use crate::parse::cursor::{Cursor, Read};

pub const VERBS: &str = "INSERT REPLACE UPDATE DELETE MERGE TRUNCATE";
const MODIFIERS: &str = "LOW_PRIORITY HIGH_PRIORITY DELAYED QUICK IGNORE OVERWRITE";
/// The words that end a clause of UPDATE or DELETE.
const CLAUSES: &str = "SET FROM USING WHERE OUTPUT RETURNING RETURN ORDER LIMIT OPTION";

/// A table, view or CTE to change, or in Oracle a subquery.
pub enum Target {
    Named(Written, Option<String>),
    Derived(Vec<TableWithJoins>),
}

/// Sets the columns, each with its qualifiers, from one value or from one row.
pub struct Assignment {
    pub columns: Vec<Vec<String>>,
    pub value: Expr,
}

pub enum Action {
    /// An empty list of columns stands for all, and no query for the defaults.
    Insert {
        columns: Vec<String>,
        rows: Option<Box<Query>>,
    },
    Update(Vec<Assignment>),
    /// From the target, or in MySQL from these items of FROM.
    Delete(Vec<Written>),
    Truncate,
}

#[derive(Default)]
pub struct Change {
    /// In MySQL, the tables to change may be among `from` instead.
    pub target: Option<Target>,
    pub from: Vec<TableWithJoins>,
    pub actions: Vec<Action>,
    pub filters: Vec<Expr>,
    /// The names that an upsert has for the row that it was to insert.
    pub proposed: Vec<String>,
    pub returning: Vec<SelectItem>,
    /// The variables that take what it returns.
    pub into: Vec<Vec<String>>,
    /// T-SQL's `OUTPUT … INTO table (columns)`.
    pub output_table: Option<(Written, Vec<String>)>,
}

/// One statement is several changes if it names several tables.
pub fn parse(mut cursor: Cursor<'_>) -> Read<Vec<Change>> {
    let verb = cursor.take(1);
    let mut change = Change::default();
    if verb.at("REPLACE") || cursor.at("OR REPLACE") || cursor.at("OVERWRITE") {
        change.actions.push(Action::Delete(Vec::new()));
    }
    if cursor.eat("OR") || cursor.eat("TOP") {
        cursor.skip();
    }
    while cursor.eat_any(MODIFIERS) || cursor.eat("PERCENT") {}
    match () {
        () if verb.at("TRUNCATE") => return truncate(cursor),
        () if verb.at("INSERT") && cursor.at_any("ALL FIRST") => return insert_all(cursor),
        () if verb.at_any("INSERT REPLACE") => change.insert(cursor)?,
        () if verb.at("UPDATE") => change.update(cursor)?,
        () if verb.at("DELETE") => change.delete(cursor)?,
        () => change.merge(cursor)?,
    }
    Ok(vec![change])
}

fn truncate(mut cursor: Cursor<'_>) -> Read<Vec<Change>> {
    cursor.eat("TABLE");
    let change = |mut table: Cursor<'_>| {
        table.eat("ONLY");
        Ok(Change {
            target: Some(Target::Named(table.name()?, None)),
            actions: vec![Action::Truncate],
            ..Change::default()
        })
    };
    cursor.list().into_iter().map(change).collect()
}

/// Oracle's `INSERT ALL WHEN … THEN INTO … INTO … SELECT …`.
fn insert_all(mut cursor: Cursor<'_>) -> Read<Vec<Change>> {
    cursor.take(1);
    let mut clauses = cursor.take_until(|it| it.at_any("SELECT WITH"));
    let mut source = Builder::at(&cursor);
    source.words("(").copy(cursor).words(")");
    let mut changes = Vec::new();
    while !clauses.is_done() {
        let mut change = Change {
            from: super::tables(source.cursor(&cursor))?,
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
        change.add_rows(columns, if into.is_done() { cursor } else { into })?;
        changes.push(change);
    }
    Ok(changes)
}

/// Reads the table to change and its alias, which is none of the words in `follows`.
fn target(cursor: &mut Cursor<'_>, follows: &str) -> Read<Target> {
    cursor.eat("ONLY");
    if cursor.at_group()
        || cursor.at("TABLE")
        || cursor.at_any(cursor.dialect.syntax().changes.target_functions)
    {
        return Ok(Target::Derived(super::tables(
            cursor.take_until(|it| it.at_any(follows)),
        )?));
    }
    let name = cursor.name()?;
    cursor.eat_token(&Token::Mul);
    let skip_hints = |cursor: &mut Cursor<'_>| {
        while cursor.at_any("WITH PARTITION") && *cursor.peek_nth(1) == Token::LParen
            || cursor.at("INDEXED BY")
        {
            cursor.take(1 + usize::from(cursor.at("INDEXED")));
            cursor.skip();
        }
    };
    skip_hints(cursor);
    let has_alias =
        cursor.eat("AS") || matches!(cursor.peek(), Token::Word(_)) && !cursor.at_any(follows);
    let alias = has_alias.then(|| cursor.identifier()).transpose()?;
    skip_hints(cursor);
    Ok(Target::Named(name, alias))
}

fn assignments(cursor: Cursor<'_>) -> Read<Vec<Assignment>> {
    let assignment = |mut item: Cursor<'_>| {
        let start = item;
        let columns = match item.at_group() {
            true => item
                .group()?
                .list()
                .iter_mut()
                .map(Cursor::path)
                .collect::<Read<_>>()?,
            false => vec![item.path()?],
        };
        // Setting an element or a field, `+=` and methods such as `.modify()` all keep part of the value.
        let keeps_part = !item
            .take_until(|it| matches!(it.peek(), Token::Eq | Token::Assignment))
            .is_done();
        let mut value = Builder::at(&item);
        match (keeps_part, item.take(1).is_done()) {
            (true, true) => value.copy(start),
            (true, false) => value
                .copy({ start }.take(2 * columns[0].len() - 1))
                .words("+ (")
                .copy(item)
                .words(")"),
            (false, _) => value.copy(item),
        };
        Ok(Assignment {
            columns,
            value: super::expression(value.cursor(&start))?,
        })
    };
    cursor.list().into_iter().map(assignment).collect()
}

impl Change {
    fn filter(&mut self, condition: Cursor<'_>) -> Read<()> {
        if !condition.at("CURRENT OF") {
            self.filters.push(super::expression(condition)?);
        }
        Ok(())
    }

    fn insert(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        cursor.eat("INTO");
        self.target = Some(target(
            &mut cursor,
            "VALUES VALUE SELECT WITH DEFAULT SET OUTPUT OVERRIDING EXEC EXECUTE TABLE BY FROM",
        )?);
        let columns = match cursor.at_query() {
            true => Vec::new(),
            false if cursor.at_group() => cursor
                .group()?
                .list()
                .iter_mut()
                .map(column_of)
                .collect::<Read<_>>()?,
            false => Vec::new(),
        };
        if cursor.eat("OVERRIDING") {
            cursor.take(2);
        }
        while cursor.eat("OUTPUT") {
            self.output(
                cursor.take_until(|it| it.at_any("VALUES SELECT DEFAULT EXEC EXECUTE OUTPUT")),
            )?;
        }
        let ends_rows = |it: &Cursor<'_>| {
            it.at("ON CONFLICT")
                || it.at("ON DUPLICATE")
                || it.at_any("RETURNING RETURN")
                || it.at("LOG ERRORS")
        };
        let mut rows = cursor.take_until(ends_rows);
        self.proposed.push("excluded".to_owned());
        if rows.at_any("VALUES VALUE SET") {
            let values = rows.take_until(|it| it.at("AS"));
            if rows.eat("AS") {
                self.proposed.push(rows.identifier()?);
            }
            rows = values;
        }
        self.add_rows(columns, rows)?;
        while cursor.eat("ON") {
            let mut clause = cursor.take_until(ends_rows);
            if clause.eat("CONFLICT") && clause.at_group() {
                self.filters.extend(
                    clause
                        .group()?
                        .list()
                        .into_iter()
                        .filter_map(|it| super::expression(it).ok()),
                );
            }
            if clause.skip_past("UPDATE") {
                self.set_and_where(clause)?;
            }
        }
        self.clauses(cursor)
    }

    fn add_rows(&mut self, mut columns: Vec<String>, mut rows: Cursor<'_>) -> Read<()> {
        let mut query = Builder::at(&rows);
        if rows.eat("SET") {
            query.words("SELECT");
            for (nth, mut item) in rows.list().into_iter().enumerate() {
                columns.push(column_of(&mut item)?);
                item.take(1);
                query.words(if nth > 0 { "," } else { "" }).copy(item);
            }
        } else if rows.eat_any("VALUES VALUE") {
            match rows.at_group() || rows.at("ROW") {
                true => query.words("VALUES").copy(rows),
                // A PL/SQL record, or an element of a collection.
                false => query.words("SELECT").copy(rows.take(1)).words(". *"),
            };
        } else if !rows.at_any("DEFAULT EXEC EXECUTE ROW") {
            query.copy(rows);
        }
        let rows = (!query.tokens.is_empty())
            .then(|| super::query(query.cursor(&rows)))
            .transpose()?;
        self.actions.push(Action::Insert {
            columns,
            rows: rows.map(Box::new),
        });
        Ok(())
    }

    /// The end of an upsert, or of a MERGE's UPDATE.
    fn set_and_where(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        cursor.eat("SET");
        let list = cursor.take_until(|it| it.at_any("WHERE DELETE"));
        self.actions.push(Action::Update(
            if list.is_done() || *list.peek() == Token::Mul {
                Vec::new()
            } else {
                assignments(list)?
            },
        ));
        self.where_clauses(cursor)
    }

    fn where_clauses(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        while !cursor.is_done() {
            if cursor.eat("DELETE") {
                self.actions.push(Action::Delete(Vec::new()));
            } else {
                cursor.expect("WHERE")?;
                self.filter(cursor.take_until(|it| it.at("DELETE")))?;
            }
        }
        Ok(())
    }

    fn update(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        match cursor.dialect.syntax().changes.changes_joins {
            true => self.from = super::tables(cursor.take_until(|it| it.at("SET")))?,
            false => self.target = Some(target(&mut cursor, "SET")?),
        }
        cursor.expect("SET")?;
        let list = take_clause(&mut cursor);
        self.actions.push(Action::Update(assignments(list)?));
        self.clauses(cursor)
    }

    fn delete(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let has_from = cursor.eat("FROM");
        let mut names = Vec::new();
        let is_list = |it: Cursor<'_>| {
            { it }.take_until(|it| it.at_any(CLAUSES)).list().len() > 1
                || it.has("USING") && !it.has("JOIN")
                || it.has("USING") && { it }.take_until(|it| it.at("JOIN")).has("USING")
        };
        if cursor.dialect.syntax().changes.changes_joins && (!has_from || is_list(cursor)) {
            let list = cursor.take_until(|it| it.at_any("FROM USING")).list();
            names = list
                .into_iter()
                .map(|mut it| it.name())
                .collect::<Read<_>>()?;
        } else {
            self.target = Some(target(&mut cursor, CLAUSES)?);
        }
        self.actions.push(Action::Delete(names));
        self.clauses(cursor)
    }

    fn merge(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        cursor.eat("INTO");
        self.target = Some(target(&mut cursor, "USING")?);
        cursor.expect("USING")?;
        let mut head = cursor.take_until(|it| it.at("WHEN"));
        let start = head;
        let mut source = head;
        // The source may be a join, so the last ON is the statement's own.
        while head.has("ON") {
            head.take_until(|it| it.at("ON"));
            source = start.up_to(&head);
            head.take(1);
        }
        self.from = super::tables(source)?;
        self.filter(head)?;
        while cursor.eat("WHEN") {
            let mut condition = cursor.take_until(|it| it.at("THEN"));
            if condition.skip_past("AND") {
                self.filter(condition)?;
            }
            cursor.expect("THEN")?;
            let mut action = cursor
                .take_until(|it| it.at_any("WHEN OUTPUT RETURNING OPTION") || it.at("LOG ERRORS"));
            if action.eat("UPDATE") {
                self.set_and_where(action)?;
            } else if action.eat("INSERT") {
                let columns = if action.at_group() {
                    action
                        .group()?
                        .list()
                        .iter_mut()
                        .map(column_of)
                        .collect::<Read<_>>()?
                } else {
                    Vec::new()
                };
                action.take_until(|it| it.at_any("VALUES DEFAULT"));
                self.add_rows(columns, action.take_until(|it| it.at("WHERE")))?;
                self.where_clauses(action)?;
            } else if !action.at("DO NOTHING") {
                self.where_clauses(action)?;
            }
        }
        self.clauses(cursor)
    }

    fn clauses(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        while !cursor.is_done() && !cursor.at("LOG ERRORS") {
            let keyword = cursor.take(1);
            let mut clause = match keyword.at_any("FROM USING") {
                true => cursor.take_until(|it| it.at_any("WHERE RETURNING ORDER LIMIT OPTION")),
                false => take_clause(&mut cursor),
            };
            match () {
                () if keyword.at_any("FROM USING") => self.from = super::tables(clause)?,
                () if keyword.at("WHERE") => self.filter(clause)?,
                () if keyword.at_any("OUTPUT RETURNING RETURN") => self.output(clause)?,
                () if keyword.at("ORDER") && clause.eat("BY") => {
                    for mut key in clause.list() {
                        self.filter(key.take_until(|it| it.at_any("ASC DESC NULLS")))?;
                    }
                }
                () if keyword.at_any("LIMIT OPTION") => {}
                () => return keyword.expected("the end of the statement"),
            }
        }
        Ok(())
    }

    fn output(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        self.returning =
            super::select_items(cursor.take_until(|it| it.at("INTO") || it.at("BULK COLLECT")))?;
        if cursor.skip_past("INTO") && cursor.dialect.syntax().changes.has_output {
            self.output_table = Some((cursor.name()?, cursor.optional_identifiers()?));
        } else {
            cursor.eat("STRICT");
            self.into = cursor
                .list()
                .iter_mut()
                .map(Cursor::path)
                .collect::<Read<_>>()?;
        }
        Ok(())
    }
}

/// The column of `t.c` in MySQL and Oracle, and of `c.field` or `c[1]` in PostgreSQL.
fn column_of(item: &mut Cursor<'_>) -> Read<String> {
    let mut parts = item.path()?;
    Ok(
        parts.swap_remove(if item.dialect.syntax().changes.dots_mean_fields {
            0
        } else {
            parts.len() - 1
        }),
    )
}

fn take_clause<'a>(cursor: &mut Cursor<'a>) -> Cursor<'a> {
    let start = *cursor;
    // These are clauses in one dialect, and may be columns in the others.
    let is_name = |it: &Cursor<'_>| {
        it.at_any("OUTPUT OPTION RETURN SET") && !it.at_any(it.dialect.syntax().changes.clauses)
    };
    loop {
        cursor.take_until(|it| {
            it.at_any(CLAUSES) && !is_name(it) || it.at("DISTINCT FROM") || it.at("LOG ERRORS")
        });
        if !cursor.eat("DISTINCT FROM") {
            return start.up_to(cursor);
        }
    }
}
