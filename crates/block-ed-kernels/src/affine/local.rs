//! The striped kernel for stripes in which a path may start or end at any vertex (Smith and Waterman, 1981).
//!
//! Leaving a letter out *spares* its gap. A vertex's *score* is its gain less what the letters before it spare, so
//! a path starts with a score of 0.

use std::marker::PhantomData;

use dist_tables::isa::Isa;
use dist_tables::{Gains, Letter};

use super::column::Watch;
use super::striped::{AffineStriped, BIAS, HEIGHT, width};
use crate::simd::{Lane, Lanes, MOST_LANES, with_lanes};
use crate::step::PackedStep;

/// With a larger alphabet, the profile is dropped after each tile.
const MOST_PROFILED: usize = 1 << 12;

/// Where a path ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct End {
    /// Its row and its column.
    pub vertex: [usize; 2],
    /// The path's score.
    pub score: i64,
}

/// What a stripe is told and what it tells, as it moves to the right.
#[derive(Clone, Debug)]
pub struct LocalTerms {
    /// Its first corner, with the score of the peak there.
    pub corner: End,
    /// Whether a path may start at each vertex. The scores of the peaks on its sides are then at least 0.
    pub has_starts: bool,
    /// No end with a lower score is reported.
    pub floor: i64,
    /// Whether each end raises the floor to its own score.
    pub is_best: bool,
    /// For each column that reaches the floor, the first of its best vertices.
    pub ends: Vec<End>,
}

/// A [`Kernel`](crate::Kernel) that looks at every cell.
pub trait LocalKernel<S>: Send {
    /// The most rows in a stripe.
    fn height(&self) -> usize;

    /// Makes `rows` the stripe. `spares` has what each letter spares, or one figure for all.
    fn load(&mut self, rows: &[Letter], spares: &[i64]);

    /// Crosses `columns`. `left` becomes the right side, and `top` the bottom.
    fn sweep(
        &mut self,
        columns: &[Letter],
        spares: &[i64],
        sides: [&mut [S]; 2],
        terms: &mut LocalTerms,
    );
}

pub(crate) fn local_kernel<S: PackedStep>(
    gains: &Gains,
    letters: usize,
    isa: Isa,
) -> Option<Box<dyn LocalKernel<S> + '_>> {
    with_lanes!(isa, |simd| {
        // Linear gains that need more than a byte never fit 16 bits.
        let narrow = if const { S::IS_AFFINE || size_of::<S>() == 1 } {
            Local::<u16, _>::boxed(simd.1, gains, letters)
        } else {
            None
        };
        match narrow {
            // Steps of a byte always fit 32 bits, so only wider ones get a copy with 64.
            None if const { size_of::<S>() > 4 } => Local::<u64, _>::boxed(simd.3, gains, letters),
            None => Local::<u32, _>::boxed(simd.2, gains, letters),
            some => some,
        }
    })
}

struct Local<'a, T: Lane, W: Lanes<T>> {
    striped: AffineStriped<'a, T, W>,
    /// The most that a stripe's rows can spare. A row's mark is this less what the rows up to it spare.
    room: i64,
    rows: Vec<Letter>,
    is_profiled: bool,
    marks: Vec<T>,
}

fn spare(spares: &[i64], letter: Letter) -> i64 {
    spares[letter.index().min(spares.len() - 1)]
}

impl<'a, T: Lane, W: Lanes<T>> Local<'a, T, W> {
    fn boxed<S: PackedStep>(
        simd: W,
        gains: &'a Gains,
        letters: usize,
    ) -> Option<Box<dyn LocalKernel<S> + 'a>> {
        Some(Box::new(Self {
            striped: AffineStriped::new(simd, gains, letters, width::<T>(gains, HEIGHT)?),
            room: (HEIGHT * gains.largest()) as i64,
            rows: Vec::new(),
            is_profiled: letters <= MOST_PROFILED,
            marks: Vec::new(),
        }))
    }
}

