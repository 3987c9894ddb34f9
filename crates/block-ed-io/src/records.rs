//! Reads every record of a file as a string of its own.

use std::collections::VecDeque;
use std::fmt;
use std::io::BufRead;
use std::iter::FusedIterator;
use std::sync::Arc;

use block_ed::{Symbol, Unit};
use slp_core::budget::Charge;

use crate::bytes::blank_end::without_blank_end;
use crate::bytes::gzip::Ending;
use crate::bytes::stream::Stream;
use crate::content::Content;
use crate::error::{Cause, Error, Result, SequenceFault};
use crate::format::{Format, Layout};
use crate::loaded::Loaded;
use crate::memory;
use crate::note::Note;
use crate::options::Options;
use crate::parse::nfc::{Nfc, composed};
use crate::parse::numbered::NumberedLines;
use crate::parse::select::first_word;
use crate::parse::sequences::Sequences;
use crate::residues::{as_residues, is_residue};
use crate::sink::{RecordSink, Sink};
use crate::symbols::collector::Collector;

/// What the allocator, a caller and a comparison keep for a record, beside its symbols and name.
const RECORD_BYTES: usize = 1024;

/// The records of an input, each read when it is asked for. An error ends them.
///
/// An input without records is one string, even if it is empty. Only [by lines](Options::line_records) can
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
    rest: Option<(Stream<'a>, Parser)>,
    /// What has been read and not yet taken.
    ready: VecDeque<Result<Loaded, Error>>,
    reads_u_as_t: bool,
}

enum Parser {
    Sequences(Sequences<Split>),
    Lines(Nfc<NumberedLines<Split>>),
    /// Lines that reach their records as they stand.
    ByteLines(NumberedLines<Split>),
}

impl<'a> Records<'a> {
    pub(crate) fn of(strings: Vec<Loaded>) -> Self {
        Self { rest: None, ready: strings.into_iter().map(Ok).collect(), reads_u_as_t: false }
    }

