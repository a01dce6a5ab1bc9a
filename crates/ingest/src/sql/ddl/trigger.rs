//! CREATE TRIGGER.

use super::{Modifiers, Replay};
use crate::sql::catalog::{Routine, Trigger};
use crate::sql::tokens::{Cursor, Read};

const TIMINGS: [(&str, &str); 3] = [
    ("BEFORE", "before"),
    ("AFTER", "after"),
    ("INSTEAD OF", "instead_of"),
];
const EVENTS: [&str; 4] = ["insert", "update", "delete", "truncate"];

impl Replay {
    pub(super) fn create_trigger(
        &mut self,
        mut cursor: Cursor<'_>,
        modifiers: Modifiers,
    ) -> Read<()> {
        let may_exist = cursor.eat("IF NOT EXISTS");
        let at_name = cursor;
        let name = cursor.name()?.name;
        // Only SQLite lets the timing be left out, and means BEFORE.
        let timing = TIMINGS.iter().find(|(phrase, _)| cursor.eat(phrase));
        let timing = timing.map_or("before", |(_, timing)| timing);
        let header = cursor.take_until(|it| it.at("ON"));
        let events: Vec<_> = EVENTS
            .into_iter()
            .filter(|event| header.has(event))
            .collect();
        if events.is_empty() {
            return header.expected("INSERT, UPDATE, DELETE or TRUNCATE");
        }
        cursor.expect("ON")?;
        let id = self.existing(&mut cursor)?;
        let has_own_body = cursor.has("BEGIN");
        let mut functions = Vec::new();
        if !has_own_body {
            if !(cursor.skip_past("EXECUTE") && cursor.eat_any("FUNCTION PROCEDURE")) {
                return cursor.expected("EXECUTE FUNCTION, or BEGIN and a body");
            }
            let takes_nothing = |it: &Routine| it.input_types.is_empty();
            functions = self
                .catalog
                .overloads(&cursor.name()?, &self.search_path, takes_nothing);
        }
        let place = self.place();
        let triggers = &mut self.catalog[id].triggers;
        if triggers.iter().any(|old| old.name == name) && !modifiers.replaces {
            return at_name.already_exists(&format!("trigger `{name}`"), may_exist);
        }
        triggers.retain(|old| old.name != name);
        triggers.push(Trigger {
            name,
            place,
            timing,
            events,
            functions,
            has_own_body,
        });
        Ok(())
    }
}
