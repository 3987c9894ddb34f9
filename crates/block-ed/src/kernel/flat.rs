//! Blocks whose outputs equal their inputs, whatever their letters.
//!
//! A letter's *ceiling* is the most that it can gain. If every step of a block's left side is at its
//! ceiling and every step of its top is 0, no path through the block beats the one straight across.
//! The same holds the other way round. Such a block is *flat*.

use dist_tables::Letter;

use super::{Kernel, Step};

/// Columns are skipped this many at a time.
const RUN: usize = 128;

/// A fill stops to look for flat columns after so many: at first, and at most. A stop costs about
/// as much as a hundred columns.
const STOPS: [usize; 2] = [512, 4096];

/// The ceiling of each letter of one string.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ceilings<'a> {
    Common(u64),
    Each(&'a [u64]),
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
        }
    }

    /// The caller knows that it fits.
    #[inline]
    pub(crate) fn sum(self, letters: &[Letter]) -> u64 {
        match self {
            Self::Common(common) => common * letters.len() as u64,
            Self::Each(each) => letters.iter().map(|letter| each[letter.index()]).sum(),
        }
    }

    fn are_reached<S: Step>(self, letters: &[Letter], steps: &[S]) -> bool {
        match self {
            Self::Common(common) => are_all(steps, S::narrow(common)),
            Self::Each(each) => letters
                .iter()
                .zip(steps)
                .all(|(letter, step)| S::narrow(each[letter.index()]) == *step),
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
    let (mut at, mut stop, mut filled) = (0, STOPS[0] / 2, 0);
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
            while at < width && is_level(at, RUN, is_zero) {
                at = width.min(at + RUN);
            }
        }
        stop = if at > start { STOPS[0] } else { (2 * stop).min(STOPS[1]) };
        let is_worth_a_stop = |&end: &usize| {
            end + STOPS[0] <= width
                && [false, true].iter().any(|&full| is_level(end, STOPS[0], full))
        };
        let end = (at + stop..width).step_by(STOPS[0]).find(is_worth_a_stop).unwrap_or(width);
        if at < end {
            kernel.sweep(&columns[at..end], left, &mut top[at..end]);
        }
        (at, filled) = (end, filled + end - at);
    }
    (filled * rows.len()) as u64
}
