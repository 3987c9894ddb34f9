//! The two strings as the tidying of a script reads them: at any place, and compared with themselves.

use std::borrow::Cow;
use std::ops::Add;

use dist_tables::{Costs, Letter, Weight};
use slp_core::{Extensions, Slp, Symbol};

use crate::problem::{Content, Weights};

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
            let slp = if way == Way::Forwards { self.slp.clone() } else { self.slp.reversed() };
            *index = Extensions::new(&slp, &slp).ok();
            self.may_index = index.is_some();
        }
        let first = if way == Way::Forwards { start } else { len - start - shift };
        Some(index.as_mut()?.common(first, first + shift))
    }
}

/// A is side 0, and B is side 1.
pub(super) trait Sides {
    /// A difference of weights. Its default is none.
    type Extra: Copy + Default + PartialEq + Add<Output = Self::Extra>;

    /// As [`Tape::at`].
    fn at(&mut self, side: usize, place: usize, position: u64) -> Letter;

    /// As [`Tape::agree`].
    fn agree(&mut self, side: usize, start: u64, shift: u64, most: u64, way: Way) -> u64;

    /// What a path gains in weight if a side pairs the first letter with `partner` and drops the second, and not
    /// the other way round.
    fn of_swap(&self, side: usize, letters: [Letter; 2], partner: Letter) -> Self::Extra;
}

#[inline(always)]
fn of_swap<W: Weight>(
    costs: &Costs<W>,
    side: usize,
    [kept, dropped]: [Letter; 2],
    partner: Letter,
) -> W {
    match side {
        0 => {
            (costs.replace(kept, partner) + costs.delete(dropped))
                - (costs.replace(dropped, partner) + costs.delete(kept))
        }
        _ => {
            (costs.replace(partner, kept) + costs.insert(dropped))
                - (costs.replace(partner, dropped) + costs.insert(kept))
        }
    }
}

/// A weight in either arithmetic. The other stays 0.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Either(i128, f64);

impl Add for Either {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

/// Strings in any form.
#[derive(Clone)]
pub(super) struct Tapes<'a>(pub(super) [Tape<'a>; 2], pub(super) &'a Weights);

impl Sides for Tapes<'_> {
    type Extra = Either;

    #[inline(always)]
    fn at(&mut self, side: usize, place: usize, position: u64) -> Letter {
        self.0[side].at(place, position)
    }

    #[inline]
    fn agree(&mut self, side: usize, start: u64, shift: u64, most: u64, way: Way) -> u64 {
        self.0[side].agree(start, shift, most, way)
    }

    #[inline]
    fn of_swap(&self, side: usize, letters: [Letter; 2], partner: Letter) -> Self::Extra {
        match self.1 {
            Weights::Exact(exact) => {
                Either(of_swap(&exact.costs, side, letters, partner).into(), 0.0)
            }
            Weights::Float(costs) => Either(0, of_swap(costs, side, letters, partner)),
        }
    }
}

/// Short strings, whose bytes are their letters.
pub(super) struct Bytes<'a>(pub(super) [&'a [u8]; 2], pub(super) &'a Costs<i64>);

impl Sides for Bytes<'_> {
    type Extra = i64;

    #[inline(always)]
    fn at(&mut self, side: usize, _: usize, position: u64) -> Letter {
        Letter(self.0[side][position as usize].into())
    }

    #[inline(always)]
    fn agree(&mut self, side: usize, start: u64, shift: u64, most: u64, way: Way) -> u64 {
        let bytes = self.0[side];
        let differs = |&count: &u64| {
            let position = if way == Way::Forwards { start + count } else { start - count - 1 };
            bytes[position as usize] != bytes[(position + shift) as usize]
        };
        (0..most).find(differs).unwrap_or(most)
    }

    #[inline(always)]
    fn of_swap(&self, side: usize, letters: [Letter; 2], partner: Letter) -> Self::Extra {
        of_swap(self.1, side, letters, partner)
    }
}
