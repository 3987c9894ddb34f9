//! The kernel that keeps steps in lanes, so a lane need only hold ν.
//!
//! A cell takes four operations beside finding its gain:
//!
//! ```text
//!   diagonal = max(gain, down, across)    down' = diagonal - across    across' = diagonal - down
//! ```
//!
//! Each lane has a few rows in a run, and is one column behind the lane with the rows above. Those
//! are in the next higher lane, so the lanes' columns are one plain load. Two vectors side by side
//! hide the latency of the chain of steps across.
//!
//! A cell with no gain and no step from one side passes the other step on unchanged. Rows and
//! columns are padded with such cells. Blocks much narrower than two vectors are mostly padding.

use dist_tables::Letter;

use super::pairing::Pairing;
use super::slab::{DEPTH, Slab, collect, deal};
use crate::kernel::Kernel;
use crate::simd::{Lane, Lanes, MOST_LANES};
use crate::step::PackedStep;

/// Columns coded at a time, to stay in the first-level cache.
const COLUMNS: usize = 4096;

/// The most rows in a stripe.
const MOST_ROWS: usize = 2 * DEPTH * MOST_LANES;

/// As many rows of a stripe as are swept at once.
#[derive(Clone, Copy)]
struct LanePart<V> {
    rows: usize,
    codes: Slab<V>,
    floors: Slab<V>,
}

pub(crate) struct Staggered<T: Lane, W: Lanes<T>, P> {
    simd: W,
    pairing: P,
    parts: Vec<LanePart<W::Vector>>,
    /// A value for each row.
    side: Vec<T>,
    /// These three have a value for each column, after `LAG` of padding.
    codes: Vec<T>,
    across: Vec<T>,
    /// All ones, and 0 in the padding.
    inside: Vec<T>,
}

impl<T: Lane, W: Lanes<T>, P: Pairing<T>> Staggered<T, W, P> {
    /// How many columns the last lane is behind the first.
    const LAG: usize = 2 * W::LANES - 1;
    const PART: usize = 2 * DEPTH * W::LANES;

    pub(crate) fn new(simd: W, pairing: P) -> Self {
        let columns = || vec![T::default(); COLUMNS + 3 * (Self::LAG + 1)];
        Self {
            simd,
            pairing,
            parts: Vec::new(),
            side: vec![T::default(); MOST_ROWS],
            codes: columns(),
            across: columns(),
            inside: columns(),
        }
    }

    fn load_part<const D: usize>(&mut self, rows: &[Letter]) {
        let Self { simd, pairing, parts, side, .. } = self;
        let (simd, side) = (*simd, &mut side[..2 * D * W::LANES]);
        simd.enter(
            #[inline(always)]
            || {
                side.fill(T::cut(u64::MAX));
                pairing.code_rows(rows, side);
                let codes = deal::<T, W, D>(simd, side);
                let mut floors = [[simd.splat(pairing.floor()); 2]; DEPTH];
                for row in 0..D {
                    for half in 0..2 {
                        let (padding, zero) = (simd.splat(T::cut(u64::MAX)), T::default());
                        let floor = &mut floors[row][half];
                        *floor = simd.if_equal(codes[row][half], padding, simd.splat(zero), *floor);
                    }
                }
                parts.push(LanePart { rows: rows.len(), codes, floors });
            },
        );
    }

