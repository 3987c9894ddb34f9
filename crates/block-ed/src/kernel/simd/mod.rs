//! Instruction sets, and the small vector trait that kernels are written over.
//!
//! Holding a value of an instruction set's type proves that the processor has it.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx2_lanes;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "x86_64")]
mod avx512_lanes;
mod lanes;
mod level;
#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(target_arch = "aarch64")]
mod neon_lanes;
mod portable;

#[cfg(target_arch = "x86_64")]
pub(crate) use {avx2::Avx2, avx512::Avx512};

#[cfg(target_arch = "aarch64")]
pub(crate) use neon::Neon;

pub(crate) use lanes::{Lane, Lanes, MOST_LANES};
pub(crate) use level::{Isa, with_isa};
pub(crate) use portable::Portable;

/// Vectors of 64-bit words.
pub(crate) trait Words: Copy + Send + Sync + 'static {
    type Vector: Copy;
    const LANES: usize;

    /// Runs `work` compiled for this instruction set. Mark it `#[inline(always)]`.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;

    fn splat(self, word: u64) -> Self::Vector;
    /// Reads the first `LANES` words.
    fn load(self, words: &[u64]) -> Self::Vector;
    /// Writes the first `LANES` words.
    fn store(self, vector: Self::Vector, words: &mut [u64]);
    /// Takes lane `l` from the vector `source(l)`.
    fn pick(self, source: impl Fn(usize) -> Self::Vector) -> Self::Vector;

    fn and(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn or(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn xor(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// `x & !y`.
    fn without(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn add(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// Shifts each word left by its own count, which is below 64.
    fn shift_left(self, x: Self::Vector, counts: Self::Vector) -> Self::Vector;
    /// Each word's top bit, as 0 or 1.
    fn top_bit(self, x: Self::Vector) -> Self::Vector;

    /// Moves each lane up by one, and puts `word` into the first.
    fn shift_in(self, x: Self::Vector, word: u64) -> Self::Vector;
    /// The low byte of the last lane.
    fn last_byte(self, x: Self::Vector) -> u8;
}

/// Defines methods whose bodies call intrinsics that touch no memory.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! intrinsics {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $kind),*) -> $result {
            // SAFETY: `self` exists only where the processor has these instructions.
            unsafe { $body }
        }
    )*};
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use intrinsics;
