//! Fills the whole grids of many short pairs with one kernel, which keeps its rows from pair to pair.

use block_ed_kernels::{AnyKernel, Kernels, UnitCosts, WordMasks, with_step};
use dist_tables::Letter;
use dist_tables::isa::Isa;

use crate::problem::Exact;
use crate::terms::Total;

/// Gives the weight of a pair.
pub(crate) type Filler<'a, T = Total> = Box<dyn FnMut(&'a [Letter], &[Letter]) -> T + Send + 'a>;

/// It allocates only for a longer pair than any before.
pub(crate) fn filler<'a>(exact: &'a Exact, letters: usize, isa: Isa) -> Filler<'a> {
    let kernels = Kernels { gains: &exact.gains, letters, isa };
    let mut by_kernel: Filler<'a, i128> = with_step!(exact.gains, |S| {
        let mut kernel: AnyKernel<'_, S> = kernels.make();
        let (mut steps, mut loaded): (_, &[Letter]) = (Vec::new(), &[]);
        Box::new(move |a, b| {
            steps.clear();
            steps.resize(a.len() + b.len(), S::default());
            let (left, top) = steps.split_at_mut(a.len());
            top[0] = S::origin(exact.gains.opening());
            // Pairs come a row of the matrix at a time, so the stripe is seldom new.
            if std::ptr::eq(a, loaded) {
                kernel.sweep(b, left, top);
            } else {
                kernel.fill(a, b, left, top);
                loaded = if a.len() <= kernel.height() { a } else { &[] };
            }
            let below_peak = left[a.len() - 1].unpack(exact.opening()).after - exact.opening();
            S::wide_total(left) + i128::from(below_peak)
        })
    });
    let unit_costs = UnitCosts::of(&exact.gains).filter(|_| letters <= 256);
    let mut masks = WordMasks::default();
    Box::new(move |a, b| {
        let gain = match unit_costs.filter(|costs| a.len() <= costs.few_rows()) {
            Some(costs) => costs.few_words(&mut masks, a, b, |letter| letter.0 as u8).into(),
            None if a.is_empty() || b.is_empty() => {
                exact.gain_of_gaps([a.len() as u64, b.len() as u64])
            }
            None => by_kernel(a, b),
        };
        exact.total_from(exact.gaps(a, b), gain)
    })
}
