//! The `diagonal` engine: paths of rising cost, which slide over equal letters for nothing.
//!
//! A distance of k takes about k²/2 slides (Landau and Vishkin), and on grammars a slide of any
//! length takes O(log N) steps. It does badly on dissimilar strings, however well they compress.
//! `model.rs` says which costs allow it.

mod fronts;
mod furthest;
mod model;
mod retrace;
mod search;
mod setup;
mod slide;
mod straight;

use crate::align::Trail;
use crate::attempt::Attempt;
use crate::job::{Exact, Job, Total, Weights};
use crate::plot::Canvas;
use crate::{Engine, Error};
use furthest::Furthest;
use model::Model;
use search::Search;
use setup::Setup;
use slide::Slider;
use straight::Straight;

/// The longest string whose rows and diagonals add up within 64 bits.
const LONGEST: u64 = (1 << 62) - 1;

pub(crate) fn run(job: &Job<'_>) -> Result<Total, Error> {
    let refuse = |reason: &str| Error::Refused { engine: Engine::Diagonal, reason: reason.into() };
    let Weights::Exact(exact) = &job.weights else {
        return Err(refuse("needs exact rational costs"));
    };
    let attempt = start(job, exact)?.ok_or_else(|| {
        refuse(
            "always pairs equal symbols, and under these costs some symbol saves more by pairing \
             with a different one, or with none",
        )
    });
    job.meter.phase_in_shares("diagonals");
    attempt?.finish()
}

/// An attempt that has done no work yet, or `None` if the costs do not allow sliding.
///
/// Resuming it fails with [`Error::Memory`] at once if the lengths differ by more diagonals than
/// the budget holds.
pub(crate) fn start<'a>(
    job: &'a Job<'a>,
    exact: &'a Exact,
) -> Result<Option<Box<dyn Attempt + 'a>>, Error> {
    let walk: Box<dyn Walk> = match Model::new(job, &exact.gains) {
        None => return Ok(None),
        Some(Model::Known(gain)) if !job.wants_path() => {
            return Ok(Some(Box::new(Known(exact.total(gain)))));
        }
        Some(_) if job.a.len().max(job.b.len()) > LONGEST => {
            return Ok(Some(Box::new(TooLong)));
        }
        Some(Model::Known(gain)) => Box::new(Straight { job, gain }),
        Some(_)
            if job.wants_path() && job.shared_letters().any(|letter| !exact.may_match(letter)) =>
        {
            return Ok(None);
        }
        Some(Model::Furthest(levels)) => Box::new(Furthest::new(job, levels)),
        Some(Model::Sliding(worths)) => Box::new(Search::new(job, &exact.gains, worths)),
    };
    let setup = Setup::new(job);
    Ok(Some(Box::new(Diagonal {
        job,
        exact,
        walk,
        setup,
        slider: None,
        may_compress: true,
        credit: 0.0,
    })))
}

/// A way through the grid that slides.
trait Walk {
    /// Fails if the walk cannot end within the memory budget.
    fn check_memory(&self) -> Result<(), Error>;

    /// Does a little work, and returns the best gain once it is known.
    fn step(&mut self, slider: &mut dyn Slider) -> Result<Option<u128>, Error>;

    /// A path with that gain.
    fn trace(&self, exact: &Exact, gain: u128, slider: &mut dyn Slider) -> Result<Trail, Error>;

    /// The most that a path can gain, given the levels that have fallen short.
    fn ceiling(&self) -> Option<u128>;

    fn work(&self) -> f64;

    fn work_left(&self) -> f64;
}

struct Known(Total);

impl Attempt for Known {
    fn resume(&mut self, _: f64) -> Result<Option<Total>, Error> {
        Ok(Some(self.0))
    }

    fn work_left(&self) -> f64 {
        0.0
    }
}

struct TooLong;

impl Attempt for TooLong {
    fn resume(&mut self, _: f64) -> Result<Option<Total>, Error> {
        Err(Error::Overflow)
    }

    fn work_left(&self) -> f64 {
        f64::INFINITY
    }
}

struct Diagonal<'a> {
    job: &'a Job<'a>,
    exact: &'a Exact,
    walk: Box<dyn Walk + 'a>,
    setup: Setup,
    slider: Option<Box<dyn Slider>>,
    /// Whether it may still move from expanded strings to grammars.
    may_compress: bool,
    /// Work that was granted and not done. A stage of the set-up waits until this covers it.
    credit: f64,
}

impl Diagonal<'_> {
    /// Does the stages of the set-up that the credit covers, and says whether none is left.
    fn set_up(&mut self) -> Result<bool, Error> {
        while !matches!(self.setup, Setup::Done) {
            let price = self.setup.price(self.job);
            if price > self.credit {
                return Ok(false);
            }
            self.credit -= price;
            match self.setup.step(self.job) {
                Ok(None) => {}
                Ok(slider) => self.slider = slider,
                // The expanded strings still serve.
                Err(Error::Memory { .. }) if self.slider.is_some() => {}
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }
}

impl Attempt for Diagonal<'_> {
    fn resume(&mut self, work: f64) -> Result<Option<Total>, Error> {
        self.walk.check_memory()?;
        self.credit += work;
        let mut reported = self.walk.work();
        while self.set_up()? && self.credit > 0.0 {
            let slider = self.slider.as_deref_mut().expect("the set-up ends with a slider");
            let before = self.walk.work();
            if let Some(gain) = self.walk.step(slider)? {
                self.job.canvas.iter().for_each(Canvas::clear);
                let script = || Ok(self.walk.trace(self.exact, gain, slider)?.into());
                return self.job.answer(self.exact.total(gain), script).map(Some);
            }
            let done = self.walk.work();
            self.credit -= done - before;
            if done > reported + 1e5 {
                reported = done;
                if let Some(least) = self.walk.ceiling().map(|gain| self.exact.total(gain)) {
                    self.job.meter.at_least(least);
                    if self.job.is_over(least) {
                        return Ok(Some(least));
                    }
                }
                let left = self.walk.work_left();
                self.job.meter.set_progress(done / (done + left));
                // Long slides in periodic strings have cost as much as grammars would have.
                let slid = slider.work();
                if self.may_compress && slid > Setup::Load.work_left(self.job) && slider.is_slow() {
                    (self.setup, self.may_compress) = (Setup::Load, false);
                }
            }
        }
        Ok(None)
    }

    fn work_left(&self) -> f64 {
        (self.setup.work_left(self.job) + self.walk.work_left() - self.credit).max(1.0)
    }
}
