//! Spells the names of records so that they stay text in each format.

use crate::visible;

/// A field of a tab-separated table, which no reader takes for a formula, a quote or two fields.
pub(crate) fn field(name: &str) -> String {
    let escaped = visible::text(&name.replace('\\', "\\\\").replace('"', "\\\""));
    if escaped.trim_start().starts_with(['=', '+', '-', '@', '\'']) {
        format!("'{escaped}")
    } else {
        escaped
    }
}

/// A JSON string. JSON itself lets some characters through that steer a terminal.
pub(crate) fn json(name: &str) -> String {
    let mut out = String::new();
    for character in serde_json::Value::from(name).to_string().chars() {
        if visible::is_hidden(character) {
            out.push_str(&format!("\\u{:04x}", u32::from(character)));
        } else {
            out.push(character);
        }
    }
    out
}
