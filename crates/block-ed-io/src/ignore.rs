//! What a comparison overlooks. A string gets a second form to be compared in, and is still shown as it is.

use std::ops::Range;
use std::str::FromStr;

use block_ed::{Alphabet, Symbol, Unit};
use regex::bytes::Regex;
use slp_core::Dictionary;
use slp_core::budget::Charge;

use crate::content::Content;
use crate::error::{Cause, Result};
use crate::memory;

/// A regular expression, in the syntax of the `regex` crate.
#[derive(Clone, Debug)]
pub struct Mask(Regex);

/// Text that is no regular expression.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct MaskError(String);

impl FromStr for Mask {
    type Err = MaskError;

    fn from_str(text: &str) -> Result<Self, MaskError> {
        Regex::new(text).map(Self).map_err(|error| MaskError(error.to_string()))
    }
}

/// Which white space of a line is overlooked. Each includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Spaces {
    /// None.
    #[default]
    Kept,
    /// A carriage return at its end.
    TrailingReturn,
    /// Any at its end.
    Trailing,
    /// The amount of it, wherever there is some.
    Amount,
    /// All.
    All,
}

/// What does not count when symbols are compared.
///
/// ```
/// use block_ed::{Comparer, Unit};
/// use block_ed_io::{Ignore, Options, Reader};
///
/// let options = Options::new().unit(Unit::Line).ignore(Ignore::new().mask(r"^\d+".parse()?).case(true));
/// let a = Reader::new("a", &b"101 open\n"[..], &options).read()?;
/// let b = Reader::new("b", &b"7 OPEN\n"[..], &options).read()?;
/// assert_eq!(Comparer::new().distance(a.input(), b.input())?.value, 0.into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Ignore {
    pub(crate) case: bool,
    masks: Vec<Mask>,
    spaces: Spaces,
}

impl Ignore {
    /// Everything counts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Overlooks case, by Unicode's simple case folding. Among bytes it folds only ASCII.
    pub fn case(self, case: bool) -> Self {
        Self { case, ..self }
    }

    /// Also overlooks what this matches in a word or a line. Each mask sees the symbol as it is.
    pub fn mask(mut self, mask: Mask) -> Self {
        self.masks.push(mask);
        self
    }

    /// Overlooks this white space in a line.
    pub fn spaces(self, spaces: Spaces) -> Self {
        Self { spaces, ..self }
    }

    /// The form in which `content` is compared, if that is another. It is added to `charge`.
    pub(crate) fn apply(&self, content: &Content, charge: &Charge) -> Result<Option<Content>> {
        if !self.case && self.masks.is_empty() && self.spaces == Spaces::Kept {
            return Ok(None);
        }
        let alphabet = content.alphabet();
        let (images, alphabet) = match (alphabet.unit(), alphabet.dictionary()) {
            (Some(unit), Some(tokens)) => {
                let (images, keys) = self.keys(tokens, charge)?;
                (images, Alphabet::tokens(unit, keys))
            }
            _ if !self.masks.is_empty() => return Err(Cause::MaskWithoutTokens),
            _ => (Vec::new(), alphabet.clone()),
        };
        let image = |symbol: Symbol| match (alphabet.unit(), char::from_u32(symbol.0)) {
            (Some(Unit::Word | Unit::Line), _) => images[symbol.0 as usize],
            (Some(Unit::Char), Some(own)) if self.case => capital(own).into(),
            (Some(Unit::Byte), Some(own)) if self.case => own.to_ascii_uppercase().into(),
            _ => symbol,
        };
        charge.add(content.copy_bytes())?;
        Ok(Some(match content {
            Content::Grammar(slp) => Content::Grammar(slp.map_symbols(image, alphabet.clone())),
            Content::Tokens(symbols, _) => {
                Content::Tokens(symbols.iter().copied().map(image).collect(), alphabet.clone())
            }
            Content::Bytes(bytes) if self.case => Content::Bytes(bytes.to_ascii_uppercase()),
            Content::Chars(text) if self.case && text.is_ascii() => {
                Content::Chars(text.to_ascii_uppercase())
            }
            Content::Chars(text) if self.case => {
                Content::Chars(text.chars().map(capital).collect())
            }
            _ => return Ok(None),
        }))
    }

    /// What is left of each token, and those as a dictionary.
    fn keys(&self, tokens: &Dictionary, charge: &Charge) -> Result<(Vec<Symbol>, Dictionary)> {
        let (mut images, mut keys, for_keys) =
            (Vec::new(), Dictionary::new(), charge.account().open());
        memory::reserve(&mut images, tokens.len(), charge)?;
        for token in (0..).map_while(|number| tokens.token(Symbol(number))) {
            images.push(memory::intern(&mut keys, &self.key(token), &for_keys)?);
        }
        drop(for_keys);
        charge.add(keys.bytes())?;
        Ok((images, keys))
    }

    fn key(&self, token: &[u8]) -> Vec<u8> {
        // An exact line keeps its carriage return, and has a line feed if the file lacks one there.
        let body = token.strip_suffix(b"\n").unwrap_or(token);
        let (body, ending) = token.split_at(body.strip_suffix(b"\r").unwrap_or(body).len());
        let mut masked: Vec<Range<usize>> = self
            .masks
            .iter()
            .flat_map(|mask| mask.0.find_iter(body).map(|found| found.range()))
            .collect();
        masked.sort_unstable_by_key(|range| range.start);
        let (mut key, mut done) = (Vec::with_capacity(token.len()), 0);
        for range in masked.into_iter().chain(std::iter::once(body.len()..body.len())) {
            key.extend(&body[done..range.start.max(done)]);
            done = done.max(range.end);
        }
        key.extend(ending.iter().filter(|&&byte| byte != b'\r' || self.spaces == Spaces::Kept));
        let is_space = |byte: &u8| matches!(byte, b' ' | b'\t'..=b'\r');
        while self.spaces >= Spaces::Trailing && key.pop_if(|byte| is_space(byte)).is_some() {}
        if self.spaces >= Spaces::Amount {
            key.iter_mut().filter(|byte| is_space(byte)).for_each(|byte| *byte = b' ');
            key.dedup_by(|x, y| *x == b' ' && *y == b' ');
            key.retain(|&byte| byte != b' ' || self.spaces != Spaces::All);
        }
        if self.case && key.is_ascii() {
            key.make_ascii_uppercase();
        } else if self.case {
            let capitals = |chunk: std::str::Utf8Chunk<'_>| {
                [String::from_iter(chunk.valid().chars().map(capital)).as_bytes(), chunk.invalid()]
                    .concat()
            };
            key = key.utf8_chunks().flat_map(capitals).collect();
        }
        key
    }
}

/// The one letter that stands for all with the same simple case folding. It is their capital, where they
/// have one, since the labels of a matrix are upper-cased.
fn capital(letter: char) -> char {
    let fold = |letter: char| {
        let folded = unicode_case_mapping::case_folded(letter);
        folded.and_then(|code| char::from_u32(code.get())).unwrap_or(letter)
    };
    let folded = fold(letter);
    folded.to_uppercase().next().filter(|&capital| fold(capital) == folded).unwrap_or(folded)
}
