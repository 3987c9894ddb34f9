//! Moves the gaps of a script where that costs nothing.
//!
//! A script pairs the k-th letter that A keeps with the k-th that B keeps. A gap that moves across a
//! pair only swaps which of two letters its own string keeps there. So the two strings are handled apart,
//! a gap in one is no obstacle in the other, and equal pairs stay where they are among the pairs.

use std::ops::Range;

use dist_tables::Costs;

use super::edit::{Edit, Trail, push};
use super::gather::{Gatherer, is_gap};
use super::tape::{Bytes, Sides, Way};

/// A move swaps at most this many unequal letters, each of which takes a look at its partner.
const MOST_SWAPS: u32 = 1 << 16;

/// Where a gap goes among the places that cost the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lean {
    Left,
    /// Beside a gap of the other string, or else to the right, where a block of text tends to end.
    Natural,
}

#[derive(Clone, Copy)]
struct Gap {
    /// How many pairs come before it.
    pairs: u64,
    start: u64,
    len: u64,
}

impl Gap {
    fn moved_to(self, pairs: u64) -> Self {
        Self { pairs, start: self.start + pairs - self.pairs, ..self }
    }
}

/// The buffers, which serve any number of scripts.
#[derive(Clone, Default)]
pub(crate) struct Tidier {
    gaps: [Vec<Gap>; 2],
    spare: Vec<(Edit, u64)>,
    behind: Vec<Edit>,
}

impl Tidier {
    /// The most bytes that it takes for a run, with the run.
    pub(super) const BYTES_PER_RUN: u128 = 128;

    /// Tidies the whole script of two strings whose bytes are their letters.
    pub(crate) fn tidy_short(
        &mut self,
        trail: &mut Trail,
        strings: [&[u8]; 2],
        costs: &Costs<i64>,
        lean: Lean,
    ) {
        let (runs, sides) = (&mut trail.0, &mut Bytes(strings, costs));
        let count = |is_kind: fn(Edit) -> bool| runs.iter().filter(|run| is_kind(run.0)).count();
        let (gaps, replacements) = (count(is_gap), count(|edit| edit == Edit::Replace));
        if gaps > 0 {
            runs.reverse();
            // Under uniform costs a gap wins a cost back only from a replacement.
            if gaps > 1 && (replacements > 0 || !costs.is_uniform()) {
                self.gather(sides, runs, [0; 2]);
            }
            self.slide(sides, lean, runs, [0; 2]);
            runs.reverse();
        }
    }

    /// Joins and moves the gaps of `runs`, which start at `origin`.
    pub(super) fn tidy(
        &mut self,
        sides: &mut impl Sides,
        lean: Lean,
        runs: &mut Vec<(Edit, u64)>,
        origin: [u64; 2],
    ) {
        self.gather(sides, runs, origin);
        self.slide(sides, lean, runs, origin);
    }

    #[inline(never)]
    fn gather(&mut self, sides: &mut impl Sides, runs: &mut Vec<(Edit, u64)>, origin: [u64; 2]) {
        let Self { spare, behind, .. } = self;
        let end = Gatherer { sides, way: Way::Forwards, behind }.gather(runs, spare, origin);
        runs.reverse();
        Gatherer { sides, way: Way::Backwards, behind }.gather(runs, spare, end);
        runs.reverse();
    }

    #[inline(never)]
    fn slide(
        &mut self,
        sides: &mut impl Sides,
        lean: Lean,
        runs: &mut Vec<(Edit, u64)>,
        origin: [u64; 2],
    ) {
        let (Self { gaps, spare, .. }, mut at, mut pairs) = (self, origin, 0);
        gaps.iter_mut().for_each(Vec::clear);
        spare.clear();
        for &(edit, len) in &*runs {
            let side = usize::from(edit == Edit::Insert);
            if is_gap(edit) {
                gaps[side].push(Gap { pairs, start: at[side] + pairs, len });
                at[side] += len;
            } else {
                spare.push((edit, len));
                pairs += len;
            }
        }
        let mut slider = Slider { sides, lean, origin, gaps, passed: 0 };
        for side in 0..2 {
            slider.join(side, pairs);
        }
        for side in 0..2 {
            slider.lean(side);
        }
        slider.weave(spare, runs);
    }
}

struct Slider<'s, S> {
    sides: &'s mut S,
    lean: Lean,
    /// Where the runs start in each string.
    origin: [u64; 2],
    gaps: &'s mut [Vec<Gap>; 2],
    /// How many of the other string's gaps came before the last partner that was looked up.
    passed: usize,
}

