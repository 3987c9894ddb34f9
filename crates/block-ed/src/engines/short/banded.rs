//! Ukkonen's band with a bit-parallel kernel. A band that is too narrow gives a path, whose cost says how
//! wide is wide enough.

use dist_tables::Letter;

use super::terms::Terms;
use crate::kernel::simd::Isa;
use crate::kernel::{AnyKernel, Step, UnitCosts};

/// Kernels are kept for alphabets of these sizes, and for the largest so far.
const ALPHABETS: [usize; 3] = [4, 6, 256];

/// The first band allows for this share more than the guess, and so many more edits.
const MARGIN: (usize, usize) = (4, 64);

/// Prices are those of a kernel that is this tall.
const PRICED_HEIGHT: usize = 2048;

/// A kernel, and the size of its alphabet.
type Kept = Option<(AnyKernel<'static, u8>, usize)>;

#[derive(Default)]
pub(super) struct Banded {
    /// By costs, and then by alphabet.
    kernels: [[Kept; ALPHABETS.len() + 1]; 2],
    steps: Vec<u8>,
}

/// A band slants and a stripe does not, so a tall one fills more cells in vain. Half of the kernel's
/// `tallest` still keeps the processor nearly busy.
fn height_for(rows: usize, distance: usize, tallest: usize) -> usize {
    if distance > tallest || rows <= tallest / 2 { tallest } else { tallest / 2 }
}

impl Banded {
    /// In rough nanoseconds.
    pub(super) fn price(rows: usize, columns: usize, distance: usize) -> usize {
        let height = height_for(rows, distance, PRICED_HEIGHT);
        2 * (rows + columns)
            + rows
                .div_ceil(height)
                .saturating_mul(columns.min(height + distance) * (3 + height.min(rows) / 400))
    }

    pub(super) fn distance(
        &mut self,
        [a, b]: &[Vec<Letter>; 2],
        alphabet: usize,
        guess: usize,
        terms: Terms,
    ) -> Option<u64> {
        let class = ALPHABETS.partition_point(|&size| size < alphabet);
        let kept = &mut self.kernels[usize::from(matches!(terms.costs, UnitCosts::Indel))][class];
        kept.take_if(|(_, size)| *size < alphabet);
        let size = ALPHABETS.get(class).copied().unwrap_or(alphabet.next_power_of_two());
        let (kernel, _) = kept.get_or_insert_with(|| (terms.costs.kernel(Isa::best(), size), size));
        let (skew, max) =
            (a.len().abs_diff(b.len()), usize::try_from(terms.max).unwrap_or(usize::MAX));
        let mut bound = (guess + guess / MARGIN.0 + MARGIN.1).min(max).max(skew);
        while terms.affords(Self::price(a.len(), b.len(), bound)) {
            let (detour, height) =
                ((bound - skew) / 2, height_for(a.len(), bound, kernel.height()));
            let [before, after] =
                [a.len().saturating_sub(b.len()), b.len().saturating_sub(a.len())]
                    .map(|forced| forced + detour);
            self.steps.clear();
            self.steps.resize(a.len() + b.len(), 0);
            let (left, top) = self.steps.split_at_mut(a.len());
            // The columns that the band has left, and their gain.
            let mut passed = (0, 0);
            for ((rows, left), row) in
                a.chunks(height).zip(left.chunks_mut(height)).zip((0_usize..).step_by(height))
            {
                let columns = row.saturating_sub(before)..b.len().min(row + rows.len() + after);
                kernel.fill(rows, &b[columns.clone()], left, &mut top[columns.clone()]);
                // Costs never fall along a diagonal, so one too high on that of the last corner settles it.
                let end = row + rows.len();
                if let Some(column) = (end + b.len()).checked_sub(a.len()).filter(|_| bound >= max)
                {
                    passed = (columns.start, passed.1 + u8::total(&top[passed.0..columns.start]));
                    let gain = passed.1 + u8::total(&top[columns.start..column]);
                    let cost = terms.costs.distance(end + column, gain);
                    if cost > bound as u64 {
                        return Some(cost);
                    }
                }
            }
            let found = terms.costs.distance(a.len() + b.len(), u8::total(top));
            if found <= bound as u64
                || bound >= max
                || a.len() <= height && a.len() + after >= b.len()
            {
                return Some(found);
            }
            bound = (found as usize).min(max);
        }
        None
    }
}
