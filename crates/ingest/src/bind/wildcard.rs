//! The columns that an item of a select list shows: one, or those of a `*`.

use sqlparser::ast::{
    ExcludeSelectItem, Expr, RenameSelectItem, SelectItem,
    SelectItemQualifiedWildcardKind as Qualifier, WildcardAdditionalOptions,
};

use super::Binder;
use super::conditions::unnested;
use super::expression::arguments;
use super::formula::Trace;
use super::scope::{Field, Scope};
use crate::parse::marker::ALL_FIELDS;

pub enum Shown<'a> {
    Field(Field),
    /// With its alias.
    Expression(&'a Expr, Option<String>),
}

impl Binder<'_> {
    /// Also gives whether it shows more columns than are known.
    pub(super) fn shown_by<'e>(
        &mut self,
        item: &'e SelectItem,
        scope: &Scope<'_>,
    ) -> (Vec<Shown<'e>>, bool) {
        let (fields, is_open, options) = match item {
            SelectItem::UnnamedExpr(expr @ Expr::CompoundFieldAccess { root, access_chain })
                if self.default_name(expr) == ALL_FIELDS =>
            {
                match self
                    .whole_row(root, scope)
                    .filter(|_| access_chain.len() == 1)
                {
                    Some(range) => (range.fields.clone(), range.is_open, None),
                    None => return self.fields_of_value(expr, root),
                }
            }
            SelectItem::UnnamedExpr(expr) => return (vec![Shown::Expression(expr, None)], false),
            SelectItem::ExprWithAlias { expr, alias } => {
                return (vec![Shown::Expression(expr, Some(self.fold(alias)))], false);
            }
            SelectItem::Wildcard(options) => (
                scope.names.visible.clone(),
                scope.names.is_open(),
                Some(options),
            ),
            SelectItem::QualifiedWildcard(Qualifier::ObjectName(name), options) => {
                let name = self.written(name);
                match scope.range(name.schema.as_deref(), &name.name) {
                    Some(range) => {
                        // The tree has no columns of an enclosing query.
                        if scope
                            .names
                            .range(name.schema.as_deref(), &name.name)
                            .is_none()
                        {
                            self.trace.push(Trace::Unresolved);
                        }
                        (range.fields.clone(), range.is_open, Some(options))
                    }
                    None if let Some(fields) = self.fields_of_variable(&name.name) => {
                        (fields, false, Some(options))
                    }
                    None => {
                        if self
                            .use_name(&name.parts(), scope, false)
                            .iter()
                            .next()
                            .is_none()
                            && self.view.is_some()
                            && !scope.names.is_open()
                        {
                            self.problem(format!("there is no `{name}` in FROM"));
                        }
                        (Vec::new(), true, None)
                    }
                }
            }
            other => {
                self.lineage(other, scope);
                (Vec::new(), true, None)
            }
        };
        let is_open = is_open || options.is_some_and(|it| it.opt_ilike.is_some());
        let shown = fields
            .into_iter()
            .filter(|it| !it.is_hidden)
            .filter_map(|field| self.adjusted(field, options));
        (shown.collect(), is_open)
    }

    /// `(f(x)).*` is one call for each column of the function's result.
    fn fields_of_value<'e>(&mut self, expr: &'e Expr, root: &Expr) -> (Vec<Shown<'e>>, bool) {
        let columns = match unnested(root) {
            Expr::Function(function) => self.result_columns(
                &self.overloads(&self.written(&function.name), arguments(function).len()),
            ),
            _ => None,
        };
        let Some(columns) = columns else {
            return (vec![Shown::Expression(expr, Some("*".to_owned()))], true);
        };
        self.bound
            .effects
            .uses
            .extend(columns.iter().filter_map(|it| it.1.clone()));
        // They share one text, so the tree would take them for equal.
        self.is_doubted = true;
        (
            columns
                .into_iter()
                .map(|(name, _)| Shown::Expression(expr, Some(name)))
                .collect(),
            false,
        )
    }

    /// A column of a `*` after the warehouses' EXCEPT, EXCLUDE, REPLACE and RENAME.
    fn adjusted<'e>(
        &mut self,
        mut field: Field,
        options: Option<&'e WildcardAdditionalOptions>,
    ) -> Option<Shown<'e>> {
        if let Some(options) = options {
            let excluded = match &options.opt_exclude {
                Some(ExcludeSelectItem::Single(name)) => std::slice::from_ref(name),
                Some(ExcludeSelectItem::Multiple(names)) => names,
                None => &[],
            };
            let excepted = options
                .opt_except
                .iter()
                .flat_map(|it| std::iter::once(&it.first_element).chain(&it.additional_elements));
            if excluded
                .iter()
                .map(|it| self.written(it).name)
                .chain(excepted.map(|it| self.fold(it)))
                .any(|it| it == field.name)
            {
                self.use_fields(&[field]);
                return None;
            }
            let mut replacements = options.opt_replace.iter().flat_map(|it| &it.items);
            let replacement = replacements.find(|it| self.fold(&it.column_name) == field.name);
            let renamings = match &options.opt_rename {
                Some(RenameSelectItem::Single(renaming)) => std::slice::from_ref(renaming),
                Some(RenameSelectItem::Multiple(renamings)) => renamings,
                None => &[],
            };
            if let Some(renaming) = renamings
                .iter()
                .find(|it| self.fold(&it.ident) == field.name)
            {
                field.name = self.fold(&renaming.alias);
            }
            if let Some(replacement) = replacement {
                return Some(Shown::Expression(&replacement.expr, Some(field.name)));
            }
        }
        self.use_fields(std::slice::from_ref(&field));
        Some(Shown::Field(field))
    }
}
