//! What the sweep and a back end share: positions in the grid, fronts, and the way to cross a stripe.

use std::ops::{Add, Sub};

use block_ed_kernels::{AffineDifferences, Step};

use crate::script::Script;
use crate::terms::{Both, Error};

/// A total of gains or of ceilings, at any length of string.
pub(crate) type Gain = i128;

/// A pass from the end works on both strings backwards, and counts everything from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Down,
    Up,
}

impl Direction {
    pub(crate) const BOTH: [Self; 2] = [Self::Down, Self::Up];

    pub(crate) fn index(self) -> usize {
        self as usize
    }
}

/// A place between two letters of a string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) at: u64,
    /// The most that the letters before it can gain.
    pub(crate) ceiling: Gain,
}

impl Add for Place {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { at: self.at + other.at, ceiling: self.ceiling + other.ceiling }
    }
}

impl Sub for Place {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { at: self.at - other.at, ceiling: self.ceiling - other.ceiling }
    }
}

/// A vertex of a row or of a column, and the gain there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark {
    pub(crate) place: Place,
    pub(crate) gain: Gain,
}

impl Add for Mark {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { place: self.place + other.place, gain: self.gain + other.gain }
    }
}

impl Sub for Mark {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { place: self.place - other.place, gain: self.gain - other.gain }
    }
}

/// Where a front is. With affine gaps its gains are peaks. A gain that came from a dead vertex may be higher
/// than any path's, though never enough to reach the floor.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reach {
    /// Its row. In an open stripe, that is the top.
    pub(crate) row: Place,
    pub(crate) first: Mark,
    pub(crate) last: Mark,
    /// The counted work that it has taken, in rough nanoseconds.
    pub(crate) work: f64,
}

impl Reach {
    pub(crate) fn width(&self) -> u64 {
        self.last.place.at - self.first.place.at
    }
}

/// The terms on which a stripe is crossed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StripeOrder {
    /// It ends by this row, or as soon after as a front can lie.
    pub(crate) limit: u64,
    /// Nothing outside this matters.
    pub(crate) band: GainBand,
    /// It may pause once the front has taken this much work.
    pub(crate) pause_at: f64,
    /// The threads that it can count on. The opposite pass may have the others.
    pub(crate) threads: usize,
}

/// Why a stripe was left unfinished.
#[derive(Debug)]
pub(crate) enum Stop {
    /// It has had its share of work.
    Paused,
    /// [`Backend::make_room`] must come first.
    Full,
    Failed(Box<Error>),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error))
    }
}

/// Where a best path leaves a front.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Exit {
    pub(crate) column: u64,
    pub(crate) gain: Gain,
    /// Whether it does so in an affine gap, whose opening that gain leaves out.
    pub(crate) is_in_gap: bool,
}

/// Steps of any type.
pub(crate) trait FrontSteps {
    fn at(&self, index: usize, opening: i64) -> AffineDifferences;

    /// The rise along the first `len`.
    fn total(&self, len: usize) -> u64;
}

impl<S: Step> FrontSteps for Vec<S> {
    fn at(&self, index: usize, opening: i64) -> AffineDifferences {
        self[index].unpack(opening)
    }

    fn total(&self, len: usize) -> u64 {
        S::total(&self[..len])
    }
}

/// Two strings, in the form in which their grid is swept.
///
/// A stripe is opened, crossed and widened in turn, and closed. Its left side is all zeros, and so is
/// its top past the front: those are the steps of gaps.
pub(crate) trait Backend: Sync {
    type Front: AsRef<Reach> + Send;

    /// Whether, with linear gaps, every gain on a front is that of a path.
    const HAS_REAL_GAINS: bool;

    /// Passes that run at once each stay this far from the middle, which is more than any front must
    /// overshoot its limit.
    fn clearance() -> u64;

    /// The grid's last row and column.
    fn end(&self) -> [Place; 2];

    /// What opening a gap takes off a gain.
    fn opening(&self) -> i64;

    /// A front that is only the first corner.
    fn start(&mut self, direction: Direction) -> Result<Self::Front, Error>;

    /// Starts a stripe over the front and the columns that its slant adds, unless one is open.
    fn open(&self, front: &mut Self::Front, order: &StripeOrder) -> Result<(), Error>;

    /// Takes the stripe to its last column. After a stop, the caller opens it again.
    fn cross(&self, front: &mut Self::Front, order: &StripeOrder) -> Result<(), Stop>;

    /// Vertices down the stripe's last column, from the first to the last.
    fn side(&self, front: &Self::Front) -> impl Iterator<Item = Mark>;

    /// Adds at least so many columns to the stripe, as far as there are any.
    fn widen(&self, front: &mut Self::Front, columns: u64) -> Result<(), Error>;

    /// Makes the stripe's bottom the front.
    fn close(&self, front: &mut Self::Front) -> Result<(), Error>;

    /// Drops stretches from both ends of the front until `keep` accepts one, given its two ends.
    /// Returns whether any is left.
    fn trim(&self, front: &mut Self::Front, keep: impl Fn([Mark; 2]) -> bool) -> bool;

    /// Vertices along the front, from the first to the last, about `spacing` columns apart.
    fn marks(&self, front: &Self::Front, spacing: u64) -> Vec<Mark>;

    /// At most the gain at a column of the front, or to its right.
    fn gain_at(&self, front: &Self::Front, column: u64) -> Gain;

    /// All steps of the front.
    fn steps(&self, front: &Self::Front) -> Box<dyn FrontSteps>;

    /// The last of them.
    fn last_step(&self, front: &Self::Front) -> Option<AffineDifferences>;

    /// The rows that the front has passed, with a share for an open stripe.
    fn rows_done(&self, front: &Self::Front) -> f64 {
        front.as_ref().row.at as f64
    }

    /// What each further thread is worth, from 0 to 1, if so many share the front's stripes.
    fn worth_of_sharing(&self, front: &Self::Front, threads: usize) -> f64;

    /// The work of filling a cell.
    fn cell_price(&self) -> f64;

    /// The side of the largest table in use. A band that is only a few of those wide saves little.
    fn longest_table(&self) -> u64 {
        0
    }

    /// For each [`CHUNK`](super::CHUNK) of rows, about what a cell costs as a share of filling it. It may
    /// be empty where that is all of it.
    fn paces(&self) -> Vec<f32> {
        Vec::new()
    }

    /// Frees memory, and keeps what all the `fronts` need. They have done this `share` of the grid.
    fn make_room(&mut self, _fronts: Vec<&mut Self::Front>, _share: f64) -> Result<(), Error> {
        Ok(())
    }

    /// Changes to a better form of the strings if `work` has paid for that, which ends all fronts.
    fn reshape(&mut self, _work: f64) -> Result<bool, Error> {
        Ok(false)
    }

    /// Follows a best path from each front's exit back to its corner.
    /// It goes before the script for a pass down, and after it for a pass up.
    fn trace(
        &mut self,
        down: (&mut Self::Front, Exit),
        up: Option<(&mut Self::Front, Exit)>,
        script: &mut Script,
    ) -> Result<(), Error>;
}

/// Blocks that cross the band's edge are split down to this share of its width. A finer edge would
/// prune more, but each of its corners gives rise to new sides.
const EDGE_SHARE: Gain = 4;

/// Ukkonen's band (1985), for any gains.
///
/// Positions are measured in ceilings: u is the most that A's letters so far can gain, and v the same for B. A
/// path through (u, v) gains at most min(u, v) before that vertex and the like after it, so a floor on the gain
/// confines the *offset* v - u.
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
        let [u, v] = end.both(|place| place.ceiling);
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
