//! A cache from a leaf's symbols to its phrase, so that a repeat costs one look-up and not one
//! for each symbol. Its size is bounded, and the grammar does not depend on what it holds.

use slp_core::budget::Footprint;
use slp_core::{Error, Symbol};

use super::phrase::{Fingerprints, Phrase, Rules, mix};

const MIN_SLOTS: usize = 1 << 6;
const MAX_SLOTS: usize = 1 << 16;
/// The cache starts afresh when it has stored this many symbols for each slot.
const SYMBOLS_A_SLOT: usize = 16;

#[derive(Clone, Copy, Debug)]
struct Entry {
    phrase: Phrase,
    /// Where its symbols start in the arena.
    start: u32,
    /// More bits of the key, which spare most misses a visit to the arena.
    tag: u32,
}

#[derive(Debug, Default)]
pub(super) struct Leaves {
    slots: Vec<Option<Entry>>,
    arena: Vec<Symbol>,
}

impl Leaves {
    #[inline]
    pub(super) fn phrase(
        &mut self,
        symbols: &[Symbol],
        fingerprints: &Fingerprints,
        rules: &mut Rules,
    ) -> Result<Phrase, Error> {
        let key = key(symbols);
        let tag = (key >> 32) as u32;
        if let Some(Some(entry)) = self.slots.get(key as usize & self.slots.len().wrapping_sub(1))
            && entry.tag == tag
            && are_equal(&self.arena[entry.start as usize..][..entry.phrase.len as usize], symbols)
        {
            return Ok(entry.phrase);
        }
        let phrase = rules.leaf(symbols, fingerprints)?;
        if self.arena.len() >= SYMBOLS_A_SLOT * self.slots.len() {
            let slots = (4 * self.slots.len()).clamp(MIN_SLOTS, MAX_SLOTS);
            self.arena.clear();
            self.slots.clear();
            self.slots.resize(slots, None);
        }
        let slot = key as usize & (self.slots.len() - 1);
        self.slots[slot] = Some(Entry { phrase, start: self.arena.len() as u32, tag });
        self.arena.extend_from_slice(symbols);
        Ok(phrase)
    }

    /// The most heap bytes held while leaves of `symbols` symbols in all are looked up.
    pub(super) fn peak(&self, symbols: usize) -> u64 {
        let (mut slots, mut stored) = (self.slots.len(), self.arena.len() + symbols);
        while slots < MAX_SLOTS && stored >= SYMBOLS_A_SLOT * slots {
            stored -= SYMBOLS_A_SLOT * slots;
            slots = (4 * slots).max(MIN_SLOTS);
        }
        // A longer list of slots is made beside the one before it, which is a quarter as long.
        let moving = if slots > self.slots.len() { slots / 4 } else { 0 };
        ((slots + moving) * size_of::<Option<Entry>>()) as u64 + self.arena.peak(symbols)
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(&self.slots[..]) + size_of_val(&self.arena[..])
    }
}

/// Four lanes of sums, which the compiler vectorises. A collision costs only a miss.
#[inline]
fn key(symbols: &[Symbol]) -> u64 {
    let (groups, rest) = symbols.as_chunks::<4>();
    let step = |sum: u32, symbol: Symbol| (sum << 5).wrapping_add(sum) ^ symbol.0;
    let [a, b, c, d] = groups
        .iter()
        .fold([0; 4], |sums, group| std::array::from_fn(|lane| step(sums[lane], group[lane])));
    let a = rest.iter().copied().fold(a ^ symbols.len() as u32, step);
    mix(u64::from(a) << 32 | u64::from(b), u64::from(c) << 32 | u64::from(d))
}

/// Without an early exit, the comparison is vectorised.
#[inline]
fn are_equal(a: &[Symbol], b: &[Symbol]) -> bool {
    a.len() == b.len() && a.iter().zip(b).fold(0, |bits, (a, b)| bits | (a.0 ^ b.0)) == 0
}
