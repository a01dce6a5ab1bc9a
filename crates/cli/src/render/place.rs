//! Places in lines of text and in JSON.

use dlx::Place;
use serde_json::json;

/// A line of output with a place after it.
pub fn at(text: String, place: Option<&Place>) -> String {
    match place {
        Some(place) => format!("{text}  [{place}]"),
        None => text,
    }
}

/// A JSON object with `file` and `line`, which are null if there is no place.
pub fn placed(mut object: serde_json::Value, place: Option<&Place>) -> serde_json::Value {
    object["file"] = json!(place.map(|it| &it.file));
    object["line"] = json!(place.map(|it| it.line));
    object
}
