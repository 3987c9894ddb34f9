//! Joins the layers for one input.

use std::fmt;
use std::io::Read;
use std::path::Path;

use block_ed::{Alphabet, Slp, Unit};
use slp_core::Dictionary;

use crate::bytes::decompress::is_packed;
use crate::bytes::source::Source;
use crate::bytes::stream::Stream;
use crate::content::Content;
use crate::error::{Cause, Error, RecordFault, Result};
use crate::format::Format;
use crate::loaded::Loaded;
use crate::note::Note;
use crate::options::{Choice, Options};
use crate::parse::nfc::Nfc;
use crate::parse::select::Select;
use crate::parse::sequences::Sequences;
use crate::parse::text::Text;
use crate::parse::utf8::{Strays, Utf8};
use crate::recognise::{Opened, Recognised, recognise};
use crate::records::{Records, Split};
use crate::sink::{Sink, pump};
use crate::symbols::collector::Collector;
use crate::symbols::copier::Copier;

/// An input that has not been read yet.
pub struct Reader<'a> {
    source: Source<'a>,
    options: Options,
}

impl Reader<'static> {
    /// The file at `path`. A named pipe is treated as by [`new`](Self::new).
    ///
    /// # Errors
    /// If there is no such file.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        let source = Source::at(path, options.may_reread(), &options.account)
            .map_err(|cause| options.blame(&path.display().to_string(), cause))?;
        Ok(Self { source, options: options.clone() })
    }
}

impl<'a> Reader<'a> {
    /// Any reader. Its `name` stands in errors, and an extension there counts as a file's would.
    ///
    /// The end of an input can show that it must be read again in another way. So its bytes are held
    /// whole, unless the options give a format or a unit, and no record's name.
    /// A stream of [`records`](Self::records) is never held.
    pub fn new(name: &str, reader: impl Read + Send + 'a, options: &Options) -> Self {
        let source = Source::pipe(name, reader, options.may_reread(), &options.account);
        Self { source, options: options.clone() }
    }

