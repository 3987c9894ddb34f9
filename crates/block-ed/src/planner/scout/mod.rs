//! Buys ever better guides, each at a small share of what the sweep would cost without it.

mod offer;
mod sample;

use std::sync::Arc;

use dist_tables::Letter;

use super::prices::*;
use crate::budget::Held;
use crate::engines::direct::{Ground, Margins};
use crate::engines::guide::{Detours, Route, Seeds, beam, glimpse, polish, rival_beam, sketch};
use crate::engines::sweep::{CHUNK, Gain, Place, Schedule, Station, Stations};
use crate::kernel::{Speed, Step};
use crate::path::Script;
use crate::problem::{Problem, Text};
use crate::terms::Error;
use sample::Sample;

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
