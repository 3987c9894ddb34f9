//! The hash table of a dictionary.
//!
//! With millions of tokens, each look-up waits for memory. Unlike a library's table, this one can fetch the slots of
//! many look-ups at once, and it grows without reading the tokens. That makes numbering them five times faster.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::{Error, Symbol};

/// Linear probing, with at most three slots in four taken.
#[derive(Clone, Default)]
pub(crate) struct Index {
    /// Each is 0, or a hash above its symbol plus 1. Hashes rise with the slots, but for collisions.
    slots: Vec<u64>,
    len: usize,
}

#[inline]
pub(crate) fn hash(token: &[u8]) -> u32 {
    let wide = FxBuildHasher.hash_one(token);
    (wide ^ wide >> 32) as u32
}

fn slots_for(symbols: usize) -> usize {
    (4 * symbols).div_ceil(3).next_power_of_two().max(4)
}

impl Index {
    pub(crate) fn bytes(&self) -> u64 {
        size_of_val(&*self.slots) as u64
    }

    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 32) as usize
    }

    /// Brings the slots of these hashes into the cache.
    #[inline]
    pub(crate) fn fetch(&self, hashes: &[u32]) {
        // A probe often runs on into the next cache line.
        let slot = |at: usize| self.slots.get(at).copied().unwrap_or(0);
        let homes = hashes.iter().map(|&hash| self.home(hash));
        std::hint::black_box(homes.fold(0, |all, home| all ^ slot(home) ^ slot(home + 7)));
    }

    #[inline(always)]
    pub(crate) fn find(&self, hash: u32, is_it: impl Fn(Symbol) -> bool) -> Option<Symbol> {
        let mut at = self.home(hash);
        while let &slot @ 1.. = self.slots.get(at)? {
            let symbol = Symbol(slot as u32 - 1);
            if (slot >> 32) as u32 == hash && is_it(symbol) {
                return Some(symbol);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        None
    }

    /// The bytes of the larger table that so many `more` symbols need, or 0.
    #[inline]
    pub(crate) fn growth(&self, more: usize) -> u64 {
        let fits = 4 * (self.len + more) <= 3 * self.slots.len();
        if fits { 0 } else { (slots_for(self.len + more) * size_of::<u64>()) as u64 }
    }

    #[cold]
    pub(crate) fn grow(&mut self, more: usize) -> Result<(), Error> {
        let (mut slots, len) = (Vec::new(), slots_for(self.len + more));
        slots.try_reserve_exact(len).map_err(|_| Error::OutOfMemory)?;
        slots.resize(len, 0);
        let old = std::mem::replace(&mut self.slots, slots);
        old.into_iter().filter(|&slot| slot != 0).for_each(|slot| self.place(slot));
        Ok(())
    }

    /// The table of these tokens, which all differ.
    pub(crate) fn of<'t>(tokens: impl ExactSizeIterator<Item = (Symbol, &'t [u8])>) -> Self {
        let slots = if tokens.len() == 0 { 0 } else { slots_for(tokens.len()) };
        let mut index = Self { slots: vec![0; slots], len: 0 };
        tokens.for_each(|(symbol, token)| index.insert(hash(token), symbol));
        index
    }

    /// There is room, and the symbol is below `u32::MAX`.
    #[inline]
    pub(crate) fn insert(&mut self, hash: u32, symbol: Symbol) {
        self.len += 1;
        self.place(u64::from(hash) << 32 | u64::from(symbol.0 + 1));
    }

    #[inline]
    fn place(&mut self, slot: u64) {
        let mut at = self.home((slot >> 32) as u32);
        while self.slots[at] != 0 {
            at = (at + 1) & (self.slots.len() - 1);
        }
        self.slots[at] = slot;
    }
}
