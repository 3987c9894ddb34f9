//! Buys ever better guides, each at a small share of what the sweep would cost without it.

use std::sync::Arc;

use dist_tables::Letter;

use super::prices::*;
use super::sample::{beam_if_noisy, sampled_loss};
use crate::budget::Held;
use crate::engines::direct::{Ground, Margins};
use crate::engines::guide::{Route, Seeds, beam, glimpse, polish, rival_beam, sketch};
use crate::engines::sweep::{CHUNK, Gain, Schedule, Station, Stations};
use crate::kernel::Step;
use crate::path::Script;
use crate::problem::{Problem, Text};
use crate::terms::Error;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purchase {
    Glimpse,
    Sketch,
    Beam,
    Polish,
    Seeds,
}

/// The best path so far.
struct Guide {
    /// A glimpse has none.
    route: Option<Route>,
    stations: Vec<Station>,
    schedule: Arc<Schedule>,
    /// The rows in chunks where it loses anything.
    lossy_rows: f64,
    /// Seeds that are yet to be looked for, and the cells that they promise to leave.
    seeds: Option<(Seeds, f64)>,
    _held: Held,
}

pub(super) struct Scout<'g, 'a, S> {
    problem: &'a Problem<'a>,
    ground: &'g Ground<'a, S>,
    margins: Margins,
    /// The lengths between the margins.
    lengths: [usize; 2],
    /// The strings, while it has use for them.
    texts: Option<[Text<'a>; 2]>,
    guide: Option<Guide>,
    /// Seeds say nothing where the strings repeat.
    may_seed: bool,
    /// What they last showed.
    losses: Vec<u64>,
    /// What the terrain says of its rows.
    pub(super) paces: Vec<f32>,
    has_sketched: bool,
    /// A sketch pairs the copies of a repeat that are most alike, however far apart. A beam may find
    /// nearer ones that do better.
    may_beam: bool,
    windows: f64,
    /// The rows that the last polishing solved. Its windows also take in rows that lose nothing.
    polished_rows: f64,
    has_paid_off: bool,
    /// Whether it has run into a limit.
    is_out: bool,
    pub(super) spent: f64,
}

impl<'g, 'a, S: Step> Scout<'g, 'a, S> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        ground: &'g Ground<'a, S>,
        margins: Margins,
        may_seed: bool,
    ) -> Self {
        let largest = ground.exact.gains.largest();
        Self {
            problem,
            ground,
            margins,
            lengths: problem.lengths().map(|len| len as usize - margins.prefix - margins.suffix),
            texts: None,
            guide: None,
            may_seed,
            losses: Vec::new(),
            paces: Vec::new(),
            has_sketched: false,
            may_beam: false,
            windows: WINDOWS,
            polished_rows: 0.0,
            has_paid_off: true,
            is_out: largest == 0
                || problem
                    .check_totals(ground.exact.swing().saturating_mul(Stations::SCALE))
                    .is_err()
                || problem.afford_plain(0, ground.budget).is_err(),
            spent: 0.0,
        }
    }

    pub(super) fn gain(&self) -> Option<Gain> {
        self.guide.as_ref().map(|guide| guide.schedule.gain())
    }

    pub(super) fn schedule(&self) -> Option<Arc<Schedule>> {
        self.guide.as_ref().map(|guide| guide.schedule.clone())
    }

    /// The price of filling so many cells of a band.
    pub(super) fn fill(&self, rows: f64, cells: f64) -> f64 {
        let speed = self.ground.kernels.speed();
        speed.price(
            rows,
            (cells / rows.max(1.0) + SLANT * speed.least_rows).min(self.lengths[1] as f64),
        )
    }

    /// The next thing worth buying and its price, where `left` is what the sweep would still cost, and
    /// no gain below `least` matters. Seeds must bring the rest of the work under `reach`.
    pub(super) fn offer(&self, left: f64, reach: f64, least: Gain) -> Option<(Purchase, f64)> {
        let [rows, columns] = self.lengths.map(|len| len as f64);
        let expanding = if self.texts.is_none() && self.bytes_to_expand() > 0 {
            EXPAND * (rows + columns)
        } else {
            0.0
        };
        let sketching =
            expanding + SKETCH * (rows + columns) + self.traced(rows.min(columns)) / 2.0;
        let guide = match &self.guide {
            _ if self.is_out => return None,
            Some(guide) if guide.route.is_none() => {
                let is_worth_it = !self.has_sketched && sketching < GUIDE_SHARES[1] * left;
                return is_worth_it.then_some((Purchase::Sketch, sketching));
            }
            Some(guide) => guide,
            None => {
                let is_small = self.fill(rows, SMALL_PAIR.0 * rows * columns)
                    < SMALL_PAIR.1 * sketching
                    && (rows - columns).abs() < SMALL_SKEW;
                let first = match is_small && self.may_seed && !self.needs_route() {
                    // A beam's path is mostly a best one, and then saves the traceback.
                    true if self.problem.wants_path => {
                        (Purchase::Beam, expanding + self.traced(rows))
                    }
                    true => (Purchase::Glimpse, expanding + self.fill(rows, 0.0)),
                    false => (Purchase::Sketch, sketching),
                };
                return (sketching < GUIDE_SHARES[0] * left).then_some(first);
            }
        };
        let seeding =
            expanding + guide.seeds.as_ref().map_or(0.0, |(seeds, _)| self.seeding(seeds));
        let seeded = guide.seeds.as_ref().map(|&(_, cells)| self.fill(rows, cells));
        let seeded = seeded.filter(|seeded| SEEDS_RETURN * seeding + seeded < reach);
        let better = match self.may_beam && self.windows < WINDOWS {
            true => (Purchase::Beam, expanding + self.traced(rows)),
            false => {
                let width = guide.stations[guide.stations.len() - 1].loss() as f64
                    / self.ground.exact.gains.largest() as f64;
                let rows = guide.lossy_rows.max(self.polished_rows);
                let filling = self.ground.kernels.speed().per_cell * rows * width / self.windows;
                (Purchase::Polish, expanding + self.traced(rows) + filling)
            }
        };
        let share =
            GUIDE_SHARES[if self.has_paid_off || better.0 == Purchase::Beam { 1 } else { 2 }];
        // A maximum that beats the guide would most likely beat a better one too.
        if guide.schedule.gain() >= least && better.1 < share * seeded.unwrap_or(left) {
            Some(better)
        } else {
            seeded.map(|_| (Purchase::Seeds, seeding))
        }
    }

    /// The price of a path through so many rows, with its traceback.
    fn traced(&self, rows: f64) -> f64 {
        self.ground.kernels.speed().price(rows, TRACED_COLUMNS)
    }

    /// Whether a glimpse will not do. An approximate distance takes one where a traceback is dear.
    fn needs_route(&self) -> bool {
        let is_wanted =
            self.problem.wants_path || self.traced(self.lengths[0] as f64) < APPROXIMATION.1;
        S::IS_AFFINE || self.problem.settings.may_approximate && is_wanted
    }

    /// Returns whether that gave a new schedule. Without the memory for it, the sweep must do as it is.
    pub(super) fn buy(
        &mut self,
        purchase: Purchase,
        price: f64,
        least: Gain,
    ) -> Result<bool, Error> {
        self.spent += price;
        let texts = self.texts();
        match self.expanded(&texts).and_then(|strings| self.make(purchase, strings, least)) {
            Err(Error::Memory { .. }) => {
                (self.is_out, self.texts) = (true, None);
                Ok(false)
            }
            outcome => outcome,
        }
    }

    /// Frees the expanded strings, unless they are another's too.
    pub(super) fn rest(&mut self) {
        self.texts = None;
    }

    /// Whether the guide is a path with this gain, and the strings are at hand to spell it.
    pub(super) fn has_path(&self, gain: Gain) -> bool {
        let is_traced = self.guide.as_ref().is_some_and(|guide| guide.route.is_some());
        is_traced && self.gain() == Some(gain) && self.bytes_to_expand() == 0
    }

    fn bytes_to_expand(&self) -> u128 {
        self.problem.a.bytes_to_expand() + self.problem.b.bytes_to_expand()
    }

    /// The guide's script, between the margins.
    pub(super) fn script(&mut self) -> Result<Script, Error> {
        let texts = self.texts();
        let strings = self.expanded(&texts)?;
        let route = self.guide.as_ref().and_then(|guide| guide.route.as_ref());
        Ok(route
            .expect("a guide that may be the answer is traced")
            .script(strings, self.ground.exact))
    }

    fn texts(&mut self) -> [Text<'a>; 2] {
        let share = |text: &Text<'a>| text.share(text.plain_if_ready().is_some());
        self.texts.get_or_insert_with(|| [&self.problem.a, &self.problem.b].map(share)).clone()
    }

    fn expanded<'t>(&self, [a, b]: &'t [Text<'a>; 2]) -> Result<[&'t [Letter]; 2], Error> {
        let budget = self.ground.budget;
        budget.phase("bound", 0);
        let (a, b) = rayon::join(|| a.plain(budget), || b.plain(budget));
        Ok(self.margins.strip([a?, b?]))
    }

    fn make(
        &mut self,
        purchase: Purchase,
        strings: [&[Letter]; 2],
        least: Gain,
    ) -> Result<bool, Error> {
        let ground = self.ground;
        self.has_sketched |= purchase == Purchase::Sketch;
        let bytes = Stations::BYTES * (strings[0].len() / CHUNK + 2);
        let _held = ground.budget.hold("the stations of a path", bytes as u128)?;
        // Nothing would correct a beam that went astray in an approximate answer.
        let may_be_noisy = purchase == Purchase::Sketch
            && self.guide.is_none()
            && self.may_seed
            && !self.problem.settings.may_approximate;
        let early_beam = if may_be_noisy { beam_if_noisy(ground, strings)? } else { None };
        let route = match (purchase, &mut self.guide) {
            (
                Purchase::Seeds,
                Some(Guide { route: Some(route), seeds, stations, schedule, .. }),
            ) => {
                let Some((seeds, _)) = seeds.take() else { return Ok(false) };
                ground.budget.phase("seeds", strings[0].len() as u64);
                self.losses = seeds.losses(strings, route, ground.budget)?;
                *schedule = Arc::new(Schedule::new(stations, &self.losses, &self.paces));
                return Ok(true);
            }
            (Purchase::Polish, Some(Guide { route: Some(route), schedule, .. })) => {
                let (better, rows) =
                    polish(ground, strings, (route, schedule.gain()), self.windows)?;
                self.polished_rows = rows;
                Some(better)
            }
            _ if early_beam.is_some() => early_beam,
            (Purchase::Glimpse, _) => match sampled_loss(ground, strings)? {
                Some(loss) if self.would_seed(loss) => {
                    self.spent += self.traced(self.lengths[0] as f64)
                        - self.fill(self.lengths[0] as f64, 0.0);
                    Some(beam(ground, strings)?)
                }
                _ => None,
            },
            (Purchase::Beam, None) => Some(beam(ground, strings)?),
            (Purchase::Beam, Some(guide)) => {
                self.may_beam = false;
                let (route, share) = rival_beam(ground, strings, guide.schedule.gain())?;
                self.spent -= (1.0 - share) * self.traced(self.lengths[0] as f64);
                let Some(route) = route else { return Ok(false) };
                Some(route)
            }
            _ => match sketch(ground, strings)? {
                Some(route) => {
                    self.may_beam = true;
                    Some(route)
                }
                None if self.guide.is_some() => return Ok(false),
                None => self.needs_route().then(|| beam(ground, strings)).transpose()?,
            },
        };
        let stations = match &route {
            Some(route) => route.stations(ground, strings),
            None => glimpse(ground, strings)?,
        };
        let (end, before) = (stations[stations.len() - 1], self.gain());
        if let Some(before) = before.filter(|_| purchase == Purchase::Polish) {
            self.has_paid_off =
                2.0 * (end.mark.gain - before) as f64 > PAID_OFF * end.loss() as f64;
            self.windows *= FEWER_WINDOWS[usize::from(!self.has_paid_off)];
        }
        if before.is_some_and(|before| end.mark.gain <= before) {
            return Ok(false);
        }
        self.has_paid_off |= purchase == Purchase::Beam;
        let is_lossy = |pair: &&[Station]| pair[1].loss() > pair[0].loss();
        let schedule = Schedule::new(&stations, &[], &self.paces);
        self.guide = Some(Guide {
            lossy_rows: (stations.windows(2).filter(is_lossy).count() * CHUNK) as f64,
            seeds: route.as_ref().and_then(|_| self.seeds(&stations, least)),
            schedule: Arc::new(if route.is_some() { schedule } else { schedule.only_roughly() }),
            route,
            stations,
            _held,
        });
        Ok(true)
    }

    /// Whether seeds would pay for tracing a beam, where the strings have this loss.
    fn would_seed(&self, loss: f64) -> bool {
        let (rows, largest) = (self.lengths[0] as f64, self.ground.exact.gains.largest() as f64);
        let filling = |loss: f64| self.fill(rows, rows * loss / largest / 2.0);
        Seeds::new(self.problem, self.ground.exact, self.lengths, loss as u64).is_some_and(
            |seeds| {
                let unshown = (loss - seeds.potential() as f64 * rows / CHUNK as f64).max(0.0);
                self.traced(rows) + self.seeding(&seeds) + filling(2.0 * unshown)
                    < filling(loss) + filling(0.0)
            },
        )
    }

    /// Seeds for a guide with these stations, and the cells that they promise to leave.
    fn seeds(&self, stations: &[Station], least: Gain) -> Option<(Seeds, f64)> {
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
