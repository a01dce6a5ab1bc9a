//! When a view's names are resolved.
//!
//! PostgreSQL does it once, at creation, so `*` and renames are settled then; a view whose tables
//! come later in the input waits for them. The others find tables by name at each use, so the last
//! state counts, though most keep a `*` to the columns that it first had.

use std::collections::HashSet;
use std::rc::Rc;

use crate::bind::{self};
use crate::catalog::Bound;
use crate::catalog::{Catalog, Relation, RelationId};

fn bound(catalog: &Catalog, id: RelationId) -> Option<Bound> {
    Some(bind::bind(
        catalog,
        catalog[id].view.as_ref()?,
        &catalog[id].name,
    ))
}

/// Binds a view if all that it reads is known, and gives whether it is.
pub fn bind_now(catalog: &mut Catalog, id: RelationId) -> bool {
    let Some(bound) =
        bound(catalog, id).filter(|it| it.waits_for.is_empty() && !it.effects.lacks_relations)
    else {
        return false;
    };
    if catalog.dialect.ddl().freezes_star && bound.effects.problems.is_empty() {
        let tables = bound.leaves.iter().map(|leaf| &catalog[leaf.relation]);
        let names = |table: &Relation| table.columns.iter().map(|it| it.name.clone()).collect();
        let frozen = Rc::new(
            tables
                .map(|table| (table.name.clone(), names(table)))
                .collect(),
        );
        catalog[id]
            .view
            .iter_mut()
            .for_each(|view| view.frozen = Rc::clone(&frozen));
    }
    install(&mut catalog[id], bound);
    true
}

/// A PostgreSQL view may have been read before the script that adds a column or a function to it.
fn rebind_if_better(catalog: &mut Catalog, id: RelationId) {
    let (Some(view), Some(old)) = (&catalog[id].view, catalog[id].bound()) else {
        return;
    };
    let calls_later = old
        .effects
        .other_calls
        .iter()
        .any(|name| catalog.is_defined_elsewhere(name, &view.setting));
    let is_flawed = !old.effects.problems.is_empty();
    let is_better = |new: &Bound| {
        new.effects.problems.is_empty()
            && new.waits_for.is_empty()
            && (old.is_open || new.columns.len() == old.columns.len())
    };
    if let Some(new) = (calls_later || is_flawed)
        .then(|| bound(catalog, id))
        .flatten()
        .filter(is_better)
    {
        install(&mut catalog[id], new);
    }
}

/// Binds every view that is still waiting, each after those that it reads.
pub fn bind_pending(catalog: &mut Catalog) {
    for id in catalog.select(|it| it.view.is_some()) {
        match &mut catalog[id].view {
            Some(view) if !view.is_early_bound => view.bound = None,
            _ => rebind_if_better(catalog, id),
        }
    }
    let mut stack = catalog.select(|it| it.view.is_some());
    stack.reverse();
    let mut started = HashSet::new();
    while let Some(id) = stack.pop() {
        let Some(view) = catalog[id]
            .view
            .as_ref()
            .filter(|view| view.bound.is_none())
        else {
            continue;
        };
        let bound = bind::bind(catalog, view, &catalog[id].name);
        // A view that comes round again is in a cycle, and must do with what is known.
        if bound.waits_for.is_empty() || !started.insert(id) {
            install(&mut catalog[id], bound);
        } else {
            stack.push(id);
            stack.extend(bound.waits_for);
        }
    }
}

/// Gives a relation the columns of a query's result.
pub fn adopt_columns(relation: &mut Relation, bound: &Bound) {
    relation.clear_columns();
    relation.is_open = bound.is_open;
    for column in &bound.columns {
        relation
            .add_column(
                column.name.clone(),
                column.sql_type.name.clone(),
                column.sql_type.clone(),
            )
            .place = column.place;
    }
}

fn install(relation: &mut Relation, bound: Bound) {
    adopt_columns(relation, &bound);
    if let Some(view) = &mut relation.view {
        view.bound = Some(Rc::new(bound));
    }
}
