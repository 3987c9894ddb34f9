//! Ukkonen's band (1985) with Myers's bit-parallel kernel (1999). It narrows as the cost rises, and where one ends too soon says
//! how wide the next must be.
//!
//! A vertex's *promise* is its cost plus the gaps that lead to the last corner's diagonal. It never falls along
//! a path, nor along a row away from that diagonal, since a step there costs at most the gap that it adds. So
//! the vertices within a bound form one range of each row, and no path within the bound leaves those ranges.
//! Cost never falls along a diagonal either, so a range's right end moves at most a column for each row.

use std::ops::ControlFlow;

use block_ed_kernels::{
    AnyKernel, ColumnRecord, PackedStep, UnitCosts, WordBand, shared_byte_suffix,
};
use dist_tables::Letter;
use dist_tables::isa::Isa;

use crate::script::{Edit, Trail};
use crate::terms::{Both, Size};

/// Kernels are kept for alphabets of these sizes, and for the largest so far.
const ALPHABETS: [usize; 3] = [4, 6, 256];

/// The first band allows for this share more than the guess, and so many more edits.
const MARGIN: (usize, usize) = (4, 64);

/// A pace that asks for a far wider band may be that of a burst. So one that is this many times as wide comes
/// first, if at that pace it ends as many times too soon.
const GROWTH: usize = 4;

/// The band's edges move by so many columns.
const GRAIN: Size = Size::new(32, [1, 2, 5]);

/// Prices are those of a kernel that is this tall.
const PRICED_HEIGHT: usize = 2048;

