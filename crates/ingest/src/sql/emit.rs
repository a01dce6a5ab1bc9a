//! Writes a catalog as facts.

use std::collections::HashSet;

use dlx_syntax::{Diagnostic, Fact, Sources, Span, Value};
use indexmap::IndexSet;

use super::bind::{Bound, Formula, Leaf};
use super::catalog::{
    Catalog, ColumnId, Definition, ForeignKey, Index, Relation, Routine, RoutineId, Trigger,
    Uniqueness,
};
use super::types::Slack;
use crate::normal_form::{Layout, NormalForm};
use crate::{Schema, fact};

const UNREAD_BODY: &str = "its body is not analysed";

pub fn write(catalog: &Catalog, sources: &Sources, schema: &mut Schema) {
    let mut emitter = Emitter {
        catalog,
        sources,
        names: catalog
            .relations()
            .map(|(_, it)| catalog.spell(&it.name))
            .collect(),
        formulas: HashSet::new(),
        facts: &mut schema.facts,
        warnings: &mut schema.diagnostics,
    };
    fact!(emitter.facts, sql_dialect(catalog.dialect.name()));
    for (_, relation) in catalog.relations() {
        if relation.name.schema != catalog.dialect.temporary_schema() {
            emitter.relation(relation);
        }
    }
    for (_, routine) in catalog.routines() {
        emitter.routine(routine);
    }
}

struct Emitter<'a> {
    catalog: &'a Catalog,
    sources: &'a Sources,
    names: HashSet<String>,
    /// The formulas that have been described.
    formulas: HashSet<String>,
    facts: &'a mut Vec<Fact>,
    warnings: &'a mut Vec<Diagnostic>,
}

fn positions(relation: &Relation, columns: impl IntoIterator<Item = Option<ColumnId>>) -> Value {
    let position = |id: Option<ColumnId>| match id.and_then(|id| relation.position(id)) {
        Some(position) => position.into(),
        None => Value::from("expression"),
    };
    Value::list(columns.into_iter().map(position))
}

