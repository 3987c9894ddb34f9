//! The `adaptive` engine: a memoised recursion over the two grammars.
//!
//! A block is a variable of A against one of B. Its outputs follow from its inputs, and on
//! repetitive strings the inputs repeat as well as the variables, so most blocks are answered by a
//! look-up and the grid's side is never walked. A block that keeps missing earns a succinct table,
//! and one that never repeats goes whole to the kernel. Every choice rests on counted work.
//!
//! It does badly where the strings compress but their boundaries do not and tables are too large,
//! such as a Fibonacci word against a Thue-Morse word of 10^12 symbols.

mod arena;
mod band;
mod choice;
mod forest;
mod grid;
mod ledger;
mod memo;
mod notes;
mod reparse;
mod search;
mod shape;
mod shared;
mod sides;
mod solver;
mod trace;
mod worker;

use std::sync::Arc;

use slp_core::Slp;

use crate::attempt::Attempt;
use crate::job::{Exact, Job, Total, Weights};
use crate::kernel::with_step;
use crate::text::shallow;
use crate::{Engine, Error};
pub(crate) use forest::{Forest, Keepsake, Sharing};
use grid::Grid;
use reparse::Reparsing;
use search::Search;
use shape::Shape;

pub(crate) fn run(job: &Job<'_>) -> Result<Total, Error> {
    let Weights::Exact(exact) = &job.weights else {
        let reason = "needs exact, rational costs, not floating-point ones".into();
        return Err(Error::Refused { engine: Engine::Adaptive, reason });
    };
    if job.a.len() == 0 || job.b.len() == 0 {
        return Ok(exact.total(0));
    }
    start(job, exact)?.finish()
}

/// Prepares a search of two strings that are not empty.
pub(crate) fn start<'a>(
    job: &'a Job<'_>,
    exact: &'a Exact,
) -> Result<Box<dyn Attempt + 'a>, Error> {
    let (a, b) = job.grammars()?;
    Ok(Box::new(Reparsing::new(job, exact, [a, b])?))
}

/// With `sharing`, it works on the joint shapes of a matrix, where those have the pair.
fn search_on<'a>(
    job: &'a Job<'_>,
    exact: &'a Exact,
    [a, b]: [&Slp; 2],
    sharing: Option<Sharing<'a>>,
) -> Result<Box<dyn Attempt + 'a>, Error> {
    job.meter.phase("shape", 0);
    let speed = job.kernels(&exact.gains).speed();
    let leaf = job.options.block_size.map_or(speed.leaf, |x| x.get().min(1 << 12) * 2);
    let joint = sharing.and_then(|sharing| sharing.shapes(job, &exact.gains, leaf));
    let sharing = sharing.filter(|_| joint.is_some());
    let (shapes, root) = match joint {
        Some(joint) => joint,
        None => {
            let shape = |slp: &Slp, best: &[u64]| Shape::new(shallow(slp)?, leaf, best, &job.meter);
            let [best_a, best_b] = job.best_gains(&exact.gains);
            let (a, b) = rayon::join(|| shape(a, best_a), || shape(b, best_b));
            let shapes = [a?, b?].map(Arc::new);
            let root = shapes.each_ref().map(|shape| shape.root);
            (shapes, root)
        }
    };
    Ok(with_step!(exact.gains, |S| Box::new(Search::new(
        Grid::<S>::new(job, &exact.gains, shapes, root, sharing),
        job,
        exact
    ))))
}
