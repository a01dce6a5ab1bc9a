//! A predicate as its conjuncts, and the equalities that they force on every row that passes.

use dlx_syntax::Value;
use sqlparser::ast::{self, BinaryOperator, Expr, InTarget, UnaryOperator};

use super::Binder;
use super::expression::Reading;
use super::scope::{Field, Meaning, Scope};
use crate::Dialect;
use crate::algebra::{Condition, Slot};
use crate::types::{NUMBER, Slack, SqlType, TEXT};

/// Whether a date or time type would read a text by the clock, as it does 'today 10:00'.
pub fn names_a_moment(text: &str) -> bool {
    let words: Vec<_> = text
        .split(|c: char| !c.is_alphabetic())
        .filter(|it| !it.is_empty())
        .collect();
    let is_moment = |word: &&str| {
        ["now", "today", "tomorrow", "yesterday"]
            .iter()
            .any(|it| word.eq_ignore_ascii_case(it))
    };
    words.len() <= 3 && words.iter().any(is_moment)
}

pub fn unnested(mut expr: &Expr) -> &Expr {
    while let Expr::Nested(inner) | Expr::OuterJoin(inner) = expr {
        expr = inner;
    }
    expr
}

/// A literal as a value of the language. Different literals give different values.
pub fn literal(expr: &Expr) -> Option<Value> {
    let tagged = |tag: &str, items: Vec<Value>| Value::List(Some(tag.to_owned()), items);
    let number = |text: String| {
        text.parse()
            .map_or_else(|_| tagged("decimal", vec![text.into()]), Value::Int)
    };
    match unnested(expr) {
        Expr::UnaryOp {
            op: UnaryOperator::Minus,
            expr,
        } => match &**expr {
            Expr::Value(ast::ValueWithSpan {
                value: ast::Value::Number(text, _),
                ..
            }) => Some(number(format!("-{text}"))),
            _ => None,
        },
        Expr::Value(value) => match &value.value {
            ast::Value::Number(text, _) => Some(number(text.clone())),
            ast::Value::SingleQuotedString(text)
            | ast::Value::EscapedStringLiteral(text)
            | ast::Value::NationalStringLiteral(text)
            | ast::Value::DoubleQuotedString(text) => Some(text.as_str().into()),
            ast::Value::Boolean(truth) => Some(tagged("bool", vec![truth.to_string().into()])),
            ast::Value::Null => Some(tagged("null", Vec::new())),
            _ => None,
        },
        _ => None,
    }
}

pub fn is_null(value: &Value) -> bool {
    matches!(value, Value::List(Some(tag), _) if tag == "null")
}

/// The operands of a chain of one operator, in order.
pub fn chain<'e>(expr: &'e Expr, operator: &BinaryOperator) -> Vec<&'e Expr> {
    let (mut found, mut waiting) = (Vec::new(), vec![expr]);
    while let Some(part) = waiting.pop() {
        match unnested(part) {
            Expr::BinaryOp { left, op, right } if op == operator => {
                waiting.extend([&**right, &**left])
            }
            _ => found.push(part),
        }
    }
    found
}

pub fn conjuncts(predicate: Option<&Expr>) -> Vec<&Expr> {
    predicate
        .map(|it| chain(it, &BinaryOperator::And))
        .unwrap_or_default()
}

/// The two sides of a predicate that says that they are the same.
pub fn sides(conjunct: &Expr) -> Option<(&Expr, &Expr)> {
    match unnested(conjunct) {
        Expr::BinaryOp {
            left,
            op: BinaryOperator::Eq | BinaryOperator::Spaceship,
            right,
        }
        | Expr::IsNotDistinctFrom(left, right) => Some((left, right)),
        Expr::In {
            expr,
            target: InTarget::List(items),
            negated: false,
            ..
        } if items.len() == 1 && literal(&items[0]).is_some() => Some((expr, &items[0])),
        _ => None,
    }
}

