//! Chains the matches themselves, where they are few (Hunt and Szymanski, 1977).
//!
//! It needs costs that tell only equal letters from unequal ones. Between two matches of a best path
//! there are none, so the path pairs as many letters there as it can. It does badly where letters
//! repeat: its work follows the number of matches.

use dist_tables::Letter;

use super::method::{Estimate, Method, Solution};
use crate::budget::Budget;
use crate::problem::{Exact, Problem};
use crate::script::{Edit, Script, Spool};
use crate::terms::{Both, Error};

/// Rough nanoseconds for a symbol or a match, and for a match at each level of [`Chains::solve`].
const PER_MATCH: f64 = 60.0;
const PER_LEVEL: f64 = 100.0;

/// What a symbol, a letter or a match takes at most: without gains for unequal letters, and with.
const BYTES: [u128; 2] = [20, 64];

/// Matches between looks at the clock.
const CHECK_EVERY: usize = 1 << 14;

/// The number of a match, counted from 1. Before a chain's first there is 0.
type Link = u32;

/// It is more than 2.7 times faster than a band on a file whose distinct lines are shuffled.
pub(crate) struct Sparse<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    exact: &'a Exact,
    /// The least that it costs. It is infinite once it has given up.
    price: f64,
}

impl<'a> Sparse<'a> {
    /// `None` if it does not take the problem.
    pub(crate) fn new(
        problem: &'a Problem<'_>,
        budget: &'a Budget,
        exact: &'a Exact,
    ) -> Option<Self> {
        let is_uniform = exact.gains.uniform().is_some_and(|(equal, unequal)| equal > unequal);
        let items = problem.overlap.matches + problem.symbols();
        let fits = items < u32::MAX.into() && problem.check_totals(exact.gains.largest()).is_ok();
        let price = PER_MATCH * items as f64;
        (is_uniform && fits && exact.opening() == 0).then_some(Self {
            problem,
            budget,
            exact,
            price,
        })
    }
}

impl Method for Sparse<'_> {
    fn estimate(&self) -> Estimate {
        Estimate::firm(self.price)
    }

    fn resume(&mut self, quota: f64) -> Result<Option<Solution>, Error> {
        self.price = f64::INFINITY;
        run(self.problem, self.budget, self.exact, quota)
    }
}

/// The answer, unless it turns out to cost more than `most`.
fn run(
    problem: &Problem<'_>,
    budget: &Budget,
    exact: &Exact,
    most: f64,
) -> Result<Option<Solution>, Error> {
    let (equal, unequal) = exact.gains.uniform().unwrap_or_default();
    let items = problem.overlap.matches + problem.symbols() + problem.letters() as u128;
    let _held = budget.hold("listing the matches", items * BYTES[usize::from(unequal > 0)])?;
    let (a, b, _) = problem.plain(0, budget)?;
    budget.phase("chain", 0);
    let (mut all, end) = (list(problem, [a, b]), [a.len() as u64, b.len() as u64]);
    budget.count("matches", all.len() as u64);
    let mut chain = longest_chain(&all, budget)?;
    if unequal > 0 {
        // A detour costs pairs, and no path has more matches to pay for them than the longest chain.
        let pairs = |[row, column]: [u64; 2]| row.min(column) + (end[0] - row).min(end[1] - column);
        let bonus = (equal - unequal) * chain.len() as u64;
        all.retain(|at| unequal * (pairs([0; 2]) - pairs(at.map(u64::from))) <= bonus);
        if PER_LEVEL * all.len() as f64 * (all.len() as f64).log2() > most {
            return Ok(None);
        }
        chain = Chains::best(&all, [equal, unequal].both(|gain| gain as i64), end, budget)?;
    }
    let (mut gain, mut at, mut spool) = (0, end, Spool::default());
    let ends = chain.iter().map(|at| Some(at.map(u64::from))).chain([None]);
    for matched in ends {
        let after = matched.map_or([0; 2], |[row, column]| [row + 1, column + 1]);
        let pairs = if unequal > 0 { (at[0] - after[0]).min(at[1] - after[1]) } else { 0 };
        gain += unequal * pairs + matched.map_or(0, |_| equal);
        if problem.wants_path {
            spool.trail.push_gaps([0, 1].both(|axis| at[axis] - after[axis] - pairs));
            spool.trail.push(Edit::Replace, pairs);
            spool.trail.push(Edit::Match, matched.is_some().into());
            spool.wind();
        }
        at = matched.unwrap_or_default();
    }
    let script = || Ok::<Script, Error>(spool.finish([0; 2]));
    Solution::traced(problem, budget, exact.total(gain.into()), script).map(Some)
}

