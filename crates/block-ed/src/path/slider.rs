//! Moves the gaps of a script where that costs nothing.
//!
//! A script pairs the k-th letter that A keeps with the k-th that B keeps. A gap that moves across a
//! pair only swaps which of two letters its own string keeps there. So the two strings are handled apart,
//! a gap in one is no obstacle in the other, and equal pairs stay where they are among the pairs.

use std::ops::Range;

use super::Edit;
use super::gather::Gatherer;
use super::tape::{Tape, Way};
use crate::problem::Weights;
use crate::terms::Total;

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

#[derive(Clone)]
pub(super) struct Slider<'a> {
    tapes: [Tape<'a>; 2],
    weights: &'a Weights,
    lean: Lean,
    /// Where the runs start in each string.
    origin: [u64; 2],
    gaps: [Vec<Gap>; 2],
    /// How many of the other string's gaps came before the last partner that was looked up.
    passed: usize,
}

impl<'a> Slider<'a> {
    /// The most bytes that it takes for a run, with the run.
    pub(super) const BYTES_PER_RUN: u128 = 128;

    pub(super) fn new(tapes: [Tape<'a>; 2], weights: &'a Weights, lean: Lean) -> Self {
        Self { tapes, weights, lean, origin: [0; 2], gaps: Default::default(), passed: 0 }
    }

    /// Joins and moves the gaps of `runs`, which start at `origin`.
    pub(super) fn tidy(&mut self, runs: &mut Vec<(Edit, u64)>, origin: [u64; 2]) {
        let mut at = origin;
        for way in [Way::Forwards, Way::Backwards] {
            at = Gatherer { tapes: &mut self.tapes, weights: self.weights, way }.gather(runs, at);
            runs.reverse();
        }
        let mut pairs = 0;
        self.origin = origin;
        self.gaps.iter_mut().for_each(Vec::clear);
        runs.retain(|&(edit, len)| {
            let side = [Edit::Delete, Edit::Insert].iter().position(|&gap| gap == edit);
            match side {
                Some(side) => self.gaps[side].push(Gap { pairs, start: at[side], len }),
                None => pairs += len,
            }
            at = [0, 1].map(|side| at[side] + edit.span(len)[side]);
            side.is_none()
        });
        for side in 0..2 {
            self.join(side, pairs);
        }
        for side in 0..2 {
            self.lean(side);
        }
        *runs = self.weave(runs);
    }

    /// Joins each two gaps that can meet, and leaves all as far right as they go before `end` pairs.
    fn join(&mut self, side: usize, end: u64) {
        let mut joined: Vec<Gap> = Vec::with_capacity(self.gaps[side].len());
        self.passed = 0;
        for mut gap in std::mem::take(&mut self.gaps[side]) {
            while let Some(last) = joined.last_mut() {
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
                joined.pop();
            }
            joined.push(gap);
        }
        if let Some(last) = joined.last_mut().filter(|_| self.lean == Lean::Natural) {
            *last =
                last.moved_to(last.pairs + self.reach(side, *last, last.pairs..end, Way::Forwards));
        }
        self.gaps[side] = joined;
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
    #[inline]
    fn reach(&mut self, side: usize, gap: Gap, pairs: Range<u64>, way: Way) -> u64 {
        let (most, mut crossed) = (pairs.end - pairs.start, 0);
        for _ in 0..MOST_SWAPS {
            let edge = |crossed: u64| {
                if way == Way::Forwards { pairs.start + crossed } else { pairs.end - crossed }
            };
            crossed += self.tapes[side].agree(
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
    fn may_swap(&mut self, side: usize, gap: Gap) -> bool {
        let other = self.last_opposite(side, gap.pairs);
        let position = other.map_or(self.origin[1 - side] + gap.pairs, |other| {
            other.moved_to(gap.pairs).start + other.len
        });
        let partner = self.tapes[1 - side].at(0, position);
        let tape = &mut self.tapes[side];
        let letters = [tape.at(0, gap.start), tape.at(1, gap.start + gap.len)];
        !letters.contains(&partner)
            && [Total::Exact(0), Total::Float(0.0)]
                .contains(&self.weights.of_swap(side, letters, partner))
    }

    /// The other string's last gap with at most so many pairs before it.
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

    /// The runs of pairs with the gaps among them. A deletion goes before an insertion.
    fn weave(&self, paired: &[(Edit, u64)]) -> Vec<(Edit, u64)> {
        let mut runs: Vec<(Edit, u64)> =
            Vec::with_capacity(paired.len() + self.gaps[0].len() + self.gaps[1].len());
        let mut push = |edit: Edit, len: u64| match runs.last_mut() {
            Some(last) if last.0 == edit => last.1 += len,
            _ => runs.push((edit, len)),
        };
        let (mut gaps, mut done) = (self.gaps.each_ref().map(Vec::as_slice), 0);
        for &(edit, len) in paired.iter().chain(&[(Edit::Match, 0)]) {
            let end = done + len;
            loop {
                for (gaps, edit) in gaps.iter_mut().zip([Edit::Delete, Edit::Insert]) {
                    while let [gap, rest @ ..] = *gaps
                        && gap.pairs == done
                    {
                        push(edit, gap.len);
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
                push(edit, next - std::mem::replace(&mut done, next));
            }
        }
        runs
    }
}
