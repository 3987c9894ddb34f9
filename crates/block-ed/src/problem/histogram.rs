//! Counts the symbols of a string, in memory that follows the string and not its largest symbol.

use dist_tables::Letter;
use rustc_hash::FxHashMap;
use slp_core::Symbol;

use super::input::Content;
use crate::budget::{Budget, Held};
use crate::terms::Error;

/// No table is longer.
const LONGEST_TABLE: usize = 1 << 24;

/// So many symbols are counted or numbered between looks at the clock.
pub(super) const STRIDE: usize = 1 << 16;

/// How often each letter occurs in a string.
#[derive(Debug)]
pub(super) enum Histogram {
    /// The letters that occur, in order.
    Listed(Vec<(Letter, u64)>),
    /// A count for each letter. For millions of distinct lines it takes a quarter of the room, and no sorting.
    Table(Vec<u32>),
}

impl Histogram {
    /// Of fewer than 2^32 symbols that are the numbers of their letters. It is added to `kept`.
    pub(super) fn table(
        symbols: &[Symbol],
        letters: usize,
        kept: &Held,
        budget: &Budget,
    ) -> Result<Self, Error> {
        kept.add((letters * size_of::<u32>()) as u128)?;
        let mut counts = vec![0; letters];
        for part in symbols.chunks(STRIDE) {
            budget.advance(0)?;
            for &symbol in part {
                let Some(count) = counts.get_mut(symbol.0 as usize) else {
                    return Err(Error::UnknownSymbol(symbol));
                };
                *count += 1;
            }
        }
        Ok(Self::Table(counts))
    }

    pub(super) fn count(&self, letter: Letter) -> u64 {
        match self {
            Self::Listed(all) => {
                all.binary_search_by_key(&letter, |own| own.0).map_or(0, |at| all[at].1)
            }
            Self::Table(counts) => counts.get(letter.index()).map_or(0, |&count| count.into()),
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Letter, u64)> {
        let (listed, table): (&[_], &[u32]) = match self {
            Self::Listed(all) => (all, &[]),
            Self::Table(counts) => (&[], counts),
        };
        let counted = table.iter().enumerate().filter(|(_, count)| **count > 0);
        listed.iter().copied().chain(counted.map(|(at, &count)| (Letter(at as u32), count.into())))
    }
}

/// A value for each symbol: in a table for small numbers, and in a hash map for the others.
#[derive(Debug, Default)]
pub(super) struct SymbolMap<T> {
    small: Vec<T>,
    large: FxHashMap<Symbol, T>,
    /// The table grows up to this length.
    longest: usize,
}

impl<T: Copy + Default> SymbolMap<T> {
    /// A map whose table is worth its length only beside so many look-ups.
    pub(super) fn for_uses(uses: u64) -> Self {
        let longest = uses.saturating_mul(2).clamp(256, LONGEST_TABLE as u64) as usize;
        Self { longest, ..Self::default() }
    }

    /// The symbol's value. What the map grows by is added to `held`.
    #[inline(always)]
    pub(super) fn entry(&mut self, symbol: Symbol, held: &Held) -> Result<&mut T, Error> {
        let index = symbol.0 as usize;
        if index < self.small.len() { Ok(&mut self.small[index]) } else { self.grow(symbol, held) }
    }

    #[cold]
    fn grow(&mut self, symbol: Symbol, held: &Held) -> Result<&mut T, Error> {
        let index = symbol.0 as usize;
        if index >= self.longest {
            if self.large.len() == self.large.capacity() {
                // The new table is twice the old, and both are there while it moves.
                held.add((3 * (self.large.len() + 4) * (size_of::<(Symbol, T)>() + 1)) as u128)?;
            }
            return Ok(self.large.entry(symbol).or_default());
        }
        let len = (index + 1).max(self.small.len() * 5 / 4).max(128).min(self.longest);
        held.add(((len - self.small.len()) * size_of::<T>()) as u128)?;
        self.small.reserve_exact(len - self.small.len());
        self.small.resize(len, T::default());
        Ok(&mut self.small[index])
    }

    #[inline]
    pub(super) fn get(&self, symbol: Symbol) -> T {
        let found = self.small.get(symbol.0 as usize).or_else(|| self.large.get(&symbol));
        found.copied().unwrap_or_default()
    }
}

/// The symbols that occur, in order, and how often. They are added to `kept`, and `scratch` is for
/// the counting.
pub(super) fn histogram(
    content: Content<'_>,
    kept: &Held,
    scratch: Held,
    budget: &Budget,
) -> Result<Vec<(Symbol, u64)>, Error> {
    const ENTRY: u128 = size_of::<(Symbol, u64)>() as u128;
    let mut counts: SymbolMap<u64> = SymbolMap::for_uses(content.size());
    let mut count = |(symbol, number): (Symbol, usize)| {
        if number.is_multiple_of(STRIDE) {
            budget.advance(0)?;
        }
        counts.entry(symbol, &scratch).map(|count| *count += 1)
    };
    match content {
        Content::Grammar(slp) => {
            scratch.set(size_of::<u64>() as u128 * slp.rule_count() as u128)?;
            let terminals = slp.variables().filter(|&variable| slp.len_of(variable) == 1).count();
            kept.add(ENTRY * terminals.next_power_of_two() as u128)?;
            return Ok(slp.symbol_counts());
        }
        Content::Bytes(bytes) => counts.small = byte_counts(bytes),
        Content::Chars(text) => text.chars().map(Symbol::from).zip(1..).try_for_each(&mut count)?,
        Content::Symbols(symbols) => symbols.iter().copied().zip(1..).try_for_each(&mut count)?,
    }
    let distinct = counts.small.iter().filter(|&&count| count > 0).count() + counts.large.len();
    kept.add(ENTRY * distinct as u128)?;
    let mut all = Vec::with_capacity(distinct);
    all.extend((0..).map(Symbol).zip(counts.small).filter(|&(_, count)| count > 0));
    all.extend(counts.large);
    all.sort_unstable();
    Ok(all)
}

fn byte_counts(bytes: &[u8]) -> Vec<u64> {
    // Four tables, so that equal neighbours do not wait for one counter.
    let mut tables = [[0_u64; 256]; 4];
    let (quads, rest) = bytes.as_chunks::<4>();
    for quad in quads {
        for (table, &byte) in tables.iter_mut().zip(quad) {
            table[usize::from(byte)] += 1;
        }
    }
    rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    (0..256).map(|byte| tables.iter().map(|table| table[byte]).sum()).collect()
}
