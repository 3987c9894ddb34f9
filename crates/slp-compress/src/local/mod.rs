//! Locally consistent parsing: where a string is cut depends on the symbols nearby, and on no others.
//!
//! ```text
//! symbols -> cuts -> leaves of about 33 symbols -> level -> level -> ... -> root
//! ```

mod cuts;
mod leaves;
mod level;
mod phrase;

use slp_core::budget::{Footprint, Watch};
use slp_core::{Alphabet, Dictionary, Rule, Slp, Symbol};

use crate::Error;
use cuts::{CONTEXT, Cuts};
use leaves::Leaves;
use level::Levels;
use phrase::{Fingerprints, Rules};

/// Symbols are cut this many at a time, so that the passes over them stay in the cache.
const BATCH: usize = 1 << 12;

/// Makes the grammar of [`Scheme::Local`](crate::Scheme::Local) from a stream, in memory that
/// follows the grammar and not the text.
///
/// The grammar does not depend on how the stream is divided among calls.
///
/// ```
/// let mut local = slp_compress::Local::new();
/// for _ in 0..100_000 {
///     local.push_bytes(b"to be or not ")?;
/// }
/// let slp = local.finish(slp_core::Alphabet::bytes())?;
/// assert!(slp.len() == 1_300_000 && slp.rule_count() < 100);
/// # Ok::<(), slp_compress::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Local {
    /// The symbols that are in no leaf yet, after some context.
    text: Vec<Symbol>,
    /// A short hash of each symbol of `text`.
    marks: Vec<i16>,
    /// Where the next leaf starts in `text`.
    start: usize,
    fingerprints: Fingerprints,
    cuts: Cuts,
    leaves: Leaves,
    levels: Levels,
    rules: Rules,
}

impl Local {
    /// The empty string.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends bytes, characters or ids.
    ///
    /// # Errors
    /// If a limit on length or rules is passed.
    pub fn push(&mut self, symbols: &[Symbol]) -> Result<(), Error> {
        for batch in symbols.chunks(BATCH) {
            self.text.extend_from_slice(batch);
            self.fingerprints.mark(batch, &mut self.marks);
            self.parse_if_full()?;
        }
        Ok(())
    }

