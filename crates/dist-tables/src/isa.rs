//! Runs code compiled for an instruction set that is chosen at run time.
//!
//! Holding a value of an instruction set's type proves that the processor has it. The crate
//! `block-ed-kernels` builds on the same types.
//!
//! ```
//! let sum = dist_tables::isa::Isa::best().enter(|| (1..=100).sum::<u32>());
//! assert_eq!(sum, 5050);
//! ```
#![allow(unsafe_code)]

use crate::Simd;

/// A level, with the proof that the processor has it.
#[derive(Clone, Copy, Debug)]
pub enum Isa {
    /// No vector instructions.
    Portable,
    /// AVX2.
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    /// AVX-512.
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    /// NEON.
    #[cfg(target_arch = "aarch64")]
    Neon(Neon),
}

impl Isa {
    /// `None` if the processor lacks `level`.
    pub fn new(level: Simd) -> Option<Self> {
        level.is_available().then_some(match level {
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2 => Self::Avx2(Avx2(())),
            #[cfg(target_arch = "x86_64")]
            Simd::Avx512 => Self::Avx512(Avx512(())),
            #[cfg(target_arch = "aarch64")]
            Simd::Neon => Self::Neon(Neon(())),
            _ => Self::Portable,
        })
    }

    /// The fastest level that this processor has.
    pub fn best() -> Self {
        Self::new(Simd::best()).unwrap_or(Self::Portable)
    }

    /// Runs `work` compiled for the level. Mark it, and what it calls, `#[inline(always)]`.
    #[inline(always)]
    pub fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(proof) => proof.enter(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(proof) => proof.enter(work),
            // Where NEON is available, everything is compiled for it.
            _ => work(),
        }
    }
}

impl Default for Isa {
    fn default() -> Self {
        Self::best()
    }
}

/// `$features` must be among those that [`Simd::is_available`] detects for the level.
#[cfg(target_arch = "x86_64")]
macro_rules! x86_proof {
    ($level:ident, $features:literal) => {
        #[doc = concat!("Proof that the processor has ", $features, ".")]
        #[derive(Clone, Copy, Debug)]
        pub struct $level(());

        impl $level {
            /// Runs `work` compiled for these features. Mark it `#[inline(always)]`.
            #[inline(always)]
            pub fn enter<R>(self, work: impl FnOnce() -> R) -> R {
                #[target_feature(enable = $features)]
                fn compiled<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                // SAFETY: only `Isa::new` makes `self`, once it has detected the features.
                unsafe { compiled(work) }
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
x86_proof!(Avx2, "avx2,bmi1,bmi2,lzcnt,popcnt");
#[cfg(target_arch = "x86_64")]
x86_proof!(Avx512, "avx512f,avx512bw,avx512vl,bmi1,bmi2,lzcnt,popcnt");

#[cfg(target_arch = "x86_64")]
impl Avx512 {
    /// [`Simd::is_available`] asks for AVX2 at this level too.
    pub fn avx2(self) -> Avx2 {
        Avx2(())
    }
}

/// Proof that the processor has NEON.
#[cfg(target_arch = "aarch64")]
#[derive(Clone, Copy, Debug)]
pub struct Neon(());

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_has_a_proof_just_where_it_is_available() {
        for &level in Simd::ALL {
            let name = Isa::new(level).map(|isa| isa.enter(|| format!("{isa:?}").to_lowercase()));
            assert_eq!(name.is_some(), level.is_available());
            assert!(name.is_none_or(|name| name.starts_with(level.name())));
        }
    }
}
