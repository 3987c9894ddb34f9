//! Where a best path ends, if it may leave symbols out. That takes whole gains, and every cell.
//!
//! Leaving a symbol out *spares* its gap. So a free start gains what the symbols before it spare, and ends are
//! compared by their gains less that.

use dist_tables::{Gains, Letter};

use super::column::{GainColumn, Vertex, Watch};
use crate::budget::{Budget, wavefront};
use crate::kernel::simd::{Isa, Lane, Lanes, with_lanes};
use crate::terms::{Error, Leeway};

const HEIGHT: usize = 512;

/// The columns of a tile.
const WIDTH: usize = 8192;

/// Gains count from so many openings, which keeps every sum above zero.
const BIAS: u64 = 4;

/// The end of a path, and its gain less what the symbols before that spare.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finish {
    pub(crate) vertex: [usize; 2],
    pub(crate) worth: i64,
}

impl Finish {
    /// Takes a better end, or an earlier one that is as good.
    fn offer(&mut self, other: Self) {
        if other.worth > self.worth || other.worth == self.worth && other.vertex < self.vertex {
            *self = other;
        }
    }
}

struct Grid<'g> {
    strings: [&'g [Letter]; 2],
    /// What each prefix of each string spares.
    spared: [&'g [u64]; 2],
    gains: &'g Gains,
    letters: usize,
    leeways: [Leeway; 2],
    budget: &'g Budget,
}

/// A best end. Neither string is empty, and all totals are under 2^62.
pub(crate) fn best_end(
    strings: [&[Letter]; 2],
    spared: [&[u64]; 2],
    leeways: [Leeway; 2],
    (gains, letters, isa): (&Gains, usize, Isa),
    budget: &Budget,
) -> Result<Finish, Error> {
    let grid = Grid { strings, spared, gains, letters, leeways, budget };
    let pairs = strings[0].len().min(strings[1].len()) as u64 + 1;
    let most = pairs * gains.largest()
        + BIAS * gains.opening()
        + spared[0][strings[0].len()]
        + spared[1][strings[1].len()];
    budget.used_kernel("affine striped");
    with_lanes!(isa, |simd| match most {
        ..=<u16 as Lane>::LIMIT => grid.fill::<u16, _>(simd.1),
        _ if most <= u32::LIMIT => grid.fill::<u32, _>(simd.2),
        _ => grid.fill::<u64, _>(simd.3),
    })
}

/// Some rows on their way across the grid.
struct Stripe<'g, T: Lane, W: Lanes<T>> {
    column: GainColumn<'g, T, W>,
    first: usize,
    side: Vec<Vertex<T>>,
    corner: T,
    best: Finish,
}

/// Looks for the best end among all cells.
struct Lookout<'l, T: Lane, W: Lanes<T>, const LIFTS: bool> {
    simd: W,

    /// The gain of starting in each column, on the first row.
    by_columns: &'l [T],
    column: usize,

    /// The best worth, and the last column that has beaten it, with its gains.
    best: T,
    found: Option<usize>,
    gains: Vec<W::Vector>,
}

impl<T: Lane, W: Lanes<T>, const LIFTS: bool> Watch<W::Vector> for Lookout<'_, T, W, LIFTS> {
    /// The gain of starting in this column on the first row, and the best worths.
    type Glance = [W::Vector; 2];

    #[inline(always)]
    fn start(&self) -> Self::Glance {
        [self.simd.splat(self.by_columns[self.column]), self.simd.splat(T::default())]
    }

    #[inline(always)]
    fn cell(
        &self,
        [here, worths]: &mut Self::Glance,
        spared: W::Vector,
        gains: W::Vector,
    ) -> W::Vector {
        let start = self.simd.add(spared, *here);
        let lifted = self.simd.max(gains, start);
        *worths = self.simd.max(*worths, self.simd.sub(lifted, start));
        if LIFTS { lifted } else { gains }
    }

    #[inline(always)]
    fn finish(&mut self, [_, worths]: Self::Glance, gains: &[W::Vector]) {
        let worth = self.simd.last(self.simd.prefix_max(worths));
        if worth > self.best {
            (self.best, self.found) = (worth, Some(self.column));
            self.gains.copy_from_slice(gains);
        }
        self.column += 1;
    }
}

