//! Where a best path ends, if it may leave symbols out. That takes whole gains, and every cell.
//!
//! Leaving a symbol out *spares* its gap. So a free start gains what the symbols before it spare, and ends are
//! compared by their gains less that.

use dist_tables::Letter;

use crate::affine::{GainColumn, Vertex, Watch};
use crate::choice::Kernels;
use crate::simd::{Lane, Lanes, with_lanes};
use crate::tiles::{Advance, Stopped, fill_tiles};

const HEIGHT: usize = 512;

/// The columns of a tile.
const WIDTH: usize = 8192;

/// Gains count from so many openings, which keeps every sum above zero.
const BIAS: u64 = 4;

/// The end of a path.
#[derive(Clone, Copy, Debug)]
pub struct Finish {
    /// Its row and its column.
    pub vertex: [usize; 2],
    /// Its gain, less what the symbols before that vertex spare.
    pub worth: i64,
}

impl Finish {
    /// Takes a better end, or an earlier one that is as good.
    fn offer(&mut self, other: Self) {
        if other.worth > self.worth || other.worth == self.worth && other.vertex < self.vertex {
            *self = other;
        }
    }
}

/// Where a path may start, or where it may end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FreeEnd {
    /// At the corner, or along the edge of each string whose symbols are free.
    Edges([bool; 2]),
    /// At any vertex, as in a local alignment.
    Anywhere,
}

impl Default for FreeEnd {
    fn default() -> Self {
        Self::Edges([false; 2])
    }
}

impl FreeEnd {
    /// Whether symbols of A, or for axis 1 of B, may be left out.
    pub fn frees(self, axis: usize) -> bool {
        match self {
            Self::Edges(are_free) => are_free[axis],
            Self::Anywhere => true,
        }
    }
}

/// A search of the whole grid for a best end. All totals are under 2^62.
#[derive(Debug)]
pub struct EndSearch<'g> {
    /// Two strings that are not empty.
    pub strings: [&'g [Letter]; 2],
    /// What each prefix of each string spares.
    pub spared: [&'g [u64]; 2],
    /// The gains, the alphabet and the instruction set.
    pub kernels: Kernels<'g>,
    /// Where a path may start, and where it may end.
    pub ends: [FreeEnd; 2],
}

/// Some rows on their way across the grid.
struct EndStripe<'g, T: Lane, W: Lanes<T>> {
    column: GainColumn<'g, T, W>,
    first: usize,
    side: Vec<Vertex<T>>,
    corner: T,
    best: Finish,
}

/// Looks for the best end among all cells.
struct EndWatch<'l, T: Lane, W: Lanes<T>, const LIFTS: bool> {
    simd: W,

    /// The gain of starting in each column, on the first row.
    by_columns: &'l [T],
    column: usize,

    /// The best worth, and the last column that has beaten it, with its gains.
    best: T,
    found: Option<usize>,
    gains: Vec<W::Vector>,
}

impl<T: Lane, W: Lanes<T>, const LIFTS: bool> Watch<W::Vector> for EndWatch<'_, T, W, LIFTS> {
    /// The gain of starting in this column on the first row, and the best worths.
    type Seen = [W::Vector; 2];

    #[inline(always)]
    fn start(&self) -> Self::Seen {
        [self.simd.splat(self.by_columns[self.column]), self.simd.splat(T::default())]
    }

    #[inline(always)]
    fn cell(
        &self,
        [here, worths]: &mut Self::Seen,
        spared: W::Vector,
        gains: W::Vector,
    ) -> W::Vector {
        let start = self.simd.add(spared, *here);
        let lifted = self.simd.max(gains, start);
        *worths = self.simd.max(*worths, self.simd.sub(lifted, start));
        if LIFTS { lifted } else { gains }
    }

    #[inline(always)]
    fn finish(&mut self, [_, worths]: Self::Seen, gains: &[W::Vector]) {
        let worth = self.simd.last(self.simd.prefix_max(worths));
        if worth > self.best {
            (self.best, self.found) = (worth, Some(self.column));
            self.gains.copy_from_slice(gains);
        }
        self.column += 1;
    }
}

impl<'g> EndSearch<'g> {
    /// Fills the grid. `advance` is told of the rows that are done.
    pub fn best_end(&self, advance: Advance<'_>) -> Result<Finish, Stopped> {
        with_lanes!(self.kernels.isa, |simd| match self.lane_bytes() {
            2 => self.fill::<u16, _>(simd.1, advance),
            4 => self.fill::<u32, _>(simd.2, advance),
            _ => self.fill::<u64, _>(simd.3, advance),
        })
    }

    /// The memory that [`Self::best_end`] takes.
    pub fn bytes(&self) -> usize {
        let columns = self.strings[1].len();
        let profiles = self.stripes_at_once() * (self.kernels.letters.min(columns) + 8) * HEIGHT;
        (3 * columns + 2 * profiles) * self.lane_bytes()
    }

    fn lane_bytes(&self) -> usize {
        let [rows, columns] = self.strings.map(<[Letter]>::len);
        let pairs = (rows.min(columns) as u64 + 1) * self.kernels.gains.largest();
        match pairs + self.bias() + self.spared[0][rows] + self.spared[1][columns] {
            most if most <= u16::LIMIT => 2,
            most if most <= u32::LIMIT => 4,
            _ => 8,
        }
    }

