//! When [projections](crate::methods::projections) pay, and the order of their levels.
//!
//! Under indel costs they take the band's place, once a guide has given a floor. On irregular traces that fills three to
//! eight times fewer cells. Under other uniform costs they only bound an answer that will not be exact.

use block_ed_kernels::UnitCosts;
use dist_tables::{Costs, Letter};

use crate::budget::Budget;
use crate::methods::band::{Direction, Gain};
use crate::methods::expanded::{Context, Directed, History};
use crate::methods::projections::{Classes, Level, MIDDLE, Pruning, Rows};
use crate::problem::{Ceilings, Exact, Problem};
use crate::script::Script;
use crate::terms::{Both, Error};

/// The classes of the first level. Twice as many save a quarter of its cells, and cost the next level more.
const FIRST: usize = 16;

/// Where two letters are equal by more than this chance, a few frequent ones fill their classes alone, and each level has
/// half as many. That makes a trace of `gzip` 1.2 times faster.
const FEW_LETTERS: f64 = 0.08;

/// A bound alone takes up to this many classes, to fit its allowance.
const MOST_CLASSES: usize = 256;

/// Two letters may be equal by at most this chance. The classes of a smaller alphabet are hardly shorter, and show little.
const MOST_CHANCE: f64 = 0.15;

/// A level of k classes fills about this many times a k-th of the band's cells.
const LEVEL_CELLS: f64 = 1.5;

/// However many classes there are, it fills about this share of the cells whose letters are equal. A frequent letter then
/// has a class to itself, whose grid is mostly flat.
const CHANCE_CELLS: f64 = 0.2;

/// All levels fill about this share of the band's cells, and each takes as long as so many more columns in each row.
const SHARE_OF_BAND: f64 = 0.3;
const COLUMNS_OF_A_LEVEL: f64 = 4000.0;
const LEVELS: f64 = 6.0;

/// The band goes on alone if the first level shows less than this share of the distance that is known to be enough.
const LEAST_SHOWN: f64 = 0.3;

/// The middle level leaves about a quarter of what it has added to the first level's bound. A second beam runs if the
/// floor is further from its bound than this share of that.
const LOOSE_FLOOR: f64 = 0.36;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    First,
    /// A beam that the first level's rows steer. It lowers a guide of phrases by up to a third.
    FirstBeam,
    Middle,
    SecondBeam,
    Exact,
    Over,
}

/// What a stage has found, in gains between the common ends.
pub(super) enum Found {
    /// No path gains more.
    AtMost(Gain),
    /// Some path gains this much.
    Reached(Gain),
    /// The best gain, unless that is below the floor, and the path if it is wanted.
    Best(Gain, Option<Script>),
    Nothing,
}

pub(super) struct Projecting<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    exact: &'a Exact,
    lengths: [usize; 2],
    stage: Stage,
    classes: Option<Classes>,
    rows: Option<Rows>,
    /// No path with fewer matches matters.
    floor: i64,
    /// The most matches by the first level.
    first_bound: i64,
}

impl<'a> Projecting<'a> {
    /// `lengths` are those between the common ends.
    pub(super) fn new(
        problem: &'a Problem<'a>,
        budget: &'a Budget,
        exact: &'a Exact,
        lengths: [usize; 2],
    ) -> Self {
        let mut this = Self {
            problem,
            budget,
            exact,
            lengths,
            stage: Stage::First,
            classes: None,
            rows: None,
            floor: 0,
            first_bound: 0,
        };
        let has_matches = exact.gains.uniform().is_some_and(|(equal, unequal)| equal > unequal);
        if !has_matches
            || this.chance() > MOST_CHANCE
            || problem.symbols() >= 1 << 31
            || budget.canvas().is_some()
        {
            this.stage = Stage::Over;
        }
        this
    }

    fn chance(&self) -> f64 {
        self.problem.overlap.matches as f64
            / (self.problem.a.len() as f64 * self.problem.b.len() as f64)
    }

    fn price(&self, cells: f64, levels: f64) -> f64 {
        let rows = self.lengths[0] as f64;
        let indel = Exact::new(Costs::whole([1, 1, 2, 0]));
        self.problem
            .kernels(&indel.gains)
            .speed()
            .price(rows, cells / rows + levels * COLUMNS_OF_A_LEVEL)
    }

    pub(super) fn give_up(&mut self) {
        (self.stage, self.classes, self.rows) = (Stage::Over, None, None);
    }

    pub(super) fn has_begun(&self) -> bool {
        !matches!(self.stage, Stage::First | Stage::Over)
    }

    /// The work of an exact answer, where the band would fill so many `cells`.
    pub(super) fn price_of_answer(&self, cells: f64) -> Option<f64> {
        (self.stage != Stage::Over
            && matches!(UnitCosts::of(&self.exact.gains), Some(UnitCosts::Indel)))
        .then(|| self.price((SHARE_OF_BAND + self.chance()) * cells, LEVELS))
    }

    /// The fewest classes whose bound takes at most this much work, and that work.
    pub(super) fn bound_within(&self, cells: f64, allowance: f64) -> Option<(usize, f64)> {
        let counts = std::iter::successors(Some(MIDDLE), |count| Some(2 * count))
            .take_while(|&count| count <= MOST_CLASSES);
        let price = |count: usize| {
            (
                count,
                self.price(
                    LEVEL_CELLS * (1.0 / count as f64).max(CHANCE_CELLS * self.chance()) * cells,
                    1.0,
                ),
            )
        };
        counts.map(price).find(|own| own.1 <= allowance && self.stage == Stage::First)
    }

