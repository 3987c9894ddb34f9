//! The strings that a caller hands in.

use std::borrow::Cow;

use slp_core::{Alphabet, Slp, Symbol};

use crate::Scheme;
use crate::terms::Error;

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

impl Content<'_> {
    /// The symbols of a part.
    pub(crate) fn part(self, range: std::ops::Range<u64>) -> Vec<Symbol> {
        let part = range.start as usize..range.end as usize;
        match self {
            Self::Bytes(bytes) => {
                bytes.get(part).into_iter().flatten().map(|&byte| byte.into()).collect()
            }
            Self::Chars(text) => {
                text.chars().skip(part.start).take(part.len()).map(Symbol::from).collect()
            }
            Self::Symbols(symbols) => symbols.get(part).unwrap_or_default().to_vec(),
            Self::Grammar(slp) => slp.slice(range).into_iter().flatten().collect(),
        }
    }

    /// Characters are counted at each call.
    pub(crate) fn len(self) -> u64 {
        match self {
            Self::Chars(text) => text.chars().count() as u64,
            Self::Grammar(slp) => slp.len(),
            _ => self.size(),
        }
    }

    /// How many bytes, symbols or rules it is stored as.
    #[inline]
    pub(crate) fn size(self) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::Chars(text) => text.len() as u64,
            Self::Symbols(symbols) => symbols.len() as u64,
            Self::Grammar(slp) => slp.rule_count() as u64,
        }
    }
}

impl<'a> Input<'a> {
    /// Symbols, and the alphabet that says what they mean.
    pub fn symbols(symbols: &'a [Symbol], alphabet: Alphabet) -> Self {
        Self { content: Content::Symbols(symbols), alphabet }
    }
}

/// A grammar for `input`, made by `scheme`. A grammar is returned as it is.
///
/// A [`Comparer`](crate::Comparer) compresses what it needs to. Call this to store a string, or to
/// compress once for many comparisons. It holds 4 bytes for each symbol while it works;
/// [`slp_compress::Local`] takes a stream.
///
/// ```
/// use block_ed::{Comparer, Scheme, compress};
///
/// let text = "né à Paris, ".repeat(1000);
/// let slp = compress(&text, Scheme::RePair)?;
/// assert_eq!(slp.len(), 12_000);
/// assert!(slp.rule_count() < 50);
/// assert_eq!(Comparer::new().distance(&slp, &text)?.value.as_integer(), Some(0));
/// assert_eq!(compress(b"\xff\0", Scheme::Local)?.get(0), Some(0xff_u8.into()));
/// # Ok::<(), block_ed::Error>(())
/// ```
///
/// # Errors
/// If the input's alphabet lacks one of its symbols, or a limit on length or rules is passed.
pub fn compress<'a>(input: impl Into<Input<'a>>, scheme: Scheme) -> Result<Slp, Error> {
    let Input { content, alphabet } = input.into();
    let symbols: Cow<'_, [Symbol]> = match content {
        Content::Bytes(bytes) => bytes.iter().copied().map(Symbol::from).collect(),
        Content::Chars(text) => text.chars().map(Symbol::from).collect(),
        Content::Symbols(symbols) => symbols.into(),
        Content::Grammar(slp) => return Ok(slp.clone()),
    };
    Ok(slp_compress::compress(&symbols, alphabet, scheme)?)
}

impl<'a> From<&'a str> for Input<'a> {
    #[inline]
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
    #[inline]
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
