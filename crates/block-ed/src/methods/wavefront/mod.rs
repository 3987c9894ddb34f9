//! Wavefronts: paths of rising cost, which extend over equal letters for nothing. This is the `diagonal` engine.
//!
//! A distance of k takes about k²/2 extensions (Ukkonen, 1985; Landau and Vishkin, 1989), and on grammars an
//! extension of any length takes O(log N) steps. It does badly on dissimilar strings, however well they compress.
//! `fronts.rs` is the one core, and `model.rs` says which costs allow it.
//!
//! As a rival of the band it makes `auto` up to 1.4 times faster on near copies of plain strings.

mod extend;
mod fronts;
mod furthest;
mod model;
mod near;
mod pruned;
mod search;

use super::method::{Estimate, Method, Solution};
use crate::budget::{Budget, Held};
use crate::problem::{Exact, Problem, Weights};
use crate::terms::{Engine, Error, Total};
use extend::{Extender, Setup, Straight, Walk};
pub(crate) use fronts::{ANYWHERE, Strings, TracePoint, Wavefronts};
use furthest::Furthest;
use model::ExtensionRule;
pub(crate) use model::{Mismatch, Penalties};
pub(crate) use near::{NearCopies, Nearness, Question};
use search::StopSearch;

/// The longest string whose rows and diagonals add up within 64 bits.
const LONGEST: u64 = (1 << 62) - 1;

pub(crate) fn run(problem: &Problem<'_>, budget: &Budget) -> Result<Solution, Error> {
    let refuse = |reason: &str| Error::Refused { engine: Engine::Diagonal, reason: reason.into() };
    let Weights::Exact(exact) = &problem.weights else {
        return Err(refuse("needs exact rational costs"));
    };
    let method = start(problem, budget, exact)?.ok_or_else(|| {
        refuse(
            "always pairs equal symbols, and under these costs some symbol saves more by pairing \
             with a different one, or with none",
        )
    });
    budget.phase_in_shares("diagonals");
    method?.finish()
}

/// A method that has done no work yet, or `None` if the costs do not allow extending.
///
/// Resuming it fails with [`Error::Memory`] at once if the lengths differ by more diagonals than
/// the budget holds.
pub(crate) fn start<'a>(
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    exact: &'a Exact,
) -> Result<Option<Box<dyn Method + 'a>>, Error> {
    let rule = match ExtensionRule::new(problem, exact) {
        None => return Ok(None),
        Some(ExtensionRule::Known(gain, _)) if !problem.wants_path => {
            return Ok(Some(Box::new(Known(exact.total(gain)))));
        }
        Some(_) if problem.a.len().max(problem.b.len()) > LONGEST => {
            return Ok(Some(Box::new(TooLong)));
        }
        Some(rule @ ExtensionRule::Known(..)) => rule,
        Some(_)
            if problem.wants_path
                && problem.shared_letters().any(|letter| !exact.may_match(letter)) =>
        {
            return Ok(None);
        }
        Some(rule) => rule,
    };
    let (walk, setup) = (walk_by(rule, problem, budget, exact), Setup::new(problem, budget, true));
    Ok(Some(Box::new(Diagonal {
        problem,
        budget,
        exact,
        walk,
        setup,
        extender: None,
        may_compress: true,
        credit: 0.0,
    })))
}

/// Whether its set-up costs less than preparing the grammars for a memo.
pub(crate) fn starts_cheaply(problem: &Problem<'_>) -> bool {
    Setup::is_worth_joining(problem)
}

fn walk_by<'a>(
    rule: ExtensionRule<'a>,
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    exact: &'a Exact,
) -> Box<dyn Walk + 'a> {
    match rule {
        ExtensionRule::Known(gain, pairs) => Box::new(Straight { problem, budget, gain, pairs }),
        ExtensionRule::Furthest(levels) => Box::new(Furthest::new(problem, budget, levels)),
        ExtensionRule::Extending(worths) => {
            Box::new(StopSearch::new(problem, budget, exact, worths))
        }
    }
}

struct Known(Total);

impl Method for Known {
    fn resume(&mut self, _: f64) -> Result<Option<Solution>, Error> {
        Ok(Some(self.0.into()))
    }

    fn estimate(&self) -> Estimate {
        Estimate::firm(0.0)
    }
}

struct TooLong;

impl Method for TooLong {
    fn resume(&mut self, _: f64) -> Result<Option<Solution>, Error> {
        Err(Error::Overflow)
    }

