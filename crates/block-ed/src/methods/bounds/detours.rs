//! Improves a path by cutting across long gaps that undo one another.
//!
//! In a tandem array anchors pair each copy with its closest relative, and pays long gaps to get there and
//! back. The copies on the straight way may be nearly as alike. Without this, an approximate distance
//! between two satellite arrays is 63 % higher.

use std::ops::Range;

use block_ed_kernels::Step;
use dist_tables::Letter;

use super::beam::rival_beam;
use super::route::Route;
use crate::budget::map_in_parallel;
use crate::methods::band::Checkpoint;
use crate::methods::expanded::Context;
use crate::script::Edit;
use crate::terms::{Both, Error};

/// A path is in a long gap where it shifts by so many diagonals from one checkpoint to the next.
const LONG: u64 = 128;

/// A detour is worth a try if it has a gap to save for every so many of its rows.
const ROWS_PER_GAP: f64 = 100.0;

/// Stretches of a path, each from the start of a long gap to the end of an opposite one.
pub(crate) struct Detours(Vec<Detour>);

struct Detour {
    /// The numbers of those at its ends.
    checkpoints: [usize; 2],
    /// The rows that a straight way would take.
    rows: usize,
}

/// The checkpoints that a long gap lies between, and the diagonals that it shifts by.
struct LongGap {
    checkpoints: Range<usize>,
    shift: i64,
}

fn long_gaps(checkpoints: &[Checkpoint]) -> Vec<LongGap> {
    let mut gaps: Vec<LongGap> = Vec::new();
    for (number, pair) in checkpoints.windows(2).enumerate() {
        let [rows, columns] = size([pair[0], pair[1]]);
        let shift = columns as i64 - rows as i64;
        match gaps.last_mut() {
            _ if shift.unsigned_abs() < LONG => {}
            Some(last) if last.checkpoints.end == number && (last.shift < 0) == (shift < 0) => {
                (last.checkpoints.end, last.shift) = (number + 1, last.shift + shift);
            }
            _ => gaps.push(LongGap { checkpoints: number..number + 1, shift }),
        }
    }
    gaps
}

fn corner(checkpoint: Checkpoint) -> [usize; 2] {
    [checkpoint.row.at, checkpoint.mark.place.at].both(|at| at as usize)
}

fn size(ends: [Checkpoint; 2]) -> [usize; 2] {
    let [start, end] = ends.map(corner);
    [end[0] - start[0], end[1] - start[1]]
}

impl Detours {
    /// Those of the path with these checkpoints that save most for their rows, and do not overlap, if it has any.
    pub(crate) fn of(checkpoints: &[Checkpoint]) -> Option<Self> {
        let gaps = long_gaps(checkpoints);
        let detour = |first: usize| {
            let numbers = [gaps[first].checkpoints.start, gaps[first + 1].checkpoints.end];
            let [rows, columns] = size(numbers.both(|number| checkpoints[number]));
            Detour { checkpoints: numbers, rows: rows.min(columns) }
        };
        let saving = |first: usize| {
            let [there, back] = [first, first + 1].both(|gap| gaps[gap].shift);
            (there.abs() + back.abs() - (there + back).abs()) as f64 / detour(first).rows as f64
        };
        let mut firsts = Vec::from_iter(0..gaps.len().saturating_sub(1));
        firsts.retain(|&first| saving(first) * ROWS_PER_GAP > 1.0);
        firsts.sort_by(|&one, &other| saving(other).total_cmp(&saving(one)));
        let mut is_taken = vec![false; gaps.len()];
        firsts.retain(|&first| {
            let is_free = is_taken[first..first + 2] == [false; 2];
            if is_free {
                is_taken[first..first + 2].fill(true);
            }
            is_free
        });
        firsts.sort_unstable();
        (!firsts.is_empty()).then(|| Self(firsts.into_iter().map(detour).collect()))
    }

    /// The rows that beams would cross.
    pub(crate) fn rows(&self) -> f64 {
        self.0.iter().map(|detour| detour.rows as f64).sum()
    }

    /// `route`, with the detours cut where a beam gains more. Also the rows that the beams crossed.
    /// `checkpoints` are the route's, under the costs of `context`.
    pub(crate) fn cut<S: Step>(
        &self,
        context: &Context<'_, S>,
        strings: [&[Letter]; 2],
        (route, checkpoints): (&Route, &[Checkpoint]),
    ) -> Result<(Route, f64), Error> {
        let ends = |detour: &Detour| detour.checkpoints.both(|number| checkpoints[number]);
        let straight = |detour: &Detour| {
            let [first, last] = ends(detour);
            let square = [0, 1].both(|axis| &strings[axis][corner(first)[axis]..][..detour.rows]);
            let gain = last.mark.gain - first.mark.gain;
            let (straight, share) = rival_beam(context, square, gain)?;
            Ok((straight.filter(|straight| straight.gain(context, square) > gain), share))
        };
        let beams = map_in_parallel(&self.0, straight)?;
        let (mut better, mut rest, mut crossed) = (Route::new(context.budget), route.reader(), 0.0);
        for (detour, (straight, share)) in self.0.iter().zip(beams) {
            crossed += share * detour.rows as f64;
            if let Some(straight) = straight {
                let ends = ends(detour);
                let gaps = size(ends).both(|len| len - detour.rows);
                better.extend(rest.up_to(corner(ends[0])))?;
                better.extend(straight.runs())?;
                better.extend([Edit::Delete, Edit::Insert].into_iter().zip(gaps))?;
                rest.up_to(corner(ends[1])).for_each(drop);
            }
        }
        better.extend(rest.up_to(strings.map(<[Letter]>::len)))?;
        Ok((better, crossed))
    }
}
