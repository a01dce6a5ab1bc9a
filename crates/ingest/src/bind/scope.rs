//! What the names in a query can refer to.

use std::rc::Rc;

use dlx_syntax::Span;

use crate::algebra::{NodeId, Slot};
use crate::catalog::effects::{Lineage, Origin, Referent};
use crate::names::Name;
use crate::types::SqlType;

#[derive(Clone)]
pub struct Field {
    pub name: String,
    /// The name that the view's text has for it, if it has been renamed since.
    pub former_name: Option<String>,
    /// A second name that it answers to.
    pub other_name: Option<String>,
    pub slot: Slot,
    pub sql_type: SqlType,
    /// The stored column that a mention of it uses.
    pub origin: Option<Origin>,
    pub lineage: Lineage,
    /// Whether `*` leaves it out.
    pub is_hidden: bool,
    /// The item of a select list that gives it.
    pub place: Option<Span>,
}

impl Field {
    pub fn is_called(&self, name: &str) -> bool {
        self.former_name.as_ref().unwrap_or(&self.name) == name
            || self.other_name.as_deref() == Some(name)
    }
}

pub fn lineage_of(fields: &[Field]) -> Lineage {
    Lineage::merged(fields.iter().map(|it| &it.lineage))
}

/// Where the columns come from that are not known by name.
#[derive(Clone, Default)]
pub struct Unlisted {
    /// The relations that such a column may be one of.
    pub relations: Vec<Rc<Name>>,
    /// What else it may be computed from.
    pub lineage: Lineage,
    /// How many sources have such columns.
    pub sources: usize,
}

impl Unlisted {
    pub fn of_relation(name: Rc<Name>) -> Self {
        Self {
            relations: vec![name],
            lineage: Lineage::default(),
            sources: 1,
        }
    }

    pub fn computed_from(lineage: Lineage) -> Self {
        Self {
            relations: Vec::new(),
            lineage,
            sources: 1,
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.relations.extend(other.relations.iter().cloned());
        self.lineage.add(&other.lineage);
        self.sources += other.sources;
    }
}

/// The result of a query. Its node has exactly these columns, in order.
#[derive(Clone)]
pub struct Output {
    pub node: NodeId,
    pub fields: Vec<Field>,
    /// Whether it has more columns than are known.
    pub is_open: bool,
    pub unlisted: Unlisted,
}

impl Output {
    pub fn slots(&self) -> Vec<Slot> {
        self.fields.iter().map(|field| field.slot).collect()
    }
}

/// An item of FROM, under the name that qualifies its columns.
#[derive(Clone, Default)]
pub struct Range {
    pub name: String,
    /// Set for a table without an alias.
    pub schema: Option<String>,
    pub fields: Vec<Field>,
    pub is_open: bool,
    /// Set if it is a table or view.
    pub referent: Option<Referent>,
    /// Its name, if it is a temporary table or a table variable.
    pub local: Option<String>,
    pub unlisted: Unlisted,
    /// Whether it only lists those fields of a struct column that are columns themselves.
    pub is_struct: bool,
}

impl Range {
    /// A column that is not among its fields, if it is a relation that the schema lacks.
    pub fn unlisted(&self, column: &str) -> Option<Origin> {
        match &self.referent {
            Some(Referent::Outside(name)) => Some(Origin::Outside(name.clone(), column.into())),
            _ => None,
        }
    }
}

/// The names that some items of FROM bring in.
#[derive(Clone, Default)]
pub struct Names {
    pub ranges: Vec<Range>,
    /// The columns of `*`, which need no qualifier.
    pub visible: Vec<Field>,
}

impl Names {
    pub fn is_open(&self) -> bool {
        self.ranges.iter().any(|range| range.is_open)
    }

    pub fn unlisted(&self) -> Unlisted {
        let mut all = Unlisted::default();
        self.ranges.iter().for_each(|it| all.add(&it.unlisted));
        all
    }

