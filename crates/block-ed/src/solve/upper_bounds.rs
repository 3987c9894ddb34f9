//! Buys ever better guides, each at a small share of what the sweep would cost without it.

use std::sync::Arc;

use dist_tables::Letter;

use super::prices::*;
use crate::budget::Held;
use crate::methods::band::{CHUNK, Gain, Place, Schedule, Station, Stations};
use crate::methods::bounds::{Detours, Route, Seeds, beam, glimpse, polish, rival_beam, sketch};
use crate::methods::expanded::{Ground, Margins};
use crate::problem::{Problem, Text};
use crate::script::Script;
use crate::terms::Error;
use block_ed_kernels::{Speed, Step};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purchase {
    Sample,
    Glimpse,
    Sketch,
    Beam,
    /// A beam that gives up once it will not reach this gain.
    TrialBeam(Gain),
    /// One that vies with the guide. Like shortcuts, it takes Levenshtein's costs where the pair's are dearer.
    RivalBeam,
    Shortcuts,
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
    /// Those that are yet to be tried.
    detours: Option<Detours>,
    /// Seeds that are yet to be looked for, and the cells that they promise to leave.
    seeds: Option<(Seeds, f64)>,
    _held: Held,
}

/// How cutting across detours has gone.
#[derive(Default)]
struct Cuts {
    /// The share of the loss that it has saved in all.
    saved: f64,
    has_failed: bool,
}

pub(super) struct Scout<'g, 'a, S> {
    problem: &'a Problem<'a>,
    ground: &'g Ground<'a, S>,
    margins: Margins,
    /// The lengths between the margins.
    lengths: [usize; 2],
    /// The ceilings of both strings there, added up.
    ceilings: f64,
    /// That of the kernel for Levenshtein's costs, which may stand in for dearer ones.
    unit_speed: Speed,
    sample: Sample,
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
    cuts: Cuts,
    windows: f64,
    /// The rows that the last polishing solved. Its windows also take in rows that lose nothing.
    polished_rows: f64,
    has_paid_off: bool,
    /// Whether it has run into a limit.
    is_out: bool,
    pub(super) spent: f64,
}