    /// Appends one symbol for each byte.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        for batch in bytes.chunks(BATCH) {
            let old_len = self.text.len();
            self.text.extend(batch.iter().copied().map(Symbol::from));
            self.fingerprints.mark(&self.text[old_len..], &mut self.marks);
            self.parse_if_full()?;
        }
        Ok(())
    }

    /// Appends tokens of `dictionary`, which may grow between calls and serve other strings too.
    ///
    /// Tokens parse by their spelling, so alike under any numbering.
    ///
    /// # Errors
    /// As for [`push`](Self::push).
    pub fn push_tokens(&mut self, tokens: &[Symbol], dictionary: &Dictionary) -> Result<(), Error> {
        self.fingerprints.learn(dictionary, dictionary.len());
        self.push(tokens)
    }

    /// Makes room to push `more` symbols, from a dictionary of so many `tokens` if any. `watch` is
    /// told the most that is held until they are pushed.
    ///
    /// ```
    /// let mut local = slp_compress::Local::new();
    /// slp_core::budget::Watch::unheard(|watch| local.reserve(13, 0, watch))?;
    /// local.push_bytes(b"to be or not ")?;
    /// assert!(local.memory() < 1 << 21);
    /// # Ok::<(), slp_compress::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `watch` stops the work.
    pub fn reserve(
        &mut self,
        more: usize,
        tokens: usize,
        watch: &mut Watch<'_>,
    ) -> Result<(), Error> {
        let hashes = &self.fingerprints.tokens;
        if tokens > hashes.capacity() {
            let added = tokens + tokens / 4 - hashes.len();
            self.make_room(more, usize::MAX / 2, &mut watch.beside(8 * added as u64))?;
            self.fingerprints.tokens.reserve_exact(added);
        }
        self.make_room(more, usize::MAX / 2, watch)
    }

    /// About how many bytes are in use, without the room for more.
    pub fn memory(&self) -> usize {
        self.rules.memory() + self.leaves.memory() + self.fingerprints.memory()
    }

    /// The grammar of all that was pushed.
    ///
    /// # Errors
    /// If `alphabet` lacks a symbol that was pushed, or a limit on length or rules is passed.
    pub fn finish(self, alphabet: Alphabet) -> Result<Slp, Error> {
        let slp = Watch::unheard(|watch| self.into_grammar(alphabet, watch))?;
        let unknown = slp.variables().find_map(|variable| match slp.rule(variable) {
            Rule::Terminal(symbol) if !slp.alphabet().contains(symbol) => Some(symbol),
            _ => None,
        });
        unknown.map_or(Ok(slp), |symbol| Err(Error::UnknownLiteral(symbol)))
    }

    pub(crate) fn into_grammar(
        mut self,
        alphabet: Alphabet,
        watch: &mut Watch<'_>,
    ) -> Result<Slp, Error> {
        self.parse()?;
        let rest = &self.text[self.start..];
        if !rest.is_empty() {
            let leaf = self.leaves.phrase(rest, &self.fingerprints, &mut self.rules)?;
            self.levels.push(leaf, 1, &mut self.rules)?;
        }
        let root = self.levels.finish(&mut self.rules)?;
        let builder = std::mem::take(&mut self.rules.builder);
        drop(self);
        Ok(watch.finish(builder, root.map(|root| root.variable), alphabet)?)
    }

    /// Tells what is held while `more` symbols are pushed and the grammar is finished, where the
    /// whole text has `len`.
    fn make_room(&mut self, more: usize, len: usize, watch: &mut Watch<'_>) -> Result<(), Error> {
        // Each waiting symbol has a place in the text, the marks, the four lists of the cuts, the
        // parts of a leaf and two lists of phrases, and all of these may be doubling.
        const BYTES_A_SYMBOL: u64 = 3 * (4 + 2 + 7 + 1 + 2 * 24);
        let waiting = self.text.len() + more;
        let buffers = BYTES_A_SYMBOL * waiting.max(self.text.capacity() / 2) as u64;
        let caches =
            self.leaves.peak(waiting) + Rules::CACHE_BYTES + self.fingerprints.tokens.held();
        // A symbol takes at most a terminal and a pair.
        let rules = (2 * waiting + self.levels.rules_held_back()).min(2 * len);
        Ok(self.rules.builder.make_room(rules, buffers + caches + Levels::BYTES, watch)?)
    }

    fn parse_if_full(&mut self) -> Result<(), Error> {
        if self.text.len() >= BATCH { self.parse() } else { Ok(()) }
    }

    /// Makes every leaf whose end is known, and drops the text that no later leaf or cut needs.
    fn parse(&mut self) -> Result<(), Error> {
        let Self { text, marks, start, fingerprints, cuts, leaves, levels, rules } = self;
        cuts.find(marks);
        while let Some(end) = cuts.after(*start) {
            let leaf = leaves.phrase(&text[*start..end], fingerprints, rules)?;
            let period = end - *start;
            let count =
                if levels.ends_with(leaf) { 1 + cuts.repeats(text, *start, end) } else { 1 };
            levels.push(leaf, count as u64, rules)?;
            *start += count * period;
        }
        levels.settle(rules)?;
        let done = text.len().saturating_sub(CONTEXT - 1).min(*start);
        text.drain(..done);
        marks.drain(..done);
        *start -= done;
        Ok(())
    }
}

/// The symbols of `text` are in `alphabet`.
pub(crate) fn compress(
    text: &[Symbol],
    alphabet: Alphabet,
    watch: &mut Watch<'_>,
) -> Result<Slp, Error> {
    let mut local = Local::new();
    if let Some(dictionary) = alphabet.dictionary() {
        watch.tell(8 * dictionary.len() as u64)?;
        local.fingerprints.tokens.reserve_exact(dictionary.len());
        for known in (0..dictionary.len()).step_by(Watch::STRIDE) {
            local.fingerprints.learn(dictionary, dictionary.len().min(known + Watch::STRIDE));
            watch.pulse()?;
        }
    }
    for batch in text.chunks(BATCH) {
        local.make_room(batch.len(), text.len(), watch)?;
        local.push(batch)?;
    }
    local.into_grammar(alphabet, watch)
}
