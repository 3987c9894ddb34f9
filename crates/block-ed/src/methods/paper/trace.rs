//! Traces a path through the tables, for every kind of table.
//!
//! The first sweep keeps the sides of a coarse lattice of regions. Each region on the path is swept
//! again with a finer lattice, down to single blocks, and only those are crossed cell by cell. A
//! path meets fewer than 2k of k² regions, so all later sweeps are a small share of the first.

use dist_tables::Letter;
use rustc_hash::FxHashMap;

use super::pieces::{PieceId, Span};
use super::sweep::{BlockSweeper, TileSides};
use crate::budget::Held;
use crate::methods::method::Solution;
use crate::problem::Problem;
use crate::script::{Script, Spool};
use crate::terms::{Both, Error, Total};

/// The fewest and the most parts into which a lattice cuts each side. Memory decides between them.
const PARTS: [u64; 2] = [2, 8];

/// A lattice keeps a slot for each symbol and part. Finer lattices, the sides on their way and the
/// edges of a band take up to this many more.
const OTHER_SLOTS: u64 = 4;

/// The least memory for each symbol that the problem's traceback adds, with sides made of `S`.
pub(super) fn bytes_per_symbol<S>(problem: &Problem<'_>) -> u64 {
    let bytes = (PARTS[0] + OTHER_SLOTS) * size_of::<S>() as u64 + Spool::BYTES_PER_SYMBOL;
    if problem.wants_path { bytes } else { 0 }
}

/// A block on the path.
pub(super) struct Block<'a, S> {
    pub(super) pieces: [PieceId; 2],
    /// Its rows and columns, up to the vertex where the path leaves it.
    pub(super) letters: [&'a [Letter]; 2],
    /// Its whole left side and top, as the sweep holds them.
    pub(super) sides: [Vec<S>; 2],
}

