//! Reads every record of a file as a string of its own.

use std::collections::VecDeque;
use std::fmt;
use std::io::BufRead;
use std::iter::FusedIterator;
use std::sync::Arc;

use crate::bytes::stream::Stream;
use crate::error::{Cause, Error, Result};
use crate::format::Layout;
use crate::loaded::Loaded;
use crate::options::Options;
use crate::parse::select::first_word;
use crate::parse::sequences::Sequences;
use crate::sink::{RecordSink, Sink};
use crate::symbols::collector::Collector;

/// What the allocator, a caller and a comparison keep for a record, beside its symbols and name.
const RECORD_BYTES: usize = 1024;

/// The records of an input, each read when it is asked for. An error ends them.
///
/// There is at least one: an input without records is one string, even if it is empty.
///
/// ```
/// use block_ed_io::{Options, Reader};
///
/// let file = &b">one first\nACGT\n>two\nAC\n"[..];
/// let mut lengths = Vec::new();
/// for record in Reader::new("reads", file, &Options::new()).records()? {
///     let record = record?;
///     lengths.push(format!("{} {}", record.name(), record.content.len()));
/// }
/// assert_eq!(lengths, ["one 4", "two 2"]);
/// # Ok::<(), block_ed_io::Error>(())
/// ```
pub struct Records<'a> {
    /// What is left of a sequence file.
    rest: Option<(Stream<'a>, Sequences<Split>)>,
    /// What has been read and not yet taken.
    ready: VecDeque<Result<Loaded, Error>>,
}

impl<'a> Records<'a> {
    pub(crate) fn one(loaded: Loaded) -> Self {
        Self { rest: None, ready: [Ok(loaded)].into() }
    }

    pub(crate) fn new(
        file: &Arc<str>,
        stream: Stream<'a>,
        layout: Layout,
        options: &Options,
    ) -> Self {
        let (file, done) = (file.clone(), Vec::new());
        let split = Split { file, layout, options: options.clone(), current: None, done };
        let sequences = Sequences::new(layout.format, options, split);
        Self { rest: Some((stream, sequences)), ready: VecDeque::new() }
    }
}

/// Parses up to the start of the next header, and returns whether more may follow.
fn advance(stream: &mut Stream<'_>, sequences: &mut Sequences<Split>) -> Result<bool> {
    let chunk = stream.fill_buf()?;
    if chunk.is_empty() {
        return sequences.finish().map(|()| false);
    }
    let len = memchr::memchr(sequences.marker(), chunk).map_or(chunk.len(), |at| at + 1);
    sequences.push(&chunk[..len])?;
    stream.consume(len);
    Ok(true)
}

impl Iterator for Records<'_> {
    type Item = Result<Loaded, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let (stream, sequences) = self.rest.as_mut()?;
            let has_more = advance(stream, sequences);
            let split = sequences.sink();
            self.ready.extend(split.done.drain(..).map(Ok));
            if !matches!(has_more, Ok(true)) {
                self.ready.extend(has_more.err().map(|cause| Err(split.blame(cause))));
                self.rest = None;
            }
        }
        self.ready.pop_front()
    }
}

impl FusedIterator for Records<'_> {}

impl fmt::Debug for Records<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records").finish_non_exhaustive()
    }
}

struct Split {
    file: Arc<str>,
    layout: Layout,
    options: Options,
    current: Option<(String, Collector)>,
    done: Vec<Loaded>,
}

impl Split {
    fn blame(&self, cause: Cause) -> Error {
        self.options.blame(&self.file, cause)
    }

    fn end_record(&mut self) -> Result<()> {
        let Some((name, mut collector)) = self.current.take() else { return Ok(()) };
        collector.finish()?;
        let mut loaded =
            Loaded::new(&self.file, collector.into_content()?, self.layout, &self.options);
        loaded.charge.add((name.capacity() + RECORD_BYTES) as u64)?;
        loaded.record = Some(name).filter(|name| !name.is_empty());
        self.done.push(loaded);
        Ok(())
    }
}

impl RecordSink for Split {
    fn begin(&mut self, header: &[u8]) -> Result<()> {
        self.end_record()?;
        let name = String::from_utf8_lossy(first_word(header)).into_owned();
        self.current = Some((name, Collector::new(self.layout.format, &self.options)));
        Ok(())
    }
}

impl Sink for Split {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.current.as_mut().map_or(Ok(()), |(_, collector)| collector.push(chunk))
    }

    fn finish(&mut self) -> Result<()> {
        if self.current.is_none() {
            self.begin(b"")?;
        }
        self.end_record()
    }
}
