//! One string in letters, expanded or compressed when an engine first asks.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use dist_tables::Letter;
use slp_compress::Scheme;
use slp_core::{Slp, Symbol};

use super::grammar::{compressed, expand, renumbered};
use super::histogram::{Histogram, SymbolMap, histogram};
use super::input::Content;
use crate::budget::{Budget, Charged, for_both, lock};
use crate::terms::Error;

/// How one input's symbols become letters.
#[derive(Debug)]
pub(super) struct Translation {
    /// `None` if each symbol is the number of its letter.
    pub(super) letters: Option<SymbolMap<Letter>>,
    pub(super) histogram: Histogram,
}

/// A form of a string that is made when it is first asked for.
#[derive(Debug)]
struct Form<T> {
    made: OnceLock<Charged<T>>,
    /// Held while making it, so that two pairs of a matrix do not both do that. The making must not
    /// wait for other threads, or its own could pick up a task that wants this lock.
    turn: Mutex<()>,
}

impl<T> Default for Form<T> {
    fn default() -> Self {
        Self { made: OnceLock::new(), turn: Mutex::default() }
    }
}

impl<T> Form<T> {
    fn get(&self, make: impl FnOnce() -> Result<Charged<T>, Error>) -> Result<&T, Error> {
        if let Some(made) = self.made.get() {
            return Ok(made);
        }
        let _turn = lock(&self.turn);
        match self.made.get() {
            Some(made) => Ok(made),
            None => make().map(|made| &**self.made.get_or_init(|| made)),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Text<'a> {
    content: Content<'a>,
    translation: Arc<Charged<Translation>>,
    len: u64,
    letters: usize,
    plain: Arc<Form<Vec<Letter>>>,
    grammar: Arc<Form<Slp>>,
}

impl<'a> Text<'a> {
    pub(super) fn new(
        content: Content<'a>,
        translation: Charged<Translation>,
        letters: usize,
    ) -> Self {
        let len = translation.histogram.iter().map(|entry| entry.1).sum();
        let (plain, grammar) = Default::default();
        Self { content, translation: Arc::new(translation), len, letters, plain, grammar }
    }

    /// Symbols that are the numbers of their letters, of which there are so many.
    pub(crate) fn of_letters(
        content: Content<'a>,
        letters: usize,
        budget: &Budget,
    ) -> Result<Self, Error> {
        const TASK: &str = "numbering the symbols";
        let kept = budget.open(TASK);
        let counts = histogram(content, &kept, budget.open(TASK), budget)?;
        let listed = counts.into_iter().map(|(symbol, count)| (Letter(symbol.0), count)).collect();
        let translation = Translation { letters: None, histogram: Histogram::Listed(listed) };
        Ok(Self::new(content, kept.by(translation), letters))
    }

    /// The same string for one problem of several. With `keep`, the forms that the problem makes stay for
    /// the others. Without, only a grammar that it came as does.
    pub(crate) fn share(&self, keep: bool) -> Self {
        match keep {
            true => self.clone(),
            false if self.is_compressed() => Self { plain: Arc::default(), ..self.clone() },
            false => Self { plain: Arc::default(), grammar: Arc::default(), ..self.clone() },
        }
    }

    /// A string that has the same `symbols` in another order.
    pub(crate) fn reordered<'s>(&self, symbols: &'s [Symbol]) -> Text<'s> {
        let (&Self { len, letters, .. }, (plain, grammar)) = (self, Default::default());
        let (content, translation) = (Content::Symbols(symbols), self.translation.clone());
        Text { content, translation, len, letters, plain, grammar }
    }

