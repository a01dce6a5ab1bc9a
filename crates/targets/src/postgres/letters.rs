//! Upper and lower case as the engine has them. A server's own depend on its locale.

use regex_syntax::hir::{Class, HirKind};

use super::dialect::literal;

/// The body of `dlx_letters`: a JSON object with the two mappings, and two classes of characters.
/// It is a text until it is used, so that any server encoding takes it.
pub fn select() -> String {
    let tables = serde_json::json!({
        "upper": mapping(|c| c.to_uppercase().collect()),
        "lower": mapping(|c| c.to_lowercase().collect()),
        "cased": class(r"[\p{Cased}--\p{Case_Ignorable}]"),
        "ignorable": class(r"\p{Case_Ignorable}"),
    });
    format!("SELECT {}::text::jsonb", literal(&tables.to_string()))
}

fn ranges(pattern: &str) -> Vec<(char, char)> {
    match regex_syntax::parse(pattern).map(|it| it.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => {
            class.iter().map(|it| (it.start(), it.end())).collect()
        }
        _ => unreachable!("the pattern is a class"),
    }
}

fn mapping(convert: fn(char) -> String) -> serde_json::Map<String, serde_json::Value> {
    let letters = ('\0'..='\u{1ffff}').filter(|c| c.is_alphabetic());
    let pairs = letters.map(|c| (c.to_string(), convert(c)));
    pairs
        .filter(|(old, new)| old != new)
        .map(|(old, new)| (old, new.into()))
        .collect()
}

/// A class, in the syntax of PostgreSQL's regular expressions.
fn class(pattern: &str) -> String {
    let range = |(first, last): (char, char)| {
        format!(r"\U{:08x}-\U{:08x}", u32::from(first), u32::from(last))
    };
    format!(
        "[{}]",
        String::from_iter(ranges(pattern).into_iter().map(range))
    )
}
