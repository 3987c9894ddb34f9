//! Free ends and local alignment: finds the parts of the strings that a best path covers.
//!
//! One pass over the whole grid finds the end, and one back from there the start. It does badly on long
//! strings, however alike they are and however well they compress.
//!
//! The recurrence is that of Smith and Waterman (1981), or its semi-global form.

use std::ops::Range;

use block_ed_kernels::{EndSearch, Finish, FreeEnd};
use dist_tables::{Costs, Letter, Weight};

use super::reference::{check_totals, lightest_end, paint};
use crate::budget::Budget;
use crate::problem::{Exact, Problem, Weights};
use crate::script::Weighed;
use crate::terms::{Both, Error, Total};

/// The vector kernel keeps a profile for each letter, so it takes at most so many.
const MOST_LETTERS: usize = 1 << 12;

/// A best path.
pub(crate) struct Cover {
    pub(crate) total: Total,
    /// Its parts of A and of B, if the problem wants the path.
    pub(crate) ranges: Option<[Range<usize>; 2]>,
}

/// If it `is_plain`, it goes by the plain recurrence.
pub(crate) fn find(problem: &Problem<'_>, budget: &Budget, is_plain: bool) -> Result<Cover, Error> {
    let extra = size_of::<Weighed<i64>>() + size_of::<Letter>();
    let (a, b, _held) = problem.plain(extra as u64, budget)?;
    let pass = |strings: [&[Letter]; 2], ends: [FreeEnd; 2]| match &problem.weights {
        Weights::Float(costs) => plainly(costs, strings, ends, budget),
        Weights::Exact(exact) => {
            check_totals(problem, &exact.costs)?;
            let is_empty = strings.iter().any(|string| string.is_empty());
            if is_plain || is_empty || problem.letters() > MOST_LETTERS {
                plainly(&exact.costs, strings, ends, budget)
            } else {
                by_vectors(problem, exact, strings, ends, budget)
            }
        }
    };
    let (end, total) = pass([a, b], problem.settings.ends)?;
    paint(problem, budget);
    if !problem.wants_path || problem.is_over(total) {
        return Ok(Cover { total, ranges: None });
    }
    let mut lengths = end;
    if problem.settings.ends[0] != FreeEnd::default() {
        let backwards = [&a[..end[0]], &b[..end[1]]]
            .both(|letters| Vec::from_iter(letters.iter().rev().copied()));
        lengths =
            pass([&backwards[0], &backwards[1]], [FreeEnd::default(), problem.settings.ends[0]])?.0;
    }
    Ok(Cover { total, ranges: Some([0, 1].both(|axis| end[axis] - lengths[axis]..end[axis])) })
}

fn plainly<W: Weight + Into<Total>>(
    costs: &Costs<W>,
    strings: [&[Letter]; 2],
    ends: [FreeEnd; 2],
    budget: &Budget,
) -> Result<([usize; 2], Total), Error> {
    lightest_end(costs, strings, ends, budget).map(|(end, weight)| (end, weight.into()))
}

fn by_vectors(
    problem: &Problem<'_>,
    exact: &Exact,
    strings: [&[Letter]; 2],
    ends: [FreeEnd; 2],
    budget: &Budget,
) -> Result<([usize; 2], Total), Error> {
    let (costs, skip) = (&exact.costs, exact.costs.score_per_symbol().unwrap_or(0));
    let spares = |axis: usize, letter: Letter| {
        (if axis == 0 { costs.delete(letter) } else { costs.insert(letter) } - skip) as u64
    };
    let each = [&problem.a, &problem.b]
        .into_iter()
        .enumerate()
        .flat_map(|(axis, text)| text.histogram().map(move |(letter, _)| spares(axis, letter)));
    let gains = exact.gains.clone().measuring(each);
    let spared = [0, 1].both(|axis| {
        let mut sums = vec![0; strings[axis].len() + 1];
        (0..).zip(strings[axis]).for_each(|(at, &letter): (usize, _)| {
            sums[at + 1] = sums[at] + spares(axis, letter) / gains.unit()
        });
        sums
    });
    let search = EndSearch {
        strings,
        spared: [&spared[0], &spared[1]],
        kernels: problem.kernels(&gains),
        ends,
    };
    let _held = budget.hold("a row of the grid", search.bytes() as u128)?;
    budget.used_kernel("affine striped");
    budget.phase("find the ends", strings[0].len() as u64);
    let Finish { vertex, worth } = budget.stoppable(|advance| search.best_end(advance))?;
    budget.add("cells", strings[0].len() as u64 * strings[1].len() as u64);
    let left_out = i128::from(skip) * (strings[0].len() + strings[1].len()) as i128;
    Ok((vertex, Total::Exact(left_out - i128::from(worth) * i128::from(gains.unit()))))
}
