//! Functions that give several columns in a select list.

use sqlparser::ast::{Expr, FunctionArg};

use super::Binder;
use super::ast::{arguments, call_of, truth, value_of};
use super::expression::Reading;
use super::items::{Item, Items};
use super::scope::{Scope, Unlisted};
use crate::catalog::term::Term;
use crate::types::{Family, SqlType};

impl Binder<'_> {
    /// It is not known into how many columns a value is spread.
    pub(super) fn unknown_items(&mut self, reading: Reading) -> Items {
        let unlisted = Unlisted::computed_from(reading.lineage.clone());
        // Its aggregates and set-returning functions still shape the rows.
        let mut item = self.computed_item(reading, "*".to_owned());
        item.field.sql_type = SqlType::default();
        Items::of(vec![item]).opened(unlisted)
    }

    /// DuckDB's `unnest` takes a struct apart, and with `recursive` goes on inside lists and structs.
    pub(super) fn unnested_items(&mut self, expr: &Expr, item: Item, scope: &Scope<'_>) -> Items {
        let (Some(call), Some(reading)) = (call_of(expr, &["unnest", "unlist"]), item.reading())
        else {
            return Items::of(vec![item]);
        };
        let (mut reading, operands) = (reading.clone(), &reading.formula.term.operands);
        let Some(mut sql_type) = operands.first().map(|it| &it.sql_type) else {
            return Items::of(vec![item]);
        };
        let is_on = |it: &Term| it.literal() == Some(&truth(true));
        let is_recursive = match (arguments(call), &operands[1..]) {
            ([_], _) => false,
            (
                [
                    _,
                    FunctionArg::Named { name, .. }
                    | FunctionArg::ExprNamed {
                        name: Expr::Identifier(name),
                        ..
                    },
                ],
                [flag],
            ) if self.fold(name) == "recursive" && is_on(flag) => true,
            _ => return self.unknown_items(reading),
        };
        while let Some(element) = sql_type.element().filter(|_| is_recursive) {
            sql_type = element;
        }
        match sql_type.family {
            Family::Unknown => self.unknown_items(reading),
            Family::Array if is_recursive => self.unknown_items(reading),
            Family::Struct => {
                if !is_recursive && let Some(value) = value_of(&arguments(call)[0]) {
                    return self.spread(value, None, scope);
                }
                reading.formula.term.sql_type = sql_type.clone();
                self.leaves(reading, String::new(), scope)
            }
            _ if is_recursive => {
                let (sql_type, mut item) = (sql_type.clone(), item);
                item.field.sql_type = sql_type;
                Items::of(vec![item])
            }
            _ => Items::of(vec![item]),
        }
    }

    /// An item for each field of a struct that is no struct itself.
    fn leaves(&mut self, reading: Reading, name: String, scope: &Scope<'_>) -> Items {
        let sql_type = &reading.formula.term.sql_type;
        let fields = match (sql_type.family, sql_type.fields()) {
            (_, Some(fields)) => fields,
            (Family::Struct | Family::Unknown, None) => return self.unknown_items(reading),
            _ => return Items::of(vec![self.computed_item(reading, name)]),
        };
        let mut items = Items::default();
        for (name, _) in fields {
            let field = self.read_field(&reading, name, scope);
            items.append(self.leaves(field, name.clone(), scope));
        }
        items
    }

    /// Spark's generators have the same columns in a select list as in FROM.
    pub(super) fn generator_items(&mut self, item: Item, has_alias: bool) -> Items {
        let Some(reading) = item
            .reading()
            .filter(|it| it.formula.term.has_trait("set_returning"))
        else {
            return Items::of(vec![item]);
        };
        let term = &reading.formula.term;
        let types = Vec::from_iter(term.operands.iter().map(|it| &it.sql_type));
        let listed = term
            .builtin()
            .and_then(|it| self.dialect().function(it, types.len()));
        match listed.and_then(|it| self.listed_columns(it, &types)) {
            Some(columns) if has_alias && columns.len() == 1 => {
                let named = vec![(item.field.name.clone(), columns[0].1.clone())];
                self.generated_items(reading, named)
            }
            Some(columns) if !has_alias && columns.iter().all(|it| !it.0.is_empty()) => {
                self.generated_items(reading, columns)
            }
            None if !has_alias => self.unknown_items(reading.clone()),
            _ => Items::of(vec![item]),
        }
    }

    pub(super) fn generated_items(
        &mut self,
        call: &Reading,
        columns: Vec<(String, SqlType)>,
    ) -> Items {
        let item = |(name, sql_type): (String, SqlType)| {
            let mut reading = call.clone();
            reading.formula.text = format!("({}).{name}", call.formula.text);
            reading.formula.term.sql_type = sql_type;
            self.computed_item(reading, name)
        };
        Items::of(columns.into_iter().map(item).collect())
    }
}
