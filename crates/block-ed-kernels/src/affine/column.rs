//! A whole column of a stripe, for any matrix, with a run of rows in each lane and whole gains in them.
//!
//! As in the linear striped kernel, each lane takes its own running maximum, and one prefix maximum gives each
//! its carry. No gain may be less than two openings.

use dist_tables::{Gains, Letter};

use crate::lanes::Profile;
use crate::simd::{Lane, Lanes, MOST_LANES};

/// The best gain at a vertex of a side, and the best from which a gap can cross the side there.
pub(crate) type Vertex<T> = [T; 2];

/// Sees the best gains of cells that do not end in a deletion, and may raise them.
pub(crate) trait Watch<V> {
    /// What it keeps in registers down a column.
    type Seen: Copy;

    fn start(&self) -> Self::Seen;

    /// `own` has the marks of these rows.
    fn cell(&self, seen: &mut Self::Seen, own: V, gains: V) -> V;

    /// Hears that a column is done. Some of its gains may lack a deletion.
    fn finish(&mut self, seen: Self::Seen, marks: &[V], gains: &[V]);
}

impl<V> Watch<V> for () {
    type Seen = ();

    fn start(&self) {}

    #[inline(always)]
    fn cell(&self, (): &mut (), _: V, gains: V) -> V {
        gains
    }

    fn finish(&mut self, (): (), _: &[V], _: &[V]) {}
}

pub(crate) struct GainColumn<'a, T: Lane, W: Lanes<T>> {
    pub(crate) simd: W,
    opening: u64,
    profile: Profile<'a, T, W>,
    rows: usize,
    best: Vec<W::Vector>,
    /// What an insertion brings to the next column.
    inserted: Vec<W::Vector>,
    /// A value for each row, which a watch is shown.
    pub(crate) marks: Vec<W::Vector>,
    scratch: Vec<T>,
}

impl<'a, T: Lane, W: Lanes<T>> GainColumn<'a, T, W> {
    pub(crate) fn new(simd: W, gains: &'a Gains, letters: usize) -> Self {
        let (rows, best, inserted, marks, scratch) = Default::default();
        Self {
            simd,
            opening: gains.opening(),
            profile: Profile::new(gains, letters),
            rows,
            best,
            inserted,
            marks,
            scratch,
        }
    }

    pub(crate) fn load(&mut self, rows: &[Letter]) {
        let (simd, profile) = (self.simd, &mut self.profile);
        simd.enter(
            #[inline(always)]
            || profile.load(simd, rows),
        );
        self.rows = rows.len();
        self.marks.resize(self.profile.depth(), simd.splat(T::default()));
    }

    /// Deals a value for each row out to the lanes. Padding repeats the last.
    pub(crate) fn deal(&mut self, value: impl Fn(usize) -> T, vectors: &mut Vec<W::Vector>) {
        let depth = self.profile.depth();
        self.scratch.resize(depth * W::LANES, T::default());
        for (row, lanes) in self.scratch.chunks_exact_mut(W::LANES).enumerate() {
            for (lane, own) in lanes.iter_mut().enumerate() {
                *own = value((lane * depth + row).min(self.rows - 1));
            }
        }
        vectors.clear();
        vectors.extend(self.scratch.chunks_exact(W::LANES).map(|lanes| self.simd.load(lanes)));
    }

    /// The inverse.
    pub(crate) fn collect(&self, vectors: &[W::Vector], mut take: impl FnMut(usize, T)) {
        let mut lanes = [T::default(); MOST_LANES];
        for (row, &vector) in vectors.iter().enumerate() {
            self.simd.store(vector, &mut lanes);
            (row..self.rows)
                .step_by(vectors.len())
                .zip(lanes)
                .for_each(|(row, value)| take(row, value));
        }
    }

    /// Crosses `columns` from a first corner with this gain. `left` becomes the right side, and `top` the bottom.
    pub(crate) fn cross(
        &mut self,
        columns: &[Letter],
        corner: T,
        [left, top]: [&mut [Vertex<T>]; 2],
        watch: &mut impl Watch<W::Vector>,
    ) {
        let (mut best, mut inserted) =
            (std::mem::take(&mut self.best), std::mem::take(&mut self.inserted));
        let (simd, opening, depth) = (self.simd, self.opening, self.profile.depth());
        self.deal(|row| left[row][0], &mut best);
        self.deal(|row| T::cut(left[row][1].get() - opening), &mut inserted);
        let (profile, marks, last) =
            (&mut self.profile, &self.marks, [(self.rows - 1) % depth, (self.rows - 1) / depth]);
        simd.enter(
            #[inline(always)]
            || {
                let (best, inserted, marks, mut corner) =
                    (&mut best[..depth], &mut inserted[..depth], &marks[..depth], corner);
                let (open, mut carry) = (simd.splat(T::cut(opening)), simd.splat(T::default()));
                for (&letter, vertex) in columns.iter().zip(top) {
                    let mut diagonal =
                        simd.shift_up(simd.max(best[depth - 1], carry), simd.splat(corner));
                    let (mut deleted, mut seen) = (simd.splat(T::default()), watch.start());
                    let cells =
                        best.iter_mut().zip(inserted.iter_mut()).zip(profile.of(simd, letter));
                    for (((cell, inserted), &gain), &mark) in cells.zip(marks) {
                        let left = simd.max(*cell, carry);
                        let sideways = simd.max(*inserted, simd.sub(left, open));
                        let level = watch.cell(
                            &mut seen,
                            mark,
                            simd.max(simd.add(diagonal, gain), sideways),
                        );
                        (*cell, *inserted, diagonal) = (simd.max(level, deleted), sideways, left);
                        deleted = simd.max(deleted, simd.sub(level, open));
                    }
                    watch.finish(seen, marks, best);
                    carry = simd.prefix_max(
                        simd.shift_up(deleted, simd.splat(T::cut(vertex[1].get() - opening))),
                    );
                    corner = vertex[0];
                    *vertex = [
                        simd.lane(simd.max(best[last[0]], carry), last[1]),
                        T::cut(simd.last(simd.max(carry, deleted)).get() + opening),
                    ];
                }
                for (cell, inserted) in best.iter_mut().zip(inserted) {
                    *cell = simd.max(*cell, carry);
                    *inserted = simd.max(simd.add(*inserted, open), *cell);
                }
            },
        );
        self.collect(&best, |row, gain| left[row][0] = gain);
        self.collect(&inserted, |row, gain| left[row][1] = gain);
        (self.best, self.inserted) = (best, inserted);
    }
}
