//! Window functions.

use sqlparser::ast::{Expr, NamedWindowExpr, Select, WindowSpec, WindowType};

use super::Binder;
use super::conditions::unnested;
use super::scope::Scope;
use super::select::{Computation, Items};
use crate::algebra::{Computed, NodeId, Window};

/// An item that is one call of a window function.
pub struct Over {
    function: String,
    window: WindowType,
    /// Places among the items, once the window's keys have been added to those.
    keys: Option<(Vec<usize>, Vec<usize>, bool)>,
}

impl Binder<'_> {
    pub(super) fn over(&self, expr: &Expr) -> Option<Over> {
        let Expr::Function(function) = unnested(expr) else {
            return None;
        };
        let name = self.written(&function.name);
        let is_builtin = self
            .overloads(&name, super::expression::arguments(function).len())
            .is_empty();
        let skips_nulls = function.to_string().contains("IGNORE NULLS");
        Some(Over {
            function: name.name + if skips_nulls { " ignore nulls" } else { "" },
            window: function.over.clone().filter(|_| is_builtin)?,
            keys: None,
        })
    }

    /// A window, with what it takes over from those of the WINDOW clause.
    fn whole_window(&self, window: &WindowType, select: &Select) -> Option<WindowSpec> {
        let mut whole = match window {
            WindowType::WindowSpec(own) => own.clone(),
            WindowType::NamedWindow(name) => WindowSpec {
                window_name: Some(name.clone()),
                partition_by: Vec::new(),
                order_by: Vec::new(),
                window_frame: None,
            },
        };
        for _ in 0..=select.named_window.len() {
            let Some(name) = whole.window_name.take() else {
                return Some(whole);
            };
            match &select
                .named_window
                .iter()
                .find(|it| self.fold(&it.0) == self.fold(&name))?
                .1
            {
                NamedWindowExpr::NamedWindow(base) => whole.window_name = Some(base.clone()),
                NamedWindowExpr::WindowSpec(base) => {
                    whole.partition_by.extend(base.partition_by.iter().cloned());
                    whole.order_by.extend(base.order_by.iter().cloned());
                    (whole.window_name, whole.window_frame) = (
                        base.window_name.clone(),
                        whole.window_frame.or(base.window_frame.clone()),
                    );
                }
            }
        }
        None
    }

    pub(super) fn add_window_keys(
        &mut self,
        select: &Select,
        items: &mut Items,
        scope: &Scope<'_>,
    ) {
        for at in 0..items.all.len() {
            let Some(mut over) = items.all[at]
                .computation
                .as_mut()
                .and_then(|it| it.over.take())
            else {
                continue;
            };
            let Some(window) = self.whole_window(&over.window, select) else {
                continue;
            };
            let mut place = |key: &Expr| {
                let item = self.item(key, None, scope);
                items.all[at].field.lineage.add(&item.field.lineage);
                items.add(item)
            };
            let partition = window.partition_by.iter().map(&mut place).collect();
            let order = window.order_by.iter().map(|it| place(&it.expr)).collect();
            over.keys = Some((partition, order, window.window_frame.is_some()));
            if let Some(computation) = &mut items.all[at].computation {
                computation.over = Some(over);
            }
        }
    }

    /// Adds the items that are left, which are those with windows.
    pub(super) fn windows(&mut self, input: NodeId, items: &mut Items) -> NodeId {
        let mut columns = Vec::new();
        for at in 0..items.all.len() {
            let Some(Computation { reading, over, .. }) = items.all[at].computation.take() else {
                continue;
            };
            let window = over.and_then(|Over { function, keys, .. }| {
                let (partition, order, has_frame) = keys?;
                Some(Window {
                    function,
                    partition: items.slots(&partition),
                    order: items.slots(&order),
                    has_frame,
                })
            });
            columns.push((
                items.all[at].field.slot,
                Computed::Window(self.function(reading.formula), window),
            ));
        }
        self.bound.tree.extend(input, columns)
    }
}
