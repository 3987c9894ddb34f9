//! An input, once it is read.

use std::ffi::OsStr;
use std::ops::Range;

use block_ed::{Alphabet, Input, Scheme, Slp, Symbol, Unit};

use super::Format;
use super::budget::{Budget, Share};
use super::sink::pump;
use super::text::Text;
use super::units::Collector;
use crate::failure::{Failure, Result};
use crate::output;

/// A string, in the most compact form that its file allows.
#[derive(Debug)]
pub(crate) enum Content {
    Bytes(Vec<u8>),
    Chars(String),
    /// Words or lines.
    Tokens(Vec<Symbol>, Alphabet),
    Grammar(Slp),
}

impl Content {
    pub(crate) fn input(&self) -> Input<'_> {
        match self {
            Self::Bytes(bytes) => bytes.into(),
            Self::Chars(text) => text.into(),
            Self::Tokens(symbols, alphabet) => Input::symbols(symbols, alphabet.clone()),
            Self::Grammar(slp) => slp.into(),
        }
    }

    pub(crate) fn len(&self) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::Chars(text) => text.chars().count() as u64,
            Self::Tokens(symbols, _) => symbols.len() as u64,
            Self::Grammar(slp) => slp.len(),
        }
    }

    pub(crate) fn alphabet(&self) -> Alphabet {
        match self {
            Self::Bytes(_) => Alphabet::bytes(),
            Self::Chars(_) => Alphabet::chars(),
            Self::Tokens(_, alphabet) => alphabet.clone(),
            Self::Grammar(slp) => slp.alphabet().clone(),
        }
    }

    /// Whether some symbol is spelled like this.
    pub(crate) fn holds(&self, spelling: &str) -> bool {
        let (alphabet, mut spelled) = (self.alphabet(), Vec::new());
        let is_it = |symbol: Symbol| {
            spelled.clear();
            alphabet.spell(symbol, &mut spelled);
            spelled == spelling.as_bytes()
        };
        match self {
            Self::Grammar(slp) => slp.symbol_counts().into_iter().map(|count| count.0).any(is_it),
            _ => self.slice(0..self.len()).into_iter().flatten().any(is_it),
        }
    }

    pub(crate) fn slice(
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

/// How a string was stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) format: Format,
    pub(crate) compression: Option<&'static str>,
    /// The encoding, if it is not UTF-8.
    pub(crate) encoding: Option<&'static str>,
    /// Whether the file gave a grammar, which no scheme had a part in.
    pub(crate) is_grammar: bool,
}

impl Layout {
    pub(super) fn of(format: Format) -> Self {
        Self { format, compression: None, encoding: None, is_grammar: false }
    }
}

/// A string, and where it came from.
#[derive(Debug)]
pub(crate) struct Loaded {
    pub(crate) name: String,
    pub(crate) layout: Layout,
    pub(crate) content: Content,
    /// How many records the file has, if its format has any.
    pub(crate) records: Option<u64>,
    /// Whether letters were upper-cased.
    pub(crate) is_folded: bool,
    /// Whether NUL bytes, and not an option, made it binary.
    pub(super) holds_nul: bool,
    /// Keeps the content counted against the budget.
    pub(super) _share: Share,
}

impl Loaded {
    /// A string from the command line, exactly as it is.
    pub(crate) fn literal(name: &str, text: &OsStr, unit: Option<Unit>) -> Result<Self> {
        let content = match (unit, text.to_str()) {
            (Some(Unit::Byte), _) => Content::Bytes(text.as_encoded_bytes().to_vec()),
            (Some(unit @ (Unit::Word | Unit::Line)), Some(text)) => {
                let mut collector = Collector::new(unit, false, &Budget::default());
                pump(text.as_bytes(), &mut Text::new(&mut collector))?;
                collector.into_content()?.0
            }
            (_, Some(text)) => Content::Chars(text.to_owned()),
            (_, None) => {
                let failure = Failure::invalid("its encoding is not UTF-8").at(name);
                return Err(failure.hint("compare bytes with --unit byte"));
            }
        };
        let layout = Layout::of(Format::Text);
        let name = name.to_owned();
        Ok(Self {
            name,
            layout,
            content,
            records: None,
            is_folded: false,
            holds_nul: false,
            _share: Budget::default().share(),
        })
    }

    /// If this was found to be binary, says that `subject` is read as bytes, and returns true.
    pub(crate) fn remark_if_binary(&self, subject: &str) -> bool {
        if self.holds_nul {
            let name = &self.name;
            output::remark(format!("note: {name} holds NUL bytes, so {subject} is read as bytes"));
        }
        self.holds_nul
    }

    /// The grammar that was read, or else the one that `scheme` finds.
    pub(crate) fn grammar(&self, scheme: Scheme) -> Result<Slp> {
        block_ed::compress(self.content.input(), scheme)
            .map_err(|error| Failure::from(error).at(&self.name))
    }
}
