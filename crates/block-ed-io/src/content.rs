//! The symbols of a string.

use std::borrow::Cow;
use std::ops::Range;

use block_ed::{Alphabet, Input, Slp, Symbol};
use slp_core::{Builder, Rule, VarId};

use crate::error::{Cause, Result};

/// A string, in the most compact form that its file allows.
#[derive(Debug)]
#[non_exhaustive]
pub enum Content {
    /// Bytes.
    Bytes(Vec<u8>),
    /// Characters or residues.
    Chars(String),
    /// Words or lines.
    Tokens(Vec<Symbol>, Alphabet),
    /// Symbols of any unit: from a grammar file, or compressed as they were read.
    Grammar(Slp),
}

impl Content {
    /// The string, as a [`Comparer`](block_ed::Comparer) takes it.
    pub fn input(&self) -> Input<'_> {
        match self {
            Self::Bytes(bytes) => bytes.into(),
            Self::Chars(text) => text.into(),
            Self::Tokens(symbols, alphabet) => Input::symbols(symbols, alphabet.clone()),
            Self::Grammar(slp) => slp.into(),
        }
    }

    /// The number of symbols. Characters are counted at each call.
    pub fn len(&self) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::Chars(text) => text.chars().count() as u64,
            Self::Tokens(symbols, _) => symbols.len() as u64,
            Self::Grammar(slp) => slp.len(),
        }
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.as_bytes().map_or_else(|| self.len() == 0, <[u8]>::is_empty)
    }

    /// What the symbols mean.
    pub fn alphabet(&self) -> Alphabet {
        match self {
            Self::Bytes(_) => Alphabet::bytes(),
            Self::Chars(_) => Alphabet::chars(),
            Self::Tokens(_, alphabet) => alphabet.clone(),
            Self::Grammar(slp) => slp.alphabet().clone(),
        }
    }

    /// Bytes or characters as they are stored, if they are plain.
    pub(crate) fn as_bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Bytes(bytes) => Some(bytes),
            Self::Chars(text) => Some(text.as_bytes()),
            _ => None,
        }
    }

    /// The memory that it takes to make a copy with other symbols.
    pub(crate) fn copy_bytes(&self) -> u64 {
        match self {
            Self::Grammar(slp) => slp.bytes_to_map(),
            Self::Tokens(symbols, _) => size_of_val(&**symbols) as u64,
            _ => self.as_bytes().map_or(0, |bytes| bytes.len() as u64),
        }
    }

    /// About `len` first symbols, in which ASCII is itself.
    pub(crate) fn head(&self, len: usize) -> Cow<'_, [u8]> {
        match (self, self.as_bytes()) {
            (Self::Grammar(slp), _) => {
                slp.symbols().take(len).map(|symbol| symbol.0.min(0xFF) as u8).collect()
            }
            (_, bytes) => bytes.map_or(&[][..], |bytes| &bytes[..bytes.len().min(len)]).into(),
        }
    }

    /// Whether some symbol is spelled like this. It reads the string, or the rules of a grammar.
    ///
    /// ```
    /// let content = block_ed_io::Content::Chars("naïve".into());
    /// assert!(content.holds("ï") && !content.holds("i"));
    /// ```
    pub fn holds(&self, spelling: &str) -> bool {
        let (alphabet, mut spelled) = (self.alphabet(), Vec::new());
        let is_it = |symbol: Symbol| {
            spelled.clear();
            alphabet.spell(symbol, &mut spelled);
            spelled == spelling.as_bytes()
        };
        match self {
            Self::Grammar(slp) => slp.terminals().any(is_it),
            _ => self.slice(0..self.len()).into_iter().flatten().any(is_it),
        }
    }

    /// Its symbols spelled, with a space between words.
    ///
    /// ```
    /// assert_eq!(block_ed_io::Content::Chars("naïve".into()).text(), "naïve".as_bytes());
    /// ```
    pub fn text(&self) -> Vec<u8> {
        if let Some(bytes) = self.as_bytes() {
            return bytes.into();
        }
        let (alphabet, mut text) = (self.alphabet(), Vec::new());
        for symbol in self.slice(0..self.len()).into_iter().flatten() {
            text.extend((alphabet.dictionary().is_some() && !text.is_empty()).then_some(b' '));
            alphabet.spell(symbol, &mut text);
        }
        text
    }

    /// Moves the first `len` symbols to the end.
    ///
    /// ```
    /// let mut content = block_ed_io::Content::Chars("naïve".into());
    /// content.rotate(3)?;
    /// assert!(content.slice(0..5)?.eq("venaï".chars().map(Into::into)));
    /// # Ok::<(), slp_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the string is shorter, or a grammar would pass a limit.
    pub fn rotate(&mut self, len: u64) -> Result<(), slp_core::Error> {
        drop(self.slice(0..len)?);
        match self {
            Self::Bytes(bytes) => bytes.rotate_left(len as usize),
            Self::Chars(text) => {
                let (head, tail) =
                    text.split_at(text.chars().take(len as usize).map(char::len_utf8).sum());
                *text = [tail, head].concat();
            }
            Self::Tokens(symbols, _) => symbols.rotate_left(len as usize),
            Self::Grammar(slp) => {
                *slp = slp.substring(len..slp.len())?.concat(&slp.substring(0..len)?)?
            }
        }
        Ok(())
    }

    /// Streams the symbols in a range.
    ///
    /// # Errors
    /// If the range is reversed, or ends past the string.
    pub fn slice(
        &self,
        Range { start, end }: Range<u64>,
    ) -> Result<Box<dyn Iterator<Item = Symbol> + '_>, slp_core::Error> {
        let len = self.len();
        if start > end || end > len {
            return Err(slp_core::Error::BadRange { start, end, len });
        }
        let (from, to) = (start as usize, end as usize);
        Ok(match self {
            Self::Bytes(bytes) => Box::new(bytes[from..to].iter().copied().map(Symbol::from)),
            Self::Chars(text) => Box::new(text.chars().take(to).skip(from).map(Symbol::from)),
            Self::Tokens(symbols, _) => Box::new(symbols[from..to].iter().copied()),
            Self::Grammar(slp) => Box::new(slp.slice(start..end)?),
        })
    }
}

/// The grammar with each symbol's `image`, and without the symbols that have none.
pub(crate) fn filtered(slp: &Slp, image: &dyn Fn(Symbol) -> Option<Symbol>) -> Result<Slp> {
    let mut builder = Builder::with_capacity(slp.rule_count());
    let mut images: Vec<Option<VarId>> = Vec::with_capacity(slp.rule_count());
    for variable in slp.variables() {
        images.push(match slp.rule(variable) {
            Rule::Terminal(symbol) => image(symbol).map(|image| builder.terminal(image)),
            Rule::Pair(left, right) => builder
                .join(images[left.index()], images[right.index()])
                .map_err(|error| Cause::Build(error.into()))?,
        });
    }
    Ok(builder.finish(images.pop().flatten(), slp.alphabet().clone()))
}
