//! Cuts a stream into lines, which end in LF, CRLF or CR, without holding any of them whole.

use crate::error::{Cause, Result, SequenceFault};
use crate::sink::Sink;

const MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Takes lines in parts.
pub(super) trait LineSink {
    /// More of the current line, without its ending.
    fn extend(&mut self, part: &[u8]) -> Result<(), Fault>;

    fn end_line(&mut self) -> Result<(), Fault>;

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
    /// How much of a byte-order mark the line has begun with, while it has nothing else. `cat` leaves
    /// those inside a file.
    mark: Option<usize>,
    pub(super) next: L,
}

impl<L: LineSink> Lines<L> {
    pub(super) fn new(next: L) -> Self {
        Self { number: 1, is_fresh: true, after_return: false, mark: Some(0), next }
    }

    fn split(&mut self, chunk: &[u8]) -> Result<(), Fault> {
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', chunk) {
            let is_second_half =
                self.after_return && self.is_fresh && start == end && chunk[end] == b'\n';
            if !is_second_half {
                self.extend(&chunk[start..end])?;
                self.end_line()?;
                self.number += 1;
            }
            (self.is_fresh, self.after_return, start) = (true, chunk[end] == b'\r', end + 1);
        }
        self.is_fresh &= start == chunk.len();
        self.extend(&chunk[start..])
    }

    #[inline]
    fn extend(&mut self, mut part: &[u8]) -> Result<(), Fault> {
        while let Some(seen) = self.mark
            && let [byte, rest @ ..] = part
        {
            if *byte == MARK[seen] {
                (self.mark, part) = (Some((seen + 1) % MARK.len()), rest);
            } else {
                self.pass_mark()?;
            }
        }
        self.next.extend(part)
    }

    /// Hands on what turned out to be no mark.
    fn pass_mark(&mut self) -> Result<(), Fault> {
        self.mark
            .take()
            .filter(|&seen| seen > 0)
            .map_or(Ok(()), |seen| self.next.extend(&MARK[..seen]))
    }

    fn end_line(&mut self) -> Result<(), Fault> {
        self.pass_mark()?;
        self.mark = Some(0);
        self.next.end_line()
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
        self.split(chunk).map_err(|fault| self.locate(fault))
    }

    fn finish(&mut self) -> Result<()> {
        self.number = (self.number - u64::from(self.is_fresh)).max(1);
        self.end_line().and_then(|()| self.next.finish()).map_err(|fault| self.locate(fault))
    }
}
