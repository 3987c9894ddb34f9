//! Whether a best path can still go through a vertex.
//!
//! The opposite front holds every vertex of a best path on its row, with the gain from there to the end.
//! Between the two rows a path gains at most the lesser of the ceilings of the rows and of the columns that
//! it crosses. Arriving further right adds at most the extra columns' ceilings to that, until the rows run
//! out, and takes at most as much from the gain that is left. So the best arrival is where both have equal
//! ceilings, or the front's nearest end. Between two marks the gain that is left is at most the left mark's,
//! and at most the right mark's plus the ceilings up to that.

use super::checkpoints::Checkpoints;
use super::marks::{Gain, Mark, Place};
use crate::terms::Both;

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
