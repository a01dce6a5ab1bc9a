//! The facts of views.

use indexmap::IndexSet;

use super::Emitter;
use crate::bind::{Bound, Formula, Leaf, Trace};
use crate::catalog::{ColumnId, Relation};
use crate::emit::normal_form::{Layout, NormalForm};
use crate::fact;
use crate::types::Slack;

impl Emitter<'_> {
    pub(super) fn view(&mut self, name: &str, relation: &Relation, bound: &Bound) {
        self.effects("view", name, relation.place, &bound.effects);
        for (column, computed) in relation.columns.iter().zip(&bound.columns) {
            for (source, source_column) in self.column_names(computed.lineage.iter()) {
                fact!(
                    self.facts,
                    lineage(name, &*column.name, source, source_column)
                );
            }
        }
        let Some(view) = &relation.view else { return };
        if view.is_materialized {
            fact!(self.facts, materialized_view(name));
        }
        if bound.root.is_some() && !view.is_doubted {
            self.tree(name, bound);
        }
    }

    /// Writes the query of a view, and the `subqueries` of a view or of code.
    pub(super) fn tree(&mut self, name: &str, bound: &Bound) {
        // Only the formulas that those get to are described.
        let functions: Vec<_> = bound
            .formulas
            .iter()
            .map(|it| self.formula_name(it))
            .collect();
        let leaves: Vec<_> = bound.leaves.iter().map(|leaf| self.layout(leaf)).collect();
        let form = NormalForm {
            view: name,
            tree: &bound.tree,
            leaves: &leaves,
            functions: &functions,
            is_taken: &|name| self.names.contains(name),
        };
        let written = form.write(bound.root, &bound.subqueries(), self.facts);
        for function in &written.functions {
            self.formula(&bound.formulas[function.0]);
        }
        self.marks(name, bound, &written);
        if bound.root.is_none() {
            let operands = written.operands.into_iter().map(|it| it.2);
            self.names.extend(
                written
                    .layouts
                    .into_values()
                    .map(|it| it.name)
                    .chain(operands),
            );
        }
    }

    /// Where a leaf's columns stand now, after whatever has been added and dropped.
    fn layout(&self, leaf: &Leaf) -> Layout {
        let Some(relation) = self.catalog.get(leaf.relation) else {
            return Layout::default();
        };
        let slot_of = |id: ColumnId| leaf.slots.iter().find(|it| it.0 == id).map(|it| it.1);
        let slots = relation.columns.iter().map(|column| slot_of(column.id));
        Layout::new(self.catalog.spell(&relation.name), slots)
    }

    /// The same text can call different routines, under another search path.
    fn formula_name(&self, formula: &Formula) -> String {
        let routines = formula
            .routines
            .iter()
            .filter_map(|(written, id)| self.routine_name(*id).filter(|it| it != written));
        IndexSet::<_>::from_iter(routines)
            .iter()
            .fold(formula.text.clone(), |name, routine| {
                format!("{name} [{routine}]")
            })
    }

    /// Describes a formula once, and gives its name.
    pub(super) fn formula(&mut self, formula: &Formula) -> String {
        let name = self.formula_name(formula);
        let routines = IndexSet::<_>::from_iter(
            formula
                .routines
                .iter()
                .filter_map(|(_, id)| self.routine_name(*id)),
        );
        let slack = match formula.slack {
            Some(Slack::Number) => Some("number"),
            Some(Slack::Loose) => Some("loose"),
            Some(Slack::None) | None => None,
        };
        // One text may stand for several formulas, and then what is said of any is said of all.
        if self
            .formulas
            .insert(format!("{name} {slack:?} {:?}", formula.builtins))
        {
            fact!(self.facts, sql_formula(&*name));
            for routine in routines {
                fact!(self.facts, formula_calls(&*name, routine));
            }
            for builtin in &formula.builtins {
                fact!(self.facts, formula_builtin(&*name, &**builtin));
            }
            formula
                .term
                .iter()
                .for_each(|term| fact!(self.facts, formula_term(&*name, term.clone())));
            for used in &formula.inner {
                match used {
                    Trace::Builtin(builtin) => {
                        fact!(self.facts, subquery_builtin(&*name, &**builtin))
                    }
                    Trace::Routine(id) => self
                        .routine_name(*id)
                        .into_iter()
                        .for_each(|it| fact!(self.facts, subquery_calls(&*name, it))),
                    Trace::Relation(id) => self.catalog.get(*id).into_iter().for_each(|it| {
                        fact!(
                            self.facts,
                            subquery_reads(&*name, self.catalog.spell(&it.name))
                        )
                    }),
                    Trace::Outer(..) | Trace::Unresolved => {}
                }
            }
            slack.inspect(|&kind| fact!(self.facts, formula_input(&*name, kind)));
        }
        name
    }
}
