//! A view as a tree of relational operators. Columns are slots here; they get positions when the
//! tree is written out.

use dlx_syntax::Value;

/// A column's identity within one tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(usize);

/// A table or view that a tree reads, as numbered by the tree's author.
#[derive(Clone, Copy, Debug)]
pub struct LeafId(pub usize);

/// A function that a tree calls, as numbered by the tree's author.
#[derive(Clone, Copy, Debug)]
pub struct FunctionId(pub usize);

pub enum Condition {
    Equal(Slot, Slot),
    Constant(Slot, Value),
}

pub enum Computed {
    Constant(Value),
    Call(FunctionId, Vec<Slot>),
    /// An aggregate over the rows that share these slots.
    Aggregate(FunctionId, Vec<Slot>),
    Unknown,
}

#[derive(Clone, Copy)]
pub enum SetOperator {
    Union,
    Intersection,
}

pub enum Node {
    Stored(LeafId),
    /// Another node's columns, in order, under new slots.
    Alias(NodeId, Vec<Slot>),
    /// Rows that no operator here describes.
    Unmodelled(Vec<NodeId>, Vec<Slot>),
    /// Keeps some rows, in all of which the conditions hold.
    Select(NodeId, Vec<Condition>),
    Extend(NodeId, Vec<(Slot, Computed)>),
    /// Each column is a new slot and the input's slot that it shows.
    Project(NodeId, Vec<(Slot, Slot)>),
    Group {
        input: NodeId,
        keys: Vec<Slot>,
        aggregates: Vec<(Slot, FunctionId)>,
    },
    /// `on` pairs slots of the left with equal slots of the right; with none it is a product.
    Join {
        left: NodeId,
        right: NodeId,
        on: Vec<(Slot, Slot)>,
    },
    OuterJoin {
        left: NodeId,
        right: NodeId,
        pads_left: bool,
        pads_right: bool,
    },
    Combine(SetOperator, [NodeId; 2], Vec<Slot>),
    /// The rows of the first that the second does not match.
    Subtract(NodeId, NodeId),
    /// The union of a base and of a step that reads this node.
    Recursive([NodeId; 2], Vec<Slot>),
    /// The rows that the input had at some earlier time.
    Snapshot(NodeId),
}

#[derive(Default)]
pub struct Tree {
    nodes: Vec<Node>,
    slots: usize,
}

impl Tree {
    pub fn slot(&mut self) -> Slot {
        self.slots += 1;
        Slot(self.slots)
    }

    pub fn slots(&mut self, count: usize) -> Vec<Slot> {
        (0..count).map(|_| self.slot()).collect()
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() - 1)
    }

    /// A relation about which nothing is known.
    pub fn unknown(&mut self, slots: Vec<Slot>) -> NodeId {
        self.add(Node::Unmodelled(Vec::new(), slots))
    }

    /// Adds columns, if there are any to add.
    pub fn extend(&mut self, input: NodeId, columns: Vec<(Slot, Computed)>) -> NodeId {
        match columns.is_empty() {
            true => input,
            false => self.add(Node::Extend(input, columns)),
        }
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }

    pub fn replace(&mut self, id: NodeId, node: Node) {
        self.nodes[id.0] = node;
    }
}
