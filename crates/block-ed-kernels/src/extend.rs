//! Extends a point on each of many diagonals over equal letters.

#![allow(unsafe_code)]

use std::ops::Add;

/// The bytes that are compared at once.
const WORD: usize = size_of::<u64>();

/// So many points share one turn of the loop.
const UNROLLED: usize = 8;

/// The number of a row or a diagonal. The narrowest that fits is the fastest.
pub trait Row: Copy + Default + Ord + Add<Output = Self> + Into<i64> {
    /// The largest value of the type.
    const LARGEST: i64;
    /// The type of the same width that has no sign.
    type Unsigned: Copy + Default + Ord;

    /// Keeps the low bits.
    fn cut(value: i64) -> Self;
    /// The same without a sign.
    fn unsigned(value: i64) -> Self::Unsigned;
}

macro_rules! rows {
    ($($signed:ty: $unsigned:ty),*) => {$(
        impl Row for $signed {
            const LARGEST: i64 = Self::MAX as i64;
            type Unsigned = $unsigned;

            #[inline(always)]
            fn cut(value: i64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn unsigned(value: i64) -> $unsigned {
                value as $unsigned
            }
        }
    )*};
}
rows!(i32: u32, i64: u64);

/// Extends a point on each diagonal from `first` up. `rows` count the letters of `a` that they have passed, from
/// its start or from its end, and a letter has `WIDTH` bytes. `extend_far` takes those that agree for a whole
/// word, or are near an end: given a point's index and its row, it returns the row after the extension.
#[inline(always)]
pub fn extend_points<R: Row, const WIDTH: usize, const IS_BACKWARDS: bool>(
    [a, b]: [&[u8]; 2],
    first: R,
    rows: &mut [R],
    mut extend_far: impl FnMut(usize, R) -> R,
) {
    // A word starts before these. A row or a column below zero is then far above them.
    let starts = |bytes: &[u8]| bytes.len().saturating_sub(WORD - 1).div_ceil(WIDTH) as i64;
    let (ends, first) =
        ([a, b].map(|bytes| R::unsigned(starts(bytes).min(R::LARGEST))), first.into());
    assert!(first <= R::LARGEST - rows.len() as i64, "every diagonal has a number");
    let column = |index: usize, row: R| row.into().wrapping_add(first + index as i64);
    let place = |index: usize, row: R| [R::unsigned(row.into()), R::unsigned(column(index, row))];
    let is_inside = |[row, column]: [R::Unsigned; 2]| row < ends[0] && column < ends[1];
    let mut extend = |index: usize, row: &mut R, is_inside: bool| {
        let bits = if is_inside {
            // SAFETY: this point has been checked against `ends`, and only its own extension changes it.
            unsafe {
                word::<IS_BACKWARDS>(a, (*row).into() as usize * WIDTH)
                    ^ word::<IS_BACKWARDS>(b, column(index, *row) as usize * WIDTH)
            }
        } else {
            0
        };
        *row = if bits == 0 {
            extend_far(index, *row)
        } else {
            let equal = if IS_BACKWARDS { bits.leading_zeros() } else { bits.trailing_zeros() };
            R::cut((*row).into() + i64::from(equal / (8 * WIDTH as u32)))
        };
    };
    // Checking all points at once, in vector lanes, saves a third of the time.
    let places = rows.iter().enumerate().map(|(index, &row)| place(index, row));
    let furthest: (R::Unsigned, R::Unsigned) = places
        .fold(Default::default(), |most, [row, column]| (row.max(most.0), column.max(most.1)));
    let unchecked = if is_inside(furthest.into()) { rows.len() / UNROLLED * UNROLLED } else { 0 };
    let (groups, rest) = rows.split_at_mut(unchecked);
    for (number, group) in groups.as_chunks_mut::<UNROLLED>().0.iter_mut().enumerate() {
        for (index, row) in group.iter_mut().enumerate() {
            extend(number * UNROLLED + index, row, true);
        }
    }
    for (index, row) in (unchecked..).zip(rest) {
        let is_inside = is_inside(place(index, *row));
        extend(index, row, is_inside);
    }
}

/// The word that follows so many bytes, from the start or from the end.
///
/// # Safety
///
/// `passed` leaves a whole word.
#[inline(always)]
unsafe fn word<const IS_BACKWARDS: bool>(bytes: &[u8], passed: usize) -> u64 {
    let start = if IS_BACKWARDS { bytes.len() - WORD - passed } else { passed };
    debug_assert!(start + WORD <= bytes.len());
    // SAFETY: the caller has left a whole word from `start` on.
    u64::from_le(unsafe { bytes.as_ptr().add(start).cast::<u64>().read_unaligned() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_extend_up_to_a_difference_or_are_handed_on() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let [a, b] =
                [(); 2].map(|()| Vec::from_iter((0..rng.usize(..120)).map(|_| rng.u8(..2))));
            let (first, rows) = (rng.i32(-20..5), if rng.bool() { 20..50 } else { -5..130 });
            let rows = Vec::from_iter((0..rng.usize(..30)).map(|_| rng.i32(rows.clone())));
            let extended = |(diagonal, &row): (i32, &i32)| {
                let word = |bytes: &[u8], at: i32| {
                    Some(bytes.get(usize::try_from(at).ok()?..)?.get(..WORD)?.to_vec())
                };
                let (x, y) = (word(&a, row)?, word(&b, row + diagonal)?);
                Some(row + x.iter().zip(y).position(|(&x, y)| x != y)? as i32)
            };
            let expected =
                Vec::from_iter((first..).zip(&rows).map(|point| extended(point).unwrap_or(-99)));
            let [mut forwards, mut backwards] = [rows.clone(), rows];
            extend_points::<_, 1, false>([&a, &b], first, &mut forwards, |_, _| -99);
            let [a, b] = [a, b].map(|bytes| Vec::from_iter(bytes.into_iter().rev()));
            extend_points::<_, 1, true>([&a, &b], first, &mut backwards, |_, _| -99);
            assert_eq!([&forwards, &backwards], [&expected; 2]);
        }
    }

    #[test]
    fn wide_letters_are_extended_whole_and_never_past_an_end() {
        // Letters of two bytes, which differ in the second byte of the third.
        let (a, mut b) = ([0; 31], [0; 31]);
        b[5] = 1;
        let mut rows = [0, 0, 0, 0, 7, 7, 7, i64::MAX];
        extend_points::<_, 2, false>([&a, &b], -1, &mut rows, |index, _| -(index as i64) - 1);
        assert_eq!(rows, [-1, 2, 1, 0, -5, -6, -7, -8]);
    }
}
