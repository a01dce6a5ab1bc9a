//! Random SQL, from the templates in grammar/.
//!
//! ```text
//! predicate:
//!   2 {column1} > 1 AND {column1} < 3 | {column} IS NULL
//!   1 [postgres duckdb odd] {column} ILIKE 'x%'
//! ```
//!
//! A line has a weight, then tags if it is only for some dialects or themes, then templates with ` | `
//! between them. `odd` stands for every theme but `plain`. In a template:
//!
//! - `{name}` is one of that name's templates. Deep down it is the first, which must end the nesting.
//! - `{name1}` is the same text wherever the template says it. Templates within say `{^name1}`.
//! - `{name:xy}` has the aliases x and y in scope. There, a heading `name xy:` comes before `name:`.
//! - `{alias}` is an alias in scope, `{first}` the first one, and `{relation}` a table or a view.

use std::collections::HashMap;

use fastrand::Rng;

use crate::database::Engine;

const FILES: [&str; 5] = [
    include_str!("grammar/edges.txt"),
    include_str!("grammar/tables.txt"),
    include_str!("grammar/expressions.txt"),
    include_str!("grammar/sources.txt"),
    include_str!("grammar/queries.txt"),
];

/// `plain` has integers and common SQL. The others have each engine's own, on columns of these kinds.
pub const THEMES: [&str; 6] = ["plain", "integers", "numbers", "texts", "times", "mixed"];

const DEEPEST: usize = 14;
/// A query reads a view only while it scans at most this many tables, to keep results small.
const HEAVIEST: usize = 3;

/// A relation of the columns a to d, and how many tables it scans.
pub struct Readable {
    pub name: String,
    pub weight: usize,
}

pub struct Grammar {
    pub rng: Rng,
    /// Each template as many times as its weight says.
    templates: HashMap<String, Vec<std::rc::Rc<str>>>,
    pub tables: Vec<String>,
    pub views: Vec<Readable>,
    /// How many tables the last text scans.
    pub weight: usize,
    bindings: Vec<(String, String)>,
}

impl Grammar {
    pub fn new(engine: Engine, theme: &str, rng: Rng) -> Self {
        let mut grammar = Self {
            rng,
            templates: HashMap::new(),
            tables: Vec::new(),
            views: Vec::new(),
            weight: 0,
            bindings: Vec::new(),
        };
        let mut name = "";
        for line in FILES.iter().flat_map(|file| file.lines()) {
            let Some(line) = line.strip_prefix("  ") else {
                name = line.strip_suffix(':').unwrap_or(name);
                continue;
            };
            let (weight, rest) = line.split_once(' ').unwrap_or((line, ""));
            let tagged = rest.strip_prefix('[').and_then(|it| it.split_once(']'));
            let (tags, templates) = tagged.unwrap_or(("", rest));
            if applies(tags, engine, theme) {
                for template in templates.split(" | ") {
                    grammar.add(name, weight.parse().expect(line), template.trim());
                }
            }
        }
        grammar
    }

    pub fn add(&mut self, name: &str, weight: usize, template: &str) {
        let templates = self.templates.entry(name.to_owned()).or_default();
        templates.extend(std::iter::repeat_n(template.into(), weight));
    }

    /// The templates of a name, in their order.
    pub fn all(&self, name: &str) -> Vec<String> {
        self.templates[name]
            .iter()
            .map(|it| it.to_string())
            .collect()
    }

    /// A random text for a template, with the alias x in scope.
    pub fn write(&mut self, template: &str) -> String {
        self.weight = 0;
        self.fill(template, "x", 0)
    }

    fn fill(&mut self, mut template: &str, scope: &str, depth: usize) -> String {
        let (mut text, own) = (String::new(), self.bindings.len());
        while let Some((before, hole, after)) = next_hole(template) {
            let (variable, scope) = hole.split_once(':').unwrap_or((hole, scope));
            let visible = if variable.starts_with('^') { 0 } else { own };
            let variable = variable.trim_start_matches('^');
            let bound = self.bindings[visible..].iter().rfind(|it| it.0 == variable);
            text += before;
            text += &match bound {
                Some((_, value)) => value.clone(),
                None => self.bind(variable, scope, depth, own),
            };
            template = after;
        }
        self.bindings.truncate(own);
        text + template
    }

    fn bind(&mut self, variable: &str, scope: &str, depth: usize, own: usize) -> String {
        let name = variable.trim_end_matches(char::is_numeric);
        let mut value = self.expand(name, scope, depth + 1);
        if name != variable {
            // `x.a = x.a` should be rare.
            if self.bindings[own..].iter().any(|it| it.1 == value) {
                value = self.expand(name, scope, depth + 1);
            }
            self.bindings.push((variable.to_owned(), value.clone()));
        }
        value
    }

    fn expand(&mut self, name: &str, scope: &str, depth: usize) -> String {
        match name {
            "alias" => scope[self.rng.usize(..scope.len())..][..1].to_owned(),
            "first" => scope[..1].to_owned(),
            "relation" => self.relation(),
            _ => {
                let scoped = self.templates.get(&format!("{name} {scope}"));
                let templates = scoped.or(self.templates.get(name)).expect(name);
                let choices = if depth < DEEPEST { templates.len() } else { 1 };
                let template = templates[self.rng.usize(..choices)].clone();
                self.fill(&template, scope, depth)
            }
        }
    }

    fn relation(&mut self) -> String {
        let room = HEAVIEST.saturating_sub(self.weight).max(1);
        let light = Vec::from_iter(self.views.iter().filter(|it| it.weight <= room));
        let (name, weight) = match self.rng.choice(light) {
            Some(view) if self.rng.u8(..5) < 2 => (&view.name, view.weight),
            _ => (self.rng.choice(&self.tables).unwrap(), 1),
        };
        self.weight += weight;
        name.clone()
    }
}

fn applies(tags: &str, engine: Engine, theme: &str) -> bool {
    let is_theme = |tag: &&str| *tag == "odd" || THEMES.contains(tag);
    let (themes, dialects): (Vec<_>, Vec<_>) = tags.split_whitespace().partition(is_theme);
    let dialects = Vec::from_iter(
        dialects
            .iter()
            .map(|it| dlx_ingest::Dialect::named(it).expect(it)),
    );
    let fits_theme = themes.contains(&theme) || themes.contains(&"odd") && theme != "plain";
    (themes.is_empty() || fits_theme)
        && (dialects.is_empty() || dialects.contains(&engine.dialect()))
}

/// What stands before, in and after the next braces that are not SQL's own.
fn next_hole(template: &str) -> Option<(&str, &str, &str)> {
    let opens =
        |at: &usize| template[at + 1..].starts_with(|it: char| it.is_lowercase() || it == '^');
    let at = template.match_indices('{').map(|it| it.0).find(opens)?;
    let (hole, after) = template[at + 1..].split_once('}')?;
    Some((&template[..at], hole, after))
}
