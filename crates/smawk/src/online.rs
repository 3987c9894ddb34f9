//! Minima of a triangle whose entries depend on earlier minima.

use alloc::vec::Vec;

use crate::{Extremum, Workspace, from_fn};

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
        if size == 0 {
            return;
        }
        best.push(Extremum { index: 0, value: initial });
        // Sources before `oldest` can improve nothing. Targets up to `horizon` have met every source
        // but the newest.
        let (mut oldest, mut horizon) = (0, 0);
        for to in 1..size {
            let (done, newest) = (&best[..to], to - 1);
            if to > horizon {
                let sources = to - oldest;
                horizon = (newest + sources).min(size - 1);
                let square = from_fn(horizon - newest, sources, |row, column| {
                    cost(done, oldest + column, to + row)
                });
                self.row_minima(&square);
                drop(square);
                for (target, found) in (to..).zip(&self.search.found) {
                    let found = Extremum { index: oldest + found.index, value: found.value };
                    match best.get_mut(target) {
                        Some(known) if found.value < known.value => *known = found,
                        Some(_) => {}
                        None => best.push(found),
                    }
                }
                continue;
            }
            let value = cost(done, newest, to);
            if value < best[to].value {
                best[to] = Extremum { index: newest, value };
                (oldest, horizon) = (newest, to);
            } else if cost(done, newest, horizon) < best[horizon].value {
                (oldest, horizon) = (newest, to);
            }
        }
    }
}