impl<'g, 'a, S: Step> Scout<'g, 'a, S> {
    /// `end` is the far corner of what lies between the margins.
    pub(super) fn new(
        problem: &'a Problem<'a>,
        ground: &'g Ground<'a, S>,
        margins: Margins,
        end: [Place; 2],
        may_seed: bool,
    ) -> Self {
        let lengths = end.map(|place| place.at as usize);
        let largest = ground.exact.gains.largest();
        Self {
            problem,
            ground,
            margins,
            lengths,
            ceilings: (end[0].ceiling + end[1].ceiling) as f64,
            unit_speed: Speed::LEVENSHTEIN.on(ground.kernels.isa),
            sample: Sample::new::<S>(lengths),
            texts: None,
            guide: None,
            may_seed,
            losses: Vec::new(),
            paces: Vec::new(),
            has_sketched: false,
            may_beam: false,
            cuts: Cuts::default(),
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
        Ok(self.margins.strip(Text::both_plain([a, b], budget)?))
    }

    /// Whether its costs take a slower kernel than Levenshtein's.
    fn is_dear(&self) -> bool {
        self.ground.kernels.speed().per_cell > self.unit_speed.per_cell
    }

    fn make(
        &mut self,
        purchase: Purchase,
        strings: [&[Letter]; 2],
        least: Gain,
    ) -> Result<bool, Error> {
        let (ground, is_dear, rows) = (self.ground, self.is_dear(), self.lengths[0] as f64);
        // The rows that beams cross where they may give up. The price of the others is taken back.
        let mut crossed = 0.0;
        if matches!(purchase, Purchase::TrialBeam(_) | Purchase::RivalBeam) {
            (self.may_beam, self.sample) = (false, Sample::Useless);
        }
        let bytes = Stations::BYTES * (strings[0].len() / CHUNK.get() + 2);
        let held = ground.budget.hold("the stations of a path", bytes as u128)?;
        let route = match (purchase, &mut self.guide) {
            (Purchase::Sample, _) => {
                self.sample = Sample::take(ground, strings)?;
                return Ok(false);
            }
            (Purchase::Glimpse, _) => None,
            (Purchase::Sketch, _) => {
                let route = sketch(ground, strings)?;
                (self.has_sketched, self.may_beam) = (true, route.is_some());
                match route {
                    None if self.guide.is_some() => return Ok(false),
                    None if self.needs_route() => Some(beam(ground, strings)?),
                    route => route,
                }
            }
            (Purchase::Beam, _) => Some(beam(ground, strings)?),
            (Purchase::TrialBeam(gain), _) => {
                let (route, share) = rival_beam(ground, strings, gain)?;
                self.spent -= (1.0 - share) * self.price(purchase);
                let Some(route) = route else { return Ok(false) };
                Some(route)
            }
            (
                Purchase::RivalBeam | Purchase::Shortcuts,
                Some(Guide { route: Some(route), stations, detours, .. }),
            ) => {
                let detours = detours.take_if(|_| purchase == Purchase::Shortcuts);
                let better;
                (better, crossed) = match is_dear {
                    true => ground.with_unit_costs(ground.kernels.letters, |ground| {
                        vie(
                            ground,
                            strings,
                            (route, &route.stations(ground, strings)),
                            detours.as_ref(),
                        )
                    }),
                    false => vie(ground, strings, (route, stations), detours.as_ref()),
                }?;
                let planned = detours.as_ref().map_or(rows, Detours::rows);
                self.spent -= self.cheaply_traced(planned) - self.cheaply_traced(crossed);
                let Some(better) = better else { return Ok(false) };
                Some(better)
            }
            (Purchase::Polish, Some(Guide { route: Some(route), schedule, lossy_rows, .. })) => {
                let (better, rows) =
                    polish(ground, strings, (route, schedule.gain()), self.windows)?;
                let unsolved = 1.0 - rows / lossy_rows.max(self.polished_rows);
                self.spent -= unsolved.max(0.0) * self.price(purchase);
                self.polished_rows = rows;
                Some(better)
            }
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
            _ => unreachable!("only a traced guide is improved"),
        };
        let stations = match &route {
            Some(route) => route.stations(ground, strings),
            None => glimpse(ground, strings)?,
        };
        if let Some(before) = self.gain() {
            let end = stations[stations.len() - 1];
            let saved = 2.0 * (end.mark.gain - before) as f64 / end.loss().max(1) as f64;
            self.learn(purchase, saved, crossed / rows);
            if end.mark.gain <= before {
                return Ok(false);
            }
        }
        let is_lossy = |pair: &&[Station]| pair[1].loss() > pair[0].loss();
        let schedule = Schedule::new(&stations, &[], &self.paces);
        self.guide = Some(Guide {
            lossy_rows: (stations.windows(2).filter(is_lossy).count() * CHUNK.get()) as f64,
            detours: route
                .as_ref()
                .filter(|_| !self.cuts.has_failed)
                .and_then(|_| Detours::of(&stations)),
            seeds: route.as_ref().and_then(|_| self.seeds(&stations, least)),
            schedule: Arc::new(if route.is_some() { schedule } else { schedule.only_roughly() }),
            route,
            stations,
            _held: held,
        });
        Ok(true)
    }

    /// Notes what a purchase has saved, as a share of the loss that is left, and the share of the rows that
    /// its beams `crossed`.
    fn learn(&mut self, purchase: Purchase, saved: f64, crossed: f64) {
        match purchase {
            Purchase::Polish => {
                self.has_paid_off = saved > PAID_OFF;
                self.windows *= FEWER_WINDOWS[usize::from(!self.has_paid_off)];
            }
            Purchase::Shortcuts => {
                self.cuts.has_failed = saved <= PAID_OFF * (LEAST_CUT + crossed);
                self.cuts.saved += saved.max(0.0);
            }
            // A beam leaves little to polish, unless it ran under other costs.
            Purchase::RivalBeam if saved > 0.0 => self.has_paid_off = self.is_dear(),
            _ => {}
        }
    }
}

/// Lets beams vie with a path across its `detours`, or else from corner to corner. Returns the path that comes
/// of that, and the rows that they crossed.
fn vie<S: Step>(
    ground: &Ground<'_, S>,
    strings: [&[Letter]; 2],
    path @ (_, stations): (&Route, &[Station]),
    detours: Option<&Detours>,
) -> Result<(Option<Route>, f64), Error> {
    match detours {
        Some(detours) => {
            detours.cut(ground, strings, path).map(|(route, rows)| (Some(route), rows))
        }
        None => rival_beam(ground, strings, stations[stations.len() - 1].mark.gain)
            .map(|(route, share)| (route, share * strings[0].len() as f64)),
    }
}

impl<S: Step> Scout<'_, '_, S> {
    /// The next thing worth buying and its price, where `left` is what the sweep would still cost, and
    /// no gain below `least` matters. Seeds must bring the rest of the work under `reach`.
    pub(super) fn offer(&self, left: f64, reach: f64, least: Gain) -> Option<(Purchase, f64)> {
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
    pub(super) fn fill(&self, rows: f64, cells: f64) -> f64 {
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
    pub(super) fn surcharge(&self) -> f64 {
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

#[derive(Clone, Copy)]
pub(super) enum Sample {
    Untaken,
    /// The first rows have edits all along. The strings would have this loss if they were all like them.
    Even {
        loss: f64,
    },
    /// There is none, its edits come in bursts, or a beam has shown the other rows to be unlike it.
    Useless,
}

impl Sample {
    /// What is known before one is taken from strings of these lengths.
    pub(super) fn new<S: Step>(lengths: [usize; 2]) -> Self {
        if Self::rows(lengths) < SAMPLE[0] || S::IS_AFFINE { Self::Useless } else { Self::Untaken }
    }

    pub(super) fn rows([rows, columns]: [usize; 2]) -> usize {
        (rows.min(columns) / SAMPLE_SHARE).min(SAMPLE[1])
    }

    pub(super) fn take<S: Step>(
        ground: &Ground<'_, S>,
        strings: [&[Letter]; 2],
    ) -> Result<Self, Error> {
        let rows = Self::rows(strings.map(<[Letter]>::len));
        let stations = glimpse(ground, strings.map(|letters| &letters[..rows]))?;
        // The corners are left out, since the strings may start with a gap, and the sample ends with one.
        let inner = &stations[1..stations.len() - 1];
        let losses = inner.windows(2).map(|pair| (pair[1].loss() - pair[0].loss()) as f64);
        let mean = losses.clone().sum::<f64>() / losses.len() as f64;
        Ok(match losses.into_iter().all(|loss| loss > EVEN * mean.max(0.0)) {
            true => Self::Even { loss: mean * strings[0].len() as f64 / CHUNK.get() as f64 },
            false => Self::Useless,
        })
    }
}
