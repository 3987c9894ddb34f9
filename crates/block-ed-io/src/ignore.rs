//! What a comparison overlooks. A string gets a second form to be compared in, and is still shown as it is.

use std::ops::Range;

use block_ed::{Alphabet, Symbol, Unit};
use slp_core::budget::{Account, Charge};
use slp_core::{Dictionary, MAX_LINE};

use crate::bytes::stream::CHUNK;
use crate::content::{Content, filtered};
use crate::error::{Cause, Result};
use crate::mask::Mask;
use crate::memory;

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
    pub(crate) masks: Vec<Mask>,
    pub(crate) spaces: Spaces,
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

    /// Also overlooks what this matches in a word or a line. Each mask sees the symbol as it is, and a word
    /// that is wholly masked does not count.
    pub fn mask(mut self, mask: Mask) -> Self {
        self.masks.push(mask);
        self
    }

    /// Also overlooks what differs in any two runs of a program: dates and times, durations, addresses, UUIDs, process
    /// ids, temporary names and colour codes.
    ///
    /// ```
    /// use block_ed_io::{Ignore, Splitter};
    ///
    /// let (mut splitter, mut lines) = (Splitter::new(block_ed::Unit::Line, &Ignore::new().mask_common()), Vec::new());
    /// splitter.split(b"09:15:02 took 12ms\n17:40:55 took 9.1ms", &mut lines)?;
    /// assert_eq!(lines[0], lines[1]);
    /// # Ok::<(), block_ed_io::Cause>(())
    /// ```
    pub fn mask_common(self) -> Self {
        Mask::common().into_iter().fold(self, Self::mask)
    }

    /// Overlooks this white space in a line.
    pub fn spaces(self, spaces: Spaces) -> Self {
        Self { spaces, ..self }
    }

    /// Whether everything counts.
    pub fn is_nothing(&self) -> bool {
        !self.case && self.masks.is_empty() && self.spaces == Spaces::Kept
    }

    /// Bytes or characters in the form in which they are compared.
    ///
    /// ```
    /// use block_ed_io::{Content, Ignore};
    ///
    /// assert!(Ignore::new().case(true).of(Content::Chars("é".into()))?.holds("É"));
    /// # Ok::<(), block_ed_io::Cause>(())
    /// ```
    ///
    /// # Errors
    /// If it has masks, which need words or lines.
    pub fn of(&self, mut content: Content) -> Result<Content> {
        Ok(self.apply(&mut content, &Account::new(Some(u64::MAX)).open())?.unwrap_or(content))
    }

    /// The form in which `content` is compared, if that is another. It is added to `charge`. Words of which
    /// nothing is left leave `content` too.
    pub(crate) fn apply(&self, content: &mut Content, charge: &Charge) -> Result<Option<Content>> {
        if self.is_nothing() {
            return Ok(None);
        }
        let alphabet = content.alphabet();
        let (images, alphabet) = match (alphabet.unit(), alphabet.dictionary()) {
            (Some(unit), Some(tokens)) => {
                let (images, keys) = self.keys(unit, tokens, charge)?;
                if let Some(empty) = keys.get(b"").filter(|_| unit == Unit::Word) {
                    let counts = |word: &Symbol| images[word.0 as usize] != empty;
                    match content {
                        Content::Grammar(slp) => {
                            charge.account().check(2 * slp.bytes_to_map())?;
                            *slp = filtered(slp, &|word| Some(word).filter(counts))?;
                        }
                        Content::Tokens(words, _) => words.retain(counts),
                        _ => {}
                    }
                }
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
        Ok(Some(match &*content {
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
    fn keys(
        &self,
        unit: Unit,
        tokens: &Dictionary,
        charge: &Charge,
    ) -> Result<(Vec<Symbol>, Dictionary)> {
        let (mut images, mut keys, for_keys) =
            (Vec::new(), Dictionary::new(), charge.account().open());
        memory::reserve(&mut images, tokens.len(), charge)?;
        let (mut cutter, mut batch, mut ends) = (Keys::new(self.clone()), Vec::new(), vec![0]);
        for symbol in (0..tokens.len()).map(|number| Symbol(number as u32)) {
            let (spelled, _held);
            let token = match (tokens.token(symbol), tokens.token_len(symbol).unwrap_or(0)) {
                (Some(token), _) => token,
                (None, len) if len > MAX_LINE as u64 => return Err(Cause::LongToken(unit)),
                (None, len) => {
                    _held = memory::hold(charge.account(), 3 * len)?;
                    spelled = Vec::from_iter(tokens.bytes_of(symbol));
                    &spelled
                }
            };
            batch.extend_from_slice(cutter.of(token));
            ends.push(batch.len());
            if batch.len() + ends.len() >= CHUNK / 8 || symbol.0 as usize + 1 == tokens.len() {
                let all = ends.windows(2).map(|two| &batch[two[0]..two[1]]);
                memory::intern_all(&mut keys, all, &mut images, &for_keys)?;
                batch.clear();
                ends.truncate(1);
            }
        }
        drop(for_keys);
        charge.add(keys.bytes())?;
        Ok((images, keys))
    }
}

/// Finds what is compared of each token, in buffers that serve them all.
pub(crate) struct Keys {
    ignore: Ignore,
    masked: Vec<Range<usize>>,
    key: Vec<u8>,
}

impl Keys {
    pub(crate) fn new(ignore: Ignore) -> Self {
        Self { ignore, masked: Vec::new(), key: Vec::new() }
    }

    pub(crate) fn of<'k>(&'k mut self, token: &'k [u8]) -> &'k [u8] {
        let Self { ignore: Ignore { case, masks, spaces }, masked, key } = self;
        // An exact line keeps its carriage return, and has a line feed if the file lacks one there.
        let body = token.strip_suffix(b"\n").unwrap_or(token);
        let (body, ending) = token.split_at(body.strip_suffix(b"\r").unwrap_or(body).len());
        masks.iter().for_each(|mask| mask.find(body, masked));
        // The usual mask is a time at the start, which leaves nothing to copy.
        if let ([Range { start: 0, end }], false, Spaces::Kept) = (&masked[..], *case, *spaces) {
            let rest = &token[*end..];
            masked.clear();
            return rest;
        }
        masked.sort_unstable_by_key(|range| range.start);
        key.clear();
        let mut done = 0;
        for range in masked.drain(..) {
            key.extend_from_slice(&body[done..range.start.max(done)]);
            done = done.max(range.end);
        }
        key.extend_from_slice(&body[done..]);
        key.extend(ending.iter().filter(|&&byte| byte != b'\r' || *spaces == Spaces::Kept));
        let is_space = |byte: &u8| matches!(byte, b' ' | b'\t'..=b'\r');
        while *spaces >= Spaces::Trailing && key.pop_if(|byte| is_space(byte)).is_some() {}
        if *spaces >= Spaces::Amount {
            key.iter_mut().filter(|byte| is_space(byte)).for_each(|byte| *byte = b' ');
            key.dedup_by(|x, y| *x == b' ' && *y == b' ');
            key.retain(|&byte| byte != b' ' || *spaces != Spaces::All);
        }
        if *case {
            fold(key);
        }
        key
    }
}

/// Puts text in capitals, and leaves stray bytes as they are.
pub(crate) fn fold(text: &mut Vec<u8>) {
    if text.is_ascii() {
        return text.make_ascii_uppercase();
    }
    let capitals = |chunk: std::str::Utf8Chunk<'_>| {
        [String::from_iter(chunk.valid().chars().map(capital)).as_bytes(), chunk.invalid()].concat()
    };
    *text = text.utf8_chunks().flat_map(capitals).collect();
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