impl Emitter<'_> {
    fn defined_at(&mut self, object: &str, place: Span) {
        fact!(
            self.facts,
            defined_at(
                object,
                self.sources.name(place.file),
                self.sources.line(place)
            )
        );
    }

    fn relation(&mut self, relation: &Relation) {
        let name = &*self.catalog.spell(&relation.name);
        let definition = relation.view.as_ref().map(|view| &*view.definition);
        match definition {
            None => fact!(self.facts, base(name, relation.columns.len())),
            Some(Definition::Query(_)) => fact!(self.facts, derived(name, relation.columns.len())),
            Some(Definition::Unread(_)) => {
                fact!(self.facts, opaque(name, "its query could not be read"))
            }
        }
        self.defined_at(name, relation.place);
        for (column, at) in relation.columns.iter().zip(1_usize..) {
            fact!(self.facts, attr(name, at, &*column.name));
        }
        if relation.is_open && definition.is_none() {
            fact!(
                self.facts,
                opaque(name, "it has columns that are not known")
            );
        }
        for unknown in IndexSet::<_>::from_iter(&relation.unknowns) {
            fact!(self.facts, opaque(name, &**unknown));
        }
        match relation.bound() {
            Some(bound) => self.view(name, relation.place, bound),
            None => self.table(name, relation),
        }
        relation
            .indexes
            .iter()
            .for_each(|index| self.index(name, relation, index));
        relation
            .triggers
            .iter()
            .for_each(|trigger| self.trigger(name, trigger));
    }

    fn table(&mut self, name: &str, table: &Relation) {
        for (column, at) in table.columns.iter().zip(1_usize..) {
            fact!(self.facts, column_type(name, at, &*column.declared_type));
            if column.not_null {
                fact!(self.facts, declared_not_null(name, at));
            }
        }
        for parent in table.parents.iter().filter_map(|&id| self.catalog.get(id)) {
            let parent = self.catalog.spell(&parent.name);
            match table.is_partition {
                true => fact!(self.facts, partition_of(name, parent)),
                false => fact!(self.facts, inherits_from(name, parent)),
            }
        }
        let parents = table
            .foreign_keys
            .iter()
            .map(|key| self.catalog.spell(&key.parent));
        for parent in IndexSet::<_>::from_iter(parents) {
            fact!(self.facts, references(name, parent));
        }
        table
            .foreign_keys
            .iter()
            .for_each(|key| self.foreign_key(name, table, key));
    }

    fn foreign_key(&mut self, name: &str, table: &Relation, key: &ForeignKey) {
        let parent = self.catalog.named(&key.parent).map(|id| &self.catalog[id]);
        let parent_columns = parent.map_or(Value::List(None, Vec::new()), |parent| {
            let named = key
                .parent_columns
                .iter()
                .map(|name| parent.column(name).map(|it| it.id));
            match parent
                .primary_key()
                .filter(|_| key.parent_columns.is_empty())
            {
                Some(primary) => positions(parent, primary.columns.iter().copied()),
                None => positions(parent, named),
            }
        });
        let columns = positions(table, key.columns.iter().copied().map(Some));
        let parent = self.catalog.spell(&key.parent);
        fact!(
            self.facts,
            foreign_key(name, &*key.name, columns, parent, parent_columns)
        );
        fact!(
            self.facts,
            foreign_key_action(name, &*key.name, "delete", key.on_delete)
        );
        fact!(
            self.facts,
            foreign_key_action(name, &*key.name, "update", key.on_update)
        );
    }

    fn index(&mut self, name: &str, relation: &Relation, index: &Index) {
        let columns = positions(relation, index.columns.iter().copied());
        let key_kind = match index.uniqueness {
            Uniqueness::None => None,
            Uniqueness::Primary => Some("primary"),
            Uniqueness::Unique => Some("unique"),
            Uniqueness::NullsNotDistinct => Some("nulls_not_distinct"),
        };
        if !index.is_constraint {
            let kind = match (key_kind.is_some(), index.is_partial) {
                (false, false) => "plain",
                (true, false) => "unique",
                (false, true) => "partial",
                (true, true) => "partial_unique",
            };
            fact!(
                self.facts,
                table_index(name, &*index.name, columns.clone(), kind)
            );
        }
        if let Some(kind) = key_kind.filter(|_| self.catalog.is_key(relation, index)) {
            fact!(self.facts, unique_key(name, &*index.name, columns, kind));
        }
    }

    fn trigger(&mut self, table: &str, trigger: &Trigger) {
        let id = &*format!("{table}:{}", trigger.name);
        fact!(self.facts, trigger(id, table, &*trigger.name));
        self.defined_at(id, trigger.place);
        for &event in &trigger.events {
            fact!(self.facts, fires(id, trigger.timing, event));
        }
        self.calls(id, &trigger.functions);
        if trigger.has_own_body {
            fact!(self.facts, opaque(id, UNREAD_BODY));
        }
    }

    fn routine(&mut self, routine: &Routine) {
        let name = &*self.catalog.spell(&routine.name);
        fact!(self.facts, func(name, routine.input_types.len()));
        self.defined_at(name, routine.place);
        for &kind in &routine.kinds {
            fact!(self.facts, ftype(name, kind));
        }
        self.calls(name, &routine.parts);
        if !routine.kinds.contains(&"aggregate") {
            fact!(self.facts, ftype(name, routine.volatility));
            fact!(self.facts, opaque(name, UNREAD_BODY));
        }
    }

    fn routine_name(&self, id: RoutineId) -> Option<String> {
        self.catalog
            .routine(id)
            .map(|it| self.catalog.spell(&it.name))
    }

    fn calls<'r>(&mut self, caller: &str, routines: impl IntoIterator<Item = &'r RoutineId>) {
        let names = routines.into_iter().filter_map(|&id| self.routine_name(id));
        for routine in IndexSet::<_>::from_iter(names) {
            fact!(self.facts, calls(caller, routine));
        }
    }

    fn view(&mut self, name: &str, place: Span, bound: &Bound) {
        let catalog = self.catalog;
        let read = bound.reads.iter().filter_map(|&id| catalog.get(id));
        for relation in read
            .map(|it| catalog.spell(&it.name))
            .chain(bound.outside_reads.iter().cloned())
        {
            fact!(self.facts, reads(name, relation));
        }
        let used = bound.uses.iter().filter_map(|&(relation, column)| {
            let relation = catalog.get(relation)?;
            let column = relation.columns.iter().find(|it| it.id == column)?;
            Some((catalog.spell(&relation.name), column.name.clone()))
        });
        for (relation, column) in used.chain(bound.outside_uses.iter().cloned()) {
            fact!(self.facts, uses_column(name, relation, column));
        }
        self.calls(name, bound.calls.iter().flatten());
        for problem in &bound.problems {
            fact!(self.facts, opaque(name, &**problem));
            self.warnings.push(
                Diagnostic::warning(format!("view `{name}`: {problem}"))
                    .at(place, "in this view")
                    .help("nothing that depends on that part is claimed; check the name, or add the file that defines it"),
            );
        }
        let Some(root) = bound.root else { return };
        let functions: Vec<_> = bound.formulas.iter().map(|it| self.formula(it)).collect();
        let leaves: Vec<_> = bound.leaves.iter().map(|leaf| self.layout(leaf)).collect();
        let form = NormalForm {
            view: name,
            tree: &bound.tree,
            leaves: &leaves,
            functions: &functions,
            is_taken: &|name| self.names.contains(name),
        };
        form.write(root, self.facts);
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

    /// Describes a formula once, and gives its name.
    fn formula(&mut self, formula: &Formula) -> String {
        let mut name = formula.text.clone();
        let mut routines = IndexSet::new();
        for (written, id) in &formula.routines {
            let Some(routine) = self.routine_name(*id) else {
                continue;
            };
            // The same text can call different routines, under another search path.
            if routines.insert(routine.clone()) && routine != *written {
                name.push_str(&format!(" [{routine}]"));
            }
        }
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
            slack.inspect(|&kind| fact!(self.facts, formula_input(&*name, kind)));
        }
        name
    }
}
