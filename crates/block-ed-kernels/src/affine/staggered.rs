//! The affine kernel that keeps differences in its lanes, after Suzuki and Kasahara. It is laid out as the
//! linear one is.
//!
//! All of a cell's inputs count from the best gain at its first corner: the steps down and across, and what
//! an insertion and a deletion bring. They have signs, and lie within three openings below 0 and two above ν.
//!
//! ```text
//!   level = max(gain, inserted)     best = max(level, deleted)
//!   down' = best - across           inserted' = max(inserted, best - opening) - across
//!   across' = best - down           deleted' = max(deleted, level - opening) - down
//! ```
//!
//! A row of padding takes `across` as its level, and a column of padding takes `down` as its best. Either
//! then passes its inputs on.

use dist_tables::{Gains, Letter};

use crate::kernel::Kernel;
use crate::lanes::{DEPTH, Pairing, Slab, collect, deal};
use crate::simd::{Lane, Lanes};
use crate::step::{AffineDifferences, PackedStep};

/// Columns coded at a time, to stay in the first-level cache.
const COLUMNS: usize = 4096;

/// A stripe has this many parts, which share the price of turning steps into differences.
const PARTS: usize = 4;

/// Whether lanes of `T` cannot overflow.
pub(crate) fn fits<T: Lane>(gains: &Gains) -> bool {
    gains.largest().max(gains.opening()) + 2 * gains.opening() <= T::LIMIT / 2
}

/// The steps of the best gain along a side, and what a gap across it brings.
struct Differences<T> {
    steps: Vec<T>,
    gaps: Vec<T>,
}

impl<T: Lane> Differences<T> {
    fn new(len: usize) -> Self {
        Self { steps: vec![T::default(); len], gaps: vec![T::default(); len] }
    }

    /// Puts a side in from `at` on. Its first vertex has this height.
    #[inline(always)]
    fn set<S: PackedStep>(&mut self, at: usize, side: &[S], mut height: i64, opening: i64) {
        for ((step, gap), differences) in
            self.steps[at..].iter_mut().zip(&mut self.gaps[at..]).zip(side)
        {
            let differences = differences.unpack(opening);
            *step = T::cut((differences.rise + differences.after - height) as u64);
            *gap = T::cut((differences.rise + differences.gap - opening - height) as u64);
            height = differences.after;
        }
    }

    /// The inverse. Returns the height of the last vertex.
    #[inline(always)]
    fn get<S: PackedStep, const IS_ROW: bool>(
        &self,
        at: usize,
        side: &mut [S],
        mut height: i64,
        opening: i64,
    ) -> i64 {
        for ((step, gap), differences) in self.steps[at..].iter().zip(&self.gaps[at..]).zip(side) {
            let (step, gap) = (step.signed(), gap.signed());
            let (rise, after) = ((height + gap).max(0), (height + step).min(step - gap));
            let before = if IS_ROW { height } else { after };
            *differences = S::pack(
                AffineDifferences { rise, before, after, gap: height + gap + opening - rise },
                opening,
            );
            height = after;
        }
        height
    }
}

pub(crate) struct AffineStaggered<T: Lane, W: Lanes<T>, P> {
    simd: W,
    pairing: P,
    opening: i64,
    /// For as many rows as are swept at once: how many they are, and their codes.
    parts: Vec<(usize, Slab<W::Vector>)>,
    side: Differences<T>,
    /// These three have a value for each column, after `LAG` of padding.
    codes: Vec<T>,
    top: Differences<T>,
    /// All ones, and 0 in the padding.
    inside: Vec<T>,
}

/// Evaluates `$body` with `$depth` as the rows in each lane.
macro_rules! with_depth {
    ($rows:expr, |$depth:ident| $body:expr) => {
        match $rows.div_ceil(2 * W::LANES) {
            1 => {
                const $depth: usize = 1;
                $body
            }
            2 => {
                const $depth: usize = 2;
                $body
            }
            _ => {
                const $depth: usize = DEPTH;
                $body
            }
        }
    };
}

impl<T: Lane, W: Lanes<T>, P: Pairing<T>> AffineStaggered<T, W, P> {
    const LAG: usize = 2 * W::LANES - 1;
    const PART: usize = 2 * DEPTH * W::LANES;

    pub(crate) fn new(simd: W, pairing: P, opening: u64) -> Self {
        let columns = COLUMNS + 3 * (Self::LAG + 1);
        Self {
            simd,
            pairing,
            opening: opening as i64,
            parts: Vec::new(),
            side: Differences::new(PARTS * Self::PART),
            codes: vec![T::default(); columns],
            top: Differences::new(columns),
            inside: vec![T::default(); columns],
        }
    }

