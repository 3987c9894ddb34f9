//! The wavefronts of a problem, narrowed by the cost of a path that a beam finds ahead of them.
//!
//! A path needs a gap letter for each diagonal between its own and the last corner's. So a diagonal is dropped
//! once those gaps alone would take it to the cost of the beam's path. On 1.5 million bases with 2,000 edits that
//! makes it 1.5 times faster.
//!
//! The traceback keeps few fronts. It halves the levels as Hirschberg (1975) halves the rows: the fronts go on to
//! the middle level, the path is followed back to there, and then through the first half.
//!
//! The beam makes near copies 1.5 times faster.

use std::ops::RangeInclusive;

use dist_tables::isa::Isa;

use super::extend::{Extender, Walk};
use super::fronts::{ANYWHERE, Strings, TracePoint, Wavefronts};
use super::model::{Levels, Mismatch, Penalties};
use crate::budget::{Budget, Held, Region};
use crate::problem::{Exact, Problem};
use crate::script::Trail;
use crate::terms::{Both, Error, Size};

const TASK: &str = "following the diagonals";

/// The beam drops an outer diagonal that has passed this many letters fewer than its best.
const LAG: Size = Size::new(80, [0, 2, 8]);

/// A level that passes this many more letters has found a true match, and not a chance one.
const LEAP: Size = Size::new(40, [1, 2, 4]);

/// The exact fronts get this many times the beam's work, so a lost beam costs little.
const BEAM_SHARE: f64 = 6.0;

/// The traceback keeps so many levels whole.
const KEPT_LEVELS: Size = Size::new(64, [2, 4, 16]);

/// The problem's strings, with the costs of their unequal letters.
struct Priced<'p>(&'p mut dyn Extender, Levels<'p>);

impl Strings<i64> for Priced<'_> {
    fn extend(&mut self, first: i64, rows: &mut [i64]) {
        self.0.extend_all(first, rows);
    }

    fn mismatch(&mut self, row: i64, diagonal: i64) -> Option<usize> {
        let [a, b] = self.0.letters(row as u64, (row + diagonal) as u64);
        self.1.mismatch(a, b)
    }
}

/// Wavefronts within the budget, with their work.
struct CountedFronts<'a> {
    fronts: Wavefronts<i64>,
    penalties: Penalties,
    isa: Isa,
    budget: &'a Budget,
    held: Held,
    points: f64,
    work: f64,
}

impl<'a> CountedFronts<'a> {
    fn new(problem: &Problem<'_>, budget: &'a Budget, strings: &mut Priced<'_>) -> Self {
        let (mut fronts, penalties, before) =
            (Wavefronts::default(), strings.1.penalties(), strings.0.work());
        fronts.start(penalties, problem.lengths().both(|len| len as i64), strings);
        let (isa, work) = (problem.settings.isa, 1.0 + strings.0.work() - before);
        Self { fronts, penalties, isa, budget, held: budget.open(TASK), points: 1.0, work }
    }

    fn try_clone(&self) -> Result<Self, Error> {
        let held = self.budget.hold(TASK, self.fronts.bytes() as u128)?;
        Ok(Self { fronts: self.fronts.clone(), held, ..*self })
    }

    /// Computes the next level, and returns whether it has any of the `allowed` diagonals.
    fn advance(
        &mut self,
        allowed: RangeInclusive<i64>,
        strings: &mut Priced<'_>,
    ) -> Result<bool, Error> {
        if self.fronts.bytes() as u64 > self.held.bytes() {
            self.held.set(self.fronts.bytes() as u128)?;
        }
        let before = strings.0.work();
        let points = self.isa.enter(
            #[inline(always)]
            || self.fronts.advance(allowed, strings),
        );
        // Rows of 64 bits take about twice as long as those of near copies.
        self.work += 2.0 * self.penalties.price(1, points) as f64 + strings.0.work() - before;
        self.points += points as f64;
        self.budget.advance(0).map(|()| points > 0)
    }

    /// The same, where no traceback will read the earlier levels.
    fn move_on(
        &mut self,
        allowed: RangeInclusive<i64>,
        strings: &mut Priced<'_>,
    ) -> Result<bool, Error> {
        self.fronts.forget_before(self.fronts.level());
        self.advance(allowed, strings)
    }

    /// The most letters of both strings that a point has passed.
    fn passed(&self) -> i64 {
        let (first, rows) = self.fronts.rows();
        (first..).zip(rows).map(|(diagonal, &row)| passed(diagonal, row)).max().unwrap_or(0)
    }

