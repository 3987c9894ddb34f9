//! Exact fronts, narrowed by the cost of a path that a beam finds ahead of them.
//!
//! A path needs a gap letter for each diagonal between its own and the last corner's. So a diagonal is dropped
//! once those gaps alone would take it to the cost of the beam's path. The beam itself only gives real paths.

use super::extend::Slider;
use super::fronts::{Fronts, last_diagonal};
use super::model::Levels;
use super::retrace::retrace;
use super::walk::Walk;
use crate::budget::{Budget, Region};
use crate::problem::{Exact, Problem};
use crate::script::Trail;
use crate::terms::{Error, Size};

/// The beam drops an outer diagonal that has passed this many letters fewer than its best.
const LAG: Size = Size::new(80, [0, 2, 8]);

/// A level that passes this many more letters has found a true match, and not a chance one.
const LEAP: Size = Size::new(40, [1, 2, 4]);

/// The exact fronts get this many times the beam's work, so a lost beam costs little.
const BEAM_SHARE: f64 = 6.0;

pub(super) struct Furthest<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    costs: Levels<'a>,
    exact: Fronts<'a>,
    /// The diagonals that the exact fronts have visited, over all levels.
    cells: f64,
    /// The most letters of both strings that the exact fronts had passed, and at which level.
    passed: (u64, u64),
    beam: Fronts<'a>,
    /// The beam's lowest and highest diagonal.
    window: (i64, i64),
    /// The most letters that the beam has passed, and the level of its last leap.
    lead: u64,
    leapt: u64,
    /// The cost of some path across the grid.
    bound: u64,
    beam_arrived: bool,
    least_level: u64,
}

impl<'a> Furthest<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, budget: &'a Budget, costs: Levels<'a>) -> Self {
        let replace = costs.uniform_replace().unwrap_or(2 * costs.gap());
        let (a, b) = (problem.a.len(), problem.b.len());
        let gaps = a.abs_diff(b).saturating_mul(costs.gap()).saturating_add(if a == b {
            0
        } else {
            costs.opening()
        });
        Self {
            problem,
            budget,
            costs,
            exact: Fronts::new(problem, budget, costs),
            cells: 0.0,
            passed: (0, 0),
            beam: Fronts::new(problem, budget, costs),
            window: (0, 0),
            lead: 0,
            leapt: 0,
            bound: gaps.saturating_add(a.min(b).saturating_mul(replace)),
            beam_arrived: false,
            least_level: costs.least_level(problem),
        }
    }

    fn step_beam(&mut self, slider: &mut dyn Slider) -> Result<(), Error> {
        let (reachable, level) = (self.beam.reachable(), self.beam.level());
        let mut low = (self.window.0 - 1).max(*reachable.start());
        let mut high = (self.window.1 + 1).min(*reachable.end());
        if self.beam.step(low..=high, slider)? || level >= self.bound {
            (self.bound, self.beam_arrived) = (self.bound.min(level), true);
        }
        let passed = self.beam.passed();
        let lead = (low..=high).map(&passed).max().unwrap_or(0);
        if lead >= self.lead + LEAP.get() as u64 {
            self.leapt = level;
        }
        self.lead = self.lead.max(lead);
        // Without leaps the beam widens, until it spans the gap that holds it up.
        let least =
            lead.saturating_sub(LAG.get() as u64 + 4 * (level - self.leapt) / self.costs.gap());
        while passed(low) < least {
            low += 1;
        }
        while passed(high) < least {
            high -= 1;
        }
        self.window = (low, high);
        Ok(())
    }

    /// The level at which the fronts are expected to end.
    fn expected_level(&self) -> f64 {
        if self.beam_arrived {
            return self.bound as f64;
        }
        let pace = |passed: u64, level: u64| (level + 1) as f64 / (passed + 1) as f64;
        let pace = pace(self.passed.0, self.passed.1).min(pace(self.lead, self.beam.level()));
        let least = last_diagonal(self.problem).unsigned_abs() as f64 * self.costs.gap() as f64;
        (pace * self.problem.symbols() as f64).max(least).min(self.bound as f64)
    }
}

impl Walk for Furthest<'_> {
    fn check_memory(&self) -> Result<(), Error> {
        self.exact.afford(last_diagonal(self.problem).unsigned_abs())
    }

    fn step(&mut self, slider: &mut dyn Slider) -> Result<Option<i128>, Error> {
        if !self.beam_arrived && BEAM_SHARE * self.beam.work() < self.exact.work() {
            self.step_beam(slider)?;
            return Ok(None);
        }
        // Only a path that is cheaper than the bound matters, and it has these gaps to spare.
        let (level, last) = (self.exact.level(), last_diagonal(self.problem));
        let spare = (self.bound.saturating_sub(level + 1) / self.costs.gap()).min(1 << 62) as i64;
        let reachable = self.exact.reachable();
        let low = last.saturating_sub(spare).max(*reachable.start());
        let high = last.saturating_add(spare).min(*reachable.end());
        // A level just short of a diagonal may be empty while a gap is still being paid for.
        if level >= self.bound || low > high + 1 {
            return Ok(Some(self.costs.gain(self.bound, self.problem.symbols())));
        }
        if self.exact.step(low..=high, slider)? {
            return Ok(Some(self.costs.gain(level, self.problem.symbols())));
        }
        self.cells += (high - low + 1) as f64;
        if level < 32 || level % 32 == 0 {
            let passed = (low..=high).map(self.exact.passed()).max().unwrap_or(0);
            self.passed = (passed.max(self.passed.0), level);
        }
        Ok(None)
    }

    fn trace(&self, exact: &Exact, gain: i128, slider: &mut dyn Slider) -> Result<Trail, Error> {
        let (problem, budget, level) =
            (self.problem, self.budget, self.costs.level(gain, self.problem.symbols()));
        if let Some(canvas) = budget.canvas() {
            let (last, gaps) = (last_diagonal(problem) as f64, (level / self.costs.gap()) as f64);
            let in_reach = |[i, j]: [f64; 2]| (j - i).abs() + (j - i - last).abs() <= gaps;
            canvas.paint_where(
                [0..problem.a.len(), 0..problem.b.len()],
                Region::Diagonals,
                in_reach,
            );
        }
        retrace(problem, budget, exact, self.costs, level, slider)
    }

    fn ceiling(&self) -> Option<i128> {
        Some(self.costs.gain(self.exact.level().min(self.bound), self.problem.symbols()))
    }

    fn work(&self) -> f64 {
        self.exact.work() + self.beam.work()
    }

    fn least_work(&self) -> f64 {
        let skew = last_diagonal(self.problem).unsigned_abs() as f64;
        let gaps = (self.least_level / self.costs.gap()) as f64;
        gaps + (gaps * gaps - skew * skew).max(0.0) / 4.0
    }

    fn work_left(&self) -> f64 {
        let (level, gap) = (self.exact.level() as f64, self.costs.gap() as f64);
        let end = self.expected_level().max(level + 1.0);
        // The fronts widen until half way to the bound, and then narrow to the last diagonal.
        // Until the beam gives a bound, nothing narrows them.
        let skew = if self.beam_arrived {
            last_diagonal(self.problem).unsigned_abs() as f64 * gap
        } else {
            0.0
        };
        let area = ((end * end - skew * skew) / 2.0 - level * level).max(0.0);
        let closing = (end - level).powi(2).min((end * end - skew * skew) / 4.0);
        let cells = area.max(closing) / gap + end - level;
        // The first cells bear the long slides, and say little about the rest.
        cells * (self.exact.work() + 2000.0) / (self.cells + 1000.0)
    }
}