    /// The records of sequences in `format`, or else the lines. The lines of [`Format::Residues`] are each a
    /// sequence.
    pub(crate) fn new(
        file: &Arc<str>,
        (stream, format): (Stream<'a>, Format),
        layout: Layout,
        (notes, ending): (Vec<Note>, Ending),
        options: &Options,
    ) -> Result<Self> {
        let by_lines =
            options.line_records && (!format.has_records() || format == Format::Residues);
        let split = Split {
            file: file.clone(),
            format,
            layout,
            notes,
            ending,
            by_lines,
            is_blank: true,
            options: options.clone(),
            current: None,
            raw_name: None,
            line: (by_lines && options.keep_lines).then(Vec::new),
            for_line: options.account.open(),
            is_crlf: false,
            done: Vec::new(),
        };
        let (parser, endings): (_, &[u8]) = match (by_lines, options.is_verbatim()) {
            (true, true) => (Parser::ByteLines(NumberedLines::new(false, split)), b"\n"),
            (true, false) if options.keep_lines => {
                (Parser::ByteLines(NumberedLines::new(true, split)), b"\r\n")
            }
            (true, false) => (Parser::Lines(Nfc::new(NumberedLines::new(true, split))), b"\r\n"),
            (false, _) => (Parser::Sequences(Sequences::new(format, options, split)), b""),
        };
        let stream = match by_lines && !options.keep_blank_end {
            true => without_blank_end(stream, endings, &options.account)?,
            false => stream,
        };
        Ok(Self { rest: Some((stream, parser)), ..Self::of(Vec::new()) })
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
}

impl Parser {
    /// Parses up to the start of the next record, and returns whether more may follow.
    fn advance(&mut self, stream: &mut Stream<'_>) -> Result<bool> {
        let ([one, other], sink): ([u8; 2], &mut dyn Sink) = match self {
            Self::Sequences(sequences) => ([sequences.marker(); 2], sequences),
            Self::Lines(lines) => (lines.next.endings, lines),
            Self::ByteLines(lines) => (lines.endings, lines),
        };
        let chunk = stream.fill_buf()?;
        if chunk.is_empty() {
            return sink.finish().map(|()| false);
        }
        let len = memchr::memchr2(one, other, chunk).map_or(chunk.len(), |at| at + 1);
        sink.push(&chunk[..len])?;
        stream.consume(len);
        Ok(true)
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Loaded, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let (stream, parser) = self.rest.as_mut()?;
            let (has_more, split) = match (parser.advance(stream), parser) {
                (Err(Cause::BytesNotUtf8 { .. }), Parser::Lines(Nfc { next: lines, .. })) => {
                    (Err(Cause::NotUtf8 { line: lines.count }), &mut lines.next)
                }
                (has_more, Parser::Lines(Nfc { next: lines, .. }) | Parser::ByteLines(lines)) => {
                    (has_more, &mut lines.next)
                }
                (has_more, Parser::Sequences(sequences)) => (has_more, sequences.sink()),
            };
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

struct Split {
    file: Arc<str>,
    format: Format,
    layout: Layout,
    /// What the next record that ends is to say of the file.
    notes: Vec<Note>,
    ending: Ending,
    by_lines: bool,
    /// Whether the current line has had only white space.
    is_blank: bool,
    options: Options,
    current: Option<(String, Collector)>,
    /// The current record's name, if that is not UTF-8.
    raw_name: Option<Vec<u8>>,
    /// The current line, if lines are kept. It is read when it ends.
    line: Option<Vec<u8>>,
    for_line: Charge,
    is_crlf: bool,
    done: Vec<Loaded>,
}

impl Split {
    fn blame(&self, cause: Cause) -> Error {
        self.options.blame(&self.file, cause)
    }

    /// Adds symbols to the current record.
    fn collect(&mut self, chunk: &[u8]) -> Result<()> {
        let Some((name, collector)) = &mut self.current else { return Ok(()) };
        if !(self.by_lines && self.format == Format::Residues) {
            return collector.push(chunk);
        }
        let residues = as_residues(chunk, !self.options.keep_case, self.options.drops_gaps());
        if let Some(&stray) = residues.iter().find(|&&byte| !is_residue(byte)) {
            let line = name.parse().expect("a line is named by its number");
            return Err(Cause::Sequence { line, fault: SequenceFault::NotAResidue(stray) });
        }
        collector.push(&residues)
    }

    /// Adds the symbols of a line that was kept whole.
    fn collect_line(&mut self, line: &[u8]) -> Result<()> {
        if self.options.is_verbatim() || line.is_ascii() {
            return self.collect(line);
        }
        let is_chars = matches!(self.options.unit, None | Some(Unit::Char));
        for part in composed(line).utf8_chunks() {
            self.collect(part.valid().as_bytes())?;
            if !is_chars {
                self.collect(part.invalid())?;
            } else if !part.invalid().is_empty() {
                self.collect("\u{FFFD}".repeat(part.invalid().len()).as_bytes())?;
                let line = self.current.as_ref().and_then(|current| current.0.parse().ok());
                let note = line.map(|line| Note::StrayBytes { line });
                self.notes.extend(note.filter(|note| !self.notes.contains(note)));
            }
        }
        Ok(())
    }

    fn end_record(&mut self) -> Result<()> {
        let mut line = self.line.as_mut().map(std::mem::take);
        if let Some(line) = &mut line {
            self.collect_line(line)?;
            line.extend(std::mem::take(&mut self.is_crlf).then_some(b'\r'));
        }
        let Some((name, mut collector)) = self.current.take() else { return Ok(()) };
        collector.finish()?;
        let mut loaded =
            Loaded::new(&self.file, collector.into_content()?, self.layout, &self.options)?;
        self.for_line.set(0)?;
        (loaded.line, loaded.raw_name) = (line, self.raw_name.take());
        let kept: usize =
            [&loaded.line, &loaded.raw_name].into_iter().flatten().map(Vec::capacity).sum();
        loaded.charge.add((name.capacity() + kept + RECORD_BYTES) as u64)?;
        loaded.notes.append(&mut self.notes);
        if let Content::Tokens(_, alphabet) = &loaded.content
            && let Some(tokens) = alphabet.dictionary()
            && (0..)
                .map_while(|number| tokens.token(Symbol(number)))
                .any(|token| str::from_utf8(token).is_err())
        {
            loaded.notes.extend(name.parse().ok().map(|line| Note::StrayBytes { line }));
        }
        loaded.is_line = self.by_lines;
        loaded.is_blank_line = std::mem::replace(&mut self.is_blank, true) && self.by_lines;
        loaded.record = Some(name).filter(|name| !name.is_empty());
        self.done.push(loaded);
        Ok(())
    }
}

impl RecordSink for Split {
    fn begin(&mut self, header: &[u8]) -> Result<()> {
        self.end_record()?;
        let word = first_word(header);
        let name = String::from_utf8_lossy(word).into_owned();
        self.raw_name = (name.as_bytes() != word).then(|| word.to_vec());
        self.current = Some((name, Collector::new(self.format, &self.options)));
        Ok(())
    }

    fn skip(&mut self, _: &[u8]) -> Result<bool> {
        if !self.notes.contains(&Note::RecordsWithoutSequence) {
            self.notes.push(Note::RecordsWithoutSequence);
        }
        Ok(true)
    }

    fn end_in_crlf(&mut self) {
        self.is_crlf = true;
    }
}

impl Sink for Split {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.is_blank = self.is_blank && chunk.trim_ascii_start().is_empty();
        let Some(line) = &mut self.line else { return self.collect(chunk) };
        memory::reserve(line, chunk.len() + 1, &self.for_line)?;
        line.extend_from_slice(chunk);
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        if self.current.is_none() {
            self.begin(b"")?;
        }
        self.notes.extend(self.ending.note());
        self.end_record()
    }
}
