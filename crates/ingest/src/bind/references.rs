//! What a name in an expression refers to: a column, a variable or a routine.

use sqlparser::ast::{AccessExpr, Expr};

use super::Binder;
use super::conditions::unnested;
use super::scope::{Field, Meaning, Scope, lineage_of};
use crate::Dialect;
use crate::catalog::effects::{Lineage, Mention, Origin};
use crate::catalog::{Routine, RoutineId, Written};
use crate::dialects::builtins;
use crate::emit::missing::Lacked;

impl Binder<'_> {
    pub(super) fn use_fields(&mut self, fields: &[Field]) {
        self.touch(fields);
        for column in fields.iter().filter_map(|it| it.origin.clone()) {
            self.use_column(column);
        }
    }

    /// Records the use of a name, and gives what its value is computed from.
    pub(super) fn use_name(
        &mut self,
        parts: &[String],
        scope: &Scope<'_>,
        must_exist: bool,
    ) -> Lineage {
        let meaning = scope.resolve(parts);
        // A whole row, a system column or a method needs its table as a column does.
        if !matches!(meaning, Meaning::Column(_) | Meaning::Outer(_)) {
            let ranges = parts.iter().filter_map(|it| scope.range(None, it));
            ranges.for_each(|it| self.touch(&it.fields));
        }
        // Only MySQL prefers a variable to a column.
        let is_column = matches!(
            meaning,
            Meaning::Column(_) | Meaning::Outer(_) | Meaning::Ambiguous(_) | Meaning::Row(_)
        );
        let is_qualified_by_table =
            matches!(parts, [.., table, _] if scope.range(None, table).is_some());
        if (!is_column || self.dialect() == Dialect::Mysql)
            && !is_qualified_by_table
            && let Some(lineage) = self.use_variable(parts)
        {
            return lineage;
        }
        let name = &parts[parts.len() - 1];
        let is_supplied = builtins::is_system_value(self.dialect(), name)
            || self.extra_columns.contains(&parts[0])
            || self.dialect() == Dialect::Oracle
                && parts.len() > 1
                && !is_qualified_by_table
                && builtins::is_system_procedure(Dialect::Oracle, parts);
        match meaning {
            Meaning::Column(field) | Meaning::Outer(field) => {
                self.use_fields(std::slice::from_ref(field));
                return field.lineage.clone();
            }
            Meaning::Alias(field) => return field.lineage.clone(),
            Meaning::Row(range) => {
                return Lineage::merged([&lineage_of(&range.fields), &range.unlisted_lineage]);
            }
            _ if is_supplied => {}
            Meaning::Ambiguous(_) if must_exist && self.view.is_some() => {
                self.problem(format!("`{}` could mean several columns", parts.join(".")))
            }
            // A change's clauses see fewer tables than they are bound with, and its sources come first.
            Meaning::Ambiguous(first) => {
                self.use_fields(std::slice::from_ref(first));
                return first.lineage.clone();
            }
            _ if let Some(lineage) = self.use_part_of_value(parts, scope) => return lineage,
            _ if self.calls_without_brackets(parts, scope) => {}
            Meaning::Unlisted(range) if must_exist => {
                let origin = range.and_then(|it| it.unlisted(name));
                origin
                    .clone()
                    .into_iter()
                    .for_each(|it| self.use_column(it));
                return origin
                    .map(Lineage::of)
                    .or(range.map(|it| it.unlisted_lineage.clone()))
                    .unwrap_or_default();
            }
            Meaning::Unlisted(_) => {}
            // It may be a field of a column that is not known.
            Meaning::Nothing
                if must_exist
                    && self.view.is_some()
                    && !is_qualified_by_table
                    && scope.is_open() =>
            {
                self.problem(format!("`{}` is no known column", parts.join(".")));
            }
            // Code has more kinds of name than are tracked, such as constants of other packages.
            Meaning::Nothing if must_exist && (self.view.is_some() || is_qualified_by_table) => {
                let name = parts.join(".");
                self.lacks(
                    Lacked::Column(name.clone()),
                    format!("there is no column `{name}`"),
                );
            }
            Meaning::Nothing if must_exist && parts.len() == 1 => {
                self.mentions(Mention::Unknown(name.clone()))
            }
            Meaning::Nothing => {}
        }
        Lineage::default()
    }

    /// A field of a structured column, as in `t.address.city`.
    fn use_part_of_value(&mut self, parts: &[String], scope: &Scope<'_>) -> Option<Lineage> {
        let mut prefixes = (1..parts.len()).rev().map(|length| &parts[..length]);
        let is_value = |prefix: &&[String]| match scope.resolve(prefix) {
            Meaning::Column(_) | Meaning::Outer(_) | Meaning::Alias(_) => true,
            Meaning::Unlisted(_) => prefix.len() > 1 && scope.range(None, &prefix[0]).is_some(),
            _ => false,
        };
        let prefix = prefixes.find(is_value)?;
        Some(self.use_name(prefix, scope, true))
    }

    /// Oracle's `f` for `f()`, and PostgreSQL's `t.f` for `f(t)`.
    fn calls_without_brackets(&mut self, parts: &[String], scope: &Scope<'_>) -> bool {
        match (self.dialect(), parts) {
            (Dialect::Oracle, _) => !self
                .call(&Written::new(parts.to_vec(), Dialect::Oracle), 0)
                .is_empty(),
            (Dialect::Postgres, [row, function])
                if scope.range(None, row).is_some_and(|it| !it.is_open) =>
            {
                !self.call(&Written::bare(function), 1).is_empty()
            }
            _ => false,
        }
    }

    /// The column or variable before a method, as in `t.doc.value(…)`, or before an index.
    pub(super) fn use_receiver(&mut self, function: &Written, scope: &Scope<'_>) -> Lineage {
        let parts = function.parts();
        match self.dialect() {
            Dialect::Oracle if let Some(lineage) = self.use_variable(&parts) => lineage,
            Dialect::Tsql | Dialect::Oracle | Dialect::Duckdb if parts.len() > 1 => {
                self.use_name(&parts[..parts.len() - 1], scope, false)
            }
            _ => Lineage::default(),
        }
    }

    /// `(f(x)).c` uses a table's column if `f` returns the table's rows.
    pub(super) fn use_field_of_row(&mut self, root: &Expr, chain: &[AccessExpr]) {
        if let (Expr::Function(function), [AccessExpr::Dot(Expr::Identifier(field)), ..]) =
            (unnested(root), chain)
        {
            let overloads = self.overloads(
                &self.written(&function.name),
                super::expression::arguments(function).len(),
            );
            let name = self.fold(field);
            let columns = self.result_columns(&overloads).into_iter().flatten();
            let origins: Vec<Origin> = columns
                .filter(|it| it.0 == name)
                .filter_map(|it| it.1)
                .collect();
            self.bound.effects.uses.extend(origins);
        }
    }

    /// Records a call of a function, and gives the routines of the schema that it may mean.
    pub(super) fn call(&mut self, name: &Written, arguments: usize) -> Vec<RoutineId> {
        let overloads = self.overloads(name, arguments);
        self.mention_call(name, &overloads);
        match overloads.is_empty() {
            true => self.bound.effects.other_calls.insert(name.name.clone()),
            false => self.bound.effects.calls.insert(overloads.clone()),
        };
        overloads
    }

    pub(super) fn mention_call(&mut self, name: &Written, overloads: &[RoutineId]) {
        self.mentions(match overloads.first() {
            Some(&id) => Mention::Routine(id),
            None => Mention::Unknown(name.name.clone()),
        });
    }

    pub(super) fn overloads(&self, name: &Written, arguments: usize) -> Vec<RoutineId> {
        // T-SQL takes a scalar function without a schema for one of its own.
        let is_reachable = |it: &Routine| {
            self.dialect() != Dialect::Tsql || name.schema.is_some() || it.is("set_returning")
        };
        self.routines(name, |it| {
            it.arguments.contains(&arguments) && !it.is("procedure") && is_reachable(it)
        })
    }

    /// A routine of the package at hand hides any other of its name.
    pub(super) fn routines(
        &self,
        name: &Written,
        fits: impl Fn(&Routine) -> bool,
    ) -> Vec<RoutineId> {
        let path = &self.setting.search_path;
        if let Some(method) = self.method(name) {
            return self.catalog.overloads(&method, path, |_| true);
        }
        let own = self.frame.package.filter(|_| name.schema.is_none());
        let siblings = own.map(|package| {
            self.catalog.overloads(
                &Written::bare(&format!("{}.{}", package.name, name.name)),
                path,
                &fits,
            )
        });
        match siblings {
            _ if name.schema.is_none() && self.frame.local_routines.contains(&name.name) => {
                Vec::new()
            }
            Some(siblings) if !siblings.is_empty() => siblings,
            _ if self.dialect() == Dialect::Oracle
                && self.catalog.user_type(&name.to_string(), path).is_some() =>
            {
                self.catalog
                    .overloads(&Written::bare(&format!("{0}.{0}", name.name)), path, |_| {
                        true
                    })
            }
            _ => self.catalog.overloads(name, path, fits),
        }
    }
}
