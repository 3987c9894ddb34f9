//! Cuts many strings in memory into words or lines.

use block_ed::{Alphabet, Symbol, Unit};
use slp_core::budget::Account;

use super::tokens::Tokens;
use crate::error::Cause;
use crate::ignore::Ignore;

/// Numbers the words or the lines of many strings in one dictionary, as they are to be compared.
///
/// ```
/// use block_ed::Unit;
/// use block_ed_io::{Ignore, Splitter};
///
/// let mut splitter = Splitter::new(Unit::Word, &Ignore::new().case(true).mask("[,!]".parse()?));
/// let (mut a, mut b) = (Vec::new(), Vec::new());
/// splitter.split(b"Well , done!", &mut a)?;
/// splitter.split(b"well done", &mut b)?;
/// assert!(a == b && a.len() == 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Splitter {
    unit: Unit,
    tokens: Tokens,
}

impl Splitter {
    /// It cuts lines if that is the `unit`, and otherwise words.
    pub fn new(unit: Unit, ignore: &Ignore) -> Self {
        let tokens = Tokens::new(
            Some(ignore).filter(|own| !own.is_nothing()),
            &Account::new(Some(u64::MAX)),
        );
        Self { unit: if unit == Unit::Line { unit } else { Unit::Word }, tokens }
    }

    /// Appends the symbols of a whole text.
    ///
    /// # Errors
    /// If a token, or their number, passes a limit.
    pub fn split(&mut self, text: &[u8], out: &mut Vec<Symbol>) -> Result<(), Cause> {
        self.tokens.split(self.unit, text, out)?;
        self.tokens.finish(self.unit, false, out)
    }

    /// Appends the symbol of a word or a line that has been cut already.
    ///
    /// # Errors
    /// As for [`split`](Self::split).
    pub fn push(&mut self, token: &[u8], out: &mut Vec<Symbol>) -> Result<(), Cause> {
        self.tokens.push(self.unit, token, out)
    }

    /// What the symbols mean.
    pub fn finish(self) -> Alphabet {
        Alphabet::tokens(self.unit, self.tokens.dictionary)
    }
}

impl std::fmt::Debug for Splitter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Splitter").field("unit", &self.unit).finish_non_exhaustive()
    }
}