/// Follows the path back through one block, and returns the row and column at which it meets the block's top or left side.
type Cells<'a, 'c, S> = dyn FnMut(Block<'a, S>, &mut Spool) -> Result<[usize; 2], Error> + 'c;

/// A swept region, cut into smaller ones.
struct Lattice<S> {
    spans: [Vec<Span>; 2],
    /// The left side and the top of those that meet the band, by row and column.
    inputs: FxHashMap<[usize; 2], [Vec<S>; 2]>,
}

impl<'a, S: Copy + Send + Sync> BlockSweeper<'a, S> {
    /// Sweeps the grid, and traces a path if the problem wants one.
    ///
    /// `edge` gives each stretch of the first column and row, in order, and `total` reads the answer
    /// from the last. The traceback crosses single blocks with the function that `cells` makes.
    pub(super) fn solve<C: FnMut(Block<'a, S>, &mut Spool) -> Result<[usize; 2], Error>>(
        &self,
        mut edge: impl FnMut(usize, &Span) -> Vec<S>,
        total: impl FnOnce(TileSides<S>) -> Result<Total, Error>,
        cells: impl FnOnce() -> Result<C, Error>,
    ) -> Result<Solution, Error> {
        let Self { problem, budget, .. } = *self;
        budget.phase("sweep", problem.a.len().saturating_mul(problem.b.len()));
        budget.clear_canvas();
        let mut edges = |spans: &[Vec<Span>; 2]| {
            [0, 1].both(|axis| spans[axis].iter().map(|span| edge(axis, span)).collect())
        };
        if !problem.wants_path {
            let mut sides = edges(&self.tiles);
            self.sweep(&self.tiles, &mut sides)?;
            return total(sides).map(Solution::from);
        }
        let (mut cells, traceback) = (cells()?, Traceback::new(self)?);
        let spans = traceback.cut(&self.strings.map(Span::whole));
        let mut sides = edges(&spans);
        let lattice = traceback.sweep(spans, &mut sides, true)?;
        Solution::traced(problem, budget, total(sides)?, || traceback.script(lattice, &mut cells))
    }
}

struct Traceback<'s, 'a, S> {
    sweeper: &'s BlockSweeper<'a, S>,
    parts: usize,
    _held: Held,
}

impl<'s, 'a, S: Copy + Send + Sync> Traceback<'s, 'a, S> {
    /// It takes what the budget can spare beyond [`bytes_per_symbol`], to be faster.
    fn new(sweeper: &'s BlockSweeper<'a, S>) -> Result<Self, Error> {
        let (budget, each) = (sweeper.budget, sweeper.problem.symbols() * size_of::<S>() as u128);
        let more = (u128::from(budget.room()) / each).min((PARTS[1] - PARTS[0]).into());
        let held = budget.hold("tracing the path", more * each)?;
        Ok(Self { sweeper, parts: PARTS[0] as usize + more as usize, _held: held })
    }

    /// A narrow band meets few regions, so the same memory holds a finer lattice.
    fn cut(&self, region: &[Span; 2]) -> [Vec<Span>; 2] {
        let BlockSweeper { strings, band, widths, .. } = self.sweeper;
        let shorter = region[0].symbols.len().min(region[1].symbols.len());
        let tiles = (region[0].pieces.len() / widths[0]).min(region[1].pieces.len() / widths[1]);
        let parts = (self.parts * (shorter as f64 / band.width()) as usize).min(tiles);
        [0, 1].both(|axis| region[axis].cut(strings[axis], parts.max(self.parts)))
    }

    /// Moves `sides` across the regions. The last one is crossed only if `to_the_end`.
    fn sweep(
        &self,
        spans: [Vec<Span>; 2],
        [lefts, tops]: &mut TileSides<S>,
        to_the_end: bool,
    ) -> Result<Lattice<S>, Error> {
        let (mut inputs, last) = (FxHashMap::default(), [lefts.len() - 1, tops.len() - 1]);
        for (row, (rows, left)) in spans[0].iter().zip(lefts).enumerate() {
            for (column, (columns, top)) in spans[1].iter().zip(&mut *tops).enumerate() {
                if !self.sweeper.band.misses(&rows.symbols, &columns.symbols) {
                    inputs.insert([row, column], [left.clone(), top.clone()]);
                }
                if to_the_end || [row, column] != last {
                    self.sweeper.fill([rows, columns], [left, top])?;
                }
            }
        }
        Ok(Lattice { spans, inputs })
    }

    /// The path through the lattice of the whole grid.
    fn script(&self, lattice: Lattice<S>, cells: &mut Cells<'a, '_, S>) -> Result<Script, Error> {
        let mut spool = Spool::default();
        let end = self.sweeper.strings.both(|string| string.symbols());
        let entry = self.follow(lattice, end, &mut |block| cells(block, &mut spool))?;
        Ok(spool.finish(entry))
    }

    /// Goes back from the vertex `at` to the lattice's top or left side.
    fn follow(
        &self,
        Lattice { spans, mut inputs }: Lattice<S>,
        mut at: [usize; 2],
        cells: &mut dyn FnMut(Block<'a, S>) -> Result<[usize; 2], Error>,
    ) -> Result<[usize; 2], Error> {
        let BlockSweeper { strings, problem, budget, .. } = self.sweeper;
        while (0..2).all(|axis| at[axis] > spans[axis][0].symbols.start) {
            let place =
                [0, 1].both(|axis| spans[axis].partition_point(|span| span.symbols.end < at[axis]));
            let sides = inputs.remove(&place).expect("a path within the limit keeps to the band");
            let whole = [0, 1].both(|axis| &spans[axis][place[axis]]);
            let region = [0, 1].both(|axis| whole[axis].up_to(strings[axis], at[axis]));
            let part = move |axis: usize, span: &Span| {
                sides[axis][self.sweeper.slots(axis, whole[axis], span)].to_vec()
            };
            if region.iter().all(|span| span.pieces.len() == 1) {
                let start = [0, 1].both(|axis| region[axis].symbols.start);
                let pieces = [0, 1].both(|axis| region[axis].run(strings[axis])[0]);
                let letters = [0, 1]
                    .both(|axis| &strings[axis].letters(pieces[axis])[..at[axis] - start[axis]]);
                let sides = [0, 1].both(|axis| part(axis, &region[axis]));
                let entry = cells(Block { pieces, letters, sides })?;
                at = [0, 1].both(|axis| start[axis] + entry[axis]);
                budget.set_progress(1.0 - (at[0] + at[1]) as f64 / problem.symbols() as f64);
                budget.advance(0)?;
            } else {
                let finer = self.cut(&region);
                let mut sides =
                    [0, 1].both(|axis| finer[axis].iter().map(|span| part(axis, span)).collect());
                drop(part);
                let lattice = self.sweep(finer, &mut sides, false)?;
                drop(sides);
                at = self.follow(lattice, at, cells)?;
            }
        }
        Ok(at)
    }
}
