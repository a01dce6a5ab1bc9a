//! Views that are written as Datalog rules, the paper's own input.

mod body;

use dlx_syntax::ast::{Atom, Formula, Rule, Statement, Term, TermKind};
use dlx_syntax::{Diagnostic, Fact, FileId, Sources, Span, counted, parse};
use indexmap::{IndexMap, IndexSet};

use crate::algebra::{Node, NodeId};
use crate::emit::normal_form::NormalForm;
use crate::{Schema, fact};
use body::Translation;

/// Facts of these predicates describe the schema, and are passed on as they are.
const DESCRIPTIONS: [&str; 6] = ["edb_fd", "base", "derived", "attr", "func", "ftype"];
const MAX_ALTERNATIVES: usize = 4096;

struct Predicate {
    arity: usize,
    first_use: Span,
    has_facts: bool,
    rules: Vec<Rule>,
    reads: IndexSet<String>,
}

#[derive(Default)]
struct Program {
    predicates: IndexMap<String, Predicate>,
    schema: Schema,
}

/// Normalises rules into one operator a relation. A predicate with rules is a view; any other is
/// a base relation, whose FDs are given as `edb_fd` facts among the rules.
pub fn from_rules(sources: &Sources, files: &[FileId]) -> Schema {
    let mut program = Program::default();
    for &file in files {
        for statement in parse(file, sources.text(file)) {
            match statement {
                Ok(statement) => program.statement(statement),
                Err(error) => program.schema.diagnostics.push(error),
            }
        }
    }
    let mut schema = std::mem::take(&mut program.schema);
    for (name, predicate) in &program.predicates {
        if predicate.rules.is_empty() {
            fact!(schema.facts, base(&**name, predicate.arity));
        } else {
            program.write_view(name, predicate, &mut schema);
        }
    }
    schema.diagnostics.sort_by_key(Diagnostic::span);
    schema.diagnostics.dedup();
    schema
}

/// Visits the atoms of a formula, those under negations and in aggregates included.
fn visit_atoms<'a>(formula: &'a Formula, visit: &mut impl FnMut(&'a Atom)) {
    match formula {
        Formula::Atom(atom) => visit(atom),
        Formula::Compare(..) => {}
        Formula::Not(inner) => return visit_atoms(inner, visit),
        Formula::And(parts) | Formula::Or(parts) => {
            return parts.iter().for_each(|part| visit_atoms(part, visit));
        }
    }
    let mut aggregated = Vec::new();
    formula.walk(false, &mut |term| {
        if let TermKind::Aggregate(aggregate) = &term.kind {
            aggregated.push(&aggregate.body);
        }
    });
    aggregated
        .into_iter()
        .for_each(|body| visit_atoms(body, visit));
}

impl Program {
    fn statement(&mut self, statement: Statement) {
        match statement {
            Statement::Rule(rule) => self.rule(rule),
            Statement::Declare(signature) => {
                self.predicate(
                    &signature.name.text,
                    signature.columns.len(),
                    signature.span,
                );
                for (column, at) in signature.columns.iter().zip(1_usize..) {
                    fact!(
                        self.schema.facts,
                        attr(&*signature.name.text, at, &**column)
                    );
                }
            }
            Statement::Include(name) => self.schema.diagnostics.push(
                Diagnostic::error("`.include` is not followed in a file of views")
                    .at(name.span, "this file is not read")
                    .help("name it as another input"),
            ),
            _ => {}
        }
    }

    fn rule(&mut self, rule: Rule) {
        let Atom { name, args, span } = &rule.head;
        let values: Option<Vec<_>> = args.iter().map(Term::literal_value).collect();
        match values.filter(|_| rule.body.is_none()) {
            Some(args) if DESCRIPTIONS.contains(&&*name.text) => {
                let predicate = name.text.clone();
                self.schema.facts.push(Fact { predicate, args });
            }
            Some(args) => self.predicate(&name.text, args.len(), *span).has_facts = true,
            None => {
                self.predicate(&name.text, args.len(), *span);
                let mut reads = Vec::new();
                rule.body
                    .iter()
                    .for_each(|body| visit_atoms(body, &mut |atom| reads.push(atom)));
                for atom in &reads {
                    self.predicate(&atom.name.text, atom.args.len(), atom.span);
                }
                let head = &mut self.predicates[&name.text];
                head.reads
                    .extend(reads.iter().map(|atom| atom.name.text.clone()));
                head.rules.push(rule);
            }
        }
    }

