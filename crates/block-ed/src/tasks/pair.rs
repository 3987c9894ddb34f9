//! The tasks on two strings: their distance, an alignment, and a plot.

use std::slice::from_ref;

use super::Options;
use super::plot::Plot;
use crate::budget::{Budget, Held};
use crate::engines::Solution;
use crate::path::{Alignment, Lean, Trail};
use crate::problem::{Input, Problem, Text};
use crate::terms::{Bounds, Error, Outcome, Report};
use crate::{Value, planner};

/// Two strings that are ready for an engine.
pub(crate) struct Comparison<'a> {
    options: &'a Options,
    problem: Problem<'a>,
    budget: Budget,
    _costs: Held,
}

impl<'a> Comparison<'a> {
    pub(crate) fn new(options: &'a Options, inputs: [Input<'a>; 2]) -> Result<Self, Error> {
        let budget = options.budget();
        let (lettering, texts) = options.letter(&inputs, &budget)?;
        let [a, b]: [Text<'a>; 2] = texts.try_into().expect("there is a text for each input");
        let (weights, _costs) = options.bind(&lettering, [from_ref(&a), from_ref(&b)], &budget)?;
        drop(lettering);
        let problem = Problem::new([a, b], weights, options.settings()?, &budget)?;
        Ok(Self { options, problem, budget, _costs })
    }

    /// Makes the answer `None` where the distance is above `max`.
    pub(crate) fn within(mut self, max: Value) -> Result<Self, Error> {
        self.options.check_max(max)?;
        self.problem.set_limit(max);
        Ok(self)
    }

    pub(crate) fn distance(self) -> Result<Outcome<Option<Value>>, Error> {
        self.run(|this, solution| this.problem.value(solution.total))
    }

    pub(crate) fn align(mut self, lean: Lean) -> Result<Outcome<Option<Alignment>>, Error> {
        self.problem.want_path();
        self.run(|this, solution| this.alignment(solution, lean))
    }

    pub(crate) fn plot(mut self) -> Result<Outcome<Option<Plot>>, Error> {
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
        let solution = planner::run(options.engine, problem, budget, None)?;
        let within = Some(solution).filter(|solution| !problem.is_over(solution.total));
        let bounds = within.as_ref().filter(|_| options.approximate).and_then(|solution| {
            budget.at_most(solution.total);
            if !solution.is_approximate {
                budget.at_least(solution.total);
            }
            problem.bounds(budget)
        });
        Ok((within.map(|solution| answer(self, solution)).transpose()?, bounds))
    }
}
