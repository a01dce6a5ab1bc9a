//! The statement that makes a table of answers. SQLite keeps it, comments included, and appends the
//! columns that a user adds, so it also tells what is whose.

use crate::dialect::{listed, quoted};
use crate::form::Form;
use crate::job::MARKER;

/// Follows the name of a column of spelled values.
pub const SPELLED: &str = " /* spelled */";
/// Follows dlx's columns. A table of format 1 need not have it.
const END: &str = " /* end */";

/// What follows the name of a column of each form.
const TYPES: [(Form, &str); 5] = [
    (Form::Int, " INTEGER"),
    (Form::Float, " REAL"),
    (Form::Symbol, " TEXT"),
    (Form::Spelled, SPELLED),
    (Form::Scalar, ""),
];

/// A copy or a renamed table has another name than its marker, and so is the user's.
pub fn opening(name: &str) -> String {
    format!("CREATE TABLE {} ( /* {MARKER}{name} */\n", quoted(name))
}

pub struct Layout<'a> {
    /// dlx's own, which come first.
    pub names: Vec<String>,
    pub forms: Vec<Form>,
    /// The rest of the statement: the user's columns, and the closing bracket.
    pub rest: &'a str,
}

impl<'a> Layout<'a> {
    /// Reads the statement of a table that has these `columns`. If it has no [`END`], a column is
    /// the user's unless it is `wanted` now or has a name that dlx makes up.
    pub fn of(table: &str, statement: &'a str, columns: &[String], wanted: &[String]) -> Self {
        let mut rest = statement.strip_prefix(&opening(table)).unwrap_or(statement);
        let (mut forms, mut rests) = (Vec::new(), vec![rest]);
        for (at, name) in columns.iter().enumerate() {
            let start = format!("{}{}", if at == 0 { "" } else { ", " }, quoted(name));
            let typed = TYPES.iter().find_map(|&(form, text)| {
                let after = rest.strip_prefix(&start)?.strip_prefix(text)?;
                (after.starts_with([',', ')']) || after.starts_with(END)).then_some((form, after))
            });
            let Some((form, after)) = typed else { break };
            forms.push(form);
            rests.push(after);
            rest = after;
        }
        let plain = &columns[..forms.len()];
        let is_made_up = |at: usize| {
            plain
                .get(at)
                .is_some_and(|it| *it == format!("c{}", at + 1) || columns == ["holds"])
        };
        let width = if rest.starts_with(END) {
            plain.len()
        } else if plain.starts_with(wanted) && !is_made_up(wanted.len()) {
            wanted.len()
        } else {
            (0..).take_while(|&at| is_made_up(at)).count()
        };
        forms.truncate(width);
        Self {
            names: columns[..width].to_vec(),
            forms,
            rest: rests[width].strip_prefix(END).unwrap_or(rests[width]),
        }
    }

    pub fn statement(&self, table: &str) -> String {
        let columns = listed(self.names.iter().zip(&self.forms), |(name, form)| {
            quoted(name) + TYPES.iter().find(|it| it.0 == *form).map_or("", |it| it.1)
        });
        format!("{}{columns}{END}{}", opening(table), self.rest)
    }
}