    fn predicate(&mut self, name: &str, arity: usize, span: Span) -> &mut Predicate {
        let predicate = self
            .predicates
            .entry(name.to_owned())
            .or_insert_with(|| Predicate {
                arity,
                first_use: span,
                has_facts: false,
                rules: Vec::new(),
                reads: IndexSet::new(),
            });
        if predicate.arity != arity {
            let (found, fixed) = (counted(arity, "argument"), predicate.arity);
            self.schema.diagnostics.push(
                Diagnostic::error(format!("`{name}` has {found} here, but {fixed} elsewhere"))
                    .at(span, found)
                    .at(predicate.first_use, counted(fixed, "argument"))
                    .help("a relation has one arity: mend one of the two"),
            );
        }
        predicate
    }

    /// The predicates that depend on `name`, itself included.
    fn dependents<'a>(&'a self, name: &'a str) -> IndexSet<&'a str> {
        let mut found = IndexSet::from([name]);
        let mut next = 0;
        while let Some(&read) = found.get_index(next) {
            let readers = self
                .predicates
                .iter()
                .filter(|(_, it)| it.reads.contains(read));
            found.extend(readers.map(|(name, _)| name.as_str()));
            next += 1;
        }
        found
    }

    fn write_view(&self, name: &str, predicate: &Predicate, schema: &mut Schema) {
        fact!(schema.facts, derived(name, predicate.arity));
        for read in &predicate.reads {
            fact!(schema.facts, reads(name, &**read));
        }
        let dependents = self.dependents(name);
        let mut translation = Translation::new(name, schema);
        let (mut bases, mut steps) = (Vec::new(), Vec::new());
        if predicate.has_facts {
            let slots = translation.tree.slots(predicate.arity);
            bases.push(translation.tree.unknown(slots));
        }
        for rule in &predicate.rules {
            let alternatives = rule.body.as_ref().map_or(Some(vec![Vec::new()]), |it| {
                it.alternatives(MAX_ALTERNATIVES)
            });
            let Some(alternatives) = alternatives else {
                translation.schema.diagnostics.push(
                    Diagnostic::error(format!(
                        "this body has more than {MAX_ALTERNATIVES} alternatives"
                    ))
                    .at(rule.span, "each `;` multiplies them")
                    .help("move some of the disjunctions into views of their own"),
                );
                return;
            };
            for literals in alternatives {
                let mut is_recursive = false;
                for literal in &literals {
                    visit_atoms(literal, &mut |atom| {
                        is_recursive |= dependents.contains(&*atom.name.text)
                    });
                }
                let node = translation.rule(&rule.head, &literals);
                if is_recursive { &mut steps } else { &mut bases }.push(node);
            }
        }
        let Translation {
            mut tree,
            leaves,
            functions,
            ..
        } = translation;
        let mut union = |branches: Vec<NodeId>| {
            branches.into_iter().reduce(|left, right| {
                let slots = tree.slots(predicate.arity);
                tree.add(Node::Union {
                    branches: vec![left, right],
                    slots,
                    converted: Vec::new(),
                })
            })
        };
        let root = match (union(bases), union(steps)) {
            (Some(base), Some(step)) => {
                let slots = tree.slots(predicate.arity);
                tree.add(Node::Recursive([base, step], slots))
            }
            (base, step) => base.or(step).expect("a view has a rule"),
        };
        let form = NormalForm {
            view: name,
            tree: &tree,
            leaves: &leaves,
            functions: &functions,
            is_taken: &|_| false,
        };
        form.write(Some(root), &[], &mut schema.facts);
    }
}
