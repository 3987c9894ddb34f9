//! A pass from one end of the grid, a stripe of rows at a time.

use super::backend::{Backend, Direction, Gain, GainBand, Mark, Reach, Stop, StripeOrder};
use super::pruning::{Checkpoints, OppositeFront, PruningBound};
use crate::terms::{Error, Size};

/// The first widening of a stripe adds this many columns, and this share of its width. Each further
/// one doubles.
const WIDENING: Size = Size::new(128, [1, 1, 4]);
const WIDENING_SHARE: u64 = 64;

/// A leg counts this share of the one after it.
const FADING: f64 = 0.5;

/// An expensive stripe is remembered with this share of its work after the next.
const STRIPE_FADING: f64 = 0.95;

/// A front costs as if it had at least so many columns.
const NARROWEST: u64 = 4096;

/// Bounds join parts of paths without knowing whether an affine gap is open at the joint, so they allow
/// this many openings. No rule needs more:
///
/// | Rule | Openings | Why |
/// |---|---|---|
/// | The opposite front | 1 | One gap may run from this front to that one, and both have paid to open it |
/// | Seeds | 2½ | Giving a best path the guide's start may split a gap of each, and a seed may claim half the opening of a gap that began above the vertex |
/// | A lead | 2 | The peak may lie above and to the left of the checkpoint, so an insertion and a deletion lead there |
///
/// A stripe's left side, and its top past the front, stand for a gap from a dead vertex, and may forgive
/// one of its openings. The first two rules count no openings near such a vertex, so it is dead for the
/// forgiven path too: that path neither reaches the floor nor beats a real one.
const OPENINGS_OF_DOUBT: Gain = 3;

pub(super) struct Pass<T: Backend> {
    pub(super) front: T::Front,
    pub(super) opposite: OppositeFront,
    /// By how much it has beaten the guide so far.
    pub(super) lead: Gain,
    /// It goes on until it has reached this row, and never passes the second.
    pub(super) goal: u64,
    pub(super) limit: u64,
    /// While a stripe is open, the work before it.
    pub(super) opened_at: Option<f64>,
    /// The work that its last few legs were expected to take, and what they took.
    expected: f64,
    taken: f64,
    pub(super) leg_start: Reach,
    /// The work of its last leg, and of the most expensive of its last stripes.
    pub(super) leg_work: f64,
    pub(super) stripe_work: f64,
}

/// What a pass is told of the whole sweep.
#[derive(Clone, Copy)]
pub(super) struct PassParameters<'b> {
    pub(super) floor: Gain,
    pub(super) checkpoints: Option<&'b Checkpoints>,
    /// The lead of the opposite pass.
    pub(super) other_lead: Gain,
    pub(super) pause_at: f64,
    pub(super) threads: usize,
}

impl<T: Backend> Pass<T> {
    pub(super) fn new(backend: &mut T, direction: Direction) -> Result<Self, Error> {
        Ok(Self {
            front: backend.start(direction)?,
            opposite: OppositeFront::facing(backend.end(), Default::default(), &[Mark::default()]),
            lead: 0,
            goal: 0,
            limit: 0,
            opened_at: None,
            expected: 0.0,
            taken: 0.0,
            leg_start: Reach::default(),
            leg_work: 0.0,
            stripe_work: 0.0,
        })
    }

    pub(super) fn reach(&self) -> &Reach {
        self.front.as_ref()
    }

    pub(super) fn is_under_way(&self) -> bool {
        self.opened_at.is_some() || self.reach().row.at < self.goal
    }

    /// Moves its goal on by a stripe if it has arrived with less than this `work` in the leg.
    pub(super) fn stretch_leg(&mut self, work: f64) {
        if self.reach().work - self.leg_start.work < work {
            self.goal = self.goal.max(self.reach().row.at + 1).min(self.limit);
        }
    }

