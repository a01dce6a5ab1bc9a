//! DROP, and what goes with the thing dropped.

use super::create::is_undescribed;
use super::{Modifiers, Replay};
use crate::Dialect::*;
use crate::catalog::effects::Effects;
use crate::catalog::{
    Body, Callee, ClauseKind, Code, Column, Hook, HookKind, Relation, RelationId, RoutineId,
    Written,
};
use crate::parse::cursor::{Cursor, Read};

fn reads(view: &Relation, id: RelationId) -> bool {
    view.bound().is_some_and(|bound| bound.effects.touches(id))
}

impl Replay {
    pub(super) fn drop(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let is_temporary = cursor.at("TEMPORARY");
        let is_materialized = cursor.at("DYNAMIC");
        while cursor
            .eat_any("MATERIALIZED FOREIGN TEMPORARY PUBLIC EXTERNAL DYNAMIC ICEBERG SNAPSHOT")
        {
        }
        let kind = cursor;
        cursor.take(1);
        let is_body = kind.at_any("PACKAGE TYPE") && cursor.eat("BODY");
        _ = kind.at("EVENT") && cursor.eat("TRIGGER")
            || kind.at("SECURITY") && cursor.eat("POLICY")
            || cursor.eat("CONCURRENTLY");
        cursor.eat("IF EXISTS");
        // Scripts often begin by dropping what they go on to create, so a miss is no error.
        let mut items = cursor.list().into_iter();
        match () {
            () if kind.at_any("TABLE TABLES VIEW") => {
                let is_meant = |it: &Relation| {
                    (it.view.is_some() == kind.at("VIEW") || is_materialized)
                        && (!is_temporary
                            || it.name.schema == self.dialect().ddl().temporary_schema)
                };
                let found = items.filter_map(|mut it| self.existing(&mut it).ok());
                self.drop_relations(
                    found.filter(|&id| is_meant(&self.catalog[id])).collect(),
                    cursor,
                )
            }
            () if kind.at_any("FUNCTION PROCEDURE PROC AGGREGATE ROUTINE MACRO") => {
                let found = items.map(|mut it| self.find_routines(&mut it, &kind));
                self.drop_routines(found.collect::<Read<Vec<_>>>()?.concat());
                Ok(())
            }
            () if kind.at("PACKAGE") || is_body => {
                let name = self.new_name(&mut cursor, Modifiers::default())?;
                self.drop_routines(self.members_of(&name));
                Ok(())
            }
            () if kind.at("INDEX") => items.try_for_each(|it| self.drop_index(it)),
            () if kind.at("TRIGGER") => items.try_for_each(|it| {
                self.drop_hook(it, &[HookKind::Trigger, HookKind::DatabaseTrigger])
            }),
            () if kind.at_any("EVENT TASK") => {
                self.drop_hook(cursor, &[HookKind::Event, HookKind::DatabaseTrigger])
            }
            () if kind.at("RULE") => self.drop_hook(cursor, &[HookKind::Rule]),
            () if kind.at_any("POLICY SECURITY") => self.drop_hook(cursor, &[HookKind::Policy]),
            () if kind.at("SYNONYM") => {
                let name = self.new_name(&mut cursor, Modifiers::default())?;
                self.catalog.synonyms.remove(&name);
                Ok(())
            }
            () if kind.at("SCHEMA") || kind.at("DATABASE") && kind.dialect == Mysql => {
                items.try_for_each(|it| self.drop_schema(it, cursor))
            }
            () if kind.at_any("TYPE DOMAIN") => items.try_for_each(|it| self.drop_type(it)),
            () if is_undescribed(&kind) || kind.at("OPERATOR") => Ok(()),
            () => kind.expected("a kind of object, such as TABLE"),
        }
    }

    fn drop_schema(&mut self, mut name: Cursor<'_>, statement: Cursor<'_>) -> Read<()> {
        let schema = self
            .catalog
            .full_schema(&name.path()?.join("."), &self.search_path);
        self.drop_relations(
            self.catalog.select(|it| it.name.schema == schema),
            statement,
        )?;
        self.drop_routines(self.catalog.select_routines(|it| it.name.schema == schema));
        self.catalog.types.retain(|name, _| name.schema != schema);
        self.catalog.created_schemas.remove(&schema);
        Ok(())
    }