impl Binder<'_> {
    pub(super) fn conditions(&mut self, conjuncts: &[&Expr], scope: &Scope<'_>) -> Vec<Condition> {
        let mut found = Vec::new();
        for conjunct in conjuncts {
            let reading = self.read(conjunct, scope);
            self.add_conditions(conjunct, reading, scope, &mut found);
        }
        found
    }

    pub(super) fn add_conditions(
        &mut self,
        conjunct: &Expr,
        mut reading: Reading,
        scope: &Scope<'_>,
        found: &mut Vec<Condition>,
    ) {
        self.filters_by(&reading.lineage);
        let pairs: Vec<_> = match sides(conjunct) {
            Some((Expr::Tuple(left), Expr::Tuple(right))) => left.iter().zip(right).collect(),
            pair => Vec::from_iter(pair),
        };
        let equal = |&(left, right)| {
            self.equality(left, right, scope)
                .or_else(|| self.equality(right, left, scope))
        };
        let equalities: Vec<_> = pairs
            .iter()
            .filter_map(equal)
            .chain(self.tested_constant(conjunct, scope))
            .collect();
        let is_alone = |slot: &Slot| {
            reading
                .args
                .iter()
                .any(|it| it.slot == *slot && it.mentions == 1)
        };
        let solved = sides(conjunct)
            .filter(|_| equalities.is_empty())
            .and_then(|it| self.solved_column(it, scope))
            .filter(is_alone);
        // A column that is compared by its own equality cannot be told from an equal one.
        if solved.is_some() || equalities.len() == pairs.len().max(1) {
            let others = reading
                .args
                .iter()
                .filter(|it| solved.is_some_and(|slot| it.slot != slot));
            reading.formula.slack = others.map(|it| it.slack).max();
        }
        let call = self.formula_call(reading);
        found.extend(equalities);
        found.extend(solved.map(|slot| Condition::Solved(call.clone(), slot)));
        found.push(Condition::Holds(call));
    }

    /// `x IS NULL`, and a Boolean column on its own.
    fn tested_constant(&self, conjunct: &Expr, scope: &Scope<'_>) -> Option<Condition> {
        let (column, value) = match unnested(conjunct) {
            Expr::IsNull(column) => (&**column, ast::Value::Null),
            Expr::UnaryOp {
                op: UnaryOperator::Not,
                expr,
            } => (&**expr, ast::Value::Boolean(false)),
            Expr::IsTrue(column) => (&**column, ast::Value::Boolean(true)),
            Expr::IsFalse(column) => (&**column, ast::Value::Boolean(false)),
            column => (column, ast::Value::Boolean(true)),
        };
        let column = self.column(column, scope)?;
        let class = column.sql_type.class.as_deref()?;
        // In MySQL the date 0000-00-00 IS NULL too.
        let is_exact = match value {
            ast::Value::Null => self.dialect() != Dialect::Mysql || !class.starts_with("date"),
            _ => class == "bool",
        };
        Some(Condition::Constant(
            column.slot,
            literal(&Expr::value(value))?,
        ))
        .filter(|_| is_exact)
    }

    /// The column on one side of an equation, if only one value of it can equal the other side.
    fn solved_column(&self, (left, right): (&Expr, &Expr), scope: &Scope<'_>) -> Option<Slot> {
        [(left, right, true), (right, left, false)]
            .into_iter()
            .find_map(|(side, other, is_first)| {
                let (column, other_type) = (
                    self.compared_column(side, scope)?,
                    self.type_of(other, scope),
                );
                let own = &column.sql_type;
                let is_exact = match unnested(other) {
                    _ if own.compares_with(&other_type) => true,
                    _ if self.dialect() != Dialect::Sqlite || own.class.is_none() => false,
                    // In SQLite a number converts what it meets, and the left column's collation counts.
                    Expr::Identifier(_) | Expr::CompoundIdentifier(_) => {
                        let is_unconverted =
                            own.is_of(NUMBER) || own.is_text() && other_type.is_text();
                        other_type.class.is_some()
                            && is_unconverted
                            && (is_first
                                || other_type.slack != Slack::Loose && own.slack != Slack::Loose)
                    }
                    other => matches!(
                        other,
                        Expr::BinaryOp { .. } | Expr::Function(_) | Expr::Case { .. }
                    ),
                };
                is_exact.then_some(column.slot)
            })
    }

    pub(super) fn outer_column<'s>(&self, expr: &Expr, scope: &Scope<'s>) -> Option<&'s Field> {
        match scope.resolve(&self.name_parts(expr)?) {
            Meaning::Outer(field) => Some(field),
            _ => None,
        }
    }

    fn equality(&self, left: &Expr, right: &Expr, scope: &Scope<'_>) -> Option<Condition> {
        let column = self.compared_column(left, scope)?;
        match self.compared_column(right, scope) {
            Some(other) => column
                .sql_type
                .compares_with(&other.sql_type)
                .then_some(Condition::Equal(column.slot, other.slot)),
            None => Some(Condition::Constant(
                column.slot,
                self.compared_constant(right, &column.sql_type)?,
            )),
        }
    }

    pub(super) fn name_parts(&self, expr: &Expr) -> Option<Vec<String>> {
        match unnested(expr) {
            Expr::Identifier(name) => Some(vec![self.fold(name)]),
            Expr::CompoundIdentifier(parts) => {
                Some(parts.iter().map(|part| self.fold(part)).collect())
            }
            _ => None,
        }
    }

    /// The column of this query that an expression is.
    pub(super) fn column<'s>(&self, expr: &Expr, scope: &Scope<'s>) -> Option<&'s Field> {
        match scope.resolve(&self.name_parts(expr)?) {
            Meaning::Column(field) => Some(field),
            _ => None,
        }
    }

    /// The same, seen through the casts that change no value, of which pg_dump writes many.
    pub(super) fn compared_column<'s>(&self, expr: &Expr, scope: &Scope<'s>) -> Option<&'s Field> {
        let Expr::Cast {
            expr, data_type, ..
        } = unnested(expr)
        else {
            return self.column(expr, scope);
        };
        let (column, target) = (
            self.compared_column(expr, scope)?,
            self.cast_type(data_type),
        );
        let loses_nothing = matches!(&*target.name, "text" | "varchar" | "numeric")
            || target.name == "int8" && column.sql_type.is_integer();
        (loses_nothing && column.sql_type.compares_with(&target)).then_some(column)
    }

    /// The value that a column of this type has if it equals `expr`. A literal that the column's
    /// type would convert is tagged with the type, as it may mean something else to another.
    pub(super) fn compared_constant(&self, expr: &Expr, column: &SqlType) -> Option<Value> {
        let class = column.class.as_deref()?;
        let (value, cast) = match unnested(expr) {
            Expr::Cast {
                expr, data_type, ..
            } => (literal(expr)?, Some(self.cast_type(data_type))),
            Expr::TypedString(typed) => (
                literal(&Expr::Value(typed.value.clone()))?,
                Some(self.cast_type(&typed.data_type)),
            ),
            // SQL Server converts the column to Unicode, where more texts are equal.
            Expr::Value(ast::ValueWithSpan {
                value: ast::Value::NationalStringLiteral(_),
                ..
            }) if self.dialect() == Dialect::Tsql && !class.starts_with("unicode") => return None,
            other => (literal(other)?, None),
        };
        if cast
            .as_ref()
            .is_some_and(|cast| !column.compares_with(cast))
        {
            return None;
        }
        let cast = cast.filter(|cast| !matches!(&*cast.name, "text" | "varchar"));
        let is_own_type = match &value {
            Value::Symbol(text) if !column.is_text() && names_a_moment(text) => {
                return None;
            }
            Value::Symbol(_) => class == TEXT,
            Value::List(Some(tag), _) if tag == "bool" => class == "bool",
            _ => class == NUMBER,
        };
        // Outside PostgreSQL, a number with an exponent is a float, and many values round to one.
        if matches!(&value, Value::List(_, text) if text.iter().any(|it| it.to_string().contains(['e', 'E'])))
            && class == NUMBER
            && self.dialect() != Dialect::Postgres
        {
            return None;
        }
        // MySQL compares a number with text as floats, and text with 0 as a number.
        if self.dialect() == Dialect::Mysql
            && matches!(value, Value::Symbol(_)) == (class == NUMBER)
        {
            return None;
        }
        // Elsewhere too, a column is converted to the type of a number that it is compared with.
        let is_converted = cast.is_some()
            || matches!(value, Value::Symbol(_))
            || self.dialect() == Dialect::Sqlite;
        match cast {
            None if is_own_type => Some(value),
            _ if !is_converted => None,
            _ => Some(Value::List(
                Some(cast.map_or(class.to_owned(), |cast| cast.name)),
                vec![value],
            )),
        }
    }
}