    /// Crosses `width` coded columns with a part that has `D` rows in each lane.
    fn sweep_part<const D: usize>(&mut self, part: usize, width: usize) {
        let Self { simd, pairing, opening, parts, side, codes, top, inside } = self;
        let (simd, rule, (rows, row_codes)) = (*simd, pairing.rule(), &parts[part]);
        let (ticks, span) = (width + Self::LAG, Self::LAG + W::LANES);
        let [downs, insertions] =
            [&mut side.steps, &mut side.gaps].map(|all| &mut all[part * Self::PART..]);
        simd.enter(
            #[inline(always)]
            move || {
                let (zero, padding) = (simd.splat(T::default()), simd.splat(T::cut(u64::MAX)));
                let (rule, floor, opening) =
                    (rule, simd.splat(pairing.floor()), simd.splat(T::cut(*opening as u64)));
                let (codes, inside) = (&codes[..ticks + span], &inside[..ticks + span]);
                let (steps, gaps) = (&mut top.steps[..ticks + span], &mut top.gaps[..ticks + span]);
                steps[ticks..].fill(T::default());
                let (mut down, mut inserted) =
                    (deal::<T, W, D>(simd, downs), deal::<T, W, D>(simd, insertions));
                let (mut across, mut deleted) = ([zero; 2], [zero; 2]);
                macro_rules! run {
                    ($times:expr, $padded:literal) => {
                        for time in $times {
                            let (steps, gaps) =
                                (&mut steps[time..time + span], &mut gaps[time..time + span]);
                            let (codes, inside) =
                                (&codes[time..time + span], &inside[time..time + span]);
                            across = [
                                simd.shift_down(across[0], across[1]),
                                simd.shift_down(across[1], simd.load(&steps[Self::LAG..])),
                            ];
                            deleted = [
                                simd.shift_down(deleted[0], deleted[1]),
                                simd.shift_down(deleted[1], simd.load(&gaps[Self::LAG..])),
                            ];
                            for row in 0..D {
                                for half in 0..2 {
                                    let (at, code) = (half * W::LANES, row_codes[row][half]);
                                    let gain =
                                        P::gains(simd, &rule, code, floor, simd.load(&codes[at..]));
                                    let (left, above) = (down[row][half], across[half]);
                                    let mut level = simd.signed_max(gain, inserted[row][half]);
                                    if $padded {
                                        level = simd.if_equal(code, padding, above, level);
                                    }
                                    let mut best = simd.signed_max(level, deleted[half]);
                                    if $padded {
                                        best = simd.if_equal(
                                            simd.load(&inside[at..]),
                                            zero,
                                            left,
                                            best,
                                        );
                                    }
                                    let sideways = simd
                                        .signed_max(inserted[row][half], simd.sub(best, opening));
                                    let downwards =
                                        simd.signed_max(deleted[half], simd.sub(level, opening));
                                    (down[row][half], inserted[row][half]) =
                                        (simd.sub(best, above), simd.sub(sideways, above));
                                    (across[half], deleted[half]) =
                                        (simd.sub(best, left), simd.sub(downwards, left));
                                }
                            }
                            (steps[0], gaps[0]) =
                                (simd.lane(across[0], 0), simd.lane(deleted[0], 0));
                        }
                    };
                }
                let plain = Self::LAG..if *rows == 2 * D * W::LANES {
                    width.max(Self::LAG)
                } else {
                    Self::LAG
                };
                for (padded, plain) in [(0..plain.start, plain.clone()), (plain.end..ticks, 0..0)] {
                    run!(padded, true);
                    run!(plain, false);
                }
                collect::<T, W, D>(simd, down, downs);
                collect::<T, W, D>(simd, inserted, insertions);
            },
        );
    }
}

impl<S: PackedStep, T: Lane, W: Lanes<T>, P: Pairing<T>> Kernel<S> for AffineStaggered<T, W, P> {
    fn name(&self) -> &'static str {
        "affine staggered"
    }

    fn height(&self) -> usize {
        (PARTS * Self::PART).min(self.pairing.most_rows())
    }

    fn load(&mut self, rows: &[Letter]) {
        let Self { simd, pairing, parts, codes, .. } = self;
        pairing.load(rows);
        parts.clear();
        simd.enter(
            #[inline(always)]
            || {
                for rows in rows.chunks(Self::PART) {
                    codes[..Self::PART].fill(T::cut(u64::MAX));
                    pairing.code_rows(rows, codes);
                    parts.push((
                        rows.len(),
                        with_depth!(rows.len(), |D| deal::<T, W, D>(*simd, codes)),
                    ));
                }
            },
        );
    }

    fn sweep(&mut self, columns: &[Letter], left: &mut [S], top: &mut [S]) {
        let (opening, Some(first), Some(last), Some(lowest)) =
            (self.opening, top.first(), top.last(), left.last())
        else {
            return;
        };
        let (mut above, mut below, right) = (
            first.unpack(opening).before,
            lowest.unpack(opening).after,
            last.unpack(opening).after,
        );
        self.side.set(0, left, above, opening);
        self.side.steps[left.len()..left.len().next_multiple_of(Self::PART)].fill(T::default());
        for (columns, top) in columns.chunks(COLUMNS).zip(top.chunks_mut(COLUMNS)) {
            let (simd, end) = (self.simd, Self::LAG + columns.len());
            simd.enter(
                #[inline(always)]
                || {
                    self.top.set(Self::LAG, top, above, opening);
                    self.pairing.code_columns(columns, &mut self.codes[Self::LAG..]);
                    self.inside[Self::LAG..end].fill(T::cut(u64::MAX));
                    self.inside[end..][..Self::LAG].fill(T::default());
                },
            );
            above = top[top.len() - 1].unpack(opening).after;
            for part in 0..self.parts.len() {
                with_depth!(self.parts[part].0, |D| self.sweep_part::<D>(part, columns.len()));
            }
            below = self.top.get::<S, true>(Self::LAG, top, below, opening);
        }
        self.side.get::<S, false>(0, left, right, opening);
    }
}
