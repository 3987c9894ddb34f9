use std::fmt;
use std::sync::Arc;

use crate::{Dictionary, MAX_LINE, Symbol};

/// How much text one symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// A byte.
    Byte,
    /// A Unicode scalar value.
    Char,
    /// A stretch between white space.
    Word,
    /// A line, without its ending.
    Line,
}

impl Unit {
    /// Every unit.
    pub const ALL: &[Self] = &[Self::Byte, Self::Char, Self::Word, Self::Line];

    /// The name by which it prints.
    pub fn name(self) -> &'static str {
        match self {
            Self::Byte => "byte",
            Self::Char => "char",
            Self::Word => "word",
            Self::Line => "line",
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What symbols mean. Clones share one dictionary, so they are cheap.
///
/// ```
/// use slp_core::{Alphabet, Dictionary, Unit};
///
/// let mut dictionary = Dictionary::new();
/// let open = dictionary.intern(b"open")?;
/// let mut text = Vec::new();
/// Alphabet::tokens(Unit::Word, dictionary).spell(open, &mut text);
/// Alphabet::chars().spell('é'.into(), &mut text);
/// assert_eq!(text, "opené".as_bytes());
/// # Ok::<(), slp_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet(Kind);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Bytes,
    Chars,
    Ids,
    Tokens(Unit, Arc<Dictionary>),
}

impl Alphabet {
    /// A symbol is a byte's value.
    #[inline]
    pub fn bytes() -> Self {
        Self(Kind::Bytes)
    }

    /// A symbol is a Unicode code point.
    #[inline]
    pub fn chars() -> Self {
        Self(Kind::Chars)
    }

    /// Symbols are the caller's own numbers.
    pub fn ids() -> Self {
        Self(Kind::Ids)
    }

    /// A symbol is a token of `dictionary`, and each token is one `unit` of text.
    pub fn tokens(unit: Unit, dictionary: Dictionary) -> Self {
        Self(Kind::Tokens(unit, Arc::new(dictionary)))
    }

    /// How much text a symbol stands for, or `None` for [`ids`](Self::ids).
    #[inline]
    pub fn unit(&self) -> Option<Unit> {
        match self.0 {
            Kind::Bytes => Some(Unit::Byte),
            Kind::Chars => Some(Unit::Char),
            Kind::Ids => None,
            Kind::Tokens(unit, _) => Some(unit),
        }
    }

    /// The dictionary of an alphabet of [`tokens`](Self::tokens).
    #[inline]
    pub fn dictionary(&self) -> Option<&Dictionary> {
        match &self.0 {
            Kind::Tokens(_, dictionary) => Some(dictionary),
            _ => None,
        }
    }

    /// The same by value, to add tokens to. It is copied if another alphabet shares it.
    ///
    /// ```
    /// use slp_core::{Alphabet, Dictionary, Unit};
    ///
    /// assert_eq!(Alphabet::tokens(Unit::Line, Dictionary::new()).into_dictionary(), Some(Dictionary::new()));
    /// ```
    pub fn into_dictionary(self) -> Option<Dictionary> {
        match self.0 {
            Kind::Tokens(_, dictionary) => Some(Arc::unwrap_or_clone(dictionary)),
            _ => None,
        }
    }

    /// Whether `symbol` has a meaning here.
    #[inline]
    pub fn contains(&self, symbol: Symbol) -> bool {
        match &self.0 {
            Kind::Bytes => u8::try_from(symbol.0).is_ok(),
            Kind::Chars => char::from_u32(symbol.0).is_some(),
            Kind::Ids => true,
            Kind::Tokens(_, dictionary) => (symbol.0 as usize) < dictionary.len(),
        }
    }

    /// Appends the text of `symbol`, with no separator: the byte, the character in UTF-8, the
    /// token, or the id in decimal. A symbol outside the alphabet is spelled U+FFFD, and a token that
    /// [stays rules](Dictionary::token) is cut off after [`MAX_LINE`] bytes.
    #[inline]
    pub fn spell(&self, symbol: Symbol, out: &mut Vec<u8>) {
        const UNKNOWN: &[u8] = "\u{FFFD}".as_bytes();
        match &self.0 {
            Kind::Bytes => match u8::try_from(symbol.0) {
                Ok(byte) => out.push(byte),
                Err(_) => out.extend_from_slice(UNKNOWN),
            },
            Kind::Chars => match char::from_u32(symbol.0) {
                Some(c) if c.is_ascii() => out.push(c as u8),
                Some(c) => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
                None => out.extend_from_slice(UNKNOWN),
            },
            Kind::Ids => out.extend_from_slice(symbol.0.to_string().as_bytes()),
            Kind::Tokens(_, dictionary) => match dictionary.token(symbol) {
                Some(token) => out.extend_from_slice(token),
                None if self.contains(symbol) => {
                    out.extend(dictionary.bytes_of(symbol).take(MAX_LINE))
                }
                None => out.extend_from_slice(UNKNOWN),
            },
        }
    }
}
