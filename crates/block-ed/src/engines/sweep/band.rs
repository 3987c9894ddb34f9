//! Ukkonen's band, for any gains.
//!
//! Positions are measured in ceilings: u is the most that A's letters so far can gain, and v the
//! same for B. A path through (u, v) gains at most min(u, v) before it and the like after it, so a
//! floor on the gain confines the *offset* v - u.

use super::marks::{Gain, Place};

/// Blocks that cross the band's edge are split down to this share of its width. A finer edge would
/// prune more, but each of its corners gives rise to new sides.
const EDGE_SHARE: Gain = 4;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GainBand {
    /// How far the floor is below the most that any path could gain.
    pub(crate) slack: Gain,
    lowest: Gain,
    highest: Gain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlap {
    Outside,
    Edge,
    /// Inside, or small enough to be solved as if it were.
    Whole,
}

impl GainBand {
    /// The band of the paths to `end` that gain at least `floor`.
    pub(crate) fn new(end: [Place; 2], floor: Gain) -> Self {
        let [u, v] = end.map(|place| place.ceiling);
        let slack = (u.min(v) - floor.max(0)).max(0);
        Self { slack, lowest: (v - u).min(0) - slack, highest: (v - u).max(0) + slack }
    }

    pub(crate) fn width(self) -> Gain {
        self.highest - self.lowest
    }

    /// About how many of the columns of a row it holds, in a grid with this `end`.
    pub(crate) fn columns(self, end: [Place; 2]) -> f64 {
        end[1].at as f64 * (self.width() as f64 / end[1].ceiling.max(1) as f64).min(1.0)
    }

    /// Places a block whose first corner is at `offset`, and whose strings have these ceilings.
    pub(crate) fn overlap(self, offset: Gain, [u, v]: [Gain; 2]) -> Overlap {
        let (least, most) = (offset - u, offset + v);
        if least > self.highest || most < self.lowest {
            Overlap::Outside
        } else if (least >= self.lowest && most <= self.highest)
            || u.max(v) <= self.width() / EDGE_SHARE
        {
            Overlap::Whole
        } else {
            Overlap::Edge
        }
    }
}