    /// Crosses `width` coded columns with a part that has `D` rows in each lane.
    fn sweep_part<const D: usize>(&mut self, part: usize, width: usize) {
        let (simd, rule) = (self.simd, self.pairing.rule());
        let (side, part) = (&mut self.side[part * Self::PART..], &self.parts[part]);
        let (ticks, span) = (width + Self::LAG, Self::LAG + W::LANES);
        let (codes, inside, steps) = (&self.codes[..], &self.inside[..], &mut self.across[..]);
        simd.enter(
            #[inline(always)]
            move || {
                let rule = rule;
                steps[ticks..][..Self::LAG].fill(T::default());
                let mut down = deal::<T, W, D>(simd, side);
                let mut across = [simd.splat(T::default()); 2];
                let (codes, inside) = (&codes[..ticks + span], &inside[..ticks + span]);
                let steps = &mut steps[..ticks + span];
                macro_rules! run {
                    ($times:expr, $ramp:literal) => {
                        for time in $times {
                            let steps = &mut steps[time..time + span];
                            let (codes, inside) =
                                (&codes[time..time + span], &inside[time..time + span]);
                            across = [
                                simd.shift_down(across[0], across[1]),
                                simd.shift_down(across[1], simd.load(&steps[Self::LAG..])),
                            ];
                            for row in 0..D {
                                for half in 0..2 {
                                    let at = half * W::LANES;
                                    let (code, floor) =
                                        (part.codes[row][half], part.floors[row][half]);
                                    let columns = simd.load(&codes[at..]);
                                    let mut gain = P::gains(simd, &rule, code, floor, columns);
                                    if $ramp {
                                        gain = simd.and(gain, simd.load(&inside[at..]));
                                    }
                                    let (left, above) = (down[row][half], across[half]);
                                    let diagonal = simd.max(simd.max(gain, left), above);
                                    down[row][half] = simd.sub(diagonal, above);
                                    across[half] = simd.sub(diagonal, left);
                                }
                            }
                            steps[0] = simd.lane(across[0], 0);
                        }
                    };
                }
                run!(0..Self::LAG, true);
                run!(Self::LAG..width, false);
                run!(Self::LAG.max(width)..ticks, true);
                collect::<T, W, D>(simd, down, side);
            },
        );
    }

    fn sweep_columns(&mut self, columns: &[Letter]) {
        let Self { pairing, codes, inside, .. } = self;
        let (width, end) = (columns.len(), Self::LAG + columns.len());
        self.simd.enter(
            #[inline(always)]
            || {
                pairing.code_columns(columns, &mut codes[Self::LAG..]);
                inside[Self::LAG..end].fill(T::cut(u64::MAX));
                inside[end..][..Self::LAG].fill(T::default());
            },
        );
        for part in 0..self.parts.len() {
            match self.parts[part].rows.div_ceil(2 * W::LANES) {
                1 => self.sweep_part::<1>(part, width),
                2 => self.sweep_part::<2>(part, width),
                3 => self.sweep_part::<3>(part, width),
                _ => self.sweep_part::<DEPTH>(part, width),
            }
        }
    }
}

impl<S: PackedStep, T: Lane, W: Lanes<T>, P: Pairing<T>> Kernel<S> for Staggered<T, W, P> {
    fn name(&self) -> &'static str {
        P::NAME
    }

    fn height(&self) -> usize {
        Self::PART.max(256).min(self.pairing.most_rows())
    }

    fn load(&mut self, rows: &[Letter]) {
        self.pairing.load(rows);
        self.parts.clear();
        for rows in rows.chunks(Self::PART) {
            match rows.len().div_ceil(2 * W::LANES) {
                1 => self.load_part::<1>(rows),
                2 => self.load_part::<2>(rows),
                3 => self.load_part::<3>(rows),
                _ => self.load_part::<DEPTH>(rows),
            }
        }
    }

    fn sweep(&mut self, columns: &[Letter], left: &mut [S], top: &mut [S]) {
        into_lanes(left, &mut self.side);
        self.side[left.len()..left.len().next_multiple_of(2 * W::LANES)].fill(T::default());
        for (columns, top) in columns.chunks(COLUMNS).zip(top.chunks_mut(COLUMNS)) {
            into_lanes(top, &mut self.across[Self::LAG..]);
            self.sweep_columns(columns);
            from_lanes(&self.across[Self::LAG..], top);
        }
        from_lanes(&self.side, left);
    }
}

pub(crate) fn into_lanes<S: PackedStep, T: Lane>(steps: &[S], lanes: &mut [T]) {
    for (lane, step) in lanes.iter_mut().zip(steps) {
        *lane = T::cut(step.widen());
    }
}

pub(crate) fn from_lanes<S: PackedStep, T: Lane>(lanes: &[T], steps: &mut [S]) {
    for (step, lane) in steps.iter_mut().zip(lanes) {
        *step = S::narrow(lane.get());
    }
}
