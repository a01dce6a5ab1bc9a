//! Writes an operator tree as the paper's facts: one relation for each operator.

use std::collections::HashMap;

use dlx_syntax::{Fact, Value};

use crate::algebra::{Computed, Condition, FunctionId, Node, NodeId, SetOperator, Slot, Tree};
use crate::fact;

/// A relation, and where each slot stands in it. Joined slots share a position.
#[derive(Clone, Default)]
pub struct Layout {
    name: String,
    arity: usize,
    positions: HashMap<Slot, usize>,
}

impl Layout {
    /// A relation with these columns; `None` is one that the tree never mentions.
    pub fn new(name: String, columns: impl ExactSizeIterator<Item = Option<Slot>>) -> Self {
        let arity = columns.len();
        let placed = columns.zip(1..).filter_map(|(slot, at)| Some((slot?, at)));
        Self {
            name,
            arity,
            positions: placed.collect(),
        }
    }

    fn of(name: &str, slots: &[Slot]) -> Self {
        Self::new(name.to_owned(), slots.iter().copied().map(Some))
    }

    fn push(&mut self, slot: Slot) -> usize {
        self.arity += 1;
        self.positions.insert(slot, self.arity);
        self.arity
    }

    /// A slot has no position if its column was dropped from under the view.
    fn position(&self, slot: Slot) -> Option<usize> {
        self.positions.get(&slot).copied()
    }
}

/// One view's tree, and the names for what it refers to.
pub struct NormalForm<'a> {
    pub view: &'a str,
    pub tree: &'a Tree,
    pub leaves: &'a [Layout],
    pub functions: &'a [String],
    /// Whether the schema has a relation of this name, which a helper must then avoid.
    pub is_taken: &'a dyn Fn(&str) -> bool,
}

impl NormalForm<'_> {
    /// Writes the facts that define the view as `root`.
    pub fn write(&self, root: NodeId, facts: &mut Vec<Fact>) {
        let mut writer = Writer {
            form: self,
            root,
            facts,
            helpers: 0,
            written: HashMap::new(),
        };
        let layout = writer.layout(root);
        if layout.name != self.view {
            writer.copy(self.view, &layout);
        }
    }
}

struct Writer<'a> {
    form: &'a NormalForm<'a>,
    root: NodeId,
    facts: &'a mut Vec<Fact>,
    helpers: usize,
    written: HashMap<NodeId, Layout>,
}