    fn drop_index(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let name = cursor.name()?;
        let table = match &name.schema {
            _ if cursor.eat("ON") => self.existing(&mut cursor).ok(),
            Some(table) if cursor.dialect == Tsql => self.catalog.find(
                &Written::new(
                    Written::bare(table)
                        .name
                        .split('.')
                        .map(str::to_owned)
                        .collect(),
                    Tsql,
                ),
                &self.search_path,
            ),
            _ => self.find_index(&name).map(|(table, _)| table),
        };
        if let Some(id) = table {
            self.catalog[id].remove_index(&name.name);
            if cursor.at("CASCADE") {
                self.drop_orphaned_references(id);
            }
        }
        Ok(())
    }

    /// Only PostgreSQL drops the views on a table. Elsewhere they stay, and are broken.
    fn drop_relations(&mut self, named: Vec<RelationId>, cursor: Cursor<'_>) -> Read<()> {
        match self.dialect() {
            Sqlite | Mysql => named.into_iter().for_each(|id| self.catalog.remove(id)),
            Postgres if !named.is_empty() => {
                let all = self.with_dependents(named.clone());
                let blocker = all
                    .iter()
                    .find(|&id| !named.contains(id) && self.catalog[*id].view.is_some());
                if let Some(&view) = blocker.filter(|_| !cursor.has("CASCADE")) {
                    let view = &self.catalog[view].name.name;
                    return cursor.fail(format!(
                        "`{view}` depends on it, so the database would refuse"
                    ));
                }
                self.note_dropped_along(&all[named.len()..]);
                self.remove_all(all, cursor.has("CASCADE"));
            }
            _ => self.remove_all(named, false),
        }
        Ok(())
    }

    fn note_dropped_along(&mut self, ids: &[RelationId]) {
        let views = ids
            .iter()
            .map(|&id| &self.catalog[id])
            .filter(|it| it.view.is_some());
        let names = Vec::from_iter(views.map(|it| it.name.clone()));
        self.catalog.dropped_along.extend(names);
    }

    fn with_dependents(&self, roots: Vec<RelationId>) -> Vec<RelationId> {
        self.catalog
            .closure(roots, |it, id| reads(it, id) || it.parents.contains(&id))
    }

    fn remove_all(&mut self, ids: Vec<RelationId>, cascades: bool) {
        if ids.is_empty() {
            return;
        }
        let names: Vec<_> = ids
            .iter()
            .map(|&id| self.catalog[id].name.clone())
            .collect();
        // A function that takes or gives a table's rows goes with the table.
        let typed = self.catalog.select_routines(|it| {
            let result = match &it.rows {
                crate::catalog::Rows::OfType(name, path) => self.catalog.find(name, path),
                _ => None,
            };
            cascades
                && (result.is_some_and(|id| ids.contains(&id))
                    || names.iter().any(|name| {
                        it.input_types.contains(&name.name) && it.name.schema == name.schema
                    }))
        });
        ids.iter().for_each(|&id| self.catalog.remove(id));
        for child in self.catalog.select(|it| {
            it.foreign_keys
                .iter()
                .any(|key| names.contains(&key.parent))
        }) {
            self.catalog[child]
                .foreign_keys
                .retain(|key| !names.contains(&key.parent));
        }
        if cascades {
            self.drop_dependents(|effects| ids.iter().any(|&id| effects.touches(id)));
            self.drop_routines(typed);
        }
    }

    /// Drops the views, rules, policies, triggers and functions whose names PostgreSQL has resolved.
    pub(super) fn drop_dependents(&mut self, depends: impl Fn(&Effects) -> bool) {
        let code_depends = |code: &Code| code.effects.as_deref().is_some_and(&depends);
        for table in self
            .catalog
            .select(|it| it.hooks.iter().any(|hook| code_depends(&hook.code)))
        {
            self.catalog[table]
                .hooks
                .retain(|hook| !code_depends(&hook.code));
        }
        let views = self
            .catalog
            .select(|it| it.bound().is_some_and(|bound| depends(&bound.effects)));
        let views = self.with_dependents(views);
        self.note_dropped_along(&views);
        self.remove_all(views, true);
        self.drop_routines(
            self.catalog
                .select_routines(|it| matches!(&it.body, Body::Code(code) if code_depends(code))),
        );
    }

