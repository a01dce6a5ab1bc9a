//! Calls that stand for what the parser has put in other words.

use sqlparser::ast::{Function, FunctionArg, FunctionArgExpr, FunctionArguments, Ident};

use super::{Part, Reader, placeholder};
use crate::bind::ast::{arguments, string, value_of};
use crate::parse::marker;
use crate::types::SqlType;

impl Reader<'_, '_, '_> {
    pub(super) fn marker_call(&mut self, marker: &str, function: &mut Function) -> Part {
        if marker == marker::EXCLUDE {
            return Part::default();
        } else if marker == marker::UNREAD && self.binder.view.is_some() {
            self.binder
                .doubt("it has an expression that was read only for the names in it");
        }
        self.nesting.enter_call(marker);
        let mut parts = Vec::new();
        if let FunctionArguments::List(list) = &mut function.args {
            for argument in &mut list.args {
                let word = match argument {
                    FunctionArg::Unnamed(FunctionArgExpr::Expr(expr))
                        if marker != marker::OPERATION =>
                    {
                        self.binder.name_parts(expr).map(|parts| (parts, expr))
                    }
                    _ => None,
                };
                match word {
                    Some((name, expr)) => {
                        self.binder.account_for_labels(expr);
                        parts.push(self.other_name(&name, false));
                        *expr = placeholder(name.join("."));
                    }
                    None => parts.extend(self.parts_in(argument)),
                }
            }
        }
        // What was left unread may have been an aggregate or a window.
        parts.extend(self.parts_in(&mut function.within_group));
        parts.extend(self.parts_in(&mut function.filter));
        parts.extend(self.parts_in(&mut function.over));
        self.reading.has_window |= function.over.is_some();
        self.nesting.leave_call();
        let label = arguments(function)
            .first()
            .and_then(value_of)
            .and_then(string);
        let label = label.filter(|_| marker == marker::OPERATION);
        function.name = vec![Ident::new(label.unwrap_or("unknown".to_owned()))].into();
        self.unknown(
            "a construct that is not modelled",
            SqlType::default(),
            parts,
        )
    }
}
