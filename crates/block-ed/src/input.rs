//! The strings that a caller hands in.

use slp_core::{Alphabet, Slp, Symbol};

/// One string to compare, borrowed.
///
/// It converts from `&str` (characters), `&[u8]` (bytes) and `&Slp`. The two sides must have the
/// same unit, except that ASCII counts as both bytes and characters. Words and lines are compared
/// by their spelling, so the sides need not share a dictionary.
///
/// ```
/// use block_ed::{Alphabet, Comparer, Input, Symbol};
///
/// let (a, b) = ([7, 900, 7].map(Symbol), [900, 7].map(Symbol));
/// let [a, b] = [&a[..], &b[..]].map(|symbols| Input::symbols(symbols, Alphabet::ids()));
/// assert_eq!(Comparer::new().distance(a, b)?.value.as_integer(), Some(1));
/// # Ok::<(), block_ed::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Input<'a> {
    pub(crate) content: Content<'a>,
    pub(crate) alphabet: Alphabet,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Content<'a> {
    Bytes(&'a [u8]),
    Chars(&'a str),
    Symbols(&'a [Symbol]),
    Grammar(&'a Slp),
}

impl<'a> Input<'a> {
    /// Symbols, and the alphabet that says what they mean.
    pub fn symbols(symbols: &'a [Symbol], alphabet: Alphabet) -> Self {
        Self { content: Content::Symbols(symbols), alphabet }
    }
}

impl<'a> From<&'a str> for Input<'a> {
    fn from(text: &'a str) -> Self {
        let content =
            if text.is_ascii() { Content::Bytes(text.as_bytes()) } else { Content::Chars(text) };
        Self { content, alphabet: Alphabet::chars() }
    }
}

impl<'a> From<&'a String> for Input<'a> {
    fn from(text: &'a String) -> Self {
        text.as_str().into()
    }
}

impl<'a> From<&'a [u8]> for Input<'a> {
    fn from(bytes: &'a [u8]) -> Self {
        Self { content: Content::Bytes(bytes), alphabet: Alphabet::bytes() }
    }
}

impl<'a, const N: usize> From<&'a [u8; N]> for Input<'a> {
    fn from(bytes: &'a [u8; N]) -> Self {
        bytes.as_slice().into()
    }
}

impl<'a> From<&'a Vec<u8>> for Input<'a> {
    fn from(bytes: &'a Vec<u8>) -> Self {
        bytes.as_slice().into()
    }
}

impl<'a> From<&'a Slp> for Input<'a> {
    fn from(slp: &'a Slp) -> Self {
        Self { content: Content::Grammar(slp), alphabet: slp.alphabet().clone() }
    }
}
