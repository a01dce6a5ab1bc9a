//! Linear recursions. Asked for `path(a, Z)`, magic sets would answer `path(Y, Z)` for every `Y` that
//! `path(X, Z) :- edge(X, Y), path(Y, Z)` comes to. But those answers are handed up unchanged, so it
//! is enough to know which `Y` are reached, and to credit their answers straight to `a`.

use super::rewrite::{Question, Rewriter, atom};
use crate::check::Stratum;
use crate::ir::{Conjunction, Literal, Operand, Rule, Var, VarSet, around_inner_atoms};

/// What a rule does with its recursive atoms, which are given by their places in its body.
struct Shape {
    /// Those that are asked what the head is asked, while the rest of the rule ignores what that is.
    leading: Vec<usize>,
    /// The one whose answers are the head's, while the rest of the rule ignores what they are.
    trailing: Option<usize>,
}

fn shape(rule: &Rule, known: &[usize]) -> Option<Shape> {
    let Conjunction { body, result } = &rule.conjunction;
    if !around_inner_atoms(body, &|atom| atom.predicate == rule.head).is_empty() {
        return None;
    }
    let free: Vec<_> = (0..result.len()).filter(|at| !known.contains(at)).collect();
    let recursive = |nth: usize| match &body[nth] {
        Literal::Present(atom) if atom.predicate == rule.head => Some((nth, atom)),
        _ => None,
    };
    let recursive: Vec<_> = (0..body.len()).filter_map(recursive).collect();
    // The atoms that share these columns with the head, if their variables occur nowhere else.
    let sharing = |columns: &[usize]| {
        let shares = recursive
            .iter()
            .filter(|(_, atom)| columns.iter().all(|&at| atom.args[at] == Some(result[at])));
        let places: Vec<_> = shares.map(|it| it.0).collect();
        let uses = |var: Var| {
            body.iter()
                .flat_map(Literal::vars)
                .chain(result.iter().filter_map(|it| it.var()))
                .filter(|&it| it == var)
                .count()
        };
        let is_private = columns.iter().all(|&at| {
            result[at]
                .var()
                .is_some_and(|var| uses(var) == 1 + places.len())
        });
        if is_private { places } else { Vec::new() }
    };
    let leading = sharing(known);
    let trailing = match recursive
        .iter()
        .map(|it| it.0)
        .filter(|it| !leading.contains(it))
        .collect::<Vec<_>>()[..]
    {
        [] => None,
        [last] if sharing(&free) == [last] => Some(last),
        _ => return None,
    };
    // Without its trailing atom a body has more solutions, and must not fault or invent values on them.
    let is_harmless = |it: &Literal| {
        matches!(
            it,
            Literal::Present(_) | Literal::Absent(_) | Literal::Compare(..)
        )
    };
    (trailing.is_none() || body.iter().all(is_harmless)).then_some(Shape { leading, trailing })
}

/// The shape of each rule of a stratum, if that is one recursive predicate and they all have one.
fn shapes(stratum: &Stratum, known: &[usize]) -> Option<Vec<Shape>> {
    let is_plain_recursion = stratum.choices.is_empty()
        && matches!(stratum.predicates[..], [only] if stratum.reads.contains(&only));
    let safe_shape = |rule| {
        shape(rule, known).filter(|it| {
            it.trailing
                .is_none_or(|last| is_safe_without(rule, last, known))
        })
    };
    is_plain_recursion.then(|| stratum.rules.iter().map(safe_shape).collect())?
}

/// The columns to ask by, of the known ones. Those that were known `first` have the fewest values, and
/// a recursion that factors costs a search for each.
pub fn best_columns(stratum: &Stratum, known: Vec<usize>, first: Vec<usize>) -> Vec<usize> {
    let fewer = (0..known.len())
        .rev()
        .map(|nth| [&known[..nth], &known[nth + 1..]].concat());
    let mut options = [first, known.clone()].into_iter().chain(fewer);
    options
        .find(|it| !it.is_empty() && shapes(stratum, it).is_some())
        .unwrap_or(known)
}

