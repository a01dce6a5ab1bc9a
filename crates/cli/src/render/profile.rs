//! `--profile` and `--plans`: what each rule cost.

use std::fmt::Write;

use dlx::{Excerpt, RuleCost};

/// The most characters of a rule or a literal that are shown.
const MOST_CHARACTERS: usize = 72;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profiling {
    Rules,
    Plans,
}

/// Nothing, if no rule ran.
pub fn report(rules: &[RuleCost], profiling: Profiling) -> String {
    if rules.is_empty() {
        return String::new();
    }
    let mut text = format!(
        "{:>9} {:>11} {:>12}  rule\n",
        "ms", "new facts", "derivations"
    );
    for cost in rules {
        _ = writeln!(
            text,
            "{:9.1} {:11} {:12}  {}: {}",
            cost.time.as_secs_f64() * 1000.0,
            cost.facts,
            cost.derivations,
            cost.rule.place,
            abridged(&cost.rule),
        );
        for plan in cost.plans.iter().filter(|_| profiling == Profiling::Plans) {
            for (nth, step) in plan.iter().enumerate() {
                let literal = step.literal.as_ref().map(abridged).unwrap_or_default();
                let line = format!("{:34}    {}. {} {literal}", step.rows, nth + 1, step.action);
                _ = writeln!(text, "{}", line.trim_end());
            }
        }
    }
    text
}

/// The start of an excerpt, on one line.
pub fn abridged(excerpt: &Excerpt) -> String {
    let line = Vec::from_iter(excerpt.text.split_whitespace()).join(" ");
    match line.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}
