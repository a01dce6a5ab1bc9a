//! The facts of rows that move with no statement of a script: through proxies, and into the targets of views.

use indexmap::IndexSet;
use regex::RegexBuilder;

use super::Emitter;
use crate::catalog::{Relation, Source};
use crate::fact;

impl Emitter<'_> {
    /// A table that shows the rows of others, whose columns it matches by name.
    pub(super) fn sources(&mut self, name: &str, table: &Relation) {
        let (catalog, path) = (self.catalog, [table.name.schema.clone()]);
        let mut found = IndexSet::new();
        for source in &table.sources {
            match source {
                Source::Named(written) => match catalog.find(written, &path) {
                    Some(id) => _ = found.insert(id),
                    None => fact!(
                        self.facts,
                        reads(
                            name,
                            catalog.spell(&catalog.qualify(written.clone(), &path))
                        )
                    ),
                },
                Source::Matching { schema, pattern } => {
                    match RegexBuilder::new(pattern).case_insensitive(true).build() {
                        Ok(regex) => found.extend(catalog.select(|it| {
                            it.name.schema == *schema && regex.is_match(&it.name.name)
                        })),
                        Err(_) => fact!(
                            self.facts,
                            opaque(
                                name,
                                "the pattern of the tables that it reads was not understood"
                            )
                        ),
                    }
                }
            }
        }
        for source in found
            .into_iter()
            .map(|id| &catalog[id])
            .filter(|it| it.name != table.name)
        {
            let spelled = &*catalog.spell(&source.name);
            fact!(self.facts, reads(name, spelled));
            for column in table
                .columns
                .iter()
                .filter(|it| source.column(&it.name).is_some())
            {
                fact!(self.facts, uses_column(name, spelled, &*column.name));
                fact!(
                    self.facts,
                    lineage(name, &*column.name, spelled, &*column.name)
                );
            }
        }
    }

    /// A view that inserts its rows into a table, whose columns it matches by name.
    pub(super) fn fed_table(&mut self, name: &str, relation: &Relation) {
        let Some((view, written)) = relation
            .view
            .as_ref()
            .and_then(|it| Some((it, it.feeds.as_ref()?)))
        else {
            return;
        };
        let (catalog, path) = (self.catalog, &view.setting.search_path);
        let table = catalog.find(written, path).map(|id| &catalog[id]);
        let target = &*catalog.spell(&table.map_or_else(
            || catalog.qualify(written.clone(), path),
            |it| it.name.clone(),
        ));
        fact!(self.facts, writes(name, target, "insert"));
        let computed = relation
            .columns
            .iter()
            .zip(relation.bound().into_iter().flat_map(|it| &it.columns));
        for (column, value) in
            computed.filter(|it| table.is_none_or(|table| table.column(&it.0.name).is_some()))
        {
            fact!(self.facts, writes_column(name, target, &*column.name));
            for (source, source_column) in self.column_names(value.lineage.iter()) {
                fact!(
                    self.facts,
                    write_lineage(name, target, &*column.name, source, source_column)
                );
            }
        }
    }
}
