//! A path as a list of runs.

use dist_tables::Letter;

use crate::budget::{Budget, Held, for_both};
use crate::methods::band::{CHUNK, Checkpoint, Gain, Mark, Place};
use crate::methods::expanded::Context;
use crate::problem::{Ceilings, Exact};
use crate::script::{EDITS, Edit, Script, Spool};
use crate::terms::{Both, Error};

/// The most edits in one packed run.
const LONGEST_RUN: usize = (u32::MAX >> 2) as usize;

/// A route of fewer runs than this is not charged.
const LEAST_CHARGED: usize = 1 << 8;

pub(crate) struct Route {
    /// Each is a count, above the two bits of an edit.
    runs: Vec<u32>,
    held: Held,
}

impl Route {
    pub(super) fn new(budget: &Budget) -> Self {
        Self { runs: Vec::new(), held: budget.open("a path that bounds the distance") }
    }

    #[inline]
    pub(super) fn push(&mut self, edit: Edit, mut count: usize) -> Result<(), Error> {
        if let Some(last) = self.runs.pop_if(|last| *last & 3 == edit as u32) {
            count += last as usize >> 2;
        }
        while count > 0 {
            if self.runs.len() == self.runs.capacity() && self.runs.len() >= LEAST_CHARGED {
                self.held.set(2 * size_of_val(&*self.runs) as u128)?;
            }
            self.runs.push((count.min(LONGEST_RUN) as u32) << 2 | edit as u32);
            count = count.saturating_sub(LONGEST_RUN);
        }
        Ok(())
    }

    pub(super) fn extend(
        &mut self,
        mut runs: impl Iterator<Item = (Edit, usize)>,
    ) -> Result<(), Error> {
        runs.try_for_each(|(edit, count)| self.push(edit, count))
    }

    pub(super) fn follow(&mut self, script: &Script) -> Result<(), Error> {
        self.extend(script.stretches().map(|(edit, count)| (edit, count as usize)))
    }

    pub(super) fn runs(
        &self,
    ) -> impl DoubleEndedIterator<Item = (Edit, usize)> + ExactSizeIterator {
        self.runs.iter().map(|&run| (EDITS[run as usize & 3], run as usize >> 2))
    }

    pub(super) fn reader(&self) -> Reader<impl Iterator<Item = (Edit, usize)>> {
        Reader { runs: self.runs(), open: (Edit::Match, 0), at: [0; 2] }
    }

    pub(crate) fn script(&self, strings: [&[Letter]; 2], exact: &Exact) -> Script {
        let (mut spool, mut at) = (Spool::default(), strings.map(<[Letter]>::len));
        for (edit, count) in self.runs().rev() {
            let (end, span) = (at, after([0; 2], (edit, count)));
            at = [end[0] - span[0], end[1] - span[1]];
            match (edit, exact.gains.raised().uniform()) {
                (Edit::Insert | Edit::Delete, _)
                | (Edit::Match, Some((1.., _)))
                | (_, Some((_, 1..))) => spool.trail.push(edit, count as u64),
                // Such a pair may be cheaper as two gaps.
                _ => {
                    let pairs = strings[0][at[0]..end[0]].iter().zip(&strings[1][at[1]..end[1]]);
                    pairs.rev().for_each(|(&a, &b)| spool.trail.pair(a, b, exact));
                }
            }
            spool.wind();
        }
        spool.finish([0; 2])
    }

    pub(crate) fn gain<S>(&self, context: &Context<'_, S>, strings: [&[Letter]; 2]) -> Gain {
        let step = |(at, gain), run| (after(at, run), gain + gain_of(context, strings, at, run));
        self.runs().fold(([0; 2], 0), step).1.into()
    }

    /// Its first vertex on each row that is a multiple of [`CHUNK`], and its last.
    pub(crate) fn checkpoints<S>(
        &self,
        context: &Context<'_, S>,
        strings: [&[Letter]; 2],
    ) -> Vec<Checkpoint> {
        let (mut checkpoints, mut at, mut gain) = (vec![Checkpoint::default()], [0; 2], 0);
        let mut stop = |at: [usize; 2], gain: i64| {
            let [row, place] = at.both(|at| Place { at: at as u64, ceiling: 0 });
            checkpoints.push(Checkpoint { row, mark: Mark { place, gain: gain.into() } });
        };
        for (edit, mut count) in self.runs() {
            let mut is_first = true;
            while count > 0 {
                let part = if edit == Edit::Insert {
                    count
                } else {
                    count.min(CHUNK.get() - at[0] % CHUNK.get())
                };
                gain += if is_first || !matches!(edit, Edit::Insert | Edit::Delete) {
                    gain_of(context, strings, at, (edit, part))
                } else {
                    0
                };
                is_first = false;
                (at, count) = (after(at, (edit, part)), count - part);
                if edit != Edit::Insert
                    && at[0].is_multiple_of(CHUNK.get())
                    && at[0] < strings[0].len()
                {
                    stop(at, gain);
                }
            }
        }
        stop(at, gain);
        add_ceilings(&mut checkpoints, context.ceilings, strings);
        checkpoints
    }
}

