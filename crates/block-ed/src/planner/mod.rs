//! Chooses an engine, and backs out of a bad guess at a bounded cost.
//!
//! Only `direct` knows its price in advance, and it learns that in stages, each dearer than the one
//! before. The engines that use the grammars may be a million times faster, or slower, and nothing
//! but running them tells which. So before each stage of `direct` they get a share of its price,
//! and more only while their own pace says that they will finish sooner.

mod repeats;
mod trials;

use crate::blocks::dense;
use crate::job::{Job, Total, Weights};
use crate::{Engine, Error, direct};
use repeats::Repeats;
use trials::Trials;

pub(crate) fn run(job: &Job<'_>) -> Result<Total, Error> {
    let [least, most] = job.weight_bounds();
    if least == most && !job.wants_path() || job.a.len() == 0 || job.b.len() == 0 {
        job.meter.chose(Engine::Direct, "the counts of the symbols settle it".into());
        return Ok(most);
    }
    let repeats = Repeats::new(job);
    let mut trials = Trials::new(job, &repeats, &[Engine::Diagonal, Engine::Adaptive]);
    let mut direct = match direct::start(job) {
        Ok(direct) => direct,
        Err(error) if error.is_limit() => {
            let (engine, total) = trials.finish().unwrap_or(Err(error))?;
            job.meter.chose(engine, format!("{}, and they are too long to expand", why(engine)));
            return Ok(total);
        }
        Err(error) => return Err(error),
    };
    loop {
        let stage = direct.next_stage();
        let dense_price =
            if stage.is_last { dense_price(job, &repeats, stage.stake) } else { None };
        let stake = dense_price.unwrap_or(stage.stake);
        if let Some((engine, total)) = trials.run(stake)? {
            job.meter.chose(engine, why(engine).into());
            return Ok(total);
        }
        if let Some(price) = dense_price {
            let gain = stage.stake / price;
            let reason = format!(
                "the strings repeat, and dense tables, which take any costs, look {gain:.0} times faster than filling the grid"
            );
            job.meter.chose(Engine::Dense, reason);
            return dense::run(job);
        }
        if let Some(total) = direct.advance()? {
            job.meter.chose(Engine::Direct, trials.why_not());
            return Ok(total);
        }
    }
}

/// `direct` alone: its band, or diagonal transition on the expanded strings if that is sooner done.
pub(crate) fn run_direct(job: &Job<'_>) -> Result<Total, Error> {
    let repeats = Repeats::new(job);
    let mut trials = Trials::new(job, &repeats, &[Engine::Diagonal]);
    let mut direct = direct::start(job)?;
    loop {
        if let Some(total) = direct.advance()? {
            return Ok(total);
        }
        if let Some((_, total)) = trials.run(direct.next_stage().stake)? {
            job.meter.used_kernel("diagonal transition");
            return Ok(total);
        }
    }
}

fn why(engine: Engine) -> &'static str {
    match engine {
        Engine::Adaptive => {
            "the strings repeat so much that most of the grid could be looked up or taken from tables"
        }
        _ => "the strings are so alike that it was enough to follow their differences",
    }
}

/// The price of `dense`, if the costs rule out succinct tables and it is below `stake`.
fn dense_price(job: &Job<'_>, repeats: &Repeats<'_, '_>, stake: f64) -> Option<f64> {
    let has_succinct_tables = match &job.weights {
        Weights::Exact(exact) => dist_tables::SuccinctTable::blow_up_of(&exact.gains).is_ok(),
        Weights::Float(_) => false,
    };
    let is_worth_pricing =
        !has_succinct_tables && 20.0 * repeats.grammar_price() < stake && repeats.are_many();
    is_worth_pricing.then(|| dense::estimate(job)).flatten().filter(|&price| price < stake)
}
