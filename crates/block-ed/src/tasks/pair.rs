//! The tasks on two strings: their distance, an alignment, and a plot.

use std::slice::from_ref;

use super::options::Options;
use super::plot::Plot;
use super::short;
use crate::budget::{Budget, Held};
use crate::methods::method::Solution;
use crate::problem::{Input, Problem, Text};
use crate::script::{Alignment, Lean, Trail};
use crate::solve::rotation::Ring;
use crate::terms::{Bounds, Error, Outcome, Report};
use crate::{Value, solve};

/// The distance, or `None` above `max`.
#[inline]
pub(crate) fn distance(
    options: &Options,
    inputs: [Input<'_>; 2],
    max: Option<Value>,
) -> Result<Outcome<Option<Value>>, Error> {
    match short::distance(options, inputs.each_ref(), max) {
        Some(found) => Ok(found),
        None => Comparison::new(options, inputs, max)?.rotated(|this| this.distance()),
    }
}

/// An alignment, or `None` above `max`.
pub(crate) fn align(
    options: &Options,
    inputs: [Input<'_>; 2],
    max: Option<Value>,
    lean: Lean,
) -> Result<Outcome<Option<Alignment>>, Error> {
    match short::alignment(options, inputs.each_ref(), max, lean) {
        Some(found) => Ok(found),
        None => Comparison::new(options, inputs, max)?.rotated(|this| this.align(lean)),
    }
}

pub(crate) fn plot(
    options: &Options,
    inputs: [Input<'_>; 2],
) -> Result<Outcome<Option<Plot>>, Error> {
    Comparison::new(options, inputs, None)?.rotated(|this| this.plot())
}

/// Two strings that are ready for an engine.
struct Comparison<'a> {
    options: &'a Options,
    problem: Problem<'a>,
    budget: Budget,
    _costs: Held,
}

impl<'a> Comparison<'a> {
    fn new(
        options: &'a Options,
        inputs: [Input<'a>; 2],
        max: Option<Value>,
    ) -> Result<Self, Error> {
        let budget = options.budget();
        let (lettering, texts) = options.letter(&inputs, &budget)?;
        let [a, b]: [Text<'a>; 2] = texts.try_into().expect("there is a text for each input");
        let (weights, _costs) = options.bind(&lettering, [from_ref(&a), from_ref(&b)], &budget)?;
        drop(lettering);
        let mut problem = Problem::new([a, b], weights, options.settings_of_pair()?, &budget)?;
        if let Some(max) = max {
            options.check_max(max)?;
            problem.set_limit(max);
        }
        Ok(Self { options, problem, budget, _costs })
    }

    /// Runs `task` on the best rotation of B, if the options ask for that.
    fn rotated<T>(
        self,
        task: impl FnOnce(Comparison<'_>) -> Result<Outcome<T>, Error>,
    ) -> Result<Outcome<T>, Error> {
        let Self { options, problem, budget, .. } = &self;
        if !options.is_circular {
            return task(self);
        }
        let ring = Ring::new(&problem.b, budget)?;
        // What was known of one rotation says nothing of the best.
        let best = options.on_threads(|| ring.best(options.engine, problem, budget));
        let rotation = best.map_err(|error| error.with_bounds(|| None))?;
        let mut this: Comparison<'_> = self;
        this.problem.b = ring.rotated(&this.problem.b, rotation);
        let mut outcome = task(this)?;
        outcome.report.rotation = Some(rotation as u64);
        Ok(outcome)
    }

    fn distance(self) -> Result<Outcome<Option<Value>>, Error> {
        self.run(|this, solution| this.problem.value(solution.total))
    }

    fn align(mut self, lean: Lean) -> Result<Outcome<Option<Alignment>>, Error> {
        self.problem.want_path();
        self.run(|this, solution| this.alignment(solution, lean))
    }

    fn plot(mut self) -> Result<Outcome<Option<Plot>>, Error> {
        self.problem.want_path();
        self.budget = self.budget.with_canvas(self.problem.lengths());
        self.run(|this, solution| {
            Ok(Plot::new(&this.problem, &this.budget, &this.alignment(solution, Lean::Left)?))
        })
    }

    fn alignment(
        &self,
        Solution { total, script, is_approximate }: Solution,
        lean: Lean,
    ) -> Result<Alignment, Error> {
        let script = script.unwrap_or_else(|| Trail::gaps(self.problem.lengths()).into());
        let alignment =
            Alignment::new(self.problem.value(total)?, script, &self.problem, &self.budget, lean)?;
        if is_approximate && self.problem.weights.is_affine() {
            alignment.weighed_anew(&self.problem, &self.budget)
        } else {
            Ok(alignment)
        }
    }

    fn run<T: Send>(
        self,
        answer: impl FnOnce(&Self, Solution) -> Result<T, Error> + Send,
    ) -> Result<Outcome<Option<T>>, Error> {
        let Self { options, problem, budget, .. } = &self;
        let outcome = budget.advance(0).and_then(|()| options.on_threads(|| self.solve(answer)));
        let (value, bounds) =
            outcome.map_err(|error| error.with_bounds(|| problem.bounds(budget)))?;
        Ok(Outcome { value, report: Report { bounds, ..self.budget.finish() } })
    }

    /// The answer unless it is over the limit, and the bounds of one that may be approximate.
    fn solve<T>(
        &self,
        answer: impl FnOnce(&Self, Solution) -> Result<T, Error>,
    ) -> Result<(Option<T>, Option<Bounds>), Error> {
        let Self { options, problem, budget, .. } = self;
        let solution = solve::run(options.engine, problem, budget, None)?;
        let within = Some(solution).filter(|solution| !problem.is_over(solution.total));
        let bounds = within.as_ref().filter(|_| options.approximate).and_then(|solution| {
            let mut least = solution.total;
            if solution.is_approximate {
                budget.approximated();
                least = problem.weight_bounds(budget)[0];
            }
            problem.bounds_between([least, solution.total])
        });
        Ok((within.map(|solution| answer(self, solution)).transpose()?, bounds))
    }
}
