//! Snowflake's streams and semantic views. Each becomes a view that names the same columns, and of
//! whose rows nothing is claimed.

use std::collections::HashMap;

use sqlparser::tokenizer::Token;

use super::{Modifiers, Replay, harmless};
use crate::parse::Builder;
use crate::parse::cursor::{Cursor, Read};
use crate::parse::parts::Mentions;

const CHANGE_COLUMNS: &str = ", CAST ( NULL AS VARCHAR ) AS METADATA$ACTION , CAST ( NULL AS BOOLEAN ) AS METADATA$ISUPDATE \
    , CAST ( NULL AS VARCHAR ) AS METADATA$ROW_ID";

/// A column, by the alias of its table.
type Aliased = (String, String);

/// The items of a clause such as `FACTS (…)`.
fn clause<'a>(mut definition: Cursor<'a>, word: &str) -> Read<Vec<Cursor<'a>>> {
    let list = definition
        .skip_past(word)
        .then(|| definition.group())
        .transpose()?;
    Ok(list.map(Cursor::list).unwrap_or_default())
}

/// A value that is made of some columns.
fn mention(query: &mut Builder, columns: &[Aliased], at: &Cursor<'_>) {
    query.words("COALESCE ( NULL , NULL");
    for (table, column) in columns {
        let spell = |name: &String| match name.contains(char::is_uppercase) {
            true => name.clone(),
            false => at.dialect.quoted_spelling(name.clone()),
        };
        query
            .words(",")
            .name(&spell(table))
            .token(Token::Period)
            .name(&spell(column));
    }
    query.words(")");
}

impl Replay {
    pub(super) fn create_stream(&mut self, cursor: Cursor<'_>, modifiers: Modifiers) -> Read<()> {
        let mut source = cursor;
        let head = source.take_until(|it| it.at_any("ON CLONE"));
        let is_clone = source.take(1).at("CLONE");
        if source.at("STAGE") {
            return Ok(());
        }
        harmless::eat(&mut source, "[EXTERNAL/DYNAMIC/EVENT] TABLE, VIEW");
        let start = source;
        source.name()?;
        let mut query = Builder::at(&cursor);
        query
            .words("SELECT *")
            .words(if is_clone { "" } else { CHANGE_COLUMNS })
            .words("FROM")
            .copy(start.up_to(&source));
        self.create_feed(head, &query, modifiers)
    }

    pub(super) fn create_semantic_view(
        &mut self,
        cursor: Cursor<'_>,
        modifiers: Modifiers,
    ) -> Read<()> {
        let mut definition = cursor;
        let head = definition.take_until(|it| it.at("TABLES"));
        let (mut from, mut joined) = (Builder::at(&cursor), Vec::new());
        for (nth, mut table) in clause(definition, "TABLES")?.into_iter().enumerate() {
            let mut alias = table.nth_is(1, "AS").then(|| table.take(2).take(1));
            let start = table;
            let name = table.name()?.name;
            from.words(if nth == 0 { "FROM" } else { "," })
                .copy(start.up_to(&table));
            alias.inspect(|&it| _ = from.words("AS").copy(it));
            let alias = alias.as_mut().map_or(Ok(name), Cursor::identifier)?;
            let key = table
                .skip_past("PRIMARY KEY")
                .then(|| table.identifiers())
                .transpose()?;
            joined.extend(key.into_iter().flatten().map(|it| (alias.clone(), it)));
        }
        for relationship in clause(definition, "RELATIONSHIPS")? {
            for mut side in relationship
                .at_each_token()
                .filter(|it| it.after(1).at_group())
            {
                let alias = side.identifier()?;
                joined.extend(
                    side.identifiers()?
                        .into_iter()
                        .map(|it| (alias.clone(), it)),
                );
            }
        }
        let (mut query, mut defined) = (
            Builder::at(&cursor),
            HashMap::<Aliased, Vec<Aliased>>::new(),
        );
        let items = ["FACTS", "DIMENSIONS", "METRICS"].map(|word| clause(definition, word));
        let mut items = items.into_iter().collect::<Read<Vec<_>>>()?.concat();
        items
            .iter_mut()
            .for_each(|it| _ = it.eat_any("PRIVATE PUBLIC"));
        let own_names = Vec::from_iter(
            items
                .iter()
                .filter_map(|&it| Some({ it }.name().ok()?.name)),
        );
        for (nth, mut item) in items.into_iter().enumerate() {
            let mut written = item.take_until(|it| it.at("AS"));
            let (name, own) = (
                written.name()?,
                item.after(1).take_until(|it| it.at_any("WITH COMMENT")),
            );
            let table = name.schema.unwrap_or_default();
            let sources = Mentions::of(own).names.into_iter().flat_map(|mut parts| {
                let column = parts.pop().unwrap_or_default();
                let must_exist = !parts.is_empty() && !own_names.contains(&column);
                let named = (parts.pop().unwrap_or(table.clone()), column);
                let is_column = self.is_column(from.cursor(&cursor), &named, must_exist);
                let known = defined.get(&named).cloned();
                known.unwrap_or(Vec::from_iter(is_column.then_some(named)))
            });
            let sources = Vec::from_iter(sources);
            mention(
                query.words(if nth == 0 { "SELECT" } else { "," }),
                &sources,
                &cursor,
            );
            query
                .words("AS")
                .name(&cursor.dialect.quoted_spelling(name.name.clone()));
            defined.insert((table, name.name), sources);
        }
        query.copy(from.cursor(&cursor)).words("WHERE");
        mention(&mut query, &joined, &cursor);
        query.words("IS NULL");
        self.create_feed(head, &query, modifiers)
    }

    /// Tells a column from a word such as a date part.
    fn is_column(&self, from: Cursor<'_>, (alias, column): &Aliased, must_exist: bool) -> bool {
        from.after(1).list().into_iter().any(|mut item| {
            let is_meant = item
                .after(item.tokens.len() - 1)
                .identifier()
                .is_ok_and(|it| it == *alias);
            is_meant
                && self
                    .existing(&mut item)
                    .ok()
                    .is_none_or(|id| must_exist || self.catalog[id].column(column).is_some())
        })
    }

    fn create_feed(
        &mut self,
        mut head: Cursor<'_>,
        query: &Builder,
        modifiers: Modifiers,
    ) -> Read<()> {
        let start = head;
        head.eat("IF NOT EXISTS");
        head.name()?;
        let mut whole = Builder::at(&start);
        whole
            .copy(start.up_to(&head))
            .words("AS")
            .copy(query.cursor(&start));
        self.create_view(
            whole.cursor(&start),
            Modifiers {
                has_other_rows: true,
                ..modifiers
            },
        )
    }
}
