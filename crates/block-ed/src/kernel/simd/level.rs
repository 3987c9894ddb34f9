//! Chooses an instruction set at run time.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, UnknownName};

/// The vector instructions that kernels use. Every level gives the same answers.
///
/// ```
/// use block_ed::Simd;
///
/// assert!(Simd::Portable.is_available() && Simd::best().is_available());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Simd {
    /// Plain Rust, for any processor.
    Portable,
    /// 256-bit vectors on x86-64.
    Avx2,
    /// 512-bit vectors on x86-64 (AVX-512 F and BW).
    Avx512,
}

impl Simd {
    /// Every level, the slowest first.
    pub const ALL: &[Self] = &[Self::Portable, Self::Avx2, Self::Avx512];

    /// The fastest level that this processor has.
    pub fn best() -> Self {
        Self::ALL.iter().copied().rfind(|level| level.is_available()).unwrap_or(Self::Portable)
    }

    /// Whether this processor has the level.
    pub fn is_available(self) -> bool {
        Isa::new(self).is_ok()
    }

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }
}

impl fmt::Display for Simd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Simd {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        UnknownName::find(text, Self::ALL, Self::name)
    }
}

/// A level, with the proof that the processor has it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(super::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(super::Avx512),
}

impl Isa {
    pub(crate) fn new(level: Simd) -> Result<Self, Error> {
        let found = match level {
            Simd::Portable => Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2 => super::Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Simd::Avx512 => super::Avx512::detect().map(Self::Avx512),
            #[cfg(not(target_arch = "x86_64"))]
            Simd::Avx2 | Simd::Avx512 => None,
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
        }
    };
}
pub(crate) use with_isa;
