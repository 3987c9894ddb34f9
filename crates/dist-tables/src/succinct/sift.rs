//! Compares a batch of starts with a bound, a bit for each.
#![allow(unsafe_code)]

use crate::isa::Isa;

/// The starts in a batch.
pub(super) const BATCH: usize = 64;

/// A bit for each of up to a batch of starts that lies before `bound`. Neither may pass 2^31 - 1.
#[inline(always)]
pub(super) fn before(isa: Isa, starts: &[u32], bound: u32) -> u64 {
    match (isa, starts.first_chunk::<BATCH>()) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: either proof includes AVX2.
        (Isa::Avx2(_) | Isa::Avx512(_), Some(batch)) => unsafe { with_avx2(batch, bound) },
        _ => starts.iter().rfold(0, |bits, &start| bits << 1 | u64::from(start < bound)),
    }
}

/// Compilers do not find the instructions that narrow lanes to bits.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline]
fn with_avx2(starts: &[u32; BATCH], bound: u32) -> u64 {
    use std::arch::x86_64::*;

    let (bound, mut bits) = (_mm256_set1_epi32(bound as i32), 0);
    for (at, half) in starts.as_chunks::<32>().0.iter().enumerate() {
        let eight = |first: usize| {
            // SAFETY: the slice holds the eight starts that are read.
            let starts = unsafe { _mm256_loadu_si256(half[first..first + 8].as_ptr().cast()) };
            _mm256_cmpgt_epi32(bound, starts)
        };
        let sixteen = |first: usize| _mm256_packs_epi32(eight(first), eight(first + 8));
        // Packing keeps to each half of a vector, which leaves the bytes in fours out of order.
        let bytes = _mm256_packs_epi16(sixteen(0), sixteen(16));
        let bytes = _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
        bits |= u64::from(_mm256_movemask_epi8(bytes) as u32) << (32 * at);
    }
    bits
}
