//! What the layers push their output into.

use std::io::BufRead;

use crate::error::Result;
use crate::record_lines::RecordLines;

/// Takes a stream in chunks. The result must not depend on where the chunks are cut.
pub(crate) trait Sink {
    fn push(&mut self, chunk: &[u8]) -> Result<()>;

    /// The stream has ended. A layer flushes, then finishes the next.
    fn finish(&mut self) -> Result<()>;

    /// Takes the record that has been pushed as it stands in its file, if the options keep that.
    fn keep(&mut self, _: RecordLines) {}
}

/// Takes a stream that is divided into records.
pub(crate) trait RecordSink: Sink {
    /// What is pushed from now on belongs to a new record.
    fn begin(&mut self, header: &[u8]) -> Result<()>;

    /// Passes a record that has no sequence. It returns `false` if that very record was asked for.
    fn skip(&mut self, header: &[u8]) -> Result<bool>;

    /// The current record is a line that has ended in CRLF.
    fn end_in_crlf(&mut self) {}
}

impl<S: Sink> Sink for &mut S {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        (**self).push(chunk)
    }

    fn finish(&mut self) -> Result<()> {
        (**self).finish()
    }

    fn keep(&mut self, source: RecordLines) {
        (**self).keep(source);
    }
}

/// Pushes all of `reader` into `sink`.
pub(crate) fn pour(mut reader: impl BufRead, sink: &mut impl Sink) -> Result<()> {
    while let chunk @ [_, ..] = reader.fill_buf()? {
        let len = chunk.len();
        sink.push(chunk)?;
        reader.consume(len);
    }
    Ok(())
}

/// Pushes all of `reader` into `sink`, and finishes it.
pub(crate) fn pump(reader: impl BufRead, sink: &mut impl Sink) -> Result<()> {
    pour(reader, sink)?;
    sink.finish()
}
