//! A whole row that is picked from each group, as in `array_agg(t ORDER BY seen LIMIT 1)[OFFSET(0)]`.
//! Its fields that were grouped by are the keys of the group, so a reader gets those as columns.

use dlx_syntax::Value;
use sqlparser::ast::{
    AccessExpr, Expr, FunctionArgumentClause, FunctionArguments, Select, SelectItem, Subscript,
};

use super::Binder;
use super::ast::{arguments, call_of, literal, unnested, value_of};
use super::grouping::Grouping;
use super::items::Items;
use super::scope::{Field, Meaning, Range, Scope};
use crate::algebra::{Node, NodeId};

/// The value that an expression takes from some row of its group.
fn picked_value(expr: &Expr) -> Option<&Expr> {
    let call = match unnested(expr) {
        Expr::CompoundFieldAccess { root, access_chain } => {
            let [AccessExpr::Subscript(Subscript::Index { index })] = &access_chain[..] else {
                return None;
            };
            let is_at = |words: &[&str], nth| {
                let given = call_of(index, words).and_then(|it| value_of(arguments(it).first()?));
                given.and_then(literal) == Some(Value::Int(nth))
            };
            let is_first =
                is_at(&["offset", "safe_offset"], 0) || is_at(&["ordinal", "safe_ordinal"], 1);
            call_of(root, &["array_agg"]).filter(|_| is_first)?
        }
        other => call_of(other, &["any_value"])?,
    };
    let FunctionArguments::List(list) = &call.args else {
        return None;
    };
    let leaves_a_row = |clause: &FunctionArgumentClause| match clause {
        FunctionArgumentClause::Limit(count) => matches!(literal(count), Some(Value::Int(1..))),
        other => matches!(other, FunctionArgumentClause::OrderBy(_)),
    };
    let is_plain =
        call.filter.is_none() && call.over.is_none() && list.clauses.iter().all(leaves_a_row);
    value_of(list.args.first()?).filter(|_| is_plain)
}

impl Binder<'_> {
    /// For each item that picks a row, its name and those of the row's columns that are keys.
    pub(super) fn picked_keys(
        &self,
        select: &Select,
        grouping: &Grouping,
        items: &Items,
        scope: &Scope<'_>,
    ) -> Vec<Range> {
        let Grouping::Keys(keys) = grouping else {
            return Vec::new();
        };
        let keys = items.slots(keys);
        let picked = |item: &SelectItem| {
            let SelectItem::ExprWithAlias { expr, alias } = item else {
                return None;
            };
            let Meaning::Row(row) = scope.resolve(&self.name_parts(picked_value(expr)?)?) else {
                return None;
            };
            Some(Range {
                name: self.fold(alias),
                fields: row
                    .fields
                    .iter()
                    .filter(|it| keys.contains(&it.slot))
                    .cloned()
                    .collect(),
                is_struct: true,
                ..Range::default()
            })
        };
        select.projection.iter().filter_map(picked).collect()
    }

    /// Makes a wider twin of the projection that ends a SELECT, for a reader in FROM to take.
    pub(super) fn offer_picked_keys(&mut self, result: NodeId, mut rows: Vec<Range>) {
        let (Node::Project(input, columns), [_, ..]) = (self.bound.tree.node(result), &rows[..])
        else {
            return;
        };
        let (input, mut columns) = (*input, columns.clone());
        for key in rows.iter_mut().flat_map(|it| &mut it.fields) {
            let slot = self.bound.tree.slot();
            columns.push((slot, key.slot));
            *key = Field {
                slot,
                origin: None,
                ..key.clone()
            };
        }
        let wider = self.add(Node::Project(input, columns));
        self.picked_rows.insert(result, (wider, rows));
    }
}
