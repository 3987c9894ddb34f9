//! Checks that text is UTF-8.

use crate::error::{Cause, Result};
use crate::sink::Sink;

/// Passes on valid UTF-8, in whole characters.
pub(crate) struct Utf8<'a, S> {
    nul_is_binary: bool,
    /// The start of a character that the last chunk cut.
    pending: Vec<u8>,
    line: u64,
    /// Whether that line is malformed. A NUL further on would still make the file binary.
    is_malformed: bool,
    next: &'a mut S,
}

impl<'a, S: Sink> Utf8<'a, S> {
    pub(crate) fn new(nul_is_binary: bool, next: &'a mut S) -> Self {
        Self { nul_is_binary, pending: Vec::new(), line: 1, is_malformed: false, next }
    }
}

impl<S: Sink> Sink for Utf8<'_, S> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        if self.nul_is_binary && memchr::memchr(0, chunk).is_some() {
            return Err(Cause::HoldsNul);
        }
        if self.is_malformed {
            return if self.nul_is_binary {
                Ok(())
            } else {
                Err(Cause::NotUtf8 { line: self.line })
            };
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
        self.is_malformed = error.is_some_and(|error| error.error_len().is_some());
        self.pending = rest.to_vec();
        self.next.push(valid)
    }

    fn finish(&mut self) -> Result<()> {
        if self.pending.is_empty() {
            self.next.finish()
        } else {
            Err(Cause::NotUtf8 { line: self.line })
        }
    }
}
