//! The traits by which the text of dialects differs.

pub struct Syntax {
    /// The nearest of sqlparser's grammars.
    pub grammar: fn() -> &'static dyn sqlparser::dialect::Dialect,
}

impl Syntax {
    pub fn grammar(&self) -> &'static dyn sqlparser::dialect::Dialect {
        (self.grammar)()
    }
}
