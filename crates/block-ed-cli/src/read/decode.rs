//! Turns a file's encoding into checked UTF-8.

use std::io::BufRead;

use super::sink::Sink;
use super::source::Stream;
use crate::failure::{Failure, Kind, Result};

pub(super) const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// The name of the encoding, if `head` is text in units of more than a byte.
pub(super) fn wide_encoding(head: &[u8]) -> Option<&'static str> {
    let (pairs, odd) = head.as_chunks::<2>();
    // Without a mark, UTF-16 shows as ASCII with a NUL beside each character.
    let is_unmarked = |decode: fn([u8; 2]) -> u16| {
        let units = || pairs.iter().copied().map(decode);
        let ascii = units().filter(|unit| matches!(unit, 9 | 10 | 13 | 32..127)).count();
        odd.is_empty() && ascii >= 4 && 2 * ascii > pairs.len() && units().all(|unit| unit >= 9)
    };
    match head {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("UTF-32"),
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Some("UTF-16"),
        _ if memchr::memchr(0, head).is_none() => None,
        _ => {
            (is_unmarked(u16::from_le_bytes) || is_unmarked(u16::from_be_bytes)).then_some("UTF-16")
        }
    }
}

/// The stream without its byte-order mark. Encodings that do not extend ASCII are refused.
pub(super) fn skip_mark(mut stream: Stream<'_>) -> Result<Stream<'_>> {
    if let Some(encoding) = wide_encoding(stream.head()) {
        return Err(wrong_encoding(format!("the encoding {encoding} is not supported")));
    }
    if stream.head().starts_with(UTF8_MARK) {
        stream.consume(UTF8_MARK.len());
    }
    Ok(stream)
}

fn wrong_encoding(message: String) -> Failure {
    Failure::invalid(message).hint("convert it to UTF-8, or read its bytes with --unit byte")
}

/// Passes on valid UTF-8, in whole characters.
pub(super) struct Utf8<'a, S> {
    nul_is_binary: bool,
    /// The start of a character that the last chunk cut.
    pending: Vec<u8>,
    line: u64,
    next: &'a mut S,
}

impl<'a, S: Sink> Utf8<'a, S> {
    pub(super) fn new(nul_is_binary: bool, next: &'a mut S) -> Self {
        Self { nul_is_binary, pending: Vec::new(), line: 1, next }
    }

    fn malformed(&self) -> Failure {
        wrong_encoding(format!("line {}: the encoding is not UTF-8", self.line))
    }
}

impl<S: Sink> Sink for Utf8<'_, S> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        if self.nul_is_binary && memchr::memchr(0, chunk).is_some() {
            return Err(Failure::new(Kind::Binary, "it holds NUL bytes"));
        }
        let joined;
        let bytes = if self.pending.is_empty() {
            chunk
        } else {
            joined = [&self.pending, chunk].concat();
            &joined
        };
        let error = str::from_utf8(bytes).err();
        let (valid, rest) = bytes.split_at(error.map_or(bytes.len(), |error| error.valid_up_to()));
        self.line += memchr::memchr_iter(b'\n', valid).count() as u64;
        if error.is_some_and(|error| error.error_len().is_some()) {
            return Err(self.malformed());
        }
        self.pending = rest.to_vec();
        self.next.push(valid)
    }

    fn finish(&mut self) -> Result<()> {
        if self.pending.is_empty() { self.next.finish() } else { Err(self.malformed()) }
    }
}
