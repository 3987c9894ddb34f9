//! Carries the boundary across the grid, from the top left block to the bottom right one.
//!
//! Blocks are grouped into tiles, which run in parallel as a wavefront.
//! Between them, only one side for each row and each column of tiles is kept.
//!
//! Under a limit, tiles outside its band are crossed by gaps alone. Every side then still holds
//! real paths, so no distance comes out too low, and a path within the limit loses no edge.

use std::ops::Range;

use super::pieces::{PieceId, Pieces};
use crate::Error;
use crate::band::Band;
use crate::meter::Meter;
use crate::pool::Pool;
use crate::wavefront::wavefront;

/// Strips of tiles for each thread, so that the wavefront's ramps are a small share of the sweep.
const STRIPS_PER_THREAD: usize = 24;
/// A tile has about this many block outputs: enough to dwarf its scheduling, and few enough for
/// progress to be reported often.
const TILE_OUTPUTS: [usize; 2] = [1 << 13, 1 << 21];

/// A kind of table, with the boundaries that it works on.
pub(super) trait Blocks: Sync {
    /// A vertical or horizontal side of a tile.
    type Side: Send;
    /// A staircase through a tile from its bottom left corner to its top right one, with whatever
    /// scratch space moving it takes.
    type Frontier: Default + Send;

    /// Lays the frontier along a tile's left and top sides.
    fn enter(&self, left: &Self::Side, top: &Self::Side, frontier: &mut Self::Frontier);

    /// Moves the frontier over one block, which starts `offset` symbols along it.
    fn cross(&self, a: PieceId, b: PieceId, offset: usize, frontier: &mut Self::Frontier);

    /// Moves the frontier over the blocks of a `run` of B's pieces, from left to right.
    #[inline]
    fn cross_row(
        &self,
        a: PieceId,
        (b, run): (&Pieces, &[PieceId]),
        mut offset: usize,
        frontier: &mut Self::Frontier,
    ) {
        for &piece in run {
            self.cross(a, piece, offset, frontier);
            offset += b.letters(piece).len();
        }
    }

    /// Overwrites the sides given to `enter` with the opposite ones, where the frontier now lies.
    fn leave(&self, frontier: &Self::Frontier, right: &mut Self::Side, bottom: &mut Self::Side);
}

/// A row or a column of tiles.
pub(super) struct Strip<'a, S> {
    pub(super) pieces: &'a [PieceId],
    /// Its rows or columns of the grid.
    symbols: Range<usize>,
    /// The side up to which the strip is solved.
    pub(super) side: S,
}

/// Splits a string into strips. `first_side` is called for each in order, and gives its stretch of
/// the grid's first column or row.
pub(super) fn strips<'a, S>(
    pieces: &'a Pieces,
    mut first_side: impl FnMut(&[PieceId]) -> S,
) -> Vec<Strip<'a, S>> {
    let count = pieces.order().len().max(1);
    let block_outputs = 2 * (pieces.symbols() / count).max(1);
    let [fewest, most] = TILE_OUTPUTS.map(|outputs| (outputs / block_outputs).isqrt().max(1));
    let width = (count / (STRIPS_PER_THREAD * rayon::current_num_threads())).clamp(fewest, most);
    let mut end = 0;
    let strip = |run: &'a [PieceId]| {
        let start = end;
        end += run.iter().map(|&piece| pieces.letters(piece).len()).sum::<usize>();
        Strip { pieces: run, symbols: start..end, side: first_side(run) }
    };
    pieces.order().chunks(width).map(strip).collect()
}

/// What a tile took. A skipped one has cells, but no blocks.
pub(super) struct Work {
    pub(super) cells: u64,
    pub(super) blocks: u64,
    /// One for each output of each block.
    pub(super) operations: u64,
}

impl Work {
    /// Tells the meter, which may stop the sweep.
    pub(super) fn record(self, meter: &Meter) -> Result<(), Error> {
        if self.blocks > 0 {
            meter.add("tables applied", self.blocks);
            meter.add("sweep operations", self.operations);
        }
        meter.advance(self.cells)
    }
}

/// The way to skip a tile whose sides hold steps. Outside a band, the left or the top side is still
/// as flat as the grid's edge, and so gaps change neither.
pub(super) fn keep_steps<S>(_: &mut Strip<'_, S>, _: &mut Strip<'_, S>) {}

/// Moves the sides of `rows` to the grid's last column, and those of `columns` to its last row.
///
/// `skip` moves the sides of a row and a column over a tile outside `band`, by gaps alone.
/// `solved` is told of each finished tile, and stops the sweep by failing.
pub(super) fn sweep<B: Blocks, E: Send + Sync>(
    blocks: &B,
    (a, rows): (&Pieces, &mut [Strip<'_, B::Side>]),
    (b, columns): (&Pieces, &mut [Strip<'_, B::Side>]),
    band: Band,
    skip: impl Fn(&mut Strip<'_, B::Side>, &mut Strip<'_, B::Side>) + Sync,
    solved: impl Fn(Work) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let frontiers = Pool::new(B::Frontier::default);
    wavefront(rows, columns, |row, column| {
        let [height, width] = [row.symbols.len(), column.symbols.len()].map(|len| len as u64);
        let cells = height * width;
        if band.misses(&row.symbols, &column.symbols) {
            skip(row, column);
            return solved(Work { cells, blocks: 0, operations: 0 });
        }
        let frontier = &mut *frontiers.take();
        blocks.enter(&row.side, &column.side, frontier);
        let mut below = row.symbols.len();
        for &piece_a in row.pieces {
            below -= a.letters(piece_a).len();
            blocks.cross_row(piece_a, (b, column.pieces), below, frontier);
        }
        blocks.leave(frontier, &mut row.side, &mut column.side);
        let [down, across] = [row.pieces.len(), column.pieces.len()].map(|len| len as u64);
        solved(Work { cells, blocks: down * across, operations: across * height + down * width })
    })
}
