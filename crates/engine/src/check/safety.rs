//! Safety: every variable must get a value in some order of the body, whatever order is written.

use dlx_syntax::Diagnostic;

use super::scope::Written;
use crate::ir::{Conjunction, Literal, Operand, Order, Var, VarSet};
use crate::messages::{self, Unbound};

/// An error for each of `written` that the conjunction uses but cannot bind, given `inputs`.
pub fn unsafe_variables(
    conjunction: &Conjunction,
    inputs: &[Var],
    written: &[Written<'_>],
) -> Vec<Diagnostic> {
    let body = &conjunction.body;
    let bound = conjunction.bindable(inputs.iter().copied().collect());
    let in_result = conjunction.result.iter().filter_map(|it| it.var());
    let used: VarSet = body
        .iter()
        .flat_map(Literal::vars)
        .chain(in_result)
        .collect();
    let is_unsafe = |it: &&Written<'_>| used.contains(it.var) && !bound.contains(it.var);
    let mut culprits: Vec<_> = written.iter().filter(is_unsafe).collect();
    // In `Y = X + 1`, blame X alone: Y would follow.
    let is_root = |it: &&Written<'_>| !body.iter().any(|literal| computes(literal, it.var));
    if culprits.iter().any(is_root) {
        culprits.retain(is_root);
    }
    let report =
        |it: &Written<'_>| messages::unsafe_variable(it.name, it.span, cause(body, it.var));
    culprits.into_iter().map(report).collect()
}

fn computes(literal: &Literal, var: Var) -> bool {
    match literal {
        Literal::Call(_, Some(result))
        | Literal::Subquery(_, Some(result))
        | Literal::Member { item: result, .. }
        | Literal::List { whole: result, .. }
        | Literal::Compare(result, Order::EQUAL, _) => *result == Operand::Var(var),
        _ => false,
    }
}

fn cause(body: &[Literal], var: Var) -> Unbound {
    let mut uses = body.iter().filter(|it| it.vars().contains(&var));
    match uses.next() {
        None if body.is_empty() => Unbound::InFact,
        None => Unbound::NotInBody,
        Some(Literal::Absent(_) | Literal::Subquery(_, None)) => Unbound::Negated,
        Some(Literal::Subquery(..)) => Unbound::Aggregated,
        Some(_) => Unbound::Computed,
    }
}
