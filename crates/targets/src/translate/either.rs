//! A disjunction that is not multiplied out. Each branch adds its rows to one table.

use dlx_engine::checked::{Disjunction, VarSet};

use super::Translator;
use super::query::Query;

impl Translator<'_> {
    pub(super) fn either(
        &mut self,
        query: &mut Query,
        disjunction: &Disjunction,
        live: &VarSet,
        in_use: &VarSet,
    ) {
        self.spill(query, in_use);
        let (table, start) = (self.take_scratch(), query.clone());
        let mut branches = Vec::new();
        for branch in &disjunction.branches {
            let mut rows = start.clone();
            self.body(&mut rows, branch.body.iter().collect(), live);
            rows.keep(live);
            branches.push(rows);
        }
        let may_fault = branches.iter().any(|it| it.fault.is_some());
        for rows in &mut branches {
            if may_fault {
                rows.fault.get_or_insert_with(|| "NULL".to_owned());
            }
            let columns = rows.carried();
            let select = rows.finish(false, &columns);
            self.insert(table, columns.len(), &select, rows.needs.clone());
        }
        *query = branches[0].clone();
        for (&var, cell) in &mut query.cells {
            cell.may_be_unknown = branches.iter().any(|it| it.may_be_unknown(var));
        }
        query.restart(table, &self.name(table));
        query.stage(&query.select(true, &query.carried()));
    }
}
