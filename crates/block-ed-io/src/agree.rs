//! Makes inputs that will be compared agree on what a symbol is.

use block_ed::Alphabet;

use crate::content::Content;
use crate::error::{Error, Result};
use crate::footprint;
use crate::format::Format;
use crate::loaded::{Loaded, Note};
use crate::reader::Reader;

/// An input that has been read on its own, and that [`agree`] may read again. Each can be made on
/// its own thread.
#[derive(Debug)]
pub struct Attempt<'a> {
    reader: Reader<'a>,
    strings: Result<Vec<Loaded>, Error>,
}

impl<'a> Attempt<'a> {
    /// Reads the input as one string.
    pub fn whole(reader: Reader<'a>) -> Self {
        let strings = reader.save().and_then(|()| reader.load()).map(|loaded| vec![loaded]);
        Self { reader, strings }
    }

    /// Reads all of its [records](Reader::records).
    pub fn each(reader: Reader<'a>) -> Self {
        let strings = reader.save().and_then(|()| reader.split()?.collect());
        Self { reader, strings }
    }

    /// The strings as they were first read, with their notes. There are none after an error.
    pub fn strings(&self) -> &[Loaded] {
        self.strings.as_deref().unwrap_or_default()
    }

    fn is_binary(&self) -> bool {
        self.strings().iter().any(|loaded| loaded.notes.contains(&Note::HoldsNul))
    }

    fn into_bytes(self) -> Self {
        if self.is_binary() || !self.reader.detects_binary() {
            return self;
        }
        // The first reading gives its memory back before the second.
        let Self { reader, strings } = self;
        drop(strings);
        Self { strings: reader.load_bytes().map(|loaded| vec![loaded]), reader }
    }

    /// The string of a RePair or LZ77 file.
    fn foreign(&mut self) -> Option<&mut Loaded> {
        let is_foreign = |format: Format| format.is_binary_grammar() && format != Format::Slp;
        self.strings.as_mut().ok()?.first_mut().filter(|loaded| is_foreign(loaded.layout.format))
    }

    fn renumber(&mut self) -> Result<()> {
        if let Some(Loaded { content: Content::Grammar(slp), charge, .. }) = self.foreign()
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
/// Where one input turns out to be binary, all whose format was detected are read as bytes. RePair
/// and LZ77 files say only how large their symbols are, so if one holds numbers above 255, the
/// others hold numbers too, and not bytes.
///
/// ```
/// use block_ed_io::{Attempt, Note, Options, Reader, agree};
///
/// let attempt = |name, file: &'static [u8]| Attempt::whole(Reader::new(name, file, &Options::new()));
/// let files = agree([attempt("text", "é\r\n".as_bytes()), attempt("binary", b"\0\x01\x02")]);
/// let files = files.into_iter().collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(files[0][0].content.len(), 4);
/// assert_eq!(files[1][0].notes, [Note::HoldsNul]);
/// # Ok::<(), block_ed_io::Error>(())
/// ```
pub fn agree<'a>(
    attempts: impl IntoIterator<Item = Attempt<'a>>,
) -> Vec<Result<Vec<Loaded>, Error>> {
    let mut attempts = Vec::from_iter(attempts);
    if attempts.iter().any(Attempt::is_binary) {
        attempts = attempts.into_iter().map(Attempt::into_bytes).collect();
    }
    let mut foreign = attempts.iter_mut().filter_map(Attempt::foreign);
    let has_numbers = foreign.any(|loaded| loaded.content.alphabet().unit().is_none());
    let finish = |mut attempt: Attempt<'_>| {
        if has_numbers {
            attempt.renumber().map_err(|cause| attempt.reader.blame(cause))?;
        }
        attempt.strings
    };
    attempts.into_iter().map(finish).collect()
}
