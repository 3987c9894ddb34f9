//! What the layers push their output into.

use std::io::{BufRead, ErrorKind};

use super::source::unreadable;
use crate::failure::Result;

/// Takes a stream in chunks. The result must not depend on where the chunks are cut.
pub(super) trait Sink {
    fn push(&mut self, chunk: &[u8]) -> Result<()>;

    /// The stream has ended. A layer flushes, then finishes the next.
    fn finish(&mut self) -> Result<()>;
}

/// Takes a stream that is divided into records.
pub(super) trait RecordSink: Sink {
    /// What is pushed from now on belongs to a new record.
    fn begin(&mut self, header: &[u8]) -> Result<()>;
}

/// Pushes all of `reader` into `sink`, and finishes it.
pub(super) fn pump(mut reader: impl BufRead, sink: &mut impl Sink) -> Result<()> {
    loop {
        let len = match reader.fill_buf() {
            Ok([]) => return sink.finish(),
            Ok(chunk) => sink.push(chunk).map(|()| chunk.len())?,
            Err(error) if error.kind() == ErrorKind::Interrupted => 0,
            Err(error) => return Err(unreadable(error)),
        };
        reader.consume(len);
    }
}
