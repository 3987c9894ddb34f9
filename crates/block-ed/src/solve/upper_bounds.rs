//! Finds ever better guides, and then seeds. One rule serves them all: the next heuristic runs if it is cheap beside
//! what the band would still cost.

use std::fmt;
use std::sync::Arc;

use block_ed_kernels::{Speed, Step};
use dist_tables::Letter;

use crate::budget::{Budget, Held};
use crate::methods::band::{CHUNK, Checkpoint, Checkpoints, Gain, Schedule};
use crate::methods::bounds::{
    Detours, Route, Seeds, beam, rival_beam, score_beam, through_anchors,
};
use crate::methods::expanded::{Affixes, Context};
use crate::problem::{Exact, Problem, Text};
use crate::script::Script;
use crate::terms::{Both, Error};

/// An approximate answer is exact if this much work is enough for that.
pub(super) const EXACT_WORK: f64 = 4e8;

/// The work of expanding a symbol and looking at it once.
pub(super) const EXPAND: f64 = 4.0;

/// The work for each symbol of cutting the strings into phrases and aligning those.
const PHRASES: f64 = 3.0;

/// A path with its traceback costs as much as filling so many columns in each row.
const TRACED_COLUMNS: f64 = 4000.0;

/// The work of entering a column in the index of seeds, and of looking for one seed.
const SEED_COLUMN: f64 = 1.5;
const SEED_LOOKUP: f64 = 40.0;

/// Stripes are upright where a band slants, which adds this many of the kernel's least heights to its width.
const SLANT: f64 = 1.5;

/// The first guide may cost this share of the band without it, and a better one [`REFINEMENT_SHARE`].
const FIRST_SHARE: f64 = 0.4;
pub(super) const REFINEMENT_SHARE: f64 = 0.12;

/// A beam comes before anchors if filling this share of the grid costs under [`SMALL_PRICE`] times what anchors do, and
/// the lengths differ by under [`SMALL_DIFFERENCE`]. More suggests a gap that a beam cannot cross.
const SMALL_SHARE: f64 = 0.05;
const SMALL_PRICE: f64 = 3.0;
const SMALL_DIFFERENCE: usize = 500;

/// Cutting detours goes on while it saves this share of the loss for each share of the rows that it crosses. It is
/// taken to cross [`LEAST_CUT`] more.
const PAID_OFF: f64 = 0.02;
const LEAST_CUT: f64 = 0.06;

/// Where cutting detours has saved this share of the loss, the anchors were astray, and a beam may cost as much as a
/// first guide.
const ASTRAY: f64 = 0.1;

/// Seeds are looked for if they promise to save this many times their price.
const SEEDS_RETURN: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Heuristic {
    /// A beam that keeps no path. On small pairs it makes a matrix of phage genomes 2.2 times faster than anchors do.
    ScoreBeam,
    /// A beam's path is mostly a best one, and then saves the traceback.
    Beam,
    Anchors,
    /// Like the next, it takes Levenshtein's costs where the pair's are more expensive. That makes an approximate
    /// answer under costs of 2,000 1.5 times faster.
    Detours,
    /// Anchors pair the copies of a repeat that are most alike, however far apart. A beam may find nearer ones that
    /// do better, which makes a trace of `sort` 1.2 times faster.
    RivalBeam,
    /// They make bacterial genomes that are 90 % alike 3.7 times faster.
    Seeds,
}

impl fmt::Display for Heuristic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ScoreBeam | Self::Beam | Self::RivalBeam => "a beam",
            Self::Anchors => "an alignment of phrases",
            Self::Detours => "beams across its detours",
            Self::Seeds => "seeds",
        })
    }
}

type Letters<'s> = [&'s [Letter]; 2];

