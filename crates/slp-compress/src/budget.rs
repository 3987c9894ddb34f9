//! This crate's work within limits on memory and time.

use slp_core::budget::Watch;
use slp_core::{Alphabet, Slp, Symbol};

use crate::compress::{BPE_MERGES, by_scheme};
use crate::foreign::{FieldWidth, ReadError, factors, repair, unix_compress};
use crate::{Error, Local, Scheme};

/// What a [`Watch`] can do with this crate. Each method does the call that it names, tells
/// the watch what it is about to hold beside its input, and stops if that is refused.
///
/// ```
/// use slp_compress::{Compressing, Scheme};
/// use slp_core::budget::Account;
/// use slp_core::{Alphabet, Symbol};
///
/// let text: Vec<Symbol> = (0..100_000).map(Symbol).collect();
/// let refused = Account::new(Some(1 << 20)).watch(|watch| {
///     Ok::<_, Box<dyn std::error::Error>>(watch.compress(&text, Alphabet::ids(), Scheme::RePair)?)
/// });
/// assert!(refused.unwrap_err().to_string().contains("memory limit"));
/// ```
pub trait Compressing {
    /// [`compress`](crate::compress()).
    fn compress(
        &mut self,
        text: &[Symbol],
        alphabet: Alphabet,
        scheme: Scheme,
    ) -> Result<Slp, Error>;

    /// [`Local::finish`] after [`Local::reserve`]. It does not check that `alphabet` has every symbol.
    fn finish_stream(&mut self, local: Local, alphabet: Alphabet) -> Result<Slp, Error>;

    /// [`read_lz77`](crate::foreign::read_lz77).
    fn read_lz77(&mut self, file: &[u8], width: Option<FieldWidth>) -> Result<Slp, ReadError>;

    /// [`read_repair`](crate::foreign::read_repair).
    fn read_repair(&mut self, rules: &[u8], sequence: &[u8]) -> Result<Slp, ReadError>;

    /// [`read_unix_compress`](crate::foreign::read_unix_compress).
    fn read_unix_compress(&mut self, file: &[u8]) -> Result<Slp, ReadError>;
}

impl Compressing for Watch<'_> {
    fn compress(
        &mut self,
        text: &[Symbol],
        alphabet: Alphabet,
        scheme: Scheme,
    ) -> Result<Slp, Error> {
        by_scheme(text, alphabet, scheme, BPE_MERGES, self)
    }

    fn finish_stream(&mut self, local: Local, alphabet: Alphabet) -> Result<Slp, Error> {
        local.into_grammar(alphabet, self)
    }

    fn read_lz77(&mut self, file: &[u8], width: Option<FieldWidth>) -> Result<Slp, ReadError> {
        factors::parse(file, width, self)
    }

    fn read_repair(&mut self, rules: &[u8], sequence: &[u8]) -> Result<Slp, ReadError> {
        repair::parse(rules, sequence, self)
    }

    fn read_unix_compress(&mut self, file: &[u8]) -> Result<Slp, ReadError> {
        unix_compress::parse(file, self)
    }
}
