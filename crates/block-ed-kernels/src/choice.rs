//! Picks the fastest kernel for some gains.

use dist_tables::Gains;
use dist_tables::isa::Isa;

use crate::affine::{AffineChoice, Cells, LocalKernel, local_kernel};
use crate::bits::UnitCosts;
use crate::kernel::{AnyKernel, Speed};
use crate::lanes::Weighted;
use crate::recorder::{Recorder, ScalarRecorder};
use crate::step::{Affine, PackedStep};

/// What is needed to make a kernel. Each thread makes its own.
#[derive(Clone, Copy, Debug)]
pub struct Kernels<'a> {
    /// The gains of pairs of letters.
    pub gains: &'a Gains,
    /// The size of the alphabet.
    pub letters: usize,
    /// The instruction set.
    pub isa: Isa,
}

/// A [`PackedStep`] that has kernels. Its methods are not generic, so each kernel is compiled once, in this crate.
pub trait Step: PackedStep {
    /// See [`Kernels::make`].
    fn kernel(kernels: Kernels<'_>) -> AnyKernel<'_, Self>;

    /// See [`Kernels::local`].
    fn local(kernels: Kernels<'_>) -> Option<Box<dyn LocalKernel<Self> + '_>>;

    /// See [`Kernels::recorder`].
    fn recorder(kernels: Kernels<'_>) -> Box<dyn Recorder<Self> + '_>;
}

impl Step for u8 {
    fn kernel(kernels @ Kernels { gains, letters, isa }: Kernels<'_>) -> AnyKernel<'_, Self> {
        match UnitCosts::of(gains) {
            Some(costs) => costs.kernel(isa, letters),
            None => kernels.weighted().make(gains, letters, isa),
        }
    }

    fn local(kernels: Kernels<'_>) -> Option<Box<dyn LocalKernel<Self> + '_>> {
        local_kernel(kernels.gains, kernels.letters, kernels.isa)
    }

    fn recorder(Kernels { gains, letters, isa }: Kernels<'_>) -> Box<dyn Recorder<Self> + '_> {
        match UnitCosts::of(gains) {
            Some(costs) => costs.recorder(isa, letters),
            None => Box::new(ScalarRecorder::new(gains)),
        }
    }
}

macro_rules! steps {
    ($($kind:ty: $choice:ident, $recorder:ident;)*) => {$(
        impl Step for $kind {
            fn kernel(Kernels { gains, letters, isa }: Kernels<'_>) -> AnyKernel<'_, Self> {
                $choice::choose(gains, letters, isa).make(gains, letters, isa)
            }

            fn local(kernels: Kernels<'_>) -> Option<Box<dyn LocalKernel<Self> + '_>> {
                local_kernel(kernels.gains, kernels.letters, kernels.isa)
            }

            fn recorder(kernels: Kernels<'_>) -> Box<dyn Recorder<Self> + '_> {
                Box::new($recorder::new(kernels.gains))
            }
        }
    )*};
}

steps! {
    u64: Weighted, ScalarRecorder;
    Affine<i8>: AffineChoice, Cells;
    Affine<i64>: AffineChoice, Cells;
}

impl<'a> Kernels<'a> {
    /// The fastest kernel for these gains. `S` is the step that [`with_step`](crate::with_step) names for them.
    pub fn make<S: Step>(self) -> AnyKernel<'a, S> {
        S::kernel(self)
    }

    /// The kernel for stripes in which a path may start or end anywhere. There is none for gains near 2^50.
    pub fn local<S: Step>(self) -> Option<Box<dyn LocalKernel<S> + 'a>> {
        S::local(self)
    }

    /// The fastest recorder for these gains.
    pub fn recorder<S: Step>(self) -> Box<dyn Recorder<S> + 'a> {
        S::recorder(self)
    }

    /// The bytes of one kernel that grow with the alphabet. The rest is some kilobytes.
    pub fn bytes(self) -> u128 {
        // A stripe has masks or gains for at most so many letters, of about so many bytes each.
        let (stripe_letters, bytes_each) = (2048, 256);
        (self.letters * size_of::<usize>() + self.letters.min(stripe_letters) * bytes_each) as u128
    }

    /// What the work of the kernel from [`Self::make`] costs.
    pub fn speed(self) -> Speed {
        let speed = match UnitCosts::of(self.gains) {
            Some(UnitCosts::Levenshtein) => Speed::LEVENSHTEIN,
            Some(UnitCosts::Indel) => {
                Speed { per_cell: 0.006, per_row: 3.0, least_rows: 512.0, leaves: [512, 256] }
            }
            None if self.gains.opening() > 0 => {
                AffineChoice::choose(self.gains, self.letters, self.isa).speed()
            }
            None => self.weighted().speed(),
        };
        speed.on(self.isa)
    }

    pub(crate) fn weighted(self) -> Weighted {
        Weighted::choose(self.gains, self.letters, self.isa)
    }
}
