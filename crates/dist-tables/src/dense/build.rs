//! Building a table from its substrings.

use super::square::Square;
use crate::{Costs, Letter, Weight};

/// Up to this many rows and columns together, the cubic recurrence is faster than merging.
const LARGEST_FILLED: usize = 96;

impl<W: Weight> Square<W> {
    /// Halves the longer side. A level of merges takes O(x²) time in all. `proceed` is told
    /// the operations of every part, but not those of the whole.
    pub(super) fn build<E>(
        a: &[Letter],
        b: &[Letter],
        costs: &Costs<W>,
        proceed: &impl Fn(u64) -> Result<(), E>,
    ) -> Result<Self, E> {
        let half = |a: &[Letter], b: &[Letter]| {
            let half = Self::build(a, b, costs, proceed)?;
            proceed(half.operations).map(|()| half)
        };
        Ok(if a.len() + b.len() <= LARGEST_FILLED {
            Self::fill(a, b, costs)
        } else if a.len() >= b.len() {
            let (top, bottom) = a.split_at(a.len() / 2);
            half(top, b)?.above(&half(bottom, b)?)
        } else {
            let (left, right) = b.split_at(b.len() / 2);
            half(a, left)?.beside(&half(a, right)?)
        })
    }

    /// Runs the recurrence from all inputs at once. The table holds the paths to one vertex on each
    /// diagonal: at first to the inputs, and in the end to the outputs.
    fn fill(a: &[Letter], b: &[Letter], costs: &Costs<W>) -> Self {
        let (corner, mut table) = (a.len(), Self::unreachable(a.len(), b.len()));
        let vertices = table.vertices();
        table.paths_to_mut(corner)[corner] = W::ZERO;
        let mut written = 1;
        let down =
            a.iter().enumerate().map(|(row, &a)| (corner - row, corner - row - 1, costs.delete(a)));
        let along = b
            .iter()
            .enumerate()
            .map(|(column, &b)| (corner + column, corner + column + 1, costs.insert(b)));
        for (from, to, cost) in down.chain(along) {
            for input in corner.min(from)..corner.max(from) + 1 {
                table.entries[to * vertices + input] =
                    table.entries[from * vertices + input] + cost;
                written += 1;
            }
            table.entries[to * vertices + to] = W::ZERO;
            written += 1;
        }

        for (row, &a) in a.iter().enumerate() {
            let (first, delete) = (corner - row - 1, costs.delete(a));
            for (column, &b) in b.iter().enumerate() {
                let (last, diagonal) = (corner + column + 1, first + column + 1);
                let (insert, replace) = (costs.insert(b), costs.replace(a, b));
                let (left, rest) =
                    table.entries[(diagonal - 1) * vertices..].split_at_mut(vertices);
                let (here, up) = rest.split_at_mut(vertices);
                here[first] = left[first] + insert;
                here[last] = up[last] + delete;
                written += last + 1 - first;
                let shared = first + 1..last;
                let neighbours = left[shared.clone()].iter().zip(&up[shared.clone()]);
                for (here, (&left, &up)) in here[shared].iter_mut().zip(neighbours) {
                    *here = (*here + replace).lesser(up + delete).lesser(left + insert);
                }
            }
        }
        table.operations += written as u64;
        table
    }
}
