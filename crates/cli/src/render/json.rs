//! JSON that is fit for a terminal.

/// JSON may leave DEL and the C1 controls raw, but a terminal acts on some of them.
pub fn without_controls(json: String) -> String {
    let is_raw = |c: char| c.is_control() && c > ' ';
    if !json.contains(is_raw) {
        return json;
    }
    let escape = |c: char| {
        if is_raw(c) {
            format!("\\u{:04x}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    json.chars().map(escape).collect()
}

/// A whole document, indented.
pub fn document(json: &serde_json::Value) -> String {
    without_controls(format!("{json:#}\n"))
}
