//! Locally consistent parsing: where a string is cut depends on the symbols nearby, and on no others.
//!
//! ```text
//! symbols -> cuts -> leaves of about 33 symbols -> level -> level -> ... -> root
//! ```

mod cuts;
mod leaves;
mod level;
mod phrase;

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
        self.fingerprints.learn(dictionary);
        self.push(tokens)
    }

    /// About how many bytes this holds.
    #[doc(hidden)]
    pub fn memory(&self) -> usize {
        self.rules.memory() + self.leaves.memory() + self.fingerprints.memory()
    }

    /// The grammar of all that was pushed.
    ///
    /// # Errors
    /// If `alphabet` lacks a symbol that was pushed, or a limit on length or rules is passed.
    pub fn finish(mut self, alphabet: Alphabet) -> Result<Slp, Error> {
        self.parse()?;
        let rest = &self.text[self.start..];
        if !rest.is_empty() {
            let leaf = self.leaves.phrase(rest, &self.fingerprints, &mut self.rules)?;
            self.levels.push(leaf, 1, &mut self.rules)?;
        }
        let root = self.levels.finish(&mut self.rules)?;
        let slp = self.rules.finish(root, alphabet);
        let unknown = slp.variables().find_map(|variable| match slp.rule(variable) {
            Rule::Terminal(symbol) if !slp.alphabet().contains(symbol) => Some(symbol),
            _ => None,
        });
        unknown.map_or(Ok(slp), |symbol| Err(Error::UnknownLiteral(symbol)))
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

pub(crate) fn compress(text: &[Symbol], alphabet: Alphabet) -> Result<Slp, Error> {
    let mut local = Local::new();
    match alphabet.dictionary() {
        Some(dictionary) => local.push_tokens(text, dictionary)?,
        None => local.push(text)?,
    }
    local.finish(alphabet)
}
