//! Every kernel against the recurrence on absolute gains, from arbitrary incoming sides.

use dist_tables::{CostModel, Gains, Letter, Letters};
use rstest::rstest;

use super::simd::{Isa, Portable};
use super::*;
use crate::Simd;

fn gains(model: &str) -> Gains {
    Gains::new(&model.parse::<CostModel>().unwrap().exact(&Letters::named(&[])).unwrap())
}

fn oracle(gains: &Gains, rows: &[Letter], columns: &[Letter], left: &mut [u64], top: &mut [u64]) {
    let mut row = vec![0];
    for step in top.iter() {
        row.push(row[row.len() - 1] + step);
    }
    for (&a, side) in rows.iter().zip(left) {
        let mut next = vec![row[0] + *side];
        for (j, &b) in columns.iter().enumerate() {
            next.push((row[j] + gains.gain(a, b)).max(row[j + 1]).max(next[j]));
        }
        *side = next[columns.len()] - row[columns.len()];
        row = next;
    }
    for (j, step) in top.iter_mut().enumerate() {
        *step = row[j + 1] - row[j];
    }
}

fn check<S: Step>(kernel: &mut dyn Kernel<S>, gains: &Gains, letters: u32) {
    let mut rng = fastrand::Rng::with_seed(letters.into());
    let heights =
        [0, 1, 2, 63, 64, 65, 128, 200, 256, 257, 511, 512, 513, 768, 1024, 1100, 2048, 2100];
    let shapes = heights.into_iter().flat_map(|m| [0, 1, 3, 15, 31, 32, 90].map(|n| (m, n)));
    for (m, n) in shapes.chain([(70, 4200), (1030, 700)]) {
        let [rows, columns] =
            [m, n].map(|len| (0..len).map(|_| Letter(rng.u32(..letters))).collect::<Vec<_>>());
        // Long flat runs make the carries travel.
        let sparse = rng.bool();
        let [mut left, mut top] = [m, n].map(|len| {
            let step = |_| if sparse && rng.u8(..) > 3 { 0 } else { rng.u64(..=gains.largest()) };
            (0..len).map(step).collect::<Vec<_>>()
        });
        let narrow = |side: &[u64]| side.iter().map(|&step| S::narrow(step)).collect::<Vec<_>>();
        let (mut right, mut bottom) = (narrow(&left), narrow(&top));
        kernel.fill(&rows, &columns, &mut right, &mut bottom);
        oracle(gains, &rows, &columns, &mut left, &mut top);
        assert_eq!((right, bottom), (narrow(&left), narrow(&top)), "{m} by {n}");
    }
}

#[rstest]
fn every_level_fills_blocks(
    #[values("levenshtein", "indel", "2,2,3", "1000,999,1777", "1e9,1,77")] model: &str,
    #[values(1, 4, 90, 3000)] letters: u32,
) {
    let gains = gains(model);
    for isa in Simd::ALL.iter().filter_map(|&level| Isa::new(level).ok()) {
        let kernels = Kernels { gains: &gains, letters: letters as usize, isa };
        with_step!(gains, |S| check(&mut *kernels.make::<S>(), &gains, letters));
    }
}

#[test]
fn eight_lanes_fill_blocks_on_any_processor() {
    check(&mut BitParallel::new(Portable::<8>, Levenshtein, 4), &gains("levenshtein"), 4);
    check(&mut BitParallel::new(Portable::<8>, Indel, 4), &gains("indel"), 4);
}
