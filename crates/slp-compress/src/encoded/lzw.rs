use std::ops::Range;

use slp_core::budget::Watch;
use slp_core::{Alphabet, Slp, Symbol, VarId};

use super::output::Output;
use crate::Error;

/// Makes a grammar from LZW codes. Unpacking them from bits is the caller's part.
///
/// ```
/// // The table of a 16-bit `.Z` file, where code 256 asks for `clear`.
/// let mut codes = slp_compress::encoded::Lzw::new(slp_core::Alphabet::bytes(), 256, 257..1 << 16)?;
/// for code in [97, 98, 257, 259] {
///     codes.push(code)?;
/// }
/// assert!(codes.finish()?.symbols().eq("abababa".bytes().map(Into::into)));
/// # Ok::<(), slp_compress::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lzw {
    output: Output,
    literals: u32,
    entry_codes: Range<u32>,
    entries: Vec<Phrase>,
    previous: Option<Phrase>,
}

#[derive(Clone, Copy, Debug)]
struct Phrase {
    whole: VarId,
    first_symbol: VarId,
}

impl Lzw {
    /// The empty string over `alphabet`. A code below `literals` is the symbol of that number.
    /// Entries take `entry_codes` in order, and when those run out the table stops growing.
    ///
    /// # Errors
    /// If `entry_codes` starts below `literals`.
    pub fn new(alphabet: Alphabet, literals: u32, entry_codes: Range<u32>) -> Result<Self, Error> {
        if entry_codes.start < literals {
            return Err(Error::OverlappingCodes { literals, first_entry: entry_codes.start });
        }
        let output = Output::new(alphabet);
        Ok(Self { output, literals, entry_codes, entries: Vec::new(), previous: None })
    }

    /// Appends the phrase of `code`, which may be the entry that this very code completes.
    ///
    /// # Errors
    /// If the table has no such code, the alphabet lacks its symbol, or a limit is passed.
    pub fn push(&mut self, code: u32) -> Result<(), Error> {
        let unfinished = self.previous.filter(|_| self.next_entry() < self.entry_codes.end);
        let phrase = match unfinished {
            Some(previous) if code == self.next_entry() => self.add_entry(previous, previous)?,
            Some(previous) => {
                let phrase = self.phrase(code)?;
                self.add_entry(previous, phrase)?;
                phrase
            }
            None => self.phrase(code)?,
        };
        self.previous = Some(phrase);
        self.output.push(Some(phrase.whole))
    }

    /// Empties the table. The string so far stays.
    pub fn clear(&mut self) {
        self.entries.clear();
        self.previous = None;
    }

    /// The code that the next entry will get, from which a reader knows when codes widen.
    pub fn next_entry(&self) -> u32 {
        self.entry_codes.start + self.entries.len() as u32
    }

    fn phrase(&mut self, code: u32) -> Result<Phrase, Error> {
        if code >= self.literals {
            return self.output.look_up(&self.entries, self.entry_codes.start, code);
        }
        let terminal = self.output.terminal(Symbol(code))?;
        Ok(Phrase { whole: terminal, first_symbol: terminal })
    }

    fn add_entry(&mut self, previous: Phrase, next: Phrase) -> Result<Phrase, Error> {
        let whole = self.output.builder.pair(previous.whole, next.first_symbol)?;
        let entry = Phrase { whole, ..previous };
        self.entries.push(entry);
        Ok(entry)
    }

    /// The grammar of the string so far.
    ///
    /// # Errors
    /// If the limit on rules is passed.
    pub fn finish(self) -> Result<Slp, Error> {
        self.output.finish()
    }

    /// Makes room for one code, which adds an entry, a phrase, a terminal and a pair at most.
    pub(crate) fn reserve(&mut self, watch: &mut Watch<'_>) -> Result<(), slp_core::Error> {
        watch.reserve(&mut self.entries, 1)?;
        watch.reserve(&mut self.output.phrases, 1)?;
        self.output.builder.keep_room(2, 0, watch)
    }

    pub(crate) fn into_grammar(self, watch: &mut Watch<'_>) -> Result<Slp, Error> {
        self.output.into_grammar(watch)
    }
}
