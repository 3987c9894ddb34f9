//! Reads every record of a file as a string of its own.

mod list;
mod sift;
mod split;

use std::collections::VecDeque;
use std::fmt;
use std::io::BufRead;
use std::iter::FusedIterator;

use block_ed::Sieve;
pub use list::List;
use sift::Sifter;
pub(crate) use split::Split;

use crate::bytes::blank_end::without_blank_end;
use crate::bytes::stream::Stream;
use crate::error::{Cause, Error, Result};
use crate::format::Format;
use crate::grammar::lines::{Line, StoredLines};
use crate::grammar::text::StoredText;
use crate::loaded::Loaded;
use crate::parse::nfc::Nfc;
use crate::parse::numbered::NumberedLines;
use crate::parse::sequences::Sequences;
use crate::sink::Sink;

/// The records of an input, each read when it is asked for. An error ends them.
///
/// An input without records is one string, even if it is empty. Only [by lines](crate::Options::line_records) can
/// there be none.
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
    /// What is left of the input.
    rest: Option<Rest<'a>>,
    /// What has been read and not yet taken.
    ready: VecDeque<Result<Loaded, Error>>,
    reads_u_as_t: bool,
    sifter: Option<Sifter>,
    lines_passed: u64,
}

enum Rest<'a> {
    Sequences(Stream<'a>, Sequences<Split>),
    Lines(Stream<'a>, Nfc<NumberedLines<Split>>),
    /// Lines that reach their records as they stand.
    ByteLines(Stream<'a>, NumberedLines<Split>),
    Stored(StoredLines, Split),
}

impl<'a> Records<'a> {
    pub(crate) fn of(strings: Vec<Loaded>) -> Self {
        let ready = strings.into_iter().map(Ok).collect();
        Self { rest: None, ready, reads_u_as_t: false, sifter: None, lines_passed: 0 }
    }

    pub(crate) fn new(stream: Stream<'a>, split: Split) -> Result<Self> {
        let (options, format) = (&split.options.clone(), split.format);
        let takes_returns = !options.is_verbatim();
        let stream = match split.by_lines && !options.keep_blank_end {
            true => without_blank_end(
                stream,
                if takes_returns { b"\r\n" } else { b"\n" },
                &options.account,
            )?,
            false => stream,
        };
        let rest = match split.by_lines {
            false => Rest::Sequences(stream, Sequences::new(format, options, split)),
            true if takes_returns && !options.keep_lines => {
                Rest::Lines(stream, Nfc::new(NumberedLines::new(true, split)))
            }
            true => Rest::ByteLines(stream, NumberedLines::new(takes_returns, split)),
        };
        Ok(Self { rest: Some(rest), ..Self::of(Vec::new()) })
    }

    /// The lines of a grammar's text.
    pub(crate) fn stored(text: StoredText, split: Split) -> Result<Self> {
        let lines = StoredLines::new(text, &split.options)?;
        Ok(Self { rest: Some(Rest::Stored(lines, split)), ..Self::of(Vec::new()) })
    }

    /// Makes U compare as T in each record that is not a protein.
    pub(crate) fn with_u_as_t(self, reads_u_as_t: bool) -> Self {
        Self { reads_u_as_t, ..self }
    }

    /// Puts strings that were taken back in front.
    pub(crate) fn after(mut self, strings: Vec<Loaded>) -> Self {
        strings.into_iter().rev().for_each(|loaded| self.ready.push_front(Ok(loaded)));
        self
    }

    /// The next record, which stays to be taken.
    pub fn peek(&mut self) -> Option<&Result<Loaded, Error>> {
        let record = self.next()?;
        self.ready.push_front(record);
        self.ready.front()
    }

    /// From now on, skips most of the [kept lines](crate::Options::keep_lines) that do not pass `sieve`.
    ///
    /// ```
    /// use block_ed::{Comparer, Search};
    /// use block_ed_io::{Options, Reader};
    ///
    /// let (log, options) = (&b"start\ndisk full\nstop\n"[..], Options::new().line_records(true).keep_lines(true));
    /// let mut lines = Reader::new("log", log, &options).records()?;
    /// lines.sift(Comparer::new().searcher(["disc"], Search::within(1))?.sieve().unwrap());
    /// assert_eq!(lines.next().unwrap()?.line_number(), Some(2));
    /// assert!(lines.next().is_none() && lines.lines_passed() == 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sift(&mut self, sieve: Sieve) {
        let split =
            self.rest.as_mut().map(Rest::split).filter(|split| split.format != Format::Residues);
        self.sifter = split.map(|split| Sifter::new(sieve, &split.options));
    }

    /// How many lines have been read as records or skipped.
    pub fn lines_passed(&self) -> u64 {
        self.lines_passed
    }

    /// If the records are the lines of a grammar, each distinct one that passes the [sieve](Self::sift), in the
    /// order and with the number of its first occurrence. The cost follows the rules.
    ///
    /// ```
    /// use block_ed_io::{Options, Reader};
    ///
    /// let log = &br#"S -> "tick\n"^1000000000000 "stop\n""#[..];
    /// let mut lines = Reader::new("log", log, &Options::new().line_records(true)).records()?;
    /// let last = lines.distinct_lines().unwrap().last().unwrap()?.line_number().unwrap();
    /// lines.retain_lines(&[last]);
    /// assert_eq!(lines.next().unwrap()?.name(), "1000000000001");
    /// # Ok::<(), block_ed_io::Error>(())
    /// ```
    pub fn distinct_lines(&mut self) -> Option<impl Iterator<Item = Result<Loaded, Error>>> {
        let Self { rest: Some(Rest::Stored(lines, split)), sifter, reads_u_as_t, .. } = self else {
            return None;
        };
        Some(lines.distinct().filter_map(|(symbol, number)| {
            let line = lines.line(symbol);
            if let (Ok(Line::Spelled(line)), Some(sifter)) = (&line, &mut *sifter)
                && !sifter.passes(line)
            {
                return None;
            }
            let mut record = line.and_then(|line| split.whole_line(number, line));
            if let (Ok(loaded), true) = (&mut record, *reads_u_as_t) {
                record = loaded.read_u_as_t().and(record);
            }
            Some(record.map_err(|cause| split.blame(cause)))
        }))
    }

    /// From now on, gives only the occurrences of the [distinct lines](Self::distinct_lines) with these `numbers`,
    /// which are in order. Skipping any number of others costs no more than the grammar's depth.
    pub fn retain_lines(&mut self, numbers: &[u64]) {
        if let Some(Rest::Stored(lines, _)) = &mut self.rest {
            lines.retain(numbers);
        }
    }
}

impl Rest<'_> {
    fn split(&mut self) -> &mut Split {
        match self {
            Self::Sequences(_, sequences) => sequences.sink(),
            Self::Lines(_, Nfc { next: lines, .. }) | Self::ByteLines(_, lines) => &mut lines.next,
            Self::Stored(_, split) => split,
        }
    }

    fn lines_passed(&self) -> u64 {
        match self {
            Self::Sequences(..) => 0,
            Self::Lines(_, Nfc { next: lines, .. }) | Self::ByteLines(_, lines) => lines.count,
            Self::Stored(lines, _) => lines.passed(),
        }
    }

    /// Parses up to the start of the next record, and returns whether more may follow.
    fn advance(&mut self, sifter: Option<&mut Sifter>) -> Result<bool> {
        match self {
            Self::Sequences(stream, sequences) => up_to([sequences.marker(); 2], stream, sequences),
            Self::Lines(stream, lines) => match up_to(lines.next.endings, stream, lines) {
                Err(Cause::BytesNotUtf8 { .. }) => Err(Cause::NotUtf8 { line: lines.next.count }),
                has_more => has_more,
            },
            Self::ByteLines(stream, lines) => match sifter.map(|sifter| sifter.feed(stream, lines))
            {
                None | Some(Ok(false)) => up_to(lines.endings, stream, lines),
                Some(has_more) => has_more,
            },
            Self::Stored(lines, split) => {
                let Some((symbol, number)) = lines.next() else { return Ok(false) };
                let record = split.whole_line(number, lines.line(symbol)?)?;
                split.done.push(record);
                Ok(true)
            }
        }
    }
}

