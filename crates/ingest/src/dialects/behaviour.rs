//! What only the prelude needs to know of a dialect. Each trait that holds becomes a fact
//! `dialect_trait`.

pub struct Behaviour {
    /// A subquery's volatile column may be computed anew for each mention.
    pub merges_subqueries: bool,
    /// Generated columns and indexes cannot hold values that depend on a session.
    pub stored_expressions_are_immutable: bool,
    /// The sum of integers may be a float.
    pub sums_may_be_floats: bool,
    /// A text constant in a union takes the type of the other branches.
    pub retypes_union_literals: bool,
    /// A grouped query may select other columns beside a key.
    pub groups_by_key: bool,
    /// Beside MIN or MAX, other columns come from the row that has it.
    pub min_max_picks_row: bool,
    /// Triggers recurse only under a setting.
    pub recursive_triggers_optional: bool,
    /// A trigger does not fire itself.
    pub no_self_firing_triggers: bool,
    /// Tables have INSTEAD OF triggers.
    pub instead_of_triggers_on_tables: bool,
    /// A foreign key's action fires no trigger.
    pub cascades_skip_triggers: bool,
}

impl Behaviour {
    pub const STANDARD: Self = Self {
        merges_subqueries: true,
        stored_expressions_are_immutable: false,
        sums_may_be_floats: false,
        retypes_union_literals: false,
        groups_by_key: false,
        min_max_picks_row: false,
        recursive_triggers_optional: false,
        no_self_firing_triggers: false,
        instead_of_triggers_on_tables: false,
        cascades_skip_triggers: false,
    };

    pub fn words(&self) -> impl Iterator<Item = &'static str> {
        let traits = [
            (self.merges_subqueries, "merges_subqueries"),
            (
                self.stored_expressions_are_immutable,
                "stored_expressions_are_immutable",
            ),
            (self.sums_may_be_floats, "sums_may_be_floats"),
            (self.retypes_union_literals, "retypes_union_literals"),
            (self.groups_by_key, "groups_by_key"),
            (self.min_max_picks_row, "min_max_picks_row"),
            (
                self.recursive_triggers_optional,
                "recursive_triggers_optional",
            ),
            (self.no_self_firing_triggers, "no_self_firing_triggers"),
            (
                self.instead_of_triggers_on_tables,
                "instead_of_triggers_on_tables",
            ),
            (self.cascades_skip_triggers, "cascades_skip_triggers"),
        ];
        traits.into_iter().filter(|it| it.0).map(|it| it.1)
    }
}
