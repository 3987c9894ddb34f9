//! Carries the boundary across the grid, from the top left block to the bottom right one.
//!
//! Blocks are grouped into tiles, which run in parallel as a wavefront.
//! Between them, only one side for each row and each column of tiles is kept.
//!
//! Under a limit, tiles outside its band are crossed by gaps alone. Every side then still holds
//! real paths, so no distance comes out too low, and a path within the limit loses no edge.

use std::ops::Range;

use block_ed_kernels::fill_tiles;

use super::pieces::{PieceId, Pieces, Span};
use crate::budget::{Budget, Pool, Region};
use crate::problem::{LimitBand, Problem};
use crate::terms::{Both, Error};

/// Strips of tiles for each thread, so that the wavefront's ramps are a small share of the sweep.
const STRIPS_PER_THREAD: usize = 24;
/// A tile has about this many block outputs: enough to dwarf its scheduling, and few enough for
/// progress to be reported often.
const TILE_OUTPUTS: [usize; 2] = [1 << 13, 1 << 21];

/// A kind of table, with the boundaries that it works on.
pub(super) trait Blocks: Sync {
    /// A side has one of these for each symbol, upwards or rightwards.
    type Slot: Copy + Send + Sync;
    /// A staircase through a tile from its bottom left corner to its top right one, with whatever
    /// scratch space moving it takes.
    type Frontier: Default + Send;

    /// The further slots of a side: one if it holds vertices, as it then has both of its corners.
    const CORNERS: usize = 0;
    /// The operations since the last call, which crossed a tile of so many pieces and symbols on each side.
    /// By default they are its blocks' outputs.
    fn operations(
        &self,
        _: &mut Self::Frontier,
        [down, across]: [u64; 2],
        [height, width]: [u64; 2],
    ) -> u64 {
        across * height + down * width
    }

    /// Lays the frontier along a tile's left and top sides.
    fn enter(&self, left: &[Self::Slot], top: &[Self::Slot], frontier: &mut Self::Frontier);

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
    fn leave(&self, frontier: &Self::Frontier, right: &mut [Self::Slot], bottom: &mut [Self::Slot]);
}

/// [`Blocks`] with a frontier for each thread. It takes whole tiles, so that the sweep and the traceback are
/// compiled once for each kind of slot.
trait Tiles<S>: Sync {
    /// Moves the sides across the blocks of two runs of pieces, and returns the operations that took.
    fn cross(&self, strings: [&Pieces; 2], region: [&Span; 2], sides: [&mut [S]; 2]) -> u64;
}

impl<B: Blocks> Tiles<B::Slot> for (&B, Pool<'_, B::Frontier>) {
    fn cross(
        &self,
        [a, b]: [&Pieces; 2],
        region: [&Span; 2],
        [left, top]: [&mut [B::Slot]; 2],
    ) -> u64 {
        let (blocks, frontier) = (self.0, &mut *self.1.take());
        let runs = [region[0].run(a), region[1].run(b)];
        let [height, width] = region.both(|span| span.symbols.len());
        blocks.enter(left, top, frontier);
        let mut below = height;
        for &piece_a in runs[0] {
            below -= a.letters(piece_a).len();
            blocks.cross_row(piece_a, (b, runs[1]), below, frontier);
        }
        blocks.leave(frontier, left, top);
        blocks.operations(
            frontier,
            runs.both(|run| run.len() as u64),
            [height as u64, width as u64],
        )
    }
}

/// The vertical sides of some rows of regions, and the horizontal ones of some columns.
pub(super) type TileSides<S> = [Vec<Vec<S>>; 2];

/// Moves the sides of a tile with these pieces to the opposite ones, by gaps alone.
pub(super) type Skip<'a, S> = dyn Fn([&[PieceId]; 2], [&mut [S]; 2]) + Sync + 'a;

pub(super) struct BlockSweeper<'a, S> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) budget: &'a Budget,
    pub(super) strings: [&'a Pieces; 2],
    pub(super) band: LimitBand,
    /// The pieces along each side of a tile.
    pub(super) widths: [usize; 2],
    /// The rows and columns of tiles. Every sweep skips by these, so all find the same sides.
    pub(super) tiles: [Vec<Span>; 2],
    blocks: Box<dyn Tiles<S> + 'a>,
    corners: usize,
    skip: &'a Skip<'a, S>,
}

