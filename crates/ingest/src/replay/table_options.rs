//! What follows the elements of a table: its engine, its collation, and storage that is skipped.

use sqlparser::tokenizer::Token;

use super::column::collation;
use super::{Replay, harmless};
use crate::catalog::{Relation, RelationId, Source};
use crate::names::Written;
use crate::parse::cursor::{Cursor, Read};
use crate::parse::parts::Mentions;
use crate::parse::tokenize::string_of;
use crate::script::scanner::is_listed;
use crate::types::Family;

const COLLATION: &str =
    "[DEFAULT] CHARSET/COLLATE/COLLATION/DEFAULT_DDL_COLLATION, [DEFAULT] CHARACTER/CHAR SET";

/// The words that start an option which has columns.
const COLUMN_OPTIONS: &str = "PARTITION PARTITIONED SUBPARTITION ORDER CLUSTER CLUSTERED SAMPLE DISTRIBUTED \
    DISTKEY SORTKEY PRIMARY TTL FILTER POLICY";

/// Whether an option comes next that is not skipped.
pub fn at_option(cursor: &Cursor<'_>) -> bool {
    let own = cursor.after(usize::from(cursor.at("SET")));
    harmless::at(&own, COLLATION) || cursor.at_any(cursor.dialect.ddl().tables.engine_word)
}

/// Notes the columns that skipped options name.
pub fn note_option_columns(table: &mut Relation, mut options: Cursor<'_>) {
    let starts_option =
        |it: &Cursor<'_>| it.at_any(COLUMN_OPTIONS) || it.at_any("SETTINGS COMMENT");
    options.take_until(starts_option);
    while !options.is_done() {
        let head = options.take(1 + usize::from(options.nth_is(1, "BY")));
        let (label, names) = (
            head.text(),
            Mentions::of(options.take_until(starts_option)).names,
        );
        let named = names.iter().filter(|_| head.at_any(COLUMN_OPTIONS));
        let columns = Vec::from_iter(named.filter_map(|it| Some(table.column(&it[0])?.id)));
        // A later option of a kind replaces the earlier, but `ADD PARTITION` names no column.
        table
            .option_columns
            .retain(|it| it.0 != label || columns.is_empty());
        table
            .option_columns
            .extend(columns.into_iter().map(|it| (label.clone(), it)));
    }
}

/// The last CHARACTER SET or COLLATE among options, unless that undoes a COLLATE.
pub fn named_collation(mut options: Cursor<'_>) -> Read<Option<String>> {
    let wanted = if options.has("COLLATE") {
        "COLLATE"
    } else {
        COLLATION
    };
    options.take_until(|it| harmless::at(it, wanted));
    options.eat("DEFAULT");
    Ok(collation(&mut options)?.map(|it| it.name))
}

impl Replay {
    /// That of a table that names none.
    pub(super) fn default_collation(&self, schema: &str) -> Option<String> {
        let collations = &self.catalog.collations;
        collations
            .get(&Some(schema.to_owned()))
            .or(collations.get(&None))
            .cloned()
    }

    /// The options that bear on how columns are read.
    pub(super) fn read_column_defaults(
        &self,
        table: &mut Relation,
        options: Cursor<'_>,
    ) -> Read<()> {
        table.is_strict |= options.has("STRICT");
        match named_collation(options)? {
            Some(name) if name == "default" => {
                table.collation = self.default_collation(&table.name.schema)
            }
            Some(name) => table.collation = Some(name),
            None => {}
        }
        Ok(())
    }

    pub(super) fn read_options(
        &mut self,
        table: &mut Relation,
        mut cursor: Cursor<'_>,
    ) -> Read<()> {
        let tables = &self.ddl().tables;
        table.has_history_partition |= cursor.has("PARTITION BY SYSTEM_TIME");
        self.read_dictionary_source(table, cursor);
        while !cursor.is_done() {
            let start = cursor;
            if cursor.eat_any(tables.engine_word) {
                self.use_engine(table, &mut cursor);
            } else if harmless::at(&cursor, COLLATION) {
                cursor.eat("DEFAULT");
                collation(&mut cursor)?;
            } else if cursor.eat_token(&Token::Comma)
                || harmless::skip(&mut cursor, |it| it.storage)
            {
            } else if !harmless::skip(&mut cursor, |it| it.actions) {
                self.doubt_options(table, cursor.take(usize::MAX));
            }
            note_option_columns(table, start.up_to(&cursor));
        }
        Ok(())
    }

    /// Passes over what stands between a table's name and its columns, if it starts with no word.
    pub(super) fn skip_unknown_head(&mut self, cursor: &mut Cursor<'_>, table: &mut Relation) {
        let mut rest = *cursor;
        let head = rest.take_until(Cursor::at_group);
        if !head.is_done() && !rest.is_done() && !matches!(head.peek(), Token::Word(_)) {
            self.doubt_options(table, head);
            *cursor = rest;
        }
    }