impl<'g> Grid<'g> {
    fn bias(&self) -> u64 {
        BIAS * self.gains.opening()
    }

    /// A vertex of the first column, or of the first row.
    fn edge<T: Lane>(&self, axis: usize, at: usize) -> Vertex<T> {
        let is_free = at == 0 || self.leeways[0].frees(axis);
        [T::cut(if is_free {
            self.bias() + self.spared[axis][at]
        } else {
            self.bias() - self.gains.opening()
        }); 2]
    }

    fn finish<T: Lane>(&self, vertex: [usize; 2], gain: T) -> Finish {
        Finish {
            vertex,
            worth: gain.get() as i64
                - (self.bias() + self.spared[0][vertex[0]] + self.spared[1][vertex[1]]) as i64,
        }
    }

    fn fill<T: Lane + Sync, W: Lanes<T>>(&self, simd: W) -> Result<Finish, Error> {
        let ([a, b], budget, end) = (self.strings, self.budget, self.leeways[1]);
        let batch = if rayon::current_num_threads() > 1 && b.len() > WIDTH {
            4 * rayon::current_num_threads()
        } else {
            1
        };
        let profiles = batch * (self.letters.min(b.len()) + 8) * HEIGHT;
        let _held = budget
            .hold("a row of the grid", ((3 * b.len() + 2 * profiles) * size_of::<T>()) as u128)?;
        let mut top = Vec::from_iter((1..=b.len()).map(|at| self.edge::<T>(1, at)));
        let starts =
            Vec::from_iter(self.spared[1][1..].iter().map(|spared| T::cut(self.bias() + spared)));
        let mut best =
            Finish { vertex: [0; 2], worth: if end == Leeway::Anywhere { 0 } else { i64::MIN } };
        let stripe = |_| Stripe {
            column: GainColumn::new(simd, self.gains, self.letters),
            first: 0,
            side: Vec::new(),
            corner: T::default(),

            best,
        };
        let mut stripes = Vec::from_iter((0..batch).map(stripe));
        if end.frees(0) {
            best.offer(self.finish([0, b.len()], top[b.len() - 1][0]));
        }
        budget.phase("find the ends", a.len() as u64);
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
            wavefront(&mut stripes, &mut tiles, |stripe, (from, top)| {
                let (columns, next) = (*from..*from + top.len(), top[top.len() - 1][0]);
                match self.leeways {
                    [Leeway::Anywhere, _] => {
                        self.watch::<T, W, true>(stripe, *from, top, &starts[columns])
                    }
                    [_, Leeway::Anywhere] => {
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
                budget.advance(0)
            })?;
            for stripe in &stripes {
                best.offer(stripe.best);
                for (row, vertex) in (stripe.first + 1..).zip(&stripe.side).filter(|_| end.frees(0))
                {
                    best.offer(self.finish([row, b.len()], vertex[0]));
                }
                budget.add("cells", (stripe.side.len() * b.len()) as u64);
                budget.advance(stripe.side.len() as u64)?;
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
        stripe: &mut Stripe<'g, T, W>,
        from: usize,
        top: &mut [Vertex<T>],
        starts: &[T],
    ) {
        let Stripe { column, first, side, corner, best } = stripe;
        let simd = column.simd;
        let mut lookout = Lookout::<T, W, LIFTS> {
            simd,

            by_columns: starts,
            column: 0,

            best: T::cut(best.worth as u64),
            found: None,
            gains: column.marks.clone(),
        };
        column.cross(&self.strings[1][from..from + top.len()], *corner, [side, top], &mut lookout);
        if let Some(at) = lookout.found {
            column.collect(&lookout.gains, |row, gain| {
                best.offer(self.finish([*first + row + 1, from + at + 1], gain))
            });
        }
    }
}
