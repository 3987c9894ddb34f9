//! The choice of a kernel for affine gains.

use dist_tables::Gains;
use dist_tables::isa::Isa;

use super::cells::Cells;
use super::staggered::{AffineStaggered, fits};
use super::striped::{AffineStriped, width};
use crate::kernel::{AnyKernel, Speed};
use crate::lanes::{Compare, Shuffle};
use crate::simd::{Lane, Lanes, with_lanes};
use crate::step::PackedStep;

/// As many letters as a matrix may have.
const MOST_PROFILED: usize = 1 << 12;

/// A kernel, and the bits in its lanes: the fewest that cannot overflow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AffineChoice {
    Compare8((u64, u64)),
    Compare16((u64, u64)),
    Shuffle8,
    Striped16 { width: usize },
    Striped32 { width: usize },
    Striped64 { width: usize },
    Scalar,
}

impl AffineChoice {
    pub(crate) fn choose(gains: &Gains, letters: usize, isa: Isa) -> Self {
        let signed = |raised: u64| raised.wrapping_sub(2 * gains.opening());
        let pair =
            gains.raised().uniform().map(|(equal, unequal)| (signed(equal), signed(unequal)));
        let has_shuffle = !matches!(isa, Isa::Portable) && letters <= Shuffle::MOST_LETTERS;
        match pair {
            Some(pair) if fits::<u8>(gains) && letters as u64 <= u8::LIMIT => Self::Compare8(pair),
            Some(pair) if fits::<u16>(gains) => Self::Compare16(pair),
            None if fits::<u8>(gains) && has_shuffle => Self::Shuffle8,
            // A profile has vectors for each letter that a stripe meets.
            _ if letters > MOST_PROFILED => Self::Scalar,
            _ => (width::<u16>(gains, 0).map(|width| Self::Striped16 { width }))
                .or(width::<u32>(gains, 0).map(|width| Self::Striped32 { width }))
                .or(width::<u64>(gains, 0).map(|width| Self::Striped64 { width }))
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

    fn make_with<S: PackedStep, Bytes: Lanes<u8>>(
        self,
        simd: (Bytes, impl Lanes<u16>, impl Lanes<u32>, impl Lanes<u64>),
        gains: &Gains,
        letters: usize,
    ) -> AnyKernel<'_, S> {
        let opening = gains.opening();
        // Each width of step comes only with some gains, so the other kernels are not compiled for it.
        match self {
            Self::Compare8(pair) if const { size_of::<S>() == 4 } => {
                Box::new(AffineStaggered::new(simd.0, Compare::new(pair, letters), opening))
            }
            Self::Compare16(pair) => {
                Box::new(AffineStaggered::new(simd.1, Compare::new(pair, letters), opening))
            }
            Self::Shuffle8 if const { size_of::<S>() == 4 && Bytes::HAS_SHUFFLE } => {
                Box::new(AffineStaggered::new(simd.0, Shuffle::new(gains, letters), opening))
            }
            Self::Striped16 { width } => {
                Box::new(AffineStriped::new(simd.1, gains, letters, width))
            }
            Self::Striped32 { width } => {
                Box::new(AffineStriped::new(simd.2, gains, letters, width))
            }
            Self::Striped64 { width } if const { size_of::<S>() > 4 } => {
                Box::new(AffineStriped::new(simd.3, gains, letters, width))
            }
            Self::Scalar => Box::new(Cells::new(gains)),
            _ => unreachable!("the steps are the narrowest that hold these gains"),
        }
    }

    pub(crate) fn speed(self) -> Speed {
        let (per_cell, per_row, least_rows, leaf) = match self {
            Self::Compare8(_) | Self::Shuffle8 => (0.04, 6.0, 256.0, 256),
            Self::Compare16(_) => (0.08, 6.0, 128.0, 256),
            Self::Striped16 { .. } => (0.09, 10.0, 256.0, 512),
            Self::Striped32 { .. } => (0.17, 25.0, 128.0, 256),
            Self::Striped64 { .. } => (0.4, 35.0, 64.0, 128),
            Self::Scalar => (3.0, 2.0, 1.0, 64),
        };
        Speed { per_cell, per_row, least_rows, leaves: [leaf; 2] }
    }
}
