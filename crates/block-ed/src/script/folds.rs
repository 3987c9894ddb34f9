//! Finds the stretches of an alignment that repeat.

use std::collections::VecDeque;
use std::fmt;

use super::edit::Edit;
use super::runs::{Run, Runs};
use super::tape::{Tape, Way};
use crate::problem::Input;
use crate::terms::Both;

/// A fold must hide this many symbols.
const LEAST_HIDDEN: u64 = 12;

/// Inside a run, a unit of up to the first length is looked for at places the second apart, and over the
/// third at a time.
const LONGEST_UNIT: u64 = 1 << 13;
const SPACING: u64 = 64;
const STRIDE: u64 = 1 << 12;

/// A unit of several runs has at most this many, and a fold stands for at most the second.
const MOST_RUNS: usize = 256;
const MOST_RUNS_FOLDED: u64 = 1 << 26;

/// Runs that come several times in a row, with the same symbols each time.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fold {
    /// The first copy.
    pub runs: Vec<Run>,
    /// How many copies there are. It is 1 for a run that does not repeat.
    pub copies: u64,
}

/// The folds of an [`Alignment`](super::Alignment).
pub struct Folds<'a> {
    runs: Runs<'a>,
    ahead: VecDeque<Run>,
    tapes: [Tape<'a>; 2],
    lengths: [u64; 2],
}

impl<'a> Folds<'a> {
    /// The strings have these lengths.
    pub(super) fn new(runs: Runs<'a>, strings: [Input<'a>; 2], lengths: [u64; 2]) -> Self {
        Self {
            runs,
            ahead: VecDeque::new(),
            tapes: strings.both(|string| Tape::of(string.content)),
            lengths,
        }
    }

    fn look_ahead(&mut self, count: usize) {
        self.ahead.extend(self.runs.by_ref().take(count.saturating_sub(self.ahead.len())));
    }

    /// For how many symbols, after or before `offset`, a run has this period.
    fn agree(&mut self, run: &Run, offset: u64, period: u64, way: Way) -> u64 {
        let mut most = if way == Way::Forwards { run.count - offset - period } else { offset };
        for (tape, range) in
            self.tapes.iter_mut().zip([&run.a, &run.b]).filter(|side| !side.1.is_empty())
        {
            most = tape.agree(range.start + offset, period, most, way);
        }
        most
    }

    /// Where in a run's first stride a repeat starts, its period, and its copies.
    fn repeat_in(&mut self, run: &Run) -> Option<[u64; 3]> {
        (0..run.count.min(STRIDE)).step_by(SPACING as usize).find_map(|offset| {
            let (mut best, mut hidden) = (0, 0);
            for period in 1..=LONGEST_UNIT.min((run.count - offset) / 2) {
                // A longer period inside the best repeat would only be a multiple of its own.
                if period > hidden {
                    let len = self.agree(run, offset, period, Way::Forwards);
                    if len >= period {
                        (best, hidden) = (period, len);
                    }
                }
            }
            let before =
                if best > 0 { self.agree(run, offset, best, Way::Backwards) } else { return None };
            let more = (before + hidden) / best;
            (more * best >= LEAST_HIDDEN).then_some([offset - before, best, more + 1])
        })
    }

    /// Takes the copies of the first `len` runs, if those repeat.
    fn fold_runs(&mut self, len: usize) -> Option<Fold> {
        let same = |x: &Run, y: &Run| (x.edit, x.count) == (y.edit, y.count);
        let (first, next) = (&self.ahead[0], self.ahead.get(len)?);
        let starts = [first.a.start, first.b.start];
        let spans = [next.a.start - starts[0], next.b.start - starts[1]];
        let copies = 1 + (LEAST_HIDDEN.div_ceil(spans[0].max(spans[1])) as usize).max(2);
        if self.ahead.len() < copies * len
            || !(len..copies * len).all(|at| same(&self.ahead[at], &self.ahead[at - len]))
        {
            return None;
        }
        let mut most = MOST_RUNS_FOLDED / len as u64;
        for side in (0..2).filter(|&side| spans[side] > 0) {
            let room = (self.lengths[side] - starts[side] - spans[side])
                .min(most.saturating_mul(spans[side]));
            most = most.min(
                1 + self.tapes[side].agree(starts[side], spans[side], room, Way::Forwards)
                    / spans[side],
            );
        }
        if most < copies as u64 {
            return None;
        }
        let mut fold = Fold { runs: self.ahead.drain(..len).collect(), copies: 1 };
        while fold.copies < most {
            self.look_ahead(len);
            if self.ahead.len() < len || !fold.runs.iter().zip(&self.ahead).all(|(x, y)| same(x, y))
            {
                break;
            }
            self.ahead.drain(..len);
            fold.copies += 1;
        }
        Some(fold)
    }
}

impl Iterator for Folds<'_> {
    type Item = Fold;

    fn next(&mut self) -> Option<Fold> {
        self.look_ahead(3 * MOST_RUNS);
        if self.ahead.front()?.edit == Edit::Match {
            return Some(Fold { runs: vec![self.ahead.pop_front()?], copies: 1 });
        }
        if let Some(fold) = (2..=MOST_RUNS).find_map(|len| self.fold_runs(len)) {
            return Some(fold);
        }
        let run = self.ahead.pop_front()?;
        let (len, copies) = match self.repeat_in(&run) {
            Some([0, period, copies]) => (period, copies),
            Some([start, ..]) => (start, 1),
            None => (run.count.min(STRIDE), 1),
        };
        if len * copies < run.count {
            self.ahead.push_front(run.part(len * copies..run.count));
        }
        Some(Fold { runs: vec![run.part(0..len)], copies })
    }
}

impl fmt::Debug for Folds<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Folds").finish_non_exhaustive()
    }
}
