//! The elements of arrays as rows.

use sqlparser::ast::{Expr, Ident, ObjectName, TableAlias};

use super::result_columns::Column;
use crate::bind::Binder;
use crate::bind::scope::{Meaning, Output, Range, Scope};
use crate::catalog::effects::Lineage;
use crate::dialects::queries::Unnest;
use crate::names::Written;
use crate::types::{Family, SqlType};

impl Binder<'_> {
    /// `counter` is the name of a last column that numbers the rows.
    pub(super) fn unnest(
        &mut self,
        arrays: &[Expr],
        alias: Option<&TableAlias>,
        counter: Option<String>,
        scope: &Scope<'_>,
    ) -> (Output, Range) {
        let queries = self.dialect().queries();
        let names_element =
            queries.has_scalar_tables && arrays.len() == 1 || queries.unnest == Unnest::ValueTable;
        let name = alias
            .filter(|_| names_element)
            .map_or("unnest".to_owned(), |it| self.fold(&it.name));
        let (mut columns, mut lineage, mut is_open) = (Vec::new(), Lineage::default(), false);
        for array in arrays {
            let reading = self.read(array, scope);
            let own = self.element_columns(&name, &reading.formula.term.sql_type, &reading.lineage);
            is_open |= own.is_none();
            columns.extend(
                own.unwrap_or_else(|| {
                    vec![Column::new(&name, SqlType::default(), &reading.lineage)]
                }),
            );
            lineage.add(&reading.lineage);
        }
        let output = self.generated("unnest", (columns, is_open), lineage, alias, counter);
        (
            output,
            Range {
                name: "unnest".to_owned(),
                ..Range::default()
            },
        )
    }

    /// `None` if an element may be a struct whose fields are not known.
    fn element_columns(
        &self,
        name: &str,
        array: &SqlType,
        lineage: &Lineage,
    ) -> Option<Vec<Column>> {
        let unnest = self.dialect().queries().unnest;
        let element = array.element().cloned().unwrap_or_default();
        let whole = Column::new(name, element.clone(), lineage);
        let field = |(name, sql_type): &(String, SqlType)| {
            Column::new(
                name,
                sql_type.clone(),
                lineage.field(name).unwrap_or(lineage),
            )
        };
        match (unnest, element.family, element.fields()) {
            (Unnest::Keeps, ..) => Some(vec![whole]),
            _ if array.family == Family::Map => Some(
                ["key", "value"]
                    .map(|it| Column::new(it, SqlType::default(), lineage))
                    .into(),
            ),
            (Unnest::Spreads, _, Some(fields)) => Some(fields.iter().map(field).collect()),
            (Unnest::ValueTable, _, Some(fields)) => Some(
                fields
                    .iter()
                    .map(field)
                    .chain([Column {
                        is_hidden: true,
                        ..whole
                    }])
                    .collect(),
            ),
            (_, Family::Unknown | Family::Struct, None)
                if !matches!(array.family, Family::Text | Family::Other) =>
            {
                None
            }
            _ => Some(vec![whole]),
        }
    }

    /// `FROM t, t.items` reads the elements of a column.
    pub(super) fn is_nested_table(&self, parts: &[String], scope: &Scope<'_>) -> bool {
        let is_column = || matches!(scope.resolve(&parts[..1]), Meaning::Outer(_));
        let is_stored = || {
            let written = Written::new(parts.to_vec(), self.dialect());
            self.catalog
                .find(&written, &self.setting.search_path)
                .is_some()
                || self
                    .ctes
                    .iter()
                    .any(|it| parts == std::slice::from_ref(&it.name))
        };
        self.dialect().queries().has_nested_tables
            && !parts.is_empty()
            && (parts.len() > 1 && scope.range(None, &parts[0]).is_some() || is_column())
            && !is_stored()
    }

    pub(super) fn nested_table(
        &mut self,
        path: &ObjectName,
        alias: Option<&TableAlias>,
        scope: &Scope<'_>,
    ) -> (Output, Range) {
        let idents: Vec<Ident> = path
            .0
            .iter()
            .filter_map(|it| it.as_ident().cloned())
            .collect();
        let own = alias.map(|it| &it.name).or(idents.last());
        let name = own.map(|it| self.fold(it)).unwrap_or_default();
        let reading = self.read(&Expr::CompoundIdentifier(idents), scope);
        let columns = self.element_columns(&name, &reading.formula.term.sql_type, &reading.lineage);
        let is_open = columns.is_none();
        let columns = columns
            .unwrap_or_else(|| vec![Column::new(&name, SqlType::default(), &reading.lineage)]);
        let output = self.generated("unnest", (columns, is_open), reading.lineage, alias, None);
        (
            output,
            Range {
                name,
                ..Range::default()
            },
        )
    }
}
