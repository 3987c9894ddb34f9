//! The plain recurrence.

use dist_tables::{Costs, Letter, Weight};

use super::Solution;
use crate::budget::{Budget, Region};
use crate::path::CostTracer;
use crate::problem::{Problem, Weights};
use crate::terms::{Error, Total};

pub(crate) fn run(problem: &Problem<'_>, budget: &Budget) -> Result<Solution, Error> {
    match &problem.weights {
        Weights::Exact(exact) => {
            problem.check_totals(exact.costs.largest() as u64)?;
            solve(problem, budget, &exact.costs)
        }
        Weights::Float(costs) => solve(problem, budget, costs),
    }
}

fn solve<W: Weight + Into<Total>>(
    problem: &Problem<'_>,
    budget: &Budget,
    costs: &Costs<W>,
) -> Result<Solution, Error> {
    let extra =
        if problem.wants_path { CostTracer::<W>::BYTES_PER_SYMBOL } else { size_of::<W>() as u64 };
    let (a, b, _held) = problem.plain(extra, budget)?;
    let total = lightest_path(problem, budget, costs, a, b)?.into();
    if let Some(canvas) = budget.canvas() {
        canvas.paint([0..problem.a.len(), 0..problem.b.len()], Region::Kernel);
    }
    Solution::traced(problem, budget, total, || CostTracer::new(costs, budget).script([a, b]))
}

fn lightest_path<W: Weight + Into<Total>>(
    problem: &Problem<'_>,
    budget: &Budget,
    costs: &Costs<W>,
    a: &[Letter],
    b: &[Letter],
) -> Result<W, Error> {
    budget.phase("fill", a.len() as u64);
    let mut row = vec![W::ZERO; b.len() + 1];
    for (j, &b) in b.iter().enumerate() {
        row[j + 1] = row[j] + costs.insert(b);
    }
    let mut cells = 0;
    for &a in a {
        // Every path crosses this row, and no cost is negative.
        if row.iter().all(|&weight| problem.is_over(weight.into())) {
            break;
        }
        let mut diagonal = row[0];
        row[0] = row[0] + costs.delete(a);
        for (j, &b) in b.iter().enumerate() {
            let replace = diagonal + costs.replace(a, b);
            diagonal = row[j + 1];
            row[j + 1] =
                replace.lesser(diagonal + costs.delete(a)).lesser(row[j] + costs.insert(b));
        }
        cells += b.len() as u64;
        budget.advance(1)?;
    }
    budget.count("cells", cells);
    Ok(row[b.len()])
}