/// A kernel, and the size of its alphabet.
type Kept = Option<(AnyKernel<'static, u8>, usize)>;

pub(crate) struct Banded {
    /// By costs, and then by alphabet.
    kernels: [[Kept; ALPHABETS.len() + 1]; 2],
    steps: Vec<u8>,
    isa: Isa,
}

/// A band slants and a stripe does not, so a tall one fills more cells in vain. Half of the kernel's
/// `tallest` still keeps the processor nearly busy.
fn height_for(rows: usize, distance: usize, tallest: usize) -> usize {
    if distance > tallest || rows <= tallest / 2 { tallest } else { tallest / 2 }
}

impl Banded {
    pub(crate) fn new(isa: Isa) -> Self {
        Self { kernels: Default::default(), steps: Vec::new(), isa }
    }

    /// In rough nanoseconds.
    pub(crate) fn price(rows: usize, columns: usize, distance: usize) -> usize {
        let height = height_for(rows, distance, PRICED_HEIGHT);
        2 * (rows + columns)
            + rows
                .div_ceil(height)
                .saturating_mul(columns.min(height + distance) * (3 + height.min(rows) / 400))
    }

    /// The distance, or any that is past `max` if that is. It starts from a `guess`, and gives up rather than
    /// sweep a band that costs over `most_work`.
    pub(crate) fn distance(
        &mut self,
        ([a, b], alphabet): (&[Vec<Letter>; 2], usize),
        costs: UnitCosts,
        [guess, max]: [usize; 2],
        most_work: usize,
    ) -> Option<u64> {
        let class = ALPHABETS.partition_point(|&size| size < alphabet);
        let kept = &mut self.kernels[usize::from(matches!(costs, UnitCosts::Indel))][class];
        kept.take_if(|(_, size)| *size < alphabet);
        let size = ALPHABETS.get(class).copied().unwrap_or(alphabet.next_power_of_two());
        let (kernel, _) = kept.get_or_insert_with(|| (costs.kernel(self.isa, size), size));
        let gaps = a.len().abs_diff(b.len());
        let mut bound = with_margin(guess).min(max).max(gaps);
        while Self::price(a.len(), b.len(), bound) <= most_work {
            let height = height_for(a.len(), bound, kernel.height());
            let band = NarrowingBand { strings: [a, b], costs, bound };
            let (rows, cost) = band.sweep(kernel, height, &mut self.steps);
            // A lone stripe is the whole grid.
            if cost <= bound || bound >= max || a.len() <= height {
                return Some(cost as u64);
            }
            let wider = match with_margin(gaps + (cost - gaps).saturating_mul(a.len()) / rows) {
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
struct NarrowingBand<'a> {
    strings: [&'a [Letter]; 2],
    costs: UnitCosts,
    bound: usize,
}

impl NarrowingBand<'_> {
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
        let (mut row, mut first, mut end) = (0, RowVertex::default(), 0);
        loop {
            let last = match self.narrow(row, top, &mut first) {
                ControlFlow::Continue(last) => last,
                ControlFlow::Break(cost) => return (row, cost),
            };
            let rows = row..a.len().min(row + height);
            // Steps that an earlier stripe left further right would not be those of a path.
            end = b.len().min(last + rows.len()).max(end);
            let columns = first.column..end;
            row = rows.end;
            kernel.fill(&a[rows.clone()], &b[columns.clone()], &mut left[rows], &mut top[columns]);
        }
    }

    /// Moves `first` on to the live part of a row with these steps, and gives that part's last column. If the
    /// band or the grid ends on this row, it gives the least cost through it.
    fn narrow(&self, row: usize, steps: &[u8], first: &mut RowVertex) -> ControlFlow<usize, usize> {
        let [a, b] = self.strings;
        let on = |from: RowVertex, column: usize| RowVertex {
            column,
            gain: from.gain + u8::total(&steps[from.column..column]),
        };
        let promise = |RowVertex { column, gain }| {
            self.costs.distance(row + column, gain) as usize
                + (column + a.len()).abs_diff(row + b.len())
        };
        let middle = on(*first, (row + b.len()).saturating_sub(a.len()));
        if row == a.len() || promise(middle) > self.bound {
            return ControlFlow::Break(promise(middle));
        }
        let further = |place: RowVertex| on(place, middle.column.min(place.column + GRAIN.get()));
        while promise(further(*first)) > self.bound {
            *first = further(*first);
        }
        let mut last = middle;
        while last.column < b.len() && promise(last) <= self.bound {
            last = on(last, b.len().min(last.column + GRAIN.get()));
        }
        ControlFlow::Continue(last.column)
    }
}

/// A vertex of a row.
#[derive(Clone, Copy, Default)]
struct RowVertex {
    column: usize,
    gain: u64,
}

/// A band in one word may have so many columns.
const LONGEST: usize = 1 << 16;

/// A wider one is left to an engine if its grid has more cells, or a longer side.
const MOST_CELLS: usize = 1 << 21;
const LONGEST_WIDE: usize = 1 << 12;

pub(crate) struct Traced {
    record: ColumnRecord,
    isa: Isa,
}

/// The costs of a path, and whether its ties are [strict](crate::script::Tracer::is_strict).
pub(crate) type Rules = (UnitCosts, bool);

impl Traced {
    pub(crate) fn new(isa: Isa) -> Self {
        Self { record: ColumnRecord::default(), isa }
    }

    fn word_band([a, b]: [&[u8]; 2]) -> Option<WordBand> {
        WordBand::new([a.len(), b.len()], WordBand::MOST_EDITS).filter(|_| b.len() <= LONGEST)
    }

    /// Whether [`Self::within`] takes these strings.
    pub(crate) fn fits([a, b]: [&[u8]; 2]) -> bool {
        a.len().max(b.len()) <= LONGEST_WIDE && a.len() * b.len() <= MOST_CELLS
    }

    /// In rough nanoseconds, if it takes strings at this distance.
    pub(crate) fn price(strings @ [a, b]: [&[u8]; 2], distance: usize) -> Option<usize> {
        match distance <= WordBand::MOST_EDITS && Self::word_band(strings).is_some() {
            true => Some(3 * b.len()),
            false => Self::fits(strings).then(|| (a.len().min(distance) / 64 + 3) * 3 * b.len()),
        }
    }

    /// Puts a best path before the `trail` and returns its cost, if a band of one word holds it.
    pub(crate) fn in_one_word(
        &mut self,
        strings: [&[u8]; 2],
        rules @ (costs, _): Rules,
        trail: &mut Trail,
    ) -> Option<u64> {
        let (band, record) = (Self::word_band(strings)?, &mut self.record);
        self.isa.enter(
            #[inline(always)]
            move || {
                if record.fill_band(costs, strings, band) {
                    Some(walk(record, strings, rules, trail))
                } else {
                    None
                }
            },
        )
    }

    /// The same for strings that [fit](Self::fits), and whose distance is at most `most`.
    pub(crate) fn within(
        &mut self,
        strings @ [a, b]: [&[u8]; 2],
        rules @ (costs, _): Rules,
        most: usize,
        trail: &mut Trail,
    ) -> u64 {
        // One more diagonal at each side holds the steps that the walk looks at.
        let reach =
            [most + b.len() - a.len(), most + a.len() - b.len()].both(|twice| twice / 2 + 1);
        let record = &mut self.record;
        self.isa.enter(
            #[inline(always)]
            move || {
                record.fill(costs, strings, reach);
                walk(record, strings, rules, trail)
            },
        )
    }
}

/// Of equally good moves it keeps to a gap, so that gaps stay whole. If it `is_strict`, it takes any gap before a match.
#[inline(always)]
fn walk(
    record: &ColumnRecord,
    [a, b]: [&[u8]; 2],
    (costs, is_strict): Rules,
    trail: &mut Trail,
) -> u64 {
    let [unequal, equal] = if matches!(costs, UnitCosts::Indel) { [0, 1] } else { [1, 2] };
    let (mut i, mut j, mut latest, mut changes) = (a.len(), b.len(), Edit::Match, 0);
    while i > 0 && j > 0 {
        let is_equal = a[i - 1] == b[j - 1];
        let gain = if is_equal { equal } else { unequal };
        latest = if (!is_equal || is_strict || latest == Edit::Delete) && record.down(i - 1, j) == 0
        {
            Edit::Delete
        } else if (!is_equal || is_strict || latest == Edit::Insert && record.down(i - 1, j) > 0)
            && record.down(i - 1, j - 1)
                + u64::from(if is_strict { is_equal } else { latest == Edit::Insert })
                > gain
        {
            Edit::Insert
        } else if is_equal {
            let len = if is_strict { 1 } else { shared_byte_suffix(&a[..i], &b[..j]) };
            trail.push(Edit::Match, len as u64);
            (i, j, latest) = (i - len, j - len, Edit::Match);
            continue;
        } else {
            Edit::Replace
        };
        trail.push(latest, 1);
        (i, j) = (i - usize::from(latest != Edit::Insert), j - usize::from(latest != Edit::Delete));
        changes += 1;
    }
    trail.push_gaps([i as u64, j as u64]);
    changes + (i + j) as u64
}

/// [`starts_apart`] looks at so many rows, under a maximum of up to so many edits.
const SIFTED_ROWS: usize = 32;
const MOST_SIFTED_EDITS: usize = 4;

/// Whether the first rows show that the strings are more than `max` edits apart. Such a path keeps within `max` diagonals
/// of the first, so each row that has no equal there takes an edit. It makes a table of unrelated sentences 3 times faster.
#[inline]
pub(crate) fn starts_apart([a, b]: [&[u8]; 2], max: usize) -> bool {
    if max > MOST_SIFTED_EDITS || a.len().min(b.len()) < SIFTED_ROWS + 2 * max {
        return false;
    }
    let mut is_alone = [true; SIFTED_ROWS];
    for columns in b.windows(SIFTED_ROWS).take(2 * max + 1) {
        (is_alone.iter_mut().zip(&a[max..]).zip(columns))
            .for_each(|((is_alone, a), b)| *is_alone &= a != b);
    }
    usize::from(is_alone.iter().map(|&is_alone| u8::from(is_alone)).sum::<u8>()) > max
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::{Kind, audit};

    #[test]
    fn audit_the_first_rows() {
        audit(Kind::UNIT, |case, verdict| {
            // The same edits before a common end, so that the strings are long enough.
            let strings = case.bytes().map(|own| [own, &b"0123456789".repeat(4)].concat());
            for max in
                (0..=MOST_SIFTED_EDITS).filter(|&max| starts_apart([&strings[0], &strings[1]], max))
            {
                verdict.at_most(max as u64 + 1, case.truth.distance(), max);
                verdict.saves(true);
            }
        });
    }

    #[test]
    fn audit_the_narrowing_band() {
        audit(Kind::UNIT, |case, verdict| {
            let (rng, truth, peaks) = (&mut case.rng(), case.truth, case.truth.peaks());
            let ([height, width], distance) = (truth.end(), truth.distance() as usize);
            let bound = (distance + rng.usize(..5)).saturating_sub(2).max(height.abs_diff(width));
            let costs = UnitCosts::of(&case.exact.gains).unwrap();
            let band = NarrowingBand { strings: case.strings, costs, bound };
            for (row, peaks) in peaks.iter().enumerate() {
                let steps = Vec::from_iter(peaks.windows(2).map(|two| (two[1] - two[0]) as u8));
                let mut first = RowVertex::default();
                let last = band.narrow(row, &steps, &mut first);
                for column in 0..=width {
                    let least = match last {
                        ControlFlow::Break(cost) => cost,
                        ControlFlow::Continue(last) if (first.column..=last).contains(&column) => {
                            continue;
                        }
                        ControlFlow::Continue(_) => bound + 1,
                    };
                    verdict.at_most(least as u64, truth.through([row, column]), [row, column]);
                    verdict.saves(row < height);
                }
            }
            let kernel = &mut costs.kernel(Isa::best(), case.problem.letters());
            let (_, cost) = band.sweep(kernel, rng.usize(1..9), &mut Vec::new());
            verdict.equal(cost.min(bound + 1), distance.min(bound + 1), bound);
        });
    }
}