impl<S: Sides> Slider<'_, S> {
    /// Joins each two gaps that can meet, and leaves all as far right as they go before `end` pairs.
    fn join(&mut self, side: usize, end: u64) {
        let (mut gaps, mut joined) = (std::mem::take(&mut self.gaps[side]), 0);
        self.passed = 0;
        for next in 0..gaps.len() {
            let mut gap = gaps[next];
            while let Some(last) = gaps[..joined].last_mut() {
                *last = last.moved_to(
                    last.pairs + self.reach(side, *last, last.pairs..gap.pairs, Way::Forwards),
                );
                // Looking from the far end finds an obstacle soonest.
                if last.pairs + self.reach(side, gap, last.pairs..gap.pairs, Way::Forwards)
                    < gap.pairs
                {
                    break;
                }
                gap = Gap { len: last.len + gap.len, ..*last };
                joined -= 1;
            }
            gaps[joined] = gap;
            joined += 1;
        }
        gaps.truncate(joined);
        if let Some(last) = gaps.last_mut().filter(|_| self.lean == Lean::Natural) {
            *last =
                last.moved_to(last.pairs + self.reach(side, *last, last.pairs..end, Way::Forwards));
        }
        self.gaps[side] = gaps;
    }

    fn lean(&mut self, side: usize) {
        let (mut gaps, mut free) = (std::mem::take(&mut self.gaps[side]), 0);
        self.passed = 0;
        for gap in &mut gaps {
            let goal = match self.lean {
                Lean::Left => Some(free),
                Lean::Natural => self.last_opposite(side, gap.pairs).map(|other| other.pairs),
            };
            if let Some(goal) = goal.filter(|&goal| goal >= free) {
                let reached = gap.pairs - self.reach(side, *gap, goal..gap.pairs, Way::Backwards);
                if self.lean == Lean::Left || reached == goal {
                    *gap = gap.moved_to(reached);
                }
            }
            free = gap.pairs;
        }
        self.gaps[side] = gaps;
    }

    /// How many of these pairs a gap could cross, from the first on or from the last back. No other gap
    /// of its string lies between it and them.
    #[inline(always)]
    fn reach(&mut self, side: usize, gap: Gap, pairs: Range<u64>, way: Way) -> u64 {
        let (most, mut crossed) = (pairs.end - pairs.start, 0);
        for _ in 0..MOST_SWAPS {
            let edge = |crossed: u64| {
                if way == Way::Forwards { pairs.start + crossed } else { pairs.end - crossed }
            };
            crossed += self.sides.agree(
                side,
                gap.moved_to(edge(crossed)).start,
                gap.len,
                most - crossed,
                way,
            );
            if crossed == most || !self.may_swap(side, gap.moved_to(edge(crossed) - way as u64)) {
                break;
            }
            crossed += 1;
        }
        crossed
    }

    /// Whether the gap's first letter, and the unequal one after the gap, replace their partner at one cost.
    #[inline(always)]
    fn may_swap(&mut self, side: usize, gap: Gap) -> bool {
        let other = self.last_opposite(side, gap.pairs);
        let position = other.map_or(self.origin[1 - side] + gap.pairs, |other| {
            other.moved_to(gap.pairs).start + other.len
        });
        let partner = self.sides.at(1 - side, 0, position);
        let letters =
            [self.sides.at(side, 0, gap.start), self.sides.at(side, 1, gap.start + gap.len)];
        !letters.contains(&partner)
            && self.sides.of_swap(side, letters, partner) == S::Extra::default()
    }

    /// The other string's last gap with at most so many pairs before it.
    #[inline(always)]
    fn last_opposite(&mut self, side: usize, pairs: u64) -> Option<Gap> {
        let gaps = &self.gaps[1 - side];
        while gaps.get(self.passed).is_some_and(|gap| gap.pairs <= pairs) {
            self.passed += 1;
        }
        while self.passed > 0 && gaps[self.passed - 1].pairs > pairs {
            self.passed -= 1;
        }
        gaps[..self.passed].last().copied()
    }

    /// Makes `runs` those of pairs with the gaps among them. A deletion goes before an insertion.
    fn weave(&self, paired: &[(Edit, u64)], runs: &mut Vec<(Edit, u64)>) {
        runs.clear();
        let (mut gaps, mut done) = ([&self.gaps[0][..], &self.gaps[1][..]], 0);
        for &(edit, len) in paired.iter().chain(&[(Edit::Match, 0)]) {
            let end = done + len;
            loop {
                for (gaps, edit) in gaps.iter_mut().zip([Edit::Delete, Edit::Insert]) {
                    while let [gap, rest @ ..] = *gaps
                        && gap.pairs == done
                    {
                        push(runs, (edit, gap.len));
                        *gaps = rest;
                    }
                }
                if done == end {
                    break;
                }
                let next = gaps
                    .iter()
                    .filter_map(|gaps| gaps.first())
                    .fold(end, |next, gap| next.min(gap.pairs));
                push(runs, (edit, next - std::mem::replace(&mut done, next)));
            }
        }
    }
}
