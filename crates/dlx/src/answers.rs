//! The rows that answer a goal.

use dlx_syntax::ast::{Formula, Goal, Term, TermKind};
use dlx_syntax::{Fact, Value};

use crate::convert::FromRow;
use crate::error::Error;

/// Distinct rows in ascending order. A goal with no variables has one empty row if it is true.
pub struct Answers<'a> {
    rows: dlx_engine::Answers<'a>,
    /// What makes a fact of a row.
    predicate: String,
    arguments: Option<Vec<Argument>>,
}

enum Argument {
    Column(usize),
    Constant(Value),
}

impl<'a> Answers<'a> {
    pub(crate) fn of_relation(rows: dlx_engine::Answers<'a>, predicate: &str) -> Self {
        Self {
            rows,
            predicate: predicate.to_owned(),
            arguments: None,
        }
    }

    pub(crate) fn of_goal(rows: dlx_engine::Answers<'a>, goal: &Goal) -> Self {
        let argument = |term: &Term| match &term.kind {
            TermKind::Variable(name) => {
                let column = rows.columns().iter().position(|it| it == name);
                column.map(Argument::Column)
            }
            _ => term.literal_value().map(Argument::Constant),
        };
        match &goal.body {
            Formula::Atom(atom) if let Some(all) = atom.args.iter().map(argument).collect() => {
                Self {
                    arguments: Some(all),
                    ..Self::of_relation(rows, &atom.name.text)
                }
            }
            _ => Self::of_relation(rows, "answer"),
        }
    }

    /// The goal's named variables, in order of first appearance.
    pub fn columns(&self) -> &[String] {
        self.rows.columns()
    }

    /// The rows, with one value for each column.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Vec<Value>> {
        self.rows.rows()
    }

    /// The rows as tuples, or as a type of your own.
    pub fn typed<T: FromRow>(&self) -> impl ExactSizeIterator<Item = Result<T, Error>> {
        self.rows().map(|row| {
            T::from_row(&row).ok_or_else(|| {
                let (row, wanted) = (Value::List(None, row), std::any::type_name::<T>());
                Error::invalid(format!("the answer {row} cannot be read as {wanted}"))
            })
        })
    }

    /// The rows as facts. A goal that is one atom of values and named variables gives that atom, and
    /// any other gives `answer` facts.
    pub fn facts(&self) -> impl ExactSizeIterator<Item = Fact> {
        self.rows().map(|row| {
            let value = |argument: &Argument| match argument {
                Argument::Column(at) => row[*at].clone(),
                Argument::Constant(value) => value.clone(),
            };
            let args = match &self.arguments {
                Some(arguments) => arguments.iter().map(value).collect(),
                None => row,
            };
            let predicate = self.predicate.clone();
            Fact { predicate, args }
        })
    }
}
