//! Makes inputs that will be compared agree on what a symbol is.

use std::sync::Mutex;

use block_ed::Alphabet;

use crate::bytes::stream::CHUNK;
use crate::clash::Company;
use crate::content::Content;
use crate::detect::residues::is_bare_sequence;
use crate::error::{Cause, Error, Result};
use crate::format::Format;
use crate::grammar::residues;
use crate::loaded::Loaded;
use crate::note::Note;
use crate::reader::Reader;
use crate::records::Records;
use crate::uracil::are_nucleic;

/// So many records of an input stand for the others, where the first ones are empty or too short to tell.
const RECORDS_SEEN: usize = 64;

/// So many records of a list are read before it is known what they will be compared with.
const RECORDS_READ: usize = 1 << 11;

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

    /// Reads two inputs as one string each, on two threads if it `may_take_threads`.
    ///
    /// The words or lines of plain files get one dictionary, which saves much time and memory. If the second
    /// then fails, the first has no strings.
    ///
    /// ```
    /// use block_ed_io::{Attempt, Options, Reader};
    ///
    /// let readers = ["one two", "two"].map(|text| Reader::new("text", text.as_bytes(), &Options::new()));
    /// let [a, b] = Attempt::pair(readers, true);
    /// assert_eq!([&a, &b].map(|attempt| attempt.strings()[0].content.len()), [7, 3]);
    /// ```
    pub fn pair([first, second]: [Reader<'a>; 2], may_take_threads: bool) -> [Self; 2] {
        if second.gains_from_waiting() && first.options().ignore.is_nothing() {
            let mut first = Self::whole(first);
            let Ok([loaded]) = first.strings.as_deref_mut() else {
                return [first, Self::whole(second)];
            };
            let strings = second.load_after(loaded).map(|loaded| vec![loaded]);
            if strings.is_err() && loaded.content.alphabet().unit().is_none() {
                // Its dictionary went with the second.
                first.strings = Ok(Vec::new());
            }
            return [first, Self { reader: second, strings, rest: None }];
        }
        // The second stays here if no thread can be started.
        let second = Mutex::new(Some(second));
        let read_second = || second.lock().ok()?.take().map(Self::whole);
        std::thread::scope(|scope| {
            let helper = may_take_threads
                .then(|| std::thread::Builder::new().spawn_scoped(scope, read_second));
            let first = Self::whole(first);
            let second = match helper {
                Some(Ok(helper)) => helper.join().expect("the reader does not panic"),
                _ => read_second(),
            };
            [first, second.expect("it is read once")]
        })
    }

    /// Reads its [records](Reader::records): the first few thousand, and the others as a stream. An alignment in a
    /// [`Foreign`](crate::Foreign) format is an error, since its records cannot be read.
    pub fn each(reader: Reader<'a>) -> Self {
        let mut rest = None;
        let records = reader.save().and_then(|()| reader.split());
        let strings = records.and_then(|records| rest.insert(records).take(RECORDS_READ).collect());
        let mut attempt = Self { reader, strings, rest };
        let notes = attempt.strings().first().map_or(&[][..], |first| &first.notes);
        if let Some(kind) = notes.iter().find_map(Note::foreign).filter(|kind| kind.is_alignment())
        {
            attempt.refuse(Cause::Foreign(kind));
        }
        attempt
    }

    /// Reads up to its first record that is not empty, which stands for the others. Those are left as a stream.
    pub fn stream(reader: Reader<'a>) -> Self {
        Self::first_of(reader.split(), reader)
    }

    fn first_of(records: Result<Records<'a>, Error>, reader: Reader<'a>) -> Self {
        match records {
            Ok(mut rest) => {
                let mut has_symbols = false;
                let first = std::iter::from_fn(|| {
                    let record = (!has_symbols).then(|| rest.next())??;
                    has_symbols = record.as_ref().is_ok_and(is_filled);
                    Some(record)
                });
                Self { strings: first.take(RECORDS_SEEN).collect(), rest: Some(rest), reader }
            }
            Err(error) => Self { strings: Err(error), rest: None, reader },
        }
    }

    /// The strings as they were first read, with their notes. There are none after an error.
    pub fn strings(&self) -> &[Loaded] {
        self.strings.as_deref().unwrap_or_default()
    }

    fn refuse(&mut self, cause: Cause) {
        self.strings = Err(self.reader.blame(cause));
    }

    /// Whether it is text or a grammar that may hold nothing but residues.
    fn may_be_residues(&self, company: &Company) -> bool {
        let is_wanted = |is_beside: bool| is_beside || self.reader.options().ungap;
        let may_be = |string: &Loaded| match (&string.content, string.layout.content_format()) {
            (content, Format::Text) => {
                is_wanted(company.has_residues) && is_bare_sequence(&content.head(CHUNK))
            }
            (Content::Grammar(slp), format) if format.is_grammar() => {
                is_wanted(company.has_sequence_file) && residues::could_be(slp)
            }
            _ => false,
        };
        let mut filled = self.strings().iter().filter(|string| is_filled(string)).peekable();
        self.reader.options().detects_symbols() && filled.peek().is_some() && filled.all(may_be)
    }

    /// Reads it again as residues, if that is all it holds.
    fn into_residues(self, company: &Company) -> Self {
        if !self.may_be_residues(company) {
            return self;
        }
        // The first reading gives its memory back before the second.
        let Self { reader, strings, rest } = self;
        drop((strings, rest));
        match reader.split_residues() {
            Some(records) => Self::first_of(records, reader),
            None => Self { strings: reader.load().map(|loaded| vec![loaded]), reader, rest: None },
        }
    }

    /// Refuses it if it cannot be compared with the others, and notes gaps that were to be dropped in vain.
    fn check(&mut self, company: &Company) {
        if let Some(cause) = self.strings().iter().find_map(|string| company.refusal(string)) {
            return self.refuse(cause);
        }
        let first = self.strings.iter_mut().flatten().find(|string| is_filled(string));
        if let Some(text) = first.filter(|text| self.reader.options().ungap && !text.is_residues) {
            text.notes.push(Note::NotUngapped);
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
            let copy = slp.bytes_to_map();
            charge.add(copy)?;
            *slp = slp.map_symbols(|symbol| symbol, Alphabet::ids());
            charge.release(copy);
        }
        Ok(())
    }
}

