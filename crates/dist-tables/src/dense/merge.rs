//! Joining the tables of two blocks that share a side.
//!
//! Cheapest paths need not cross. So the vertex where a path passes the shared side lies between
//! those for the previous output and for the next input. These ranges telescope along each diagonal
//! of the table, and a merge takes O(x²) time.

use super::square::Square;
use crate::Weight;

impl<W: Weight> Square<W> {
    pub(super) fn beside(&self, right: &Self) -> Self {
        let mut merged = Self::unreachable(self.rows, self.columns + right.columns);
        let (own, side) = (self.vertices(), self.rows + 1);
        let mut operations = 0;
        for output in 0..self.columns {
            operations += copy(self.paths_to(output), &mut merged.paths_to_mut(output)[..own]);
        }
        let mut crossings = vec![0; own];
        for output in 0..right.vertices() {
            let (to_side, onward) = (&self.entries[self.columns * own..], right.paths_to(output));
            let (through, direct) = merged.paths_to_mut(self.columns + output).split_at_mut(own);
            operations += copy(&onward[side..], direct);
            let lowest = right.sources(output).start;
            let limits = |input| (lowest, input);
            operations += cross(to_side, &onward[..side], &mut crossings, through, lowest, limits);
        }
        merged.operations += operations;
        merged
    }

    pub(super) fn above(&self, bottom: &Self) -> Self {
        let mut merged = Self::unreachable(self.rows + bottom.rows, self.columns);
        let own = self.vertices();
        let (mut crossings, mut operations) = (vec![0; own], 0);
        for output in 0..bottom.vertices() {
            let (beside, onward) = bottom.paths_to(output).split_at(bottom.rows);
            let (direct, through) = merged.paths_to_mut(output).split_at_mut(bottom.rows);
            operations += copy(beside, direct);
            let reaching = &mut through[..self.sources(output).end];
            let limits = |input: usize| (input.saturating_sub(self.rows), output);
            operations += cross(&self.entries, onward, &mut crossings, reaching, 0, limits);
        }
        for output in self.columns + 1..own {
            let paths = &mut merged.paths_to_mut(bottom.rows + output)[bottom.rows..];
            operations += copy(self.paths_to(output), paths);
        }
        merged.operations += operations;
        merged
    }
}

/// Returns the number of entries written.
#[inline]
fn copy<W: Weight>(from: &[W], to: &mut [W]) -> u64 {
    to.copy_from_slice(from);
    to.len() as u64
}

/// Fills `paths[first_input..]` with the cheapest paths through the shared side to one output.
///
/// `to_side` holds the paths to the side's vertices, vertex after vertex, and `onward` those from
/// them. `limits(input)` gives the first and last vertex that a path can pass. `crossings` brings
/// each input's best vertex for the previous output, and takes away that for this one.
/// Returns the number of paths tried.
#[inline]
fn cross<W: Weight>(
    to_side: &[W],
    onward: &[W],
    crossings: &mut [usize],
    paths: &mut [W],
    first_input: usize,
    limits: impl Fn(usize) -> (usize, usize),
) -> u64 {
    let (inputs, mut next) = (crossings.len(), onward.len() - 1);
    let mut tried = (first_input..paths.len()).len() as u64;
    for input in (first_input..paths.len()).rev() {
        let (first, last) = limits(input);
        let through = |vertex: usize| to_side[vertex * inputs + input] + onward[vertex];
        let mut best = first.max(crossings[input]);
        let mut least = through(best);
        for vertex in best + 1..last.min(next) + 1 {
            let weight = through(vertex);
            tried += 1;
            if weight < least {
                (best, least) = (vertex, weight);
            }
        }
        (paths[input], crossings[input], next) = (least, best, best);
    }
    tried
}
