//! Domains and types.

use super::column::{collation, take_type};
use super::{Modifiers, Replay};
use crate::Dialect;
use crate::catalog::{Relation, UserType};
use crate::parse::cursor::{Cursor, Read};
use crate::types::{Slack, SqlType};

impl Replay {
    pub(super) fn create_domain(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let name = self.new_name(&mut cursor, Modifiers::default())?;
        cursor.eat_any("AS FROM");
        let spelling = take_type(&mut cursor);
        let calls = self.callees(cursor);
        let mut sql_type = self.catalog.sql_type(&spelling, &self.search_path);
        cursor.take_until(|it| it.at("COLLATE"));
        if let Some(collation) = collation(&mut cursor)? {
            sql_type = sql_type.collated(&collation, cursor.dialect);
        }
        self.catalog
            .types
            .insert(name, UserType::Scalar(sql_type, calls));
        Ok(())
    }

    pub(super) fn create_type(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let whole = cursor;
        let name = self.new_name(&mut cursor, Modifiers::default())?;
        cursor.eat("FORCE");
        if cursor.at("FROM") {
            return self.create_domain(whole);
        } else if cursor.eat("AS ENUM") {
            let spelled = self.catalog.spell(&name);
            let sql_type = SqlType::new(&spelled, &format!("enum {spelled}"), Slack::None);
            self.catalog
                .types
                .insert(name, UserType::Scalar(sql_type, Vec::new()));
        } else if cursor.eat_any("AS IS")
            && (cursor.eat_any("OBJECT TABLE") || cursor.dialect == Dialect::Postgres)
            && cursor.at_group()
        {
            let mut shape = Relation::new(name, self.place());
            let is_field = |it: &Cursor<'_>| {
                it.dialect == Dialect::Postgres
                    || !it.mentions("FUNCTION PROCEDURE PRAGMA")
                        && !it.at_any("CONSTRAINT PRIMARY UNIQUE CHECK INDEX")
            };
            for field in cursor
                .group()?
                .list()
                .into_iter()
                .filter(|it| !it.is_done() && is_field(it))
            {
                self.column(field, &mut shape)?;
            }
            self.catalog
                .types
                .insert(shape.name, UserType::Composite(shape.columns));
        }
        Ok(())
    }
}
