//! [`Lanes`] for AVX2. Byte shifts work within halves, so crossing them takes a permutation.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use dist_tables::isa::Avx2;

use super::lanes::x86_memory;
use super::{Lanes, intrinsics};

macro_rules! lanes {
    ($lane:ty, $bytes:literal, [$($shift:literal),*], $last:literal,
     $splat:ident, $add:ident, $sub:ident, $max:ident, $signed_max:ident, $equal:ident) => {
        impl Lanes<$lane> for Avx2 {
            x86_memory!($lane, __m256i);

            intrinsics! {
                fn splat(value: $lane) -> __m256i = $splat(value as _);
                fn add(x: __m256i, y: __m256i) -> __m256i = $add(x, y);
                fn sub(x: __m256i, y: __m256i) -> __m256i = $sub(x, y);
                fn max(x: __m256i, y: __m256i) -> __m256i = $max(x, y);
                fn signed_max(x: __m256i, y: __m256i) -> __m256i = $signed_max(x, y);
                fn and(x: __m256i, y: __m256i) -> __m256i = _mm256_and_si256(x, y);
                fn or(x: __m256i, y: __m256i) -> __m256i = _mm256_or_si256(x, y);
                fn if_equal(x: __m256i, y: __m256i, then: __m256i, otherwise: __m256i) -> __m256i =
                    _mm256_blendv_epi8(otherwise, then, $equal(x, y));
                fn shift_down(x: __m256i, next: __m256i) -> __m256i =
                    _mm256_alignr_epi8::<$bytes>(_mm256_permute2x128_si256::<0x21>(x, next), x);
                fn shift_up(x: __m256i, previous: __m256i) -> __m256i = {
                    let below = _mm256_permute2x128_si256::<0x21>(previous, x);
                    _mm256_alignr_epi8::<{ 16 - $bytes }>(x, below)
                };
                fn prefix_max(x: __m256i) -> __m256i = {
                    $(let x = $max(x, _mm256_slli_si256::<$shift>(x));)*
                    let lasts = _mm256_shuffle_epi8(x, $splat($last));
                    $max(x, _mm256_permute2x128_si256::<0x08>(lasts, lasts))
                };
                fn look_up(table: &[u8; 16], indices: __m256i) -> __m256i = {
                    let table = std::mem::transmute::<[u8; 16], __m128i>(*table);
                    let bytes = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(table), indices);
                    _mm256_and_si256(bytes, $splat(0xff_u8 as _))
                };
            }
        }
    };
}

#[inline]
#[target_feature(enable = "avx2")]
fn max_63_bits(x: __m256i, y: __m256i) -> __m256i {
    _mm256_blendv_epi8(x, y, _mm256_cmpgt_epi64(y, x))
}

lanes! { u8, 1, [1, 2, 4, 8], 0x0f,
_mm256_set1_epi8, _mm256_add_epi8, _mm256_sub_epi8, _mm256_max_epu8, _mm256_max_epi8, _mm256_cmpeq_epi8 }
lanes! { u16, 2, [2, 4, 8], 0x0f0e,
_mm256_set1_epi16, _mm256_add_epi16, _mm256_sub_epi16, _mm256_max_epu16, _mm256_max_epi16, _mm256_cmpeq_epi16 }
lanes! { u32, 4, [4, 8], 0x0f0e_0d0c,
_mm256_set1_epi32, _mm256_add_epi32, _mm256_sub_epi32, _mm256_max_epu32, _mm256_max_epi32, _mm256_cmpeq_epi32 }
lanes! { u64, 8, [8], 0x0f0e_0d0c_0b0a_0908,
_mm256_set1_epi64x, _mm256_add_epi64, _mm256_sub_epi64, max_63_bits, max_63_bits, _mm256_cmpeq_epi64 }
