//! Linux's files of figures. One that is missing or odd says nothing.

use std::path::Path;

/// The text of a file, or none at all.
pub(super) fn text(file: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(file).unwrap_or_default()).into_owned()
}

/// The number that a file holds. `max` is none.
pub(super) fn number(file: &Path) -> Option<u64> {
    text(file).trim().parse().ok()
}

/// The number after `label`, on the line that starts with it. `unlimited` is none.
pub(super) fn field(text: &str, label: &str) -> Option<u64> {
    let mut rests = text.lines().filter_map(|line| line.strip_prefix(label));
    rests.find(|rest| rest.starts_with([' ', '\t']))?.split_whitespace().next()?.parse().ok()
}
