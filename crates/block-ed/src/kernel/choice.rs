//! Picks the fastest kernel for some gains.

use std::any::Any;

use dist_tables::Gains;

use super::affine::{AffineChoice, Cells};
use super::recorder::ScalarRecorder;
use super::simd::Isa;
use super::weighted::Weighted;
use super::{AnyKernel, Recorder, Speed, Step, UnitCosts};

/// What is needed to make a kernel. Each thread makes its own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernels<'a> {
    pub(crate) gains: &'a Gains,
    /// The size of the alphabet.
    pub(crate) letters: usize,
    pub(crate) isa: Isa,
}

impl<'a> Kernels<'a> {
    /// The fastest kernel for these gains.
    pub(crate) fn make<S: Step>(self) -> AnyKernel<'a, S> {
        let Self { gains, letters, isa } = self;
        if S::IS_AFFINE {
            return AffineChoice::choose(gains, letters, isa).make(gains, letters, isa);
        }
        let bit_parallel = || Some(UnitCosts::of(gains)?.kernel(isa, letters));
        match if_same_type::<_, AnyKernel<'static, S>>(bit_parallel) {
            Some(kernel) => kernel,
            None => self.weighted().make(gains, letters, isa),
        }
    }

    /// The fastest recorder for these gains.
    pub(crate) fn recorder<S: Step>(self) -> Box<dyn Recorder<S> + 'a> {
        if S::IS_AFFINE {
            return Box::new(Cells::new(self.gains));
        }
        let bit_parallel = || Some(UnitCosts::of(self.gains)?.recorder(self.isa, self.letters));
        match if_same_type::<_, Box<dyn Recorder<S>>>(bit_parallel) {
            Some(recorder) => recorder,
            None => Box::new(ScalarRecorder::new(self.gains)),
        }
    }

    /// What the work of the kernel from [`Self::make`] costs.
    pub(crate) fn speed(self) -> Speed {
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

    pub(super) fn weighted(self) -> Weighted {
        Weighted::choose(self.gains, self.letters, self.isa)
    }
}

/// What `make` makes, if that is a `U`. The bit-parallel kernels take only steps of one byte.
fn if_same_type<T: 'static, U: 'static>(make: impl FnOnce() -> Option<T>) -> Option<U> {
    let mut made = None;
    *(&mut made as &mut dyn Any).downcast_mut::<Option<T>>()? = make();
    made
}
