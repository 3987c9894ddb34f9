//! Ukkonen's band, for any gains.
//!
//! Positions are measured in ceilings: u is the most that A's letters so far can gain, and v the
//! same for B. A path through (u, v) gains at most min(u, v) before it and the like after it, so a
//! floor on the gain confines the offset v - u.
//!
//! A block outside the band hands its inputs on as its outputs. Those are not the gains of real
//! paths, but they stay within min(u, v), so nothing that comes of them can reach the floor.

/// A vertex, in ceilings.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point {
    pub(super) u: i128,
    pub(super) v: i128,
}

/// Blocks that cross the band's edge are split down to this share of its width. A finer edge would
/// prune more, but each of its corners gives rise to new sides.
const EDGE_SHARE: i128 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct GainBand {
    /// The bottom right corner of the grid.
    pub(super) end: Point,
    /// How far the floor is below the most that any path could gain.
    pub(super) slack: i128,
    lowest: i128,
    highest: i128,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Overlap {
    Outside,
    Edge,
    /// Inside, or small enough to be solved as if it were.
    Whole,
}

impl GainBand {
    pub(super) fn new(end: Point, slack: i128) -> Self {
        let (skew, slack) = (end.v - end.u, slack.min(end.u.min(end.v)));
        Self { end, slack, lowest: skew.min(0) - slack, highest: skew.max(0) + slack }
    }

    /// The band with this slack, if that is less.
    pub(super) fn narrowed(self, slack: i128) -> Self {
        Self::new(self.end, slack.min(self.slack))
    }

    /// A result from this gain up is the best gain.
    pub(super) fn floor(self) -> i128 {
        self.end.u.min(self.end.v) - self.slack
    }

    pub(super) fn width(self) -> i128 {
        self.highest - self.lowest
    }

    /// Whether it covers so much of the grid that no band at all would cost about the same.
    pub(super) fn is_wide(self) -> bool {
        self.width() >= self.end.u.max(self.end.v) / 16
    }

    /// Places the block from `corner` that has this `size`.
    pub(super) fn overlap(self, corner: Point, size: Point) -> Overlap {
        let offset = corner.v - corner.u;
        let (least, most) = (offset - size.u, offset + size.v);
        if least > self.highest || most < self.lowest {
            Overlap::Outside
        } else if (least >= self.lowest && most <= self.highest)
            || size.u.max(size.v) <= self.width() / EDGE_SHARE
        {
            Overlap::Whole
        } else {
            Overlap::Edge
        }
    }

    /// The slack that the whole grid seems to need, if `gain` at a vertex in the band is so far
    /// short that no other vertex of the band's row can do.
    pub(super) fn outrun(self, at: Point, gain: i128) -> Option<i128> {
        let reachable = gain + (self.end.u - at.u).min(self.end.v - at.v);
        let inside = (self.lowest..=self.highest).contains(&(at.v - at.u));
        (inside && reachable + self.width() < self.floor()).then(|| {
            let lost = (self.floor() + self.slack - reachable) as f64;
            (lost * (self.end.u + self.end.v) as f64 / (at.u + at.v) as f64) as i128
        })
    }

    /// The share of the band's area that lies in a block.
    pub(super) fn share(self, corner: Point, size: Point) -> f64 {
        let area = |corner: Point, size: Point| {
            let below = |limit: i128| {
                let triangle = |side: i128| (side.max(0) as f64).powi(2) / 2.0;
                let reach = (limit - (corner.v - corner.u) + size.u).min(size.u + size.v);
                triangle(reach) - triangle(reach - size.u) - triangle(reach - size.v)
            };
            below(self.highest + 1) - below(self.lowest)
        };
        area(corner, size) / area(Point::default(), self.end).max(1.0)
    }
}
