//! Minima of a triangle whose entries depend on earlier minima.

use alloc::vec::Vec;
use core::ops::Range;

use crate::infinite::{Scan, Start, scan};
use crate::search::Problem;
use crate::{Extremum, Workspace};

/// Solves `best[to] = min over from < to of cost(best, from, to)` for `to` in `1..size`, with `O(size)`
/// calls of `cost` (the method of Galil and Park).
///
/// `best[0]` has index 0 and the value `initial`. The slice passed to `cost` holds final results
/// only, and always includes `best[from]`. The costs must be Monge where `from < to`, as they are for
/// `best[from].value` plus a convex function of a segment's size. Ties go to the smallest `from`.
///
/// ```
/// // Cut 12 items into segments, each costing 9 plus the square of its length.
/// let best = smawk::online_minima(0, 13, |best, from, to| best[from].value + 9 + (to - from).pow(2));
/// assert_eq!((best[12].index, best[12].value), (9, 72));
/// ```
///
/// A cost may be [forbidden](crate#forbidden-entries): for a segment that is too long or too short, or
/// that ends where no cut is allowed. Where `best[from]` is forbidden, every cost from there must be. A
/// `to` that nothing reaches gets index 0, and takes a call for each `from` that is still a candidate.
///
/// ```
/// use smawk::Cost::{Finite, Forbidden};
///
/// // The same, where no segment may be longer than 2.
/// let best = smawk::online_minima(Finite(0), 13, |best, from, to| match to - from {
///     len @ ..=2 => best[from].value + Finite(9 + len * len),
///     _ => Forbidden,
/// });
/// assert_eq!((best[12].index, best[12].value), (10, Finite(78)));
/// ```
pub fn online_minima<T: Copy + PartialOrd>(
    initial: T,
    size: usize,
    cost: impl Fn(&[Extremum<T>], usize, usize) -> T,
) -> Vec<Extremum<T>> {
    let mut best = Vec::with_capacity(size);
    Workspace::new().solve_online(&mut best, initial, size, cost);
    best
}

impl<T: Copy + PartialOrd> Workspace<T> {
    /// Like [`online_minima`], into this workspace.
    pub fn online_minima(
        &mut self,
        initial: T,
        size: usize,
        cost: impl Fn(&[Extremum<T>], usize, usize) -> T,
    ) -> &[Extremum<T>] {
        let mut best = core::mem::take(&mut self.combined);
        best.clear();
        self.solve_online(&mut best, initial, size, cost);
        self.combined = best;
        &self.combined
    }

    fn solve_online(
        &mut self,
        best: &mut Vec<Extremum<T>>,
        initial: T,
        size: usize,
        cost: impl Fn(&[Extremum<T>], usize, usize) -> T,
    ) {
        best.extend((size > 0).then_some(Extremum { index: 0, value: initial }));
        if size < 2 {
            return;
        }
        // If any source gets out of range, or any target is forbidden, a cost from 0 is infinite.
        let farthest = cost(best, 0, size - 1);
        let from_zero = (1..size - 1).map(|to| cost(best, 0, to));
        let mut suspect =
            Some(from_zero.fold(farthest, |most, it| if it > most { it } else { most }));
        self.sources.clear();
        // Places in `sources` before `oldest` can improve nothing. Targets up to `horizon` have met
        // every source but the newest.
        let (mut oldest, mut horizon) = (0, 0);
        for to in 1..size {
            let (done, newest) = (&best[..to], to - 1);
            // A source that nothing reaches is left out. If the suspect is finite that is harmless, since
            // a source that does not beat 0 at the last target beats it at none.
            let is_source = newest == 0
                || suspect != Some(done[newest].value)
                || cost(done, newest, size - 1) < farthest;
            self.sources.extend(is_source.then_some(newest));
            if to > horizon {
                let targets = to..size.min(to + self.sources.len() - oldest);
                let entry = |from, to| cost(done, from, to);
                self.search_square(oldest, targets, best.len(), &mut suspect, entry);
                for (target, found) in (to..).zip(&self.search.found) {
                    let found = Extremum { index: self.sources[oldest + found.index], ..*found };
                    match best.get_mut(target) {
                        Some(known) if found.value < known.value => *known = found,
                        Some(_) => {}
                        None => best.push(found),
                    }
                }
                oldest += self.search.found[0].index;
                horizon = newest + self.search.found.len();
            } else if is_source {
                let value = cost(done, newest, to);
                let wins_here = value < best[to].value;
                if wins_here || cost(done, newest, horizon) < best[horizon].value {
                    (oldest, horizon) = (self.sources.len() - 1, to);
                }
                if wins_here {
                    best[to] = Extremum { index: newest, value };
                }
            }
            // Sources that were dropped tie with the others where all are infinite.
            if suspect == Some(best[to].value) && suspect == Some(cost(&best[..to], 0, to)) {
                best[to].index = 0;
            }
        }
    }

    /// Finds the best of the sources from the place `oldest` on, for the first of `targets` and for
    /// as many more as those sources reach. An index in the results counts from `oldest`.
    ///
    /// An earlier source reaches each target before `reached`. These sources lie to its right, so none
    /// of them is out of range yet, and the row needs no scan.
    fn search_square(
        &mut self,
        oldest: usize,
        targets: Range<usize>,
        reached: usize,
        suspect: &mut Option<T>,
        cost: impl Fn(usize, usize) -> T,
    ) {
        let Self { search, starts, sources, .. } = self;
        let (sources, mut column) = (&sources[oldest..], 0);
        starts.clear();
        for row in targets {
            if let Some(value) = suspect.filter(|_| row >= reached) {
                match scan(column..sources.len(), |at| cost(sources[at], row), &value, T::lt) {
                    Scan::Starts(first) => column = first,
                    Scan::Finite => *suspect = None,
                    Scan::Tied if starts.is_empty() => {
                        search.found.clear();
                        return search.found.push(Extremum { index: 0, value });
                    }
                    Scan::Tied => break,
                }
            }
            starts.push(Start { row, column });
        }
        search.run(&Problem {
            rows: starts.len(),
            columns: sources.len(),
            entry: |place: usize, at: usize| cost(sources[at], starts[place].row),
            span: |place: usize| starts[place].column..sources.len(),
            beats: T::lt,
        });
    }
}
