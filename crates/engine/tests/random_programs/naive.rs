//! The oracle: applies every rule to all facts, by nested loops, until nothing changes.

use std::collections::{BTreeMap, BTreeSet};

use dlx_syntax::Value;

use crate::program::{Literal, Program, Term};

pub type Database = Vec<BTreeSet<Vec<Value>>>;

/// Values of variables, and of each `_` by its address, as an aggregate counts those too.
type Binding = BTreeMap<usize, Value>;

pub enum NoAnswer {
    /// A built-in was given a value that it cannot take.
    Fault,
    /// The program is too much work for this evaluator.
    TooLarge,
}

const MOST_STEPS: usize = 6_000_000;

fn reads(body: &[Literal], found: &mut BTreeSet<usize>) {
    for literal in body {
        match literal {
            Literal::Atom(atom) => _ = found.insert(atom.predicate),
            Literal::Not(inner) | Literal::Aggregate(.., inner) => reads(inner, found),
            Literal::Either(a, b) => [a, b].iter().for_each(|it| reads(it, found)),
            _ => {}
        }
    }
}

/// Groups of mutually dependent predicates, each after those that it reads.
fn strata(program: &Program) -> Vec<BTreeSet<usize>> {
    let count = program.arities.len();
    let mut below: Vec<BTreeSet<usize>> = (0..count).map(|it| [it].into()).collect();
    program
        .rules
        .iter()
        .for_each(|rule| reads(&rule.body, &mut below[rule.head.predicate]));
    for _ in 0..count {
        below = below
            .iter()
            .map(|set| set.iter().flat_map(|&it| below[it].clone()).collect())
            .collect();
    }
    let groups: BTreeSet<_> = below.iter().map(|set| (set.len(), set)).collect();
    groups
        .into_iter()
        .map(|(_, set)| (0..count).filter(|&it| below[it] == *set).collect())
        .collect()
}

pub fn evaluate(program: &Program) -> Result<Database, NoAnswer> {
    let mut solver = Solver {
        database: vec![BTreeSet::new(); program.arities.len()],
        steps: 0,
    };
    for (predicate, row) in &program.facts {
        solver.database[*predicate].insert(row.clone());
    }
    for stratum in strata(program) {
        let mut is_growing = true;
        while std::mem::take(&mut is_growing) {
            let mut derived = BTreeSet::new();
            for rule in program
                .rules
                .iter()
                .filter(|it| stratum.contains(&it.head.predicate))
            {
                for binding in solver.solve(&rule.body, &Binding::new())? {
                    let row: Vec<_> = rule
                        .head
                        .args
                        .iter()
                        .map(|it| value(it, &binding))
                        .collect();
                    derived.insert((rule.head.predicate, row));
                }
            }
            for (predicate, row) in derived {
                let rows = &mut solver.database[predicate];
                if !(program.chosen.contains(&predicate) && rows.iter().any(|it| it[0] == row[0])) {
                    is_growing |= rows.insert(row);
                }
            }
        }
    }
    Ok(solver.database)
}

fn value(term: &Term, binding: &Binding) -> Value {
    match term {
        Term::Var(var) => binding[var].clone(),
        Term::Const(value) => value.clone(),
        Term::Any | Term::Pair(..) => unreachable!("these are only patterns"),
    }
}

fn matches(term: &Term, value: &Value, binding: &mut Binding) -> bool {
    let mut bind = |key| binding.entry(key).or_insert_with(|| value.clone()) == value;
    match (term, value) {
        (Term::Var(var), _) => bind(*var),
        (Term::Any, _) => bind(std::ptr::from_ref(term) as usize),
        (Term::Const(constant), _) => constant == value,
        (Term::Pair(a, b), Value::List(Some(_), items)) => {
            matches(a, &items[0], binding) && matches(b, &items[1], binding)
        }
        (Term::Pair(..), _) => false,
    }
}

