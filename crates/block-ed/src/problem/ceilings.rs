//! Blocks whose outputs equal their inputs, whatever their letters.
//!
//! A letter's *ceiling* is the most that it can gain. If every step of a block's left side is at its
//! ceiling and every step of its top is 0, no path through the block beats the one straight across.
//! A path that enters k rows higher starts with the ceilings of those rows less, and cannot gain more than
//! that in them. One that enters at the top starts like one at the first corner, since the top is level.
//! The same holds the other way round. Such a block is *flat*.
//!
//! With affine gaps, each step of the full side must also have a gap open at its peak, so that going straight
//! across opens none.

use block_ed_kernels::{Kernel, Step};
use dist_tables::{Gains, Letter};

use super::pair::Problem;
use crate::terms::{Both, Size};

/// Columns are skipped this many at a time.
const RUN: Size = Size::new(128, [1, 2, 3]);

/// A fill stops to look for flat columns after so many: at first, and at most. A stop costs about
/// as much as a hundred columns.
const FIRST_STOP: Size = Size::new(512, [2, 2, 4]);
const LAST_STOP: Size = Size::new(4096, [2, 8, 16]);

/// The ceiling of each letter of one string.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ceilings<'a> {
    Common(u64),
    Each(&'a [u64]),
    /// The first for a letter that the other string lacks, by that string's counts, and otherwise the second.
    ByCounts([u64; 2], &'a [u32]),
}

impl<'a> Ceilings<'a> {
    pub(crate) fn new(each: &'a [u64]) -> Self {
        let common = each.first().filter(|&first| each.iter().all(|other| other == first));
        common.map_or(Self::Each(each), |&common| Self::Common(common))
    }

    #[inline]
    pub(crate) fn of(self, letter: Letter) -> u64 {
        match self {
            Self::Common(common) => common,
            Self::Each(each) => each[letter.index()],
            Self::ByCounts(gains, counts) => {
                gains[usize::from(counts.get(letter.index()).is_some_and(|&count| count > 0))]
            }
        }
    }

    /// The caller knows that it fits.
    #[inline]
    pub(crate) fn sum(self, letters: &[Letter]) -> u64 {
        match self {
            Self::Common(common) => common * letters.len() as u64,
            Self::Each(each) => letters.iter().map(|letter| each[letter.index()]).sum(),
            Self::ByCounts(..) => letters.iter().map(|&letter| self.of(letter)).sum(),
        }
    }

    fn are_reached<S: Step>(self, letters: &[Letter], steps: &[S]) -> bool {
        match self {
            Self::Common(common) => are_all(steps, S::narrow(common)),
            _ => {
                letters.iter().zip(steps).all(|(&letter, step)| S::narrow(self.of(letter)) == *step)
            }
        }
    }
}

fn are_all<S: Step>(steps: &[S], value: S) -> bool {
    // Without an early exit, a part is compared as one vector.
    steps.chunks(32).all(|part| part.iter().fold(true, |all, &step| all & (step == value)))
}

/// If the block is flat, the axis of the side that is at its ceilings: 0 for the left.
pub(crate) fn flat_axis<S: Step>(
    ceilings: [Ceilings<'_>; 2],
    letters: [&[Letter]; 2],
    sides: [&[S]; 2],
) -> Option<usize> {
    (0..2).find(|&axis| {
        are_all(sides[1 - axis], S::default())
            && ceilings[axis].are_reached(letters[axis], sides[axis])
    })
}

/// [`Kernel::sweep`] of the loaded `rows`, less the columns that are flat. Returns the cells filled.
pub(crate) fn skim<S: Step>(
    kernel: &mut dyn Kernel<S>,
    ceilings: [Ceilings<'_>; 2],
    [rows, columns]: [&[Letter]; 2],
    [left, top]: [&mut [S]; 2],
) -> u64 {
    let (width, zero) = (columns.len(), S::default());
    let (mut at, mut stop, mut filled) = (0, FIRST_STOP.get() / 2, 0);
    while at < width {
        let is_level = |at: usize, len: usize, is_full: bool| {
            let part = at..width.min(at + len);
            match is_full {
                true => ceilings[1].are_reached(&columns[part.clone()], &top[part]),
                false => are_all(&top[part], zero),
            }
        };
        let (start, is_zero) = (at, are_all(left, zero));
        if is_zero || ceilings[0].are_reached(rows, left) {
            while at < width && is_level(at, RUN.get(), is_zero) {
                at = width.min(at + RUN.get());
            }
        }
        stop = if at > start { FIRST_STOP.get() } else { (2 * stop).min(LAST_STOP.get()) };
        let is_worth_a_stop = |&end: &usize| {
            end + FIRST_STOP.get() <= width
                && [false, true].iter().any(|&full| is_level(end, FIRST_STOP.get(), full))
        };
        let end =
            (at + stop..width).step_by(FIRST_STOP.get()).find(is_worth_a_stop).unwrap_or(width);
        if at < end {
            kernel.sweep(&columns[at..end], left, &mut top[at..end]);
        }
        (at, filled) = (end, filled + end - at);
    }
    (filled * rows.len()) as u64
}

impl<'a> Ceilings<'a> {
    /// Those of A and of B.
    pub(crate) fn both(problem: &'a Problem<'_>, gains: &Gains) -> [Self; 2] {
        match (gains.uniform(), problem.a.counts().zip(problem.b.counts())) {
            (Some((equal, unequal)), Some((a, b))) => {
                [b, a].both(|counts| Self::ByCounts([unequal, equal], counts))
            }
            _ => problem.best_gains(gains).each_ref().both(|each| Self::new(each)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::{Kind, audit};
    use block_ed_kernels::with_step;

    /// Crosses the grid in blocks, and compares the gain at the foot of each with the truth.
    #[test]
    fn audit_flat_blocks() {
        audit(Kind::ALL, |case, verdict| {
            let (rng, gains, [a, b]) = (&mut case.rng(), &case.exact.gains, case.strings);
            let (ceilings, opening) = (Ceilings::both(case.problem, gains), case.exact.opening());
            let (height, width) =
                (rng.usize(1..5), if rng.bool() { b.len() } else { rng.usize(1..9) });
            with_step!(gains, |S| {
                let (mut kernel, mut top) =
                    (case.problem.kernels(gains).make::<S>(), vec![S::default(); b.len()]);
                top[0] = S::origin(gains.opening());
                for (first, rows) in (0..).step_by(height).zip(a.chunks(height)) {
                    let (row, left) = (first + rows.len(), &mut vec![S::default(); rows.len()]);
                    kernel.load(rows);
                    for (columns, top) in b.chunks(width).zip(top.chunks_mut(width)) {
                        let is_flat = flat_axis(ceilings, [rows, columns], [left, top]).is_some();
                        let filled = if is_flat {
                            0
                        } else {
                            skim(&mut *kernel, ceilings, [rows, columns], [left, top])
                        };
                        verdict.saves(filled < (rows.len() * columns.len()) as u64);
                    }
                    for column in 1..=b.len() {
                        let gain = S::total(&top[..column]) as i64
                            + top[column - 1].unpack(opening).after
                            - opening;
                        let vertex = [row, column];
                        verdict.equal(
                            gain,
                            case.truth.gain(vertex, case.truth.before(vertex)),
                            vertex,
                        );
                    }
                }
            });
        });
    }
}