    /// Notes what its rows since the last call took, where each column of them had this `price`.
    pub(super) fn end_leg(&mut self, price: f64) {
        let now = *self.reach();
        if price > 0.0 {
            self.expected = FADING * self.expected + price * now.width().max(NARROWEST) as f64;
            self.taken = FADING * self.taken + now.work - self.leg_start.work;
        }
        if now.row != self.leg_start.row {
            self.leg_work = now.work - self.leg_start.work;
        }
        self.leg_start = now;
    }

    /// How many times more expensive than expected its rows have been of late.
    pub(super) fn slowdown(&self) -> f64 {
        if self.expected > 0.0 { (self.taken / self.expected).max(1.0) } else { 1.0 }
    }

    /// Moves the front across a stripe, and keeps every vertex of a best path if that reaches the
    /// floor. Returns false if it does not.
    pub(super) fn descend(
        &mut self,
        backend: &T,
        parameters: PassParameters<'_>,
    ) -> Result<bool, Stop> {
        let (front, end) = (&mut self.front, backend.end());
        let doubt = OPENINGS_OF_DOUBT * Gain::from(backend.opening());
        let bound = parameters.bound(&self.opposite, self.lead, doubt);
        let band = GainBand::new(end, bound.floor);
        let PassParameters { pause_at, threads, .. } = parameters;
        let order = StripeOrder { limit: self.limit, band, pause_at, threads };
        let opened_at = *self.opened_at.get_or_insert(front.as_ref().work);
        backend.open(front, &order)?;
        let mut more = WIDENING.get() as u64 + front.as_ref().width() / WIDENING_SHARE;
        loop {
            backend.cross(front, &order)?;
            let Reach { last, .. } = *front.as_ref();
            let mut side = backend.side(front);
            let mut above = side.next().unwrap_or_default();
            let may_leave = last.place.at < end[1].at
                && side.any(|mark| {
                    bound.keeps_rows(last.place, [std::mem::replace(&mut above, mark), mark])
                });
            drop(side);
            if !may_leave {
                break;
            }
            backend.widen(front, more)?;
            more = more.saturating_mul(2);
        }
        backend.close(front)?;
        self.opened_at = None;
        self.stripe_work = (front.as_ref().work - opened_at).max(STRIPE_FADING * self.stripe_work);

        let Reach { row, first, .. } = *front.as_ref();
        if let Some(checkpoint) =
            parameters.checkpoints.map(|checkpoints| checkpoints.passed(row.at))
            && checkpoint.mark.place.at >= first.place.at
        {
            // Without the rows since the checkpoint, the guide loses at most their ceilings.
            let here = backend.gain_at(front, checkpoint.mark.place.at);
            let lead = here - checkpoint.mark.gain - (row - checkpoint.row).ceiling - doubt;
            // A gain that came from a dead vertex may be that of no path, but never reaches the floor.
            let is_real = |checkpoints: &Checkpoints| {
                doubt == 0 && T::HAS_REAL_GAINS
                    || checkpoints.gain() + lead + parameters.other_lead >= parameters.floor
            };
            if parameters.checkpoints.is_some_and(is_real) {
                self.lead = self.lead.max(lead);
            }
        }
        let bound = parameters.bound(&self.opposite, self.lead, doubt);
        Ok(backend.trim(front, |ends| bound.keeps_columns(row, ends)))
    }
}

impl<'b> PassParameters<'b> {
    fn bound(self, opposite: &'b OppositeFront, lead: Gain, doubt: Gain) -> PruningBound<'b> {
        let guide = self.checkpoints.map(|checkpoints| (checkpoints, checkpoints.gain() + lead));
        PruningBound {
            floor: guide.map_or(self.floor, |(_, gain)| self.floor.max(gain + self.other_lead))
                - doubt,
            opposite,
            guide: guide
                .filter(|(checkpoints, _)| checkpoints.has_seeds())
                .map(|(checkpoints, gain)| (checkpoints, gain - doubt)),
        }
    }
}
