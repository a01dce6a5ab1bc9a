//! What may be missing from an answer, as the end of that answer.

use dlx::questions::Caveat;
use serde_json::json;

use crate::render::place::{at, placed};

/// The rest are counted; JSON has them all.
const MOST_SHOWN: usize = 10;

pub fn lines(caveats: &[Caveat]) -> Vec<String> {
    if caveats.is_empty() {
        return Vec::new();
    }
    let mut lines = vec![String::new(), "These may hide more:".to_owned()];
    for caveat in caveats.iter().take(MOST_SHOWN) {
        let what = match &caveat.object {
            Some(object) => format!("{object} is opaque"),
            None => "a statement is unparsed".to_owned(),
        };
        lines.push(at(
            format!("  {what}: {}", caveat.reason),
            caveat.place.as_ref(),
        ));
    }
    if caveats.len() > MOST_SHOWN {
        let more = caveats.len() - MOST_SHOWN;
        lines.push(format!("  … and {more} more, which --format json lists"));
    }
    lines
}

pub fn json(caveats: &[Caveat]) -> serde_json::Value {
    let caveat = |it: &Caveat| {
        let kind = it.object.as_ref().map_or("unparsed", |_| "opaque");
        let json = json!({ "kind": kind, "object": it.object, "reason": it.reason });
        placed(json, it.place.as_ref())
    };
    caveats.iter().map(caveat).collect()
}
