//! Makes inputs that will be compared agree on what a symbol is.

use block_ed::Alphabet;

use crate::bytes::stream::CHUNK;
use crate::content::Content;
use crate::detect::residues::is_bare_sequence;
use crate::error::{Cause, Error, Result};
use crate::footprint;
use crate::format::Format;
use crate::loaded::Loaded;
use crate::note::Note;
use crate::reader::Reader;
use crate::records::Records;

/// An input that has been read on its own, and that [`agree`] may read again. Each can be made on
/// its own thread.
#[derive(Debug)]
pub struct Attempt<'a> {
    reader: Reader<'a>,
    strings: Result<Vec<Loaded>, Error>,
    /// The records after the first, if they are left as a stream.
    rest: Option<Records<'a>>,
}

impl<'a> Attempt<'a> {
    /// Reads the input as one string.
    pub fn whole(reader: Reader<'a>) -> Self {
        let strings = reader.save().and_then(|()| reader.load()).map(|loaded| vec![loaded]);
        Self { reader, strings, rest: None }
    }

    /// Reads all of its [records](Reader::records).
    pub fn each(reader: Reader<'a>) -> Self {
        let strings = reader.save().and_then(|()| reader.split()?.collect());
        Self { reader, strings, rest: None }
    }

    /// Reads its first record, which stands for the others. Those are left as a stream.
    pub fn stream(reader: Reader<'a>) -> Self {
        Self::first_of(reader.split(), reader)
    }

    fn first_of(records: Result<Records<'a>, Error>, reader: Reader<'a>) -> Self {
        match records {
            Ok(mut rest) => {
                Self { strings: rest.next().into_iter().collect(), rest: Some(rest), reader }
            }
            Err(error) => Self { strings: Err(error), rest: None, reader },
        }
    }

    /// The strings as they were first read, with their notes. There are none after an error.
    pub fn strings(&self) -> &[Loaded] {
        self.strings.as_deref().unwrap_or_default()
    }

    fn is_binary(&self) -> bool {
        self.strings().iter().any(|loaded| loaded.notes.contains(&Note::HoldsNul))
    }

    fn into_bytes(self) -> Self {
        if self.is_binary()
            || self.reader.options().line_records
            || !self.reader.options().detects_symbols()
        {
            return self;
        }
        // The first reading gives its memory back before the second.
        let Self { reader, strings, rest } = self;
        drop((strings, rest));
        Self { strings: reader.load_bytes().map(|loaded| vec![loaded]), reader, rest: None }
    }

    /// Reads text as residues if that is all it holds, and otherwise notes that it is text.
    fn into_residues(self, is_beside_residues: bool) -> Self {
        let options = self.reader.options();
        let note = if is_beside_residues { Note::TextBesideResidues } else { Note::NotUngapped };
        let [text, ..] = self.strings() else { return self };
        if text.is_residues || text.content.is_empty() || !(is_beside_residues || options.ungap) {
            return self;
        }
        let is_detected = options.detects_symbols();
        let is_bare = is_detected
            && self
                .strings()
                .iter()
                .all(|text| text.content.is_empty() || is_bare_sequence(&text.content.head(CHUNK)));
        let (format, is_cased) = (text.layout.format, options.keep_case);
        let Self { reader, mut strings, mut rest } = self;
        if is_bare && format == Format::Text {
            drop((strings, rest));
            match reader.split_residues() {
                Some(records) => return Self::first_of(records, reader),
                None => (strings, rest) = (reader.load().map(|loaded| vec![loaded]), None),
            }
        }
        let is_told = |text: &Loaded| {
            text.notes.contains(&Note::SequenceFileAsBytes)
                || is_bare && is_cased && format != Format::Text
        };
        if let Some(text) = strings
            .iter_mut()
            .flatten()
            .next()
            .filter(|text| (is_detected || !is_beside_residues) && !is_told(text))
        {
            text.notes.push(note);
        }
        Self { reader, strings, rest }
    }

    /// Turns a file whose sequences cannot be read into an error.
    fn refuse_foreign(&mut self) {
        let mut notes = self.strings().iter().flat_map(|loaded| &loaded.notes);
        let found = notes.find(|note| matches!(note, Note::Foreign(_)));
        if let Some(&Note::Foreign(kind)) = found {
            self.strings = Err(self.reader.blame(Cause::Foreign(kind)));
        }
    }

    /// The string of a RePair or LZ77 file.
    fn numbered(&mut self) -> Option<&mut Loaded> {
        let is_numbered = |format: Format| format.is_binary_grammar() && format != Format::Slp;
        self.strings.as_mut().ok()?.first_mut().filter(|loaded| is_numbered(loaded.layout.format))
    }

    fn renumber(&mut self) -> Result<()> {
        if let Some(Loaded { content: Content::Grammar(slp), charge, .. }) = self.numbered()
            && slp.alphabet().unit().is_some()
        {
            let copy = footprint::sized_builder(slp.rule_count() as u64);
            charge.add(copy)?;
            *slp = slp.map_symbols(|symbol| symbol, Alphabet::ids());
            charge.release(copy);
        }
        Ok(())
    }
}

/// The strings of each attempt, in a form in which they can be compared.
///
/// Among the inputs whose format is detected:
///
/// - Beside residues, a [`Foreign`](crate::Foreign) file is an error. Text that holds only residues is
///   read as those, and other text gets a note.
/// - Where one turns out to be binary, all are read as bytes.
/// - RePair and LZ77 files say only how large their symbols are, so if one holds numbers above 255, the
///   others hold numbers too, and not bytes.
///
/// ```
/// use block_ed_io::{Attempt, Note, Options, Reader, agree};
///
/// let attempt = |name, file: &'static [u8]| Attempt::whole(Reader::new(name, file, &Options::new()));
/// let files = agree([attempt("text", "é\r\n".as_bytes()), attempt("binary", b"\0\x01\x02")]);
/// let files: Vec<Vec<_>> = files.into_iter().map(|records| records?.collect()).collect::<Result<_, _>>()?;
/// assert_eq!(files[0][0].content.len(), 4);
/// assert_eq!(files[1][0].notes, [Note::HoldsNul]);
/// # Ok::<(), block_ed_io::Error>(())
/// ```
pub fn agree<'a>(
    attempts: impl IntoIterator<Item = Attempt<'a>>,
) -> Vec<Result<Records<'a>, Error>> {
    let mut attempts = Vec::from_iter(attempts);
    let has_residues = attempts.iter().any(|attempt| {
        attempt.reader.options().beside_residues
            || attempt.strings().iter().any(|loaded| loaded.is_residues)
    });
    if has_residues {
        attempts.iter_mut().for_each(Attempt::refuse_foreign);
    }
    attempts = if attempts.iter().any(Attempt::is_binary) {
        attempts.into_iter().map(Attempt::into_bytes).collect()
    } else {
        attempts.into_iter().map(|attempt| attempt.into_residues(has_residues)).collect()
    };
    let mut numbered = attempts.iter_mut().filter_map(Attempt::numbered);
    let has_numbers = numbered.any(|loaded| loaded.content.alphabet().unit().is_none());
    let finish = |mut attempt: Attempt<'a>| {
        if has_numbers {
            attempt.renumber().map_err(|cause| attempt.reader.blame(cause))?;
        }
        attempt.reader.stop_saving();
        Ok(attempt.rest.unwrap_or_else(|| Records::of(Vec::new())).after(attempt.strings?))
    };
    attempts.into_iter().map(finish).collect()
}