impl<'a, S: Copy + Send + Sync> BlockSweeper<'a, S> {
    pub(super) fn new<B: Blocks<Slot = S>>(
        problem: &'a Problem<'_>,
        budget: &'a Budget,
        blocks: &'a B,
        strings: [&'a Pieces; 2],
        skip: &'a Skip<'a, S>,
    ) -> Self {
        let widths = strings.map(tile_width);
        let tiles =
            [0, 1].both(|axis| Span::whole(strings[axis]).tiles(strings[axis], widths[axis]));
        Self {
            problem,
            budget,
            strings,
            band: LimitBand::new(problem),
            widths,
            tiles,
            blocks: Box::new((blocks, Pool::new(B::Frontier::default))),
            corners: B::CORNERS,
            skip,
        }
    }

    /// Where the side of `part` lies in that of `whole`. Axis 0 is vertical.
    pub(super) fn slots(&self, axis: usize, whole: &Span, part: &Span) -> Range<usize> {
        let (whole, part) = (&whole.symbols, &part.symbols);
        let start = if axis == 0 { whole.end - part.end } else { part.start - whole.start };
        start..start + part.len() + self.corners
    }

    /// Moves a region's left side to the right, and its top to the bottom.
    pub(super) fn fill(&self, region: [&Span; 2], sides: [&mut [S]; 2]) -> Result<(), Error> {
        let is_in_one_tile = |axis: usize| {
            let (pieces, width) = (&region[axis].pieces, self.widths[axis]);
            pieces.end <= (pieces.start + 1).next_multiple_of(width)
        };
        if (0..2).all(is_in_one_tile) {
            return self.cross(region, sides);
        }
        let spans = [0, 1].both(|axis| region[axis].tiles(self.strings[axis], self.widths[axis]));
        let slots =
            |axis: usize| spans[axis].iter().map(move |span| self.slots(axis, region[axis], span));
        let mut parts =
            [0, 1].both(|axis| slots(axis).map(|at| sides[axis][at].to_vec()).collect());
        self.sweep(&spans, &mut parts)?;
        for (axis, side) in sides.into_iter().enumerate() {
            slots(axis).zip(&parts[axis]).for_each(|(at, part)| side[at].copy_from_slice(part));
        }
        Ok(())
    }

    /// Moves the sides across spans that each lie within a row or a column of tiles.
    pub(super) fn sweep(
        &self,
        spans: &[Vec<Span>; 2],
        [lefts, tops]: &mut TileSides<S>,
    ) -> Result<(), Error> {
        let mut rows: Vec<_> = spans[0].iter().zip(lefts).collect();
        let mut columns: Vec<_> = spans[1].iter().zip(tops).collect();
        fill_tiles(&mut rows, &mut columns, |(rows, left), (columns, top)| {
            self.cross([rows, columns], [left, top])
        })
    }

    /// Crosses a tile, or a part of one.
    fn cross(&self, region: [&Span; 2], [left, top]: [&mut [S]; 2]) -> Result<(), Error> {
        let ([a, b], budget) = (self.strings, self.budget);
        let runs = [region[0].run(a), region[1].run(b)];
        let [height, width] = region.both(|span| span.symbols.len() as u64);
        let [rows, columns] = [0, 1]
            .both(|axis| &self.tiles[axis][region[axis].pieces.start / self.widths[axis]].symbols);
        if self.band.misses(rows, columns) {
            (self.skip)(runs, [left, top]);
            return budget.advance(height * width);
        }
        let operations = self.blocks.cross(self.strings, region, [left, top]);
        if let Some(canvas) = self.budget.canvas() {
            let block = region.both(|span| span.symbols.start as u64..span.symbols.end as u64);
            canvas.paint(block, Region::Table);
        }
        budget.add("tables applied", runs[0].len() as u64 * runs[1].len() as u64);
        budget.add("sweep operations", operations);
        budget.advance(height * width)
    }
}

fn tile_width(string: &Pieces) -> usize {
    let count = string.order().len().max(1);
    let block_outputs = 2 * (string.symbols() / count).max(1);
    let [fewest, most] = TILE_OUTPUTS.both(|outputs| (outputs / block_outputs).isqrt().max(1));
    (count / (STRIPS_PER_THREAD * rayon::current_num_threads())).clamp(fewest, most)
}
