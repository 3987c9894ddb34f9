//! AVX-512. The compiler fuses pairs of logic operations into ternary ones.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use dist_tables::isa::{Avx2, Avx512};

use super::{Words, intrinsics};

impl Words for Avx512 {
    type Vector = __m512i;
    const LANES: usize = 8;
    type Narrow = Avx2;

    #[inline(always)]
    fn narrow(self) -> Avx2 {
        self.avx2()
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        Avx512::enter(self, work)
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> __m512i {
        // SAFETY: the slice holds the eight words that are read, and `self` proves the feature.
        unsafe { _mm512_loadu_si512(words[..8].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, vector: __m512i, words: &mut [u64]) {
        // SAFETY: the slice holds the eight words that are written, and `self` proves the feature.
        unsafe { _mm512_storeu_si512(words[..8].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn alternate<const RUN: usize>(self, x: __m512i, y: __m512i) -> __m512i {
        let lanes = const { 0xff ^ (0xff / ((1 << RUN) + 1)) };
        // SAFETY: `self` proves the feature.
        unsafe { _mm512_mask_blend_epi64(lanes, x, y) }
    }

    intrinsics! {
        fn splat(word: u64) -> __m512i = _mm512_set1_epi64(word as i64);
        fn pick(source: impl Fn(usize) -> __m512i) -> __m512i = {
            let mut picked = source(0);
            for lane in 1..8 {
                picked = _mm512_mask_blend_epi64(1 << lane, picked, source(lane));
            }
            picked
        };
        fn and(x: __m512i, y: __m512i) -> __m512i = _mm512_and_si512(x, y);
        fn or(x: __m512i, y: __m512i) -> __m512i = _mm512_or_si512(x, y);
        fn xor(x: __m512i, y: __m512i) -> __m512i = _mm512_xor_si512(x, y);
        fn without(x: __m512i, y: __m512i) -> __m512i = _mm512_andnot_si512(y, x);
        fn add(x: __m512i, y: __m512i) -> __m512i = _mm512_add_epi64(x, y);
        fn shift_left(x: __m512i, counts: __m512i) -> __m512i = _mm512_sllv_epi64(x, counts);
        fn shift_right(x: __m512i, counts: __m512i) -> __m512i = _mm512_srlv_epi64(x, counts);
        fn sub(x: __m512i, y: __m512i) -> __m512i = _mm512_sub_epi64(x, y);
        fn top_bit(x: __m512i) -> __m512i = _mm512_srli_epi64::<63>(x);
        fn shift_in(x: __m512i, word: u64) -> __m512i =
            _mm512_alignr_epi64::<7>(x, _mm512_set1_epi64(word as i64));
        fn last_byte(x: __m512i) -> u8 = _mm_extract_epi8::<8>(_mm512_extracti32x4_epi32::<3>(x)) as u8;
    }
}
