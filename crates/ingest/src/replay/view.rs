//! CREATE VIEW.

use std::rc::Rc;

use sqlparser::tokenizer::Token;

use super::{Modifiers, Replay};
use crate::Dialect;
use crate::bind::views;
use crate::catalog::{Definition, Name, Relation, RelationId, UserType, View};
use crate::parse;
use crate::parse::cursor::{Cursor, Placed, Read};

const ENDINGS: [&str; 6] = [
    "WITH NO SCHEMA BINDING",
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
            // Oracle builds a materialized view on a table of its name.
            Some(_) if cursor.has("PREBUILT") => {}
            Some(id) if !modifiers.replaces || self.catalog[id].view.is_none() => {
                return at_name.already_exists(&format!("`{}`", name.name), false);
            }
            _ => {}
        }
        cursor.eat("COPY GRANTS");
        let at_columns = cursor;
        // Oracle lets a view declare constraints, which it does not enforce.
        let listed = cursor
            .group()
            .map(Cursor::list)
            .unwrap_or_default()
            .into_iter();
        let listed = listed.filter(|it| !it.at_any("CONSTRAINT PRIMARY UNIQUE FOREIGN"));
        let mut column_names = listed.map(|mut it| it.identifier()).collect::<Read<_>>()?;
        if cursor.eat("OF")
            && let Some(UserType::Composite(fields)) = self
                .catalog
                .user_type(&cursor.name()?.to_string(), &self.search_path)
        {
            column_names = fields.iter().map(|it| it.name.clone()).collect();
        }
        while cursor.skip_past("AS")
            && matches!(cursor.dialect, Dialect::Oracle | Dialect::Snowflake)
            && !cursor.at_query()
        {}
        if cursor.is_done() {
            return cursor.expected("AS and a query");
        }
        let view = match modifiers.recursive {
            true => {
                let tokens = recursive_query(&name.name, at_columns, cursor)?;
                self.view_of(
                    &name,
                    Cursor::new(&tokens, cursor.dialect, cursor.span()),
                    column_names,
                    false,
                )
            }
            false => self.view_of(&name, cursor, column_names, modifiers.materialized),
        };
        let id =
            existing.unwrap_or_else(|| self.catalog.add(Relation::new(name.clone(), self.place())));
        let (view, outcome) = match view {
            Ok(view) => (view, Ok(())),
            Err(error) => (
                self.view(&name, Definition::Unread(self.named_relations(cursor))),
                Err(error),
            ),
        };
        (self.catalog[id].view, self.catalog[id].place) = (Some(view), self.place());
        views::bind_now(&mut self.catalog, id);
        outcome
    }

    /// T-SQL's sp_refreshview lets a `*` see the columns of today.
    pub(super) fn refresh_view(&mut self, name: Cursor<'_>) -> Read<()> {
        if let Some(id) = self
            .catalog
            .find(&super::alter::name_in_string(name)?, &self.search_path)
        {
            self.catalog[id]
                .view
                .iter_mut()
                .for_each(|view| view.frozen = Rc::default());
            views::bind_now(&mut self.catalog, id);
        }
        Ok(())
    }

    fn view(&self, name: &Name, definition: Definition) -> View {
        View {
            definition: Rc::new(definition),
            column_names: Vec::new(),
            is_materialized: false,
            is_early_bound: self.dialect() == Dialect::Postgres,
            setting: self.setting(name),
            frozen: Rc::default(),
            is_doubted: false,
            bound: None,
        }
    }

    pub(super) fn view_of(
        &self,
        name: &Name,
        mut cursor: Cursor<'_>,
        column_names: Vec<String>,
        is_materialized: bool,
    ) -> Read<View> {
        let is_ending = |it: &Cursor<'_>| {
            let is_all =
                |ending: &&str| it.at(ending) && it.tokens.len() == ending.split(' ').count();
            ENDINGS.iter().any(is_all)
                || it.at("WITH CHECK OPTION CONSTRAINT")
                || it.at("WITH READ ONLY")
        };
        let query = parse::query(cursor.take_until(is_ending))?;
        Ok(View {
            column_names,
            is_materialized,
            ..self.view(name, Definition::Query(Box::new(query)))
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
    let mut whole = parse::Builder::at(&query);
    whole
        .words("WITH RECURSIVE")
        .name(name)
        .words("(")
        .copy(at_columns.group()?)
        .words(") AS (");
    whole.copy(query).words(") SELECT * FROM").name(name);
    Ok(whole.tokens)
}
