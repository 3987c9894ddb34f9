//! Spells the names of records so that they stay text in each format.

use std::borrow::Cow;

use block_ed_io::Visible;

/// A field of a tab-separated table, which no reader takes for a formula, a quote or two fields.
pub(crate) fn field(name: &str) -> Cow<'_, str> {
    if name.starts_with(|first: char| first.is_ascii_alphanumeric())
        && name.bytes().all(|byte| matches!(byte, b' ' | b'!' | b'#'..=b'[' | b']'..=b'~'))
    {
        return name.into();
    }
    let escaped = visible(&name.replace('\\', "\\\\").replace('"', "\\\""));
    if escaped.trim_start().starts_with(['=', '+', '-', '@', '\'']) {
        format!("'{escaped}").into()
    } else {
        escaped.into()
    }
}

/// A name that another program will look up. Only characters that steer a terminal are escaped.
pub(crate) fn verbatim(name: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(name.len());
    for chunk in name.utf8_chunks() {
        out.extend(visible(chunk.valid()).bytes().chain(chunk.invalid().iter().copied()));
    }
    out
}

/// Text with escapes for what would steer a terminal.
pub(crate) fn visible(text: &str) -> String {
    Visible(text.as_bytes()).to_string()
}