    fn drop_routines(&mut self, ids: Vec<RoutineId>) {
        ids.iter().for_each(|&id| self.catalog.remove_routine(id));
        if ids.is_empty() || self.dialect() != Postgres {
            return;
        }
        // A call is only matched by name and number of arguments, so it may mean another overload.
        let gone: Vec<_> = self.catalog.dropped_routines().collect();
        let is_gone = |call: &[RoutineId]| {
            call.iter().any(|id| ids.contains(id))
                && call.iter().all(|id| gone.binary_search(id).is_ok())
        };
        let lacks_function =
            |hook: &Hook| hook.function.as_ref().is_some_and(|it| is_gone(&it.found));
        let lacks_callee = |calls: &[Callee]| calls.iter().any(|it| is_gone(&it.found));
        self.catalog.hooks.retain(|hook| !lacks_function(hook));
        for id in self.catalog.select(|it| {
            it.hooks.iter().any(lacks_function)
                || it.clauses.iter().any(|clause| lacks_callee(&clause.calls))
        }) {
            self.catalog[id].hooks.retain(|hook| !lacks_function(hook));
            for clause in self.catalog[id]
                .clauses
                .extract_if(.., |it| lacks_callee(&it.calls))
                .collect::<Vec<_>>()
            {
                let column = clause
                    .column
                    .and_then(|it| self.catalog[id].column_by_id(it))
                    .map(|it| it.name.clone());
                match (clause.kind, column) {
                    (ClauseKind::Index, _) => self.catalog[id].remove_index(&clause.name),
                    (ClauseKind::Generated, Some(column)) => self.remove_column(id, &column),
                    _ => {}
                }
            }
        }
        self.drop_routines(self.catalog.select_routines(|it| lacks_callee(&it.parts)));
        self.drop_dependents(|effects| effects.calls.iter().any(|call| is_gone(call)));
    }

    fn drop_hook(&mut self, mut cursor: Cursor<'_>, kinds: &[HookKind]) -> Read<()> {
        let name = cursor.name()?.name;
        let is_kept = |hook: &Hook| !kinds.iter().any(|&kind| hook.is(kind, &name));
        if !cursor.at("ON") || cursor.dialect == Tsql {
            self.catalog.hooks.retain(is_kept);
        }
        for table in self.tables_with_hook(&mut cursor, kinds[0], &name) {
            self.catalog[table].hooks.retain(is_kept);
        }
        Ok(())
    }

    fn drop_type(&mut self, mut cursor: Cursor<'_>) -> Read<()> {
        let written = cursor.name()?;
        let mut meanings = self.catalog.meanings(&written, &self.search_path);
        let Some(name) = meanings.find(|name| self.catalog.types.contains_key(name)) else {
            return Ok(());
        };
        self.catalog.types.remove(&name);
        if cursor.has("CASCADE") {
            let spellings = [name.name.clone(), format!("{}.{}", name.schema, name.name)];
            let has_type = |it: &Column| {
                spellings
                    .iter()
                    .any(|spelling| spelling == it.declared_type.trim_end_matches("[]"))
            };
            for table in self
                .catalog
                .select(|it| it.view.is_none() && it.columns.iter().any(has_type))
            {
                let columns = self.catalog[table].columns.iter().filter(|it| has_type(it));
                for column in columns.map(|it| it.name.clone()).collect::<Vec<_>>() {
                    self.remove_column(table, &column);
                }
            }
            let gives_it = |rows: &crate::catalog::Rows| matches!(rows, crate::catalog::Rows::OfType(result, _) if spellings.contains(&result.to_string()));
            self.drop_routines(
                self.catalog.select_routines(|it| {
                    gives_it(&it.rows) || it.input_types.contains(&name.name)
                }),
            );
        }
        Ok(())
    }
}