impl Writer<'_> {
    fn helper(&mut self) -> String {
        loop {
            self.helpers += 1;
            let name = format!("{}#{}", self.form.view, self.helpers);
            if !(self.form.is_taken)(&name) {
                fact!(self.facts, helper_of(&*name, self.form.view));
                return name;
            }
        }
    }

    /// Names a node's relation and states its operator.
    fn define(&mut self, id: NodeId, operator: &str, operands: &[&Layout]) -> String {
        let name = self.name(id);
        self.operands(&name, operator, operands);
        name
    }

    fn name(&mut self, id: NodeId) -> String {
        match id == self.root {
            true => self.form.view.to_owned(),
            false => self.helper(),
        }
    }

    fn operands(&mut self, name: &str, operator: &str, operands: &[&Layout]) {
        for operand in operands {
            fact!(self.facts, rel(name, &*operand.name, operator));
        }
    }

    fn copy(&mut self, name: &str, source: &Layout) {
        self.operands(name, "projection", &[source]);
        for at in 1..=source.arity {
            fact!(self.facts, pos(name, &*source.name, at, at));
        }
    }

    /// Two operands with different names, as the paper requires: a repeat is renamed.
    fn pair(&mut self, left: NodeId, right: NodeId) -> (Layout, Layout) {
        let (left, mut right) = (self.layout(left), self.layout(right));
        if left.name == right.name {
            let name = self.helper();
            self.copy(&name, &right);
            right.name = name;
        }
        (left, right)
    }

    fn layout(&mut self, id: NodeId) -> Layout {
        if let Some(layout) = self.written.get(&id) {
            return layout.clone();
        }
        let layout = self.write(id);
        self.written.insert(id, layout.clone());
        layout
    }

    fn write(&mut self, id: NodeId) -> Layout {
        match self.form.tree.node(id) {
            Node::Stored(leaf) => self.form.leaves[leaf.0].clone(),
            Node::Alias(source, slots) => Layout::of(&self.layout(*source).name, slots),
            Node::Unmodelled(operands, slots) => {
                let operands: Vec<_> = operands.iter().map(|&it| self.layout(it)).collect();
                let operands: Vec<_> = operands.iter().collect();
                Layout::of(&self.define(id, "unmodelled", &operands), slots)
            }
            Node::Select(input, conditions) => {
                let layout = self.in_place(id, "selection", *input);
                conditions
                    .iter()
                    .for_each(|it| _ = self.condition(&layout, it));
                layout
            }
            Node::Extend(input, columns) => {
                let mut layout = self.in_place(id, "extension", *input);
                for (slot, computed) in columns {
                    self.column(&mut layout, *slot, computed);
                }
                layout
            }
            Node::Project(input, columns) => self.project(id, *input, columns.iter().copied()),
            Node::Group {
                input,
                keys,
                aggregates,
            } => {
                let mut layout = self.project(id, *input, keys.iter().map(|&key| (key, key)));
                for &(slot, function) in aggregates {
                    self.column(
                        &mut layout,
                        slot,
                        &Computed::Aggregate(function, keys.clone()),
                    );
                }
                layout
            }
            Node::Join { left, right, on } => {
                let (left, right) = self.pair(*left, *right);
                let operator = if on.is_empty() { "product" } else { "join" };
                self.side_by_side(id, operator, &left, &right, on)
            }
            Node::OuterJoin {
                left,
                right,
                pads_left,
                pads_right,
            } => {
                let (left, right) = self.pair(*left, *right);
                let layout = self.side_by_side(id, "outer_join", &left, &right, &[]);
                for (side, _) in [(left, pads_left), (right, pads_right)]
                    .iter()
                    .filter(|it| *it.1)
                {
                    fact!(self.facts, padded_side(&*layout.name, &*side.name));
                }
                layout
            }
            Node::Combine(operator, [left, right], slots) => {
                let (left, right) = self.pair(*left, *right);
                let operator = match operator {
                    SetOperator::Union => "union",
                    SetOperator::Intersection => "intersection",
                };
                Layout::of(&self.define(id, operator, &[&left, &right]), slots)
            }
            Node::Subtract(input, other) => {
                let other = self.layout(*other);
                let layout = self.in_place(id, "negation", *input);
                fact!(self.facts, subtrahend(&*layout.name, other.name));
                layout
            }
            Node::Recursive([base, step], slots) => {
                let layout = Layout::of(&self.name(id), slots);
                self.written.insert(id, layout.clone());
                let (base, step) = self.pair(*base, *step);
                self.operands(&layout.name, "union", &[&base, &step]);
                fact!(self.facts, rec(&*layout.name, base.name, step.name));
                layout
            }
            Node::Snapshot(input) => self.in_place(id, "snapshot", *input),
        }
    }

    /// An operator that leaves its operand's columns where they are.
    fn in_place(&mut self, id: NodeId, operator: &str, input: NodeId) -> Layout {
        let input = self.layout(input);
        let name = self.define(id, operator, &[&input]);
        Layout { name, ..input }
    }

    fn project(
        &mut self,
        id: NodeId,
        input: NodeId,
        columns: impl Iterator<Item = (Slot, Slot)>,
    ) -> Layout {
        let input = self.layout(input);
        let mut layout = Layout::of(&self.define(id, "projection", &[&input]), &[]);
        for (slot, source) in columns {
            let at = layout.push(slot);
            if let Some(source) = input.position(source) {
                fact!(self.facts, pos(&*layout.name, &*input.name, at, source));
            }
        }
        layout
    }

    fn side_by_side(
        &mut self,
        id: NodeId,
        operator: &str,
        left: &Layout,
        right: &Layout,
        on: &[(Slot, Slot)],
    ) -> Layout {
        let mut layout = left.clone();
        layout.name = self.define(id, operator, &[left, right]);
        for at in 1..=left.arity {
            fact!(self.facts, pos(&*layout.name, &*left.name, at, at));
        }
        let mut moved = Vec::new();
        for source in 1..=right.arity {
            let partners = on
                .iter()
                .filter(|(_, slot)| right.position(*slot) == Some(source));
            let mut partners = partners.filter_map(|(slot, _)| left.position(*slot));
            let at = partners.next().unwrap_or_else(|| {
                layout.arity += 1;
                layout.arity
            });
            fact!(self.facts, pos(&*layout.name, &*right.name, at, source));
            for other in partners.filter(|&other| other != at) {
                fact!(self.facts, eq(&*layout.name, at, other));
            }
            moved.push(at);
        }
        let right_slots = right.positions.iter();
        layout
            .positions
            .extend(right_slots.map(|(&slot, &source)| (slot, moved[source - 1])));
        layout
    }

    fn condition(&mut self, layout: &Layout, condition: &Condition) -> Option<()> {
        match condition {
            Condition::Equal(a, b) => {
                let (a, b) = (layout.position(*a)?, layout.position(*b)?);
                if a != b {
                    fact!(self.facts, eq(&*layout.name, a, b));
                }
            }
            Condition::Constant(slot, value) => {
                fact!(
                    self.facts,
                    r#const(&*layout.name, layout.position(*slot)?, value.clone())
                );
            }
        }
        Some(())
    }

    fn column(&mut self, layout: &mut Layout, slot: Slot, computed: &Computed) {
        let at = layout.push(slot);
        match computed {
            Computed::Constant(value) => {
                fact!(self.facts, r#const(&*layout.name, at, value.clone()))
            }
            Computed::Call(function, args) => self.call(layout, args, at, *function),
            Computed::Aggregate(function, keys) => {
                self.call(layout, keys, at, *function);
                fact!(self.facts, aggregate_column(&*layout.name, at));
            }
            Computed::Unknown => {}
        }
    }

    fn call(&mut self, layout: &Layout, args: &[Slot], at: usize, function: FunctionId) {
        let inputs: Option<Vec<_>> = args.iter().map(|&arg| layout.position(arg)).collect();
        if let Some(inputs) = inputs {
            let function = &*self.form.functions[function.0];
            fact!(
                self.facts,
                call(&*layout.name, Value::list(inputs), at, function)
            );
        }
    }
}
