//! The sides of the paper's blocks, which hold either the weights of their vertices or the steps between those.

use std::ops::Add;

use block_ed_kernels::Step;
use dist_tables::{Costs, Letter, Weight};

use super::pieces::{PieceId, Pieces, Span};
use super::sweep::{BlockSweeper, Blocks, TileSides};
use super::trace::Block;
use crate::budget::Budget;
use crate::methods::method::Solution;
use crate::problem::Problem;
use crate::script::{CostTracer, Spool, Tracer, gap_weights};
use crate::terms::{Error, Total};

/// A number that stands for a weight. Whoever chooses it checks that it can hold every path's.
pub(super) trait Holds<W>: Copy + PartialOrd + Add<Output = Self> + Send + Sync {
    fn store(weight: W) -> Self;
    fn load(self) -> W;
}

macro_rules! holds {
    ($($number:ty: $weight:ty),*) => {$(
        impl Holds<$weight> for $number {
            fn store(weight: $weight) -> Self {
                weight as Self
            }

            fn load(self) -> $weight {
                self as $weight
            }
        }
    )*};
}
holds!(f32: i64, f64: i64);

impl<W: Weight> Holds<W> for W {
    fn store(weight: W) -> W {
        weight
    }

    fn load(self) -> W {
        self
    }
}

/// The weight of the grid's last vertex, if it passes `check`.
pub(super) fn sweep_weights<'a, W: Weight + Into<Total>, V: Holds<W>>(
    problem: &'a Problem<'_>,
    budget: &'a Budget,
    costs: &'a Costs<W>,
    blocks: &impl Blocks<Slot = V>,
    strings @ [a, b]: [&'a Pieces; 2],
    check: impl FnOnce(W) -> Result<(), Error>,
) -> Result<Solution, Error> {
    let gap = |axis: usize, letter: Letter| match axis {
        0 => costs.delete(letter),
        _ => costs.insert(letter),
    };
    let mut corners = [W::ZERO; 2];
    let edge = |axis: usize, span: &Span| {
        let letters = strings[axis].letters_of(span.run(strings[axis]));
        let mut side = gap_weights(corners[axis], letters.map(|letter| gap(axis, letter)));
        corners[axis] = side[side.len() - 1];
        if axis == 0 {
            side.reverse();
        }
        side.into_iter().map(V::store).collect()
    };
    let zero = V::store(W::ZERO);
    let skip = |[rows, columns]: [&[PieceId]; 2], [left, top]: [&mut [V]; 2]| {
        let deletes = a.letters_of(rows).map(|letter| V::store(costs.delete(letter)));
        let inserts = b.letters_of(columns).map(|letter| V::store(costs.insert(letter)));
        let (height, width) =
            (deletes.clone().fold(zero, V::add), inserts.clone().fold(zero, V::add));
        let (bottom_left, top_right) = (left[0], top[top.len() - 1]);
        cross_by_gaps(left.iter_mut().rev(), width, top_right, deletes);
        cross_by_gaps(top.iter_mut(), height, bottom_left, inserts);
    };
    let total = |[rights, bottoms]: TileSides<V>| {
        let last = rights.last().map(|right| &right[0]).or_else(|| bottoms.last()?.last());
        let weight = last.map_or(W::ZERO, |weight| weight.load());
        check(weight).map(|()| weight.into())
    };
    let cells = || {
        let mut tracer = CostTracer::new(costs, budget);
        Ok(move |block, spool: &mut Spool| {
            let Block::<V> { letters, sides: [left, top], .. } = block;
            let left: Vec<W> = left.into_iter().rev().map(V::load).collect();
            let top: Vec<W> = top.into_iter().map(V::load).collect();
            tracer.trace(letters, [&left, &top], spool)
        })
    };
    BlockSweeper::new(problem, budget, blocks, strings, &skip).solve(edge, total, cells)
}

/// Moves a side to the opposite one. Each vertex is reached straight `across` the tile, or from the
/// new side's first `corner` by the `gaps` along it.
fn cross_by_gaps<'a, V: Copy + PartialOrd + Add<Output = V> + 'a>(
    mut side: impl Iterator<Item = &'a mut V>,
    across: V,
    corner: V,
    gaps: impl Iterator<Item = V>,
) {
    let mut last = corner;
    *side.next().expect("a side has its corners") = corner;
    for (value, gap) in side.zip(gaps) {
        let (straight, along) = (*value + across, last + gap);
        last = if straight < along { straight } else { along };
        *value = last;
    }
}

/// Lays two sides end to end, with their shared corner once.
pub(super) fn join_sides<V: Copy>(left: &[V], top: &[V], values: &mut Vec<V>) {
    values.clear();
    values.extend_from_slice(left);
    values.extend_from_slice(&top[1..]);
}

/// Cuts a frontier into two sides, each with their shared corner.
pub(super) fn split_sides<V: Copy>(values: &[V], right: &mut [V], bottom: &mut [V]) {
    let corner = bottom.len() - 1;
    bottom.copy_from_slice(&values[..=corner]);
    right.copy_from_slice(&values[corner..]);
}

/// The way to skip a tile whose sides hold steps. Outside a band, the left or the top side is still
/// as flat as the grid's edge, and so gaps change neither.
pub(super) fn keep_steps<S>(_: [&[PieceId]; 2], _: [&mut [S]; 2]) {}

/// A stretch of the grid's edge, in steps.
pub(super) fn flat<S: Copy + Default>(_axis: usize, span: &Span) -> Vec<S> {
    vec![S::default(); span.symbols.len()]
}

/// Lays two sides end to end.
pub(super) fn join_steps<S: Copy>(left: &[S], top: &[S], frontier: &mut Vec<S>) {
    left.clone_into(frontier);
    frontier.extend_from_slice(top);
}

/// Cuts a frontier into two sides.
pub(super) fn split_steps<S: Copy>(frontier: &[S], right: &mut [S], bottom: &mut [S]) {
    let (across, up) = frontier.split_at(bottom.len());
    bottom.copy_from_slice(across);
    right.copy_from_slice(up);
}

/// Lends the spool's trail to a tracer of steps, while it crosses a block.
pub(super) fn trace_steps<S: Step>(
    tracer: &mut Tracer<'_, S>,
    letters: [&[Letter]; 2],
    sides: [&[S]; 2],
    spool: &mut Spool,
) -> Result<[usize; 2], Error> {
    std::mem::swap(&mut tracer.trail, &mut spool.trail);
    let entry = tracer.trace(letters, sides);
    std::mem::swap(&mut tracer.trail, &mut spool.trail);
    spool.wind();
    entry
}
