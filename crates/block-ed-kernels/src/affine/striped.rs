//! The affine kernel for any matrix. Its lanes hold gains from the first corner of each tile.

use dist_tables::{Gains, Letter};

use super::column::{GainColumn, Vertex, Watch};
use crate::kernel::Kernel;
use crate::simd::{Lane, Lanes};
use crate::step::{AffineDifferences, PackedStep};

pub(super) const HEIGHT: u64 = 512;

/// The fewest and the most columns of a tile.
const WIDTHS: [u64; 2] = [256, 4096];

/// The first corner's heights count from so many openings, which keeps every sum above zero.
pub(super) const BIAS: i64 = 4;

/// The width of tiles whose gains fit `T` with room for so many `more` steps, if a useful one does.
pub(crate) fn width<T: Lane>(gains: &Gains, more: u64) -> Option<usize> {
    let room = T::LIMIT.checked_sub(gains.opening().checked_mul(BIAS as u64 + 1)?)?;
    let width = (room / gains.largest().max(1)).saturating_sub(HEIGHT + 1 + more).min(WIDTHS[1]);
    (width >= WIDTHS[0]).then_some(width as usize)
}

pub(crate) struct AffineStriped<'a, T: Lane, W: Lanes<T>> {
    pub(super) column: GainColumn<'a, T, W>,
    pub(super) opening: i64,
    pub(super) width: usize,
    sides: [Vec<Vertex<T>>; 2],
}

impl<'a, T: Lane, W: Lanes<T>> AffineStriped<'a, T, W> {
    /// `width` is at most what [`width`] gives.
    pub(crate) fn new(simd: W, gains: &'a Gains, letters: usize, width: usize) -> Self {
        Self {
            column: GainColumn::new(simd, gains, letters),
            opening: gains.opening() as i64,
            width,
            sides: Default::default(),
        }
    }

    /// Crosses a tile that is no wider than its `width`.
    pub(super) fn cross_tile<S: PackedStep>(
        &mut self,
        columns: &[Letter],
        [left, top]: [&mut [S]; 2],
        watch: &mut impl Watch<W::Vector>,
    ) {
        let corner = T::cut((BIAS * self.opening + top[0].unpack(self.opening).before) as u64);
        let [lowest, right] = [(0, &*left), (1, &*top)].map(|(axis, side)| {
            [self.set(axis, side), side[side.len() - 1].unpack(self.opening).after]
        });
        self.column.cross(columns, corner, self.sides.each_mut().map(Vec::as_mut_slice), watch);
        self.get(0, left, right);
        self.get(1, top, lowest);
    }

    /// Takes in a side, and returns the base of its last vertex.
    fn set<S: PackedStep>(&mut self, axis: usize, side: &[S]) -> i64 {
        let (opening, mut base) = (self.opening, BIAS * self.opening);
        self.sides[axis].resize(side.len(), Default::default());
        for (vertex, step) in self.sides[axis].iter_mut().zip(side) {
            let differences = step.unpack(opening);
            base += differences.rise;
            *vertex =
                [differences.after, differences.gap].map(|height| T::cut((base + height) as u64));
        }
        base
    }

    /// The inverse, from a first vertex with this base and this height.
    fn get<S: PackedStep>(&self, axis: usize, side: &mut [S], [mut base, mut height]: [i64; 2]) {
        for (vertex, step) in self.sides[axis].iter().zip(side) {
            let [best, gap] = vertex.map(|gain| gain.get() as i64);
            let next = base.max(gap - self.opening);
            let before = if axis == 1 { height } else { best - next };
            *step = S::pack(
                AffineDifferences {
                    rise: next - base,
                    before,
                    after: best - next,
                    gap: gap - next,
                },
                self.opening,
            );
            (base, height) = (next, best - next);
        }
    }
}

impl<S: PackedStep, T: Lane, W: Lanes<T>> Kernel<S> for AffineStriped<'_, T, W> {
    fn name(&self) -> &'static str {
        "affine striped"
    }

    fn height(&self) -> usize {
        HEIGHT as usize
    }

    fn load(&mut self, rows: &[Letter]) {
        self.column.load(rows);
    }

    fn sweep(&mut self, columns: &[Letter], left: &mut [S], top: &mut [S]) {
        for (columns, top) in columns.chunks(self.width).zip(top.chunks_mut(self.width)) {
            self.cross_tile(columns, [left, top], &mut ());
        }
    }
}
