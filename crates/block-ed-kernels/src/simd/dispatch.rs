//! From a level to the type of its instruction set, which kernels are generic over.

/// Evaluates `$body` with `$simd` bound to the instruction set's own type.
macro_rules! with_isa {
    ($isa:expr, |$simd:ident| $body:expr) => {
        match $isa {
            dist_tables::isa::Isa::Portable => {
                let $simd = $crate::simd::Portable::<1>;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            dist_tables::isa::Isa::Avx2($simd) => $body,
            #[cfg(target_arch = "x86_64")]
            dist_tables::isa::Isa::Avx512($simd) => $body,
            #[cfg(target_arch = "aarch64")]
            dist_tables::isa::Isa::Neon($simd) => $body,
        }
    };
}
pub(crate) use with_isa;

/// Evaluates `$body` with `$simd` bound to the vectors for lanes of 8, 16, 32 and 64 bits.
macro_rules! with_lanes {
    ($isa:expr, |$simd:ident| $body:expr) => {{
        use dist_tables::isa::Isa;
        use $crate::simd::Portable;
        macro_rules! with {
            ($all:expr) => {{
                let $simd = $all;
                $body
            }};
        }
        match $isa {
            Isa::Portable => with!((Portable::<16>, Portable::<16>, Portable::<8>, Portable::<1>)),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2(own) => with!((own, own, own, own)),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512(own) => with!((own, own, own, own)),
            #[cfg(target_arch = "aarch64")]
            Isa::Neon(own) => with!((own, own, own, own)),
        }
    }};
}

pub(crate) use with_lanes;
