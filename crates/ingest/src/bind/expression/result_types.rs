//! The type of a computed value. Where there is any doubt about how it compares, only its family is kept.

use super::{Part, Reader};
use crate::dialects::functions::Returns;
use crate::types::{Capacity, Family, NUMBER, Slack, SqlType, TEXT};

fn is_string(part: &Part) -> bool {
    part.term.literal().is_some() && part.sql_type().family == Family::Text
}

impl Reader<'_, '_, '_> {
    pub(super) fn result_type(&self, returns: &Returns, arguments: &[Part]) -> SqlType {
        let nth = |at: usize| arguments.get(at).map(Part::sql_type);
        let from = |at: usize| arguments.get(at..).unwrap_or_default();
        let found = match *returns {
            Returns::Type(spelling) => Some(self.listed_type(spelling, arguments)),
            Returns::Like(at) => nth(at).map(|it| self.computed(it)),
            Returns::Common(at) => Some(self.common_type(from(at))),
            Returns::Text(at) => self.text_of(from(at)),
            Returns::Number(at) => Some(from(at))
                .filter(|it| !it.is_empty() && it.iter().all(|it| it.sql_type().is_of(NUMBER)))
                .map(|_| SqlType::number()),
            Returns::Array(at) => Some(self.array_of(self.common_type(from(at)))),
            Returns::Element(at) => nth(at).and_then(|it| it.element().cloned()),
            Returns::Columns(ref columns) if columns.len() > 1 => {
                let field = |(name, spelling): &(&str, &str)| {
                    ((*name).to_owned(), self.listed_type(spelling, arguments))
                };
                Some(SqlType::structure("", columns.iter().map(field)))
            }
            _ => None,
        };
        found.unwrap_or_default()
    }

    /// A type that a dialect's table or a routine's definition spells out.
    pub(super) fn listed_type(&self, spelling: &str, arguments: &[Part]) -> SqlType {
        match spelling {
            "" => SqlType::default(),
            "boolean" => self.named_type(self.binder.dialect().types().truth),
            _ => self.declared_result(&self.named_type(spelling), arguments),
        }
    }

    pub(super) fn declared_result(&self, declared: &SqlType, arguments: &[Part]) -> SqlType {
        match (declared.family, declared.element()) {
            (Family::Text, _) => self.text_from(declared.unconstrained(), arguments),
            (_, Some(element)) => SqlType::array(self.declared_result(element, arguments)),

            _ => self.computed(&declared.unconstrained()),
        }
    }

    pub(super) fn array_of(&self, element: SqlType) -> SqlType {
        let is_flat = self.binder.dialect().types().has_flat_arrays;
        match element.family {
            Family::Array if is_flat => element,
            _ => SqlType::array(element),
        }
    }

    /// What remains of a type in a value that is no longer a column. In SQLite that has neither
    /// affinity nor collation, which only a number and plain text can do without.
    pub(super) fn computed(&self, sql_type: &SqlType) -> SqlType {
        let is_kept = sql_type.is_of(NUMBER) || sql_type.is_of(TEXT) || sql_type.is_null();
        match is_kept || !self.binder.dialect().types().are_affinities {
            true => sql_type.clone(),
            false => SqlType::default(),
        }
    }

    /// The type of a value that is one of several.
    pub(super) fn common_type(&self, values: &[Part]) -> SqlType {
        let types = values.iter().filter(|it| !is_string(it));
        let common = types.fold(SqlType::null(), |common, it| common.unify(it.sql_type()));
        let common = match common.family {
            _ if !values.iter().any(is_string) => common,
            Family::Null => self.plain_text(),
            // A string takes the collation of the others, but need not fit their length.
            Family::Text if common.has_collation() || common.is_of(TEXT) => SqlType {
                capacity: Capacity::Unknown,
                ..match common.is_of(TEXT) {
                    true => common.unify(&self.named_type(self.binder.dialect().types().text)),
                    false => common,
                }
            },
            Family::Text => common.blurred(),
            _ => SqlType::default(),
        };
        self.computed(&common)
    }

    /// Text of a declared type, in the collation that the arguments pass on.
    pub(super) fn text_from(&self, declared: SqlType, arguments: &[Part]) -> SqlType {
        let is_plain = !self.binder.dialect().types().text_follows_session
            && !arguments.iter().any(|it| it.sql_type().may_be_collated());
        match is_plain {
            true => declared,
            false => declared.blurred(),
        }
    }

    /// The result of a function that gives text for text, and may give something else for
    /// bytes, arrays or ranges.
    fn text_of(&self, arguments: &[Part]) -> Option<SqlType> {
        let is_scalar = |it: &Part| {
            use Family::{Boolean, Null, Temporal, Text};
            let family = it.sql_type().family;
            family.is_number() || matches!(family, Text | Null | Boolean | Temporal)
        };
        arguments.iter().all(is_scalar).then_some(())?;
        if !self.binder.dialect().types().text_follows_session {
            return Some(self.text_from(self.plain_text(), arguments));
        }
        // The one collation of its text columns overrules that of the session.
        let mut texts = arguments
            .iter()
            .filter(|it| !is_string(it))
            .map(Part::sql_type)
            .filter(|it| it.family == Family::Text);
        let is_first_text = arguments.first()?.sql_type().family == Family::Text;
        let first = texts
            .next()
            .filter(|it| it.has_collation() || it.is_of(TEXT));
        let shared = first.filter(|first| is_first_text && texts.all(|it| it.compares_with(first)));
        Some(shared.map_or(self.plain_text(), |it| SqlType {
            capacity: Capacity::Unknown,
            ..it.clone()
        }))
    }

    pub(super) fn operator_type(&self, symbol: &str, operands: &[Part]) -> SqlType {
        let dialect = self.binder.dialect();
        let types = || operands.iter().map(Part::sql_type);
        if matches!(symbol, "+" | "-" | "*" | "%") && types().all(|it| it.is_of(NUMBER)) {
            let common = types().fold(SqlType::null(), |common, it| common.unify(it));
            return match common.class {
                // In SQLite an integer that overflows becomes a float.
                _ if dialect.types().are_affinities => SqlType::number(),
                Some(_) if common.is_integer() => whole_number(common),
                Some(_) => SqlType::number(),
                None => common,
            };
        }
        let is_arithmetic = matches!(symbol, "+" | "-" | "*" | "/" | "%");
        let is_interval = |it: &SqlType| it.name.starts_with("interval");
        let listed = dialect.function(symbol, operands.len());
        match listed {
            Some(listed) if listed.returns != Returns::Unknown && symbol != "||" => {
                self.result_type(&listed.returns, operands)
            }
            // Dialects differ on whether a quotient of exact numbers is a float.
            _ if is_arithmetic && types().all(|it| it.family.is_number()) => {
                match types().all(|it| it.is_of(NUMBER)) && dialect.types().divides_exactly {
                    true => SqlType::number(),
                    false => SqlType::of_family("double", Family::Float),
                }
            }
            _ if is_arithmetic
                && types().all(|it| it.family == Family::Temporal)
                && types().any(is_interval) =>
            {
                SqlType::of_family("", Family::Temporal)
            }
            _ if symbol == "+"
                && types().all(|it| it.family == Family::Text)
                && dialect.types().plus_joins_text =>
            {
                self.text_of(operands).unwrap_or_default()
            }
            _ if symbol == "||" && types().any(|it| it.family == Family::Array) => {
                let arrays = types().filter(|it| it.family == Family::Array);
                arrays.fold(SqlType::null(), |common, it| common.unify(it))
            }
            Some(listed) => self.result_type(&listed.returns, operands),
            None => SqlType::default(),
        }
    }
}

/// An integer that may have outgrown the type of its operands.
pub fn whole_number(like: SqlType) -> SqlType {
    SqlType {
        capacity: Capacity::Unknown,
        slack: Slack::None,
        ..like
    }
}
