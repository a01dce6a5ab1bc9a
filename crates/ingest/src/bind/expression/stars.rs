//! Arguments that stand for several columns: `*`, `t.*` and `COLUMNS(…)`.

use sqlparser::ast::{Expr, Function, FunctionArg, FunctionArgExpr};

use super::{Part, Reader};
use crate::bind::ast::{arguments, call_of, value_of};
use crate::bind::scope::Field;
use crate::dialects::functions::Function as Listed;
use crate::types::SqlType;

/// A value, with its name and the text that stands for it in the formula.
type Starred = (Option<String>, Part, Option<String>);

impl Reader<'_, '_, '_> {
    /// The values that a `*` gives a function. `count(*)` gets none.
    pub(super) fn star(&mut self, star: &FunctionArgExpr, listed: Option<&Listed>) -> Vec<Starred> {
        let takes_columns = listed.is_some_and(|it| it.is("takes_star"));
        let names = self.scope.names;
        let (fields, is_open, options) = match star {
            FunctionArgExpr::QualifiedWildcard(row) => {
                let row = self.binder.written(row);
                let own = names.range(row.schema.as_deref(), &row.name);
                match (own, self.scope.range(row.schema.as_deref(), &row.name)) {
                    (Some(range), _) if takes_columns => (&range.fields, range.is_open, None),
                    (_, Some(range)) => return vec![(None, self.whole_row(range), None)],
                    _ => return vec![(None, self.other_name(&row.parts(), true), None)],
                }
            }
            FunctionArgExpr::WildcardWithOptions(options) => {
                (&names.visible, names.is_open(), Some(options))
            }
            // A function that is not known may look at them all.
            _ if takes_columns || listed.is_none() => (&names.visible, names.is_open(), None),
            _ => return Vec::new(),
        };
        let mut values = Vec::new();
        for (field, replacement) in self.binder.starred(fields, options) {
            let (value, text) = match replacement {
                Some(replacement) => {
                    let mut replacement = replacement.clone();
                    (self.part(&mut replacement), replacement.to_string())
                }
                None => self.starred_column(&field),
            };
            values.push((Some(field.name), value, Some(text)));
        }
        if is_open {
            let others = self.unknown("columns that are not known", SqlType::default(), Vec::new());
            self.binder.use_unlisted_columns();
            values.push((None, others, None));
        }
        values
    }

    fn starred_column(&mut self, field: &Field) -> (Part, String) {
        let bare = self.nesting.column(Some(field.slot), self.binder.focus);
        self.reading.bare.extend(bare);
        self.parameter(field)
    }

    /// `f(*COLUMNS(…))` has one argument for each column.
    pub(super) fn unpack_columns(&mut self, list: &mut Vec<FunctionArg>) {
        if !self.binder.dialect().queries().expands_columns {
            return;
        }
        for argument in std::mem::take(list) {
            let packed = value_of(&argument).and_then(|it| call_of(it, &["unpack"]));
            let packed = packed.and_then(|it| value_of(arguments(it).first()?));
            match packed.and_then(|it| self.binder.for_each_column(it, self.scope)) {
                Some(copies) => {
                    let values = copies.into_iter().map(|it| FunctionArgExpr::Expr(it.expr));
                    list.extend(values.map(FunctionArg::Unnamed));
                }
                None => list.push(argument),
            }
        }
    }

    /// Where COLUMNS does not make several items or conditions, its columns only count together.
    pub(super) fn columns_as_one(&mut self, call: &Function) -> Part {
        let whole = Expr::Function(call.clone());
        let Some(mut copies) = self.binder.for_each_column(&whole, self.scope) else {
            self.binder.doubt("its COLUMNS is not expanded");
            return self.unknown("columns that are not known", SqlType::default(), Vec::new());
        };
        let columns = self.parts(copies.iter_mut().map(|it| &mut it.expr));
        self.unknown("several columns", SqlType::default(), columns)
    }
}
