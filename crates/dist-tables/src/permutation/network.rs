//! The product of short permutations, by a sorting network on bytes.
//!
//! Sorting the second factor by swaps of neighbours spells it as a word of crossings. Each is
//! appended to the first factor, unless its two seaweeds have crossed already.

const LANES: usize = 32;
const VECTORS: usize = 8;

/// The longest permutation whose positions fit a byte.
pub(super) const LONGEST: usize = LANES * VECTORS;

/// Position k is lane k / 8 of vector k % 8, so that neighbours share a lane, except from the last
/// vector to the first. The extra lanes let the first be read one lane on.
#[repr(align(64))]
struct Striped([[u8; 2 * LANES]; VECTORS]);

impl Striped {
    /// The inverse of `permutation`, continued by the identity.
    #[inline(always)]
    fn inverse(permutation: &[u32]) -> Self {
        let mut striped = Self([[u8::MAX; 2 * LANES]; VECTORS]);
        let mut put = |at: u8, value: usize| {
            striped.0[usize::from(at) % VECTORS][usize::from(at) / VECTORS] = value as u8;
        };
        permutation.iter().enumerate().for_each(|(value, &at)| put(at as u8, value));
        (permutation.len()..LONGEST).for_each(|value| put(value as u8, value));
        striped
    }

    #[inline(always)]
    fn neighbours(&mut self, vector: usize) -> (&mut [u8], &mut [u8]) {
        if vector + 1 < VECTORS {
            let (before, after) = self.0.split_at_mut(vector + 1);
            (&mut before[vector][..LANES], &mut after[0][..LANES])
        } else {
            let (before, after) = self.0.split_at_mut(vector);
            (&mut after[0][..LANES], &mut before[0][1..=LANES])
        }
    }
}

/// Has the arguments of [`Multiplier::multiply`](super::Multiplier::multiply).
#[inline(always)]
pub(super) fn multiply(first: &mut [u32], second_inverse: &[u32]) {
    let (mut starts, mut ends) = (Striped::inverse(first), Striped::inverse(second_inverse));
    for _ in 0..first.len().div_ceil(2) {
        // Written out, so that every place is a constant.
        exchange::<0>(&mut starts, &mut ends);
        exchange::<6>(&mut starts, &mut ends);
        exchange::<2>(&mut starts, &mut ends);
        exchange::<4>(&mut starts, &mut ends);
        exchange::<7>(&mut starts, &mut ends);
        exchange::<1>(&mut starts, &mut ends);
        exchange::<5>(&mut starts, &mut ends);
        exchange::<3>(&mut starts, &mut ends);
    }
    for end in 0..first.len() {
        first[usize::from(starts.0[end % VECTORS][end / VECTORS])] = end as u32;
    }
}

#[inline(always)]
fn exchange<const VECTOR: usize>(starts: &mut Striped, ends: &mut Striped) {
    let (starts, ends) = (starts.neighbours(VECTOR), ends.neighbours(VECTOR));
    for lane in 0..LANES {
        let (start, next_start) = (starts.0[lane], starts.1[lane]);
        let (end, next_end) = (ends.0[lane], ends.1[lane]);
        let change = next_start.saturating_sub(start) & u8::from(end > next_end).wrapping_neg();
        (starts.0[lane], starts.1[lane]) =
            (start.wrapping_add(change), next_start.wrapping_sub(change));
        (ends.0[lane], ends.1[lane]) = (end.min(next_end), end.max(next_end));
    }
}
