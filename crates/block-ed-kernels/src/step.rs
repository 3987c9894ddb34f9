//! What a side of a block holds for each of its letters.
//!
//! With linear gaps that is one number: by how much the best gain rises. Where a gap costs something to
//! open, the best gain can fall, which no bound of the sweep allows. So the rise is that of the *peak*, the
//! best gain at any vertex above and to the left, and a [`AffineDifferences`] says how far the paths are from that.

use std::fmt::Debug;
use std::hash::Hash;

use bytemuck::{Pod, Zeroable};

/// A step with all that affine gaps add. Heights count from one opening below the peak of their vertex.
#[derive(Clone, Copy, Debug, Default)]
pub struct AffineDifferences {
    /// By how much the peak rises.
    pub rise: i64,
    /// The best gain at the step's first vertex, within an opening of 0. A left side repeats `after` here.
    pub before: i64,
    /// The same at its last vertex.
    pub after: i64,
    /// The best gain from which a gap can cross the side at that vertex, from 0 to an opening.
    pub gap: i64,
}

/// The boundary between blocks, for one letter. The default is a step along a gap.
pub trait PackedStep: Pod + Debug + Default + Eq + Hash + Send + Sync {
    /// Whether it has room for affine gaps.
    const IS_AFFINE: bool = false;

    /// A step with this rise. With affine gaps, it is one of a flat side at its ceilings.
    fn narrow(gain: u64) -> Self;

    /// The rise.
    fn widen(self) -> u64;

    /// The step that holds `differences`.
    #[inline(always)]
    fn pack(differences: AffineDifferences, _opening: i64) -> Self {
        Self::narrow(differences.rise as u64)
    }

    /// The inverse of [`Self::pack`].
    #[inline(always)]
    fn unpack(self, _opening: i64) -> AffineDifferences {
        AffineDifferences { rise: self.widen() as i64, ..AffineDifferences::default() }
    }

    /// The first step of the grid's first row, where no gap is open yet.
    fn origin(opening: u64) -> Self {
        Self::pack(
            AffineDifferences { before: opening as i64, ..AffineDifferences::default() },
            opening as i64,
        )
    }

    /// The rise along a side. The caller knows that it fits.
    fn total(steps: &[Self]) -> u64 {
        steps.iter().map(|step| step.widen()).sum()
    }

    /// The same where it may not.
    fn wide_total(steps: &[Self]) -> i128 {
        match size_of::<Self>() {
            8.. => steps.iter().map(|step| i128::from(step.widen())).sum(),
            _ => Self::total(steps).into(),
        }
    }

    /// The same steps, if they are bytes, as succinct tables take them.
    fn as_bytes(_: &mut [Self]) -> Option<&mut [u8]> {
        None
    }
}

macro_rules! conversions {
    () => {
        #[inline(always)]
        fn narrow(gain: u64) -> Self {
            gain as Self
        }

        #[inline(always)]
        fn widen(self) -> u64 {
            self.into()
        }
    };
}

impl PackedStep for u8 {
    conversions!();

    #[inline]
    fn total(steps: &[u8]) -> u64 {
        // Narrow partial sums vectorise better, and 256 bytes cannot overflow one.
        let partial = |part: &[u8]| part.iter().map(|&step| u16::from(step)).sum::<u16>();
        steps.chunks(256).map(|part| u64::from(partial(part))).sum()
    }

    fn as_bytes(steps: &mut [u8]) -> Option<&mut [u8]> {
        Some(steps)
    }
}

impl PackedStep for u64 {
    conversions!();
}

/// A [`AffineDifferences`]. A gap that is at the peak is stored as the largest `T`, so a flat side looks the same for
/// any opening.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Affine<T>([T; 4]);

macro_rules! affine {
    ($($kind:ty),*) => {$(
        impl PackedStep for Affine<$kind> {
            const IS_AFFINE: bool = true;

            #[inline(always)]
            fn narrow(gain: u64) -> Self {
                Self([gain as $kind, 0, 0, <$kind>::MAX])
            }

            #[inline(always)]
            fn widen(self) -> u64 {
                u64::from(self.0[0].cast_unsigned())
            }

            #[inline(always)]
            fn pack(AffineDifferences { rise, before, after, gap }: AffineDifferences, opening: i64) -> Self {
                let gap = if gap == opening { <$kind>::MAX } else { gap as $kind };
                Self([rise as $kind, before as $kind, after as $kind, gap])
            }

            #[inline(always)]
            fn unpack(self, opening: i64) -> AffineDifferences {
                let [rise, before, after, gap] = self.0.map(i64::from);
                AffineDifferences { rise, before, after, gap: gap.min(opening) }
            }
        }
    )*};
}

affine!(i8, i64);

/// Evaluates `$body` with `$step` naming the narrowest [`Step`](crate::Step) for these gains.
#[macro_export]
macro_rules! with_step {
    ($gains:expr, |$step:ident| $body:expr) => {{
        #[allow(unused_imports)]
        use $crate::PackedStep as _;
        match $gains.largest() {
            largest if $gains.opening() > 0 => {
                if largest.max($gains.opening()) <= i8::MAX as u64 {
                    type $step = $crate::Affine<i8>;
                    $body
                } else {
                    type $step = $crate::Affine<i64>;
                    $body
                }
            }
            0..=0xff => {
                type $step = u8;
                $body
            }
            _ => {
                type $step = u64;
                $body
            }
        }
    }};
}
