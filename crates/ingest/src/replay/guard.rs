//! Conditions that ask the database's catalog whether something exists. Scripts that can be run
//! twice are full of them, and the replayed catalog has the answer.

use sqlparser::tokenizer::Token;

use super::Replay;
use crate::catalog::Relation;
use crate::names::Written;
use crate::parse::cursor::Cursor;
use crate::parse::tokenize::{string_of, tokenize_built};
use crate::script::scanner::{is_keyword, is_listed};

/// Columns of the system catalogs, by what a literal that is compared with them stands for.
const NAME_COLUMNS: &str = "name relname tablename table_name viewname matviewname column_name attname conname \
    constraint_name indexname index_name tgname trigger_name typname proname routine_name specific_name \
    policyname rulename oid conrelid attrelid tgrelid indrelid";
const SCHEMA_COLUMNS: &str = "nspname schemaname table_schema constraint_schema routine_schema specific_schema \
    trigger_schema schema_name connamespace relnamespace";
const KIND_COLUMNS: &str =
    "type xtype relkind contype typtype table_type constraint_type routine_type";
/// The system tables whose rows the catalog has. `*` is any text.
const KNOWN_CATALOGS: &str = "*objects *tables *views *columns *indexes *constraints *triggers *types *schemas \
    schemata *procedures routines statistics key_column_usage constraint_column_usage foreign_keys synonyms \
    sequences pg_class pg_attribute pg_constraint pg_index pg_trigger pg_type pg_proc pg_namespace pg_policy \
    pg_policies pg_rules pg_rewrite pg_collation pg_sequences";
const PART_CATALOGS: [&str; 5] = [
    "constraint",
    "index",
    "key_column_usage",
    "statistics",
    "trigger",
];
const LOOKUPS: &str =
    "OBJECT_ID TYPE_ID COL_LENGTH to_regclass to_regtype to_regproc COLUMNPROPERTY INDEXPROPERTY";

/// What a test names.
#[derive(Default)]
struct Probe {
    names: Vec<Written>,
    schemas: Vec<String>,
}

impl Replay {
    /// Whether a condition holds, if that can be told.
    pub(super) fn verdict(&self, mut condition: Cursor<'_>) -> Option<bool> {
        if condition.is_done() {
            return Some(true);
        }
        // The database accepted the script, so no statement failed.
        let text = condition.text().to_ascii_lowercase();
        match text.trim_matches(['(', ')']) {
            "@@error<>0" | "@@error>0" => return Some(false),
            "@@error=0" => return Some(true),
            "@@trancount>0" if !self.block.is_in_handler => {
                return Some(self.transaction.is_open());
            }
            _ => {}
        }
        for (operator, decisive) in [("OR", true), ("AND", false)] {
            if condition.has(operator) {
                let mut verdicts = Vec::new();
                while !condition.is_done() {
                    verdicts.push(self.verdict(condition.take_until(|it| it.at(operator))));
                    condition.take(1);
                }
                let is_decided = verdicts.contains(&Some(decisive));
                return (is_decided || !verdicts.contains(&None)).then_some(is_decided == decisive);
            }
        }
        if condition.eat("NOT") {
            return self.verdict(condition).map(|it| !it);
        }
        let mut comparison = condition;
        if let Ok(query) = comparison.group()
            && query.at("SELECT COUNT")
        {
            return match &*comparison.text() {
                ">0" | "<>0" | ">=1" => self.finds(query),
                "=0" | "<1" => self.finds(query).map(|it| !it),
                _ => None,
            };
        }
        let is_query = condition.eat("EXISTS");
        let test = condition.take_until(|it| it.at("IS"));
        match () {
            () if is_query => self.finds(test),
            () if condition.is_done() => self.verdict(
                { test }
                    .group()
                    .ok()
                    .filter(|it| it.tokens.len() + 2 == test.tokens.len() && !it.is_done())?,
            ),
            () if condition.at("IS NULL") => self.finds(test).map(|it| !it),
            () => self.finds(test).filter(|_| condition.at("IS NOT NULL")),
        }
    }

