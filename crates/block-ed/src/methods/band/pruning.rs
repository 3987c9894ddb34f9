//! Whether a best path can still go through a vertex.
//!
//! # By the opposite front
//!
//! The opposite front holds every vertex of a best path on its row, with the gain from there to the end.
//! Between the two rows a path gains at most the lesser of the ceilings of the rows and of the columns that
//! it crosses. Arriving further right adds at most the extra columns' ceilings to that, until the rows run
//! out, and takes at most as much from the gain that is left. So the best arrival is where both have equal
//! ceilings, or the front's nearest end. Between two marks the gain that is left is at most the left mark's,
//! and at most the right mark's plus the ceilings up to that.
//!
//! # By a guide
//!
//! The sweep sees a known path, the *guide*, as a vertex every [`CHUNK`] rows.
//!
//! A path's *loss* is the ceilings of both strings less twice its gain. For Levenshtein costs that is
//! twice its cost. Seeds give a loss that a path must have in each chunk where it keeps off the guide.
//!
//! Take a vertex of a best path, and the place b where that path next meets the guide. On the way
//! there it loses at least what it changes in offset, and at least what the seeds of the chunks in
//! between say. Being a best path, it arrives with no less than the guide has. So a vertex is dead if,
//! for every b, it cannot arrive with that much. Edits of the guide count here only until the seeds
//! have paid for them, so a long gap widens the band only for so far ahead of it.

use super::backend::{Direction, Gain, Mark, Place};
use crate::terms::{Both, Size};

/// The front of the opposite pass, or the far corner, in the coordinates of the pass that it faces.
#[derive(Clone, Debug)]
pub(super) struct OppositeFront {
    pub(super) row: Place,
    /// Vertices from left to right, each with the gain from there to the end.
    marks: Vec<Mark>,
}

impl OppositeFront {
    /// Turns round a front on `row` with these `marks`, in a grid with this `end`.
    pub(super) fn facing(end: [Place; 2], row: Place, marks: &[Mark]) -> Self {
        let turned = |mark: &Mark| Mark { place: end[1] - mark.place, ..*mark };
        Self { row: end[0] - row, marks: marks.iter().rev().map(turned).collect() }
    }

    /// The most that a path can gain after a vertex with these ceilings.
    pub(super) fn rest(&self, [u, v]: [Gain; 2]) -> Gain {
        let (marks, rows) = (&self.marks, self.row.ceiling - u);
        let arrival =
            (v + rows).clamp(marks[0].place.ceiling, marks[marks.len() - 1].place.ceiling);
        let next = marks.partition_point(|mark| mark.place.ceiling < arrival);
        let by_next = marks[next].gain + marks[next].place.ceiling - arrival;
        rows.min(arrival - v) + by_next.min(marks[next.saturating_sub(1)].gain)
    }
}

/// All that a pass knows of what lies ahead.
pub(super) struct PruningBound<'o> {
    /// No path that gains less matters.
    pub(super) floor: Gain,
    pub(super) opposite: &'o OppositeFront,
    /// A guide with seeds, and its gain when it starts with the best that this pass has found.
    pub(super) guide: Option<(&'o Checkpoints, Gain)>,
}

impl PruningBound<'_> {
    /// Whether any vertex of `row` between two marks may be live.
    pub(super) fn keeps_columns(&self, row: Place, ends: [Mark; 2]) -> bool {
        self.keeps([row.at; 2], [row.ceiling, earliest_peak(ends)], ends[1].gain)
    }

    /// The same down a `column`.
    pub(super) fn keeps_rows(&self, column: Place, ends: [Mark; 2]) -> bool {
        let rows = ends.both(|mark| mark.place.at);
        self.keeps(rows, [earliest_peak(ends), column.ceiling], ends[1].gain)
    }

    fn keeps(&self, rows: [u64; 2], at: [Gain; 2], gain: Gain) -> bool {
        self.guide.is_none_or(|(checkpoints, floor)| gain + checkpoints.rest(rows, at) >= floor)
            && gain + self.opposite.rest(at) >= self.floor
    }
}

/// The least ceiling at which the gain could have risen from the first mark's to the second's. No
/// bound falls faster than the ceilings rise, so no vertex between the marks is better placed.
fn earliest_peak([first, last]: [Mark; 2]) -> Gain {
    first.place.ceiling + last.gain - first.gain
}

/// The rows between checkpoints. Each cut between chunks forgives a little loss.
pub(crate) const CHUNK: Size = Size::new(1024, [8, 32, 128]);

/// The larger of the two losses is at least each blend of them. A blend is linear, so one maximum
/// over all b serves every vertex. These are the weights of the offset, in eighths, with its sign.
const BLENDS: [i64; 9] = [0, 3, -3, 5, -5, 6, -6, 7, -7];
const EIGHTHS: i64 = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Checkpoint {
    pub(crate) row: Place,
    pub(crate) mark: Mark,
}

