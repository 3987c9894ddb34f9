use slp_core::{Alphabet, Slp, Symbol};

use super::output::Output;
use crate::Error;

/// Makes a grammar from runs.
///
/// ```
/// let mut runs = slp_compress::encoded::Runs::new(slp_core::Alphabet::chars());
/// runs.push('a'.into(), 1 << 40)?;
/// runs.push('b'.into(), 1)?;
/// assert_eq!(runs.finish()?.rule_count(), 43);
/// # Ok::<(), slp_compress::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Runs {
    output: Output,
}

impl Runs {
    /// The empty string over `alphabet`.
    pub fn new(alphabet: Alphabet) -> Self {
        Self { output: Output::new(alphabet) }
    }

    /// Appends `symbol`, `count` times. The count may be 0.
    ///
    /// # Errors
    /// If the alphabet lacks `symbol`, or a limit is passed.
    pub fn push(&mut self, symbol: Symbol, count: u64) -> Result<(), Error> {
        let terminal = self.output.terminal(symbol)?;
        let run = self.output.builder.power(terminal, count)?;
        self.output.push(run)
    }

    /// The grammar of the string so far.
    ///
    /// # Errors
    /// If the limit on rules is passed.
    pub fn finish(self) -> Result<Slp, Error> {
        self.output.finish()
    }
}
