//! Linux's files of figures. One that is missing or odd says nothing.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The text of a file, or none at all.
pub(super) fn text(file: &Path) -> String {
    // These files claim no size, so without room they would be read a few bytes at a time. `take`
    // keeps `read_to_end` from asking for that size, which takes two more system calls.
    let mut bytes = Vec::with_capacity(1 << 13);
    match File::open(file).and_then(|file| file.take(u64::MAX).read_to_end(&mut bytes)) {
        Ok(_) => String::from_utf8_lossy(&bytes).into_owned(),
        Err(_) => String::new(),
    }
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
