//! Free ends in a grammar. A search of its rules says which parts can hold a best path, and only those are expanded.

use std::ops::Range;

use super::lettered::{Arithmetic, Lettered};
use super::query::Search;
use crate::budget::Budget;
use crate::methods::method::Solution;
use crate::problem::Problem;
use crate::solve::alone;
use crate::solve::parts::{Parts, solve_parts};
use crate::tasks::options::Options;
use crate::terms::{Both, Engine, Error, FreeEnd, sort_by_number};

/// Solves a problem in which one string is a grammar with a free end, if its rules are less work than its symbols.
pub(crate) fn solve_by_rules(
    options: &Options,
    problem: &Problem<'_>,
    budget: &Budget,
) -> Result<Option<Solution>, Error> {
    let (ends, lengths) = (problem.settings.ends, problem.lengths());
    let axis = usize::from(lengths[1] >= lengths[0]);
    let pays =
        |rules: usize| (rules as u64).saturating_mul(lengths[1 - axis] / 2 + 8) < lengths[axis];
    if !matches!(options.engine, Engine::Auto | Engine::Adaptive)
        || !ends.iter().any(|end| end.frees(axis))
        || ![&problem.a, &problem.b][axis].rules().is_some_and(pays)
    {
        return Ok(None);
    }
    let lettered = Lettered::of_problem(options, budget, problem, axis)?;
    let part = |range: Range<u64>, ends: [FreeEnd; 2]| -> Parts {
        ([0, 1].both(|own| if own == axis { range.clone() } else { 0..lengths[own] }), ends)
    };
    let (len, mut parts) = (lengths[axis], Vec::new());
    let is_within = ends.iter().all(|end| end.frees(axis));
    if is_within {
        let hit = lettered.first(0, Search::best(), false, &lettered.wholes)?;
        let of_pattern = FreeEnd::Edges([0, 1].both(|own| own != axis && options.is_local));
        parts.push(part(hit.map_or(0..0, |hit| hit.start..hit.end), [of_pattern; 2]));
    }
    // A path that starts or ends at a corner, or beside an overhang of the pattern, lies within a reach of there.
    for side in (0..2).filter(|&side| ends[1 - side].frees(axis)) {
        if ends[side] == FreeEnd::Anywhere || ends[side] == ends[side].at_cut(axis) && is_within {
            continue;
        }
        let Some(reach) = reach(&lettered)?.filter(|&reach| reach < len) else { return Ok(None) };
        let ends = [0, 1].both(|own| if own == side { ends[own] } else { ends[own].at_cut(axis) });
        parts.push(part([0..reach, len - reach..len][side].clone(), ends));
    }
    sort_by_number(&mut parts, |part| part.0[axis].end);
    let mut best: Option<Solution> = None;
    for part in parts {
        let found = solve_parts(problem, budget, part, problem.limit, &|inner, budget| {
            alone(Engine::Auto, inner, budget)
        })?;
        best = best.filter(|best| best.total <= found.total).or(Some(found));
    }
    budget.chose(
        Engine::Adaptive,
        "a string has so few rules that they were searched in its place".into(),
    );
    Ok(best)
}

/// The most symbols of the text on a path that is no worse than deleting the pattern, unless insertions are free.
fn reach(lettered: &Lettered<'_>) -> Result<Option<u64>, Error> {
    let Arithmetic::Exact(_, scoring) = &lettered.arithmetic else { return Ok(None) };
    let pattern = lettered.patterns[0].plain(lettered.budget)?;
    let worst = || scoring.of_nothing(pattern, false) - scoring.overhang_bonus(pattern);
    Ok(scoring
        .fits(pattern.len() as u64)
        .then(|| scoring.reach(pattern, worst()))
        .flatten()
        .map(|reach| reach as u64 + 1))
}
