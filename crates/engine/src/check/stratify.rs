//! Groups predicates that depend on each other, and orders the groups.

use dlx_syntax::{Diagnostic, Span};
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::{Catalog, predicates_read};
use crate::ir::{PredicateId, Reading, Rule};
use crate::messages::{self, Link};

/// Predicates that are evaluated together.
#[derive(Clone)]
pub struct Stratum {
    /// In ascending order.
    pub predicates: Vec<PredicateId>,
    pub rules: Vec<Rule>,
    pub reads: Vec<PredicateId>,
}

/// An edge leads from a rule's head to a predicate in its body.
type Graph = DiGraph<(), (Reading, Span)>;

pub fn stratify(catalog: &Catalog, rules: Vec<Rule>, errors: &mut Vec<Diagnostic>) -> Vec<Stratum> {
    let mut graph = Graph::new();
    let nodes: Vec<_> = (0..catalog.len()).map(|_| graph.add_node(())).collect();
    for rule in &rules {
        let mut link = |atom: &crate::ir::Atom, reading| {
            graph.add_edge(
                nodes[rule.head.0],
                nodes[atom.predicate.0],
                (reading, atom.span),
            );
        };
        rule.conjunction.visit_atoms(Reading::Positive, &mut link);
    }
    let mut stratum_of = vec![0; catalog.len()];
    let mut strata = Vec::new();
    for mut component in kosaraju_scc(&graph) {
        component.sort_unstable();
        component
            .iter()
            .for_each(|node| stratum_of[node.index()] = strata.len());
        strata.push(Stratum {
            predicates: component.iter().map(|it| PredicateId(it.index())).collect(),
            rules: Vec::new(),
            reads: Vec::new(),
        });
    }
    let mut is_reported = vec![false; strata.len()];
    for edge in graph.edge_references() {
        let stratum = stratum_of[edge.source().index()];
        let closes_cycle = stratum == stratum_of[edge.target().index()];
        if closes_cycle && edge.weight().0 != Reading::Positive && !is_reported[stratum] {
            is_reported[stratum] = true;
            errors.push(messages::unstratified(&cycle_through(
                catalog, &graph, edge,
            )));
        }
    }
    for rule in rules {
        strata[stratum_of[rule.head.0]].rules.push(rule);
    }
    for stratum in &mut strata {
        stratum.reads = predicates_read(stratum.rules.iter().map(|rule| &rule.conjunction));
    }
    strata
}

/// A shortest cycle that starts with `first`.
fn cycle_through<'a>(
    catalog: &'a Catalog,
    graph: &Graph,
    first: impl EdgeRef<NodeId = NodeIndex, Weight = (Reading, Span)>,
) -> Vec<Link<'a>> {
    let link = |from: NodeIndex, to: NodeIndex, &(reading, span): &(Reading, Span)| Link {
        from: catalog.name(PredicateId(from.index())),
        to: catalog.name(PredicateId(to.index())),
        reading,
        span,
    };
    let way_back = astar(
        graph,
        first.target(),
        |it| it == first.source(),
        |_| 1,
        |_| 0,
    );
    let nodes = way_back.map(|(_, nodes)| nodes).unwrap_or_default();
    let rest = nodes.windows(2).filter_map(|pair| {
        let edge = graph.find_edge(pair[0], pair[1])?;
        Some(link(pair[0], pair[1], &graph[edge]))
    });
    let start = link(first.source(), first.target(), first.weight());
    std::iter::once(start).chain(rest).collect()
}
