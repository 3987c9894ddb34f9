//! What the sweeps share whose sides hold steps. `weights.rs` is for those that hold weights.

use dist_tables::Letter;

use super::pieces::PieceId;
use super::span::Span;
use crate::kernel::Step;
use crate::path::{Spool, Tracer};
use crate::terms::Error;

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
