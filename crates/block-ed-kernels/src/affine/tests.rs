use crate::{Kernels, with_step};
use dist_tables::isa::Isa;
use dist_tables::{CostModel, Gains, Letter, Letters, Matrix, Simd};
use fastrand::Rng;

use super::cells::Cells;
use super::choice::AffineChoice;
use crate::kernel::Kernel;
use crate::step::{Affine, AffineDifferences, PackedStep};

fn gains(rng: &mut Rng, letters: u32, most: i64) -> Gains {
    let names = Vec::from_iter((0..letters).map(|letter| letter.to_string()));
    let names = Vec::from_iter(names.iter().map(String::as_str));
    let model = if rng.bool() || letters > 30 {
        CostModel::uniform(rng.i64(0..=most), rng.i64(0..=most), rng.i64(0..=6 * most))
    } else {
        let costs = Vec::from_iter((0..letters * letters).map(|_| rng.i64(0..=3 * most)));
        CostModel::from_costs(
            Matrix::new(names.clone(), names.clone(), costs).unwrap(),
            Some(most.into()),
        )
    };
    Gains::new(
        &model
            .unwrap()
            .gap_open(rng.i64(1..=most))
            .unwrap()
            .exact(&Letters::named(&names))
            .unwrap(),
    )
}

/// Any steps that a side can have, whether or not they go together.
fn side(rng: &mut Rng, gains: &Gains, len: usize) -> Vec<Affine<i64>> {
    let (opening, is_sparse) = (gains.opening() as i64, rng.bool());
    let step = |_| {
        let rise = if rng.bool() || is_sparse && rng.u8(..) > 3 {
            0
        } else {
            rng.i64(0..=gains.largest() as i64)
        };
        let gap = if rise > 0 { opening } else { rng.i64(0..=opening) };
        let after = rng.i64(gap - opening..=gap);
        PackedStep::pack(AffineDifferences { rise, before: after, after, gap }, opening)
    };
    let mut side: Vec<Affine<i64>> = (0..len).map(step).collect();
    for at in 1..len {
        side[at] = PackedStep::pack(
            AffineDifferences {
                before: side[at - 1].unpack(opening).after,
                ..side[at].unpack(opening)
            },
            opening,
        );
    }
    side
}

#[test]
fn every_level_and_width_of_lane_fills_as_single_cells_do() {
    let mut kinds = std::collections::HashSet::new();
    for seed in 0..240 {
        let rng = &mut Rng::with_seed(seed);
        let letters = [1, 3, 4, 20, 300, 70_000][seed as usize % 6];
        let most = [3, 30, 42, 9000, 1 << 20, 1 << 40, 1 << 56][seed as usize % 7];
        let gains = &gains(rng, letters, most);
        let (m, n) = *rng
            .choice(&[(1, 1), (512, 300), (129, 64), (7, 4200), (2100, 140), (256, 127)])
            .unwrap();
        let [rows, columns] = [m, n].map(|len| {
            Vec::from_iter((0..len).map(|_| Letter(letters - 1 - rng.u32(..letters.min(20)))))
        });
        let sides = [m, n].map(|len| side(rng, gains, len));
        with_step!(gains, |S| {
            let opening = gains.opening() as i64;
            let narrowed = |side: &Vec<Affine<i64>>| {
                Vec::from_iter(side.iter().map(|step| S::pack(step.unpack(opening), opening)))
            };
            let fill = |kernel: &mut dyn Kernel<S>| {
                let [mut left, mut top] = sides.each_ref().map(narrowed);
                kernel.fill(&rows, &columns, &mut left, &mut top);
                [left, top]
            };
            let expected = fill(&mut Cells::new(gains));
            for isa in Simd::ALL.iter().filter_map(|&level| Isa::new(level)) {
                let choice = AffineChoice::choose(gains, letters as usize, isa);
                kinds.insert(std::mem::discriminant(&choice));
                let kernel = &mut *Kernels { gains, letters: letters as usize, isa }.make::<S>();
                assert!(fill(kernel) == expected, "seed {seed}: {choice:?}");
            }
        });
    }
    assert!(kinds.len() >= 6, "{kinds:?}");
}
