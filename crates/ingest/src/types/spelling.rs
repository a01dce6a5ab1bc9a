//! Reads a type from its spelling, by the table of its dialect.

use super::{Capacity, Family, Slack, SqlType};
use crate::Dialect;
use crate::dialects::types::{Class, TypeName};

/// A type that nests more deeply is left unknown.
const MOST_LEVELS: usize = 64;

impl SqlType {
    /// A built-in type from its lower-case spelling, or a type of which only the name is known.
    pub fn builtin(spelling: &str, dialect: Dialect) -> Self {
        Self::spelled(spelling, dialect, &|_| None)
    }

    /// The same, where `own` gives the types that the schema defines, in arrays and structs too.
    pub fn spelled(spelling: &str, dialect: Dialect, own: &dyn Fn(&str) -> Option<Self>) -> Self {
        Speller { dialect, own }.read(spelling, 0)
    }
}

struct Speller<'a> {
    dialect: Dialect,
    own: &'a dyn Fn(&str) -> Option<SqlType>,
}

impl Speller<'_> {
    fn read(&self, spelling: &str, depth: usize) -> SqlType {
        let (spelling, types) = (spelling.trim(), self.dialect.types());
        let unknown = || SqlType::of_family(spelling, Family::Unknown);
        if depth > MOST_LEVELS {
            return unknown();
        } else if let Some(own) = (self.own)(spelling) {
            return own;
        } else if let Some(by_rule) = types.by_rule {
            return by_rule(spelling);
        }
        let compound = self.compound(spelling, depth + 1).map(|it| SqlType {
            name: spelling.to_owned(),
            ..it
        });
        compound
            .or_else(|| self.scalar(spelling))
            .unwrap_or_else(unknown)
    }

    /// `int[]`, `int array`, `array<int>`, `struct(a int)` and their kin.
    fn compound(&self, spelling: &str, depth: usize) -> Option<SqlType> {
        let bracketed = spelling
            .strip_suffix(']')
            .and_then(|it| it.rsplit_once('['));
        let element = bracketed.map(|(element, _)| element);
        if let Some(element) = element.or_else(|| spelling.strip_suffix(" array")) {
            let element = self.read(element, depth);
            let is_flat = self.dialect.types().has_flat_arrays && element.family == Family::Array;
            return Some(match is_flat {
                true => element,
                false => SqlType::array(element),
            });
        }
        let (head, inside) = spelling.strip_suffix([')', '>'])?.split_once(['(', '<'])?;
        let field = |text| self.field(text, depth);
        let structure = || SqlType::structure("", list(inside).map(field));
        Some(match head.trim() {
            "array" => SqlType::array(self.read(inside, depth)),
            "struct" | "row" | "tuple" | "object" => structure(),
            "nested" => SqlType::array(structure()),
            "map" => SqlType::of_family("", Family::Map),
            "nullable" | "lowcardinality" => self.read(inside, depth),
            _ => return None,
        })
    }

    /// `name type`, `name: type`, or a type alone.
    fn field(&self, text: &str, depth: usize) -> (String, SqlType) {
        let text = text.trim();
        let quoted = text
            .strip_prefix(['"', '`'])
            .and_then(|it| it.split_once(['"', '`']));
        let named = quoted.or_else(|| {
            let split = text.split_once([' ', ':']);
            split.filter(|(name, _)| !name.contains(['(', '<']))
        });
        let (name, rest) = named.unwrap_or(("", text));
        let spelling = rest.trim_start_matches([':', ' ']);
        let ends = [" not null", " options(", " comment'", " comment '"];
        let end = ends.iter().filter_map(|it| spelling.rfind(it));
        let own_end = end.filter(|&at| is_balanced(&spelling[..at])).min();
        let spelling = &spelling[..own_end.unwrap_or(spelling.len())];
        (name.to_owned(), self.read(spelling, depth))
    }

    fn scalar(&self, spelling: &str) -> Option<SqlType> {
        let types = self.dialect.types();
        let system_schema = self.dialect.system().catalog_schema;
        let spelling = system_schema
            .and_then(|schema| spelling.strip_prefix(schema)?.strip_prefix('.'))
            .unwrap_or(spelling);
        let (words, modifier) = match (spelling.find('('), spelling.rfind(')')) {
            (Some(open), Some(close)) if open < close => (
                format!("{}{}", spelling[..open].trim(), &spelling[close + 1..]),
                Some(&spelling[open + 1..close]),
            ),
            _ => (spelling.to_owned(), None),
        };
        let unsigned = words.strip_suffix(" unsigned");
        let words = unsigned.or(words.strip_suffix(" signed")).unwrap_or(&words);
        let entry = types.find(words, modifier.is_some())?;
        let name = match (entry.name, modifier) {
            (None, _) => spelling.to_owned(),
            (Some(name), None) => name.to_owned(),
            (Some(name), Some(modifier)) => format!("{name}({modifier})"),
        };
        let class = match entry.class {
            Class::Shared(class) => Some(class.to_owned()),
            Class::OfWords => Some(entry.name.unwrap_or(words).to_owned()),
            Class::OfSpelling => Some(name.clone()),
            Class::Unknown => None,
        };
        let capacity = capacity(entry, modifier);
        Some(SqlType {
            slack: class.as_ref().map_or(Slack::Loose, |_| entry.slack),
            class,
            capacity: match unsigned {
                Some(_) if entry.family == Family::Integer => capacity.without_sign(),
                Some(_) => Capacity::Unknown,
                None => capacity,
            },
            ..SqlType::of_family(&name, entry.family)
        })
    }
}

fn capacity(entry: &TypeName, modifier: Option<&str>) -> Capacity {
    let numbers = modifier.map(|it| it.split(',').map(|it| it.trim().parse().ok()));
    let numbers: Option<Vec<Option<u32>>> = numbers.map(Vec::from_iter);
    match (entry.family, numbers.as_deref()) {
        (_, None) | (Family::Integer, _) => entry.capacity,
        (Family::Decimal, Some(&[Some(digits)])) => Capacity::decimal(digits, 0),
        (Family::Decimal, Some(&[Some(digits), Some(scale)])) => Capacity::decimal(digits, scale),
        (Family::Text, Some(&[Some(length)])) if entry.capacity != Capacity::Unknown => {
            Capacity::Bytes(length as usize)
        }
        _ => Capacity::Unknown,
    }
}

fn step(c: char) -> isize {
    isize::from(matches!(c, '(' | '<')) - isize::from(matches!(c, ')' | '>'))
}

fn is_balanced(text: &str) -> bool {
    text.chars().map(step).sum::<isize>() == 0
}

/// The parts between the commas that are in no brackets or string.
fn list(text: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut is_in_string) = (0, false);
    text.split(move |c| {
        is_in_string ^= c == '\'';
        depth += if is_in_string { 0 } else { step(c) };
        c == ',' && depth == 0 && !is_in_string
    })
}
