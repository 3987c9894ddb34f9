//! Makes each line a record, named by its number.

use crate::error::Result;
use crate::sink::{RecordSink, Sink};

pub(crate) struct NumberedLines<S> {
    /// The lines that have begun.
    pub(crate) count: u64,
    is_in_line: bool,
    /// Whether the last byte was a CR that ended a line, so that an LF after it ends none.
    after_return: bool,
    /// The bytes that end a line: LF, and either CR or LF again.
    pub(crate) endings: [u8; 2],
    pub(crate) next: S,
}

impl<S: RecordSink> NumberedLines<S> {
    /// If it `takes_returns`, CRLF and CR end a line as LF does.
    pub(crate) fn new(takes_returns: bool, next: S) -> Self {
        let endings = [b'\n', if takes_returns { b'\r' } else { b'\n' }];
        Self { count: 0, is_in_line: false, after_return: false, endings, next }
    }

    /// Whether `chunk`, which comes next, starts a line.
    pub(crate) fn is_between_lines(&mut self, chunk: &[u8]) -> bool {
        self.after_return &= chunk.is_empty() || chunk[0] == b'\n';
        !self.is_in_line && !self.after_return
    }

    /// Passes so many lines without a record.
    pub(crate) fn skip(&mut self, count: u64) {
        self.count += count;
        self.after_return &= count == 0;
    }
}

impl<S: RecordSink> Sink for NumberedLines<S> {
    fn push(&mut self, mut chunk: &[u8]) -> Result<()> {
        while let [first, rest @ ..] = chunk {
            if std::mem::take(&mut self.after_return) && *first == b'\n' {
                self.next.end_in_crlf();
                chunk = rest;
                continue;
            }
            if !self.is_in_line {
                self.next.begin((self.count + 1).to_string().as_bytes())?;
                self.count += 1;
            }
            let end = memchr::memchr2(self.endings[0], self.endings[1], chunk);
            self.next.push(&chunk[..end.unwrap_or(chunk.len())])?;
            self.is_in_line = end.is_none();
            self.after_return = end.is_some_and(|end| chunk[end] == b'\r');
            chunk = end.map_or(&[], |end| &chunk[end + 1..]);
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        if self.count > 0 { self.next.finish() } else { Ok(()) }
    }
}
