//! Makes a string of each record.

use std::sync::Arc;

use block_ed::{Slp, Symbol, Unit};
use slp_core::budget::Charge;

use crate::bytes::gzip::Ending;
use crate::content::Content;
use crate::error::{Cause, Error, Result, SequenceFault};
use crate::format::{Format, Layout};
use crate::grammar::lines::Line;
use crate::grammar::residues;
use crate::grammar::text::StoredText;
use crate::loaded::Loaded;
use crate::memory;
use crate::note::Note;
use crate::options::Options;
use crate::parse::nfc::composed;
use crate::parse::select::first_word;
use crate::record_lines::RecordLines;
use crate::residues::{as_residues, is_residue};
use crate::sink::{RecordSink, Sink};
use crate::symbols::collector::Collector;

/// What the allocator, a caller and a comparison keep for a record, beside its symbols and name.
const RECORD_BYTES: usize = 1024;

pub(crate) struct Split {
    file: Arc<str>,
    pub(super) format: Format,
    layout: Layout,
    /// What the next record that ends is to say of the file.
    notes: Vec<Note>,
    ending: Ending,
    pub(super) by_lines: bool,
    /// Whether the current line has had only white space.
    is_blank: bool,
    pub(super) options: Options,
    current: Option<(String, Collector)>,
    /// The current record's name, if that is not UTF-8.
    raw_name: Option<Vec<u8>>,
    /// The current line, if lines are kept. It is read when it ends.
    line: Option<Vec<u8>>,
    for_line: Charge,
    is_crlf: bool,
    /// The first word of the line so far, if that names it, and whether it has ended.
    first_word: Option<(Vec<u8>, bool)>,
    /// Whether the string after that word has begun.
    has_named: bool,
    pub(super) done: Vec<Loaded>,
}

impl Split {
    /// The records are sequences in `format`, or else lines. The lines of [`Format::Residues`] are each a sequence.
    pub(crate) fn new(
        file: &Arc<str>,
        format: Format,
        layout: Layout,
        (notes, ending): (Vec<Note>, Ending),
        options: &Options,
    ) -> Self {
        let by_lines =
            options.line_records && (!format.has_records() || format == Format::Residues);
        Self {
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
            first_word: None,
            has_named: false,
            done: Vec::new(),
        }
    }

    /// The record of a line of a grammar.
    pub(super) fn whole_line(&mut self, number: u64, line: Line<'_>) -> Result<Loaded> {
        let line = match line {
            Line::Spelled(line) => line,
            Line::Stored(slp) => return self.long_line(number, slp),
        };
        let body = line.strip_suffix(b"\r").filter(|_| !self.options.is_verbatim());
        self.begin(number.to_string().as_bytes())?;
        self.is_crlf = body.is_some();
        let body = body.unwrap_or(&line);
        let is_composed = self.line.is_none() && !self.options.is_verbatim();
        match self
            .push(&if is_composed { composed(body) } else { body.into() })
            .and_then(|()| self.end_record())
        {
            Err(Cause::BytesNotUtf8 { .. }) => Err(Cause::NotUtf8 { line: number }),
            ended => ended.map(|()| self.done.pop().expect("a record has ended")),
        }
    }

    fn long_line(&mut self, number: u64, bytes: Slp) -> Result<Loaded> {
        let options = &self.options;
        let has_return = !options.is_verbatim() && bytes.get(bytes.len() - 1) == Some(b'\r'.into());
        let body = if has_return { bytes.substring(0..bytes.len() - 1)? } else { bytes.clone() };
        let slp = if self.format == Format::Residues && residues::are_bare(&body) {
            residues::tidied(&body, !options.keep_case, options.drops_gaps())?
        } else {
            let (text, strays) = StoredText::new(body, &options.account)?.read_line(options)?;
            if strays && !options.keep_lines && options.unit_of(Format::Text) == Unit::Char {
                return Err(Cause::NotUtf8 { line: number });
            }
            self.notes.extend(strays.then_some(Note::StrayBytes { line: number }));
            text.slp
        };
        let mut loaded = Loaded::stored(&self.file, slp, self.layout, options)?;
        loaded.charge.add(bytes.bytes() + RECORD_BYTES as u64)?;
        loaded.line = options.keep_lines.then_some(Content::Grammar(bytes));
        (loaded.record, loaded.is_line) = (Some(number.to_string()), true);
        loaded.notes.append(&mut self.notes);
        Ok(loaded)
    }

    pub(super) fn blame(&self, cause: Cause) -> Error {
        self.options.blame(&self.file, cause)
    }

    /// Ends the current line, and says whether each later one would be a record of just its characters, with no note.
    pub(super) fn ends_before_plain_lines(&mut self) -> Result<bool> {
        let options = &self.options;
        let is_plain = self.format == Format::Text
            && options.unit_of(self.format) == Unit::Char
            && options.ignore.is_nothing()
            && !options.named_lines;
        if is_plain {
            self.end_record()?;
        }
        Ok(is_plain && self.notes.is_empty())
    }

    /// Adds symbols to the current record.
    fn collect(&mut self, mut chunk: &[u8]) -> Result<()> {
        if let Some((word, has_ended)) = self.first_word.as_mut().filter(|_| !self.has_named) {
            if !*has_ended {
                chunk = if word.is_empty() { chunk.trim_ascii_start() } else { chunk };
                let len = chunk.iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
                memory::reserve(word, len, &self.for_line)?;
                word.extend_from_slice(&chunk[..len]);
                (chunk, *has_ended) = (&chunk[len..], len < chunk.len());
            }
            chunk = chunk.trim_ascii_start();
            self.has_named = !chunk.is_empty();
        }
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
        let source = collector.source.take();
        let mut loaded =
            Loaded::new(&self.file, collector.into_content()?, self.layout, &self.options)?;
        self.for_line.set(0)?;
        let kept: usize = [&line, &self.raw_name].into_iter().flatten().map(Vec::capacity).sum();
        (loaded.line, loaded.raw_name) = (line.map(Content::Bytes), self.raw_name.take());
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
        (loaded.is_line, loaded.source) = (self.by_lines, source);
        loaded.is_blank_line = std::mem::replace(&mut self.is_blank, true) && self.by_lines;
        let name = self
            .first_word
            .take()
            .map_or(name, |(word, _)| String::from_utf8_lossy(&word).into_owned());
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
        (self.first_word, self.has_named) =
            ((self.by_lines && self.options.named_lines).then(Default::default), false);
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

    fn keep(&mut self, source: RecordLines) {
        if let Some((_, collector)) = &mut self.current {
            collector.keep(source);
        }
    }

    fn finish(&mut self) -> Result<()> {
        if self.current.is_none() && !self.by_lines {
            self.begin(b"")?;
        }
        self.notes.extend(self.ending.note());
        self.end_record()
    }
}
