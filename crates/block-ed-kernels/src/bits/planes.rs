//! Turns 64 bytes into planes of bits, and back.
#![allow(unsafe_code)]

/// Each bit of a byte in a byte of its own.
static SPREAD: [u64; 256] = {
    let (mut all, mut byte) = ([0; 256], 1);
    while byte < 256 {
        all[byte] = all[byte / 2] << 8 | byte as u64 & 1;
        byte += 1;
    }
    all
};

/// Gathers one bit of each of 64 bytes.
#[inline(always)]
pub(crate) fn bit_plane(bytes: &[u8; 64], bit: u32) -> u64 {
    let parts = bytes.as_chunks::<16>().0.iter();
    parts.rfold(0, |plane, &part| plane << 16 | u64::from(gather(part, bit)))
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn gather(bytes: [u8; 16], bit: u32) -> u16 {
    use std::arch::x86_64::{_mm_cvtsi32_si128, _mm_movemask_epi8, _mm_sll_epi64};

    // SAFETY: every x86-64 processor has SSE2.
    unsafe {
        let lifted = _mm_sll_epi64(bytemuck::cast(bytes), _mm_cvtsi32_si128(7 - bit as i32));
        _mm_movemask_epi8(lifted) as u16
    }
}

#[cfg(not(target_arch = "x86_64"))]
use gather_by_products as gather;

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn gather_by_products(bytes: [u8; 16], bit: u32) -> u16 {
    bytes.as_chunks::<8>().0.iter().rfold(0, |bits, &eight| {
        // The product moves the low bit of each byte into the top byte.
        let low_bits = u64::from_le_bytes(eight) >> bit & 0x0101_0101_0101_0101;
        bits << 8 | (low_bits.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u16
    })
}

/// The planes "is 0" and "is 2" of the first 64 steps. Bits past a word's last row are harmless, and a
/// copy of a fixed length is faster.
#[inline]
pub(crate) fn to_planes(steps: &[u8]) -> [u64; 2] {
    let padded = steps.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 64];
        padded[..steps.len()].copy_from_slice(steps);
        padded
    });
    let (one, two) = (bit_plane(&padded, 0), bit_plane(&padded, 1));
    [!(one | two), two]
}

/// Writes the first 64 steps. The words below must follow, to mend those past its rows.
#[inline]
pub(crate) fn from_planes([flat, steep]: [u64; 2], steps: &mut [u8]) {
    let write = |whole: &mut [u8; 64]| {
        let bytes = (!flat).to_le_bytes().into_iter().zip(steep.to_le_bytes());
        for (eight, (some, two)) in whole.as_chunks_mut::<8>().0.iter_mut().zip(bytes) {
            *eight = (SPREAD[usize::from(some)] + SPREAD[usize::from(two)]).to_le_bytes();
        }
    };
    match steps.first_chunk_mut() {
        Some(whole) => write(whole),
        None => {
            let mut padded = [0; 64];
            write(&mut padded);
            steps.copy_from_slice(&padded[..steps.len()]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ways_gather_the_bit_that_is_asked_for() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for bit in (0..8).cycle().take(800) {
            let bytes = [(); 16].map(|()| rng.u8(..));
            let expected =
                bytes.iter().rfold(0, |bits, byte| bits << 1 | u16::from(byte >> bit & 1));
            assert_eq!([gather(bytes, bit), gather_by_products(bytes, bit)], [expected; 2]);
        }
    }
}
