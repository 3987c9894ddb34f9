//! The integer types that hold steps.

use std::fmt::Debug;
use std::hash::Hash;

/// An unsigned integer that holds ν.
pub(crate) trait Step: Copy + Debug + Default + Ord + Hash + Send + Sync + 'static {
    fn narrow(gain: u64) -> Self;
    fn widen(self) -> u64;

    /// The rise along a side. The caller knows that it fits.
    fn total(steps: &[Self]) -> u64 {
        steps.iter().map(|step| step.widen()).sum()
    }

    /// The same where it may not.
    fn wide_total(steps: &[Self]) -> i128 {
        match size_of::<Self>() {
            8 => steps.iter().map(|step| i128::from(step.widen())).sum(),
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

impl Step for u8 {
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

impl Step for u16 {
    conversions!();
}

impl Step for u64 {
    conversions!();
}

/// Evaluates `$body` with `$step` naming the narrowest [`Step`] for these gains.
macro_rules! with_step {
    ($gains:expr, |$step:ident| $body:expr) => {
        match $gains.largest() {
            0..=0xff => {
                type $step = u8;
                $body
            }
            0x100..=0xffff => {
                type $step = u16;
                $body
            }
            _ => {
                type $step = u64;
                $body
            }
        }
    };
}
pub(crate) use with_step;