    fn stripes_at_once(&self) -> usize {
        let threads = rayon::current_num_threads();
        if threads > 1 && self.strings[1].len() > WIDTH { 4 * threads } else { 1 }
    }

    fn bias(&self) -> u64 {
        BIAS * self.kernels.gains.opening()
    }

    /// A vertex of the first column, or of the first row.
    fn edge<T: Lane>(&self, axis: usize, at: usize) -> Vertex<T> {
        let is_free = at == 0 || self.ends[0].frees(axis);
        [T::cut(if is_free {
            self.bias() + self.spared[axis][at]
        } else {
            self.bias() - self.kernels.gains.opening()
        }); 2]
    }

    fn finish<T: Lane>(&self, vertex: [usize; 2], gain: T) -> Finish {
        Finish {
            vertex,
            worth: gain.get() as i64
                - (self.bias() + self.spared[0][vertex[0]] + self.spared[1][vertex[1]]) as i64,
        }
    }

    fn fill<T: Lane + Sync, W: Lanes<T>>(
        &self,
        simd: W,
        advance: Advance<'_>,
    ) -> Result<Finish, Stopped> {
        let ([a, b], end, batch) = (self.strings, self.ends[1], self.stripes_at_once());
        let mut top = Vec::from_iter((1..=b.len()).map(|at| self.edge::<T>(1, at)));
        let starts =
            Vec::from_iter(self.spared[1][1..].iter().map(|spared| T::cut(self.bias() + spared)));
        let mut best =
            Finish { vertex: [0; 2], worth: if end == FreeEnd::Anywhere { 0 } else { i64::MIN } };
        let stripe = |_| EndStripe {
            column: GainColumn::new(simd, self.kernels.gains, self.kernels.letters),
            first: 0,
            side: Vec::new(),
            corner: T::default(),

            best,
        };
        let mut stripes = Vec::from_iter((0..batch).map(stripe));
        if end.frees(0) {
            best.offer(self.finish([0, b.len()], top[b.len() - 1][0]));
        }
        for first in (0..a.len()).step_by(batch * HEIGHT) {
            stripes.truncate((a.len() - first).div_ceil(HEIGHT));
            for (stripe, first) in stripes.iter_mut().zip((first..).step_by(HEIGHT)) {
                let rows = first..a.len().min(first + HEIGHT);
                stripe.column.load(&a[rows.clone()]);
                let mut marks = Vec::new();
                stripe.column.deal(|row| T::cut(self.spared[0][first + row + 1]), &mut marks);
                stripe.column.marks = marks;
                stripe.side = rows.map(|row| self.edge(0, row + 1)).collect();
                (stripe.first, stripe.corner, stripe.best) = (first, self.edge(0, first)[0], best);
            }
            let mut tiles = Vec::from_iter((0..).step_by(WIDTH).zip(top.chunks_mut(WIDTH)));
            fill_tiles(&mut stripes, &mut tiles, |stripe, (from, top)| {
                let (columns, next) = (*from..*from + top.len(), top[top.len() - 1][0]);
                match self.ends {
                    [FreeEnd::Anywhere, _] => {
                        self.watch::<T, W, true>(stripe, *from, top, &starts[columns])
                    }
                    [_, FreeEnd::Anywhere] => {
                        self.watch::<T, W, false>(stripe, *from, top, &starts[columns])
                    }
                    _ => stripe.column.cross(
                        &b[columns],
                        stripe.corner,
                        [&mut stripe.side, top],
                        &mut (),
                    ),
                }
                stripe.corner = next;
                advance(0)
            })?;
            for stripe in &stripes {
                best.offer(stripe.best);
                for (row, vertex) in (stripe.first + 1..).zip(&stripe.side).filter(|_| end.frees(0))
                {
                    best.offer(self.finish([row, b.len()], vertex[0]));
                }
                advance(stripe.side.len() as u64)?;
            }
        }
        top.insert(0, self.edge(0, a.len()));
        for (column, vertex) in top.iter().enumerate().skip(if end.frees(1) { 0 } else { b.len() })
        {
            best.offer(self.finish([a.len(), column], vertex[0]));
        }
        Ok(best)
    }

    /// Crosses a tile, and looks at each cell. If it `LIFTS`, a path may start at any.
    fn watch<T: Lane, W: Lanes<T>, const LIFTS: bool>(
        &self,
        stripe: &mut EndStripe<'g, T, W>,
        from: usize,
        top: &mut [Vertex<T>],
        starts: &[T],
    ) {
        let EndStripe { column, first, side, corner, best } = stripe;
        let simd = column.simd;
        let mut watch = EndWatch::<T, W, LIFTS> {
            simd,

            by_columns: starts,
            column: 0,

            best: T::cut(best.worth as u64),
            found: None,
            gains: column.marks.clone(),
        };
        column.cross(&self.strings[1][from..from + top.len()], *corner, [side, top], &mut watch);
        if let Some(at) = watch.found {
            column.collect(&watch.gains, |row, gain| {
                best.offer(self.finish([*first + row + 1, from + at + 1], gain))
            });
        }
    }
}
