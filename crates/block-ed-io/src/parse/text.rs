//! Reads CRLF as LF.

use crate::error::Result;
use crate::sink::Sink;

pub(crate) struct Text<'a, S> {
    /// The last chunk ended in CR, and the next byte decides what becomes of it.
    holds_return: bool,
    next: &'a mut S,
}

impl<'a, S: Sink> Text<'a, S> {
    pub(crate) fn new(next: &'a mut S) -> Self {
        Self { holds_return: false, next }
    }
}

impl<S: Sink> Sink for Text<'_, S> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        let Some(&first) = chunk.first() else { return Ok(()) };
        if self.holds_return && first != b'\n' {
            self.next.push(b"\r")?;
        }
        self.holds_return = chunk.ends_with(b"\r");
        let chunk = &chunk[..chunk.len() - usize::from(self.holds_return)];
        let mut start = 0;
        for at in memchr::memchr_iter(b'\r', chunk).filter(|at| chunk.get(at + 1) == Some(&b'\n')) {
            self.next.push(&chunk[start..at])?;
            start = at + 1;
        }
        self.next.push(&chunk[start..])
    }

    fn finish(&mut self) -> Result<()> {
        if self.holds_return {
            self.next.push(b"\r")?;
        }
        self.next.finish()
    }
}
