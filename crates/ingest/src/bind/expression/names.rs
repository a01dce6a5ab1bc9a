//! Names in an expression: columns, whole rows, the parameters of lambdas, and all else.

use sqlparser::ast::{self, BinaryOperator, Expr, Ident};
use sqlparser::tokenizer::Span as Lines;

use super::{Part, Reader, placeholder};
use crate::bind::ast::unnested;
use crate::bind::formula::Trace;
use crate::bind::scope::{Field, Meaning, Range};
use crate::catalog::effects::Lineage;
use crate::catalog::term::Kind;
use crate::parse::place_of;
use crate::types::SqlType;

pub fn idents(expr: &Expr) -> Option<&[Ident]> {
    match expr {
        Expr::Identifier(name) => Some(std::slice::from_ref(name)),
        Expr::CompoundIdentifier(parts) => Some(parts),
        _ => None,
    }
}

impl Reader<'_, '_, '_> {
    /// A dotted name, whose last parts may be fields of a value.
    pub(super) fn name(&mut self, expr: &mut Expr) -> Part {
        let idents = idents(expr).unwrap_or_default().to_vec();
        let parts: Vec<_> = idents.iter().map(|it| self.binder.fold(it)).collect();
        let span = Lines::union_iter(idents.iter().map(|it| it.span));
        self.binder.look_at(span);
        idents.iter().for_each(|it| self.binder.account_for(it));

        let length = match self.lambda_parameters.contains(&parts[0]) {
            true => 0,
            false => self.binder.length_of_value(&parts, self.scope),
        };
        let (own, fields) = parts.split_at(length.max(1));
        let (mut part, mut text) = match length {
            0 => (Part::leaf(Kind::Local, SqlType::default()), own.join(".")),
            _ => self.named_value(own, &idents, span),
        };
        for field in fields {
            part = self.field(part, field);
            text = format!("{text}.{field}");
        }
        *expr = placeholder(text);
        part
    }

    /// The name of the column that `$2` or `t.$2` means.
    pub(super) fn numbered_column(&mut self, expr: &Expr) -> Option<Expr> {
        let prefix = self.binder.dialect().queries().position_prefix?;
        let (word, table) = match expr {
            Expr::Value(ast::ValueWithSpan {
                value: ast::Value::Placeholder(word),
                ..
            }) => (word, None),
            other => idents(other)?
                .split_last()
                .map(|(last, before)| (&last.value, before.last()))?,
        };
        let nth: usize = word.strip_prefix(prefix)?.parse().ok()?;
        let names = Some(self.scope.names).filter(|it| !it.is_open())?;
        let fields = match table {
            Some(table) => &names.range(None, &self.binder.fold(table))?.fields,
            None => &names.visible,
        };
        let field = fields
            .iter()
            .filter(|it| !it.is_hidden)
            .nth(nth.checked_sub(1)?)?;
        self.binder.account_for_labels(expr);
        Some(self.binder.reference_to(field, self.scope))
    }

    /// Also gives the text that stands for it in the formula.
    fn named_value(&mut self, parts: &[String], idents: &[Ident], span: Lines) -> (Part, String) {
        let meaning = self.scope.resolve(parts);
        let slot = match meaning {
            Meaning::Column(field) => Some(field.slot),
            _ => None,
        };
        let bare = self.nesting.column(slot, place_of(span));
        self.reading.bare.extend(bare);
        let dialect = self.binder.dialect();
        let is_unquoted_word = matches!(idents, [it] if it.quote_style.is_none());
        let bare_function = dialect.function(&parts[0], 0).filter(|it| it.is("bare"));
        let part = match meaning {
            Meaning::Column(field) => {
                let (part, text) = self.parameter(field);
                let lineage = self.binder.use_name(parts, self.scope, true);
                return (Part { lineage, ..part }, text);
            }
            Meaning::Outer(field) => Part {
                lineage: self.binder.use_name(parts, self.scope, true),
                ..self.outer(field)
            },
            Meaning::Nothing | Meaning::Unlisted(..)
                if let Some(function) = bare_function.filter(|_| is_unquoted_word) =>
            {
                let sql_type = self.result_type(&function.returns, &[]);
                self.builtin(&parts[0], sql_type, Vec::new(), Vec::new())
            }
            Meaning::Row(range) => self.whole_row(range),
            Meaning::Alias(field) => {
                let mut alias = self.other_name(parts, true);
                alias.term.sql_type = field.sql_type.blurred();
                alias
            }
            _ => {
                let may_be_text = dialect.queries().names_may_be_literals
                    && matches!(idents, [it] if it.quote_style == Some('"'));
                self.other_name(parts, !may_be_text)
            }
        };
        (part, parts.join("."))
    }

    /// A column of the query at hand, and the text that stands for it.
    pub(super) fn parameter(&mut self, field: &Field) -> (Part, String) {
        let (nth, sql_type) = (self.reading.add_argument(field.slot), &field.sql_type);
        let class = sql_type.class.as_ref();
        let collated = class.filter(|it| sql_type.has_collation() && !it.ends_with(" default"));
        let part = Part {
            lineage: field.lineage.clone(),
            ..Part::leaf(Kind::Parameter(nth, sql_type.slack), sql_type.clone())
        };
        (
            part,
            format!("${nth}:{}", collated.unwrap_or(&sql_type.name)),
        )
    }

    fn outer(&mut self, field: &Field) -> Part {
        let trace = Trace::Outer(field.slot, field.sql_type.slack);
        self.binder.trace.push(trace);
        Part::leaf(Kind::Outer, field.sql_type.clone())
    }

    /// It is no function of the row's columns: a padded row is NULL, and a row of NULLs is not.
    pub(super) fn whole_row(&mut self, range: &Range) -> Part {
        let shown = || range.fields.iter().filter(|it| !it.is_hidden);
        let sql_type = match range.is_open {
            true => SqlType::default(),
            false => {
                SqlType::structure("", shown().map(|it| (it.name.clone(), it.sql_type.clone())))
            }
        };
        let mut lineage =
            Lineage::of_fields(shown().map(|it| (it.name.clone(), it.lineage.clone())));
        if range.is_open {
            lineage.add(&range.unlisted.lineage);
        }
        self.binder.touch(&range.fields);
        self.binder.trace.push(Trace::Unresolved);
        Part {
            lineage,
            ..self.unknown("a whole row", sql_type, Vec::new())
        }
    }

    /// A name whose value is no argument of the formula.
    pub(super) fn other_name(&mut self, parts: &[String], must_exist: bool) -> Part {
        // It may be a part of an enclosing query's row, and then which part is not known.
        self.binder.trace.push(Trace::Unresolved);
        let sql_type = self.binder.row_type_of_variable(&parts.join("."));
        Part {
            lineage: self.binder.use_name(parts, self.scope, must_exist),
            ..self.unknown(
                "a value that is no column",
                sql_type.unwrap_or_default(),
                Vec::new(),
            )
        }
    }

    /// `x -> …`. Where that is an operator too, only the function around it can tell which is meant.
    pub(super) fn lambda(&mut self, expr: &mut Expr, is_expected: bool) -> Part {
        let (parameters, body): (Vec<Ident>, _) = match expr {
            Expr::Lambda(lambda) => {
                let names = lambda.params.iter().map(|it| it.name.clone());
                (names.collect(), &mut *lambda.body)
            }
            Expr::BinaryOp {
                left,
                op: BinaryOperator::Arrow,
                right,
            } => {
                let names = match unnested(left) {
                    Expr::Tuple(names) => names,
                    name => std::slice::from_ref(name),
                };
                let names = names.iter().filter_map(idents).flatten();
                (names.cloned().collect(), &mut **right)
            }
            _ => return self.part(expr),
        };
        let names: Vec<_> = parameters.iter().map(|it| self.binder.fold(it)).collect();
        parameters.iter().for_each(|it| self.binder.account_for(it));
        let may_be_operator = !is_expected
            && self.binder.dialect().function("->", 2).is_some()
            && names.len() == 1
            && !matches!(self.scope.resolve(&names), Meaning::Nothing);
        if may_be_operator {
            let mut left = Expr::Identifier(parameters[0].clone());
            let operands = vec![self.part(&mut left), self.part(body)];
            // The parser has taken all that follows for the right operand.
            let is_whole = matches!(body, Expr::Value(ast::ValueWithSpan { .. }));
            *expr = placeholder(format!("{left} -> {body}"));
            return match is_whole {
                true => self.operator("->", operands),
                false => self.unknown("an arrow", SqlType::default(), operands),
            };
        }
        let enclosing = self.lambda_parameters.len();
        self.lambda_parameters.extend(names);
        let body = self.part(body);
        self.lambda_parameters.truncate(enclosing);
        self.builtin("lambda", SqlType::default(), Vec::new(), vec![body])
    }
}
