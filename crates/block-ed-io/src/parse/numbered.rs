//! Makes each line a record, named by its number.

use crate::error::Result;
use crate::sink::{RecordSink, Sink};

pub(crate) struct NumberedLines<S> {
    /// The lines that have begun.
    pub(crate) count: u64,
    is_in_line: bool,
    /// The last chunk ended in CR, and the next byte decides what becomes of it.
    holds_return: bool,
    drops_returns: bool,
    pub(crate) next: S,
}

impl<S: RecordSink> NumberedLines<S> {
    /// If it `drops_returns`, CRLF ends a line as LF does.
    pub(crate) fn new(drops_returns: bool, next: S) -> Self {
        Self { count: 0, is_in_line: false, holds_return: false, drops_returns, next }
    }
}

impl<S: RecordSink> Sink for NumberedLines<S> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        for part in chunk.split_inclusive(|&byte| byte == b'\n') {
            if !self.is_in_line {
                self.next.begin((self.count + 1).to_string().as_bytes())?;
                self.count += 1;
            }
            let line = part.strip_suffix(b"\n").unwrap_or(part);
            if self.holds_return && !line.is_empty() {
                self.next.push(b"\r")?;
            }
            let body = line.strip_suffix(b"\r").filter(|_| self.drops_returns).unwrap_or(line);
            self.is_in_line = line.len() == part.len();
            self.holds_return = self.is_in_line && body.len() < line.len();
            self.next.push(body)?;
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        if self.holds_return {
            self.next.push(b"\r")?;
        }
        if self.count > 0 { self.next.finish() } else { Ok(()) }
    }
}
