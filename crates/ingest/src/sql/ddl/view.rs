//! CREATE VIEW.

use std::rc::Rc;

use sqlparser::tokenizer::{Token, TokenWithSpan};

use super::{Modifiers, Replay};
use crate::sql::catalog::{Definition, Relation, RelationId, View};
use crate::sql::tokens::{Cursor, Placed, Read};
use crate::sql::{query_parser, views};

const ENDINGS: [&str; 5] = [
    "WITH CHECK OPTION",
    "WITH LOCAL CHECK OPTION",
    "WITH CASCADED CHECK OPTION",
    "WITH DATA",
    "WITH NO DATA",
];

impl Replay {
    pub(super) fn create_view(&mut self, mut cursor: Cursor<'_>, modifiers: Modifiers) -> Read<()> {
        let may_exist = cursor.eat("IF NOT EXISTS");
        let at_name = cursor;
        let name = self.new_name(&mut cursor, modifiers)?;
        let existing = self.catalog.named(&name);
        match existing {
            Some(_) if may_exist => return Ok(()),
            Some(id) if !modifiers.replaces || self.catalog[id].view.is_none() => {
                return at_name.fail(format!("`{}` already exists", name.name));
            }
            _ => {}
        }
        let at_columns = cursor;
        let column_names = if cursor.at_group() {
            cursor.identifiers()?
        } else {
            Vec::new()
        };
        if !cursor.skip_past("AS") {
            return cursor.expected("AS and a query");
        }
        let view = match modifiers.recursive {
            true => {
                let tokens = recursive_query(&name.name, at_columns, cursor)?;
                self.view_of(
                    Cursor::new(&tokens, cursor.dialect, cursor.span()),
                    column_names,
                    false,
                )
            }
            false => self.view_of(cursor, column_names, modifiers.materialized),
        };
        let id = existing.unwrap_or_else(|| self.catalog.add(Relation::new(name, self.place())));
        let (view, outcome) = match view {
            Ok(view) => (view, Ok(())),
            Err(error) => (
                self.view(Definition::Unread(self.named_relations(cursor))),
                Err(error),
            ),
        };
        (self.catalog[id].view, self.catalog[id].place) = (Some(view), self.place());
        views::bind_now(&mut self.catalog, id);
        outcome
    }

    fn view(&self, definition: Definition) -> View {
        View {
            definition: Rc::new(definition),
            column_names: Vec::new(),
            is_materialized: false,
            search_path: self.search_path.clone(),
            renames_seen: self.catalog.renames.len(),
            bound: None,
        }
    }

    pub(super) fn view_of(
        &self,
        mut cursor: Cursor<'_>,
        column_names: Vec<String>,
        is_materialized: bool,
    ) -> Read<View> {
        let is_ending = |it: &Cursor<'_>| {
            let is_all =
                |ending: &&str| it.at(ending) && it.tokens.len() == ending.split(' ').count();
            ENDINGS.iter().any(is_all)
        };
        let query = query_parser::parse(cursor.take_until(is_ending))?;
        Ok(View {
            column_names,
            is_materialized,
            ..self.view(Definition::Query(Box::new(query)))
        })
    }

    /// The tables and views named after FROM, JOIN or a comma, for a query that cannot be parsed.
    fn named_relations(&self, cursor: Cursor<'_>) -> Vec<RelationId> {
        let named = |mut table: Cursor<'_>| {
            if !(table.eat_any("FROM JOIN") || table.eat_token(&Token::Comma)) {
                return None;
            }
            while table.eat_token(&Token::LParen) || table.eat("ONLY") {}
            self.existing(&mut table).ok()
        };
        cursor.at_each_token().filter_map(named).collect()
    }
}

/// A recursive view is short for `WITH RECURSIVE name (columns) AS (query) SELECT * FROM name`.
fn recursive_query(name: &str, mut at_columns: Cursor<'_>, query: Cursor<'_>) -> Read<Vec<Placed>> {
    let made = |token| Placed {
        token: TokenWithSpan::wrap(token),
        span: query.span(),
    };
    let word = |keyword| made(Token::make_keyword(keyword));
    let name = made(Token::make_word(name, Some('"')));
    let (open, close) = (made(Token::LParen), made(Token::RParen));
    Ok([
        &[word("WITH"), word("RECURSIVE"), name.clone(), open.clone()],
        at_columns.group()?.tokens,
        &[close.clone(), word("AS"), open],
        query.tokens,
        &[close, word("SELECT"), made(Token::Mul), word("FROM"), name],
    ]
    .concat())
}
