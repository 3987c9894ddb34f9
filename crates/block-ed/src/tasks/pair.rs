//! The tasks on two strings: their distance, an alignment, and a plot.

use std::slice::from_ref;
use std::time::Instant;

use edit_costs::bases::may_be_equal;

use super::options::Options;
use super::plot::Plot;
use super::search::solve_by_rules;
use super::short;
use crate::budget::{Budget, Held};
use crate::methods::method::Solution;
use crate::problem::{Input, Problem, Strand, Text, looks_reversed, reverse_complement};
use crate::script::{Alignment, Lean, Run, Trail};
use crate::solve::rotation::Ring;
use crate::terms::{Both, Bounds, Error, Outcome, Report};
use crate::{Symbol, Value, solve};

/// The distance, or `None` above `max`.
#[inline]
pub(crate) fn distance(
    options: &Options,
    inputs: [Input<'_>; 2],
    max: Option<Value>,
) -> Result<Outcome<Option<Value>>, Error> {
    match short::distance(options, inputs.each_ref(), max) {
        Some(found) => Ok(found),
        None if options.normalizes => normalized(options, inputs, max),
        None => compare(options, inputs, max, (&|this| this.distance(), |&value| value)),
    }
}

fn normalized(
    options: &Options,
    inputs: [Input<'_>; 2],
    max: Option<Value>,
) -> Result<Outcome<Option<Value>>, Error> {
    max.map_or(Ok(()), |max| options.check_max(max))?;
    let (plain, lengths) =
        (options.unnormalized()?, inputs.each_ref().both(|input| input.content.len()));
    let greatest = options.costs.greatest(lengths)?;
    let most = max.map(|max| max.checked_mul(greatest).ok_or(Error::Overflow)).transpose()?;
    let share = |value: Value| options.costs.normalized(value, lengths);
    let shares = |Bounds { lower, upper }| {
        Some(Bounds { lower: share(lower).ok()?, upper: share(upper).ok()? })
    };
    let Outcome { value, report } =
        distance(&plain, inputs, most).map_err(|error| match &error {
            Error::Memory { bounds, .. }
            | Error::TimedOut { bounds }
            | Error::Cancelled { bounds } => {
                let known = bounds.as_deref().copied().and_then(shares);
                error.with_bounds(|| known)
            }
            _ => error,
        })?;
    Ok(Outcome {
        value: value.map(share).transpose()?,
        report: Report { bounds: report.bounds.and_then(shares), ..report },
    })
}

/// An alignment, or `None` above `max`.
pub(crate) fn align(
    options: &Options,
    inputs: [Input<'_>; 2],
    max: Option<Value>,
    lean: Lean,
) -> Result<Outcome<Option<Alignment>>, Error> {
    match short::alignment(options, inputs.each_ref(), max, lean) {
        Some(found) if options.costs.is_iupac() => {
            let share_bases = |run: Run| {
                let [a, b] =
                    [(0, run.a), (1, run.b)].both(|(side, range)| inputs[side].content.part(range));
                let code = |symbol: &Symbol| u8::try_from(symbol.0).ok();
                a.iter()
                    .zip(&b)
                    .map(|(a, b)| code(a).zip(code(b)).is_some_and(|(a, b)| may_be_equal(a, b)))
                    .collect()
            };
            Ok(found.map(|found| found.map(|alignment| alignment.with_equals(share_bases))))
        }
        Some(found) => Ok(found),
        None => compare(options, inputs, max, (&|this| this.align(lean), Alignment::value)),
    }
}

pub(crate) fn plot(
    options: &Options,
    inputs: [Input<'_>; 2],
) -> Result<Outcome<Option<Plot>>, Error> {
    compare(options, inputs, None, (&|this| this.plot(), Plot::value))
}

/// What to do with a comparison, and the value of what that gives.
type Task<'t, T> =
    (&'t dyn Fn(Comparison<'_>) -> Result<Outcome<Option<T>>, Error>, fn(&T) -> Value);

/// Runs a task on B or, if the options ask for that, on its better strand.
fn compare<T>(
    options: &Options,
    [a, b]: [Input<'_>; 2],
    max: Option<Value>,
    (task, value): Task<'_, T>,
) -> Result<Outcome<Option<T>>, Error> {
    max.map_or(Ok(()), |max| options.check_max(max))?;
    if !options.wants_both_strands {
        return Comparison::new(options, [a, b], max)?.rotated(task);
    }
    let (start, strand) = (Instant::now(), reverse_complement(b.clone())?);
    let opposite = match &strand {
        Strand::Bases(bases) => Input { alphabet: b.alphabet.clone(), ..bases.into() },
        Strand::Grammar(slp) => slp.into(),
    };
    let on = |is_reverse: bool, worst: Option<Value>| {
        let timeout = options.timeout.map(|timeout| timeout.saturating_sub(start.elapsed()));
        let options = Options { wants_both_strands: false, timeout, ..options.clone() };
        let inputs = [a.clone(), if is_reverse { opposite.clone() } else { b.clone() }];
        // What was known of one strand says nothing of the better one.
        let found = Comparison::new(&options, inputs, worst).and_then(|this| this.rotated(task));
        let Outcome { value, report } = found.map_err(|error| error.with_bounds(|| None))?;
        Ok::<_, Error>(Outcome { value, report: Report { is_reverse: Some(is_reverse), ..report } })
    };
    // The likelier strand goes first, and its answer bounds the other.
    let is_reverse = looks_reversed(a.clone(), b.clone());
    let first = on(is_reverse, max)?;
    let known = first.value.as_ref().map(value);
    let second = on(!is_reverse, known.or(max))?;
    let wins = |own: Value| {
        known.is_none_or(|known| {
            if own == known { is_reverse } else { (own > known) == options.costs.is_score() }
        })
    };
    let [mut best, other] = if second.value.as_ref().map(value).is_some_and(wins) {
        [second, first]
    } else {
        [first, second]
    };
    if let Some((bounds, others)) = best.report.bounds.as_mut().zip(other.report.bounds) {
        match options.costs.is_score() {
            true if others.upper > bounds.upper => bounds.upper = others.upper,
            false if others.lower < bounds.lower => bounds.lower = others.lower,
            _ => {}
        }
        best.report.is_proven = bounds.lower == bounds.upper;
    }
    Ok(best)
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
        max.into_iter().for_each(|max| problem.set_limit(max));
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
        let alignment = match self.options.costs.is_iupac() {
            true => self.with_shared_bases(alignment)?,
            false => alignment,
        };
        if is_approximate && self.problem.weights.is_affine() {
            alignment.weighed_anew(&self.problem, &self.budget)
        } else {
            Ok(alignment)
        }
    }

    /// Two codes that share a base cost what equal ones do, and are shown as a match.
    fn with_shared_bases(&self, alignment: Alignment) -> Result<Alignment, Error> {
        let Problem { a, b, weights, .. } = &self.problem;
        [a, b].iter().try_for_each(|text| text.prepare_parts(&self.budget))?;
        Ok(alignment.with_equals(|run| {
            let (mut of_a, mut of_b) = (Vec::new(), Vec::new());
            a.append(run.a, &mut of_a);
            b.append(run.b, &mut of_b);
            of_a.into_iter().zip(of_b).map(|(a, b)| weights.pairs_as_equal(a, b)).collect()
        }))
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
        let solution = solve_by_rules(options, problem, budget)?
            .map_or_else(|| solve::alone(options.engine, problem, budget), Ok)?;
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
