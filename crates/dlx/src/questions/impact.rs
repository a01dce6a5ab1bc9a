//! What needs the definition of an object or a column.

use std::collections::BTreeSet;

use dlx_syntax::Value;

use super::analysis::Analysis;
use super::caveats::{Caveat, caveats};
use super::node::Object;
use super::objects::{Mentions, Objects};
use super::subject;
use super::tree::{Edges, Tree};
use super::values::owner;
use crate::error::Error;
use crate::program::Program;

/// What needs a definition, and what needs that.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Impact {
    /// Each branch needs the node above it.
    pub tree: Tree,
    /// The other objects that have a node in the tree, in order of name.
    pub affected: Vec<Object>,
    /// The further objects that dropping it would break, as a view falls whole with any of its columns.
    pub broken_by_drop: Vec<Object>,
    /// What may hide more.
    pub caveats: Vec<Caveat>,
}

impl Program {
    /// What depends on an object or a column. A column is followed exactly: where it only gives a view's
    /// column its value, the tree goes on with the users of that column.
    pub fn impact(&mut self, object: &str) -> Result<Impact, Error> {
        impact(&mut Analysis::of(self)?, object, Value::clone)
    }

    /// The same, but a view falls whole with any of its columns, as under `DROP … CASCADE`.
    pub fn impact_of_drop(&mut self, object: &str) -> Result<Impact, Error> {
        impact(&mut Analysis::of(self)?, object, dropping)
    }
}

fn dropping(subject: &Value) -> Value {
    Value::List(Some("drop".to_owned()), vec![subject.clone()])
}

fn impact(
    analysis: &mut Analysis<'_>,
    name: &str,
    question: fn(&Value) -> Value,
) -> Result<Impact, Error> {
    let objects = Objects::of(analysis)?;
    let subject = &subject::find(&objects, name)?;
    // Both at once, so that the rules run once.
    analysis.tell("asked_object", [[question(subject)], [dropping(subject)]])?;
    let edges = Edges::of(analysis, "impact", &question(subject))?;
    let dropped = Edges::of(analysis, "impact", &dropping(subject))?;
    let mentions = Mentions::of(analysis)?;
    let is_other = |it: &&Value| *it != owner(subject);
    let affected = BTreeSet::from_iter(edges.nodes_below(subject).map(owner).filter(is_other));
    let broken = BTreeSet::from_iter(dropped.nodes().map(owner).filter(is_other));
    Ok(Impact {
        tree: edges.tree(&objects, subject, |node, needed| mentions.get(node, needed)),
        affected: affected.iter().map(|it| objects.object(it)).collect(),
        broken_by_drop: Vec::from_iter(broken.difference(&affected).map(|it| objects.object(it))),
        caveats: caveats(analysis, &objects, "may_need_more", |it| it != subject)?,
    })
}