/// The row and the column of each match: by rows, and from right to left within one.
fn list(problem: &Problem<'_>, [a, b]: [&[Letter]; 2]) -> Vec<[u32; 2]> {
    // Both hold a column counted from 1: each letter's last, and the one before with the same letter.
    let mut lasts = vec![0; problem.letters()];
    let earlier = Vec::from_iter(
        (1..).zip(b).map(|(next, letter)| std::mem::replace(&mut lasts[letter.index()], next)),
    );
    let mut all = Vec::with_capacity(problem.overlap.matches as usize);
    for (row, letter) in (0..).zip(a) {
        let mut next: u32 = lasts[letter.index()];
        while let Some(column) = next.checked_sub(1) {
            all.push([row, column]);
            next = earlier[column as usize];
        }
    }
    all
}

/// The matches of a chain, the last first.
fn unwind(all: &[[u32; 2]], links: &[Link], last: Link) -> Vec<[u32; 2]> {
    let numbers =
        std::iter::successors(last.checked_sub(1), |&at| links[at as usize].checked_sub(1));
    numbers.map(|at| all[at as usize]).collect()
}

fn longest_chain(all: &[[u32; 2]], budget: &Budget) -> Result<Vec<[u32; 2]>, Error> {
    // For each length, the least column at which a chain of it ends, and that match.
    let (mut ends, mut links) = (Vec::<(u32, Link)>::new(), Vec::with_capacity(all.len()));
    for (link, &[_, column]) in (1..).zip(all) {
        let is_longest = ends.last().is_none_or(|end| end.0 < column);
        let len = if is_longest { ends.len() } else { ends.partition_point(|end| end.0 < column) };
        links.push(len.checked_sub(1).map_or(0, |shorter| ends[shorter].1));
        if is_longest {
            ends.push((column, link))
        } else {
            ends[len] = (column, link)
        }
        if links.len().is_multiple_of(CHECK_EVERY) {
            budget.advance(0)?;
        }
    }
    Ok(unwind(all, &links, ends.last().map_or(0, |end| end.1)))
}

/// Maxima of prefixes, in a Fenwick tree.
struct Maxima(Vec<(i64, Link)>);

impl Maxima {
    const NONE: (i64, Link) = (i64::MIN / 2, 0);

    fn update(&mut self, mut at: usize, change: impl Fn((i64, Link)) -> (i64, Link)) {
        while let Some(entry) = self.0.get_mut(at) {
            *entry = change(*entry);
            at |= at + 1;
        }
    }

    fn before(&self, end: usize) -> (i64, Link) {
        let ends = std::iter::successors(Some(end), |end| Some(end & end.wrapping_sub(1)));
        ends.take_while(|&end| end > 0).map(|end| self.0[end - 1]).fold(Self::NONE, Ord::max)
    }
}

/// The best chain where unequal letters gain too.
///
/// From a match on a diagonal to the left, a path has a pair for each row between, so those are found
/// in the order of rows. From one to the right it has a pair for each column. Halving the matches
/// lets the earlier half pass those on to the later in the order of columns.
struct Chains<'c> {
    all: &'c [[u32; 2]],
    gains: [i64; 2],
    end: [u64; 2],
    /// The best gain up to each match, or past it once it is solved, and the match before.
    best: Vec<(i64, Link)>,
    /// By diagonals from the left, and from the right.
    maxima: [Maxima; 2],
    budget: &'c Budget,
}

