//! What is worth buying next, and its price.

use super::sample::Sample;
use super::{Guide, Purchase, Scout};
use crate::engines::guide::Seeds;
use crate::engines::sweep::{CHUNK, Gain, Schedule, Station};
use crate::kernel::Step;
use crate::planner::prices::*;

impl<S: Step> Scout<'_, '_, S> {
    /// The next thing worth buying and its price, where `left` is what the sweep would still cost, and
    /// no gain below `least` matters. Seeds must bring the rest of the work under `reach`.
    pub(in crate::planner) fn offer(
        &self,
        left: f64,
        reach: f64,
        least: Gain,
    ) -> Option<(Purchase, f64)> {
        let sketching = self.price(Purchase::Sketch);
        let purchase = match &self.guide {
            _ if self.is_out => None,
            None => (sketching < GUIDE_SHARES[0] * left).then(|| self.first_purchase()),
            Some(Guide { route: None, .. }) => (!self.has_sketched
                && sketching < GUIDE_SHARES[1] * left)
                .then_some(Purchase::Sketch),
            Some(guide) => self.improvement(guide, left, reach, least),
        };
        purchase.map(|purchase| (purchase, self.price(purchase)))
    }

    fn first_purchase(&self) -> Purchase {
        let [rows, columns] = self.lengths.map(|len| len as f64);
        let is_small = self.fill(rows, SMALL_PAIR.0 * rows * columns)
            < SMALL_PAIR.1 * self.price(Purchase::Sketch)
            && (rows - columns).abs() < SMALL_SKEW;
        let may_glimpse = is_small && !self.needs_route();
        match self.sample {
            _ if !self.may_seed => Purchase::Sketch,
            // Nothing would correct a beam that went astray in an approximate answer.
            _ if !may_glimpse && self.problem.settings.may_approximate => Purchase::Sketch,
            // A beam's path is mostly a best one, and then saves the traceback.
            _ if may_glimpse && self.problem.wants_path => Purchase::Beam,
            Sample::Untaken => Purchase::Sample,
            Sample::Even { loss } if may_glimpse && self.would_seed(loss) => Purchase::Beam,
            _ if may_glimpse => Purchase::Glimpse,
            Sample::Even { loss } if NOISY.contains(&(loss / self.ceilings)) => {
                Purchase::TrialBeam(((self.ceilings - SAMPLE_MARGIN * loss) / 2.0) as Gain)
            }
            Sample::Even { .. } | Sample::Useless => Purchase::Sketch,
        }
    }

    fn improvement(&self, guide: &Guide, left: f64, reach: f64, least: Gain) -> Option<Purchase> {
        let seeded =
            guide.seeds.as_ref().map(|&(_, cells)| self.fill(self.lengths[0] as f64, cells));
        let seeded =
            seeded.filter(|seeded| SEEDS_RETURN * self.price(Purchase::Seeds) + seeded < reach);
        let is_astray = self.cuts.saved > ASTRAY;
        let is_cheap = |&purchase: &Purchase| {
            let share = match purchase {
                Purchase::RivalBeam if is_astray => GUIDE_SHARES[0],
                Purchase::Polish if !self.has_paid_off => GUIDE_SHARES[2],
                _ => GUIDE_SHARES[1],
            };
            self.price(purchase) < share * seeded.unwrap_or(left)
        };
        let others: &[Purchase] = match (self.may_beam, is_astray || self.windows < WINDOWS) {
            (false, _) => &[Purchase::Polish],
            (true, false) => &[Purchase::Polish, Purchase::RivalBeam],
            (true, true) => &[Purchase::RivalBeam],
        };
        let shortcuts = guide.detours.as_ref().map(|_| Purchase::Shortcuts);
        let better = shortcuts.into_iter().chain(others.iter().copied()).find(is_cheap);
        // A maximum that beats the guide would most likely beat a better one too.
        better.filter(|_| guide.schedule.gain() >= least).or(seeded.map(|_| Purchase::Seeds))
    }

    pub(super) fn price(&self, purchase: Purchase) -> f64 {
        let [rows, columns] = self.lengths.map(|len| len as f64);
        let must_expand = self.texts.is_none() && self.bytes_to_expand() > 0;
        let expanding = if must_expand { EXPAND * (rows + columns) } else { 0.0 };
        let guide = self.guide.as_ref();
        expanding
            + match purchase {
                Purchase::Sample => self.fill(Sample::rows(self.lengths) as f64, 0.0),
                Purchase::Glimpse => self.fill(rows, 0.0),
                Purchase::Sketch => SKETCH * (rows + columns) + self.traced(self.sketched_rows()),
                Purchase::Beam | Purchase::TrialBeam(_) => self.traced(rows),
                Purchase::RivalBeam => self.cheaply_traced(rows),
                Purchase::Shortcuts => guide
                    .and_then(|guide| guide.detours.as_ref())
                    .map_or(0.0, |detours| self.cheaply_traced(detours.rows())),
                Purchase::Polish => guide.map_or(0.0, |guide| self.polishing(guide)),
                Purchase::Seeds => guide
                    .and_then(|guide| guide.seeds.as_ref())
                    .map_or(0.0, |(seeds, _)| self.seeding(seeds)),
            }
    }

