//! One more edit for the furthest points of some diagonals, under Levenshtein's costs.

use block_ed_kernels::{shared_byte_prefix, shared_byte_suffix, slide_points};

pub(super) const UNREACHED: i32 = i32::MIN / 2;

/// In rough nanoseconds, for so many levels that have so many points in all.
pub(super) fn price(levels: usize, points: usize) -> usize {
    (12 * levels).saturating_add(points.saturating_mul(5) / 4)
}

/// Fills `rows`, for the diagonals from `first` up, from the level before, which has one more at each side.
/// Returns the furthest row, and the work.
#[inline(always)]
pub(super) fn advance<const IS_BACKWARDS: bool>(
    [a, b]: [&[u8]; 2],
    first: i32,
    before: &[i32],
    rows: &mut [i32],
) -> (i32, usize) {
    let (sources, mut slid) = (before.iter().zip(&before[1..]).zip(&before[2..]), 0);
    for (row, ((&left, &same), &right)) in rows.iter_mut().zip(sources) {
        *row = left.max(same.max(right) + 1);
    }
    slide_points::<_, 1, IS_BACKWARDS>([a, b], first, rows, |index, row| {
        let (row, common) = slide_far::<IS_BACKWARDS>(a, b, first as isize + index as isize, row);
        slid += common;
        row
    });
    (rows.iter().fold(0, |most, &row| most.max(row)), price(1, rows.len()) + slid / 16)
}

/// Brings a point back into the grid and slides it. Returns its row, and how far it slid.
#[cold]
#[inline(never)]
fn slide_far<const IS_BACKWARDS: bool>(
    a: &[u8],
    b: &[u8],
    diagonal: isize,
    row: i32,
) -> (i32, usize) {
    let i = (row as usize).min(a.len()).min(b.len().wrapping_add_signed(-diagonal));
    let j = i.wrapping_add_signed(diagonal);
    let common = if IS_BACKWARDS {
        shared_byte_suffix(&a[..a.len() - i], &b[..b.len() - j])
    } else {
        shared_byte_prefix(&a[i..], &b[j..])
    };
    ((i + common) as i32, common)
}
