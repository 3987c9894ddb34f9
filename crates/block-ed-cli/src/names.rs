//! Spells the names of records so that they stay text in each format.

use block_ed_io::Content;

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

/// A name that another program will look up. Only characters that steer a terminal are escaped.
pub(crate) fn verbatim(name: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(name.len());
    for chunk in name.utf8_chunks() {
        out.extend(visible::text(chunk.valid()).bytes().chain(chunk.invalid().iter().copied()));
    }
    out
}

/// The symbols of a record, with a space between words.
pub(crate) fn text_of(content: &Content) -> Vec<u8> {
    let (alphabet, mut text) = (content.alphabet(), Vec::new());
    for symbol in content.slice(0..content.len()).into_iter().flatten() {
        text.extend((alphabet.dictionary().is_some() && !text.is_empty()).then_some(b' '));
        alphabet.spell(symbol, &mut text);
    }
    text
}
