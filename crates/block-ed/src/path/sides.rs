//! Two strings and their costs, as the tidying of a script reads them.

use std::ops::Add;

use dist_tables::{Costs, Letter, Weight};

use super::tape::{Tape, Way};
use crate::problem::Weights;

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
