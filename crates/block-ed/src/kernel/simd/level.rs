//! Turns a level into the proof that the processor has it.

use crate::{Error, Simd};

/// A level, with the proof that the processor has it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(super::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(super::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(super::Neon),
}

impl Isa {
    pub(crate) fn new(level: Simd) -> Result<Self, Error> {
        let found = match level {
            Simd::Portable => Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2 => super::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Simd::Avx512 => super::Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            Simd::Neon => super::Neon::detect().map(Self::Neon),
            _ => None,
        };
        found.ok_or(Error::SimdUnavailable(level))
    }

    pub(crate) fn best() -> Self {
        Self::new(Simd::best()).unwrap_or(Self::Portable)
    }
}

/// Evaluates `$body` with `$simd` bound to the instruction set's own type.
macro_rules! with_isa {
    ($isa:expr, |$simd:ident| $body:expr) => {
        match $isa {
            $crate::kernel::simd::Isa::Portable => {
                let $simd = $crate::kernel::simd::Portable::<1>;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::simd::Isa::Avx2($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::simd::Isa::Avx512($simd) => $body,
            #[cfg(target_arch = "aarch64")]
            $crate::kernel::simd::Isa::Neon($simd) => $body,
        }
    };
}
pub(crate) use with_isa;
