//! One string in letters, expanded or compressed when an engine first asks.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use dist_tables::Letter;
use slp_compress::Scheme;
use slp_core::{Alphabet, Slp, Symbol};

use crate::Error;
use crate::input::{Content, Input};
use crate::lettering::{Lettering, Translation};
use crate::meter::lock;

/// A grammar deeper than this for each bit of its length is rebalanced for walks that recurse.
const DEPTH_PER_BIT: usize = 3;

/// The grammar of a string that is not empty, with a depth that is logarithmic in its length.
pub(crate) fn shallow(slp: &Slp) -> Result<Slp, Error> {
    let is_deep = slp.depth() > DEPTH_PER_BIT * (slp.len().ilog2() as usize + 8);
    Ok(if is_deep { slp.balanced()? } else { slp.clone() })
}

#[derive(Debug, Default)]
struct Compressed {
    slp: OnceLock<Slp>,
    /// Held while compressing, so that two pairs of a matrix do not both do it.
    turn: Mutex<()>,
}

#[derive(Clone, Debug)]
pub(crate) struct Text<'a> {
    content: Content<'a>,
    translation: Arc<Translation>,
    len: u64,
    plain: Arc<OnceLock<Vec<Letter>>>,
    grammar: Arc<Compressed>,
}

impl<'a> Text<'a> {
    fn new(content: Content<'a>, translation: Translation) -> Self {
        let len = translation.counts.iter().sum();
        let (plain, grammar) = Default::default();
        Self { content, translation: Arc::new(translation), len, plain, grammar }
    }

    /// The same string for one job of several. With `keep`, the forms that the job makes stay for
    /// the others. Without, only a grammar that it came as does.
    pub(crate) fn share(&self, keep: bool) -> Self {
        match keep {
            true => self.clone(),
            false if self.is_compressed() => Self { plain: Arc::default(), ..self.clone() },
            false => Self { plain: Arc::default(), grammar: Arc::default(), ..self.clone() },
        }
    }

    pub(crate) fn content(&self) -> Content<'a> {
        self.content
    }

    pub(crate) fn letter(&self, symbol: Symbol) -> Letter {
        self.translation.letters.get(symbol)
    }

    /// The inputs over one alphabet.
    pub(crate) fn all(inputs: &[Input<'a>]) -> Result<(Lettering, Vec<Self>), Error> {
        let (lettering, translations) = Lettering::new(inputs)?;
        let texts = inputs.iter().zip(translations).map(|(input, t)| Self::new(input.content, t));
        Ok((lettering, texts.collect()))
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// How often each letter of the job occurs.
    pub(crate) fn counts(&self) -> &[u64] {
        &self.translation.counts
    }

    /// The letters that occur, and how often.
    pub(crate) fn census(&self) -> impl Iterator<Item = (Letter, u64)> {
        (0..).map(Letter).zip(self.counts().iter().copied()).filter(|&(_, count)| count > 0)
    }

    /// The sum of `value` over its symbols.
    pub(crate) fn sum(&self, value: impl Fn(Letter) -> u64) -> u128 {
        self.census().map(|(letter, count)| u128::from(value(letter)) * u128::from(count)).sum()
    }

    /// Whether it came as a grammar.
    pub(crate) fn is_compressed(&self) -> bool {
        matches!(self.content, Content::Grammar(_))
    }

    /// The size of the grammar that it came as.
    pub(crate) fn rules(&self) -> Option<usize> {
        match self.content {
            Content::Grammar(slp) => Some(slp.rule_count()),
            _ => None,
        }
    }

    /// The whole string, if it has been expanded.
    pub(crate) fn plain_if_ready(&self) -> Option<&[Letter]> {
        self.plain.get().map(Vec::as_slice)
    }

    /// The whole string. The caller has checked that it fits in memory.
    pub(crate) fn plain(&self) -> &[Letter] {
        self.plain.get_or_init(|| self.translated(|letter| letter))
    }

    /// Appends a part of the string. Only characters beyond ASCII make it expand the rest.
    pub(crate) fn append(&self, range: Range<u64>, out: &mut Vec<Letter>) {
        let letters = &self.translation.letters;
        let part = range.start as usize..range.end as usize;
        match self.content {
            Content::Bytes(bytes) if part.len() >= 1024 => {
                let table: [Letter; 256] = std::array::from_fn(|b| letters.get(Symbol(b as u32)));
                out.extend(bytes[part].iter().map(|&byte| table[usize::from(byte)]));
            }
            Content::Bytes(bytes) => out.extend(bytes[part].iter().map(|&b| letters.get(b.into()))),
            Content::Chars(_) => out.extend_from_slice(&self.plain()[part]),
            Content::Symbols(symbols) => out.extend(symbols[part].iter().map(|&s| letters.get(s))),
            Content::Grammar(slp) => {
                let symbols = slp.slice(range).expect("the range is within the string");
                out.extend(symbols.map(|symbol| letters.get(symbol)));
            }
        }
    }

    /// The bytes that [`Self::append`] will keep.
    pub(crate) fn bytes_to_slice(&self) -> u128 {
        let is_kept = matches!(self.content, Content::Chars(_));
        if is_kept { u128::from(self.len) * size_of::<Letter>() as u128 } else { 0 }
    }

    /// A grammar whose symbols are the letters' numbers.
    pub(crate) fn grammar(&self, scheme: Scheme) -> Result<&Slp, Error> {
        let _turn = lock(&self.grammar.turn);
        if let Some(grammar) = self.grammar.slp.get() {
            return Ok(grammar);
        }
        let grammar = match self.content {
            Content::Grammar(slp) => slp.map_symbols(
                |symbol| Symbol(self.translation.letters.get(symbol).0),
                Alphabet::ids(),
            ),
            _ => {
                slp_compress::compress(&self.translated(|l| Symbol(l.0)), Alphabet::ids(), scheme)?
            }
        };
        Ok(self.grammar.slp.get_or_init(|| grammar))
    }

    fn translated<T: Copy>(&self, wrap: impl Fn(Letter) -> T) -> Vec<T> {
        let letter = |symbol: Symbol| wrap(self.translation.letters.get(symbol));
        let mut all = Vec::with_capacity(self.len as usize);
        match self.content {
            Content::Bytes(bytes) => {
                let table: [T; 256] = std::array::from_fn(|byte| letter(Symbol(byte as u32)));
                all.extend(bytes.iter().map(|&byte| table[usize::from(byte)]));
            }
            Content::Chars(text) => all.extend(text.chars().map(|c| letter(c.into()))),
            Content::Symbols(symbols) => all.extend(symbols.iter().copied().map(letter)),
            Content::Grammar(slp) => all.extend(slp.symbols().map(letter)),
        }
        all
    }
}
