//! The facts of views.

use super::Emitter;
use crate::catalog::{Bound, Leaf};
use crate::catalog::{ColumnId, Relation};
use crate::emit::normal_form::{Layout, NormalForm};
use crate::fact;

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
        let leaves: Vec<_> = bound.leaves.iter().map(|leaf| self.layout(leaf)).collect();
        let reached = bound
            .tree
            .functions(bound.root.into_iter().chain(bound.subqueries()));
        let mut functions = vec![String::new(); bound.formulas.len()];
        for function in reached {
            functions[function.0] = self.formula(&bound.formulas[function.0]);
        }
        bound.builtins.iter().for_each(|it| self.builtin(it));
        let form = NormalForm {
            view: name,
            tree: &bound.tree,
            leaves: &leaves,
            functions: &functions,
            is_taken: &|name| self.names.contains(name),
        };
        let written = form.write(bound.root, &bound.subqueries(), self.facts);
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
}