    /// Only bounds the gain, by so many classes. Some path gains `known`.
    pub(super) fn bound(
        &mut self,
        strings: [&[Letter]; 2],
        count: usize,
        known: Gain,
    ) -> Result<Found, Error> {
        // A path gains `unequal` for each pair, and the rest of `equal` for each match.
        let (equal, unequal) = self
            .exact
            .gains
            .uniform()
            .map_or((1, 0), |(equal, unequal)| (Gain::from(equal), Gain::from(unequal)));
        let (by_pairs, indel) = (
            unequal * self.lengths[0].min(self.lengths[1]) as Gain,
            Exact::new(Costs::whole([1, 1, 2, 0])),
        );
        (self.stage, self.floor) =
            (Stage::Over, ((known - by_pairs) / (equal - unequal)).max(0) as i64);
        let context = &Context::new(
            &indel,
            self.problem.kernels(&indel.gains),
            [Ceilings::Common(1); 2],
            self.budget,
        );
        self.budget.phase_in_shares("project");
        let classes = &Classes::new(strings, self.problem.letters(), count, self.budget)?;
        let level = Level {
            context,
            classes,
            strings,
            before: None,
            pruning: Pruning { floor: self.floor, is_beam: false },
        };
        Ok(Found::AtMost(by_pairs + (equal - unequal) * Gain::from(level.project(count)?.gain)))
    }

    /// Runs the next stage of an exact answer. No gain below `floor` matters.
    pub(super) fn advance(&mut self, strings: [&[Letter]; 2], floor: Gain) -> Result<Found, Error> {
        let Self { problem, budget, exact, .. } = *self;
        let [first, middle] =
            [FIRST, MIDDLE].both(|count| count >> u32::from(self.chance() > FEW_LETTERS));
        let (stage, rows) = (std::mem::replace(&mut self.stage, Stage::Over), self.rows.take());
        budget.phase_in_shares(if stage == Stage::Exact { "fill" } else { "project" });
        let classes = self
            .classes
            .take()
            .map_or_else(|| Classes::new(strings, problem.letters(), first, budget), Ok)?;
        let (context, is_beam) = (
            &Context::of(problem, budget, exact),
            matches!(stage, Stage::FirstBeam | Stage::SecondBeam),
        );
        self.floor = self.floor.max(floor as i64);
        let pruning = Pruning { floor: self.floor + i64::from(is_beam), is_beam };
        let level = Level { context, classes: &classes, strings, before: rows.as_ref(), pruning };
        let found = match stage {
            Stage::Exact | Stage::Over => return self.finish(&level),
            Stage::FirstBeam | Stage::SecondBeam => {
                let gain = level.project(1)?.gain;
                (self.stage, self.rows) =
                    (if stage == Stage::FirstBeam { Stage::Middle } else { Stage::Exact }, rows);
                if gain > self.floor { Found::Reached(gain.into()) } else { Found::Nothing }
            }
            Stage::First | Stage::Middle => {
                let swept = level.project(if stage == Stage::First { first } else { middle })?;
                let distance =
                    |gain: i64| (self.lengths[0] + self.lengths[1]) as f64 - 2.0 * gain as f64;
                self.stage = match stage {
                    _ if swept.gain < self.floor => {
                        return Ok(Found::Best(swept.gain.into(), None));
                    }
                    Stage::First if distance(swept.gain) < LEAST_SHOWN * distance(self.floor) => {
                        return Ok(Found::AtMost(swept.gain.into()));
                    }
                    Stage::First => Stage::FirstBeam,
                    _ if (swept.gain - self.floor) as f64
                        > LOOSE_FLOOR * (self.first_bound - swept.gain) as f64 =>
                    {
                        Stage::SecondBeam
                    }
                    _ => Stage::Exact,
                };
                (self.first_bound, self.rows) = (swept.gain, Some(swept.rows));
                Found::AtMost(swept.gain.into())
            }
        };
        if let Found::Reached(gain) = found {
            self.floor = gain as i64;
        }
        self.classes = Some(classes);
        Ok(found)
    }

    fn finish(&self, level: &Level<'_, '_>) -> Result<Found, Error> {
        let mut history =
            self.problem.wants_path.then(|| History::new(&self.exact.gains, self.budget));
        let gain = level.exact(history.as_mut())?.gain;
        let Some(history) = history.filter(|_| gain >= self.floor) else {
            return Ok(Found::Best(gain.into(), None));
        };
        let (mut script, held) = (Script::default(), self.budget.open("the edit script"));
        self.budget.phase_in_shares("trace");
        level.context.with_tracer(|tracer| {
            let strings =
                level.strings.both(|letters| Directed { letters, direction: Direction::Down });
            history.trace(strings, (self.lengths, gain), tracer, |trail, row| {
                script.take(trail);
                self.budget.set_progress(1.0 - row as f64 / self.lengths[0] as f64);
                held.set(2 * script.bytes() as u128).and_then(|()| self.budget.advance(0))
            })
        })?;
        Ok(Found::Best(gain.into(), Some(script)))
    }
}
