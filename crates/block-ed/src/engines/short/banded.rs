//! Ukkonen's band with a bit-parallel kernel. It narrows as the cost rises, and where one ends too soon says
//! how wide the next must be.

use dist_tables::Letter;

use super::terms::Terms;
use crate::kernel::simd::Isa;
use crate::kernel::{AnyKernel, Step, UnitCosts};

/// Kernels are kept for alphabets of these sizes, and for the largest so far.
const ALPHABETS: [usize; 3] = [4, 6, 256];

/// The first band allows for this share more than the guess, and so many more edits.
const MARGIN: (usize, usize) = (4, 64);

/// A pace that asks for a far wider band may be that of a burst. So one that is this many times as wide comes
/// first, if at that pace it ends as many times too soon.
const GROWTH: usize = 4;

/// The band's edges move by so many columns.
const GRAIN: usize = 32;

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
        let mut bound = with_margin(guess).min(max).max(skew);
        while terms.affords(Self::price(a.len(), b.len(), bound)) {
            let height = height_for(a.len(), bound, kernel.height());
            let band = Band { strings: [a, b], costs: terms.costs, bound };
            let (rows, cost) = band.sweep(kernel, height, &mut self.steps);
            // A lone stripe is the whole grid.
            if cost <= bound || bound >= max || a.len() <= height {
                return Some(cost as u64);
            }
            let wider = match with_margin(skew + (cost - skew).saturating_mul(a.len()) / rows) {
                _ if rows == a.len() => cost,
                by_pace if by_pace <= GROWTH * GROWTH * bound => by_pace,
                _ => GROWTH * bound,
            };
            bound = wider.min(max);
        }
        None
    }
}

fn with_margin(guess: usize) -> usize {
    guess + guess / MARGIN.0 + MARGIN.1
}

/// The vertices whose cost, plus their way to the last corner's diagonal, is within a bound.
struct Band<'a> {
    strings: [&'a [Letter]; 2],
    costs: UnitCosts,
    bound: usize,
}

impl Band<'_> {
    /// Fills stripes until the band or the grid ends. Returns their rows, and the least cost through the last.
    fn sweep(
        &self,
        kernel: &mut AnyKernel<'static, u8>,
        height: usize,
        steps: &mut Vec<u8>,
    ) -> (usize, usize) {
        let [a, b] = self.strings;
        steps.clear();
        steps.resize(a.len() + b.len(), 0);
        let (left, top) = steps.split_at_mut(a.len());
        // A place in the row is a column and its gain.
        let (mut row, mut first, mut end) = (0, (0, 0), 0);
        loop {
            let on =
                |(column, gain): (usize, u64), to: usize| (to, gain + u8::total(&top[column..to]));
            // This only rises away from the middle, and no path within the bound passes a diagonal that exceeds it.
            let cost = |(column, gain): (usize, u64)| {
                self.costs.distance(row + column, gain) as usize
                    + (column + a.len()).abs_diff(row + b.len())
            };
            let middle = on(first, (row + b.len()).saturating_sub(a.len()));
            if row == a.len() || cost(middle) > self.bound {
                return (row, cost(middle));
            }
            let further = |place: (usize, u64)| on(place, middle.0.min(place.0 + GRAIN));
            while cost(further(first)) > self.bound {
                first = further(first);
            }
            let mut last = middle;
            while last.0 < b.len() && cost(last) <= self.bound {
                last = on(last, b.len().min(last.0 + GRAIN));
            }
            let rows = row..a.len().min(row + height);
            // Steps that an earlier stripe left further right would not be those of a path.
            end = b.len().min(last.0 + rows.len()).max(end);
            let columns = first.0..end;
            row = rows.end;
            kernel.fill(&a[rows.clone()], &b[columns.clone()], &mut left[rows], &mut top[columns]);
        }
    }
}
