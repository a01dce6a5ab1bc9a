//! The steps as rows for `runtime/refresh.sql` to follow.

use dlx_engine::checked::PredicateId;
use dlx_syntax::{Sources, Span, harmless};

use super::dialect::{digest, literal};
use super::script::Script;
use crate::dialect::{listed, quoted};
use crate::steps::{Block, Step, TableId, column};

/// A text as a dollar-quoted string, whatever it holds.
pub fn dollar_quoted(tag: &str, text: &str) -> String {
    let mut tag = format!("${tag}");
    while text.contains(&tag) {
        tag.push('_');
    }
    format!("{tag}${text}{tag}$")
}

pub fn place(sources: &Sources, span: Span) -> String {
    format!(
        "{}:{}",
        harmless(sources.name(span.file)).replace(char::is_control, " "),
        sources.line(span)
    )
}

struct Row {
    /// The place of the rule that starts here.
    rule: Option<Span>,
    action: &'static str,
    /// A work table, or the number of a row, counting from 1.
    target: usize,
    tables: Vec<TableId>,
    statement: String,
}

impl Row {
    fn new(action: &'static str, target: usize, statement: String) -> Self {
        Self {
            rule: None,
            action,
            target,
            tables: Vec::new(),
            statement,
        }
    }
}

impl Script<'_> {
    /// The body of `dlx_steps`.
    pub(super) fn listing(&self) -> String {
        let (tables, mut rows) = (
            &self.translation.tables,
            vec![Row::new("run", 0, String::new())],
        );
        for (number, table) in tables.iter().enumerate() {
            let columns = listed(0..table.width, |at| column(at) + " text COLLATE \"C\"");
            rows.push(Row::new(
                "create",
                number,
                format!("CREATE TEMP TABLE {} ({columns})", table.name),
            ));
        }
        self.steps(&self.translation.steps, &mut rows);
        for &id in self
            .job
            .published
            .iter()
            .filter(|&&id| !self.is_editable(id))
        {
            let (work, name) = (
                self.work_table(self.translation.table_of(id)),
                self.job.program.name(id),
            );
            rows.push(Row::new(
                "run",
                0,
                format!("SELECT dlx_publish({}, {})", literal(&work), literal(name)),
            ));
        }
        rows.extend((0..tables.len()).map(|it| {
            Row::new(
                "run",
                0,
                format!("DROP TABLE {}", self.work_table(TableId(it))),
            )
        }));
        let line = |row: &Row| {
            let rule = row
                .rule
                .map(|it| format!("\n-- {}\n", place(self.sources, it)))
                .unwrap_or_default();
            let (tables, statement) = (
                listed(&row.tables, |it| it.0.to_string()),
                dollar_quoted("q", &row.statement),
            );
            format!(
                "{rule}('{}', {}, '{{{tables}}}', {statement})",
                row.action, row.target
            )
        };
        format!(
            "VALUES\n{}\n",
            Vec::from_iter(rows.iter().map(line)).join(",\n")
        )
    }

    fn work_table(&self, table: TableId) -> String {
        format!("pg_temp.{}", self.translation.tables[table.0].name)
    }

    fn steps(&self, steps: &[Step], rows: &mut Vec<Row>) {
        let analyze = |table: TableId| {
            Row::new(
                "analyze",
                table.0,
                format!("ANALYZE {}", self.work_table(table)),
            )
        };
        let mut rule = None;
        for step in steps {
            match step {
                Step::Rule(span) => rule = Some(*span),
                Step::Load(table, id) => {
                    let loads = self.loads(*table, *id).join(" + ");
                    rows.extend(
                        (!loads.is_empty())
                            .then(|| Row::new("load", table.0, format!("SELECT {loads}"))),
                    );
                }
                Step::Insert { table, sql, needs } => {
                    rows.push(Row {
                        rule: rule.take(),
                        tables: needs.clone(),
                        ..Row::new("insert", table.0, sql.clone())
                    });
                }
                Step::Clear(table) => rows.push(Row::new(
                    "clear",
                    table.0,
                    format!("TRUNCATE {}", self.work_table(*table)),
                )),
                Step::Index {
                    table,
                    key,
                    is_complete,
                } => {
                    let (name, key) = (
                        self.work_table(*table),
                        digest(key.iter().map(|&at| column(at))),
                    );
                    let action = if *is_complete {
                        "index if large"
                    } else {
                        "index"
                    };
                    rows.extend([
                        Row::new(action, table.0, format!("CREATE INDEX ON {name} ({key})")),
                        analyze(*table),
                    ]);
                }
                Step::Measure(table) => rows.push(analyze(*table)),
                Step::Repeat { blocks, fault } => self.repeat(blocks, fault.as_deref(), rows),
                Step::Prune { deletes, then } => {
                    let runs = Vec::from_iter(
                        deletes.iter().map(|it| format!("dlx_run({})", literal(it))),
                    );
                    let at = rows.len();
                    rows.push(Row::new("prune", 0, format!("SELECT {}", runs.join(" + "))));
                    self.steps(then, rows);
                    rows[at].target = rows.len() + 1;
                }
            }
        }
    }

    /// Blocks are known by their first rows. The `start` and each `next` have a list of them for a statement.
    fn repeat(&self, blocks: &[Block], fault: Option<&str>, rows: &mut Vec<Row>) {
        let (start, mut firsts, mut lasts) = (rows.len(), Vec::new(), Vec::new());
        rows.push(Row::new("start", 0, String::new()));
        for block in blocks {
            firsts.push(rows.len() + 1);
            self.steps(&block.steps, rows);
            lasts.push(rows.len());
            rows.push(Row::new("next", 0, String::new()));
        }
        let fail = fault.map(|it| format!("SELECT dlx_fail({})", literal(it)));
        rows.push(Row::new("repeat", 0, fail.unwrap_or_default()));
        rows[start].statement = format!("{{{}}}", listed(&firsts, |it| it.to_string()));
        for (block, last) in blocks.iter().zip(lasts) {
            rows[last].target = rows.len();
            if let Some((table, woken)) = &block.wakes {
                rows[last].tables = vec![*table];
                rows[last].statement =
                    format!("{{{}}}", listed(woken, |&at| firsts[at].to_string()));
            }
        }
    }

    /// The calls that fill a relation's work table. Each gives how many rows it added.
    fn loads(&self, table: TableId, id: PredicateId) -> Vec<String> {
        let (program, work) = (self.job.program, literal(&self.work_table(table)));
        let arity = program.arity(id);
        if self.is_editable(id) {
            let name = literal(program.name(id));
            return vec![format!("dlx_load_facts({work}, {arity}, {name})")];
        }
        let mut loads = Vec::new();
        if program.has_facts(id) {
            loads.push(format!("dlx_load_stated({work}, {})", table.0));
        }
        if let Some(source) = self.job.sources.get(&id) {
            let declared = self.job.declared(id);
            let names = declared.0.iter().flat_map(|it| &it.columns);
            let kinds = listed(0..arity, |at| {
                declared.kind(at).map_or("NULL".to_owned(), |it| {
                    literal(&format!("{it:?}").to_lowercase())
                })
            });
            let (name, place) = (
                source
                    .table
                    .clone()
                    .unwrap_or(quoted(&source.relation.text)),
                place(self.sources, source.relation.span),
            );
            let (source, names) = (
                format!("dlx_source({}, {})", literal(&name), literal(&place)),
                listed(names, |it| literal(it)),
            );
            loads.push(format!("dlx_load({work}, {arity}, {source}, ARRAY[{names}]::text[], ARRAY[{kinds}]::text[])"));
        }
        loads
    }
}
