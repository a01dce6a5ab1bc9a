//! CREATE OPERATOR and CREATE CAST.

use sqlparser::tokenizer::Token;

use super::Replay;
use crate::parse::cursor::{Cursor, Read};

/// The value of `name = value` in a list of properties.
pub fn property<'a>(properties: Cursor<'a>, names: &str) -> Option<Cursor<'a>> {
    let mut items = properties.list().into_iter();
    items.find_map(|mut it| (it.eat_any(names) && it.eat_token(&Token::Eq)).then_some(it))
}

impl Replay {
    pub(super) fn create_operator(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        if cursor.at_any("CLASS FAMILY") || cursor.has("BINDING") {
            return Ok(());
        }
        let name = cursor.take_until(Cursor::at_group).text();
        let symbol = name.rsplit('.').next().unwrap_or_default().to_owned();
        let properties = cursor.group()?;
        let sides = ["LEFTARG", "RIGHTARG"].map(|side| property(properties, side));
        let sql_type = |it: &Cursor<'_>| self.catalog.sql_type(&it.text(), &self.search_path);
        let operands: Vec<_> = sides.iter().flatten().map(sql_type).collect();
        let Some(mut function) = property(properties, "FUNCTION PROCEDURE") else {
            return properties.expected("FUNCTION");
        };
        let routines = self
            .catalog
            .overloads(&function.name()?, &self.search_path, |it| {
                it.arguments.contains(&operands.len())
            });
        self.catalog.add_operator(symbol, operands, &routines);
        Ok(())
    }

    pub(super) fn create_cast(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let mut target = cursor.group()?;
        let source = target.take_until(|it| it.at("AS"));
        target.expect("AS")?;
        let kind = cursor.after(1);
        let routine = match cursor.eat("WITH FUNCTION") {
            true => self.find_routines(&mut cursor, &kind)?.pop(),
            false => None,
        };
        let sql_type = |it: Cursor<'_>| self.catalog.sql_type(&it.text(), &self.search_path);
        let cast = (sql_type(source), sql_type(target), routine);
        self.catalog.add_cast(cast);
        Ok(())
    }
}