    /// The diagonals of its next level that can lead to `cursor`.
    fn cone_to(&self, cursor: &TracePoint) -> RangeInclusive<i64> {
        self.penalties.cone(cursor.diagonal, cursor.level - self.fronts.level() - 1)
    }

    /// Follows a best path back from `cursor` to its own latest level.
    fn trace_back(
        mut self,
        cursor: &mut TracePoint,
        strings: &mut Priced<'_>,
        trail: &mut Trail,
    ) -> Result<(), Error> {
        let first = self.fronts.level();
        while cursor.level >= first + KEPT_LEVELS.get() && !cursor.is_at_an_edge() {
            let mut ahead = self.try_clone()?;
            while ahead.fronts.level() < first.midpoint(cursor.level) {
                ahead.move_on(ahead.cone_to(cursor), strings)?;
            }
            ahead.trace_back(cursor, strings, trail)?;
        }
        while self.fronts.level() < cursor.level && !cursor.is_at_an_edge() {
            self.advance(self.cone_to(cursor), strings)?;
        }
        self.fronts.trace_back(cursor, if first == 0 { 0 } else { first + 1 }, strings, trail);
        Ok(())
    }
}

fn passed(diagonal: i64, row: i64) -> i64 {
    if row < 0 { 0 } else { 2 * row + diagonal }
}

pub(super) struct Furthest<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    levels: Levels<'a>,
    penalties: Penalties,
    /// The exact fronts and the beam, once the strings can be read.
    fronts: Option<[CountedFronts<'a>; 2]>,
    /// The most letters of both strings that the exact fronts had passed, and at which level.
    passed: (i64, usize),
    /// The most letters that the beam has passed, and the level of its last leap.
    lead: i64,
    leapt: usize,
    /// The level of some path across the grid.
    bound: usize,
    has_beam_arrived: bool,
    least_level: usize,
}

impl<'a> Furthest<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, budget: &'a Budget, levels: Levels<'a>) -> Self {
        let (penalties, [a, b]) = (levels.penalties(), problem.lengths().both(|len| len as usize));
        let mismatch = match penalties.mismatch {
            Mismatch::Costs(cost) => cost,
            _ => 2 * (penalties.opening + penalties.extension),
        };
        let gaps = a.abs_diff(b).saturating_mul(penalties.extension);
        let straight = a.min(b).saturating_mul(mismatch).saturating_add(gaps);
        Self {
            problem,
            budget,
            levels,
            penalties,
            fronts: None,
            passed: (0, 0),
            lead: 0,
            leapt: 0,
            bound: straight.saturating_add(if a == b { 0 } else { penalties.opening }),
            has_beam_arrived: false,
            least_level: levels.least_level(problem),
        }
    }

    /// The diagonal of the last corner.
    fn goal(&self) -> i64 {
        self.problem.b.len() as i64 - self.problem.a.len() as i64
    }

    /// The latest level of the exact fronts, and of the beam.
    fn latest(&self) -> [usize; 2] {
        self.fronts.as_ref().map_or([0; 2], |both| both.each_ref().both(|own| own.fronts.level()))
    }

    /// The level at which the fronts are expected to end.
    fn expected_level(&self) -> f64 {
        if self.has_beam_arrived {
            return self.bound as f64;
        }
        let pace = |passed: i64, level: usize| (level + 1) as f64 / (passed + 1) as f64;
        let pace = pace(self.passed.0, self.passed.1).min(pace(self.lead, self.latest()[1]));
        let least = self.goal().unsigned_abs() as f64 * self.penalties.extension as f64;
        (pace * self.problem.symbols() as f64).max(least).min(self.bound as f64)
    }
}