    /// The price of filling so many cells of a band.
    pub(in crate::planner) fn fill(&self, rows: f64, cells: f64) -> f64 {
        let speed = self.ground.kernels.speed();
        speed.price(
            rows,
            (cells / rows.max(1.0) + SLANT * speed.least_rows).min(self.lengths[1] as f64),
        )
    }

    /// The price of a path through so many rows, with its traceback.
    fn traced(&self, rows: f64) -> f64 {
        self.ground.kernels.speed().price(rows, TRACED_COLUMNS)
    }

    /// The same under Levenshtein's costs, if that is less.
    pub(super) fn cheaply_traced(&self, rows: f64) -> f64 {
        self.traced(rows).min(self.unit_speed.price(rows, TRACED_COLUMNS))
    }

    /// What a sketch costs more under the pair's costs than under Levenshtein's.
    pub(in crate::planner) fn surcharge(&self) -> f64 {
        let rows = self.sketched_rows();
        self.traced(rows) - self.cheaply_traced(rows)
    }

    /// About how many rows a sketch traces. Equal phrases cover the others.
    fn sketched_rows(&self) -> f64 {
        self.lengths[0].min(self.lengths[1]) as f64 / 2.0
    }

    fn polishing(&self, guide: &Guide) -> f64 {
        let width = guide.stations[guide.stations.len() - 1].loss() as f64
            / self.ground.exact.gains.largest() as f64;
        let rows = guide.lossy_rows.max(self.polished_rows);
        self.traced(rows) + self.ground.kernels.speed().per_cell * rows * width / self.windows
    }

    /// Whether a glimpse will not do. An approximate distance takes one where a traceback is dear.
    pub(super) fn needs_route(&self) -> bool {
        let is_wanted =
            self.problem.wants_path || self.traced(self.lengths[0] as f64) < APPROXIMATION.1;
        S::IS_AFFINE || self.problem.settings.may_approximate && is_wanted
    }

    /// Whether seeds would pay for tracing a beam, where the strings have this loss.
    fn would_seed(&self, loss: f64) -> bool {
        let (rows, largest) = (self.lengths[0] as f64, self.ground.exact.gains.largest() as f64);
        let filling = |loss: f64| self.fill(rows, rows * loss / largest / 2.0);
        Seeds::new(self.problem, self.ground.exact, self.lengths, loss as u64).is_some_and(
            |seeds| {
                let unshown =
                    (loss - seeds.potential() as f64 * rows / CHUNK.get() as f64).max(0.0);
                self.traced(rows) + self.seeding(&seeds) + filling(2.0 * unshown)
                    < filling(loss) + filling(0.0)
            },
        )
    }

    /// Seeds for a guide with these stations, and the cells that they promise to leave.
    pub(super) fn seeds(&self, stations: &[Station], least: Gain) -> Option<(Seeds, f64)> {
        let end = stations.last().filter(|_| self.may_seed)?;
        let loss = end.loss() - 2 * (least - end.mark.gain).max(0);
        let seeds = Seeds::new(self.problem, self.ground.exact, self.lengths, loss.max(0) as u64)?;
        // The way back to the guide shows half of a loss already, so they must show more than that somewhere.
        let chunks = stations.windows(2).map(|pair| pair[1].loss() - pair[0].loss());
        chunks.min().filter(|&least| least < 2 * Gain::from(seeds.potential()))?;
        let promise = |seeds: Seeds| {
            let mut losses = self.losses.clone();
            losses.resize(stations.len() - 1, seeds.potential());
            (seeds, Schedule::new(stations, &losses, &self.paces).area())
        };
        let price = |(seeds, cells): &(Seeds, f64)| {
            self.seeding(seeds) + self.fill(self.lengths[0] as f64, *cells)
        };
        let longer = seeds.doubled().filter(|_| self.losses.is_empty());
        std::iter::once(seeds)
            .chain(longer)
            .map(promise)
            .min_by(|one, other| price(one).total_cmp(&price(other)))
    }

    /// The price of looking for them.
    fn seeding(&self, seeds: &Seeds) -> f64 {
        SEEDS.0 * self.lengths[0] as f64 + SEEDS.1 * seeds.count(self.lengths[0]) as f64
    }
}