/// The heuristics of `methods::bounds`, whatever the width of a step.
pub(super) trait Heuristics {
    fn beam(&self, strings: Letters<'_>) -> Result<Route, Error>;
    fn anchors(&self, strings: Letters<'_>) -> Result<Option<Route>, Error>;
    /// Those of a route, or of a beam that keeps none.
    fn checkpoints(
        &self,
        strings: Letters<'_>,
        route: Option<&Route>,
    ) -> Result<Vec<Checkpoint>, Error>;
    /// Lets beams vie with a route across its `detours`, or else from corner to corner. Returns the route that comes
    /// of that, and the rows that they crossed.
    fn vie(
        &self,
        strings: Letters<'_>,
        route: &Route,
        detours: Option<&Detours>,
    ) -> Result<(Option<Route>, f64), Error>;
}

impl<S: Step> Heuristics for Context<'_, S> {
    fn beam(&self, strings: Letters<'_>) -> Result<Route, Error> {
        beam(self, strings)
    }

    fn anchors(&self, strings: Letters<'_>) -> Result<Option<Route>, Error> {
        through_anchors(self, strings)
    }

    fn checkpoints(
        &self,
        strings: Letters<'_>,
        route: Option<&Route>,
    ) -> Result<Vec<Checkpoint>, Error> {
        route
            .map_or_else(|| score_beam(self, strings), |route| Ok(route.checkpoints(self, strings)))
    }

    fn vie(
        &self,
        strings: Letters<'_>,
        route: &Route,
        detours: Option<&Detours>,
    ) -> Result<(Option<Route>, f64), Error> {
        if self.kernels.speed().per_cell > Speed::LEVENSHTEIN.on(self.kernels.isa).per_cell {
            return self
                .with_unit_costs(self.kernels.letters, |unit| unit.vie(strings, route, detours));
        }
        match detours {
            Some(detours) => detours
                .cut(self, strings, (route, &route.checkpoints(self, strings)))
                .map(|(route, rows)| (Some(route), rows)),
            None => rival_beam(self, strings, route.gain(self, strings))
                .map(|(route, share)| (route, share * strings[0].len() as f64)),
        }
    }
}

/// The best path so far.
struct Guide {
    /// A score-only beam leaves none.
    route: Option<Route>,
    checkpoints: Vec<Checkpoint>,
    gain: Gain,
    /// Those that are yet to be tried.
    detours: Option<Detours>,
    /// Seeds that are yet to be looked for, and the cells that they promise to leave.
    seeds: Option<(Seeds, f64)>,
    _held: Held,
}

pub(super) struct UpperBounds<'g, 'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    exact: &'a Exact,
    heuristics: &'g dyn Heuristics,
    affixes: Affixes,
    /// The lengths between the common ends.
    lengths: [usize; 2],
    speed: Speed,
    /// The strings, while it has use for them.
    texts: Option<[Text<'a>; 2]>,
    guide: Option<Guide>,
    /// Beams and seeds say little where the strings repeat.
    has_memo: bool,
    /// What seeds last showed.
    losses: Vec<u64>,
    /// What the back end says of the cost of its rows. It makes a trace of Python 2.2 times faster.
    pub(super) paces: Vec<f32>,
    has_anchored: bool,
    may_rival: bool,
    may_cut: bool,
    /// The share of the loss that cutting detours has saved in all.
    saved_by_cuts: f64,
    /// Whether it has met a limit.
    is_out: bool,
    pub(super) spent: f64,
}

impl<'g, 'a> UpperBounds<'g, 'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        budget: &'a Budget,
        exact: &'a Exact,
        heuristics: &'g dyn Heuristics,
        (affixes, lengths): (Affixes, [usize; 2]),
        has_memo: bool,
    ) -> Self {
        Self {
            problem,
            budget,
            exact,
            heuristics,
            affixes,
            lengths,
            speed: problem.kernels(&exact.gains).speed(),
            texts: None,
            guide: None,
            has_memo,
            losses: Vec::new(),
            paces: Vec::new(),
            has_anchored: false,
            may_rival: false,
            may_cut: true,
            saved_by_cuts: 0.0,
            is_out: exact.gains.largest() == 0
                || problem.check_totals(exact.swing().saturating_mul(Checkpoints::SCALE)).is_err()
                || problem.afford_plain(0, budget).is_err(),
            spent: 0.0,
        }
    }

    /// The gain of the guide.
    pub(super) fn gain(&self) -> Option<Gain> {
        self.guide.as_ref().map(|guide| guide.gain)
    }

    /// The next heuristic that is worth its price, where the band would still cost `left`, and no gain below `least`
    /// matters. Seeds must bring the rest of the work under `reach`.
    pub(super) fn next(&self, left: f64, reach: f64, least: Gain) -> Option<(Heuristic, f64)> {
        let anchoring = self.price(Heuristic::Anchors);
        let heuristic = match &self.guide {
            _ if self.is_out => None,
            None => (anchoring < FIRST_SHARE * left).then(|| self.first()),
            Some(Guide { route: None, .. }) => (!self.has_anchored
                && anchoring < REFINEMENT_SHARE * left)
                .then_some(Heuristic::Anchors),
            Some(guide) => self.refinement(guide, left, reach, least),
        };
        heuristic.map(|heuristic| (heuristic, self.price(heuristic)))
    }

    fn first(&self) -> Heuristic {
        let [rows, columns] = self.lengths;
        let is_small = self.fill(SMALL_SHARE * rows as f64 * columns as f64)
            < SMALL_PRICE * self.price(Heuristic::Anchors)
            && rows.abs_diff(columns) < SMALL_DIFFERENCE;
        match self.problem.wants_path {
            _ if self.has_memo || !is_small || self.needs_route() => Heuristic::Anchors,
            true => Heuristic::Beam,
            false => Heuristic::ScoreBeam,
        }
    }

    fn refinement(&self, guide: &Guide, left: f64, reach: f64, least: Gain) -> Option<Heuristic> {
        let seeded = guide.seeds.as_ref().map(|&(_, cells)| self.fill(cells));
        let seeded =
            seeded.filter(|seeded| SEEDS_RETURN * self.price(Heuristic::Seeds) + seeded < reach);
        let rival_share = if self.saved_by_cuts > ASTRAY { FIRST_SHARE } else { REFINEMENT_SHARE };
        let candidates = [
            guide.detours.is_some().then_some((Heuristic::Detours, REFINEMENT_SHARE)),
            self.may_rival.then_some((Heuristic::RivalBeam, rival_share)),
        ];
        let is_cheap = |&(heuristic, share): &(Heuristic, f64)| {
            self.price(heuristic) < share * seeded.unwrap_or(left)
        };
        // A maximum that beats the guide would most likely beat a better one too.
        let better =
            candidates.into_iter().flatten().find(is_cheap).filter(|_| guide.gain >= least);
        better.map(|(heuristic, _)| heuristic).or(seeded.map(|_| Heuristic::Seeds))
    }

    /// Whether a score-only beam will not do. An approximate distance takes one where a traceback is expensive.
    fn needs_route(&self) -> bool {
        let is_wanted = self.problem.wants_path || self.traced(self.lengths[0] as f64) < EXACT_WORK;
        self.problem.weights.is_affine() || self.problem.settings.may_approximate && is_wanted
    }

    /// Returns the new schedule, if the heuristic gives one. Without the memory for it, the band must do as it is.
    pub(super) fn run(
        &mut self,
        heuristic: Heuristic,
        price: f64,
        least: Gain,
    ) -> Result<Option<Arc<Schedule>>, Error> {
        self.spent += price;
        let texts = self.texts();
        match self.expanded(&texts).and_then(|strings| self.improve(heuristic, strings, least)) {
            Err(Error::Memory { .. }) => {
                (self.is_out, self.texts) = (true, None);
                Ok(None)
            }
            outcome => Ok(outcome?.map(Arc::new)),
        }
    }

    fn improve(
        &mut self,
        heuristic: Heuristic,
        strings: Letters<'_>,
        least: Gain,
    ) -> Result<Option<Schedule>, Error> {
        let (heuristics, rows, mut crossed) = (self.heuristics, self.lengths[0] as f64, 0.0);
        let bytes = Checkpoints::BYTES * (strings[0].len() / CHUNK.get() + 2);
        let held = self.budget.hold("the checkpoints of a path", bytes as u128)?;
        let route = match (heuristic, &mut self.guide) {
            (Heuristic::ScoreBeam, _) => None,
            (Heuristic::Beam, _) => Some(heuristics.beam(strings)?),
            (Heuristic::Anchors, _) => {
                let route = heuristics.anchors(strings)?;
                (self.has_anchored, self.may_rival) = (true, route.is_some());
                match route {
                    None if self.guide.is_some() => return Ok(None),
                    None if self.needs_route() => Some(heuristics.beam(strings)?),
                    route => route,
                }
            }
            (Heuristic::Seeds, Some(Guide { route: Some(route), seeds, checkpoints, .. })) => {
                let Some((seeds, _)) = seeds.take() else { return Ok(None) };
                self.budget.phase("seeds", strings[0].len() as u64);
                self.losses = seeds.losses(strings, route, self.budget)?;
                return Ok(Some(Schedule::new(checkpoints, &self.losses, &self.paces)));
            }
            (_, Some(Guide { route: Some(route), detours, .. })) => {
                self.may_rival &= heuristic != Heuristic::RivalBeam;
                let detours = detours.take_if(|_| heuristic == Heuristic::Detours);
                let better;
                (better, crossed) = heuristics.vie(strings, route, detours.as_ref())?;
                // Beams give up early, and the price of the rows that they did not cross is taken back.
                let planned = detours.as_ref().map_or(rows, Detours::rows);
                self.spent -= self.cheaply_traced(planned) - self.cheaply_traced(crossed);
                let Some(better) = better else { return Ok(None) };
                Some(better)
            }
            _ => unreachable!("only a traced guide is improved"),
        };
        let checkpoints = heuristics.checkpoints(strings, route.as_ref())?;
        let (end, before) = (checkpoints[checkpoints.len() - 1], self.gain());
        if let (Heuristic::Detours, Some(before)) = (heuristic, before) {
            let saved = 2.0 * (end.mark.gain - before) as f64 / end.loss().max(1) as f64;
            self.may_cut = saved > PAID_OFF * (LEAST_CUT + crossed / rows);
            self.saved_by_cuts += saved.max(0.0);
        }
        if before.is_some_and(|before| end.mark.gain <= before) {
            return Ok(None);
        }
        let (schedule, is_traced) =
            (Schedule::new(&checkpoints, &[], &self.paces), route.is_some());
        self.guide = Some(Guide {
            gain: schedule.gain(),
            detours: (is_traced && self.may_cut).then(|| Detours::of(&checkpoints)).flatten(),
            seeds: (is_traced && !self.has_memo).then(|| self.seeds(&checkpoints, least)).flatten(),
            route,
            checkpoints,
            _held: held,
        });
        Ok(Some(if is_traced { schedule } else { schedule.only_roughly() }))
    }

    /// Seeds for a guide with these checkpoints, and the cells that they promise to leave. Seeds of twice the length
    /// are taken where they promise more, which makes two haplotypes 1.2 times faster.
    fn seeds(&self, checkpoints: &[Checkpoint], least: Gain) -> Option<(Seeds, f64)> {
        let end = checkpoints.last()?;
        let loss = end.loss() - 2 * (least - end.mark.gain).max(0);
        let seeds = Seeds::new(self.problem, self.exact, self.lengths, loss.max(0) as u64)?;
        // The way back to the guide shows half of a loss already, so they must show more than that somewhere.
        let chunks = checkpoints.windows(2).map(|pair| pair[1].loss() - pair[0].loss());
        chunks.min().filter(|&least| least < 2 * Gain::from(seeds.potential()))?;
        let promise = |seeds: Seeds| {
            let mut losses = self.losses.clone();
            losses.resize(checkpoints.len() - 1, seeds.potential());
            (seeds, Schedule::new(checkpoints, &losses, &self.paces).area())
        };
        let price = |(seeds, cells): &(Seeds, f64)| self.seeding(seeds) + self.fill(*cells);
        let longer = seeds.doubled().filter(|_| self.losses.is_empty());
        std::iter::once(seeds)
            .chain(longer)
            .map(promise)
            .min_by(|one, other| price(one).total_cmp(&price(other)))
    }

    /// The cells of the guide's band, if the guide has an edit in at least this share of the chunks of rows.
    pub(super) fn area_if_edited(&self, share: f64) -> Option<f64> {
        let checkpoints = &self.guide.as_ref()?.checkpoints;
        let edited = checkpoints.windows(2).filter(|ends| ends[1].loss() > ends[0].loss()).count();
        (edited as f64 >= share * (checkpoints.len() - 1) as f64)
            .then(|| Schedule::new(checkpoints, &[], &[]).area())
    }

    /// Hears that the band goes on without a memo, and returns its schedule.
    pub(super) fn forget_memo(&mut self, least: Gain) -> Option<Arc<Schedule>> {
        (self.has_memo, self.paces) = (false, Vec::new());
        let guide = self.guide.take()?;
        let (schedule, is_traced) =
            (Schedule::new(&guide.checkpoints, &[], &[]), guide.route.is_some());
        let seeds = is_traced.then(|| self.seeds(&guide.checkpoints, least)).flatten();
        self.guide = Some(Guide { seeds, ..guide });
        Some(Arc::new(if is_traced { schedule } else { schedule.only_roughly() }))
    }

    /// The work of a band that seeds narrow, if they promise anything.
    pub(super) fn price_with_seeds(&self) -> Option<f64> {
        self.guide
            .as_ref()?
            .seeds
            .as_ref()
            .map(|(seeds, cells)| self.seeding(seeds) + self.fill(*cells))
    }

    /// Lends `work` the expanded strings between the common ends.
    pub(super) fn with_strings<T>(
        &mut self,
        work: impl FnOnce(Letters<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let texts = self.texts();
        work(self.expanded(&texts)?)
    }

    /// Frees the expanded strings, unless they are another's too.
    pub(super) fn rest(&mut self) {
        self.texts = None;
    }

    /// Whether the guide is a path with this gain, and the strings are at hand to spell it.
    pub(super) fn has_path(&self, gain: Gain) -> bool {
        self.guide.as_ref().is_some_and(|guide| guide.route.is_some() && guide.gain == gain)
            && !self.must_expand()
    }

    fn must_expand(&self) -> bool {
        self.problem.a.bytes_to_expand() + self.problem.b.bytes_to_expand() > 0
    }

    /// The guide's script, between the common ends.
    pub(super) fn script(&mut self) -> Result<Script, Error> {
        let texts = self.texts();
        let route = self.guide.as_ref().and_then(|guide| guide.route.as_ref());
        Ok(route
            .expect("a guide that may be the answer is traced")
            .script(self.expanded(&texts)?, self.exact))
    }

    fn texts(&mut self) -> [Text<'a>; 2] {
        let share = |text: &Text<'a>| text.share(text.plain_if_ready().is_some());
        self.texts.get_or_insert_with(|| [&self.problem.a, &self.problem.b].map(share)).clone()
    }

    fn expanded<'t>(&self, [a, b]: &'t [Text<'a>; 2]) -> Result<Letters<'t>, Error> {
        self.budget.phase("bound", 0);
        Ok(self.affixes.strip(Text::both_plain([a, b], self.budget)?))
    }
}

/// Prices.
impl UpperBounds<'_, '_> {
    fn price(&self, heuristic: Heuristic) -> f64 {
        let ([rows, columns], guide) = (self.lengths.both(|len| len as f64), self.guide.as_ref());
        let expanding = if self.texts.is_none() && self.must_expand() {
            EXPAND * (rows + columns)
        } else {
            0.0
        };
        expanding
            + match heuristic {
                Heuristic::ScoreBeam => self.fill(0.0),
                Heuristic::Beam => self.traced(rows),
                Heuristic::Anchors => {
                    PHRASES * (rows + columns) + self.traced(self.rows_between_anchors())
                }
                Heuristic::Detours => guide
                    .and_then(|guide| guide.detours.as_ref())
                    .map_or(0.0, |detours| self.cheaply_traced(detours.rows())),
                Heuristic::RivalBeam => self.cheaply_traced(rows),
                Heuristic::Seeds => guide
                    .and_then(|guide| guide.seeds.as_ref())
                    .map_or(0.0, |(seeds, _)| self.seeding(seeds)),
            }
    }

    /// The price of filling a band of so many cells.
    pub(super) fn fill(&self, cells: f64) -> f64 {
        let [rows, columns] = self.lengths.both(|len| len as f64);
        self.speed.price(rows, (cells / rows.max(1.0) + SLANT * self.speed.least_rows).min(columns))
    }

    /// The price of a path through so many rows, with its traceback.
    fn traced(&self, rows: f64) -> f64 {
        self.speed.price(rows, TRACED_COLUMNS)
    }

    /// The same under Levenshtein's costs, if that is less.
    fn cheaply_traced(&self, rows: f64) -> f64 {
        self.traced(rows)
            .min(Speed::LEVENSHTEIN.on(self.problem.settings.isa).price(rows, TRACED_COLUMNS))
    }

    /// What anchors cost more under the pair's costs than under Levenshtein's.
    pub(super) fn surcharge(&self) -> f64 {
        self.traced(self.rows_between_anchors()) - self.cheaply_traced(self.rows_between_anchors())
    }

    fn rows_between_anchors(&self) -> f64 {
        self.lengths[0].min(self.lengths[1]) as f64 / 2.0
    }

    fn seeding(&self, seeds: &Seeds) -> f64 {
        SEED_COLUMN * self.lengths[0] as f64 + SEED_LOOKUP * seeds.count(self.lengths[0]) as f64
    }
}
