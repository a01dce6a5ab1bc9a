//! `COLUMNS(…)`, which repeats the expression around it for each column that it chooses.

use std::ops::ControlFlow;

use regex::{Regex, RegexBuilder};
use sqlparser::ast::{
    Expr, Function, FunctionArg, FunctionArgExpr, Ident, Query, VisitMut, VisitorMut,
};

use super::Binder;
use super::ast::{arguments, call_of, string, unnested};
use super::items::Items;
use super::scope::{Field, Scope, Unlisted, lineage_of};

/// One copy of an expression.
pub struct Copy {
    pub expr: Expr,
    /// The name of the column that stands in it.
    pub name: String,
}

/// Names are in lower case here, whatever they were in the script.
fn pattern(text: &str) -> Option<Regex> {
    RegexBuilder::new(text).case_insensitive(true).build().ok()
}

pub fn is_like(name: &str, like: &str) -> bool {
    let translated = regex::escape(like).replace('%', ".*").replace('_', ".");
    pattern(&format!("^{translated}$")).is_some_and(|it| it.is_match(name))
}

/// Changes each call of COLUMNS that is not in a subquery or unpacked.
fn change_patterns(expr: &mut Expr, change: &mut dyn FnMut(&mut Expr)) {
    struct Changer<'a> {
        change: &'a mut dyn FnMut(&mut Expr),
        depth: usize,
    }
    impl VisitorMut for Changer<'_> {
        type Break = ();

        fn pre_visit_query(&mut self, _: &mut Query) -> ControlFlow<()> {
            self.depth += 1;
            ControlFlow::Continue(())
        }

        fn post_visit_query(&mut self, _: &mut Query) -> ControlFlow<()> {
            self.depth -= 1;
            ControlFlow::Continue(())
        }

        fn pre_visit_expr(&mut self, expr: &mut Expr) -> ControlFlow<()> {
            self.depth += usize::from(call_of(expr, &["unpack"]).is_some());
            ControlFlow::Continue(())
        }

        fn post_visit_expr(&mut self, expr: &mut Expr) -> ControlFlow<()> {
            self.depth -= usize::from(call_of(expr, &["unpack"]).is_some());
            if self.depth == 0
                && matches!(expr, Expr::Function(_))
                && call_of(expr, &["columns"]).is_some()
            {
                (self.change)(expr);
            }
            ControlFlow::Continue(())
        }
    }
    _ = expr.visit(&mut Changer { change, depth: 0 });
}

impl Binder<'_> {
    fn column_pattern(&self, expr: &Expr) -> Option<Function> {
        let mut found = None;
        if self.dialect().queries().expands_columns {
            change_patterns(&mut expr.clone(), &mut |it| {
                found = call_of(it, &["columns"]).cloned()
            });
        }
        found
    }

    pub(super) fn has_column_pattern(&self, expr: &Expr) -> bool {
        self.column_pattern(expr).is_some()
    }

    /// `None` if the expression has no COLUMNS, or if it is not known which columns that chooses.
    pub(super) fn for_each_column(&mut self, expr: &Expr, scope: &Scope<'_>) -> Option<Vec<Copy>> {
        let call = self.column_pattern(expr)?;
        let chosen = self.chosen_columns(&call, scope)?;
        let copy = |(field, replacement): (Field, Option<&Expr>)| {
            let column = replacement.map_or_else(|| self.reference_to(&field, scope), Expr::clone);
            let mut expr = expr.clone();
            change_patterns(&mut expr, &mut |it| it.clone_from(&column));
            Copy {
                expr,
                name: field.name,
            }
        };
        Some(chosen.into_iter().map(copy).collect())
    }

    fn chosen_columns<'c>(
        &mut self,
        call: &'c Function,
        scope: &Scope<'_>,
    ) -> Option<Vec<(Field, Option<&'c Expr>)>> {
        let names = Some(scope.names).filter(|it| !it.is_open())?;
        let [FunctionArg::Unnamed(argument)] = arguments(call) else {
            return None;
        };
        let is_chosen: Box<dyn Fn(&Field) -> bool> = match argument {
            FunctionArgExpr::Wildcard => Box::new(|_| true),
            FunctionArgExpr::WildcardWithOptions(options) => {
                return Some(self.starred(&names.visible, Some(options)));
            }
            FunctionArgExpr::QualifiedWildcard(name) => {
                let range = names.range(None, &self.written(name).name)?;
                return Some(self.starred(&range.fields, None));
            }
            FunctionArgExpr::Expr(expr) => match unnested(expr) {
                Expr::Array(list) => {
                    let name = |it| Some(self.dialect().fold(&string(it)?, true));
                    let listed: Vec<_> = list.elem.iter().map(name).collect::<Option<_>>()?;
                    Box::new(move |field| listed.contains(&field.name))
                }
                other => {
                    let pattern = pattern(&string(other)?)?;
                    Box::new(move |field| pattern.is_match(&field.name))
                }
            },
        };
        let chosen = Vec::from_iter(names.visible.iter().filter(|it| is_chosen(it)).cloned());
        Some(self.starred(&chosen, None))
    }

    /// A name that means a column, though another may have the same.
    pub(super) fn reference_to(&self, field: &Field, scope: &Scope<'_>) -> Expr {
        let quoted =
            |name: &String| Ident::with_quote('"', self.dialect().quoted_spelling(name.clone()));
        let own = scope
            .names
            .visible
            .iter()
            .find(|it| it.slot == field.slot)
            .unwrap_or(field);
        let is_alone = scope
            .names
            .visible
            .iter()
            .filter(|it| it.name == own.name)
            .count()
            == 1;
        let mut ranges = scope.names.ranges.iter().filter(|_| !is_alone);
        match ranges.find(|range| range.fields.iter().any(|it| it.slot == field.slot)) {
            Some(range) => Expr::CompoundIdentifier(vec![quoted(&range.name), quoted(&own.name)]),
            None => Expr::Identifier(quoted(&own.name)),
        }
    }

    pub(super) fn repeated_items(
        &mut self,
        expr: &Expr,
        alias: Option<&str>,
        scope: &Scope<'_>,
    ) -> Items {
        let Some(copies) = self.for_each_column(expr, scope) else {
            self.doubt("its COLUMNS is not expanded");
            return Items::default()
                .opened(Unlisted::computed_from(lineage_of(&scope.names.visible)));
        };
        let call = self.column_pattern(expr);
        let text = call.and_then(|it| string(super::ast::value_of(arguments(&it).first()?)?));
        let groups = pattern(text.as_deref().unwrap_or(".*"));
        let mut items = Items::default();
        for Copy { expr, name } in copies {
            // In an alias, `\1` is what the first group of the pattern has matched.
            let matched = groups.as_ref().and_then(|it| it.captures(&name));
            let alias = alias.map(|alias| {
                let matched = matched.iter().flat_map(|it| it.iter()).enumerate();
                matched.fold(alias.to_owned(), |alias, (nth, group)| {
                    let group = group.filter(|_| nth > 0).map_or(&*name, |it| it.as_str());
                    alias.replace(&format!("\\{nth}"), group)
                })
            });
            items.append(self.shown_by_expression(&expr, alias.or(Some(name)), scope));
        }
        items
    }
}
