//! When a view's names are resolved.
//!
//! PostgreSQL does it once, at creation, so `*` and renames are settled then; a view whose tables
//! come later in the input waits for them. SQLite does it at each use, so the last state counts.

use std::collections::HashSet;
use std::rc::Rc;

use super::Dialect;
use super::bind::{self, Bound};
use super::catalog::{Catalog, Relation, RelationId};

/// Binds a new view if all that it reads is known.
pub fn bind_now(catalog: &mut Catalog, id: RelationId) {
    let bound = catalog[id]
        .view
        .as_ref()
        .map(|view| bind::bind(catalog, view));
    if let Some(bound) = bound.filter(|it| it.waits_for.is_empty() && !it.lacks_relations) {
        install(&mut catalog[id], bound);
    }
}

/// Binds every view that is still waiting, each after those that it reads.
pub fn bind_pending(catalog: &mut Catalog) {
    if catalog.dialect == Dialect::Sqlite {
        for id in catalog.select(|it| it.view.is_some()) {
            catalog[id]
                .view
                .iter_mut()
                .for_each(|view| view.bound = None);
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
        let bound = bind::bind(catalog, view);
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
    for (name, sql_type) in &bound.columns {
        relation.add_column(name.clone(), sql_type.name.clone(), sql_type.clone());
    }
}

fn install(relation: &mut Relation, bound: Bound) {
    adopt_columns(relation, &bound);
    if let Some(view) = &mut relation.view {
        view.bound = Some(Rc::new(bound));
    }
}
