//! One rule as operators: joins, then extensions, a selection, negations and a projection.

use dlx_syntax::ast::{Atom, Comparison, Formula, Term, TermKind};
use dlx_syntax::{Diagnostic, Value};
use indexmap::{IndexMap, IndexSet};

use crate::algebra::{Computed, Condition, FunctionId, LeafId, Node, NodeId, Slot, Tree};
use crate::emit::normal_form::Layout;
use crate::{Schema, fact};

/// The rules of one view on their way into a tree.
pub struct Translation<'a> {
    view: &'a str,
    pub schema: &'a mut Schema,
    pub tree: Tree,
    pub leaves: Vec<Layout>,
    pub functions: Vec<String>,
}

/// What has been made of one rule so far.
#[derive(Default)]
struct Body<'r> {
    variables: IndexMap<&'r str, Slot>,
    computed: Vec<(Slot, Computed)>,
    conditions: Vec<Condition>,
    /// Columns that must match a pattern or a computed term.
    matches: Vec<(Slot, &'r Term)>,
    filters: bool,
}

fn variables(term: &Term, deep: bool) -> IndexSet<&str> {
    let mut names = IndexSet::new();
    term.walk(deep, &mut |part| {
        if let TermKind::Variable(name) = &part.kind {
            names.insert(name.as_str());
        }
    });
    names
}

impl Body<'_> {
    fn can_compute(&self, term: &Term) -> bool {
        let mut has_wildcard = false;
        term.walk(false, &mut |part| {
            has_wildcard |= matches!(part.kind, TermKind::Wildcard)
        });
        !has_wildcard
            && variables(term, false)
                .iter()
                .all(|name| self.variables.contains_key(name))
    }
}

impl<'a> Translation<'a> {
    pub fn new(view: &'a str, schema: &'a mut Schema) -> Self {
        Self {
            view,
            schema,
            tree: Tree::default(),
            leaves: Vec::new(),
            functions: Vec::new(),
        }
    }

    pub fn rule<'r>(&mut self, head: &'r Atom, literals: &[&'r Formula]) -> NodeId {
        let mut body = Body::default();
        let (mut joined, mut comparisons, mut negated) = (None, Vec::new(), Vec::new());
        for literal in literals {
            match literal {
                Formula::Atom(atom) => joined = Some(self.join(joined, atom, &mut body)),
                Formula::Compare(left, comparison, right) => {
                    comparisons.push((&**left, *comparison, &**right))
                }
                Formula::Not(inner) if let Formula::Atom(atom) = &**inner => negated.push(atom),
                _ => body.filters = true,
            }
        }
        self.compare(comparisons, &mut body);
        let column = |term| (self.tree.slot(), self.value(term, &mut body));
        let columns: Vec<_> = head.args.iter().map(column).collect();

        let joined = joined.unwrap_or_else(|| self.tree.unknown(Vec::new()));
        let mut node = self.tree.extend(joined, body.computed);
        if body.filters || !body.conditions.is_empty() {
            node = self.tree.add(Node::Select(node, body.conditions));
        }
        for atom in negated {
            let (other, _) = self.leaf(atom);
            node = self.tree.add(Node::Subtract(node, other));
        }
        self.tree.add(Node::Project(node, columns))
    }

    fn leaf(&mut self, atom: &Atom) -> (NodeId, Vec<Slot>) {
        let slots = self.tree.slots(atom.args.len());
        self.leaves.push(Layout::new(
            atom.name.text.clone(),
            slots.iter().copied().map(Some),
        ));
        (
            self.tree.add(Node::Stored(LeafId(self.leaves.len() - 1))),
            slots,
        )
    }

