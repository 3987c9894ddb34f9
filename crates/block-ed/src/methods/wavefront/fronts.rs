//! The furthest point of each diagonal, for one cost level after another.
//!
//! Diagonal d holds the points (i, i + d), and a front holds their rows i.

use std::ops::RangeInclusive;

use super::extend::Slider;
use super::model::Levels;
use crate::budget::{Budget, Held};
use crate::problem::Problem;
use crate::script::Edit;
use crate::terms::Error;

/// The row of a diagonal that no path has reached.
const UNREACHED: i64 = i64::MIN / 2;

/// Diagonals are taken this many at a time, which stay in the first cache between two loops.
const CHUNK: i64 = 1024;

/// The furthest point of a diagonal, and the level at which its unequal letters are paid for.
#[derive(Clone, Copy)]
struct Stop {
    row: i64,
    due: u64,
}

/// Where the slide to a level's furthest point starts, and the edit before it: a match on level 0.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub(super) row: i64,
    pub(super) edit: Edit,
    /// With affine gaps, whether the furthest insertion, and the furthest deletion, open with their last letter.
    pub(super) opens: [bool; 2],
}

pub(super) struct Fronts<'a> {
    problem: &'a Problem<'a>,
    budget: &'a Budget,
    costs: Levels<'a>,
    /// The next level to compute.
    level: u64,
    /// Arrays hold the diagonals from `-radius` to `radius`.
    radius: i64,
    /// The last levels, as far back as a gap reaches. What a level skips keeps an older row,
    /// which is still reachable.
    ring: Vec<Vec<i64>>,
    /// With affine gaps, the same for paths that end in an insertion, and in a deletion.
    open: [Vec<Vec<i64>>; 2],
    /// Empty where a gap costs one level and all replacements cost the same.
    stops: Vec<Stop>,
    work: f64,
    held: Held,
}

