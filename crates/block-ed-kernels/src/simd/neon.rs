//! NEON.
#![allow(unsafe_code)]

use std::arch::aarch64::*;

use dist_tables::isa::Neon;

use super::{Words, intrinsics};

impl Words for Neon {
    type Vector = uint64x2_t;
    const LANES: usize = 2;
    type Narrow = Self;

    #[inline(always)]
    fn narrow(self) -> Self {
        self
    }

    /// NEON is available only on targets where everything is compiled for it.
    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> uint64x2_t {
        // SAFETY: the slice holds the two words that are read, and `self` proves the feature.
        unsafe { vld1q_u64(words[..2].as_ptr()) }
    }

    #[inline(always)]
    fn store(self, vector: uint64x2_t, words: &mut [u64]) {
        // SAFETY: the slice holds the two words that are written, and `self` proves the feature.
        unsafe { vst1q_u64(words[..2].as_mut_ptr(), vector) }
    }

    intrinsics! {
        fn splat(word: u64) -> uint64x2_t = vdupq_n_u64(word);
        fn pick(source: impl Fn(usize) -> uint64x2_t) -> uint64x2_t =
            vcopyq_laneq_u64::<1, 1>(source(0), source(1));
        fn and(x: uint64x2_t, y: uint64x2_t) -> uint64x2_t = vandq_u64(x, y);
        fn or(x: uint64x2_t, y: uint64x2_t) -> uint64x2_t = vorrq_u64(x, y);
        fn xor(x: uint64x2_t, y: uint64x2_t) -> uint64x2_t = veorq_u64(x, y);
        fn without(x: uint64x2_t, y: uint64x2_t) -> uint64x2_t = vbicq_u64(x, y);
        fn add(x: uint64x2_t, y: uint64x2_t) -> uint64x2_t = vaddq_u64(x, y);
        fn shift_left(x: uint64x2_t, counts: uint64x2_t) -> uint64x2_t =
            vshlq_u64(x, vreinterpretq_s64_u64(counts));
        fn shift_right(x: uint64x2_t, counts: uint64x2_t) -> uint64x2_t =
            vshlq_u64(x, vnegq_s64(vreinterpretq_s64_u64(counts)));
        fn sub(x: uint64x2_t, y: uint64x2_t) -> uint64x2_t = vsubq_u64(x, y);
        fn top_bit(x: uint64x2_t) -> uint64x2_t = vshrq_n_u64::<63>(x);
        fn shift_in(x: uint64x2_t, word: u64) -> uint64x2_t = vextq_u64::<1>(vdupq_n_u64(word), x);
        fn last_byte(x: uint64x2_t) -> u8 = vgetq_lane_u64::<1>(x) as u8;
    }
}