    pub(crate) fn content(&self) -> Content<'a> {
        self.content
    }

    pub(crate) fn letter(&self, symbol: Symbol) -> Letter {
        self.translation.letters.as_ref().map_or(Letter(symbol.0), |letters| letters.get(symbol))
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// The size of the alphabet that it shares with the other inputs.
    pub(crate) fn letters(&self) -> usize {
        self.letters
    }

    pub(crate) fn has(&self, letter: Letter) -> bool {
        self.count(letter) > 0
    }

    pub(crate) fn count(&self, letter: Letter) -> u64 {
        self.translation.histogram.count(letter)
    }

    /// The count of each letter up to the last that it has, if it keeps those in a table.
    pub(super) fn counts(&self) -> Option<&[u32]> {
        if let Histogram::Table(counts) = &self.translation.histogram { Some(counts) } else { None }
    }

    /// The letters that occur, and how often.
    pub(crate) fn histogram(&self) -> impl Iterator<Item = (Letter, u64)> {
        self.translation.histogram.iter()
    }

    /// The sum of `value` over its symbols.
    pub(crate) fn sum(&self, value: impl Fn(Letter) -> u64) -> u128 {
        self.histogram().map(|(letter, count)| u128::from(value(letter)) * u128::from(count)).sum()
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
        match (self.content, &self.translation.letters) {
            (Content::Symbols(symbols), None) => Some(bytemuck::cast_slice(symbols)),
            _ => self.plain.made.get().map(|plain| plain.as_slice()),
        }
    }

    /// Whether [`Self::grammar`] has nothing to compress.
    pub(crate) fn has_grammar(&self) -> bool {
        self.is_compressed() || self.grammar.made.get().is_some()
    }

    /// What [`Self::plain`] would add to the budget.
    pub(crate) fn bytes_to_expand(&self) -> u128 {
        let len = if self.plain_if_ready().is_some() { 0 } else { self.len };
        u128::from(len) * size_of::<Letter>() as u128
    }

    /// The whole string.
    pub(crate) fn plain(&self, budget: &Budget) -> Result<&[Letter], Error> {
        let make = || {
            let held = budget.hold("expanding the strings", self.bytes_to_expand())?;
            let mut all = Vec::with_capacity(self.len as usize);
            match self.content {
                Content::Chars(text) => all.extend(text.chars().map(|c| self.letter(c.into()))),
                Content::Grammar(slp) => {
                    expand(slp, |symbol| self.letter(symbol), &mut all, budget)?
                }
                _ => self.append(0..self.len, &mut all),
            }
            Ok(held.by(all))
        };
        self.plain_if_ready().map_or_else(|| self.plain.get(make).map(Vec::as_slice), Ok)
    }

    /// Two whole strings, which are expanded side by side.
    pub(crate) fn both_plain<'t>(
        texts: [&'t Self; 2],
        budget: &Budget,
    ) -> Result<[&'t [Letter]; 2], Error> {
        let unready = texts.iter().filter(|text| text.plain_if_ready().is_none());
        let symbols = unready.map(|text| u128::from(text.len)).sum();
        let [a, b] = for_both(texts, symbols, |text| text.plain(budget));
        Ok([a?, b?])
    }

    /// Makes it ready for [`Self::append`]. Only characters beyond ASCII must be expanded for that.
    pub(crate) fn prepare_parts(&self, budget: &Budget) -> Result<(), Error> {
        if matches!(self.content, Content::Chars(_)) {
            self.plain(budget).map(drop)
        } else {
            Ok(())
        }
    }

    /// Appends a part of the string, after [`Self::prepare_parts`].
    pub(crate) fn append(&self, range: Range<u64>, out: &mut Vec<Letter>) {
        let part = range.start as usize..range.end as usize;
        match self.content {
            Content::Bytes(bytes) if part.len() >= 1024 => {
                let table: [Letter; 256] = std::array::from_fn(|b| self.letter(Symbol(b as u32)));
                out.extend(bytes[part].iter().map(|&byte| table[usize::from(byte)]));
            }
            Content::Bytes(bytes) => out.extend(bytes[part].iter().map(|&b| self.letter(b.into()))),
            Content::Chars(_) => out.extend_from_slice(
                &self.plain_if_ready().expect("characters are expanded first")[part],
            ),
            Content::Symbols(symbols) => out.extend(symbols[part].iter().map(|&s| self.letter(s))),
            Content::Grammar(slp) => {
                let symbols = slp.slice(range).expect("the range is within the string");
                out.extend(symbols.map(|symbol| self.letter(symbol)));
            }
        }
    }

    /// A grammar whose symbols are the letters' numbers.
    pub(crate) fn grammar(&self, scheme: Scheme, budget: &Budget) -> Result<&Slp, Error> {
        let number = |symbol: Symbol| Symbol(self.letter(symbol).0);
        self.grammar.get(|| match self.content {
            Content::Grammar(slp) => renumbered(slp, number, budget),
            Content::Bytes(bytes) => {
                let table: [Symbol; 256] = std::array::from_fn(|byte| number(Symbol(byte as u32)));
                compressed(bytes.iter().map(|&b| table[usize::from(b)]), self.len, scheme, budget)
            }
            Content::Chars(text) => {
                compressed(text.chars().map(|c| number(c.into())), self.len, scheme, budget)
            }
            Content::Symbols(symbols) => {
                compressed(symbols.iter().copied().map(number), self.len, scheme, budget)
            }
        })
    }
}

/// The length of the longest, or 0.
pub(crate) fn longest(texts: &[Text<'_>]) -> u64 {
    texts.iter().map(Text::len).max().unwrap_or(0)
}
