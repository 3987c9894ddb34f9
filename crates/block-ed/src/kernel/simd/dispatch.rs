//! From a level to the type of its instruction set, which kernels are generic over.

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
