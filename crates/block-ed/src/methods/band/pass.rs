//! A pass from one end of the grid, a stripe of rows at a time.

use super::backend::{GainBand, Order, Reach, Stop, Terrain};
use super::checkpoints::Stations;
use super::marks::{Direction, Gain, Mark};
use super::pruning::{Horizon, Outlook};
use crate::terms::{Error, Size};

/// The first widening of a stripe adds this many columns, and this share of its width. Each further
/// one doubles.
const WIDENING: Size = Size::new(128, [1, 1, 4]);
const WIDENING_SHARE: u64 = 64;

/// A leg counts this share of the one after it.
const FADING: f64 = 0.5;

/// A dear stripe is remembered with this share of its work after the next.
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
/// | A lead | 2 | The peak may lie above and to the left of the station, so an insertion and a deletion lead there |
///
/// A stripe's left side, and its top past the front, stand for a gap from a dead vertex, and may forgive
/// one of its openings. The first two rules count no openings near such a vertex, so it is dead for the
/// forgiven path too: that path neither reaches the floor nor beats a real one.
const OPENINGS_OF_DOUBT: Gain = 3;

pub(super) struct Pass<T: Terrain> {
    pub(super) front: T::Front,
    pub(super) horizon: Horizon,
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
    /// The work of its last leg, and of the dearest of its last stripes.
    pub(super) leg_work: f64,
    pub(super) stripe_work: f64,
}

/// What a pass is told of the whole sweep.
#[derive(Clone, Copy)]
pub(super) struct Briefing<'b> {
    pub(super) floor: Gain,
    pub(super) stations: Option<&'b Stations>,
    /// The lead of the opposite pass.
    pub(super) other_lead: Gain,
    pub(super) pause_at: f64,
    pub(super) threads: usize,
}

impl<T: Terrain> Pass<T> {
    pub(super) fn new(terrain: &mut T, direction: Direction) -> Result<Self, Error> {
        Ok(Self {
            front: terrain.start(direction)?,
            horizon: Horizon::facing(terrain.end(), Default::default(), &[Mark::default()]),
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

    /// How many times dearer than expected its rows have been of late.
    pub(super) fn dearer(&self) -> f64 {
        if self.expected > 0.0 { (self.taken / self.expected).max(1.0) } else { 1.0 }
    }

    /// Moves the front across a stripe, and keeps every vertex of a best path if that reaches the
    /// floor. Returns false if it does not.
    pub(super) fn descend(&mut self, terrain: &T, briefing: Briefing<'_>) -> Result<bool, Stop> {
        let (front, end) = (&mut self.front, terrain.end());
        let doubt = OPENINGS_OF_DOUBT * Gain::from(terrain.opening());
        let outlook = briefing.outlook(&self.horizon, self.lead, doubt);
        let band = GainBand::new(end, outlook.floor);
        let Briefing { pause_at, threads, .. } = briefing;
        let order = Order { limit: self.limit, band, pause_at, threads };
        let opened_at = *self.opened_at.get_or_insert(front.as_ref().work);
        terrain.open(front, &order)?;
        let mut more = WIDENING.get() as u64 + front.as_ref().width() / WIDENING_SHARE;
        loop {
            terrain.cross(front, &order)?;
            let Reach { last, .. } = *front.as_ref();
            let mut side = terrain.side(front);
            let mut above = side.next().unwrap_or_default();
            let may_leave = last.place.at < end[1].at
                && side.any(|mark| {
                    outlook.keeps_rows(last.place, [std::mem::replace(&mut above, mark), mark])
                });
            drop(side);
            if !may_leave {
                break;
            }
            terrain.widen(front, more)?;
            more = more.saturating_mul(2);
        }
        terrain.close(front)?;
        self.opened_at = None;
        self.stripe_work = (front.as_ref().work - opened_at).max(STRIPE_FADING * self.stripe_work);

        let Reach { row, first, .. } = *front.as_ref();
        if let Some(station) = briefing.stations.map(|stations| stations.passed(row.at))
            && station.mark.place.at >= first.place.at
        {
            // Without the rows since the station, the guide loses at most their ceilings.
            let here = terrain.gain_at(front, station.mark.place.at);
            let lead = here - station.mark.gain - (row - station.row).ceiling - doubt;
            // A gain that came from a dead vertex may be that of no path, but never reaches the floor.
            let is_real = |stations: &Stations| {
                doubt == 0 && T::HAS_REAL_GAINS
                    || stations.gain() + lead + briefing.other_lead >= briefing.floor
            };
            if briefing.stations.is_some_and(is_real) {
                self.lead = self.lead.max(lead);
            }
        }
        let outlook = briefing.outlook(&self.horizon, self.lead, doubt);
        Ok(terrain.trim(front, |ends| outlook.keeps_columns(row, ends)))
    }
}

impl<'b> Briefing<'b> {
    fn outlook(self, horizon: &'b Horizon, lead: Gain, doubt: Gain) -> Outlook<'b> {
        let guide = self.stations.map(|stations| (stations, stations.gain() + lead));
        Outlook {
            floor: guide.map_or(self.floor, |(_, gain)| self.floor.max(gain + self.other_lead))
                - doubt,
            horizon,
            guide: guide
                .filter(|(stations, _)| stations.has_seeds())
                .map(|(stations, gain)| (stations, gain - doubt)),
        }
    }
}