impl<S: PackedStep, T: Lane, W: Lanes<T>> LocalKernel<S> for Local<'_, T, W> {
    fn height(&self) -> usize {
        HEIGHT as usize
    }

    fn load(&mut self, rows: &[Letter], spares: &[i64]) {
        let (column, mut mark) = (&mut self.striped.column, self.room);
        column.load(rows);
        rows.clone_into(&mut self.rows);
        self.marks.clear();
        self.marks.extend(rows.iter().map(|&row| {
            mark -= spare(spares, row);
            T::cut(mark as u64)
        }));
        let mut marks = std::mem::take(&mut column.marks);
        column.deal(|row| self.marks[row], &mut marks);
        column.marks = marks;
    }

    fn sweep(
        &mut self,
        columns: &[Letter],
        spares: &[i64],
        [left, top]: [&mut [S]; 2],
        terms: &mut LocalTerms,
    ) {
        let width = self.striped.width;
        for (columns, top) in columns.chunks(width).zip(top.chunks_mut(width)) {
            let rise = S::total(top) as i64;
            let first_zero = self.room + (BIAS + 1) * self.striped.opening - terms.corner.score;
            let (simd, rows) = (self.striped.column.simd, self.rows.len());
            let zero = first_zero + spare(spares, columns[0]);
            let mut watch =
                EndWatch { simd, rows, columns, spares, at: 0, zero, terms, lane: PhantomData };
            self.striped.cross_tile(columns, [left, top], &mut watch);
            terms.corner.score += rise - (watch.zero - first_zero);
            terms.corner.vertex[1] += columns.len();
            if !self.is_profiled {
                self.striped.column.load(&self.rows);
            }
        }
    }
}

struct EndWatch<'w, T: Lane, W: Lanes<T>> {
    simd: W,
    rows: usize,
    columns: &'w [Letter],
    spares: &'w [i64],
    at: usize,
    /// The marked gain that stands for a score of 0 in the current column.
    zero: i64,
    terms: &'w mut LocalTerms,
    lane: PhantomData<T>,
}

impl<T: Lane, W: Lanes<T>> Watch<W::Vector> for EndWatch<'_, T, W> {
    /// The marked gain of a start, and the best marked gains.
    type Seen = [W::Vector; 2];

    #[inline(always)]
    fn start(&self) -> Self::Seen {
        let start = if self.terms.has_starts { self.zero.max(0) } else { 0 };
        [self.simd.splat(T::cut(start as u64)), self.simd.splat(T::default())]
    }

    #[inline(always)]
    fn cell(&self, [start, best]: &mut Self::Seen, mark: W::Vector, gains: W::Vector) -> W::Vector {
        let marked = self.simd.max(self.simd.add(gains, mark), *start);
        *best = self.simd.max(*best, marked);
        self.simd.sub(marked, mark)
    }

    #[inline(always)]
    fn finish(&mut self, [_, best]: Self::Seen, marks: &[W::Vector], gains: &[W::Vector]) {
        let simd = self.simd;
        let best = simd.last(simd.prefix_max(best));
        let score = best.get() as i64 - self.zero;
        self.at += 1;
        self.zero += self.columns.get(self.at).map_or(0, |&next| spare(self.spares, next));
        if score < self.terms.floor {
            return;
        }
        // In each lane, how many rows from its first best one to its end.
        let (mut found, best) = (simd.splat(T::default()), simd.splat(best));
        for (count, (&mark, &gains)) in (1..).zip(marks.iter().zip(gains).rev()) {
            found = simd.if_equal(simd.add(gains, mark), best, simd.splat(T::cut(count)), found);
        }
        let mut counts = [T::default(); MOST_LANES];
        simd.store(found, &mut counts);
        let lane = counts.iter().position(|&count| count != T::default()).unwrap_or(0);
        let row = ((lane + 1) * gains.len() - counts[lane].get() as usize + 1).min(self.rows);
        let [top, first] = self.terms.corner.vertex;
        if self.terms.is_best && score > self.terms.floor {
            self.terms.floor = score;
            self.terms.ends.clear();
        }
        self.terms.ends.push(End { vertex: [top + row, first + self.at], score });
    }
}
