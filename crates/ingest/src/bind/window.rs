//! Window functions.

use sqlparser::ast::{
    Expr, NamedWindowExpr, WindowFrameBound, WindowFrameUnits, WindowSpec, WindowType,
};

use super::Binder;
use super::ast::{arguments, call_of, string, unnested, value_of};
use super::items::{Computation, Items};
use super::scope::Scope;
use crate::algebra::{Computed, NodeId, Window};
use crate::catalog::term::{Frame, Term};
use crate::parse::marker::EXCLUDE;

fn keys(window: &WindowSpec) -> impl Iterator<Item = &Expr> {
    window
        .partition_by
        .iter()
        .chain(window.order_by.iter().map(|it| &it.expr))
}

/// The frame of a window, with all that it leaves to the defaults.
pub fn frame_of(window: &WindowSpec) -> Option<Frame> {
    let word = |bound: &WindowFrameBound| match bound {
        WindowFrameBound::CurrentRow => "current_row",
        WindowFrameBound::Preceding(None) => "unbounded_preceding",
        WindowFrameBound::Preceding(Some(_)) => "preceding",
        WindowFrameBound::Following(None) => "unbounded_following",
        WindowFrameBound::Following(Some(_)) => "following",
    };
    let exclusion = match keys(window).find_map(|it| call_of(it, &[EXCLUDE])) {
        Some(marker) => {
            let written = string(value_of(arguments(marker).first()?)?)?;
            ["current_row", "group", "ties"]
                .into_iter()
                .find(|it| *it == written)?
        }
        None => "none",
    };
    let frame = window.window_frame.clone().unwrap_or_default();
    Some(Frame {
        unit: match frame.units {
            WindowFrameUnits::Rows => "rows",
            WindowFrameUnits::Range => "range",
            WindowFrameUnits::Groups => "groups",
        },
        start: word(&frame.start_bound),
        end: frame.end_bound.as_ref().map_or("current_row", word),
        exclusion,
    })
}

/// An item that is one call of a window function.
#[derive(Clone)]
pub struct Over {
    function: String,
    window: WindowType,
    /// Places among the items, once the window's keys have been added to those.
    keys: Option<(Vec<usize>, Vec<usize>, bool)>,
}

impl Binder<'_> {
    pub(super) fn over(&self, expr: &Expr, term: &Term) -> Option<Over> {
        let (Expr::Function(function), Some(_), Some(call)) =
            (unnested(expr), term.builtin(), term.call())
        else {
            return None;
        };
        // An order of its own makes a rank follow the frame.
        let has_own_order = call.clauses.contains(&"order");
        let skips_nulls = call.clauses.contains(&"ignore_nulls");
        Some(Over {
            function: self.written(&function.name).name
                + if skips_nulls { " ignore nulls" } else { "" },
            window: function.over.clone().filter(|_| !has_own_order)?,
            keys: None,
        })
    }

    /// A window, with what it takes over from those of the WINDOW clause.
    pub(super) fn whole_window(&self, window: &WindowType) -> Option<WindowSpec> {
        let mut whole = match window {
            WindowType::WindowSpec(own) => own.clone(),
            WindowType::NamedWindow(name) => WindowSpec {
                window_name: Some(name.clone()),
                partition_by: Vec::new(),
                order_by: Vec::new(),
                window_frame: None,
            },
        };
        for _ in 0..=self.windows.len() {
            let Some(name) = whole.window_name.take() else {
                return Some(whole);
            };
            match &self
                .windows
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

    pub(super) fn add_window_keys(&mut self, items: &mut Items, scope: &Scope<'_>) {
        for at in 0..items.all.len() {
            let Some(mut over) = items.all[at]
                .computation
                .as_mut()
                .and_then(|it| it.over.take())
            else {
                continue;
            };
            let Some(window) = self.whole_window(&over.window) else {
                continue;
            };
            let mut place = |key: &Expr| {
                let is_marker = call_of(key, &[EXCLUDE]).is_some();
                (!is_marker).then(|| items.add(self.item(key, None, scope)))
            };
            let partition = window.partition_by.iter().filter_map(&mut place).collect();
            let order = window
                .order_by
                .iter()
                .filter_map(|it| place(&it.expr))
                .collect();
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