/// Gives each checkpoint's row and column the sum of the ceilings before it.
fn add_ceilings(
    checkpoints: &mut [Checkpoint],
    ceilings: [Ceilings<'_>; 2],
    strings: [&[Letter]; 2],
) {
    let (rows, columns) = checkpoints
        .iter_mut()
        .map(|checkpoint| (&mut checkpoint.row, &mut checkpoint.mark.place))
        .unzip();
    let symbols = (strings[0].len() + strings[1].len()) as u128;
    for_both([(0, rows), (1, columns)], symbols, |(axis, places): (usize, Vec<_>)| {
        let mut last = Place::default();
        for place in places {
            let letters = &strings[axis][last.at as usize..place.at as usize];
            place.ceiling = last.ceiling + Gain::from(ceilings[axis].sum(letters));
            last = *place;
        }
    });
}

/// Hands out a route's runs in stretches, which may end inside one.
pub(super) struct Reader<I> {
    runs: I,
    /// What is left of the last run.
    open: (Edit, usize),
    at: [usize; 2],
}

impl<I: Iterator<Item = (Edit, usize)>> Reader<I> {
    /// The runs from the end of the last stretch to `vertex`, which lies on the route.
    pub(super) fn up_to(&mut self, vertex: [usize; 2]) -> impl Iterator<Item = (Edit, usize)> {
        std::iter::from_fn(move || {
            if self.open.1 == 0 {
                self.open = self.runs.next()?;
            }
            let (edit, axis) = (self.open.0, usize::from(self.open.0 == Edit::Insert));
            let count = self.open.1.min(vertex[axis] - self.at[axis]);
            (self.at, self.open.1) = (after(self.at, (edit, count)), self.open.1 - count);
            (count > 0).then_some((edit, count))
        })
    }
}

/// Where a run from `at` ends.
#[inline]
pub(super) fn after(at: [usize; 2], (edit, count): (Edit, usize)) -> [usize; 2] {
    let span = edit.span(count as u64);
    [at[0] + span[0] as usize, at[1] + span[1] as usize]
}

/// What a run from `at` gains.
#[inline]
pub(super) fn gain_of<S>(
    context: &Context<'_, S>,
    [a, b]: [&[Letter]; 2],
    at: [usize; 2],
    (edit, count): (Edit, usize),
) -> i64 {
    let exact = context.exact;
    match (edit, exact.uniform()) {
        (Edit::Insert | Edit::Delete, _) => -exact.opening(),
        (Edit::Match, Some([equal, _])) => equal * count as i64,
        (Edit::Replace, Some([_, unequal])) => unequal * count as i64,
        _ => a[at[0]..][..count].iter().zip(&b[at[1]..]).map(|(&a, &b)| exact.gain(a, b)).sum(),
    }
}

#[cfg(test)]
impl Route {
    pub(crate) fn of_gaps(case: &crate::audit::Case<'_>) -> Self {
        let mut route = Self::new(case.budget);
        let [rows, columns] = case.truth.end();
        route.extend([(Edit::Delete, rows), (Edit::Insert, columns)].into_iter()).unwrap();
        route
    }

    /// A best path that is forced through up to three random vertices.
    pub(crate) fn poor(case: &crate::audit::Case<'_>, rng: &mut fastrand::Rng) -> Self {
        let (mut route, mut rest) = (Self::new(case.budget), case.strings);
        for left in (0..rng.usize(1..=4)).rev() {
            let halves = rest.map(|letters| {
                let share = letters.len() / (left + 1);
                letters.split_at(if left > 0 {
                    rng.usize(share / 2..=share * 3 / 2)
                } else {
                    share
                })
            });
            block_ed_kernels::with_step!(case.exact.gains, |S| {
                let context = Context::<S>::of(case.problem, case.budget, case.exact);
                super::anchors::trace(&context, halves.map(|half| half.0), &mut route).unwrap();
            });
            rest = halves.map(|half| half.1);
        }
        route
    }

    pub(crate) fn vertices(&self) -> rustc_hash::FxHashSet<[usize; 2]> {
        let edits = self.runs().flat_map(|(edit, count)| std::iter::repeat_n(edit, count));
        let later = edits.scan([0; 2], |at, edit| {
            *at = after(*at, (edit, 1));
            Some(*at)
        });
        later.chain([[0; 2]]).collect()
    }
}
