//! Traces a path back through the fronts, without keeping them all.
//!
//! The levels are halved: the fronts go on to the middle one, the path is followed back to there,
//! and then through the first half. Only diagonals from which the path's end is in reach count.

use super::extend::Slider;
use super::fronts::{Fronts, Origin, last_diagonal};
use super::model::Levels;
use crate::budget::Budget;
use crate::problem::{Exact, Problem};
use crate::script::{Edit, Trail};
use crate::terms::{Error, Size};

/// So many levels are kept whole.
const KEPT_LEVELS: Size = Size::new(64, [2, 4, 16]);

struct Retrace<'a> {
    exact: &'a Exact,
    costs: Levels<'a>,
    slider: &'a mut dyn Slider,
    /// The path is known from this point on, and costs exactly `level` before it.
    row: i64,
    diagonal: i64,
    level: u64,
    /// The affine gap that it is in there.
    gap: Option<Edit>,
    trail: Trail,
}

/// A path across the grid that costs `level`, which is the least.
pub(super) fn retrace(
    problem: &Problem<'_>,
    budget: &Budget,
    exact: &Exact,
    costs: Levels<'_>,
    level: u64,
    slider: &mut dyn Slider,
) -> Result<Trail, Error> {
    let (row, diagonal, fronts) =
        (problem.a.len() as i64, last_diagonal(problem), Fronts::new(problem, budget, costs));
    // Each halving holds a copy of the fronts.
    let copies = u64::from((level / KEPT_LEVELS.get() as u64 + 1).ilog2()) + 2;
    fronts.afford((level / costs.gap() / 2).saturating_mul(copies))?;
    // An edit and a slide for each level, in a list that doubles.
    let _held =
        budget.hold("the edit script", 4 * u128::from(level) * Trail::BYTES_PER_RUN as u128)?;
    let mut retrace =
        Retrace { exact, costs, slider, row, diagonal, level, gap: None, trail: Trail::default() };
    retrace.back_to(fronts)?;
    retrace.trail.push_gaps([retrace.row as u64, (retrace.row + retrace.diagonal) as u64]);
    Ok(retrace.trail)
}

impl Retrace<'_> {
    /// Whether the path is yet to be followed through this level, or a later one.
    fn needs(&self, level: u64) -> bool {
        self.level >= level && self.row > 0 && self.row + self.diagonal > 0
    }

    /// The diagonals of the fronts' next level that can lead to the point.
    fn cone(&self, fronts: &Fronts<'_>) -> std::ops::RangeInclusive<i64> {
        let gaps = ((self.level - fronts.level()) / self.costs.gap()) as i64;
        let reachable = fronts.reachable();
        (self.diagonal - gaps).max(*reachable.start())
            ..=(self.diagonal + gaps).min(*reachable.end())
    }

    fn back_to(&mut self, mut fronts: Fronts<'_>) -> Result<(), Error> {
        let first = fronts.level();
        while self.needs(first + KEPT_LEVELS.get() as u64) {
            let mut ahead = fronts.try_clone()?;
            while ahead.level() < first.midpoint(self.level) {
                ahead.step(self.cone(&ahead), self.slider)?;
            }
            self.back_to(ahead)?;
        }
        let mut levels: Vec<(i64, Vec<Origin>)> = Vec::new();
        while self.needs(fronts.level()) {
            let cone = self.cone(&fronts);
            levels.push((*cone.start(), cone.clone().map(|at| fronts.origin(at)).collect()));
            fronts.step(cone, self.slider)?;
        }
        while self.needs(first) {
            let (lowest, origins) = &levels[(self.level - first) as usize];
            self.undo(origins[(self.diagonal - lowest) as usize]);
        }
        Ok(())
    }

    /// Goes back over a slide, and the edit before it.
    fn undo(&mut self, Origin { row, edit, opens }: Origin) {
        let (start, edit) = self.gap.map_or((row.min(self.row), edit), |gap| (self.row, gap));
        self.trail.push(Edit::Match, (self.row - start) as u64);
        self.row = start - i64::from(matches!(edit, Edit::Replace | Edit::Delete));
        match edit {
            Edit::Match => {}
            Edit::Replace => {
                let [a, b] =
                    self.slider.letters(self.row as u64, (self.row + self.diagonal) as u64);
                self.trail.pair(a, b, self.exact);
                self.level -= self.costs.replace(a, b);
            }
            gap => {
                self.trail.push(gap, 1);
                self.diagonal += if gap == Edit::Delete { 1 } else { -1 };
                let opens = opens[usize::from(gap == Edit::Delete)];
                self.level -= self.costs.gap() + if opens { self.costs.opening() } else { 0 };
                self.gap = (!opens).then_some(gap);
            }
        }
    }
}
