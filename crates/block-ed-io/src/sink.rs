//! What the layers push their output into.

use std::io::BufRead;

use crate::error::Result;

/// Takes a stream in chunks. The result must not depend on where the chunks are cut.
pub(crate) trait Sink {
    fn push(&mut self, chunk: &[u8]) -> Result<()>;

    /// The stream has ended. A layer flushes, then finishes the next.
    fn finish(&mut self) -> Result<()>;
}

/// Takes a stream that is divided into records.
pub(crate) trait RecordSink: Sink {
    /// What is pushed from now on belongs to a new record.
    fn begin(&mut self, header: &[u8]) -> Result<()>;
}

pub(crate) struct Discard;

impl Sink for Discard {
    fn push(&mut self, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}

/// Pushes all of `reader` into `sink`, and finishes it.
pub(crate) fn pump(mut reader: impl BufRead, sink: &mut impl Sink) -> Result<()> {
    while let chunk @ [_, ..] = reader.fill_buf()? {
        let len = chunk.len();
        sink.push(chunk)?;
        reader.consume(len);
    }
    sink.finish()
}
