//! Solves a part of each string as a problem of its own, and restates the answer for the whole strings.

use std::ops::Range;

use dist_tables::Weight;
use slp_core::budget::Watch;

use crate::budget::Budget;
use crate::methods::method::Solution;
use crate::problem::{Content, Problem, Settings, Text, Weights, watched};
use crate::script::Trail;
use crate::terms::{Both, Engine, Error, FreeEnd, Total};

/// A range of A and one of B, and where a path may start and end in their grid.
pub(crate) type Parts = ([Range<u64>; 2], [FreeEnd; 2]);

/// Runs `solve` on some parts, of which a grammar stays one. All other symbols are left out. No path that is heavier
/// than `limit` matters.
pub(crate) fn solve_parts(
    problem: &Problem<'_>,
    budget: &Budget,
    (ranges, ends): Parts,
    limit: Option<Total>,
    solve: &dyn Fn(&Problem<'_>, &Budget) -> Result<Solution, Error>,
) -> Result<Solution, Error> {
    let (texts, part) = ([&problem.a, &problem.b], &budget.part(Engine::Auto, budget.room()));
    let [of_a, of_b] = [0, 1].both(|axis| {
        if texts[axis].plain_if_ready().is_some() || !texts[axis].is_compressed() {
            return Ok(None);
        }
        let slp = texts[axis].grammar(problem.settings.schemes[axis], budget)?;
        let cut = |watch: &mut Watch<'_>| watch.substring(slp, ranges[axis].clone());
        watched("cutting a grammar", budget, |listener| Watch::run(listener, cut)).map(Some)
    });
    let grammars = [of_a?, of_b?];
    let [a, b] = [0, 1].both(|axis| {
        let content = match &grammars[axis] {
            Some(slp) => Content::Grammar(slp),
            None => {
                let letters = &texts[axis].plain(budget)?
                    [ranges[axis].start as usize..ranges[axis].end as usize];
                Content::Symbols(bytemuck::cast_slice(letters))
            }
        };
        Text::of_letters(content, problem.letters(), part)
    });
    let settings = Settings { ends, may_approximate: false, ..problem.settings };
    let mut inner = Problem::new([a?, b?], problem.weights.clone(), settings, part)?;
    let left_out = problem.symbols() - inner.symbols();
    let moved = |total: Total, sign: i8| match (total, &problem.weights) {
        (Total::Exact(total), Weights::Exact(exact)) => {
            let charge = exact.costs.score_per_symbol().unwrap_or(0);
            Total::Exact(total + i128::from(sign) * i128::from(charge) * left_out as i128)
        }
        (total, weights) => {
            let charge =
                if let Weights::Float(costs) = weights { costs.score_per_symbol() } else { None };
            Total::Float(
                total.to_f64() + f64::from(sign) * charge.unwrap_or(f64::ZERO) * left_out as f64,
            )
        }
    };
    // Rounding could put a path in `f64` over its own weight.
    inner.limit =
        limit.filter(|limit| matches!(limit, Total::Exact(_))).map(|limit| moved(limit, -1));
    if problem.wants_path {
        inner.want_path();
    }
    let Solution { total, script, .. } = solve(&inner, part)?;
    let script = (problem.wants_path && !inner.is_over(total)).then(|| {
        let mut script = script.unwrap_or_else(|| Trail::gaps(inner.lengths()).into());
        script.origin = [0, 1].both(|axis| ranges[axis].start + script.origin[axis]);
        script
    });
    Ok(Solution { total: moved(total, 1), script, is_approximate: false })
}
