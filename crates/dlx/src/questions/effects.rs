//! What a change of rows sets off.

use std::collections::{BTreeMap, BTreeSet};

use dlx_syntax::Value;

use super::analysis::Analysis;
use super::caveats::{Caveat, caveats};
use super::node::{Object, Operation};
use super::objects::{Mentions, Objects};
use super::subject;
use super::tree::{Edges, Tree};
use super::values::{items, owner};
use crate::error::Error;
use crate::program::Program;

/// All that a change of rows may set off. Conditions are not evaluated.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effects {
    /// The root is the change, and each branch is set off by the node above it.
    pub tree: Tree,
    /// The triggers and rules that may fire, in order of name.
    pub triggers: Vec<Object>,
    /// The tables whose rows may change, in order of name.
    pub tables: Vec<Object>,
    /// What may hide more.
    pub caveats: Vec<Caveat>,
}

impl Program {
    /// Follows a change of a table or view through triggers, routines and foreign keys. An update may
    /// name a column, and then sets that alone.
    pub fn effects(&mut self, object: &str, operation: Operation) -> Result<Effects, Error> {
        let analysis = &mut Analysis::of(self)?;
        let objects = Objects::of(analysis)?;
        let change = &change(&objects, &subject::find(&objects, object)?, operation)?;
        let edges = Edges::of(analysis, "consequence", change)?;
        let mentions = Mentions::of(analysis)?;
        let mut foreign_keys = BTreeMap::<_, BTreeMap<_, _>>::new();
        for [cause, effect, name, _] in analysis.rows("cascade")? {
            let parts = vec![owner(&effect).clone(), name];
            let key = Value::List(Some("foreign key".to_owned()), parts);
            let causes = foreign_keys.entry(effect).or_default();
            causes.insert(cause, objects.place(&key));
        }
        let tree = edges.tree(&objects, change, |effect, cause| {
            let cascade = foreign_keys.get(effect).and_then(|it| *it.get(cause)?);
            let is_change = owner(effect) != effect;
            cascade.or_else(|| mentions.get(cause, owner(effect)).filter(|_| is_change))
        });
        let reached = BTreeSet::from_iter(edges.nodes_below(change).map(owner));
        let is_hook = |it: &&&Value| matches!(objects.kind(it), "trigger" | "rule");
        let altered = analysis.rows("alters")?.into_iter();
        let altered = altered.filter_map(|[by, table, _]| (by == *change).then_some(table));
        let tables = BTreeSet::from_iter(altered);
        Ok(Effects {
            tree,
            triggers: Vec::from_iter(reached.iter().filter(is_hook).map(|it| objects.object(it))),
            tables: tables.iter().map(|it| objects.object(it)).collect(),
            caveats: caveats(analysis, &objects, "opaque", |it| reached.contains(it))?,
        })
    }
}

fn change(objects: &Objects, subject: &Value, operation: Operation) -> Result<Value, Error> {
    let columns = match &items(subject)[..] {
        [_, column] if operation == Operation::Update => Value::set([(*column).clone()]),
        [] if objects.is_relation(subject) => Value::Set(BTreeSet::new()),
        _ => {
            let need = format!("--on {} takes a table or view", operation.name());
            return Err(subject::unfit(objects, subject, &need));
        }
    };
    let parts = vec![owner(subject).clone(), columns, "plain".into()];
    Ok(Value::List(Some(operation.name().to_owned()), parts))
}
