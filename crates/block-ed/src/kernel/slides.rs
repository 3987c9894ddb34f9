//! Slides a point on each of many diagonals over equal bytes.

#![allow(unsafe_code)]

/// The bytes that are compared at once.
const WORD: usize = size_of::<u64>();

/// So many points share one turn of the loop.
const UNROLLED: usize = 8;

/// Slides a point on each diagonal from `first` up. `rows` count the bytes of `a` that they have passed, from
/// its start or from its end. `slide_far` takes those that agree for a whole word, or are near an end: given
/// a point's index and its row, it returns the row after the slide.
#[inline(always)]
pub(crate) fn slide_points<const IS_BACKWARDS: bool>(
    [a, b]: [&[u8]; 2],
    first: i32,
    rows: &mut [i32],
    mut slide_far: impl FnMut(usize, i32) -> i32,
) {
    // A word starts before these. A row or a column below zero is then far above them.
    let ends =
        [a, b].map(|bytes| bytes.len().saturating_sub(WORD - 1).min(i32::MAX as usize) as u32);
    assert!(
        i32::try_from(i64::from(first) + rows.len() as i64).is_ok(),
        "every diagonal has a number"
    );
    let place = |index: usize, row: i32| {
        [row as u32, row.wrapping_add(first.wrapping_add(index as i32)) as u32]
    };
    let is_inside = |[row, column]: [u32; 2]| row < ends[0] && column < ends[1];
    let mut slide = |index: usize, row: &mut i32, is_inside: bool| {
        let bits = if is_inside {
            // SAFETY: this point has been checked against `ends`, and only its own slide changes it.
            unsafe {
                word::<IS_BACKWARDS>(a, *row as isize)
                    ^ word::<IS_BACKWARDS>(b, *row as isize + (first as isize + index as isize))
            }
        } else {
            0
        };
        *row = match bits {
            0 => slide_far(index, *row),
            bits if IS_BACKWARDS => *row + (bits.leading_zeros() / 8) as i32,
            bits => *row + (bits.trailing_zeros() / 8) as i32,
        };
    };
    // Checking all points at once, in vector lanes, saves a third of the time.
    let places = rows.iter().enumerate().map(|(index, &row)| place(index, row));
    let furthest = places.fold((0, 0), |most, [row, column]| (row.max(most.0), column.max(most.1)));
    let unchecked = if is_inside(furthest.into()) { rows.len() / UNROLLED * UNROLLED } else { 0 };
    let (groups, rest) = rows.split_at_mut(unchecked);
    for (number, group) in groups.as_chunks_mut::<UNROLLED>().0.iter_mut().enumerate() {
        for (index, row) in group.iter_mut().enumerate() {
            slide(number * UNROLLED + index, row, true);
        }
    }
    for (index, row) in (unchecked..).zip(rest) {
        let is_inside = is_inside(place(index, *row));
        slide(index, row, is_inside);
    }
}

/// The word that follows so many bytes, from the start or from the end.
///
/// # Safety
///
/// `passed` is at least 0, and leaves a whole word.
#[inline(always)]
unsafe fn word<const IS_BACKWARDS: bool>(bytes: &[u8], passed: isize) -> u64 {
    let passed = passed as usize;
    let start = if IS_BACKWARDS { bytes.len() - WORD - passed } else { passed };
    debug_assert!(start + WORD <= bytes.len());
    // SAFETY: the caller has left a whole word from `start` on.
    u64::from_le(unsafe { bytes.as_ptr().add(start).cast::<u64>().read_unaligned() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_slide_up_to_a_difference_or_are_handed_on() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let [a, b] =
                [(); 2].map(|()| Vec::from_iter((0..rng.usize(..120)).map(|_| rng.u8(..2))));
            let (first, rows) = (rng.i32(-20..5), if rng.bool() { 20..50 } else { -5..130 });
            let rows = Vec::from_iter((0..rng.usize(..30)).map(|_| rng.i32(rows.clone())));
            let slid = |(diagonal, &row): (i32, &i32)| {
                let word = |bytes: &[u8], at: i32| {
                    Some(bytes.get(usize::try_from(at).ok()?..)?.get(..WORD)?.to_vec())
                };
                let (x, y) = (word(&a, row)?, word(&b, row + diagonal)?);
                Some(row + x.iter().zip(y).position(|(&x, y)| x != y)? as i32)
            };
            let expected =
                Vec::from_iter((first..).zip(&rows).map(|point| slid(point).unwrap_or(-99)));
            let [mut forwards, mut backwards] = [rows.clone(), rows];
            slide_points::<false>([&a, &b], first, &mut forwards, |_, _| -99);
            let [a, b] = [a, b].map(|bytes| Vec::from_iter(bytes.into_iter().rev()));
            slide_points::<true>([&a, &b], first, &mut backwards, |_, _| -99);
            assert_eq!([&forwards, &backwards], [&expected; 2]);
        }
    }
}
