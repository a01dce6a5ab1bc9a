//! Casts and collations.

use sqlparser::ast::{CastKind, DataType, Expr};

use super::{Part, Reader};
use crate::bind::Binder;
use crate::types::{Capacity, Family, NUMBER, Slack, SqlType};

impl Binder<'_> {
    pub(in crate::bind) fn cast_type(&self, data_type: &DataType) -> SqlType {
        let spelling = match data_type {
            DataType::Custom(name, modifiers) if modifiers.is_empty() => {
                self.written(name).to_string()
            }
            other => other.to_string().to_ascii_lowercase().replace(", ", ","),
        };
        self.catalog.sql_type(&spelling, &self.setting.search_path)
    }
}

impl Reader<'_, '_, '_> {
    pub(super) fn conversion(&mut self, whole: &mut Expr) -> Part {
        match whole {
            Expr::Cast {
                kind,
                expr,
                data_type,
                format,
            } => {
                let may_give_null = matches!(kind, CastKind::TryCast | CastKind::SafeCast);
                let (value, target) = (self.part(expr), self.binder.cast_type(data_type));
                self.cast(value, target, may_give_null || format.is_some())
            }
            Expr::Convert {
                is_try,
                expr,
                data_type: Some(data_type),
                charset: None,
                styles,
                ..
            } if styles.is_empty() => {
                let (value, target) = (self.part(expr), self.binder.cast_type(data_type));
                self.cast(value, target, *is_try)
            }
            Expr::Collate { expr, collation } => {
                let (value, collation) = (self.part(expr), self.binder.written(collation).name);
                let sql_type = self.collated(value.sql_type(), &collation);
                self.builtin("collate", sql_type, vec![value], Vec::new())
            }
            _ => {
                let target = match whole {
                    Expr::Convert {
                        data_type: Some(data_type),
                        charset: None,
                        ..
                    } => self.binder.cast_type(data_type),
                    _ => SqlType::default(),
                };
                let mut operands = self.parts_within(whole);
                let (sql_type, styles) = (self.converted(target, &operands), operands.split_off(1));
                self.builtin("try_cast", sql_type, operands, styles)
            }
        }
    }

    /// A collation that is spelled out overrules that of any column, so only the usual one is followed.
    fn collated(&self, sql_type: &SqlType, collation: &str) -> SqlType {
        let built_in = self.binder.dialect().types().is_bytewise;
        let own = self.binder.catalog.is_bytewise(collation);
        match own.unwrap_or_else(|| built_in(collation)) && !sql_type.has_collation() {
            true if !self.binder.dialect().types().are_affinities => sql_type.clone(),
            _ => sql_type.blurred(),
        }
    }

    fn cast(&mut self, value: Part, target: SqlType, may_give_null: bool) -> Part {
        let (source, types) = (value.sql_type(), self.binder.dialect().types());
        // Where types are affinities, a column may hold anything.
        let is_typed = !types.are_affinities && value.term.literal().is_none();
        let keeps_value = source.compares_with(&target)
            && (target.capacity.holds(source.capacity)
                || source.name == target.name
                    && (source.family == Family::Boolean || source.name == "date"));
        let is_spelled_out =
            source.is_integer() && source.slack == Slack::None || source.is_of("uuid");
        // An infinite timestamp has no time of day.
        let takes_time = source.family == Family::Temporal
            && target.name.starts_with("time")
            && !target.name.starts_with("timestamp");
        let name = match () {
            () if may_give_null || takes_time => "try_cast",
            () if is_typed && keeps_value => "widening_cast",
            () if is_typed
                && is_spelled_out
                && target.is_text()
                && target.capacity == Capacity::Unbounded =>
            {
                "reversible_cast"
            }
            () if target.is_of(NUMBER) => "numeric_cast",
            () => "cast",
        };
        let own_cast = self.binder.own_cast(&value.term, &target);
        let operands = vec![value];
        let sql_type = self.converted(target, &operands);
        let cast = self.builtin(name, sql_type, operands, Vec::new());
        self.or_routines(cast, own_cast)
    }

    fn converted(&self, target: SqlType, operands: &[Part]) -> SqlType {
        match target.family {
            Family::Text => self.text_from(target, operands),
            _ => self.computed(&target),
        }
    }
}
