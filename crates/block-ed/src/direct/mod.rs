//! The `direct` engine: a kernel over the part of the grid that a best path can cross.
//!
//! A narrow beam finds a good path. Its gain is a floor, and the exact pass then drops every cell
//! from which the floor is out of reach. The work is about the length times the distance, so it
//! does badly on long, dissimilar strings however well they compress.

mod ceiling;
pub(crate) mod float;
mod front;
mod passes;

use crate::Error;
use crate::job::{Job, Total, Weights};
use crate::kernel::{Step, with_step};
use ceiling::Ceilings;
use dist_tables::Gains;
use passes::Passes;

pub(crate) fn run(job: &Job<'_>) -> Result<Total, Error> {
    match &job.weights {
        Weights::Exact(exact) => {
            let gain = with_step!(exact.gains, |S| best_gain::<S>(job, &exact.gains))?;
            Ok(exact.total(gain.into()))
        }
        Weights::Float(costs) => float::run(job, costs),
    }
}

fn best_gain<S: Step>(job: &Job<'_>, gains: &Gains) -> Result<u64, Error> {
    if job.a.len() == 0 || job.b.len() == 0 || gains.largest() == 0 {
        return Ok(0);
    }
    job.check_totals(gains.largest())?;
    let (a, b) = job.plain(size_of::<S>() as u64)?;
    let ceilings = Ceilings::new(job, gains, a, b);
    let mut passes = Passes::<S>::new(job.kernels(gains), a, b, &ceilings, &job.meter);
    let mut floor = passes.beam(128)?;
    let mut reach = 1024;
    // Wider beams are worth a small share of what the exact pass would cost.
    while 32 * reach < 2 * (ceilings.at(0, 0) - floor) / gains.largest() {
        floor = floor.max(passes.beam(reach as usize)?);
        reach *= 4;
    }
    Ok(passes.exact(floor)?.unwrap_or(floor))
}
