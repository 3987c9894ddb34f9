use slp_core::{Alphabet, Slp, Symbol, VarId};

use super::output::{Output, define};
use crate::Error;

/// Makes a grammar from LZ78 phrases. They are numbered from 1, and phrase 0 is empty.
///
/// ```
/// let mut phrases = slp_compress::encoded::Lz78::new(slp_core::Alphabet::chars());
/// phrases.push(0, Some('a'.into()))?;
/// phrases.push(1, Some('b'.into()))?;
/// phrases.push(2, None)?;
/// assert!(phrases.finish()?.symbols().eq("aabab".chars().map(Into::into)));
/// # Ok::<(), slp_compress::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lz78 {
    output: Output,
    phrases: Vec<Option<VarId>>,
}

impl Lz78 {
    /// The empty string over `alphabet`.
    pub fn new(alphabet: Alphabet) -> Self {
        Self { output: Output::new(alphabet), phrases: vec![None] }
    }

    /// Appends a phrase: the one numbered `earlier`, then `symbol`, which a last phrase may lack.
    ///
    /// # Errors
    /// If there is no such phrase yet, the alphabet lacks `symbol`, or a limit is passed.
    pub fn push(&mut self, earlier: u32, symbol: Option<Symbol>) -> Result<(), Error> {
        let prefix = self.output.look_up(&self.phrases, 0, earlier)?;
        let last = symbol.map(|symbol| self.output.terminal(symbol)).transpose()?;
        let phrase = self.output.builder.join(prefix, last)?;
        define(&mut self.phrases, phrase)?;
        self.output.push(phrase)
    }

    /// The grammar of the string so far.
    ///
    /// # Errors
    /// If the limit on rules is passed.
    pub fn finish(self) -> Result<Slp, Error> {
        self.output.finish()
    }
}
