//! Checks that text is UTF-8.

use block_ed::Unit;

use crate::error::{Cause, Result};
use crate::options::Options;
use crate::sink::Sink;

/// What becomes of text that is not.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Strays {
    Refused,
    /// Refused, unless a NUL shows that it is binary.
    MayBeBinary,
    /// Passed on as they are.
    Kept,
}

impl Strays {
    pub(crate) fn under(options: &Options) -> Self {
        match options.unit {
            _ if options.detects_symbols() => Self::MayBeBinary,
            None | Some(Unit::Char) => Self::Refused,
            _ => Self::Kept,
        }
    }
}

/// Passes on whole characters.
pub(crate) struct Utf8<'a, S> {
    strays: Strays,
    /// The start of a character that the last chunk cut.
    pending: Vec<u8>,
    line: u64,
    is_ascii: bool,
    pub(crate) has_nul: bool,
    /// Whether that line is malformed. No later one is looked at.
    is_malformed: bool,
    next: &'a mut S,
}

impl<'a, S: Sink> Utf8<'a, S> {
    pub(crate) fn new(strays: Strays, next: &'a mut S) -> Self {
        Self {
            strays,
            pending: Vec::new(),
            line: 1,
            is_ascii: true,
            has_nul: false,
            is_malformed: false,
            next,
        }
    }

    /// The first line that is not UTF-8.
    pub(crate) fn malformed_line(&self) -> Option<u64> {
        self.is_malformed.then_some(self.line)
    }

    fn fault(&self) -> Cause {
        let line = self.line;
        if self.is_ascii { Cause::NotUtf8 { line } } else { Cause::StrayByte { line } }
    }
}

impl<S: Sink> Sink for Utf8<'_, S> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.has_nul |= memchr::memchr(0, chunk).is_some();
        match (self.strays, self.is_malformed) {
            (Strays::MayBeBinary, _) if self.has_nul => return Err(Cause::HoldsNul),
            (Strays::MayBeBinary, true) => return Ok(()),
            (Strays::Refused, true) => return Err(self.fault()),
            (Strays::Kept, true) => return self.next.push(chunk),
            (_, false) => {}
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
        self.is_ascii = self.is_ascii && valid.is_ascii();
        self.is_malformed = error.is_some_and(|error| error.error_len().is_some());
        let is_kept = self.is_malformed && self.strays == Strays::Kept;
        self.pending = if is_kept { Vec::new() } else { rest.to_vec() };
        self.next.push(if is_kept { bytes } else { valid })
    }

    fn finish(&mut self) -> Result<()> {
        if !self.pending.is_empty() {
            if self.strays != Strays::Kept {
                return Err(self.fault());
            }
            self.is_malformed = true;
            self.next.push(&self.pending)?;
        }
        self.next.finish()
    }
}
