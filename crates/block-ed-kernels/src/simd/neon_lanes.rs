//! [`Lanes`] for NEON. `ext` takes a vector from any lane on of two laid end to end, and so does
//! every shift.
#![allow(unsafe_code)]

use std::arch::aarch64::*;
use std::convert::identity;

use dist_tables::isa::Neon;

use super::{Lanes, Words, intrinsics};

macro_rules! lanes {
    ($lane:ty, $vector:ty, $lanes:literal, [$($shift:literal),*],
     $load:ident, $store:ident, $splat:ident, $add:ident, $sub:ident, $max:ident, $and:ident,
     $or:ident, $equal:ident, $select:ident, $extract:ident, $to_bytes:ident, $from_bytes:ident) => {
        impl Lanes<$lane> for Neon {
            type Vector = $vector;
            const LANES: usize = $lanes;

            #[inline(always)]
            fn enter<R>(self, work: impl FnOnce() -> R) -> R {
                Words::enter(self, work)
            }

            #[inline(always)]
            fn load(self, values: &[$lane]) -> $vector {
                // SAFETY: the slice is as long as the vector, and `self` proves the feature.
                unsafe { $load(values[..$lanes].as_ptr()) }
            }

            #[inline(always)]
            fn store(self, vector: $vector, values: &mut [$lane]) {
                // SAFETY: the slice is as long as the vector, and `self` proves the feature.
                unsafe { $store(values[..$lanes].as_mut_ptr(), vector) }
            }

            intrinsics! {
                fn splat(value: $lane) -> $vector = $splat(value);
                fn add(x: $vector, y: $vector) -> $vector = $add(x, y);
                fn sub(x: $vector, y: $vector) -> $vector = $sub(x, y);
                fn max(x: $vector, y: $vector) -> $vector = $max(x, y);
                fn signed_max(x: $vector, y: $vector) -> $vector = {
                    let sign = $splat(1 << (<$lane>::BITS - 1));
                    $sub($max($add(x, sign), $add(y, sign)), sign)
                };
                fn and(x: $vector, y: $vector) -> $vector = $and(x, y);
                fn or(x: $vector, y: $vector) -> $vector = $or(x, y);
                fn if_equal(x: $vector, y: $vector, then: $vector, otherwise: $vector) -> $vector =
                    $select($equal(x, y), then, otherwise);
                fn shift_down(x: $vector, next: $vector) -> $vector = $extract::<1>(x, next);
                fn shift_up(x: $vector, previous: $vector) -> $vector =
                    $extract::<{ $lanes - 1 }>(previous, x);
                fn prefix_max(x: $vector) -> $vector = {
                    let mut x = x;
                    $(x = $max(x, $extract::<{ $lanes - $shift }>($splat(0), x));)*
                    x
                };
                fn look_up(table: &[u8; 16], indices: $vector) -> $vector = {
                    let table = std::mem::transmute::<[u8; 16], uint8x16_t>(*table);
                    $and($from_bytes(vqtbl1q_u8(table, $to_bytes(indices))), $splat(0xff))
                };
            }
        }
    };
}

#[inline]
#[target_feature(enable = "neon")]
fn max_64_bits(x: uint64x2_t, y: uint64x2_t) -> uint64x2_t {
    vbslq_u64(vcgtq_u64(x, y), x, y)
}

lanes! { u8, uint8x16_t, 16, [1, 2, 4, 8],
vld1q_u8, vst1q_u8, vdupq_n_u8, vaddq_u8, vsubq_u8, vmaxq_u8, vandq_u8,
vorrq_u8, vceqq_u8, vbslq_u8, vextq_u8, identity, identity }
lanes! { u16, uint16x8_t, 8, [1, 2, 4],
vld1q_u16, vst1q_u16, vdupq_n_u16, vaddq_u16, vsubq_u16, vmaxq_u16, vandq_u16,
vorrq_u16, vceqq_u16, vbslq_u16, vextq_u16, vreinterpretq_u8_u16, vreinterpretq_u16_u8 }
lanes! { u32, uint32x4_t, 4, [1, 2],
vld1q_u32, vst1q_u32, vdupq_n_u32, vaddq_u32, vsubq_u32, vmaxq_u32, vandq_u32,
vorrq_u32, vceqq_u32, vbslq_u32, vextq_u32, vreinterpretq_u8_u32, vreinterpretq_u32_u8 }
lanes! { u64, uint64x2_t, 2, [1],
vld1q_u64, vst1q_u64, vdupq_n_u64, vaddq_u64, vsubq_u64, max_64_bits, vandq_u64,
vorrq_u64, vceqq_u64, vbslq_u64, vextq_u64, vreinterpretq_u8_u64, vreinterpretq_u64_u8 }