fn divide(a: &Value, b: &Value) -> Result<Value, NoAnswer> {
    let float = |it: &Value| match it {
        Value::Int(int) => Ok(*int as f64),
        Value::Float(float) => Ok(*float),
        _ => Err(NoAnswer::Fault),
    };
    match (a, b) {
        _ if float(b)? == 0.0 => Err(NoAnswer::Fault),
        (Value::Int(a), Value::Int(b)) => Ok(Value::Int(a / b)),
        _ => Ok(Value::Float(float(a)? / float(b)? + 0.0)),
    }
}

struct Solver {
    database: Database,
    steps: usize,
}

impl Solver {
    fn solve(&mut self, body: &[Literal], start: &Binding) -> Result<BTreeSet<Binding>, NoAnswer> {
        let mut bindings = BTreeSet::from([start.clone()]);
        for literal in body {
            let extended = bindings.iter().map(|binding| self.extend(literal, binding));
            bindings = extended
                .collect::<Result<Vec<_>, _>>()?
                .into_iter()
                .flatten()
                .collect();
        }
        Ok(bindings)
    }

    fn extend(&mut self, literal: &Literal, binding: &Binding) -> Result<Vec<Binding>, NoAnswer> {
        if self.steps > MOST_STEPS {
            return Err(NoAnswer::TooLarge);
        }
        let keep_if = |passes: bool| Vec::from_iter(passes.then(|| binding.clone()));
        let with =
            |var: usize, value: Value| binding.clone().into_iter().chain([(var, value)]).collect();
        Ok(match literal {
            Literal::Atom(atom) => {
                self.steps += self.database[atom.predicate].len();
                let matched = |row: &Vec<Value>| {
                    let differs = |(term, found): (&Term, &Value)| matches!(term, Term::Var(it) if binding.get(it).is_some_and(|it| it != found));
                    let mut binding =
                        (!atom.args.iter().zip(row).any(differs)).then(|| binding.clone())?;
                    atom.args
                        .iter()
                        .zip(row)
                        .all(|(term, it)| matches(term, it, &mut binding))
                        .then_some(binding)
                };
                let found: Vec<_> = self.database[atom.predicate]
                    .iter()
                    .filter_map(matched)
                    .collect();
                self.steps += 30 * found.len();
                found
            }
            Literal::Not(inner) => keep_if(self.solve(inner, binding)?.is_empty()),
            Literal::Either(a, b) => self
                .solve(a, binding)?
                .into_iter()
                .chain(self.solve(b, binding)?)
                .collect(),
            Literal::Compare(a, "int", _) => keep_if(matches!(value(a, binding), Value::Int(_))),
            Literal::Compare(a, operator, b) => {
                keep_if(match value(a, binding).cmp(&value(b, binding)) {
                    std::cmp::Ordering::Less => ["<", "<=", "!="].contains(operator),
                    std::cmp::Ordering::Equal => ["=", "<=", ">="].contains(operator),
                    std::cmp::Ordering::Greater => [">", ">=", "!="].contains(operator),
                })
            }
            Literal::Compute(var, function, a, b) => {
                let (a, b) = (value(a, binding), value(b, binding));
                vec![with(
                    *var,
                    match *function {
                        "pair" => Value::List(Some("t".to_owned()), vec![a, b]),
                        "set" => Value::set([a, b]),
                        "max" => a.max(b),
                        _ => divide(&a, &b)?,
                    },
                )]
            }
            Literal::Member(var, items) => items
                .iter()
                .map(|it| with(*var, value(it, binding)))
                .collect(),
            Literal::Aggregate(var, kind, term, inner) => {
                let mut values: Vec<_> = self
                    .solve(inner, binding)?
                    .iter()
                    .map(|it| value(term, it))
                    .collect();
                values.sort();
                let result = match *kind {
                    "count" => Some(values.len().into()),
                    "min" => values.first().cloned(),
                    "max" => values.pop(),
                    "set" => Some(Value::set(values)),
                    _ => Some(Value::list(values)),
                };
                result.into_iter().map(|it| with(*var, it)).collect()
            }
        })
    }
}
