//! The objects of a schema, and the edges between them.

use std::collections::{BTreeMap, BTreeSet};

use dlx_syntax::Value;

use super::analysis::Analysis;
use super::caveats::{Caveat, caveats};
use super::check::{Finding, findings};
use super::keys::all_keys;
use super::node::Object;
use super::objects::Objects;
use super::subject;
use super::values::{owner, words};
use crate::error::Error;
use crate::program::Program;

/// The dependencies among objects.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Graph {
    /// In order of name.
    pub objects: Vec<Object>,
    /// In the order of their ends.
    pub edges: Vec<Edge>,
    /// The index of the object that it was made around.
    pub centre: Option<usize>,
    /// What may hide more edges.
    pub caveats: Vec<Caveat>,
}

/// An edge points the way that data or effects flow, or else at the dependent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// An index among the graph's objects.
    pub from: usize,
    /// Another.
    pub to: usize,
    /// Why there is an edge.
    pub kind: EdgeKind,
}

/// Why there is an [`Edge`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EdgeKind {
    /// Its end reads its start.
    Reads,
    /// Its start writes its end.
    Writes,
    /// A table fires a trigger.
    Fires,
    /// One end calls the other.
    Calls,
    /// A foreign key passes changes on.
    Cascades,
    /// A plain foreign key, which points at the child.
    References,
    /// Its end needs its start, as a partition does, though no rows flow.
    Needs,
    /// A kind that the user's own rules have added to `graph_edge`.
    Other(String),
}

impl EdgeKind {
    /// Its word in `graph_edge` facts.
    pub fn name(&self) -> &str {
        match self {
            Self::Reads => "reads",
            Self::Writes => "writes",
            Self::Fires => "fires",
            Self::Calls => "calls",
            Self::Cascades => "cascades",
            Self::References => "references",
            Self::Needs => "needs",
            Self::Other(name) => name,
        }
    }

    /// Whether data or effects flow along it.
    pub fn carries_rows(&self) -> bool {
        !matches!(self, Self::References | Self::Needs)
    }

    fn named(name: String) -> Self {
        use EdgeKind::*;
        let known = [Reads, Writes, Fires, Calls, Cascades, References, Needs];
        let found = known.into_iter().find(|it| it.name() == name);
        found.unwrap_or(Other(name))
    }
}

/// The part of a graph that is upstream and downstream of one object.
#[derive(Clone, Copy, Debug)]
pub struct Around<'a> {
    /// The object, or one of its columns.
    pub object: &'a str,
    /// The most edges from it.
    pub depth: Option<u32>,
}

/// What is known of one object.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Details {
    /// The columns of a table or view, in their order.
    pub columns: Vec<ColumnDetails>,
    /// Its keys, short ones first.
    pub keys: Vec<Vec<String>>,
    /// The open findings about it and its columns.
    pub findings: Vec<Finding>,
    /// The reasons why it is opaque.
    pub opaque: Vec<String>,
}

/// What is known of one column.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnDetails {
    /// Its name.
    pub name: String,
    /// Its type, as SQL spells it.
    pub sql_type: Option<String>,
    /// Whether it is proved never to be NULL.
    pub is_not_null: bool,
}

impl Program {
    /// The graph of the whole schema, or of a part.
    pub fn graph(&mut self, around: Option<Around<'_>>) -> Result<Graph, Error> {
        let analysis = &mut Analysis::of(self)?;
        let objects = Objects::of(analysis)?;
        let (mut centre, mut drawn) = (None, Vec::from_iter(objects.kinds.keys()));
        if let Some(Around { object, depth }) = around {
            let found = owner(&subject::find(&objects, object)?).clone();
            let near = near(analysis, &found, depth)?;
            drawn.retain(|it| near.contains(it));
            centre = Some(found);
        }
        let numbers: BTreeMap<_, _> = drawn.iter().copied().zip(0..).collect();
        let edge = |[from, to, kind]: [Value; 3]| {
            Some(Edge {
                from: *numbers.get(&from)?,
                to: *numbers.get(&to)?,
                kind: EdgeKind::named(words(&kind)),
            })
        };
        Ok(Graph {
            objects: drawn.iter().map(|it| objects.object(it)).collect(),
            edges: Vec::from_iter(analysis.rows("graph_edge")?.into_iter().filter_map(edge)),
            centre: centre.and_then(|it| numbers.get(&it).copied()),
            caveats: caveats(analysis, &objects, "opaque", |it| numbers.contains_key(it))?,
        })
    }

    /// The columns, keys and findings of every object, by its name.
    pub fn details(&mut self) -> Result<BTreeMap<String, Details>, Error> {
        let analysis = &mut Analysis::of(self)?;
        let objects = Objects::of(analysis)?;
        let mut keys = all_keys(analysis, &objects)?;
        let types = analysis.rows("column_type")?.into_iter();
        let types = types.map(|[table, at, name]| ([table, at], words(&name)));
        let types = BTreeMap::from_iter(types);
        let never_null = BTreeSet::from_iter(analysis.rows::<2>("not_null")?);
        let mut all = BTreeMap::<String, Details>::new();
        for object in objects.kinds.keys() {
            let column = |(at, name): (&Value, &Value)| {
                let column = [object.clone(), at.clone()];
                ColumnDetails {
                    name: words(name),
                    sql_type: types.get(&column).cloned(),
                    is_not_null: never_null.contains(&column),
                }
            };
            let columns = objects.columns.get(object).into_iter().flatten();
            let own = all.entry(words(object)).or_default();
            own.columns = columns.map(column).collect();
            own.keys = keys.remove(object).unwrap_or_default();
        }
        for finding in findings(analysis)?.open {
            if let Some(own) = all.get_mut(&finding.object) {
                own.findings.push(finding);
            }
        }
        for [object, reason] in analysis.rows("opaque")? {
            if let Some(own) = all.get_mut(&words(&object)) {
                own.opaque.push(words(&reason));
            }
        }
        Ok(all)
    }
}

fn near(
    analysis: &mut Analysis<'_>,
    centre: &Value,
    depth: Option<u32>,
) -> Result<BTreeSet<Value>, Error> {
    analysis.tell("asked_object", [[centre.clone()]])?;
    let farthest = Value::Int(depth.map_or(i64::MAX, i64::from));
    let near = |[asked, object, _, distance]: [Value; 4]| {
        (asked == *centre && distance <= farthest).then_some(object)
    };
    Ok(analysis
        .rows("nearby")?
        .into_iter()
        .filter_map(near)
        .collect())
}
