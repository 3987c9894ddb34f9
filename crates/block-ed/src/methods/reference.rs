//! The plain recurrence, and Gotoh's where gaps cost something to open or ends are free.
//!
//! See Wagner and Fischer (1974) and Gotoh (1982).

use dist_tables::{Costs, Letter, Weight};

use super::method::Solution;
use crate::budget::{Budget, Region};
use crate::problem::{Problem, Weights};
use crate::script::{CostTracer, GotohTracer, Weighed};
use crate::terms::{Both, Error, FreeEnd, Total};

pub(crate) fn run(problem: &Problem<'_>, budget: &Budget) -> Result<Solution, Error> {
    match &problem.weights {
        Weights::Exact(exact) => {
            check_totals(problem, &exact.costs)?;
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
    if costs.opening() > W::ZERO {
        let extra = if problem.wants_path {
            GotohTracer::<W>::BYTES_PER_SYMBOL
        } else {
            size_of::<Weighed<W>>() as u64
        };
        let (a, b, _held) = problem.plain(extra, budget)?;
        let total = lightest_end(costs, [a, b], Default::default(), budget)?.1.into();
        paint(problem, budget);
        return Solution::traced(problem, budget, total, || {
            GotohTracer::script(costs, budget, [a, b])
        });
    }
    let extra =
        if problem.wants_path { CostTracer::<W>::BYTES_PER_SYMBOL } else { size_of::<W>() as u64 };
    let (a, b, _held) = problem.plain(extra, budget)?;
    let total = lightest_path(problem, budget, costs, a, b)?.into();
    paint(problem, budget);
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
        let (mut diagonal, delete) = (row[0], costs.delete(a));
        let mut left = diagonal + delete;
        row[0] = left;
        for (&b, above) in b.iter().zip(&mut row[1..]) {
            let replace = diagonal + costs.replace(a, b);
            diagonal = *above;
            left = replace.lesser(diagonal + delete).lesser(left + costs.insert(b));
            *above = left;
        }
        cells += b.len() as u64;
        budget.advance(1)?;
    }
    budget.count("cells", cells);
    Ok(row[b.len()])
}

pub(crate) fn check_totals(problem: &Problem<'_>, costs: &Costs<i64>) -> Result<(), Error> {
    problem.check_totals((costs.largest() + costs.opening()) as u64)
}

/// Notes that the whole grid was filled.
pub(crate) fn paint(problem: &Problem<'_>, budget: &Budget) {
    if let Some(canvas) = budget.canvas() {
        canvas.paint(problem.lengths().both(|len| 0..len), Region::Kernel);
    }
}

/// The first vertex at which a lightest path ends, and its weight. A symbol that is left out scores nothing.
pub(crate) fn lightest_end<W: Weight>(
    costs: &Costs<W>,
    [a, b]: [&[Letter]; 2],
    [start, end]: [FreeEnd; 2],
    budget: &Budget,
) -> Result<([usize; 2], W), Error> {
    budget.phase("fill", a.len() as u64);
    let (skip, is_global) =
        (costs.score_per_symbol().unwrap_or(W::ZERO), [start, end] == [FreeEnd::default(); 2]);
    let symbols = if is_global { 0 } else { a.len() + b.len() };
    let _held = budget.hold("a row of the grid", (symbols * size_of::<W>()) as u128)?;
    let skipped = Vec::from_iter(
        std::iter::successors(Some(W::ZERO), |&sum| Some(sum + skip)).take(symbols + 1),
    );
    let mut gaps = [costs.opening(); 2];
    let mut edge = |axis: usize, at: usize, gap: W| {
        gaps[axis] = gaps[axis] + gap;
        Weighed::new(if start.frees(axis) { skipped[at] } else { gaps[axis] }, costs)
    };
    let mut row = Vec::with_capacity(b.len() + 1);
    row.push(Weighed::new(W::ZERO, costs));
    row.extend((1..).zip(b).map(|(j, &b)| edge(1, j, costs.insert(b))));
    let mut best: Option<([usize; 2], W)> = None;
    for i in 0..=a.len() {
        if let Some(&a) = i.checked_sub(1).map(|above| &a[above]) {
            let settle = |j: usize, weight: W| {
                if start == FreeEnd::Anywhere { weight.lesser(skipped[i + j]) } else { weight }
            };
            Weighed::advance(costs, (a, b), edge(0, i, costs.delete(a)), &mut row, settle);
            budget.advance(1)?;
        }
        let first = match (end, i == a.len()) {
            (FreeEnd::Anywhere, _) | (FreeEnd::Edges([_, true]), true) => 0,
            (FreeEnd::Edges([true, _]), _) | (_, true) => b.len(),
            _ => continue,
        };
        for (j, vertex) in row.iter().enumerate().skip(first) {
            let weight = vertex.best + skipped[a.len() - i + b.len() - j];
            best = best.filter(|best| best.1 <= weight).or(Some(([i, j], weight)));
        }
    }
    budget.add("cells", a.len() as u64 * b.len() as u64);
    Ok(best.expect("the last corner is always an end"))
}
