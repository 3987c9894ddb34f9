use slp_core::{Alphabet, Slp, Symbol, VarId};

use super::output::{Output, define};
use crate::Error;

/// Makes a grammar from the merges and tokens of Byte-Pair Encoding or RePair.
///
/// Tokens are numbered from 0 as they are defined, whether as symbols or as merges.
///
/// ```
/// let mut merges = slp_compress::encoded::Merges::new(slp_core::Alphabet::chars());
/// let a = merges.define_symbol('a'.into())?;
/// let b = merges.define_symbol('b'.into())?;
/// let ab = merges.define_merge(a, b)?;
/// for token in [ab, b, ab] {
///     merges.push(token)?;
/// }
/// assert!(merges.finish()?.symbols().eq("abbab".chars().map(Into::into)));
/// # Ok::<(), slp_compress::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Merges {
    output: Output,
    tokens: Vec<VarId>,
}

impl Merges {
    /// The empty string over `alphabet`, and no tokens.
    pub fn new(alphabet: Alphabet) -> Self {
        Self { output: Output::new(alphabet), tokens: Vec::new() }
    }

    /// Defines the next token as `symbol`, and returns its number.
    ///
    /// # Errors
    /// If the alphabet lacks `symbol`, or a limit is passed.
    pub fn define_symbol(&mut self, symbol: Symbol) -> Result<u32, Error> {
        define(&mut self.tokens, self.output.terminal(symbol)?)
    }

    /// Defines the next token as `left` then `right`, and returns its number.
    ///
    /// # Errors
    /// If either is not defined yet, or a limit is passed.
    pub fn define_merge(&mut self, left: u32, right: u32) -> Result<u32, Error> {
        let left = self.output.look_up(&self.tokens, 0, left)?;
        let right = self.output.look_up(&self.tokens, 0, right)?;
        define(&mut self.tokens, self.output.builder.pair(left, right)?)
    }

    /// Appends the string of `token`.
    ///
    /// # Errors
    /// If it is not defined yet, or a limit is passed.
    pub fn push(&mut self, token: u32) -> Result<(), Error> {
        let variable = self.output.look_up(&self.tokens, 0, token)?;
        self.output.push(Some(variable))
    }

    /// The grammar of the string so far.
    ///
    /// # Errors
    /// If the limit on rules is passed.
    pub fn finish(self) -> Result<Slp, Error> {
        self.output.finish()
    }
}
