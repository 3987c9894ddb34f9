//! Cuts a stream into lines, which end in LF, CRLF or CR, without holding any of them whole.

use crate::error::{Cause, Result, SequenceFault};
use crate::sink::Sink;

/// Takes lines in parts.
pub(super) trait LineSink {
    /// More of the current line, without its ending.
    fn extend(&mut self, part: &[u8]) -> Result<(), Fault>;

    fn end_line(&mut self) -> Result<(), Fault>;

    /// A chunk has ended, so what was gathered should be passed on.
    fn flush(&mut self) -> Result<()>;

    fn finish(&mut self) -> Result<(), Fault>;
}

pub(super) enum Fault {
    /// The current line is malformed.
    Here(SequenceFault),
    Elsewhere(Cause),
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Self {
        Self::Elsewhere(cause)
    }
}

pub(super) struct Lines<L> {
    number: u64,
    /// Whether the current line has nothing yet, and whether a CR ended the one before.
    is_fresh: bool,
    after_return: bool,
    pub(super) next: L,
}

impl<L: LineSink> Lines<L> {
    pub(super) fn new(next: L) -> Self {
        Self { number: 1, is_fresh: true, after_return: false, next }
    }

    fn split(&mut self, chunk: &[u8]) -> Result<(), Fault> {
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', chunk) {
            let is_second_half =
                self.after_return && self.is_fresh && start == end && chunk[end] == b'\n';
            if !is_second_half {
                self.next.extend(&chunk[start..end])?;
                self.next.end_line()?;
                self.number += 1;
            }
            (self.is_fresh, self.after_return, start) = (true, chunk[end] == b'\r', end + 1);
        }
        self.is_fresh &= start == chunk.len();
        self.next.extend(&chunk[start..])
    }

    fn locate(&self, fault: Fault) -> Cause {
        match fault {
            Fault::Here(fault) => Cause::Sequence { line: self.number, fault },
            Fault::Elsewhere(cause) => cause,
        }
    }
}

impl<L: LineSink> Sink for Lines<L> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.split(chunk).map_err(|fault| self.locate(fault))?;
        self.next.flush()
    }

    fn finish(&mut self) -> Result<()> {
        self.number = (self.number - u64::from(self.is_fresh)).max(1);
        self.next.end_line().and_then(|()| self.next.finish()).map_err(|fault| self.locate(fault))
    }
}