    /// A grammar in memory, which is read as its file would be.
    ///
    /// ```
    /// use block_ed_io::{Options, Reader};
    ///
    /// let text = block_ed::compress(&"one\r\ntwo\r\n".repeat(1000), block_ed::Scheme::Local)?;
    /// let lines = Reader::of_grammar("log", &text, &Options::new().unit(block_ed::Unit::Line)).read()?;
    /// assert!(lines.content.len() == 2000 && lines.content.holds("two"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of_grammar(name: &str, slp: &Slp, options: &Options) -> Self {
        let mut source = Source::pipe(name, std::io::empty(), false, &options.account);
        source.grammar = Some(slp.clone());
        Self { source, options: options.clone() }
    }

    /// Reads the input as one string.
    ///
    /// # Errors
    /// If it cannot be read, is malformed or ambiguous, or passes a limit or the budget.
    pub fn read(self) -> Result<Loaded, Error> {
        self.save().and_then(|()| self.load())
    }

    /// Reads each record as a string, or only the one that the options choose.
    ///
    /// # Errors
    /// As for [`read`](Self::read). A fault inside a record comes in that record's turn.
    pub fn records(self) -> Result<Records<'a>, Error> {
        let records = self.split();
        self.stop_saving();
        records
    }

    pub(crate) fn save(&self) -> Result<(), Error> {
        self.source.save().map_err(|cause| self.blame(cause))
    }

    pub(crate) fn load(&self) -> Result<Loaded, Error> {
        self.pass(&self.options).or_else(|cause| self.retry(cause))
    }

    /// Reads it after `first`. Words or lines of plain text go into the dictionary of those of `first`, which both
    /// strings then share. After an error, `first` has no dictionary.
    pub(crate) fn load_after(&self, first: &mut Loaded) -> Result<Loaded, Error> {
        let found = self.recognise()?;
        let is_shared = matches!(found.opened, Opened::Stream(_, Format::Text))
            && first.content.alphabet().unit() == self.options.unit;
        let (Content::Tokens(_, alphabet), true) = (&mut first.content, is_shared) else {
            return self.load_from(found);
        };
        let dictionary = std::mem::replace(alphabet, Alphabet::ids()).into_dictionary();
        first.charge.release(dictionary.as_ref().map_or(0, Dictionary::bytes));
        let second =
            self.collect(found, &self.options, dictionary).map_err(|cause| self.blame(cause))?;
        *alphabet = second.content.alphabet();
        Ok(second)
    }

    /// Whether [`load_after`](Self::load_after) is faster than reading it at the same time as the other input.
    pub(crate) fn gains_from_waiting(&self) -> bool {
        let is_plain = || self.source.open().is_ok_and(|stream| !is_packed(stream.head()));
        matches!(self.options.unit, Some(Unit::Word | Unit::Line))
            && self.options.ignore.is_nothing()
            && self.source.path().is_some_and(Path::is_file)
            && is_plain()
    }

    pub(crate) fn recognise(&self) -> Result<Recognised<'a>, Error> {
        recognise(&self.source, &self.options).map_err(|cause| self.blame(cause))
    }

    pub(crate) fn load_from(&self, found: Recognised<'_>) -> Result<Loaded, Error> {
        self.collect(found, &self.options, None).or_else(|cause| self.retry(cause))
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    /// The input as bare residues, or `None` if it holds anything else.
    pub(crate) fn split_residues(&self) -> Option<Result<Records<'a>, Error>> {
        let options = self.options.with_text_as(Format::Residues);
        if options.line_records {
            return Some(self.split_with(&options));
        }
        match self.pass(&options) {
            Err(Cause::Sequence { .. } | Cause::Record { .. }) => None,
            outcome => Some(
                outcome.map(|loaded| Records::of(vec![loaded])).map_err(|cause| self.blame(cause)),
            ),
        }
    }

    /// Promises that it will not be read again.
    pub(crate) fn stop_saving(&self) {
        self.source.stop_saving();
    }

    pub(crate) fn split(&self) -> Result<Records<'a>, Error> {
        self.split_with(&self.options)
    }

    fn split_with(&self, options: &Options) -> Result<Records<'a>, Error> {
        let one = |loaded: Loaded| Records::of(vec![loaded]);
        match &options.record {
            Choice::Name(name) => {
                let mut loaded = self.load()?;
                loaded.record = Some(name.clone());
                return Ok(one(loaded));
            }
            Choice::Number(_) => return self.load().map(one),
            Choice::Only | Choice::All => {}
        }
        match recognise(&self.source, options) {
            Ok(Recognised { opened: Opened::Stream(stream, format), layout, notes, ending })
                if format.has_records() || options.line_records =>
            {
                let split = Split::new(&self.source.name, format, layout, (notes, ending), options);
                Records::new(stream, split).map_err(|cause| self.blame(cause))
            }
            Ok(Recognised { opened: Opened::Text(text, format), layout, notes, ending })
                if options.line_records =>
            {
                let split = Split::new(&self.source.name, format, layout, (notes, ending), options);
                Records::stored(text, split).map_err(|cause| self.blame(cause))
            }
            Err(cause) if options.line_records => Err(self.blame(cause)),
            found => found
                .and_then(|found| self.collect(found, options, None))
                .or_else(|cause| self.retry(cause))
                .map(one),
        }
    }

    pub(crate) fn blame(&self, cause: Cause) -> Error {
        self.options.blame(&self.source.name, cause)
    }

    /// Reads the input again, if `cause` shows that the first guess was wrong.
    fn retry(&self, cause: Cause) -> Result<Loaded, Error> {
        let options = self.options.clone();
        match &cause {
            Cause::HoldsNul if !options.line_records => {
                self.pass(&options.with_text_as(Format::Binary)).map(|mut loaded| {
                    loaded.notes.push(Note::HoldsNul);
                    loaded
                })
            }
            Cause::Record { fault: RecordFault::NoName(name), .. } => match name.parse() {
                Ok(number) => self.pass(&options.record(Choice::Number(number))),
                Err(_) => Err(cause),
            },
            _ => Err(cause),
        }
        .map_err(|cause| self.blame(cause))
    }

    fn pass(&self, options: &Options) -> Result<Loaded> {
        self.collect(recognise(&self.source, options)?, options, None)
    }

    /// Runs the layers after detection. Words or lines go into `dictionary`, if there is one.
    fn collect(
        &self,
        found: Recognised<'_>,
        options: &Options,
        dictionary: Option<Dictionary>,
    ) -> Result<Loaded> {
        let Recognised { opened, layout, mut notes, ending } = found;
        if !matches!(opened, Opened::Stream(_, format) if format.has_records())
            && matches!(options.record, Choice::Name(_) | Choice::Number(_))
        {
            return Err(Cause::NoRecords(layout.format));
        }
        let (name, mut records) = (&self.source.name, None);
        let mut loaded = match opened {
            Opened::Grammar(slp) => Loaded::stored(name, slp, layout, options)?,
            Opened::Text(text, format) => {
                let slp = text.read(format, options, &mut notes)?.slp;
                Loaded::stored(name, slp, layout, options)?
            }
            Opened::Stream(stream, format) if options.copies(format) => {
                let mut copier = Copier::new(options);
                pump(stream, &mut copier)?;
                // Nothing is lost of a copy, whatever it holds.
                notes.clear();
                Loaded::new(name, copier.into_content()?, layout, options)?
            }
            Opened::Stream(stream, format) => {
                let mut collector = Collector::new(format, options);
                let path = self.source.path().filter(|_| layout.compression.is_none());
                collector.expect(path.and_then(|path| Some(path.metadata().ok()?.len())));
                dictionary.map_or(Ok(()), |dictionary| collector.follow(dictionary))?;
                records = feed(stream, format, options, &mut collector, &mut notes)?;
                let source = collector.source.take();
                let mut loaded = Loaded::new(name, collector.into_content()?, layout, options)?;
                loaded.source = source;
                loaded
            }
        };
        notes.extend(ending.note());
        (loaded.records, loaded.notes) = (records, notes);
        Ok(loaded)
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("name", &self.source.name).finish_non_exhaustive()
    }
}

/// Pushes the text of plain input into `sink`, and counts the records if it has any.
fn feed(
    stream: Stream<'_>,
    format: Format,
    options: &Options,
    sink: &mut impl Sink,
    notes: &mut Vec<Note>,
) -> Result<Option<u64>> {
    match format {
        _ if format.has_records() => {
            let mut sequences = Sequences::new(format, options, Select::new(&options.record, sink));
            pump(stream, &mut sequences)?;
            notes.extend(sequences.sink().has_skipped.then_some(Note::RecordsWithoutSequence));
            return Ok(Some(sequences.sink().count()));
        }
        Format::Text if !options.is_verbatim() => {
            let text = &mut Nfc::new(Text::new(sink));
            let mut checked = Utf8::new(Strays::under(options), text);
            pump(stream, &mut checked)?;
            notes.extend(checked.malformed_line().map(|line| Note::StrayBytes { line }));
            notes.extend((checked.has_nul && options.format.is_none()).then_some(Note::HoldsNul));
        }
        _ => pump(stream, sink)?,
    }
    Ok(None)
}