/// Pushes bytes up to either of two, and returns whether more may follow.
fn up_to([one, other]: [u8; 2], stream: &mut Stream<'_>, sink: &mut dyn Sink) -> Result<bool> {
    let chunk = stream.fill_buf()?;
    if chunk.is_empty() {
        return sink.finish().map(|()| false);
    }
    let len = memchr::memchr2(one, other, chunk).map_or(chunk.len(), |at| at + 1);
    sink.push(&chunk[..len])?;
    stream.consume(len);
    Ok(true)
}

impl Iterator for Records<'_> {
    type Item = Result<Loaded, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let rest = self.rest.as_mut()?;
            let has_more = rest.advance(self.sifter.as_mut());
            self.lines_passed = rest.lines_passed();
            let split = rest.split();
            self.ready.extend(split.done.drain(..).map(Ok));
            if !matches!(has_more, Ok(true)) {
                self.ready.extend(has_more.err().map(|cause| Err(split.blame(cause))));
                self.rest = None;
            }
        }
        let mut record = self.ready.pop_front()?;
        if let (Ok(loaded), true) = (&mut record, self.reads_u_as_t)
            && let Err(cause) = loaded.read_u_as_t()
        {
            record = Err(Error { file: loaded.file.to_string(), cause });
            *self = Self::of(Vec::new());
        }
        Some(record)
    }
}

impl FusedIterator for Records<'_> {}

impl fmt::Debug for Records<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records").finish_non_exhaustive()
    }
}
