//! A string that is read at any place, and compared with itself.

use std::borrow::Cow;

use dist_tables::Letter;
use slp_core::{Extensions, Slp, Symbol};

use crate::problem::{Content, turned_round};

/// A grammar is expanded in blocks of this length, and each place that is read keeps so many.
const BLOCK: u64 = 64;
const SLOTS: usize = 4;

/// A comparison that goes on for longer may use an index.
const SHORT: u64 = 256;

/// Building one is worth expanding so many symbols for each rule, and takes up to so many bytes.
const INDEX_PRICE: u64 = 400;
pub(super) const INDEX_BYTES: u128 = 3000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Forwards,
    Backwards,
}

#[derive(Clone)]
pub(super) enum Tape<'a> {
    Letters(&'a [Letter]),
    Bytes(&'a [u8]),
    Symbols(Cow<'a, [Symbol]>),
    Rules(Box<Rules>),
}

#[derive(Clone)]
pub(super) struct Rules {
    slp: Slp,
    /// For each of two places, some blocks with their numbers.
    blocks: [[(u64, Vec<Symbol>); SLOTS]; 2],
    /// What long comparisons have read so far.
    expanded: u64,
    indexes: [Option<Extensions>; 2],
    may_index: bool,
}

impl<'a> Tape<'a> {
    pub(super) fn of(content: Content<'a>) -> Self {
        match content {
            Content::Bytes(bytes) => Self::Bytes(bytes),
            Content::Chars(text) => Self::Symbols(text.chars().map(Symbol::from).collect()),
            Content::Symbols(symbols) => Self::Symbols(symbols.into()),
            Content::Grammar(slp) => Self::rules(slp.clone(), true),
        }
    }

    /// Unless it `may_index`, very long comparisons stop short.
    pub(super) fn rules(slp: Slp, may_index: bool) -> Self {
        let (blocks, expanded, indexes) = Default::default();
        Self::Rules(Box::new(Rules { slp, blocks, expanded, indexes, may_index }))
    }

    /// The symbol at `position`. Reads for the same `place`, 0 or 1, should be near one another.
    #[inline(always)]
    pub(super) fn at(&mut self, place: usize, position: u64) -> Letter {
        Letter(match self {
            Self::Letters(letters) => letters[position as usize].0,
            Self::Bytes(bytes) => bytes[position as usize].into(),
            Self::Symbols(symbols) => symbols[position as usize].0,
            Self::Rules(rules) => rules.at(place, position),
        })
    }

    /// How many symbols after, or before, `start` equal those `shift` further on, up to `most`.
    #[inline]
    pub(super) fn agree(&mut self, start: u64, shift: u64, most: u64, way: Way) -> u64 {
        for count in 0..most {
            if let (Self::Rules(rules), SHORT..) = (&mut *self, count) {
                rules.expanded += 1;
                if rules.expanded > INDEX_PRICE * rules.slp.rule_count() as u64 {
                    return rules.indexed(start, shift, way).unwrap_or(count).min(most);
                }
            }
            let position = if way == Way::Forwards { start + count } else { start - count - 1 };
            if self.at(0, position) != self.at(1, position + shift) {
                return count;
            }
        }
        most
    }
}

impl Rules {
    fn at(&mut self, place: usize, position: u64) -> u32 {
        let number = position / BLOCK;
        let (known, symbols) = &mut self.blocks[place][number as usize % SLOTS];
        if *known != number || symbols.is_empty() {
            let range = number * BLOCK..self.slp.len().min((number + 1) * BLOCK);
            symbols.clear();
            if let Ok(block) = self.slp.slice(range) {
                symbols.extend(block);
            }
            *known = number;
        }
        symbols[(position % BLOCK) as usize].0
    }

    #[cold]
    fn indexed(&mut self, start: u64, shift: u64, way: Way) -> Option<u64> {
        let (index, len) = (&mut self.indexes[way as usize], self.slp.len());
        if index.is_none() && self.may_index {
            let slp = if way == Way::Forwards {
                Some(self.slp.clone())
            } else {
                turned_round(&self.slp).ok()
            };
            *index = slp.and_then(|slp| Extensions::new(&slp, &slp).ok());
            self.may_index = index.is_some();
        }
        let first = if way == Way::Forwards { start } else { len - start - shift };
        Some(index.as_mut()?.common(first, first + shift))
    }
}