impl<'c> Chains<'c> {
    fn best(
        all: &'c [[u32; 2]],
        gains: [i64; 2],
        end: [u64; 2],
        budget: &'c Budget,
    ) -> Result<Vec<[u32; 2]>, Error> {
        let best =
            all.iter().map(|&[row, column]| (gains[1] * i64::from(row.min(column)), 0)).collect();
        let maxima = [(); 2].both(|()| Maxima(vec![Maxima::NONE; (end[0] + end[1]) as usize]));
        let mut chains = Self { all, gains, end, best, maxima, budget };
        let mut by_column = Vec::from_iter(0..all.len() as u32);
        by_column.sort_by_key(|&at| all[at as usize][1]);
        chains.solve(0, &mut by_column)?;
        let pairs = |after: [u64; 2]| gains[1] * (end[0] - after[0]).min(end[1] - after[1]) as i64;
        let totals = chains
            .best
            .iter()
            .zip(all)
            .map(|(best, at)| best.0 + pairs(at.both(|at| u64::from(at) + 1)));
        let last = totals.zip(1..).fold((pairs([0; 2]), 0), Ord::max).1;
        Ok(unwind(all, &Vec::from_iter(chains.best.iter().map(|best| best.1)), last))
    }

    /// Solves the matches from `first` on, whose numbers are given in the order of their columns.
    fn solve(&mut self, first: u32, by_column: &mut [u32]) -> Result<(), Error> {
        if let [only] = *by_column {
            self.receive(only, 0);
            self.best[only as usize].0 += self.gains[0];
            self.offer(only, 0);
            return if (only as usize).is_multiple_of(CHECK_EVERY) {
                self.budget.advance(0)
            } else {
                Ok(())
            };
        } else if by_column.is_empty() {
            return Ok(());
        }
        let middle = first + by_column.len() as u32 / 2;
        let (earlier, mut later): (Vec<u32>, Vec<u32>) =
            by_column.iter().partition(|&&at| at < middle);
        by_column[..earlier.len()].copy_from_slice(&earlier);
        self.solve(first, &mut by_column[..earlier.len()])?;
        let (all, mut offered) = (self.all, 0);
        for &at in &later {
            while earlier
                .get(offered)
                .is_some_and(|&other| all[other as usize][1] < all[at as usize][1])
            {
                self.offer(earlier[offered], 1);
                offered += 1;
            }
            self.receive(at, 1);
        }
        for &at in &earlier[..offered] {
            let diagonal = self.diagonal(at, 1);
            self.maxima[1].update(diagonal, |_| Maxima::NONE);
        }
        self.solve(middle, &mut later)
    }

    /// A match's diagonal, counted from the side of the matches whose pairs go by `axis`.
    fn diagonal(&self, at: u32, axis: usize) -> usize {
        let vertex = self.all[at as usize].map(u64::from);
        (self.end[axis] - 1 - vertex[axis] + vertex[1 - axis]) as usize
    }

    fn offer(&mut self, at: u32, axis: usize) {
        let gain =
            self.best[at as usize].0 - self.gains[1] * i64::from(self.all[at as usize][axis] + 1);
        let diagonal = self.diagonal(at, axis);
        self.maxima[axis].update(diagonal, |known| known.max((gain, at + 1)));
    }

    fn receive(&mut self, at: u32, axis: usize) {
        let (gain, link) = self.maxima[axis].before(self.diagonal(at, axis) + 1);
        let gain = gain + self.gains[1] * i64::from(self.all[at as usize][axis]);
        self.best[at as usize] = self.best[at as usize].max((gain, link));
    }
}