    fn estimate(&self) -> Estimate {
        Estimate::firm(f64::INFINITY)
    }
}

struct Diagonal<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    exact: &'a Exact,
    walk: Box<dyn Walk + 'a>,
    setup: Setup,
    extender: Option<(Box<dyn Extender + 'a>, Held)>,
    /// Whether it may still move from expanded strings to grammars.
    may_compress: bool,
    /// Work that was granted and not done. A stage of the set-up waits until this covers it.
    credit: f64,
}

impl Diagonal<'_> {
    /// Does the stages of the set-up that the credit covers, and says whether none is left.
    fn set_up(&mut self) -> Result<bool, Error> {
        while !matches!(self.setup, Setup::Done) {
            let price = self.setup.price(self.problem);
            if price > self.credit {
                return Ok(false);
            }
            self.credit -= price;
            match self.setup.step(self.problem, self.budget) {
                Ok(None) => {}
                Ok(extender) => self.extender = extender,
                // The expanded strings still serve.
                Err(Error::Memory { .. }) if self.extender.is_some() => {}
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }
}

impl Method for Diagonal<'_> {
    fn resume(&mut self, work: f64) -> Result<Option<Solution>, Error> {
        self.walk.check_memory()?;
        self.credit += work;
        let mut reported = self.walk.work();
        while self.set_up()? && self.credit > 0.0 {
            let extender =
                &mut *self.extender.as_mut().expect("the set-up ends with an extender").0;
            let before = self.walk.work();
            let gain = self.walk.step(extender)?;
            if extender.has_failed() {
                self.budget
                    .decide("start the wavefront again, since the grammars do not parse alike");
                let rule =
                    ExtensionRule::new(self.problem, self.exact).expect("it had a rule before");
                self.walk = walk_by(rule, self.problem, self.budget, self.exact);
                (self.extender, self.setup, reported) =
                    (None, Setup::new(self.problem, self.budget, false), 0.0);
                continue;
            } else if let Some(gain) = gain {
                extender.persist();
                self.budget.clear_canvas();
                let script = || Ok(self.walk.trace(self.exact, gain, extender)?.into());
                return Solution::traced(self.problem, self.budget, self.exact.total(gain), script)
                    .map(Some);
            }
            let done = self.walk.work();
            self.credit -= done - before;
            if done > reported + 1e5 {
                reported = done;
                if let Some(least) = self.walk.ceiling().map(|gain| self.exact.total(gain)) {
                    self.budget.at_least(least);
                    if self.problem.is_over(least) {
                        return Ok(Some(least.into()));
                    }
                }
                let left = self.walk.work_left();
                self.budget.set_progress(done / (done + left));
                // Long extensions in periodic strings have cost as much as grammars would have.
                let extended = extender.work();
                if self.may_compress
                    && extended > Setup::Load.work_left(self.problem)
                    && extender.is_slow()
                {
                    (self.setup, self.may_compress) = (Setup::Load, false);
                }
            }
        }
        Ok(None)
    }

    fn estimate(&self) -> Estimate {
        let likely =
            (self.setup.work_left(self.problem) + self.walk.work_left() - self.credit).max(1.0);
        Estimate {
            done: self.walk.work(),
            likely,
            least: self.walk.least_work(),
            ..Estimate::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::{Kind, audit};

    #[test]
    fn audit_the_wavefronts() {
        let kinds = [Kind::Levenshtein, Kind::Indel, Kind::Uniform, Kind::Affine, Kind::Scores];
        audit(&kinds, |case, verdict| {
            let (problem, exact, [a, b]) = (case.problem, case.exact, case.strings);
            let Some(ExtensionRule::Furthest(levels)) = ExtensionRule::new(problem, exact) else {
                return;
            };
            let extender = &mut *extend::plain(a, b, problem.letters(), problem.settings.isa);
            let mut walk = Furthest::new(problem, case.budget, levels);
            let gain = loop {
                verdict.at_most(case.truth.best_gain(), walk.ceiling().unwrap(), "a level");
                if let Some(gain) = walk.step(extender).unwrap() {
                    break gain;
                }
            };
            let script = walk.trace(exact, gain, extender).unwrap().into();
            verdict.equal(gain, case.truth.best_gain().into(), "the gain");
            verdict.equal(case.truth.replay(&script), Some(case.truth.distance()), "the path");
            verdict.saves(true);
        });
    }
}