fn is_filled(string: &Loaded) -> bool {
    !string.is_blank_line && !string.content.is_empty()
}

/// The strings of each attempt, in a form in which they can be compared.
///
/// Among the inputs whose format is detected:
///
/// - Beside residues, text that holds only residues is read as those. Any other text, a binary file and a
///   [`Foreign`](crate::Foreign) file are errors.
/// - Beside text, a file with NUL bytes is an error.
/// - Among bases, U is compared as T, unless the options [keep it](crate::Options::keep_uracil).
/// - RePair and LZ77 files say only how large their symbols are, so if one holds numbers above 255, the
///   others hold numbers too, and not bytes.
///
/// ```
/// use block_ed::Comparer;
/// use block_ed_io::{Attempt, Options, Reader, agree};
///
/// let attempt = |name, file: &'static [u8]| Attempt::whole(Reader::new(name, file, &Options::new()));
/// let files = agree([attempt("dna", b">gene\nGATTACA\n"), attempt("rna", b"gauuaca\n")]);
/// let files: Vec<Vec<_>> = files.into_iter().map(|records| records?.collect()).collect::<Result<_, _>>()?;
/// assert_eq!(Comparer::new().distance(files[0][0].input(), files[1][0].input())?.value, 0.into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn agree<'a>(
    attempts: impl IntoIterator<Item = Attempt<'a>>,
) -> Vec<Result<Records<'a>, Error>> {
    let attempts = Vec::from_iter(attempts);
    let has_unseen = attempts.iter().any(|attempt| attempt.reader.options().beside_residues);
    let company = Company::of(attempts.iter().flat_map(Attempt::strings), has_unseen);
    let mut attempts = Vec::from_iter(attempts.into_iter().map(|one| one.into_residues(&company)));
    attempts.iter_mut().for_each(|attempt| attempt.check(&company));
    let seen = attempts.iter().flat_map(|attempt| attempt.strings().iter().take(RECORDS_SEEN));
    let is_nucleic =
        has_unseen || are_nucleic(seen.filter(|one| one.is_residues).map(|one| &one.content));
    let mut numbered = attempts.iter_mut().filter_map(Attempt::numbered);
    let has_numbers = numbered.any(|loaded| loaded.content.alphabet().unit().is_none());
    let finish = |mut attempt: Attempt<'a>| {
        if has_numbers {
            attempt.renumber().map_err(|cause| attempt.reader.blame(cause))?;
        }
        attempt.reader.stop_saving();
        let reads_u_as_t = is_nucleic && !attempt.reader.options().keep_uracil;
        let rest = attempt.rest.unwrap_or_else(|| Records::of(Vec::new()));
        Ok(rest.after(attempt.strings?).with_u_as_t(reads_u_as_t))
    };
    attempts.into_iter().map(finish).collect()
}