/// Adds the rules of a question's answers, if its predicate's rules have the shape for it.
pub fn factor(
    rewriter: &mut Rewriter<'_>,
    question: &Question,
    stratum: &Stratum,
    stated: Option<&Rule>,
) -> Option<()> {
    let (known, rules) = (&question.known, &stratum.rules);
    let shapes = shapes(stratum, known)?;

    // reached(Asked, Other): the answers for Other are answers for Asked.
    let (reached, span) = (rewriter.helper(2 * known.len()), rules[0].span);
    let own = vars_from(1, known.len());
    rewriter.add_rule(
        reached,
        [&own[..], &own].concat(),
        vec![atom(question.asked, own.clone(), span)],
        span,
    );
    for (rule, shape) in rules.iter().zip(shapes) {
        let Conjunction { body, result } = &rule.conjunction;
        let given: Vec<_> = known.iter().map(|&at| result[at]).collect();
        let (asked, guard) = match shape.leading.is_empty() {
            true => {
                let asked = vars_from(first_unused(rule), known.len());
                (
                    asked.clone(),
                    atom(reached, [asked, given].concat(), rule.span),
                )
            }
            false => (given.clone(), atom(question.asked, given, rule.span)),
        };
        let (mut rest, mut answers) = (Vec::new(), Vec::new());
        let (mut head, mut values) = (question.answers, credited(result, known, &asked));
        for (nth, literal) in body.iter().enumerate() {
            match literal {
                Literal::Present(own) if shape.leading.contains(&nth) => answers.push(atom(
                    question.answers,
                    own.args.iter().flatten().copied(),
                    own.span,
                )),
                Literal::Present(own) if shape.trailing == Some(nth) => {
                    (head, values) = (
                        reached,
                        asked
                            .iter()
                            .copied()
                            .chain(known.iter().filter_map(|&at| own.args[at]))
                            .collect(),
                    );
                }
                _ => rest.push(literal.clone()),
            }
        }
        answers.push(guard);
        let mut rest = rewriter
            .guarded(
                &Conjunction {
                    body: rest,
                    result: Vec::new(),
                },
                &answers,
                question.asker,
                rule.span,
            )
            .body;
        rest.extend(answers);
        rewriter.add_rule(head, values, rest, rule.span);
    }
    if let Some(Rule {
        conjunction: Conjunction { body, result },
        ..
    }) = stated
    {
        let asked = vars_from(result.len() + 1, known.len());
        let guard = atom(
            reached,
            asked
                .iter()
                .copied()
                .chain(known.iter().map(|&at| result[at])),
            span,
        );
        rewriter.add_rule(
            question.answers,
            credited(result, known, &asked),
            vec![body[0].clone(), guard],
            span,
        );
    }
    Some(())
}

/// Whether the rest of a body settles what its trailing atom is asked.
fn is_safe_without(rule: &Rule, last: usize, known: &[usize]) -> bool {
    let mut rest = rule.conjunction.clone();
    let Literal::Present(trailing) = rest.body.remove(last) else {
        return false;
    };
    let bound = rest.bindable(
        known
            .iter()
            .filter_map(|&at| rest.result[at].var())
            .collect::<VarSet>(),
    );
    rest.body
        .iter()
        .all(|it| it.vars().iter().all(|&var| bound.contains(var)))
        && known
            .iter()
            .all(|&at| trailing.args[at].is_some_and(|arg| bound.knows(arg)))
}

/// A head with `asked` in its known columns.
fn credited(result: &[Operand], known: &[usize], asked: &[Operand]) -> Vec<Operand> {
    let mut result = result.to_vec();
    known
        .iter()
        .zip(asked)
        .for_each(|(&at, &value)| result[at] = value);
    result
}

fn vars_from(first: usize, count: usize) -> Vec<Operand> {
    (first..first + count)
        .map(|it| Operand::Var(Var(it)))
        .collect()
}

/// Subqueries and disjunctions have variables of their own, which a new one must avoid too.
fn first_unused(rule: &Rule) -> usize {
    fn last(conjunction: &Conjunction) -> usize {
        let of_literal = |literal: &Literal| {
            let inner = match literal {
                Literal::Subquery(subquery, _) => subquery.branches.iter().map(last).max(),
                other => other.disjuncts().iter().map(last).max(),
            };
            literal.vars().iter().map(|var| var.0).chain(inner).max()
        };
        conjunction
            .body
            .iter()
            .filter_map(of_literal)
            .max()
            .unwrap_or(0)
    }
    last(&rule.conjunction) + 1
}
