//! A graph of reasons, laid out as a tree from one of its nodes.

use std::collections::{BTreeMap, VecDeque};

use dlx_syntax::Value;

use super::analysis::Analysis;
use super::node::Node;
use super::objects::Objects;
use super::values::words;
use crate::error::Error;
use crate::place::Place;

/// All that can be reached from a node. It is flat, as it may be too deep to walk recursively.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tree {
    /// What was asked about.
    pub root: Node,
    /// Where that is defined.
    pub place: Option<Place>,
    /// One for each edge. A branch comes right before those beneath it.
    pub branches: Vec<Branch>,
}

/// One edge of a [`Tree`], and the node that it leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Branch {
    /// Where it leads.
    pub node: Node,
    /// The index of the branch above it, or `None` right beneath the root.
    pub parent: Option<usize>,
    /// The prelude's words for the edge.
    pub reasons: Vec<String>,
    /// The SQL that makes the edge, or else the node's definition.
    pub place: Option<Place>,
    /// 1 right beneath the root.
    pub depth: usize,
    /// Whether it is the last beneath its parent.
    pub is_last: bool,
    /// Whether what lies beneath its node is listed elsewhere, where that is nearest to the root.
    pub is_repeat: bool,
}

impl Tree {
    /// The node that a branch starts from.
    pub fn above(&self, branch: &Branch) -> &Node {
        let parent = branch.parent.map(|at| &self.branches[at].node);
        parent.unwrap_or(&self.root)
    }
}

/// For each node its children, each with the reasons for the edge.
#[derive(Default)]
pub struct Edges(BTreeMap<Value, BTreeMap<Value, Vec<String>>>);

impl Edges {
    /// Asks about an object, and reads its rows of `predicate(Asked, Child, Parent, Reason)`.
    pub fn of(analysis: &mut Analysis<'_>, predicate: &str, asked: &Value) -> Result<Self, Error> {
        analysis.tell("asked_object", [[asked.clone()]])?;
        let mut edges = Self::default();
        for [about, child, parent, reason] in analysis.rows(predicate)? {
            if about == *asked {
                edges.add(child, parent, &reason);
            }
        }
        Ok(edges)
    }

    pub fn add(&mut self, child: Value, parent: Value, reason: &Value) {
        let children = self.0.entry(parent).or_default();
        children.entry(child).or_default().push(words(reason));
    }

    /// Each node that is a child, once for each of its parents.
    pub fn nodes(&self) -> impl Iterator<Item = &Value> {
        self.0.values().flat_map(BTreeMap::keys)
    }

    /// The same for the parents that can be reached from a root.
    pub fn nodes_below<'a>(&'a self, root: &'a Value) -> impl Iterator<Item = &'a Value> {
        let reached = self.nearest_parents(root).into_keys();
        reached.flat_map(|it| self.children(it)).map(|it| it.0)
    }

    fn children(&self, node: &Value) -> impl DoubleEndedIterator<Item = (&Value, &Vec<String>)> {
        self.0.get(node).into_iter().flatten()
    }

    fn nearest_parents<'a>(&'a self, root: &'a Value) -> BTreeMap<&'a Value, Option<&'a Value>> {
        let mut parents = BTreeMap::from([(root, None)]);
        let mut waiting = VecDeque::from([root]);
        while let Some(parent) = waiting.pop_front() {
            for (child, _) in self.children(parent) {
                parents.entry(child).or_insert_with(|| {
                    waiting.push_back(child);
                    Some(parent)
                });
            }
        }
        parents
    }

    /// Each node is opened once, where it is nearest to the root. `place` is given a node and its
    /// parent; without its answer, a branch points at the node's definition.
    pub fn tree<'a>(
        &'a self,
        objects: &'a Objects,
        root: &'a Value,
        place: impl Fn(&Value, &Value) -> Option<&'a Place>,
    ) -> Tree {
        let opened_under = self.nearest_parents(root);
        let below = |parent: &'a Value, at: Option<usize>, depth| {
            let branch = |(nth, (node, reasons)): (_, (&'a Value, &Vec<String>))| {
                let branch = Branch {
                    node: objects.node(node),
                    parent: at,
                    reasons: reasons.clone(),
                    place: place(node, parent).or_else(|| objects.place(node)).cloned(),
                    depth,
                    is_last: nth == 0,
                    is_repeat: opened_under[node] != Some(parent) && self.0.contains_key(node),
                };
                (node, branch)
            };
            Vec::from_iter(self.children(parent).rev().enumerate().map(branch))
        };
        let (mut branches, mut stack) = (Vec::new(), below(root, None, 1));
        while let Some((node, branch)) = stack.pop() {
            if !branch.is_repeat {
                stack.extend(below(node, Some(branches.len()), branch.depth + 1));
            }
            branches.push(branch);
        }
        Tree {
            root: objects.node(root),
            place: objects.place(root).cloned(),
            branches,
        }
    }
}