    /// Of all columns that have a name, each once.
    pub fn slots(&self) -> Vec<Slot> {
        let fields = self
            .ranges
            .iter()
            .flat_map(|it| &it.fields)
            .chain(&self.visible);
        fields
            .map(|it| it.slot)
            .collect::<indexmap::IndexSet<_>>()
            .into_iter()
            .collect()
    }

    pub fn has_slot(&self, slot: Slot) -> bool {
        let fields = self.ranges.iter().flat_map(|it| &it.fields);
        fields.chain(&self.visible).any(|it| it.slot == slot)
    }

    pub fn range(&self, schema: Option<&str>, name: &str) -> Option<&Range> {
        let mut namesakes = self.ranges.iter().filter(|it| it.name == name);
        let is_exact = |it: &&Range| schema.is_none() || it.schema.as_deref() == schema;
        // A table's schema may be known under another name, or none.
        namesakes
            .clone()
            .find(is_exact)
            .or_else(|| namesakes.find(|it| it.schema.is_some()))
    }
}

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub names: &'a Names,
    /// The select list's own names, which some clauses may use.
    pub aliases: &'a [Field],
    pub outer: Option<&'a Scope<'a>>,
}

pub enum Meaning<'a> {
    Column(&'a Field),
    /// A column of an enclosing query.
    Outer(&'a Field),
    /// A column of one of some ranges whose columns are not known, or else one of an enclosing query.
    Unlisted(Vec<&'a Range>, Option<&'a Field>),
    Row(&'a Range),
    /// An item of the select list.
    Alias(&'a Field),
    /// With the first of the columns.
    Ambiguous(&'a Field),
    Nothing,
}

impl<'a> Scope<'a> {
    pub fn new(names: &'a Names, outer: Option<&'a Scope<'a>>) -> Self {
        let aliases = &[];
        Self {
            names,
            aliases,
            outer,
        }
    }

    fn levels(&self) -> impl Iterator<Item = &Scope<'a>> {
        std::iter::successors(Some(self), |scope| scope.outer)
    }

    /// Whether a name may be a column that is not known.
    pub fn is_open(&self) -> bool {
        self.levels().any(|scope| scope.names.is_open())
    }

    /// What a column name with up to three qualifiers means.
    pub fn resolve(&self, parts: &[String]) -> Meaning<'a> {
        let Some((name, qualifiers)) = parts.split_last() else {
            return Meaning::Nothing;
        };
        let mut qualifiers = qualifiers.iter().rev().map(String::as_str);
        let (table, schema) = (qualifiers.next(), qualifiers.next());
        let mut open = Vec::new();
        for (depth, scope) in self.levels().enumerate() {
            let names = scope.names;
            let (fields, ranges) = match table.map(|table| names.range(schema, table)) {
                None => (&names.visible, &names.ranges[..]),
                Some(Some(range)) => (&range.fields, std::slice::from_ref(range)),
                Some(None) => continue,
            };
            let mut found = fields.iter().filter(|field| field.is_called(name));
            match (found.next(), found.next()) {
                (Some(first), Some(_)) => return Meaning::Ambiguous(first),
                (Some(field), None) if depth == 0 => return Meaning::Column(field),
                (Some(field), None) if open.is_empty() => return Meaning::Outer(field),
                (Some(field), None) => return Meaning::Unlisted(open, Some(field)),
                (None, _)
                    if table.is_none()
                        && let Some(alias) = scope.alias(name) =>
                {
                    return Meaning::Alias(alias);
                }
                (None, _) => open.extend(ranges.iter().filter(|range| range.is_open)),
            }
            if table.is_some() {
                break;
            }
        }
        match open[..] {
            _ if table.is_none()
                && let Some(row) = self.range(None, name) =>
            {
                Meaning::Row(row)
            }
            [] => Meaning::Nothing,
            _ => Meaning::Unlisted(open, None),
        }
    }

    pub fn alias(&self, name: &str) -> Option<&'a Field> {
        self.aliases.iter().find(|it| it.name == name)
    }

    pub fn range(&self, schema: Option<&str>, name: &str) -> Option<&'a Range> {
        self.levels()
            .find_map(|scope| scope.names.range(schema, name))
    }
}
