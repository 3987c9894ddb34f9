//! [`Lanes`] for AVX-512. Byte shifts work within quarters, so each takes the neighbouring
//! quarters as its second operand.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use dist_tables::isa::Avx512;

use super::lanes::x86_memory;
use super::{Lanes, intrinsics};

macro_rules! lanes {
    ($lane:ty, $bytes:literal, [$($shift:literal),*],
     $splat:ident, $add:ident, $sub:ident, $max:ident, $signed_max:ident, $equal:ident, $blend:ident) => {
        impl Lanes<$lane> for Avx512 {
            x86_memory!($lane, __m512i);

            intrinsics! {
                fn splat(value: $lane) -> __m512i = $splat(value as _);
                fn add(x: __m512i, y: __m512i) -> __m512i = $add(x, y);
                fn sub(x: __m512i, y: __m512i) -> __m512i = $sub(x, y);
                fn max(x: __m512i, y: __m512i) -> __m512i = $max(x, y);
                fn signed_max(x: __m512i, y: __m512i) -> __m512i = $signed_max(x, y);
                fn and(x: __m512i, y: __m512i) -> __m512i = _mm512_and_si512(x, y);
                fn or(x: __m512i, y: __m512i) -> __m512i = _mm512_or_si512(x, y);
                fn if_equal(x: __m512i, y: __m512i, then: __m512i, otherwise: __m512i) -> __m512i =
                    $blend($equal(x, y), otherwise, then);
                fn shift_down(x: __m512i, next: __m512i) -> __m512i =
                    _mm512_alignr_epi8::<$bytes>(_mm512_alignr_epi64::<2>(next, x), x);
                fn shift_up(x: __m512i, previous: __m512i) -> __m512i =
                    _mm512_alignr_epi8::<{ 16 - $bytes }>(x, _mm512_alignr_epi64::<6>(x, previous));
                fn prefix_max(x: __m512i) -> __m512i = {
                    let zero = _mm512_setzero_si512();
                    $(
                        let below = _mm512_alignr_epi64::<6>(x, zero);
                        let x = $max(x, _mm512_alignr_epi8::<{ 16 - $shift }>(x, below));
                    )*
                    let x = $max(x, _mm512_alignr_epi64::<7>(x, zero));
                    let x = $max(x, _mm512_alignr_epi64::<6>(x, zero));
                    $max(x, _mm512_alignr_epi64::<4>(x, zero))
                };
                fn look_up(table: &[u8; 16], indices: __m512i) -> __m512i = {
                    let table = std::mem::transmute::<[u8; 16], __m128i>(*table);
                    let bytes = _mm512_shuffle_epi8(_mm512_broadcast_i32x4(table), indices);
                    _mm512_and_si512(bytes, $splat(0xff_u8 as _))
                };
            }
        }
    };
}

lanes! { u8, 1, [1, 2, 4], _mm512_set1_epi8, _mm512_add_epi8, _mm512_sub_epi8,
_mm512_max_epu8, _mm512_max_epi8, _mm512_cmpeq_epi8_mask, _mm512_mask_blend_epi8 }
lanes! { u16, 2, [2, 4], _mm512_set1_epi16, _mm512_add_epi16, _mm512_sub_epi16,
_mm512_max_epu16, _mm512_max_epi16, _mm512_cmpeq_epi16_mask, _mm512_mask_blend_epi16 }
lanes! { u32, 4, [4], _mm512_set1_epi32, _mm512_add_epi32, _mm512_sub_epi32,
_mm512_max_epu32, _mm512_max_epi32, _mm512_cmpeq_epi32_mask, _mm512_mask_blend_epi32 }
lanes! { u64, 8, [], _mm512_set1_epi64, _mm512_add_epi64, _mm512_sub_epi64,
_mm512_max_epu64, _mm512_max_epi64, _mm512_cmpeq_epi64_mask, _mm512_mask_blend_epi64 }
