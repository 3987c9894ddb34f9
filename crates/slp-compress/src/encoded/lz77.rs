use slp_core::budget::Watch;
use slp_core::{Alphabet, Slp, Symbol};

use super::output::{check_literal, extended_len};
use crate::Error;
use crate::avl::AvlString;

/// One step of an LZ77 parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Factor {
    /// One symbol.
    Literal(Symbol),
    /// Symbols copied one by one from earlier in the string. The copy may overlap itself.
    Copy {
        /// The position of the first symbol to copy, from 0.
        start: u64,
        /// How many to copy. It may be 0.
        len: u64,
    },
}

/// Makes Rytter's AVL grammar from z LZ77 factors, which need not be greedy.
///
/// It has O(z log N) rules and a depth under 1.45 log₂ N.
///
/// ```
/// use slp_compress::encoded::{Factor, Lz77};
///
/// let mut factors = Lz77::new(slp_core::Alphabet::chars());
/// factors.push(Factor::Literal('a'.into()))?;
/// factors.push(Factor::Literal('b'.into()))?;
/// factors.push(Factor::Copy { start: 0, len: 1_000_000_000_000 })?;
/// let slp = factors.finish()?;
/// assert_eq!(slp.get(999_999_999_999), Some('b'.into()));
/// assert!(slp.rule_count() < 120);
/// # Ok::<(), slp_compress::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lz77 {
    string: AvlString,
    alphabet: Alphabet,
}

impl Lz77 {
    /// The empty string over `alphabet`.
    pub fn new(alphabet: Alphabet) -> Self {
        Self { string: AvlString::default(), alphabet }
    }

    /// Appends `factor`.
    ///
    /// # Errors
    /// If the alphabet lacks a literal, a copy starts outside the string, or a limit is passed.
    pub fn push(&mut self, factor: Factor) -> Result<(), Error> {
        let decoded = self.string.len();
        match factor {
            Factor::Literal(symbol) => {
                check_literal(symbol, &self.alphabet)?;
                extended_len(decoded, 1)?;
                Ok(self.string.push_symbol(symbol)?)
            }
            Factor::Copy { start, .. } if start >= decoded => {
                Err(Error::CopyAhead { start, decoded })
            }
            Factor::Copy { start, len } => {
                extended_len(decoded, len)?;
                Ok(self.string.push_copy(start, len)?)
            }
        }
    }

    /// The grammar of the string so far.
    ///
    /// # Errors
    /// If the limit on rules is passed.
    pub fn finish(self) -> Result<Slp, Error> {
        Ok(Watch::unheard(|watch| self.string.finish(self.alphabet, watch))?)
    }
}
