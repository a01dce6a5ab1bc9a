//! Atoms, as joins and as tests of existence.

use dlx_engine::checked::{Atom, Var, VarSet};

use super::Translator;
use super::query::{Cell, Query};
use crate::steps::{TableId, column};

/// Well within what any target joins at once.
const MOST_JOINED: usize = 12;

impl Translator<'_> {
    /// The columns of an atom whose values are known.
    fn key(&mut self, query: &Query, atom: &Atom) -> Vec<(usize, String)> {
        let bound = query.bound();
        let args = atom.args.iter().enumerate();
        let known = args.filter_map(|(at, arg)| Some((at, arg.filter(|&it| bound.knows(it))?)));
        known
            .map(|(at, arg)| (at, self.cell(query, arg).sql))
            .collect()
    }

    pub(super) fn exists(&mut self, query: &Query, atom: &Atom) -> String {
        let (table, key) = (self.out.relations[&atom.predicate], self.key(query, atom));
        format!(
            "EXISTS (SELECT 1 FROM {} AS t WHERE {})",
            self.name(table),
            self.look_up(table, "t", &key)
        )
    }

    pub(super) fn atom(&mut self, query: &mut Query, atom: &Atom, live: &VarSet, in_use: &VarSet) {
        let table = self.out.relations[&atom.predicate];
        let vars: Vec<Var> = atom
            .args
            .iter()
            .flatten()
            .filter_map(|it| it.var())
            .collect();
        if vars.iter().any(|&it| query.may_be_unknown(it)) {
            return self.join_despite_faults(query, atom, live, in_use);
        }
        let is_wanted = |(at, var): (usize, &Var)| {
            !query.cells.contains_key(var) && (live.contains(*var) || vars[..at].contains(var))
        };
        if !vars.iter().enumerate().any(is_wanted) {
            let exists = self.exists(query, atom);
            return query.conditions.push(exists);
        }
        let has_dead = query.cells.keys().any(|&it| !in_use.contains(it));
        if query.from.len() >= if has_dead { 2 } else { MOST_JOINED } {
            query.cut(in_use);
        }
        match query.from.is_empty() {
            true => self.scan(query, atom, table),
            false => self.join(query, atom),
        }
    }

    /// Joins a table to a query, without the help of an index.
    pub(super) fn scan(&mut self, query: &mut Query, atom: &Atom, table: TableId) {
        let alias = format!("t{}", query.from.len());
        query.from.push(format!("{} AS {alias}", self.name(table)));
        for (at, arg) in atom.args.iter().enumerate() {
            if let Some(arg) = arg {
                self.bind(query, *arg, Cell::known(format!("{alias}.{}", column(at))));
            }
        }
    }

    fn join(&mut self, query: &mut Query, atom: &Atom) {
        let (table, key) = (self.out.relations[&atom.predicate], self.key(query, atom));
        let condition = self.look_up(table, &format!("t{}", query.from.len()), &key);
        query.conditions.push(condition);
        let mut others = atom.clone();
        key.iter().for_each(|(at, _)| others.args[*at] = None);
        self.scan(query, &others, table);
    }

    /// Where a key is unknown, any row matches. Such rows are rare, and take a slow way of their own.
    fn join_despite_faults(
        &mut self,
        query: &mut Query,
        atom: &Atom,
        live: &VarSet,
        in_use: &VarSet,
    ) {
        self.spill(query, in_use);
        let (mut sound, fault) = (query.clone(), query.fault.clone().unwrap_or_default());
        sound.conditions.push(format!("{fault} IS NULL"));
        self.join(&mut sound, atom);
        query.conditions.push(format!("{fault} IS NOT NULL"));
        self.scan(query, atom, self.out.relations[&atom.predicate]);
        let selects = [&mut sound, query].map(|it| {
            it.keep(live);
            it.select(false, &it.carried())
        });
        query.stage(&selects.join(" UNION "));
    }

    /// Writes a query's rows to a scratch table, from which it can go on in several ways.
    pub(super) fn spill(&mut self, query: &mut Query, live: &VarSet) -> TableId {
        let (is_distinct, table) = (query.keep(live), self.take_scratch());
        let columns = query.carried();
        self.insert(
            table,
            columns.len(),
            &query.finish(is_distinct, &columns),
            query.needs.clone(),
        );
        query.restart(table, &self.name(table));
        table
    }
}