impl<'a> Fronts<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, budget: &'a Budget, costs: Levels<'a>) -> Self {
        let levels = |count: u64| vec![vec![UNREACHED]; count as usize];
        let ring = levels(costs.opening() + costs.gap() + 1);
        let open = [(); 2].map(|()| levels(if costs.opening() > 0 { costs.gap() + 1 } else { 0 }));
        let simple = costs.opening() == 0 && costs.gap() == 1 && costs.uniform_replace().is_some();
        let stops = if simple { Vec::new() } else { vec![Stop { row: UNREACHED, due: u64::MAX }] };
        Self {
            problem,
            budget,
            costs,
            level: 0,
            radius: 0,
            ring,
            open,
            stops,
            work: 0.0,
            held: budget.open("following the diagonals"),
        }
    }

    pub(super) fn try_clone(&self) -> Result<Self, Error> {
        let held = self.budget.hold("following the diagonals", self.held.bytes().into())?;
        Ok(Self {
            ring: self.ring.clone(),
            open: self.open.clone(),
            stops: self.stops.clone(),
            held,
            ..*self
        })
    }

    /// The next level to compute.
    pub(super) fn level(&self) -> u64 {
        self.level
    }

    /// The work so far, slides included.
    pub(super) fn work(&self) -> f64 {
        self.work
    }

    /// The diagonals that the next level can reach.
    pub(super) fn reachable(&self) -> RangeInclusive<i64> {
        let gaps = self.level / self.costs.gap();
        -(gaps.min(self.problem.a.len()) as i64)..=gaps.min(self.problem.b.len()) as i64
    }

    /// Fails if diagonals up to `radius` would not fit, here and in as many other fronts.
    pub(super) fn afford(&self, radius: u64) -> Result<(), Error> {
        self.held.afford(2 * self.bytes(radius))
    }

    fn bytes(&self, radius: u64) -> u128 {
        let stop = if self.stops.is_empty() { 0 } else { size_of::<Stop>() };
        2 * u128::from(radius)
            * (size_of::<i64>() * (self.ring.len() + 2 * self.open[0].len()) + stop) as u128
    }

    /// Computes the next level on `diagonals`, which are reachable and at most one beyond those of
    /// the last level. Returns whether it reaches the end of both strings.
    pub(super) fn step(
        &mut self,
        diagonals: RangeInclusive<i64>,
        slider: &mut dyn Slider,
    ) -> Result<bool, Error> {
        let (low, high) = diagonals.into_inner();
        self.make_room(high.max(-low) + 1)?;
        let before = slider.work();
        let slot = self.slot(0);
        let mut front = std::mem::take(&mut self.ring[slot]);
        let mut outcome = Ok(());
        let chunks = (high - low + CHUNK) / CHUNK;
        for chunk in 0..chunks {
            // Turning round at each level starts it on letters that are still in the cache.
            let first = low + CHUNK * if self.level & 1 == 0 { chunk } else { chunks - 1 - chunk };
            let rows = &mut front[self.index(first)..=self.index(high.min(first + CHUNK - 1))];
            if self.level == 0 && self.stops.is_empty() {
                rows[0] = slider.common(0, 0) as i64;
            } else if self.stops.is_empty() {
                self.edit_evenly(first, rows);
                slider.slide_all(first, rows);
            } else {
                self.edit_and_slide(first, rows, slider);
            }
            outcome = self.budget.advance(0);
            if outcome.is_err() {
                break;
            }
        }
        let (rows, last) = (self.problem.a.len() as i64, last_diagonal(self.problem));
        let arrived = (low..=high).contains(&last) && front[self.index(last)] == rows;
        self.ring[slot] = front;
        self.level += 1;
        let each = if self.stops.is_empty() { 2.5 } else { 6.0 };
        self.work += 40.0 + each * (high - low + 1).max(0) as f64 + slider.work() - before;
        outcome.map(|()| arrived)
    }

    /// The letters of both strings that the last level has passed on one of its diagonals.
    pub(super) fn passed(&self) -> impl Fn(i64) -> u64 {
        let front = &self.ring[self.slot(1)];
        move |diagonal| match front[self.index(diagonal)] {
            row @ 0.. => (2 * row + diagonal) as u64,
            _ => 0,
        }
    }

    /// How the next level gets further on a diagonal, if it does.
    pub(super) fn origin(&self, diagonal: i64) -> Origin {
        if self.level == 0 {
            return Origin { row: 0, edit: Edit::Match, opens: [true; 2] };
        }
        let row = |front: &[i64], diagonal: i64| {
            front.get(self.index(diagonal)).copied().unwrap_or(UNREACHED)
        };
        let (gap, end) = (
            self.costs.gap(),
            (self.problem.a.len() as i64).min(self.problem.b.len() as i64 - diagonal),
        );
        let [(inserted, opens_insertion), (deleted, opens_deletion)] = [0, 1].map(|kind| {
            let (from, open) = (diagonal + 2 * kind - 1, &self.open[kind as usize]);
            let opened = row(&self.ring[self.slot(self.costs.opening() + gap)], from) + kind;
            if open.is_empty() {
                return (opened, true);
            }
            let extended = row(&open[self.open_slot(gap)], from) + kind;
            (within(opened.max(extended), end), opened >= extended)
        });
        let (replaced, opens) =
            (row(&self.ring[self.slot(1)], diagonal) + 1, [opens_insertion, opens_deletion]);
        // A replacement may not be paid for yet, so it is known only where no gap gets as far.
        match inserted.max(deleted) {
            row if row < replaced => Origin { row: replaced, edit: Edit::Replace, opens },
            row if row == inserted => Origin { row, edit: Edit::Insert, opens },
            row => Origin { row, edit: Edit::Delete, opens },
        }
    }

    fn index(&self, diagonal: i64) -> usize {
        (diagonal + self.radius) as usize
    }

    /// Where the ring has the level that is `back` before the next.
    fn slot(&self, back: u64) -> usize {
        let len = self.ring.len() as u64;
        ((self.level + len - back) % len) as usize
    }

    fn open_slot(&self, back: u64) -> usize {
        let len = self.costs.gap() + 1;
        ((self.level + len - back) % len) as usize
    }

    /// Takes affine gaps one letter further, on so many diagonals from `first` on.
    fn extend_gaps(&mut self, first: i64, count: usize) {
        let (len_a, len_b) = (self.problem.a.len() as i64, self.problem.b.len() as i64);
        let (at, slots) =
            (self.index(first), [0, self.costs.gap()].map(|back| self.open_slot(back)));
        let closed = &self.ring[self.slot(self.costs.opening() + self.costs.gap())];
        for (kind, ring) in self.open.iter_mut().enumerate() {
            let Ok([new, old]) = ring.get_disjoint_mut(slots) else { return };
            let sources = closed[at + 2 * kind - 1..].iter().zip(&old[at + 2 * kind - 1..]);
            for (diagonal, (row, (closed, old))) in
                (first..).zip(new[at..at + count].iter_mut().zip(sources))
            {
                *row = within(closed.max(old) + kind as i64, len_a.min(len_b - diagonal));
            }
        }
    }

    /// One edit from the last level, where that is what a gap costs.
    fn edit_evenly(&self, first: i64, rows: &mut [i64]) {
        let (len_a, len_b) = (self.problem.a.len() as i64, self.problem.b.len() as i64);
        // A dearer replacement is no better than two gaps.
        let replace = i64::from(self.costs.uniform_replace() == Some(1));
        let last = &self.ring[self.slot(1)][self.index(first - 1)..][..rows.len() + 2];
        self.problem.settings.isa.enter(
            #[inline(always)]
            || {
                let sources = last.iter().zip(&last[1..]).zip(&last[2..]);
                let mut beyond = 0;
                let end = len_a.min(len_b - (first + rows.len() as i64 - 1));
                for (row, ((&below, &same), &above)) in rows.iter_mut().zip(sources) {
                    *row = below.max(same + replace).max(above + 1);
                    beyond |= end - *row;
                }
                if beyond < 0 {
                    for (diagonal, row) in (first..).zip(rows) {
                        *row = (*row).min(len_a).min(len_b - diagonal);
                    }
                }
            },
        );
    }

    /// Any costs. Only the points that an edit moves are slid.
    fn edit_and_slide(&mut self, first: i64, rows: &mut [i64], slider: &mut dyn Slider) {
        let (len_a, len_b) = (self.problem.a.len() as i64, self.problem.b.len() as i64);
        let (at, uniform) = (self.index(first), self.costs.uniform_replace());
        self.extend_gaps(first, rows.len());
        let (gapped, deletion) = match &self.open {
            [inserted, deleted] if !inserted.is_empty() => {
                (inserted[self.open_slot(0)][at..].iter().zip(&deleted[self.open_slot(0)][at..]), 0)
            }
            _ => {
                let before = &self.ring[self.slot(self.costs.gap())];
                (before[at - 1..].iter().zip(&before[at + 1..]), 1)
            }
        };
        let cells = rows.iter_mut().zip(&mut self.stops[at..]).zip(gapped);
        for (diagonal, ((row, stop), (&inserted, &deleted))) in (first..).zip(cells) {
            let end = len_a.min(len_b - diagonal);
            let replaced = stop.row + i64::from(stop.due <= self.level);
            let edited = replaced.max(inserted).max(deleted + deletion).min(end);
            let edited = if self.level == 0 { 0 } else { edited };
            if edited > stop.row && edited >= 0 {
                let i = edited + slider.common(edited as u64, (edited + diagonal) as u64) as i64;
                let cost = uniform.or((i == end).then_some(0)).unwrap_or_else(|| {
                    let [a, b] = slider.letters(i as u64, (i + diagonal) as u64);
                    self.costs.replace(a, b)
                });
                *stop = Stop { row: i, due: self.level + cost };
            }
            *row = stop.row;
        }
    }

    fn make_room(&mut self, radius: i64) -> Result<(), Error> {
        if radius <= self.radius {
            return Ok(());
        }
        let radius = radius + radius / 2 + 32;
        // One array at a time is there twice.
        self.held.set(
            self.bytes(radius as u64) + (2 * self.radius as usize * size_of::<Stop>()) as u128,
        )?;
        let added = (radius - self.radius) as usize;
        for front in self.open.iter_mut().flatten().chain(&mut self.ring) {
            pad(front, added, UNREACHED);
        }
        if !self.stops.is_empty() {
            pad(&mut self.stops, added, Stop { row: UNREACHED, due: u64::MAX });
        }
        self.radius = radius;
        Ok(())
    }
}

/// The diagonal on which both strings end.
pub(super) fn last_diagonal(problem: &Problem<'_>) -> i64 {
    problem.b.len() as i64 - problem.a.len() as i64
}

/// An affine gap that leaves the grid leads nowhere.
#[inline]
fn within(row: i64, end: i64) -> i64 {
    if row > end { UNREACHED } else { row }
}

fn pad<T: Copy>(values: &mut Vec<T>, each_side: usize, filler: T) {
    let mut wider = vec![filler; values.len() + 2 * each_side];
    wider[each_side..][..values.len()].copy_from_slice(values);
    *values = wider;
}
