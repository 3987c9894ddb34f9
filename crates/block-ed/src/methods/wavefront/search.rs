//! A shortest-path search over the points at which extensions stop.
//!
//! It serves costs under which a point further along a diagonal need not be better. It keeps every
//! stop, so on k scattered edits it visits about k³ points where fronts visit k².

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::extend::{Extender, Walk};
use crate::budget::{Budget, Held};
use crate::problem::{Exact, Problem};
use crate::script::{Edit, Trail};
use crate::terms::Error;

/// What a point takes in the map and the queue, with their room to grow.
const POINT_BYTES: u128 = 300;

/// The work of visiting a point, beside its extensions.
const POINT_WORK: f64 = 300.0;

/// A row, a column, and the affine gap that a path is in there, as the number of its edit. Only 0 is none.
type Point = (u64, u64, u8);

/// The cheapest known way to a point: an edit, and then an extension over `common` letters.
#[derive(Clone, Copy)]
struct Approach {
    cost: u128,
    edit: Edit,
    common: u64,
    /// The gap that it was in before. A way that only closes that has a match as its edit.
    gap: u8,
}

pub(super) struct StopSearch<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    exact: &'a Exact,
    worths: [Vec<u64>; 2],
    /// The worth of both strings, and the least of one letter.
    all_worth: u128,
    least_gap: u128,
    ways: FxHashMap<Point, Approach>,
    /// Points by their cost with the gaps that they still need, the furthest first among equals.
    queue: BinaryHeap<(Reverse<u128>, Point)>,
    passed: u64,
    work: f64,
    held: Held,
}

impl<'a> StopSearch<'a> {
    pub(super) fn new(
        problem: &'a Problem<'a>,
        budget: &'a Budget,
        exact: &'a Exact,
        worths: [Vec<u64>; 2],
    ) -> Self {
        let (mut all_worth, mut least_gap) = (0, u128::MAX);
        for (text, worths) in [&problem.a, &problem.b].into_iter().zip(&worths) {
            for (letter, count) in text.histogram() {
                let worth = u128::from(worths[letter.index()]);
                all_worth += worth * u128::from(count);
                least_gap = least_gap.min(worth);
            }
        }
        let (ways, queue) = Default::default();
        Self {
            problem,
            budget,
            exact,
            worths,
            all_worth,
            least_gap,
            ways,
            queue,
            passed: 0,
            work: 0.0,
            held: budget.open("following the diagonals"),
        }
    }

    fn gain(&self, cost: u128) -> i128 {
        (self.all_worth as i128 - cost as i128) >> 1
    }

    fn gaps_needed(&self, i: u64, j: u64) -> u64 {
        (self.problem.a.len() - i).abs_diff(self.problem.b.len() - j)
    }

    fn least_to_go(&self, i: u64, j: u64) -> u128 {
        self.least_gap * u128::from(self.gaps_needed(i, j))
    }

    fn offer(
        &mut self,
        i: u64,
        j: u64,
        cost: u128,
        (edit, gap): (Edit, u8),
        extender: &mut dyn Extender,
    ) {
        let is_in_gap = self.exact.opening() > 0 && matches!(edit, Edit::Insert | Edit::Delete);
        let common = if is_in_gap { 0 } else { extender.common(i, j) };
        let point = (i + common, j + common, if is_in_gap { edit as u8 } else { 0 });
        match self.ways.entry(point) {
            Entry::Occupied(known) if known.get().cost <= cost => return,
            entry => entry.insert_entry(Approach { cost, edit, common, gap }),
        };
        self.queue.push((Reverse(cost + self.least_to_go(i, j)), point));
    }

    /// Follows the edits from the most promising point. Returns its cost if it is the last.
    fn visit(&mut self, extender: &mut dyn Extender) -> Option<u128> {
        let (Reverse(promise), point @ (i, j, gap)) =
            self.queue.pop().expect("some path reaches the end");
        let cost = promise - self.least_to_go(i, j);
        if cost > self.ways[&point].cost {
            return None;
        }
        self.passed = self.passed.max(i + j);
        let (len_a, len_b) = (self.problem.a.len(), self.problem.b.len());
        if gap != 0 {
            self.offer(i, j, cost, (Edit::Match, gap), extender);
        } else if (i, j) == (len_a, len_b) {
            return Some(cost);
        }
        let (opened, may) = (
            cost + if gap == 0 { 2 * u128::from(self.exact.gains.opening()) } else { 0 },
            |edit: Edit| gap == 0 || gap == edit as u8,
        );
        let [a, b] = extender.letters(i.min(len_a - 1), j.min(len_b - 1));
        let delete = u128::from(self.worths[0][a.index()]);
        let insert = u128::from(self.worths[1][b.index()]);
        if i < len_a && may(Edit::Delete) {
            self.offer(i + 1, j, opened + delete, (Edit::Delete, gap), extender);
        }
        if j < len_b && may(Edit::Insert) {
            self.offer(i, j + 1, opened + insert, (Edit::Insert, gap), extender);
        }
        if i < len_a && j < len_b && gap == 0 {
            let replace =
                (delete + insert).saturating_add_signed(-2 * i128::from(self.exact.gain(a, b)));
            self.offer(i + 1, j + 1, cost + replace, (Edit::Replace, 0), extender);
        }
        None
    }
}

impl Walk for StopSearch<'_> {
    fn check_memory(&self) -> Result<(), Error> {
        let points = self.ways.len().max(self.queue.len()) as u128;
        self.held.afford(u128::from(self.gaps_needed(0, 0)) * POINT_BYTES)?;
        self.held.set(points * POINT_BYTES)
    }

    fn step(&mut self, extender: &mut dyn Extender) -> Result<Option<i128>, Error> {
        self.check_memory()?;
        self.budget.advance(0)?;
        let before = extender.work();
        if self.ways.is_empty() {
            self.offer(0, 0, 0, (Edit::Match, 0), extender);
        }
        let cost = (0..64).find_map(|_| self.visit(extender));
        self.work += 64.0 * POINT_WORK + extender.work() - before;
        Ok(cost.map(|cost| self.gain(cost)))
    }

    fn trace(
        &mut self,
        exact: &Exact,
        _: i128,
        extender: &mut dyn Extender,
    ) -> Result<Trail, Error> {
        let (mut i, mut j, mut trail) =
            (self.problem.a.len(), self.problem.b.len(), Trail::default());
        let mut own = 0;
        loop {
            let Approach { edit, common, gap, .. } = self.ways[&(i, j, own)];
            trail.push(Edit::Match, common);
            own = gap;
            if edit == Edit::Match && gap == 0 {
                return Ok(trail);
            } else if edit == Edit::Match {
                (i, j) = (i - common, j - common);
                continue;
            }
            i -= common + u64::from(edit != Edit::Insert);
            j -= common + u64::from(edit != Edit::Delete);
            if edit == Edit::Replace {
                let [a, b] = extender.letters(i, j);
                trail.pair(a, b, exact);
            } else {
                trail.push(edit, 1);
            }
        }
    }

    fn ceiling(&self) -> Option<i128> {
        self.queue.peek().map(|&(Reverse(cost), ..)| self.gain(cost))
    }

    fn work(&self) -> f64 {
        self.work
    }

    fn work_left(&self) -> f64 {
        let growth = (self.problem.symbols() as f64 / (self.passed + 1) as f64).powi(3);
        (self.work * (growth - 1.0)).max(self.gaps_needed(0, 0) as f64 * POINT_WORK)
    }
}
