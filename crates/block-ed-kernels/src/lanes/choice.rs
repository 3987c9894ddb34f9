//! The choice of a kernel for gains that have no bit-parallel one.

use dist_tables::Gains;
use dist_tables::isa::Isa;

use super::pairing::{Compare, Shuffle};
use super::scalar::Scalar;
use super::staggered::Staggered;
use super::striped::{Striped, height};
use crate::kernel::{AnyKernel, Speed};
use crate::simd::{Lane, Lanes, with_lanes};
use crate::step::PackedStep;

/// A kernel, and the bits in its lanes: the fewest that cannot overflow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Weighted {
    Compare8((u64, u64)),
    Compare16((u64, u64)),
    Compare32((u64, u64)),
    Compare64((u64, u64)),
    Shuffle8,
    Striped16 { height: usize },
    Striped32 { height: usize },
    Striped64 { height: usize },
    Scalar,
}

impl Weighted {
    pub(crate) fn choose(gains: &Gains, letters: usize, isa: Isa) -> Self {
        // Plain Rust has no fast shuffle, and gains nothing from lanes of 64 bits.
        let (largest, portable) = (gains.largest(), matches!(isa, Isa::Portable));
        match gains.uniform() {
            Some(pair) if largest <= u8::LIMIT => Self::Compare8(pair),
            Some(pair) if largest <= u16::LIMIT => Self::Compare16(pair),
            Some(pair) if largest <= u32::LIMIT => Self::Compare32(pair),
            Some(_) if portable => Self::Scalar,
            Some(pair) => Self::Compare64(pair),
            None if !portable && largest <= u8::LIMIT && letters <= Shuffle::MOST_LETTERS => {
                Self::Shuffle8
            }
            None => (height::<u16>(gains).map(|height| Self::Striped16 { height }))
                .or(height::<u32>(gains).map(|height| Self::Striped32 { height }))
                .or(height::<u64>(gains).map(|height| Self::Striped64 { height }))
                .unwrap_or(Self::Scalar),
        }
    }

    pub(crate) fn make<S: PackedStep>(
        self,
        gains: &Gains,
        letters: usize,
        isa: Isa,
    ) -> AnyKernel<'_, S> {
        with_lanes!(isa, |simd| self.make_with(simd, gains, letters))
    }

    /// `simd` has the vectors for each width of lane.
    pub(crate) fn make_with<S: PackedStep, Bytes: Lanes<u8>>(
        self,
        simd: (Bytes, impl Lanes<u16>, impl Lanes<u32>, impl Lanes<u64>),
        gains: &Gains,
        letters: usize,
    ) -> AnyKernel<'_, S> {
        // Each width of step comes only with some gains, so the other kernels are not compiled for it.
        match self {
            Self::Compare8(pair) if const { size_of::<S>() == 1 } => {
                Box::new(Staggered::new(simd.0, Compare::new(pair, letters)))
            }
            Self::Shuffle8 if const { size_of::<S>() == 1 && Bytes::HAS_SHUFFLE } => {
                Box::new(Staggered::new(simd.0, Shuffle::new(gains, letters)))
            }
            Self::Compare16(pair) if const { size_of::<S>() == 8 } => {
                Box::new(Staggered::new(simd.1, Compare::new(pair, letters)))
            }
            Self::Compare32(pair) if const { size_of::<S>() == 8 } => {
                Box::new(Staggered::new(simd.2, Compare::new(pair, letters)))
            }
            Self::Compare64(pair) if const { size_of::<S>() == 8 } => {
                Box::new(Staggered::new(simd.3, Compare::new(pair, letters)))
            }
            Self::Striped16 { height } => Box::new(Striped::new(simd.1, gains, letters, height)),
            Self::Striped32 { height } if const { size_of::<S>() == 8 } => {
                Box::new(Striped::new(simd.2, gains, letters, height))
            }
            Self::Striped64 { height } if const { size_of::<S>() == 8 } => {
                Box::new(Striped::new(simd.3, gains, letters, height))
            }
            Self::Scalar => Box::new(Scalar::new(gains)),
            _ => unreachable!("the steps are the narrowest that hold these gains"),
        }
    }

    pub(crate) fn speed(self) -> Speed {
        let (per_cell, per_row, least_rows, leaf) = match self {
            Self::Compare8(_) => (0.038, 3.0, 105.0, 256),
            Self::Shuffle8 => (0.032, 2.5, 110.0, 256),
            Self::Compare16(_) => (0.066, 3.0, 60.0, 128),
            Self::Compare32(_) => (0.13, 3.5, 32.0, 128),
            Self::Compare64(_) => (0.35, 4.0, 14.0, 64),
            Self::Striped16 { .. } => (0.045, 5.0, 170.0, 512),
            Self::Striped32 { .. } => (0.078, 25.0, 96.0, 512),
            Self::Striped64 { .. } => (0.23, 35.0, 64.0, 256),
            Self::Scalar => (1.2, 2.0, 1.0, 64),
        };
        Speed { per_cell, per_row, least_rows, leaves: [leaf; 2] }
    }
}
