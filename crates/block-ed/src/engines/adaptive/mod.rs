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
mod task;
mod trace;
mod worker;

use crate::budget::Budget;
use crate::engines::{Attempt, Solution};
use crate::problem::{Exact, Problem, Weights};
use crate::terms::{Engine, Error};
pub(crate) use forest::{Forest, KeptMemo, Sharing};

use reparse::Reparsing;

pub(crate) fn run(
    problem: &Problem<'_>,
    budget: &Budget,
    sharing: Option<Sharing<'_>>,
) -> Result<Solution, Error> {
    let Weights::Exact(exact) = &problem.weights else {
        let reason = "needs exact, rational costs, not floating-point ones".into();
        return Err(Error::Refused { engine: Engine::Adaptive, reason });
    };
    if problem.a.len() == 0 || problem.b.len() == 0 {
        return Ok(exact.total(0).into());
    }
    start(problem, budget, exact, sharing)?.finish()
}

/// Prepares a search of two strings that are not empty.
pub(crate) fn start<'a>(
    problem: &'a Problem<'_>,
    budget: &'a Budget,
    exact: &'a Exact,
    sharing: Option<Sharing<'a>>,
) -> Result<Box<dyn Attempt + 'a>, Error> {
    let (a, b) = problem.grammars(budget)?;
    Ok(Box::new(Reparsing::new(problem, budget, exact, [a, b], sharing)?))
}