    fn join<'r>(&mut self, left: Option<NodeId>, atom: &'r Atom, body: &mut Body<'r>) -> NodeId {
        let (right, slots) = self.leaf(atom);
        let mut on = Vec::new();
        for (term, &slot) in atom.args.iter().zip(&slots) {
            match &term.kind {
                TermKind::Variable(name) => match *body.variables.entry(name).or_insert(slot) {
                    first if first == slot => {}
                    first if slots.contains(&first) => {
                        body.conditions.push(Condition::Equal(first, slot))
                    }
                    first => on.push((first, slot)),
                },
                _ => body.matches.push((slot, term)),
            }
        }
        left.map_or(right, |left| self.tree.add(Node::Join { left, right, on }))
    }

    /// Takes the comparisons in an order in which each has what it needs.
    fn compare<'r>(
        &mut self,
        mut waiting: Vec<(&'r Term, Comparison, &'r Term)>,
        body: &mut Body<'r>,
    ) {
        loop {
            // An aggregate's groups are the variables bound outside it, so it goes last.
            let is_ready =
                |body: &Body<'_>, term: &Term| body.can_compute(term) && !has_aggregate(term);
            let next = [is_ready, |body: &Body<'_>, term: &Term| {
                body.can_compute(term)
            }]
            .into_iter()
            .find_map(|is_ready| {
                waiting
                    .iter()
                    .position(|&(left, comparison, right)| match comparison {
                        Comparison::Equal => is_ready(body, left) || is_ready(body, right),
                        Comparison::In => is_ready(body, right),
                        _ => false,
                    })
            });
            if let Some((slot, term)) = body.matches.pop() {
                self.match_term(slot, term, body);
            } else if let Some((left, comparison, right)) = next.map(|at| waiting.remove(at)) {
                if comparison == Comparison::In {
                    self.bind_pattern(left, body);
                    continue;
                }
                let starts_left = body.can_compute(left)
                    && !(left.literal_value().is_some() && body.can_compute(right));
                let (known, other) = if starts_left {
                    (left, right)
                } else {
                    (right, left)
                };
                let slot = self.value(known, body);
                self.match_term(slot, other, body);
            } else {
                body.filters |= !waiting.is_empty();
                return;
            }
        }
    }

    fn match_term<'r>(&mut self, slot: Slot, term: &'r Term, body: &mut Body<'r>) {
        match (&term.kind, term.literal_value()) {
            (TermKind::Wildcard, _) => {}
            (_, Some(value)) => body.conditions.push(Condition::Constant(slot, value)),
            (TermKind::Variable(name), _) if !body.can_compute(term) => {
                _ = body.variables.insert(name, slot)
            }
            _ if body.can_compute(term) => {
                let other = self.value(term, body);
                body.conditions.push(Condition::Equal(slot, other));
            }
            _ => self.bind_pattern(term, body),
        }
    }

    /// Gives a pattern's new variables columns of which nothing is known.
    fn bind_pattern<'r>(&mut self, pattern: &'r Term, body: &mut Body<'r>) {
        body.filters = true;
        for name in variables(pattern, false) {
            body.variables.entry(name).or_insert_with(|| {
                let slot = self.tree.slot();
                body.computed.push((slot, Computed::Unknown));
                slot
            });
        }
    }

    /// The column that holds a term's value.
    fn value<'r>(&mut self, term: &'r Term, body: &mut Body<'r>) -> Slot {
        let computed = match (&term.kind, term.literal_value()) {
            (TermKind::Variable(name), _)
                if let Some(&slot) = body.variables.get(name.as_str()) =>
            {
                return slot;
            }
            (_, Some(value)) => Computed::Constant(value),
            _ if body.can_compute(term) => self.call(term, body),
            _ => {
                self.schema.diagnostics.push(
                    Diagnostic::error("unsafe variable in the head of a view")
                        .at(term.span, "nothing gives this a value")
                        .help("bind it with a positive atom in the body"),
                );
                Computed::Unknown
            }
        };
        let slot = self.tree.slot();
        body.computed.push((slot, computed));
        slot
    }

    fn call(&mut self, term: &Term, body: &Body<'_>) -> Computed {
        let mut names = variables(term, true);
        names.retain(|name| body.variables.contains_key(name));
        let args: Vec<Slot> = names.iter().map(|name| body.variables[name]).collect();
        let name = match &term.kind {
            TermKind::Call(call)
                if call.args.len() == names.len() && call.args.iter().all(is_variable) =>
            {
                call.name.text.clone()
            }
            _ => spelling(term, &names),
        };
        let facts = &mut self.schema.facts;
        term.walk(false, &mut |part| match &part.kind {
            TermKind::Call(call) if dlx_syntax::is_name(&call.name.text) => {
                fact!(facts, calls(self.view, &*call.name.text));
                if call.name.text != name {
                    fact!(facts, formula_calls(&*name, &*call.name.text));
                }
            }
            _ => {}
        });
        self.functions.push(name);
        let function = FunctionId(self.functions.len() - 1);
        match has_aggregate(term) {
            true => Computed::Aggregate(function, args),
            false => Computed::Call(function, args),
        }
    }
}

fn is_variable(term: &Term) -> bool {
    matches!(term.kind, TermKind::Variable(_))
}

fn has_aggregate(term: &Term) -> bool {
    let mut found = false;
    term.walk(false, &mut |part| {
        found |= matches!(part.kind, TermKind::Aggregate(_))
    });
    found
}

/// A term as a formula, with `$1`, `$2` and so on for its variables.
fn spelling(term: &Term, names: &IndexSet<&str>) -> String {
    let spell = |term: &Term| spelling(term, names);
    let all = |terms: &[Term]| terms.iter().map(spell).collect::<Vec<_>>().join(",");
    match &term.kind {
        TermKind::Variable(name) => format!(
            "${}",
            names.get_index_of(name.as_str()).map_or(0, |at| at + 1)
        ),
        TermKind::Constant(value) => Value::to_string(value),
        TermKind::Call(call) => format!("{}({})", call.name.text, all(&call.args)),
        TermKind::Set(items) => format!("{{{}}}", all(items)),
        TermKind::List { tag, items, rest } => {
            let tag = tag.as_deref().map(spell).unwrap_or_default();
            let rest = rest.as_deref().map(|rest| format!("|{}", spell(rest)));
            format!("{tag}[{}{}]", all(items), rest.unwrap_or_default())
        }
        TermKind::Aggregate(aggregate) => format!("{:?}", aggregate.kind).to_lowercase(),
        TermKind::Wildcard => "_".to_owned(),
    }
}