impl Checkpoint {
    pub(crate) fn loss(&self) -> Gain {
        self.row.ceiling + self.mark.place.ceiling - 2 * self.mark.gain
    }
}

/// The checkpoints in the order and the coordinates of one direction.
#[derive(Debug)]
pub(crate) struct Checkpoints {
    pub(super) all: Vec<Checkpoint>,
    /// For each checkpoint and blend, the most that a path from the grid's corner would have in the end if
    /// it lost only what it must after that checkpoint. It is in sixteenths, and empty without seeds.
    prospects: Vec<[i64; BLENDS.len()]>,
}

impl Checkpoints {
    /// Totals are multiplied by up to this, and must then fit 64 bits.
    pub(crate) const SCALE: u64 = 2 * EIGHTHS as u64;

    /// The bytes for each checkpoint, in both directions and a schedule.
    pub(crate) const BYTES: usize = 3 * (size_of::<Checkpoint>() + 8 * BLENDS.len());

    /// `checkpoints` are on each row that is a multiple of [`CHUNK`], from corner to corner. `losses` has
    /// what the seeds say of each chunk, or nothing.
    pub(crate) fn new(checkpoints: &[Checkpoint], losses: &[u64], direction: Direction) -> Self {
        let (mut all, mut losses) = (checkpoints.to_vec(), losses.to_vec());
        let end = checkpoints[checkpoints.len() - 1];
        if direction == Direction::Up {
            all.reverse();
            losses.reverse();
            for checkpoint in &mut all {
                *checkpoint =
                    Checkpoint { row: end.row - checkpoint.row, mark: end.mark - checkpoint.mark };
            }
        }
        // This never falls along the guide, so a checkpoint stands for the chunk before it.
        let via = |Checkpoint { row, mark }: &Checkpoint| {
            let rest = 2 * EIGHTHS * (end.mark.gain - mark.gain) as i64;
            BLENDS.map(|blend| blended(blend, row.ceiling, mark.place.ceiling) + rest)
        };
        let mut prospects =
            vec![via(&all[all.len() - 1]); if losses.is_empty() { 0 } else { all.len() }];
        for (chunk, &loss) in losses.iter().enumerate().rev() {
            let (next, later) = (via(&all[chunk + 1]), prospects[chunk + 1]);
            prospects[chunk] = std::array::from_fn(|at| {
                next[at].max(later[at] - (EIGHTHS - BLENDS[at].abs()) * loss as i64)
            });
        }
        Self { all, prospects }
    }

    /// The guide's gain.
    pub(crate) fn gain(&self) -> Gain {
        self.all[self.all.len() - 1].mark.gain
    }

    pub(super) fn has_seeds(&self) -> bool {
        !self.prospects.is_empty()
    }

    /// The number of the first checkpoint that is not above `row`.
    fn next(&self, row: u64) -> usize {
        let later = row.saturating_sub(self.all[1].row.at).div_ceil(CHUNK.get() as u64) as usize;
        if row == 0 { 0 } else { (later + 1).min(self.all.len() - 1) }
    }

    /// The last checkpoint that is not below `row`.
    pub(super) fn passed(&self, row: u64) -> &Checkpoint {
        let next = self.next(row);
        &self.all[next - usize::from(self.all[next].row.at > row)]
    }

    /// At least what a path gains from a vertex with these ceilings, on one of the `rows`, until it
    /// meets the guide, and the guide from there on. It needs seeds.
    pub(crate) fn rest(&self, rows: [u64; 2], [u, v]: [Gain; 2]) -> Gain {
        let here = BLENDS.map(|blend| blended(blend, u, v));
        let least = |prospects: &[i64; BLENDS.len()]| {
            prospects
                .iter()
                .zip(here)
                .map(|(prospect, here)| prospect - here)
                .fold(i64::MAX, i64::min)
        };
        let most = self.prospects[self.next(rows[0])..=self.next(rows[1])].iter().map(least).max();
        most.map_or(Gain::MAX, |most| most.div_euclid(2 * EIGHTHS).into())
    }

    /// How much more than the guide a live vertex on a checkpoint's row can have lost, by the seeds.
    pub(super) fn spare_loss(&self, checkpoint: usize) -> Option<Gain> {
        let (Checkpoint { row, mark }, prospect) =
            (self.all[checkpoint], self.prospects.get(checkpoint)?[0]);
        let rest = 2 * EIGHTHS * (self.gain() - mark.gain) as i64;
        Some(((prospect - blended(0, row.ceiling, mark.place.ceiling) - rest) / EIGHTHS).into())
    }
}

fn blended(blend: i64, u: Gain, v: Gain) -> i64 {
    (EIGHTHS + blend) * u as i64 + (EIGHTHS - blend) * v as i64
}
