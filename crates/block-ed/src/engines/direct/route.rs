//! From the exact passes to an edit script.

use std::ops::Range;

use dist_tables::Letter;

use super::history::History;
use super::strings::Strings;
use crate::budget::{Budget, Region};
use crate::kernel::Step;
use crate::path::{Script, Tracer, Trail};
use crate::problem::{Exact, Problem};
use crate::terms::Error;

/// A pass from one end of the grid to a vertex of a best path.
pub(super) struct Leg<S> {
    /// Empty unless a path is wanted.
    pub(super) history: History<S>,
    /// The vertex, counted from that end.
    pub(super) vertex: [usize; 2],
    pub(super) gain: u64,
}

/// The pass from the top, and the one from the bottom that met it.
pub(super) struct Route<S> {
    pub(super) top: Leg<S>,
    pub(super) bottom: Option<Leg<S>>,
}

impl<S: Step> Route<S> {
    /// The route where no pair gains anything.
    pub(super) fn of_gaps(strings: &Strings<'_>) -> Self {
        let vertex = [strings.a.len(), strings.b.len()];
        Self { top: Leg { history: History::default(), vertex, gain: 0 }, bottom: None }
    }

    pub(super) fn gain(&self) -> u64 {
        self.top.gain + self.bottom.as_ref().map_or(0, |leg| leg.gain)
    }

    /// The script of the whole strings, with the ends that were stripped.
    pub(super) fn script(
        &self,
        problem: &Problem<'_>,
        budget: &Budget,
        exact: &Exact,
        strings: &Strings<'_>,
    ) -> Result<Script, Error> {
        self.paint(budget, strings);
        let (mut script, tracer) =
            (Script::default(), &mut Tracer::<S>::new(problem, budget, exact)?);
        let Leg { history, vertex, gain } = &self.top;
        history.trace(strings, (*vertex, *gain), (tracer, budget), |trail| script.take(trail))?;
        if let Some(Leg { history, vertex, gain }) = &self.bottom {
            let backwards = strings.reversed(self.top.vertex[0]);
            history.trace(&backwards, (*vertex, *gain), (tracer, budget), |trail| {
                trail.reverse();
                let piece = script.store(trail);
                script.append(piece);
            })?;
        }
        let shared = |letters: &[Letter]| {
            let mut trail = Trail::default();
            letters.iter().rev().for_each(|&letter| trail.pair(letter, letter, exact));
            trail
        };
        let (prefix, rest) = problem.a.plain(budget)?.split_at(strings.prefix);
        script.take(&mut shared(prefix));
        let suffix = script.store(&mut shared(&rest[strings.a.len()..]));
        script.append(suffix);
        Ok(script)
    }

    fn paint(&self, budget: &Budget, strings: &Strings<'_>) {
        let Some(canvas) = budget.canvas() else { return };
        canvas.clear();
        let paint = |block: [Range<usize>; 2]| {
            let shift = |position: usize| (strings.prefix + position) as u64;
            canvas.paint(block.map(|range| shift(range.start)..shift(range.end)), Region::Kernel);
        };
        self.top.history.stripes.iter().cloned().for_each(paint);
        let ends = [strings.a.len(), strings.b.len()];
        for stripe in self.bottom.iter().flat_map(|leg| &leg.history.stripes) {
            paint(
                [0, 1].map(|axis| ends[axis] - stripe[axis].end..ends[axis] - stripe[axis].start),
            );
        }
    }
}