    fn finds(&self, test: Cursor<'_>) -> Option<bool> {
        // Entity Framework asks its own log, which a new database has nothing in; and SSDT its log of errors.
        let text = test.text().to_ascii_lowercase();
        if (text.contains("__efmigrationshistory") || text.contains("#tmperrors"))
            && !test.mentions(LOOKUPS)
        {
            return Some(false);
        }
        let Probe { names, schemas } = probe(test)?;
        let path: Vec<_> = if schemas.is_empty() {
            self.session.path.to_vec()
        } else {
            schemas.clone()
        };
        if names.is_empty() {
            return schemas.first().map(|it| {
                self.catalog.created_schemas.contains(it) || it == self.ddl().default_schema
            });
        }
        let find = |name: &Written| {
            let anywhere = || {
                self.catalog
                    .with_name(&name.name, |it| it.name.name == name.name)
                    .pop()
            };
            let is_unplaced =
                name.schema.is_none() && schemas.is_empty() && !test.mentions(LOOKUPS);
            self.catalog
                .find(name, &path)
                .or_else(|| anywhere().filter(|_| is_unplaced))
        };
        let tables: Vec<_> = names
            .iter()
            .filter_map(find)
            .map(|id| &self.catalog[id])
            .collect();
        // Whether a table has any key or index of some kind is more than a test for a name.
        let asks_for_parts = PART_CATALOGS.iter().any(|it| text.contains(it));
        if asks_for_parts && tables.len() == names.len() {
            return None;
        }
        let exists = |name: &Written| match tables.is_empty() {
            _ if find(name).is_some() => true,
            false => tables
                .iter()
                .any(|table| table.column(&name.name).is_some() || has_part(table, &name.name)),
            true => {
                !self
                    .catalog
                    .with_name(&name.name, |table| has_part(table, &name.name))
                    .is_empty()
                    || self.catalog.namesakes(&name.name).next().is_some()
                    || !self.catalog.accessories_named(&name.name).is_empty()
            }
        };
        let is_found = names.iter().all(exists);
        let is_unseen =
            |it: &&Relation| it.has_unseen_parts && it.unknowns.len() + usize::from(it.is_open) > 0;
        (is_found || !asks_for_parts || !tables.iter().any(is_unseen)).then_some(is_found)
    }
}

fn has_part(table: &Relation, name: &str) -> bool {
    table.part_names().any(|it| it == name)
}

/// Whether a column of a system table comes next, in quotes or not.
fn at_column(cursor: &Cursor<'_>, names: &str) -> bool {
    matches!(cursor.peek(), Token::Word(word) if is_keyword(&word.value, names))
}

/// `None` if the test asks for more than names, or asks a table of the schema.
fn probe(test: Cursor<'_>) -> Option<Probe> {
    let is_catalog = |it: Cursor<'_>| {
        let word = { it }.identifier().unwrap_or_default();
        it.at_any(LOOKUPS)
            || it.at("SCHEMA_ID")
            || word == "information_schema"
            || word.starts_with("pg_")
            || word.starts_with("sys")
    };
    let is_doubtful = |it: Cursor<'_>| {
        let table = it
            .at_any("FROM JOIN")
            .then(|| it.after(1).name().ok())
            .flatten();
        table.is_some_and(|it| {
            !is_listed(&it.name, KNOWN_CATALOGS) || it.name.starts_with("fulltext")
        }) || it.at_any("OR NOT LIKE IS HAVING attnotnull is_nullable convalidated indisunique")
            || it.at_variable()
            || matches!(it.peek(), Token::Neq | Token::Lt | Token::Gt)
    };
    (test.at_each_token().any(is_catalog) && !test.at_each_token().any(is_doubtful))
        .then_some(())?;
    let mut probe = Probe::default();
    let mut subject = test;
    for (nth, place) in test.at_each_token().enumerate() {
        let Some(text) = string_of(place.peek()) else {
            let is_number = matches!(place.peek(), Token::Number(..))
                && *test.peek_nth(nth.saturating_sub(1)) == Token::Eq;
            // A name compared with a variable is not known.
            let is_unknown = *place.peek() == Token::Eq
                && at_column(&subject, "name relname table_name column_name conname")
                && string_of(place.peek_nth(1)).is_none()
                && !matches!(place.peek_nth(2), Token::Period | Token::LParen);
            if is_number && !subject.at_any("OBJECTPROPERTY OBJECTPROPERTYEX") || is_unknown {
                return None;
            } else if matches!(place.peek(), Token::Word(_))
                && !place.at("IN")
                && !subject.at_any("OBJECTPROPERTY OBJECTPROPERTYEX")
                || place.at("AND")
            {
                subject = place;
            }
            continue;
        };
        let is_later_argument = *test.peek_nth(nth - 1) == Token::Comma;
        if at_column(&subject, SCHEMA_COLUMNS)
            || subject.at("SCHEMA_ID")
            || at_column(&subject, "name")
                && test.mentions("schemas")
                && test.mentions("FROM")
                && !test.mentions("JOIN")
        {
            probe.schemas.push(test.dialect.fold(text, false));
        } else if at_column(&subject, KIND_COLUMNS)
            || subject.at_any("OBJECTPROPERTY OBJECTPROPERTYEX")
            || is_later_argument && subject.at("OBJECT_ID")
        {
        } else if subject.at_any(LOOKUPS) || *place.peek_nth(1) == Token::DoubleColon {
            let tokens = tokenize_built(text, place.span(), test.dialect).ok()?;
            probe
                .names
                .push(Cursor::of(&tokens, test.dialect)?.name().ok()?);
        } else if at_column(&subject, NAME_COLUMNS) && !is_later_argument {
            probe
                .names
                .push(Written::bare(&test.dialect.fold(text, true)));
        } else {
            return None;
        }
    }
    Some(probe).filter(|it| !(it.names.is_empty() && it.schemas.is_empty()))
}
