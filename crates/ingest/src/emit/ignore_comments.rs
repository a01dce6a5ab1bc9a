//! Comments that silence checks: `-- dlx: ignore code, code`, perhaps followed by a reason.

use dlx_syntax::Fact;

use crate::fact;
use crate::script::scanner::is_word_char;

const MARK: &str = "dlx:";
const OPENINGS: [&str; 3] = ["--", "/*", "#"];

/// The codes that a line's comment names. With none, it names `all`.
fn codes(line: &str) -> Option<Vec<&str>> {
    let (before, after) = line.split_once(MARK)?;
    let rest = after.trim_start().strip_prefix("ignore")?;
    if !OPENINGS.iter().any(|it| before.trim_end().ends_with(it)) || rest.starts_with(is_word_char)
    {
        return None;
    }
    let mut codes = Vec::new();
    for part in rest.split(',').map(str::trim) {
        let end = part
            .find(|c: char| !is_word_char(c) && c != '-')
            .unwrap_or(part.len());
        codes.extend(part.starts_with(is_word_char).then(|| &part[..end]));
        if end < part.len() {
            break;
        }
    }
    Some(if codes.is_empty() { vec!["all"] } else { codes })
}

/// A comment after some SQL is meant for its own line, and any other for the next line of SQL.
pub fn write(file: &str, text: &str, facts: &mut Vec<Fact>) {
    if !text.contains(MARK) {
        return;
    }
    let mut waiting = Vec::new();
    for (line, number) in text.lines().map(str::trim).zip(1_usize..) {
        waiting.extend(codes(line).unwrap_or_default());
        let after_block = line.split_once("*/").filter(|_| line.starts_with("/*"));
        let code = after_block.map_or(line, |it| it.1);
        if !code.is_empty() && !OPENINGS.iter().any(|it| code.starts_with(it)) {
            for code in waiting.drain(..) {
                fact!(facts, ignore_comment(file, number, code));
            }
        }
    }
}
