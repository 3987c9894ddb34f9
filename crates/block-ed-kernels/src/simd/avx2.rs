//! AVX2.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use dist_tables::isa::Avx2;

use super::{Words, intrinsics};

impl Words for Avx2 {
    type Vector = __m256i;
    const LANES: usize = 4;
    type Narrow = Self;

    #[inline(always)]
    fn narrow(self) -> Self {
        self
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        Avx2::enter(self, work)
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> __m256i {
        // SAFETY: the slice holds the four words that are read, and `self` proves the feature.
        unsafe { _mm256_loadu_si256(words[..4].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, vector: __m256i, words: &mut [u64]) {
        // SAFETY: the slice holds the four words that are written, and `self` proves the feature.
        unsafe { _mm256_storeu_si256(words[..4].as_mut_ptr().cast(), vector) }
    }

    intrinsics! {
        fn splat(word: u64) -> __m256i = _mm256_set1_epi64x(word as i64);
        fn pick(source: impl Fn(usize) -> __m256i) -> __m256i = {
            let two = _mm256_blend_epi32::<0x0c>(source(0), source(1));
            _mm256_blend_epi32::<0xc0>(_mm256_blend_epi32::<0x30>(two, source(2)), source(3))
        };
        fn and(x: __m256i, y: __m256i) -> __m256i = _mm256_and_si256(x, y);
        fn or(x: __m256i, y: __m256i) -> __m256i = _mm256_or_si256(x, y);
        fn xor(x: __m256i, y: __m256i) -> __m256i = _mm256_xor_si256(x, y);
        fn without(x: __m256i, y: __m256i) -> __m256i = _mm256_andnot_si256(y, x);
        fn add(x: __m256i, y: __m256i) -> __m256i = _mm256_add_epi64(x, y);
        fn shift_left(x: __m256i, counts: __m256i) -> __m256i = _mm256_sllv_epi64(x, counts);
        fn shift_right(x: __m256i, counts: __m256i) -> __m256i = _mm256_srlv_epi64(x, counts);
        fn sub(x: __m256i, y: __m256i) -> __m256i = _mm256_sub_epi64(x, y);
        fn top_bit(x: __m256i) -> __m256i = _mm256_srli_epi64::<63>(x);
        fn shift_in(x: __m256i, word: u64) -> __m256i = {
            let rotated = _mm256_permute4x64_epi64::<0b10_01_00_11>(x);
            _mm256_blend_epi32::<0x03>(rotated, _mm256_set1_epi64x(word as i64))
        };
        fn last_byte(x: __m256i) -> u8 = _mm256_extract_epi8::<24>(x) as u8;
    }
}