    fn doubt_options(&mut self, table: &mut Relation, unknown: Cursor<'_>) {
        table.distrust("one of its options was not understood");
        table.is_unchecked = true;
        self.report_unknown(unknown, "the option");
    }

    /// An action of ALTER TABLE. CONVERT also changes the columns that are there.
    pub(super) fn change_options(&mut self, id: RelationId, mut action: Cursor<'_>) -> Read<()> {
        let mut table = self.catalog[id].clone();
        let converts = action.eat("CONVERT TO");
        action.eat("SET");
        self.read_column_defaults(&mut table, action)?;
        let collation = table
            .collation
            .clone()
            .unwrap_or_else(|| "default".to_owned());
        let texts = table
            .columns
            .iter()
            .filter(|it| converts && it.sql_type.family == Family::Text);
        for name in Vec::from_iter(texts.map(|it| it.name.clone())) {
            self.set_collation(&mut table, &name, &collation);
        }
        table
            .clauses
            .iter_mut()
            .filter(|_| converts)
            .for_each(|it| it.formulas = None);
        self.read_options(&mut table, action)?;
        self.catalog[id] = table;
        Ok(())
    }

    /// Its constraints are never checked. Where no key is, that needs no mention.
    pub(super) fn store_elsewhere(&self, table: &mut Relation) {
        table.is_unchecked = true;
        if self.ddl().keys.are_enforced {
            table.distrust("its rows are stored elsewhere");
        }
    }

    fn use_engine(&self, table: &mut Relation, cursor: &mut Cursor<'_>) {
        let tables = &self.ddl().tables;
        harmless::eat(cursor, "=, AS [INPUTFORMAT], BY");
        let start = *cursor;
        harmless::eat(cursor, "_, NULL");
        let name = start
            .up_to(cursor)
            .text()
            .trim_matches('\'')
            .to_ascii_lowercase();
        let arguments = cursor.group().map(Cursor::list).unwrap_or_default();
        if is_listed(&name, tables.forgetful_engines) {
            table.foreign_keys.clear();
        } else if !is_listed(&name, tables.checking_engines) {
            self.store_elsewhere(table);
        }
        if let Some((_, at)) = tables.proxy_engines.iter().find(|it| it.0 == name) {
            table
                .sources
                .extend(self.proxy_source(&name, arguments.get(*at..).unwrap_or_default()));
        }
        let mut union = *cursor;
        if union.skip_past("UNION") {
            union.eat_token(&Token::Eq);
            let names = union
                .group()
                .map(Cursor::list)
                .unwrap_or_default()
                .into_iter();
            table.sources = names
                .filter_map(|mut it| it.name().ok())
                .map(Source::Named)
                .collect();
        }
    }

    /// From a schema, and a table or a pattern of tables.
    fn proxy_source(&self, engine: &str, arguments: &[Cursor<'_>]) -> Option<Source> {
        let text = |it: &Cursor<'_>| {
            string_of(it.peek())
                .map(str::to_owned)
                .or_else(|| { *it }.identifier().ok())
        };
        let [schema, table, ..] = arguments else {
            return None;
        };
        // `currentDatabase()`, or nothing.
        let named = text(schema).filter(|it| schema.tokens.len() == 1 && !it.is_empty());
        let schema = named.map_or_else(
            || self.session.path[0].clone(),
            |it| self.dialect().fold(&it, true),
        );
        Some(match (engine, text(table)?) {
            ("merge", pattern) => Source::Matching { schema, pattern },
            (_, name) => Source::Named(Written::new(
                vec![schema, self.dialect().fold(&name, true)],
                self.dialect(),
            )),
        })
    }

    /// `SOURCE(CLICKHOUSE(DB 'shop' TABLE 'item'))`
    fn read_dictionary_source(&self, table: &mut Relation, mut options: Cursor<'_>) {
        let source = options
            .skip_past("SOURCE")
            .then(|| options.group().ok())
            .flatten();
        let Some(settings) = source
            .filter(|it| it.at("CLICKHOUSE"))
            .and_then(|it| it.after(1).group().ok())
        else {
            return;
        };
        let value = |word: &str| {
            let value = settings.at_each_token().find(|it| it.at(word))?.after(1);
            let text = string_of(value.peek()).map(|it| self.dialect().fold(it, true));
            text.or_else(|| { value }.identifier().ok())
        };
        match value("TABLE") {
            Some(name) => {
                let parts = value("DB").into_iter().chain([name]).collect();
                table
                    .sources
                    .push(Source::Named(Written::new(parts, self.dialect())));
            }
            None => {
                let query = value("QUERY").unwrap_or_default();
                let tokens =
                    crate::parse::tokenize::tokenize_built(&query, settings.span(), self.dialect())
                        .unwrap_or_default();
                let read = self
                    .named_relations(Cursor::new(&tokens, self.dialect(), settings.span()))
                    .into_iter();
                table
                    .sources
                    .extend(read.map(|id| Source::Named(Written::from(&self.catalog[id].name))));
            }
        }
    }
}
