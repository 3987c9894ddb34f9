//! The lines of a file's head.

use crate::bytes::stream::CHUNK;

/// Every line without the blanks at its end, or a byte-order mark.
pub(super) fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let ending = if head.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines = head
        .split(move |&byte| byte == ending)
        .flat_map(|line| line.trim_ascii_end().split(|&byte| byte == b'\r'));
    lines.map(|line| line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line).trim_ascii_end())
}

/// The lines that are not blank, without their indentation.
pub(super) fn filled(head: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    lines(head).map(<[u8]>::trim_ascii_start).filter(|line| !line.is_empty())
}

pub(super) fn words(line: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

pub(super) fn is_number(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(u8::is_ascii_digit)
}

/// Whether the file may go on. A byte-order mark may have been taken off its head.
pub(super) fn is_cut(head: &[u8]) -> bool {
    head.len() + 4 >= CHUNK
}