impl Walk for Furthest<'_> {
    fn check_memory(&self) -> Result<(), Error> {
        let held = self.fronts.iter().flatten().map(|own| own.held.bytes()).sum::<u64>();
        let bytes = Wavefronts::<i64>::bytes_for(
            self.penalties,
            2 * u128::from(self.goal().unsigned_abs()),
        );
        self.budget.afford(TASK, bytes.saturating_sub(held.into()))
    }

    fn step(&mut self, extender: &mut dyn Extender) -> Result<Option<i128>, Error> {
        let Self { problem, budget, levels, penalties, .. } = *self;
        let strings = &mut Priced(extender, levels);
        let [exact, beam] = self
            .fronts
            .get_or_insert_with(|| [(); 2].both(|()| CountedFronts::new(problem, budget, strings)));
        let level = exact.fronts.level();
        if exact.fronts.has_arrived() {
            return Ok(Some(levels.gain(level, problem.symbols())));
        } else if !self.has_beam_arrived && BEAM_SHARE * beam.work < exact.work {
            beam.move_on(ANYWHERE, strings)?;
            let (level, lead) = (beam.fronts.level(), beam.passed());
            if beam.fronts.has_arrived() || level >= self.bound {
                (self.bound, self.has_beam_arrived) = (self.bound.min(level), true);
            }
            if lead >= self.lead + LEAP.get() as i64 {
                self.leapt = level;
            }
            self.lead = self.lead.max(lead);
            // Without leaps the beam widens, until it spans the gap that holds it up.
            let least = lead - LAG.get() as i64 - 4 * penalties.gaps_within(level - self.leapt);
            beam.fronts.narrow(|diagonal, row| passed(diagonal, row) >= least);
            return Ok(None);
        }
        // Only a path that is cheaper than the bound matters.
        let cone = self
            .bound
            .checked_sub(level + 2)
            .map(|spare| penalties.cone(exact.fronts.goal(), spare));
        if !cone.map_or(Ok(false), |cone| exact.move_on(cone, strings))? {
            return Ok(Some(levels.gain(self.bound, problem.symbols())));
        }
        if level < 32 || level.is_multiple_of(32) {
            self.passed = (exact.passed().max(self.passed.0), level + 1);
        }
        Ok(None)
    }

    fn trace(
        &mut self,
        _: &Exact,
        gain: i128,
        extender: &mut dyn Extender,
    ) -> Result<Trail, Error> {
        self.fronts = None;
        let (problem, budget, strings) =
            (self.problem, self.budget, &mut Priced(extender, self.levels));
        let level = self.levels.level(gain, problem.symbols());
        let gaps = self.penalties.gaps_within(level);
        if let Some(canvas) = budget.canvas() {
            let in_reach = |[i, j]: [f64; 2]| {
                (j - i).abs() + (j - i - self.goal() as f64).abs() <= gaps as f64
            };
            canvas.paint_where(problem.lengths().both(|len| 0..len), Region::Diagonals, in_reach);
        }
        // Each halving holds a copy of the fronts, and each is half as wide as the last.
        budget.afford(TASK, Wavefronts::<i64>::bytes_for(self.penalties, 2 * gaps as u128))?;
        // An edit and a run of matches for each level, in a list that doubles.
        let _held =
            budget.hold("the edit script", 4 * level as u128 * Trail::BYTES_PER_RUN as u128)?;
        let (mut cursor, mut trail) =
            (TracePoint::new(level, self.goal(), problem.a.len() as i64), Trail::default());
        CountedFronts::new(problem, budget, strings).trace_back(
            &mut cursor,
            strings,
            &mut trail,
        )?;
        cursor.finish(&mut trail);
        Ok(trail)
    }

    fn ceiling(&self) -> Option<i128> {
        Some(self.levels.gain(self.latest()[0].min(self.bound), self.problem.symbols()))
    }

    fn work(&self) -> f64 {
        self.fronts.iter().flatten().map(|own| own.work).sum()
    }

    fn least_work(&self) -> f64 {
        let (forced, gaps) =
            (self.goal() as f64, self.penalties.gaps_within(self.least_level) as f64);
        gaps + (gaps * gaps - forced * forced).max(0.0) / 4.0
    }

    fn work_left(&self) -> f64 {
        let (level, gap) = (self.latest()[0] as f64, self.penalties.extension as f64);
        let end = self.expected_level().max(level + 1.0);
        // The fronts widen until half way to the bound, and then narrow to the last diagonal.
        // Until the beam gives a bound, nothing narrows them.
        let forced = if self.has_beam_arrived { self.goal() as f64 * gap } else { 0.0 };
        let area = ((end * end - forced * forced) / 2.0 - level * level).max(0.0);
        let closing = (end - level).powi(2).min((end * end - forced * forced) / 4.0);
        let (work, points) =
            self.fronts.as_ref().map_or((0.0, 0.0), |[exact, _]| (exact.work, exact.points));
        // The first points bear the long extensions, and say little about the rest.
        (area.max(closing) / gap + end - level) * (work + 2000.0) / (points + 1000.0)
    }
}
